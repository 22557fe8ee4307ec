//! The subject's end of the protocol, for a container of our own.

use std::io::{BufRead, Write};
use std::sync::Arc;

use backstack::{
    ActivityId, ActivityResult, Deviation, Flags, HostTaskId, Place, ProxyExtras, RecentTask,
    Recents, ResultRequest, Slot, Stub, Time, Token, UserId,
};
use backstack_model::{Api, Options};
use serde::de::DeserializeOwned;

use super::messages::{Command, Done, Event, Installation, Request, TaskList};
use super::records::RecordList;
use super::values::{Intent, Introduction};
use crate::domain::{Filters, Installed};
use crate::subject::{self, Caller, Container, Ended, Guests, Host, Records, Subject};
use crate::support::error::{Error, Result};
use crate::support::lines::{self, End, MAX_LINE_BYTES};
use crate::support::text;

/// Answers events until the input ends.
pub(crate) fn serve(
    container: &dyn Container,
    input: impl BufRead,
    output: impl Write,
) -> Result<()> {
    let mut session = Session {
        container,
        guests: None,
        subject: None,
    };
    let mut harness = Harness {
        input,
        output,
        lines_read: 0,
        tasks: Vec::new(),
        failure: None,
    };
    while let Some(Request { id, now, event }) = harness.read()? {
        let done = session.answer(now, event, &mut harness);
        let done = done.map_err(|error| harness.place(error))?;
        harness.write(&Command::Done(Box::new(Done { id, ..done })));
        harness.flush();
        harness.failure.take().map_or(Ok(()), Err)?;
    }
    Ok(())
}

struct Session<'a> {
    container: &'a dyn Container,
    /// Most resets repeat the one before.
    guests: Option<(Installation, Arc<Guests>)>,
    subject: Option<Box<dyn Subject>>,
}

impl Session<'_> {
    fn answer(&mut self, now: Time, event: Event, host: &mut dyn Host) -> Result<Done> {
        use subject::Event as Ours;
        let intents: Vec<_>;
        let event = match event {
            Event::Hello { .. } => return Ok(self.introduce()),
            Event::Reset(installation) => return self.reset(installation),
            Event::Records => return self.records(),
            Event::Start {
                user,
                activity,
                request_code,
                ref result_who,
                ref context,
                intents: ref sent,
            } => {
                intents = sent.iter().map(Intent::build).collect();
                let caller = match (activity, context) {
                    (Some(who), _)
                        if let (Some(request_code), Some(result_who)) =
                            (request_code, result_who) =>
                    {
                        Caller::Fragment {
                            who: who.into(),
                            request_code,
                            result_who,
                        }
                    }
                    (Some(who), _) => Caller::Activity {
                        who: who.into(),
                        request_code,
                    },
                    (None, Some(package)) => Caller::Context { user, package },
                    (None, None) => Caller::Launcher { user },
                };
                Ours::Start {
                    caller,
                    intents: &intents,
                }
            }
            Event::Finish {
                activity,
                result_code,
                ref data,
            } => {
                let who = activity.into();
                intents = data.iter().map(Intent::build).collect();
                match intents.first() {
                    Some(data) => Ours::FinishWithData {
                        who,
                        result_code,
                        data,
                    },
                    None => Ours::Finish { who, result_code },
                }
            }
            Event::FinishTask(it) => Ours::FinishTask(it.activity.into()),
            Event::CreatedUnswapped(it) => Ours::CreatedUnswapped(it.activity.into()),
            Event::StartService {
                user,
                ref package,
                process: ref name,
            } => Ours::StartService {
                user,
                package,
                name,
            },
            Event::ForceStop { user, ref package } => Ours::ForceStop { user, package },
            Event::Uninstall { user, ref package } => Ours::Uninstall { user, package },
            Event::Install { user, ref package } => Ours::Install { user, package },
            Event::RemoveUser { user } => Ours::RemoveUser(user),
            Event::StartOutside {
                activity,
                request_code,
                translucent,
                ..
            } => Ours::StartOutside {
                who: activity.into(),
                request_code,
                translucent,
            },
            Event::Back(it) => Ours::Back(it.activity.into()),
            Event::MoveToFront(it) => Ours::MoveToFront(it.activity.into()),
            Event::MoveToBack(it) => Ours::MoveToBack(it.activity.into()),
            Event::Created { activity, .. } => Ours::Created(activity.into()),
            Event::Resumed(it) => Ours::Resumed(it.activity.into()),
            Event::Stopped(it) => Ours::Stopped(it.activity.into()),
            Event::Destroyed(it) => Ours::Destroyed(it.activity.into()),
            Event::ProcessDied { slot } => Ours::ProcessDied(slot),
            Event::Screen { is_on } => Ours::Screen { is_on },
            Event::Idle => Ours::Idle,
            Event::Tick => Ours::Tick,
            Event::Restart => Ours::Restart,
        };
        let refusal = self.subject()?.handle(now, &event, host);
        let refused = refusal.map_err(unusable)?.map(Into::into);
        Ok(Done {
            refused,
            ..Done::default()
        })
    }

    fn introduce(&self) -> Done {
        Done {
            about: Some(Introduction::of(self.container.about())),
            ..Done::default()
        }
    }

    fn reset(&mut self, installation: Installation) -> Result<Done> {
        let guests = match self.guests.take() {
            Some((last, guests)) if last == installation => guests,
            _ => Arc::new(install(&installation)?),
        };
        self.subject = Some(self.container.boot(&guests).map_err(unusable)?);
        self.guests = Some((installation, guests));
        Ok(Done::default())
    }

    fn records(&mut self) -> Result<Done> {
        let mut records = Records::default();
        let shown = self.subject()?.records(&mut records).map_err(unusable)?;
        Ok(Done {
            records: shown.then(|| RecordList::of(records)),
            ..Done::default()
        })
    }

    fn subject(&mut self) -> Result<&mut Box<dyn Subject>> {
        (self.subject.as_mut()).ok_or_else(|| Error::new("a `reset` has to come before this event"))
    }
}

