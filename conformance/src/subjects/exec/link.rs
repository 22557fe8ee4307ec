//! The conversation with one process, and what is said when it breaks down.

use std::time::Duration;

use backstack::Time;
use serde::Serialize;

use super::messages::{Command, Done, Event, Request, TaskList};
use crate::subject::Ended;
use crate::support::error::{Error, Result};
use crate::support::lines::{End, MAX_LINE_BYTES};
use crate::support::process::{Process, Supervision, TIMEOUT_VARIABLE};
use crate::support::{terminal, text};

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);
/// A real event takes a few commands for each live activity.
const MAX_COMMANDS: usize = 10_000;

/// How to start the subject.
pub(super) struct Launch {
    program: String,
    arguments: Vec<String>,
    supervision: Supervision,
}

impl Launch {
    /// Splits `command` into words as a shell would, but expands nothing.
    pub(super) fn parse(command: &str) -> Result<Self> {
        let words = shlex::split(command).ok_or_else(|| Error::new("a quote is not closed"))?;
        let Some((program, arguments)) = words.split_first() else {
            return Err(Error::new("no command follows").help("try 'exec:backstack serve'"));
        };
        Ok(Self {
            program: program.clone(),
            arguments: arguments.to_vec(),
            supervision: Supervision::from_environment(DEFAULT_TIMEOUT)?,
        })
    }
}

pub(super) struct Link {
    process: Process,

    last_id: u64,
    /// An event was begun and has not ended, so the process is of no further use.
    busy: bool,
    sent: Vec<u8>,
    received: Vec<u8>,
}

impl Link {
    pub(super) fn open(launch: &Launch) -> Result<Self, Ended> {
        let mut command = std::process::Command::new(&launch.program);
        command.args(&launch.arguments);
        let process = Process::spawn(command, launch.supervision)
            .map_err(|error| Ended(format!("cannot run `{}`: {error}", launch.program)))?;
        Ok(Self {
            process,
            last_id: 0,
            busy: false,
            sent: Vec::new(),
            received: Vec::new(),
        })
    }

    pub(super) fn is_usable(&self) -> bool {
        !self.busy
    }

    /// Sends an event, and passes the commands that it causes to `execute`. That gives the answer to
    /// a query, or says why the command is out of place.
    pub(super) fn ask(
        &mut self,
        now: Time,
        event: Event,
        mut execute: impl FnMut(Command) -> Result<Option<TaskList>, &'static str>,
    ) -> Result<Done, Ended> {
        self.busy = true;
        self.last_id += 1;
        let id = self.last_id;
        self.process.start_timer();
        self.send(&Request { id, now, event });
        for _ in 0..=MAX_COMMANDS {
            match self.receive()? {
                Command::Done(done) if done.id == id => {
                    self.process.stop_timer();
                    self.busy = false;
                    return Ok(*done);
                }
                Command::Done(done) => {
                    let why = format!("it ended event {} during event {id}", done.id);
                    return Err(self.give_up(&why));
                }
                command => match execute(command) {
                    Ok(None) => {}
                    Ok(Some(list)) => self.send(&list),
                    Err(why) => return Err(self.give_up(why)),
                },
            }
        }
        Err(self.give_up(&format!(
            "it gave more than {MAX_COMMANDS} commands for one event"
        )))
    }

    fn send(&mut self, message: &impl Serialize) {
        self.sent.clear();
        // Our messages always serialise. If the process has gone, the next read finds that out,
        // after whatever it wrote before it went.
        let _ = serde_json::to_writer(&mut self.sent, message);
        self.process.trace("sent", &self.sent);
        self.sent.push(b'\n');
        let _ = self.process.write(&self.sent);
    }

    fn receive(&mut self) -> Result<Command, Ended> {
        let mut line = Vec::new();
        let parsed = match self.process.read(&mut line) {
            Ok(()) => serde_json::from_slice(&line).map_err(|_| why_not_a_command(&line)),
            Err(End::TooLong) => Err(format!("its line is {}", text::too_large(MAX_LINE_BYTES))),
            Err(End::Closed) => return Err(self.end(None)),
        };
        self.process.trace("received", &line);
        self.received = line;
        parsed.map_err(|why| self.give_up(&why))
    }

    /// Ends a process that broke the protocol.
    pub(super) fn give_up(&mut self, why: &str) -> Ended {
        self.end(Some(why))
    }

    fn end(&mut self, why: Option<&str>) -> Ended {
        self.busy = true;
        let ending = self.process.end();
        let cause = match (why, ending.status) {
            _ if let Some(seconds) = ending.timed_out => format!(
                "it did not end an event within {seconds} s (is its output flushed? {TIMEOUT_VARIABLE} sets the limit)"
            ),
            (Some(why), _) => why.to_owned(),
            (None, Some(status)) => format!("it quit ({status})"),
            (None, None) => "it closed its output, or was killed".to_owned(),
        };
        for line in &ending.stderr {
            terminal::note("subject", &text::shortened(line));
        }
        let [sent, received] = [&self.sent, &self.received].map(|line| {
            match String::from_utf8_lossy(line).trim_end() {
                "" => "nothing".to_owned(),
                line => format!("`{}`", text::shortened(line)),
            }
        });
        Ended(format!(
            "{cause}; last sent: {sent}; last received: {received}"
        ))
    }
}

fn why_not_a_command(line: &[u8]) -> String {
    let Ok(line) = str::from_utf8(line) else {
        return "its line is not UTF-8".to_owned();
    };
    match text::json::<Command>(line) {
        Err(error) if line.trim_start().starts_with('{') => {
            format!("its line is no command: {}", with_advice(&error))
        }
        _ => "its line is not a JSON object (logs belong on standard error)".to_owned(),
    }
}

pub(super) fn with_advice(error: &Error) -> String {
    match error.advice() {
        Some(advice) => format!("{error} ({advice})"),
        None => error.to_string(),
    }
}
