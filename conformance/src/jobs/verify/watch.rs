//! Watching a run: its budgets, and Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::report::{Stop, Verdict};

pub(super) const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// The model's rules recurse little, but a subject's may.
const STACK_BYTES: usize = 16 << 20;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

#[derive(Debug, Clone, Copy)]
pub(super) struct Budget {
    pub(super) began: Instant,
    time: Option<Duration>,
    /// In bytes.
    resident: usize,
    address_space: usize,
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

/// A thread that can be left behind if it does not end.
pub(super) fn spawn<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> std::io::Result<JoinHandle<T>> {
    thread::Builder::new().stack_size(STACK_BYTES).spawn(work)
}

impl Budget {
    /// `spent` has gone already. It stays far enough below the system's own limits to write a report.
    pub(super) fn new(time: Option<Duration>, mebibytes: usize, spent: Duration) -> Self {
        let below = |limit: Option<u64>| {
            (limit.and_then(|it| usize::try_from(it / 4 * 3).ok())).unwrap_or(usize::MAX)
        };
        let group = std::fs::read_to_string("/sys/fs/cgroup/memory.max").ok();
        let group = group.and_then(|it| it.trim().parse().ok());
        Self {
            began: Instant::now() - spent,
            time,
            resident: mebibytes.saturating_mul(1 << 20).min(below(group)),
            address_space: below(address_space_limit()),
        }
    }

    pub(super) fn reason_to_stop(&self) -> Option<Stop> {
        if INTERRUPTED.load(Relaxed) {
            Some(Stop::Interrupted)
        } else if self.time.is_some_and(|time| self.began.elapsed() >= time) {
            Some(Stop::TimeBudget)
        } else {
            let memory = memory_stats::memory_stats()?;
            // The allocator reserves address space far ahead, so that is only close to its limit
            // once a good part is in use.
            let is_full = memory.physical_mem > self.resident
                || memory.virtual_mem > self.address_space
                    && memory.physical_mem > self.address_space / 2;
            is_full.then_some(Stop::MemoryBudget)
        }
    }

    /// How long the searches get to hand in what they have found, once they are told to stop.
    pub(super) fn grace(&self, stop: &Stop) -> Duration {
        match (stop, self.time) {
            (Stop::TimeBudget, Some(time)) => (time / 2).max(Duration::from_millis(200)),
            (Stop::MemoryBudget, _) => Duration::from_secs(2),
            _ => Duration::from_secs(30),
        }
    }

    /// Does `work` on another thread, unless a budget runs out first.
    pub(super) fn within<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, Stop> {
        let failed = |message: String| Stop::HarnessFailed { message };
        let worker = spawn(work).map_err(|error| failed(error.to_string()))?;
        loop {
            thread::sleep(POLL_INTERVAL);
            if worker.is_finished() {
                return (worker.join()).map_err(|it| failed(crate::player::message_of(&*it)));
            }
            self.reason_to_stop().map_or(Ok(()), Err)?;
        }
    }
}

#[cfg(unix)]
fn address_space_limit() -> Option<u64> {
    rustix::process::getrlimit(rustix::process::Resource::As).current
}

#[cfg(not(unix))]
fn address_space_limit() -> Option<u64> {
    None
}
