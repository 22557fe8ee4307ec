//! The conversation with one JVM.

use std::time::Duration;

use backstack_model::Api;

use super::cache::Build;
use super::messages::{Failure, Greeting, Line, Reply};
use crate::support::lines::{End, MAX_LINE_BYTES};
use crate::support::process::{Process, Supervision, TIMEOUT_VARIABLE};
use crate::support::{terminal, text};

/// The first request loads most of Android, which on a busy machine takes a good part of this.
pub(super) const DEFAULT_TIMEOUT: Duration = Duration::from_secs(180);

/// Why a request has no reply.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
pub(crate) enum RunnerError {
    /// It says so itself. That device is lost.
    #[error("the Android runner failed: {0}")]
    Failed(String),
    /// It died, hung or broke the protocol, and its process has been ended.
    #[error("the Android runner {0}")]
    Ended(String),
}

pub(super) struct Runner {
    process: Process,
    pub(super) api: Api,
    /// The build of Android that it runs.
    pub(super) build: String,
    pub(super) has_ended: bool,
    line: Vec<u8>,
}

impl Runner {
    pub(super) fn start(
        build: &Build,
        api: Api,
        supervision: Supervision,
    ) -> Result<Self, RunnerError> {
        let process = (build.command())
            .and_then(|command| Process::spawn(command, supervision))
            .map_err(|error| RunnerError::Ended(format!("does not start: {error}")))?;
        let mut runner = Self {
            process,
            api,
            build: String::new(),
            has_ended: false,
            line: Vec::new(),
        };
        runner.exchange(&[])?;
        match serde_json::from_slice::<Greeting>(&runner.line) {
            Ok(greeting) if greeting.api == api.level() => runner.build = greeting.build,
            Ok(Greeting { api: other, .. }) => {
                return Err(runner.end(Some(format!("runs API {other}, not {api}"))));
            }
            Err(error) => return Err(runner.reject(&error.to_string())),
        }
        Ok(runner)
    }

    pub(super) fn ask(&mut self, request: &Line) -> Result<Reply, RunnerError> {
        let mut sent = serde_json::to_vec(request).expect("a request has only plain data");
        self.process.trace("sent", &sent);
        sent.push(b'\n');
        self.exchange(&sent)?;
        serde_json::from_slice(&self.line).map_err(|error| {
            match serde_json::from_slice(&self.line) {
                Ok(Failure { failure }) => RunnerError::Failed(failure),
                Err(_) => self.reject(&error.to_string()),
            }
        })
    }

    /// Ends a runner whose last line makes no sense.
    pub(super) fn reject(&mut self, why: &str) -> RunnerError {
        let line = String::from_utf8_lossy(&self.line);
        let (line, why) = (text::shortened(&line), text::shortened(why));
        self.end(Some(format!("broke its protocol ({why}) with `{line}`")))
    }

    fn exchange(&mut self, sent: &[u8]) -> Result<(), RunnerError> {
        self.process.start_timer();
        // If the process has gone, the read finds that out.
        let _ = self.process.write(sent);
        match self.process.read(&mut self.line) {
            Ok(()) => {}
            Err(End::Closed) => return Err(self.end(None)),
            Err(End::TooLong) => {
                let why = format!("wrote a line that is {}", text::too_large(MAX_LINE_BYTES));
                return Err(self.end(Some(why)));
            }
        }
        self.process.stop_timer();
        self.process.trace("received", &self.line);
        Ok(())
    }

    fn end(&mut self, why: Option<String>) -> RunnerError {
        self.has_ended = true;
        let ending = self.process.end();
        for line in &ending.stderr {
            terminal::note("runner", &text::shortened(line));
        }
        RunnerError::Ended(match (why, ending.status) {
            _ if let Some(seconds) = ending.timed_out => {
                format!("did not answer within {seconds} s ({TIMEOUT_VARIABLE} sets the limit)")
            }
            (Some(why), _) => why,
            (None, Some(status)) => format!("quit ({status})"),
            (None, None) => "closed its output, or was killed".to_owned(),
        })
    }
}
