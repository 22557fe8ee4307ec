//! The conversation with one process, and what is said when it breaks down.

use std::collections::VecDeque;
use std::time::Duration;

use backstack::Time;

use super::messages::{Command, Done, Event, Request, TaskList};
use crate::subject::Ended;
use crate::support::error::{Error, Result};
use crate::support::lines::{End, MAX_LINE_BYTES};
use crate::support::process::{Process, Supervision, TIMEOUT_VARIABLE};
use crate::support::{terminal, text};

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);
/// A real event takes a few commands for each live activity.
const MAX_COMMANDS: usize = 10_000;
/// In one event, which has to fit in a line.
const MAX_RELEASED: usize = 10_000;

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

/// Events are posted, and go out together when the answer to one of them is needed.
pub(super) struct Link {
    process: Process,
    last_id: u64,
    /// The events that have yet to be sent, with commas between them.
    posted: Vec<u8>,
    /// The events that have yet to be answered, oldest first.
    unanswered: VecDeque<Unanswered>,
    last_sent_id: u64,
    /// Saved states that the subject has yet to be told to forget.
    released: Vec<u64>,
    /// Why the process is of no further use.
    ended: Option<Ended>,
    sent: Vec<u8>,
    received: Vec<u8>,
    next_line: Vec<u8>,
}

struct Unanswered {
    id: u64,
    name: &'static str,
}

/// The answer to a query, if the command is one, or else why the command is out of place.
pub(super) type Executed = Result<Option<TaskList>, &'static str>;

pub(super) fn no_commands(_: Command) -> Executed {
    Err("it gave a command during an event in which there is no host")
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
            posted: Vec::new(),
            unanswered: VecDeque::new(),
            last_sent_id: 0,
            released: Vec::new(),
            ended: None,
            sent: Vec::new(),
            received: Vec::new(),
            next_line: Vec::new(),
        })
    }

    /// A panic may have left an answer half read.
    pub(super) fn is_usable(&self) -> bool {
        self.ended.is_none() && !std::thread::panicking()
    }

    /// Gives the event's id. Only a subject that saves may have a second one before the answer.
    pub(super) fn post(&mut self, request: Request) -> u64 {
        self.last_id += 1;
        let (id, name) = (self.last_id, request.event.name());
        if !self.posted.is_empty() {
            self.posted.push(b',');
        }
        // Our messages always serialise.
        let _ = serde_json::to_writer(&mut self.posted, &Request { id, ..request });
        self.unanswered.push_back(Unanswered { id, name });
        id
    }

    pub(super) fn release(&mut self, state: u64) {
        self.released.push(state);
    }

    /// Passes the commands of an event to `execute`. Answers have to be taken in the order of their
    /// events, and an earlier one that nobody took may have neither commands nor an exception.
    pub(super) fn answer(
        &mut self,
        id: u64,
        execute: impl FnMut(Command) -> Executed,
    ) -> Result<Done, Ended> {
        loop {
            self.ended.clone().map_or(Ok(()), Err)?;
            let next = self.unanswered.pop_front().expect("it has been posted");
            self.process.start_timer();
            if next.id > self.last_sent_id {
                self.send_posted();
            }
            if next.id == id {
                return self.read_answer(id, execute);
            }
            let done = self.read_answer(next.id, no_commands)?;
            self.expect_no_exception(&done, next.name)?;
        }
    }

    pub(super) fn expect_no_exception(&mut self, done: &Done, event: &str) -> Result<(), Ended> {
        match done.threw {
            Some(_) => Err(self.give_up(&format!("it threw during `{event}`"))),
            None => Ok(()),
        }
    }

    fn read_answer(
        &mut self,
        id: u64,
        mut execute: impl FnMut(Command) -> Executed,
    ) -> Result<Done, Ended> {
        for _ in 0..=MAX_COMMANDS {
            match self.receive()? {
                Command::Done(done) if done.id == id => {
                    self.process.stop_timer();
                    return Ok(*done);
                }
                Command::Done(done) => {
                    let why = format!("it ended event {} during event {id}", done.id);
                    return Err(self.give_up(&why));
                }
                command => match execute(command) {
                    Ok(None) => {}
                    Ok(Some(list)) => {
                        self.sent.clear();
                        let _ = serde_json::to_writer(&mut self.sent, &list);
                        self.send();
                    }
                    Err(why) => return Err(self.give_up(why)),
                },
            }
        }
        Err(self.give_up(&format!(
            "it gave more than {MAX_COMMANDS} commands for one event"
        )))
    }

    /// Every earlier answer has been read, so the subject is not held up writing one.
    fn send_posted(&mut self) {
        if !self.released.is_empty() {
            let kept = self.released.len().saturating_sub(MAX_RELEASED);
            let states = self.released.split_off(kept);
            self.post(Request::new(Time(0), 0, Event::Release { states }));
        }
        self.sent.clear();
        match self.last_id - self.last_sent_id {
            1 => self.sent.append(&mut self.posted),
            _ => {
                self.sent.push(b'[');
                self.sent.append(&mut self.posted);
                self.sent.push(b']');
            }
        }
        self.last_sent_id = self.last_id;
        self.send();
    }

    /// If the process has gone, the next read finds that out, after whatever it wrote before it went.
    fn send(&mut self) {
        self.process.trace("sent", &self.sent);
        self.sent.push(b'\n');
        let _ = self.process.write(&self.sent);
    }

    fn receive(&mut self) -> Result<Command, Ended> {
        match self.process.read(&mut self.next_line) {
            Ok(()) => std::mem::swap(&mut self.received, &mut self.next_line),
            Err(End::TooLong) => {
                std::mem::swap(&mut self.received, &mut self.next_line);
                let why = format!("its line is {}", text::too_large(MAX_LINE_BYTES));
                return Err(self.give_up(&why));
            }
            Err(End::Closed) => return Err(self.end(None)),
        }
        self.process.trace("received", &self.received);
        if let Some(id) = bare_done(&self.received) {
            return Ok(Command::Done(Box::new(Done {
                id,
                ..Done::default()
            })));
        }
        let command = serde_json::from_slice(&self.received);
        command.map_err(|_| self.give_up(&why_not_a_command(&self.received)))
    }

    /// Ends a process that broke the protocol.
    pub(super) fn give_up(&mut self, why: &str) -> Ended {
        self.end(Some(why))
    }

    fn end(&mut self, why: Option<&str>) -> Ended {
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
        let ended = Ended(format!(
            "{cause}; last sent: {sent}; last received: {received}"
        ));
        self.ended.get_or_insert(ended).clone()
    }
}

/// Most lines say no more than this, and serde reads a tagged enum slowly.
fn bare_done(line: &[u8]) -> Option<u64> {
    let id = line.strip_prefix(br#"{"do":"done","id":"#)?;
    serde_json::from_slice(id.strip_suffix(b"}")?).ok()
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
