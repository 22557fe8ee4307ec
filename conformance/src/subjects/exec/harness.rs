//! The harness on standard input and output, as the host of a subject that is served.

use std::io::{BufRead, Write};

use backstack::{
    ActivityId, ActivityResult, Deviation, Flags, HostTaskId, Place, ProxyExtras, RecentTask,
    Recents, ResultRequest, Slot, Stub, Token, UserId,
};
use serde::de::DeserializeOwned;

use super::messages::{Command, Done, Request, TaskList};
use super::values::Intent;
use crate::subject::{ActivityRef, Host};
use crate::support::error::{Error, Result};
use crate::support::lines::{self, End, MAX_LINE_BYTES};
use crate::support::text;

pub(super) struct Harness<R, W> {
    input: R,
    output: W,
    lines_read: usize,
    line: Vec<u8>,
    /// What came with the event, until a command outdates it.
    pub(super) listed: Option<TaskList>,
    pub(super) stub_extras: Option<ProxyExtras>,
    tasks: Vec<RecentTask>,
    /// A host's calls cannot fail, so the first failure waits here for the end of the event.
    failure: Option<Error>,
}

impl<R: BufRead, W: Write> Harness<R, W> {
    pub(super) fn new(input: R, output: W) -> Self {
        Self {
            input,
            output,
            lines_read: 0,
            line: Vec::new(),
            listed: None,
            stub_extras: None,
            tasks: Vec::new(),
            failure: None,
        }
    }

    /// The events of the next line, once all answers are out. `None` at the end of the input.
    pub(super) fn next_events(&mut self) -> Result<Option<Vec<Request>>> {
        self.flush();
        self.failure.take().map_or(Ok(()), Err)?;
        Ok(match self.read_line()? {
            false => None,
            true if self.line.trim_ascii_start().starts_with(b"[") => Some(self.parse()?),
            true => Some(vec![self.parse()?]),
        })
    }

    pub(super) fn end_event(&mut self, done: Done) -> Result<()> {
        self.write(&Command::Done(Box::new(done)));
        self.failure.take().map_or(Ok(()), Err)
    }

    /// `false` at the end of the input.
    fn read_line(&mut self) -> Result<bool> {
        self.lines_read += 1;
        match lines::read(&mut self.input, &mut self.line) {
            Ok(()) => Ok(true),
            Err(End::TooLong) => Err(self.place(text::too_large(MAX_LINE_BYTES))),
            Err(End::Closed) => Ok(false),
        }
    }

    fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        let line = &self.line;
        let message = (serde_json::from_slice(line)).or_else(|_| text::json(&text::decode(line)?));
        message.map_err(|error| self.place(error))
    }

    fn ask_for_tasks(&mut self) -> Result<TaskList> {
        self.write(&Command::RecentTasks {});
        self.flush();
        match self.read_line()? {
            true => self.parse(),
            false => Err(Error::new("standard input ended before the list of tasks")),
        }
    }

    pub(super) fn place(&self, error: Error) -> Error {
        error.at(format!("message {} on standard input", self.lines_read))
    }

    fn write(&mut self, command: &Command) {
        self.listed = None;
        let written = serde_json::to_writer(&mut self.output, command).map_err(Into::into);
        let written = written.and_then(|()| self.output.write_all(b"\n"));
        self.check(written);
    }

    fn flush(&mut self) {
        let flushed = self.output.flush();
        self.check(flushed);
    }

    fn check(&mut self, written: std::io::Result<()>) {
        if let Err(error) = written {
            self.failure
                .get_or_insert(Error::new(error).at("standard output"));
        }
    }
}

impl<R: BufRead, W: Write> Host for Harness<R, W> {
    fn start_process(&mut self, slot: Slot, user: UserId, app: &str, name: &str) {
        let (app, process) = (app.to_owned(), name.to_owned());
        self.write(&Command::StartProcess {
            slot,
            user,
            app,
            process,
        });
    }

    fn kill_process(&mut self, slot: Slot) {
        self.write(&Command::KillProcess { slot });
    }

    fn start_stub(&mut self, stub: Stub, flags: Flags, extras: &ProxyExtras, place: Place) {
        let guest = (extras.user(), ActivityId::of(extras), extras.target());
        let (Some(user), Some(record), Some(intent)) = guest else {
            self.failure
                .get_or_insert(Error::new("the subject left a key out of a stub's extras"));
            return;
        };
        self.write(&Command::StartStub {
            stub: stub.into(),
            flags: flags.bits(),
            place: Some(place.into()),
            user,
            record,
            intent: Intent::of(intent),
            action: None,
            data: None,
            mime_type: None,
            request_code: None,
            result_who: None,
        });
    }

    fn start_home(&mut self) {
        self.write(&Command::StartHome {});
    }

    fn finish(&mut self, token: Token) {
        self.write(&Command::Finish {
            token,
            result_code: None,
            data: None,
            posted: None,
        });
    }

    fn deliver_intent(&mut self, token: Token, intent: &backstack::Intent) {
        let intent = Intent::of(intent);
        self.write(&Command::DeliverIntent { token, intent });
    }

    fn deliver_result(&mut self, token: Token, request_code: u32, result_code: i32) {
        self.write(&Command::DeliverResult {
            token,
            request_code,
            result_code,
            result_who: None,
            data: None,
        });
    }

    fn deliver_result_with_data(
        &mut self,
        token: Token,
        request: &ResultRequest,
        result: &ActivityResult,
    ) {
        self.write(&Command::DeliverResult {
            token,
            request_code: request.code,
            result_code: result.code,
            result_who: request.who.as_deref().map(str::to_owned),
            data: result.data.as_ref().map(Intent::of),
        });
    }

    fn stub_extras(&mut self, _: ActivityRef) -> Option<ProxyExtras> {
        self.stub_extras.take()
    }

    fn swap(&mut self, _: ActivityRef, intent: &backstack::Intent) {
        let intent = Intent::of(intent);
        self.write(&Command::Swap { intent });
    }

    fn move_to_front(&mut self, task: HostTaskId) {
        self.write(&Command::MoveToFront { task });
    }

    fn move_to_back(&mut self, task: HostTaskId) {
        self.write(&Command::MoveToBack { task });
    }

    fn remove_task(&mut self, task: HostTaskId) {
        self.write(&Command::RemoveTask { task });
    }

    fn recent_tasks(&mut self) -> Recents<'_> {
        let list = self.listed.take().map_or_else(|| self.ask_for_tasks(), Ok);
        let list = list.map_err(|error| self.failure.get_or_insert(error));
        let TaskList { tasks, cut } = list.unwrap_or_default();
        self.tasks.clear();
        self.tasks.extend(tasks.iter().map(|task| {
            RecentTask::new(task.id, task.tag, task.activities)
                .with_visible(task.visible)
                .with_top(task.top.map(Into::into))
        }));
        Recents {
            tasks: &self.tasks,
            cut,
        }
    }

    fn deviate(&mut self, Deviation { kind, old, new }: Deviation) {
        self.write(&Command::Deviate {
            name: kind.into(),
            old,
            new,
        });
    }
}
