//! Progress on standard error: a bar on a terminal, and now and then a line in a log.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::support::terminal::note;

/// A short run writes nothing to a log. The gaps then double, up to the longest.
const FIRST_LINE: Duration = Duration::from_secs(5);
const LONGEST_GAP: Duration = Duration::from_secs(30);

pub(crate) struct Meter {
    bar: ProgressBar,
    count: usize,
    next_line: Duration,
}

impl Meter {
    pub(crate) fn new(count: usize) -> Self {
        let style = ProgressStyle::with_template("{elapsed:>4} {wide_bar} {pos}/{len} {msg}");
        let bar = ProgressBar::new(count as u64).with_finish(ProgressFinish::AndClear);
        Self {
            bar: bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar())),
            count,
            next_line: FIRST_LINE,
        }
    }

    /// A log is also told what is `running`, so that it shows which part does not end.
    pub(crate) fn show(
        &mut self,
        done: usize,
        status: String,
        running: impl FnOnce() -> Vec<String>,
    ) {
        if !self.bar.is_hidden() {
            self.bar.set_position(done as u64);
            self.bar.set_message(status);
        } else if let Some(line) = self.line(self.bar.elapsed(), done, &status, running) {
            note("progress", &line);
        }
    }

    fn line(
        &mut self,
        elapsed: Duration,
        done: usize,
        status: &str,
        running: impl FnOnce() -> Vec<String>,
    ) -> Option<String> {
        (elapsed >= self.next_line).then(|| {
            self.next_line = elapsed + elapsed.min(LONGEST_GAP);
            let (seconds, count, running) = (elapsed.as_secs(), self.count, running().join("; "));
            format!("{seconds} s, {done} of {count} done, {status}; now at {running}")
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_log_gets_a_line_after_five_seconds_and_then_at_least_every_thirty() {
        let mut meter = Meter::new(9);
        let running = || vec!["races/Main".to_owned()];
        let line = |second| meter.line(Duration::from_secs(second), 2, "70 transitions", running);
        let lines = Vec::from_iter((0..=100).filter_map(line));
        assert_eq!(
            lines[0],
            "5 s, 2 of 9 done, 70 transitions; now at races/Main"
        );
        let seconds = Vec::from_iter(lines.iter().flat_map(|it| it.split(' ').next()));
        assert_eq!(seconds, ["5", "10", "20", "40", "70", "100"]);
    }
}
