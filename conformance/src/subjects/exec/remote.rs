//! `--subject exec:COMMAND`: a container in another process.

use std::sync::{Arc, OnceLock};

use backstack::{ActivityInfo, ActivityResult, Deviation, Flags, ProxyExtras, ResultRequest, Time};
use backstack_model::Refusal;
use parking_lot::Mutex;

use super::link::{Launch, Link, with_advice};
use super::messages::{
    Command, Done, Event, Installation, ListedTask, OfActivity, StubIntent, TaskList, VERSION,
};
use super::values::{InstalledActivity, Intent, Place};
use crate::subject::{
    self, About, Caller, Container, Ended, Guests, Handled, Host, Records, StubStart, Subject,
};
use crate::support::error::{Error, Locate, Result};
use crate::support::text;

pub(crate) struct ExecContainer {
    about: About,
    pool: Arc<Pool>,
}

/// Starting a JVM costs as much as thousands of traces, so processes are reset and used again.
struct Pool {
    launch: Launch,
    idle: Mutex<Vec<Link>>,
    /// After one process has failed no other is tried: each could take the whole timeout.
    ended: OnceLock<Ended>,
}

impl ExecContainer {
    pub(crate) fn open(command: &str) -> Result<Self> {
        let place = || format!("--subject exec:{}", text::shortened(command));
        let launch = Launch::parse(command).at(place())?;
        let (link, about) = greet(&launch).map_err(|Ended(why)| Error::new(why).at(place()))?;
        let pool = Arc::new(Pool {
            launch,
            idle: Mutex::new(vec![link]),
            ended: OnceLock::new(),
        });
        Ok(Self { about, pool })
    }
}

fn greet(launch: &Launch) -> Result<(Link, About), Ended> {
    let mut link = Link::open(launch)?;
    let done = link.ask(Time(0), Event::Hello { protocol: VERSION }, no_commands)?;
    let introduction = (done.about).ok_or_else(|| Error::new("it lacks the key `about`"));
    match introduction.and_then(|it| it.about()) {
        Ok(about) => Ok((link, about)),
        Err(error) => {
            let why = format!("its answer to `hello` is unusable: {}", with_advice(&error));
            Err(link.give_up(&why))
        }
    }
}

fn no_commands(_: Command) -> Result<Option<TaskList>, &'static str> {
    Err("it gave a command during `hello`, `reset` or `records`, when there is no host")
}

impl Pool {
    fn note(&self, ended: Ended) -> Ended {
        self.ended.get_or_init(|| ended).clone()
    }

    fn take(&self) -> Result<Link, Ended> {
        if let Some(ended) = self.ended.get() {
            return Err(ended.clone());
        }
        let idle = self.idle.lock().pop();
        idle.map_or_else(|| Ok(greet(&self.launch)?.0), Ok)
    }
}

impl Container for ExecContainer {
    fn about(&self) -> &About {
        &self.about
    }

    fn boot(&self, guests: &Arc<Guests>) -> Result<Box<dyn Subject>, Ended> {
        let reset = || {
            let mut link = self.pool.take()?;
            let installation = Installation {
                api: Some(guests.api_level()),
                users: guests.installed.users.iter().copied().collect(),
                activities: InstalledActivity::all(guests),
            };
            let done = link.ask(Time(0), Event::Reset(installation), no_commands)?;
            match done.threw {
                Some(_) => Err(link.give_up("it threw during `reset`")),
                None => Ok(link),
            }
        };
        Ok(Box::new(Remote {
            link: Some(reset().map_err(|ended| self.pool.note(ended))?),
            pool: Arc::clone(&self.pool),
            guests: Arc::clone(guests),
            now: Time(0),
        }))
    }
}

struct Remote {
    /// `None` only while it is dropped.
    link: Option<Link>,
    pool: Arc<Pool>,
    guests: Arc<Guests>,
    now: Time,
}

