//! `--subject exec:COMMAND`: a container in another process.

use std::any::Any;
use std::hash::Hash;
use std::sync::Arc;

use backstack::Time;
use backstack_model::Refusal;
use parking_lot::Mutex;

use super::commands::{execute, task_list};
use super::events::message;
use super::link::{Executed, Launch, no_commands};
use super::messages::{Command, Done, Event, Installation, Request, TaskList};
use super::pool::{Lane, Lease, Pool};
use super::values::{InstalledActivity, Intent};
use crate::subject::{
    self, About, CanonicalIds, Container, Ended, Fingerprint, Guests, Handled, Host, MoreFeatures,
    Records, Subject, request_with_who,
};
use crate::support::error::{Error, Locate, Result};
use crate::support::interleave::take_turns;
use crate::support::text;

pub(crate) struct ExecContainer {
    about: About,
    pool: Arc<Pool>,
}

impl ExecContainer {
    pub(crate) fn open(command: &str) -> Result<Self> {
        let place = || format!("--subject exec:{}", text::shortened(command));
        let launch = Launch::parse(command).at(place())?;
        let (pool, about) = Pool::open(launch).map_err(|Ended(why)| Error::new(why).at(place()))?;
        Ok(Self { about, pool })
    }
}

impl Container for ExecContainer {
    fn about(&self) -> &About {
        &self.about
    }

    fn boot(&self, guests: &Arc<Guests>) -> Result<Box<dyn Subject>, Ended> {
        let remote = Remote {
            lease: self.pool.lease()?,
            guests: guests.clone(),
            has_result_data: self.about.more_features.contains(MoreFeatures::RESULT_DATA),
            now: None,
            location: Mutex::default(),
        };
        remote.ask_of_the_adapter(Event::Reset(Installation {
            api: Some(guests.api_level()),
            users: guests.installed.users.iter().copied().collect(),
            activities: InstalledActivity::all(guests),
        }))?;
        Ok(Box::new(remote))
    }
}

struct Remote {
    lease: Arc<Lease>,
    guests: Arc<Guests>,
    has_result_data: bool,
    /// The time of its latest event, if it has had any.
    now: Option<Time>,
    location: Mutex<Location>,
}

/// Where the process has a container. A copy takes a lane only once it is asked something.
#[derive(Default)]
struct Location {
    lane: Option<Lane>,
    /// A saved state that equals it.
    saved: Option<Arc<SavedState>>,
    /// The lane has yet to be restored to that state.
    is_stale: bool,
}

struct SavedState {
    number: u64,
    lease: Arc<Lease>,
}

impl Drop for SavedState {
    fn drop(&mut self) {
        self.lease.process().link.release(self.number);
    }
}

impl Remote {
    fn post(&self, event: Event, recent_tasks: Option<TaskList>) -> u64 {
        let (now, location) = (self.now.unwrap_or(Time(0)), &mut *self.location.lock());
        let lane = (location.lane.get_or_insert_with(|| self.lease.take_lane())).number;
        let link = &mut self.lease.process().link;
        if let Some(saved) = location.saved.as_ref().filter(|_| location.is_stale) {
            let state = saved.number;
            link.post(Request::new(now, lane, Event::Restore { state }));
            location.is_stale = false;
        }
        link.post(Request {
            recent_tasks,
            ..Request::new(now, lane, event)
        })
    }

    /// The other lanes post their events meanwhile, and all go out in one batch.
    fn answer(&self, id: u64, execute: impl FnMut(Command) -> Executed) -> Result<Done, Ended> {
        take_turns();
        let done = self.lease.process().link.answer(id, execute);
        done.map_err(|ended| self.lease.pool.note(ended))
    }

    /// For an event whose exception is no fault of the container's back stack.
    fn ask_of_the_adapter(&self, event: Event) -> Result<Done, Ended> {
        let name = event.name();
        let done = self.answer(self.post(event, None), no_commands)?;
        let checked = self.lease.process().link.expect_no_exception(&done, name);
        checked.map_err(|ended| self.lease.pool.note(ended))?;
        Ok(done)
    }

    fn give_up(&self, why: &str) -> Ended {
        let ended = self.lease.process().link.give_up(why);
        self.lease.pool.note(ended)
    }

    fn ignores(&self, event: &str) -> bool {
        self.lease
            .pool
            .abilities
            .ignores
            .iter()
            .any(|it| it == event)
    }

    /// With what the protocol adds to the event for this subject.
    fn message(&self, event: &subject::Event, host: &mut dyn Host) -> Event {
        let mut message = message(event);
        match &mut message {
            Event::Created { activity, intent } if self.lease.pool.abilities.swaps => {
                let extras = host.stub_extras((*activity).into());
                *intent = extras.and_then(|it| it.target().map(Intent::of));
            }
            Event::StartOutside {
                request_code: Some(code),
                result_who,
                ..
            } if self.has_result_data => {
                *result_who = request_with_who(*code).who.as_deref().map(str::to_owned);
            }
            _ => {}
        }
        message
    }

