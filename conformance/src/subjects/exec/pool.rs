//! The subject's processes. Starting a JVM costs as much as thousands of traces, so they are used
//! again.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock, Weak};
use std::thread::{self, ThreadId};

use backstack::Time;
use parking_lot::{MappedMutexGuard, Mutex, MutexGuard};

use super::link::{Launch, Link, no_commands, with_advice};
use super::messages::{Event, MAX_LANES, Request, VERSION};
use super::values::Abilities;
use crate::subject::{About, Ended};
use crate::support::error::Error;

pub(super) struct Pool {
    launch: Launch,
    pub(super) abilities: Abilities,
    idle: Mutex<Vec<Process>>,
    /// The containers of one thread share a process that has lanes, so that they share its batches.
    in_use: Mutex<HashMap<ThreadId, Weak<Lease>>>,
    /// After one process has failed no other is tried: each could take the whole timeout.
    ended: OnceLock<Ended>,
}

/// A process, and what the harness knows of it.
pub(super) struct Process {
    pub(super) link: Link,
    /// One bit for each.
    taken_lanes: u64,
    states_saved: u64,
    /// The kinds of event in which it has asked for the list of tasks before any command.
    pub(super) lists_tasks_in: Vec<&'static str>,
    /// That of a container that has had no event.
    pub(super) fresh_fingerprint: Option<String>,
}

/// A process, until the last container and saved state in it has been dropped.
pub(super) struct Lease {
    /// `None` only while it is dropped.
    process: Mutex<Option<Process>>,
    pub(super) pool: Arc<Pool>,
}

pub(super) struct Lane {
    pub(super) number: u8,
    lease: Arc<Lease>,
}

impl Pool {
    pub(super) fn open(launch: Launch) -> Result<(Arc<Self>, About), Ended> {
        let (process, about, abilities) = greet(&launch)?;
        let pool = Self {
            launch,
            abilities,
            idle: Mutex::new(vec![process]),
            in_use: Mutex::default(),
            ended: OnceLock::new(),
        };
        Ok((Arc::new(pool), about))
    }

    /// Gives the first reason for which a process ended.
    pub(super) fn note(&self, ended: Ended) -> Ended {
        self.ended.get_or_init(|| ended).clone()
    }

    pub(super) fn lease(self: &Arc<Self>) -> Result<Arc<Lease>, Ended> {
        self.ended.get().cloned().map_or(Ok(()), Err)?;
        let thread = thread::current().id();
        if let Some(shared) = self.in_use.lock().get(&thread).and_then(Weak::upgrade) {
            return Ok(shared);
        }
        let idle = self.idle.lock().pop();
        let process = idle.map_or_else(|| Ok(greet(&self.launch)?.0), Ok);
        let lease = Arc::new(Lease {
            process: Mutex::new(Some(process.map_err(|ended| self.note(ended))?)),
            pool: self.clone(),
        });
        if self.abilities.saves {
            self.in_use.lock().insert(thread, Arc::downgrade(&lease));
        }
        Ok(lease)
    }
}

fn greet(launch: &Launch) -> Result<(Process, About, Abilities), Ended> {
    let mut link = Link::open(launch)?;
    let id = link.post(Request::new(Time(0), 0, Event::Hello { protocol: VERSION }));
    let done = link.answer(id, no_commands)?;
    let introduction = (done.about).ok_or_else(|| Error::new("it lacks the key `about`"));
    let (about, abilities) = introduction.and_then(|it| it.read()).map_err(|error| {
        let why = format!("its answer to `hello` is unusable: {}", with_advice(&error));
        link.give_up(&why)
    })?;
    let process = Process {
        link,
        taken_lanes: 0,
        states_saved: 0,
        lists_tasks_in: Vec::new(),
        fresh_fingerprint: None,
    };
    Ok((process, about, abilities))
}

impl Process {
    /// A number for a saved state.
    pub(super) fn next_state(&mut self) -> u64 {
        self.states_saved += 1;
        self.states_saved
    }
}

impl Lease {
    pub(super) fn process(&self) -> MappedMutexGuard<'_, Process> {
        MutexGuard::map(self.process.lock(), |it| {
            it.as_mut().expect("it is there until the drop")
        })
    }

    pub(super) fn take_lane(self: &Arc<Self>) -> Lane {
        let mut process = self.process();
        let number = process.taken_lanes.trailing_ones() as u8;
        assert!(number < MAX_LANES, "no search uses every lane");
        process.taken_lanes |= 1 << number;
        let lease = self.clone();
        Lane { number, lease }
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        let process = self.process.get_mut().take();
        (self.pool.idle.lock()).extend(process.filter(|it| it.link.is_usable()));
    }
}

impl Drop for Lane {
    fn drop(&mut self) {
        self.lease.process().taken_lanes &= !(1 << self.number);
    }
}