fn install(installation: &Installation) -> Result<Guests> {
    let level = installation.api.unwrap_or(Api::DEFAULT.level());
    let api = Api::all().find(|it| it.level() == level);
    let mut installed = Installed::new(
        &installation.activities,
        Filters::default(),
        api.ok_or_else(|| Error::new(format!("API level {level} is not known")))?,
        Options::default(),
    )?;
    installed.users = installation.users.iter().copied().collect();
    for (it, id) in installation
        .activities
        .iter()
        .zip(installed.device.activities())
    {
        (installed.actions).extend(it.actions.iter().map(|action| (action.clone(), id)));
    }
    Ok(Guests::new(Arc::new(installed)))
}

fn unusable(Ended(why): Ended) -> Error {
    Error::new(why)
}

/// The harness, as the subject's host.
struct Harness<R, W> {
    input: R,
    output: W,
    lines_read: usize,
    tasks: Vec<RecentTask>,
    /// A host's calls cannot fail, so the first failure waits here for the end of the event.
    failure: Option<Error>,
}

impl<R: BufRead, W: Write> Harness<R, W> {
    /// `None` at the end of the input.
    fn read<T: DeserializeOwned>(&mut self) -> Result<Option<T>> {
        let mut line = Vec::new();
        self.lines_read += 1;
        let message = match lines::read(&mut self.input, &mut line) {
            Ok(()) => {
                (serde_json::from_slice(&line)).or_else(|_| text::json(&text::decode(&line)?))
            }
            Err(End::TooLong) => Err(text::too_large(MAX_LINE_BYTES)),
            Err(End::Closed) => return Ok(None),
        };
        message.map(Some).map_err(|error| self.place(error))
    }

    fn place(&self, error: Error) -> Error {
        error.at(format!("message {} on standard input", self.lines_read))
    }

    fn write(&mut self, command: &Command) {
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
        self.write(&Command::RecentTasks {});
        self.flush();
        let ended = || Error::new("standard input ended before the list of tasks");
        let list = self.read().and_then(|list| list.ok_or_else(ended));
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