    fn ask_for_fingerprint(&self, ids: &CanonicalIds) -> Result<String, Ended> {
        let (records, tokens, tasks) = ids.lists();
        let done = self.ask_of_the_adapter(Event::Fingerprint {
            records,
            tokens,
            tasks,
        })?;
        let lacking = || self.give_up("its answer to `fingerprint` lacks the key `fingerprint`");
        let fingerprint = done.fingerprint.ok_or_else(lacking)?;
        if self.now.is_none() {
            self.lease.process().fresh_fingerprint = Some(fingerprint.clone());
            return Ok(fingerprint);
        }
        let looks_fresh = self.lease.process().fresh_fingerprint.as_ref() == Some(&fingerprint);
        let mut records = Records::default();
        if looks_fresh && self.ask_for_records(&mut records)? && !records.tasks.is_empty() {
            return Err(self.give_up("its `fingerprint` is the same with tasks as without any"));
        }
        Ok(fingerprint)
    }

    fn ask_for_records(&self, records: &mut Records) -> Result<bool, Ended> {
        if self.ignores("records") {
            return Ok(false);
        }
        let done = self.answer(self.post(Event::Records, None), no_commands)?;
        Ok(unless_thrown(done)
            .records
            .map(|it| it.fill(records))
            .is_some())
    }
}

/// The harness turns a subject's panic into a counterexample, and an exception is one.
fn unless_thrown(done: Done) -> Done {
    match done.threw {
        Some(exception) => std::panic::resume_unwind(Box::new(text::shortened(&exception))),
        None => done,
    }
}

impl Subject for Remote {
    fn handle(&mut self, now: Time, event: &subject::Event, host: &mut dyn Host) -> Handled {
        self.now = Some(now);
        let message = self.message(event, host);
        let name = message.name();
        if self.ignores(name) {
            return Ok(None);
        }
        let swapping = match message {
            Event::Created {
                activity,
                intent: Some(_),
            } => Some(activity.into()),
            _ => None,
        };
        let gets_list = self.lease.process().lists_tasks_in.contains(&name);
        let id = self.post(message, gets_list.then(|| task_list(host)));
        self.location.get_mut().saved = None;

        let mut lists_first = None;
        let done = self.answer(id, |command| {
            lists_first.get_or_insert(matches!(command, Command::RecentTasks {}));
            match (command, swapping) {
                (Command::Swap { intent }, Some(who)) => host.swap(who, &intent.build()),
                (command, _) => return execute(command, host, &self.guests),
            }
            Ok(None)
        })?;
        if lists_first == Some(true) && !gets_list && self.lease.pool.abilities.saves {
            self.lease.process().lists_tasks_in.push(name);
        }
        Ok(unless_thrown(done).refused.map(Refusal::from))
    }

    fn records(&mut self, records: &mut Records) -> Result<bool, Ended> {
        self.ask_for_records(records)
    }

    fn fork(&self) -> Option<Box<dyn Subject>> {
        if !self.lease.pool.abilities.saves {
            return None;
        }
        if self.location.lock().saved.is_none() {
            let number = self.lease.process().next_state();
            self.post(Event::Save { state: number }, None);
            let lease = self.lease.clone();
            self.location.lock().saved = Some(Arc::new(SavedState { number, lease }));
        }
        Some(Box::new(Self {
            lease: self.lease.clone(),
            guests: self.guests.clone(),
            location: Mutex::new(Location {
                lane: None,
                saved: self.location.lock().saved.clone(),
                is_stale: true,
            }),
            ..*self
        }))
    }

    fn copy_from(&mut self, original: &dyn Subject) -> bool {
        let original = (original as &dyn Any).downcast_ref::<Self>();
        let original = original.filter(|it| Arc::ptr_eq(&it.lease, &self.lease));
        let Some((saved, now)) =
            original.and_then(|it| Some((it.location.lock().saved.clone()?, it.now)))
        else {
            return false;
        };
        let location = self.location.get_mut();
        location.is_stale |= !(location.saved.as_ref()).is_some_and(|it| Arc::ptr_eq(it, &saved));
        (location.saved, self.now) = (Some(saved), now);
        true
    }

    /// If the process ends here, the next event and the next boot tell of it.
    fn fingerprint(&self, ids: &mut CanonicalIds, hasher: &mut Fingerprint) {
        if self.lease.pool.abilities.saves {
            self.ask_for_fingerprint(ids).ok().hash(hasher);
        }
    }
}