impl Remote {
    fn ask(&mut self, event: Event, mut host: Option<&mut dyn Host>) -> Result<Done, Ended> {
        let link = self.link.as_mut().expect("it is there until the drop");
        let done = link.ask(self.now, event, |command| match host.as_deref_mut() {
            Some(host) => execute(command, host, &self.guests),
            None => no_commands(command),
        });
        let done = done.map_err(|ended| self.pool.note(ended))?;
        if let Some(exception) = done.threw {
            // The harness turns a subject's panic into a counterexample, and this is one.
            std::panic::resume_unwind(Box::new(text::shortened(&exception)));
        }
        Ok(done)
    }
}

impl Subject for Remote {
    fn handle(&mut self, now: Time, event: &subject::Event, host: &mut dyn Host) -> Handled {
        self.now = now;
        let done = self.ask(message(event), Some(host))?;
        Ok(done.refused.map(Refusal::from))
    }

    fn records(&mut self, records: &mut Records) -> Result<bool, Ended> {
        let list = self.ask(Event::Records, None)?.records;
        Ok(list.map(|list| list.fill(records)).is_some())
    }
}

impl Drop for Remote {
    fn drop(&mut self) {
        if let Some(link) = self.link.take().filter(Link::is_usable) {
            self.pool.idle.lock().push(link);
        }
    }
}

fn message(event: &subject::Event) -> Event {
    use subject::Event as Ours;
    let of = |who: subject::ActivityRef| OfActivity {
        activity: who.into(),
    };
    match *event {
        Ours::Start { caller, intents } => {
            let (user, activity, request_code, context) = match caller {
                Caller::Activity { who, request_code } => {
                    (who.user, Some(who.into()), request_code, None)
                }
                Caller::Fragment {
                    who, request_code, ..
                } => (who.user, Some(who.into()), Some(request_code), None),
                Caller::Context { user, package } => (user, None, None, Some(package.to_owned())),
                Caller::Launcher { user } => (user, None, None, None),
            };
            let intents = intents.iter().map(Intent::of).collect();
            Event::Start {
                user,
                activity,
                request_code,
                result_who: match caller {
                    Caller::Fragment { result_who, .. } => Some(result_who.to_owned()),
                    _ => None,
                },
                context,
                intents,
            }
        }
        Ours::Finish { who, result_code } => Event::Finish {
            activity: who.into(),
            result_code,
            data: None,
        },
        Ours::FinishWithData {
            who,
            result_code,
            data,
        } => Event::Finish {
            activity: who.into(),
            result_code,
            data: Some(Intent::of(data)),
        },
        Ours::FinishTask(who) => Event::FinishTask(of(who)),
        Ours::CreatedUnswapped(who) => Event::CreatedUnswapped(of(who)),
        Ours::StartService {
            user,
            package,
            name,
        } => Event::StartService {
            user,
            package: package.into(),
            process: name.into(),
        },
        Ours::ForceStop { user, package } => Event::ForceStop {
            user,
            package: package.into(),
        },
        Ours::Uninstall { user, package } => Event::Uninstall {
            user,
            package: package.into(),
        },
        Ours::Install { user, package } => Event::Install {
            user,
            package: package.into(),
        },
        Ours::RemoveUser(user) => Event::RemoveUser { user },
        Ours::StartOutside {
            who,
            request_code,
            translucent,
        } => Event::StartOutside {
            activity: who.into(),
            request_code,
            result_who: None,
            translucent,
        },
        Ours::Back(who) => Event::Back(of(who)),
        Ours::MoveToFront(who) => Event::MoveToFront(of(who)),
        Ours::MoveToBack(who) => Event::MoveToBack(of(who)),
        Ours::Created(who) => Event::Created {
            activity: who.into(),
            intent: None,
        },
        Ours::Resumed(who) => Event::Resumed(of(who)),
        Ours::Stopped(who) => Event::Stopped(of(who)),
        Ours::Destroyed(who) => Event::Destroyed(of(who)),
        Ours::ProcessDied(slot) => Event::ProcessDied { slot },
        Ours::Screen { is_on } => Event::Screen { is_on },
        Ours::Idle => Event::Idle,
        Ours::Tick => Event::Tick,
        Ours::Restart => Event::Restart,
    }
}

