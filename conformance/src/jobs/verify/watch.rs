//! Watching a run: its progress, its budgets, and Ctrl-C.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressStyle};

use crate::report::{Stop, Verdict};
use crate::search::Progress;

const POLL_INTERVAL: Duration = Duration::from_millis(20);

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

#[derive(Debug, Clone, Copy)]
pub(super) struct Budget {
    pub(super) time: Option<Duration>,
    /// Resident bytes.
    pub(super) memory: usize,
}

/// From now on Ctrl-C stops the searches, and the report is written. A second one ends the process.
pub(super) fn catch_interrupts() {
    // Without the handler, Ctrl-C leaves no report, which is no pass either.
    let _ = ctrlc::set_handler(|| {
        if INTERRUPTED.swap(true, Relaxed) {
            std::process::exit(Verdict::Incomplete.exit_status().into());
        }
    });
}

/// Returns once `is_over`, with the reason if it had to stop the searches for that.
pub(super) fn until(
    is_over: impl Fn() -> bool,
    (budget, began): (Budget, Instant),
    progress: &Progress,
    done: &AtomicUsize,
    units: usize,
) -> Option<Stop> {
    let style = ProgressStyle::with_template("{elapsed:>4} {wide_bar} {pos}/{len} {msg}");
    let bar = ProgressBar::new(units as u64);
    bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let mut stop = None;
    while !is_over() {
        stop = stop.or_else(|| reason_to_stop(budget, began));
        if stop.is_some() {
            progress.stop();
        }
        bar.set_position(done.load(Relaxed) as u64);
        bar.set_message(format!(
            "{} transitions",
            HumanCount(progress.transitions())
        ));
        thread::sleep(POLL_INTERVAL);
    }
    bar.finish_and_clear();
    stop
}

fn reason_to_stop(budget: Budget, began: Instant) -> Option<Stop> {
    if INTERRUPTED.load(Relaxed) {
        Some(Stop::Interrupted)
    } else if budget.time.is_some_and(|time| began.elapsed() >= time) {
        Some(Stop::TimeBudget)
    } else {
        let memory = memory_stats::memory_stats()?;
        (memory.physical_mem > budget.memory).then_some(Stop::MemoryBudget)
    }
}
