//! The simulated host: the model again, with only the container's stubs installed, plus the guests'
//! processes and a queue of callbacks that can be late.

mod callbacks;
mod cargo;
mod port;
mod stubs;

use std::hash::{Hash, Hasher};

use backstack::{HostTaskId, Renaming, Slot, Token};
use backstack_model::{Callback, InstanceId, ProcessId, State, TaskId, UserId};

pub(crate) use callbacks::Notice;
pub(crate) use cargo::Passenger;
pub(crate) use port::{Port, Wiring};
pub(crate) use stubs::StubSet;

use crate::subject::{Fingerprint, Names, Who};

#[derive(Debug)]
pub(crate) struct Phone {
    /// Tasks of stubs. A stub's token is its number.
    pub(crate) state: State,
    pub(crate) stubs: Vec<LiveStub>,
    /// The tag of each task that was started with one.
    tags: Vec<(TaskId, backstack::TaskId)>,
    /// Sorted by slot.
    pub(crate) processes: Vec<GuestProcess>,
    /// Callbacks on their way to the container, oldest first.
    pub(crate) queue: Vec<Notice>,
    /// What the container has handed to guests, until it has been held against what Android sent.
    pub(crate) handed: Vec<Handed>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct LiveStub {
    pub(crate) token: InstanceId,
    pub(crate) task: TaskId,
    pub(crate) slot: Slot,
    pub(crate) guest: Passenger,
    /// The native instance that it has been found to be.
    pub(crate) stands_for: Option<InstanceId>,
    /// It exists in a process, which has reported or will report it as created.
    announced: bool,
    /// Started since the host last settled.
    fresh: bool,
    /// Finished since the host last settled.
    finished: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct GuestProcess {
    pub(crate) slot: Slot,
    pub(crate) user: UserId,
    /// `None`: no guest's activity runs in a process of that name.
    pub(crate) process: Option<ProcessId>,
    /// A dead one keeps its slot for as long as the host keeps stubs of it.
    pub(crate) running: bool,
}

/// A new intent or a result, in a guest's process.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Handed {
    pub(crate) to: InstanceId,
    pub(crate) stands_for: Option<InstanceId>,
    pub(crate) guest: Passenger,
    pub(crate) item: Callback,
    /// The guest's method has been called.
    pub(crate) seen: bool,
}

// A search overwrites one phone for every transition, which derived code would allocate anew.
impl Clone for Phone {
    fn clone(&self) -> Self {
        Self {
            state: self.state.clone(),
            stubs: self.stubs.clone(),
            tags: self.tags.clone(),
            processes: self.processes.clone(),
            queue: self.queue.clone(),
            handed: self.handed.clone(),
        }
    }

    fn clone_from(&mut self, source: &Self) {
        let Self {
            state,
            stubs,
            tags,
            processes,
            queue,
            handed,
        } = self;
        state.clone_from(&source.state);
        stubs.clone_from(&source.stubs);
        tags.clone_from(&source.tags);
        processes.clone_from(&source.processes);
        queue.clone_from(&source.queue);
        handed.clone_from(&source.handed);
    }
}

impl Phone {
    pub(crate) fn new(stubs: &StubSet) -> Self {
        Self {
            state: stubs.device.home(),
            stubs: Vec::new(),
            tags: Vec::new(),
            processes: Vec::new(),
            queue: Vec::new(),
            handed: Vec::new(),
        }
    }

    pub(crate) fn stub(&self, token: InstanceId) -> Option<&LiveStub> {
        self.stubs.iter().rfind(|stub| stub.token == token)
    }

    pub(crate) fn stub_mut(&mut self, token: InstanceId) -> Option<&mut LiveStub> {
        self.stubs.iter_mut().rfind(|stub| stub.token == token)
    }

    /// The stubs in the order of the tasks, back to front.
    pub(crate) fn in_order(&self) -> impl Iterator<Item = &LiveStub> {
        (self.state.instances().iter()).filter_map(|instance| self.stub(instance.id()))
    }

    /// `native` names a native instance independently of its number.
    pub(crate) fn fingerprint(
        &self,
        native: impl Fn(Option<InstanceId>) -> u64,
        names: &mut Names,
        hasher: &mut Fingerprint,
    ) {
        self.state.hash(hasher);
        for task in self.state.tasks() {
            names.host_task(host_task_id(task.id()));
        }
        for stub in self.in_order() {
            names.token(token_of(stub.token));
            let record = names.activity(stub.guest.record);
            hasher
                .write_u64(record << 33 | native(stub.stands_for) << 1 | u64::from(stub.announced));
            hasher.write_u64(stub.guest.description());
        }
        self.processes.hash(hasher);
        hasher.write_usize(self.queue.len() << 16 | self.handed.len());
        for Notice { callback, who } in &self.queue {
            let ids = (names.token(who.token), names.activity(who.record));
            (callback, ids, names.host_task(who.task), who.user, who.slot).hash(hasher);
        }
        for handed in &self.handed {
            let to = (names.token(token_of(handed.to)), native(handed.stands_for));
            (to, handed.guest.description(), handed.item, handed.seen).hash(hasher);
        }
    }
}

impl LiveStub {
    pub(crate) fn who(&self) -> Who {
        Who {
            user: backstack::UserId(self.guest.user.into()),
            record: self.guest.record,
            token: token_of(self.token),
            task: host_task_id(self.task),
            slot: self.slot,
        }
    }
}

pub(crate) fn token_of(stub: InstanceId) -> Token {
    Token(stub.get().into())
}

pub(crate) fn host_task_id(task: TaskId) -> HostTaskId {
    HostTaskId(task.0.cast_signed())
}

pub(crate) fn task_of(task: HostTaskId) -> TaskId {
    TaskId(task.0.cast_unsigned())
}