fn execute(
    command: Command,
    host: &mut dyn Host,
    guests: &Guests,
) -> Result<Option<TaskList>, &'static str> {
    match command {
        Command::StartProcess {
            slot,
            user,
            app,
            process,
        } => host.start_process(slot, user, &app, &process),
        Command::KillProcess { slot } => host.kill_process(slot),
        Command::StartStub {
            stub,
            flags,
            place,
            user,
            record,
            intent,
            action,
            data,
            mime_type,
            request_code,
            result_who,
        } => {
            if request_code.is_some() && !matches!(place, Some(Place::From(_))) {
                return Err("it gave a `requestCode` to a stub whose `place` is not `from`");
            }
            let request = request_code.map(|code| ResultRequest {
                code,
                who: result_who.map(Into::into),
            });
            let stub = StubIntent {
                stub,
                flags,
                user,
                record,
                intent,
                action,
                data,
                mime_type,
            };
            start(&[stub], place, request, host, guests);
        }
        Command::StartStubs {
            place: Some(Place::InTask(_) | Place::NewTask(_)),
            ..
        } => {
            return Err("the `place` of its `startStubs` is neither absent nor `from`");
        }
        Command::StartStubs { place, stubs } => start(&stubs, place, None, host, guests),
        Command::StartHome {} => host.start_home(),
        Command::Finish {
            token,
            result_code,
            data,
            posted,
        } => {
            let result = ActivityResult {
                code: result_code.unwrap_or(0),
                data: data.as_ref().map(Intent::build),
            };
            match posted {
                Some(true) => host.post_finish(token, &result),
                _ => host.finish_with_result(token, &result),
            }
        }
        Command::Swap { .. } => return Err("it gave `swap` for an event that has no `intent`"),
        Command::DeliverIntent { token, intent } => host.deliver_intent(token, &intent.build()),
        Command::DeliverResult {
            token,
            request_code,
            result_code,
            result_who,
            data,
        } => {
            let request = ResultRequest {
                code: request_code,
                who: result_who.map(Into::into),
            };
            let result = ActivityResult {
                code: result_code,
                data: data.as_ref().map(Intent::build),
            };
            host.deliver_result_with_data(token, &request, &result);
        }
        Command::MoveToFront { task } => host.move_to_front(task),
        Command::MoveToBack { task } => host.move_to_back(task),
        Command::RemoveTask { task } => host.remove_task(task),
        Command::Deviate { name, old, new } => host.deviate(Deviation {
            kind: name.into(),
            old,
            new,
        }),
        Command::RecentTasks {} => return Ok(Some(task_list(host))),
        Command::Done(_) => {}
    }
    Ok(None)
}

fn start(
    stubs: &[StubIntent],
    place: Option<Place>,
    request: Option<ResultRequest>,
    host: &mut dyn Host,
    guests: &Guests,
) {
    let extras = Vec::from_iter(stubs.iter().map(|it| {
        let (intent, info) = (it.intent.build(), info(&it.intent, guests));
        ProxyExtras::new(it.user, it.record.binder(), intent, info)
    }));
    let starts = stubs.iter().zip(&extras).map(|(it, extras)| StubStart {
        action: it.action.as_deref(),
        data: it.data.as_deref(),
        mime_type: it.mime_type.as_deref(),
        ..StubStart::new(it.stub.into(), Flags::from_bits_retain(it.flags), extras)
    });
    host.start_stubs(
        &Vec::from_iter(starts),
        place.map(Into::into),
        request.as_ref(),
    );
}

/// An activity that is not installed is passed on too, for the host to find fault with.
fn info(intent: &Intent, guests: &Guests) -> ActivityInfo {
    let component = intent.component();
    match guests.activity(&component) {
        Some(id) => guests.infos[id.index()].clone(),
        None => ActivityInfo::new(component),
    }
}

fn task_list(host: &mut dyn Host) -> TaskList {
    let recents = host.recent_tasks();
    let tasks = recents.tasks.iter().map(|task| ListedTask {
        id: task.id,
        tag: task.tag,
        visible: task.visible,
        activities: task.activities,
        top: task.top.map(Into::into),
    });
    TaskList {
        tasks: tasks.collect(),
        cut: recents.cut,
    }
}
