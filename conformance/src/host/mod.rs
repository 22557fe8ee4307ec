//! The simulated host: the model again, with only the container's stubs installed, plus the guests'
//! processes and a queue of callbacks that can be late.

mod callbacks;
mod cargo;
mod port;
mod stubs;

use std::hash::{Hash, Hasher};

use backstack::{HostTaskId, Renaming, Slot, Token};
use backstack_model::{Callback, InstanceId, ProcessId, State, TaskId, UserId};
use smallvec::SmallVec;

pub(crate) use callbacks::Notice;
pub(crate) use cargo::Passenger;
pub(crate) use port::{Port, Wiring};
pub(crate) use stubs::StubSet;

use crate::subject::{Fingerprint, Names, Who};

#[derive(Debug)]
pub(crate) struct Phone {
    /// Tasks of stubs. A stub's token is its number.
    pub(crate) state: State,
    pub(crate) stubs: SmallVec<[LiveStub; 6]>,
    /// The tag of each task that was started with one.
    tags: SmallVec<[(TaskId, backstack::TaskId); 5]>,
    /// Sorted by slot.
    pub(crate) processes: SmallVec<[GuestProcess; 2]>,
    /// Callbacks on their way to the container, oldest first.
    pub(crate) queue: SmallVec<[Notice; 6]>,
    /// What the container has handed to guests, until it has been held against what Android sent.
    pub(crate) handed: SmallVec<[Handed; 2]>,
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

// Derived code would copy one element at a time, and searches clone for every transition.
impl Clone for Phone {
    fn clone(&self) -> Self {
        Self {
            state: self.state.clone(),
            stubs: SmallVec::from_slice(&self.stubs),
            tags: SmallVec::from_slice(&self.tags),
            processes: SmallVec::from_slice(&self.processes),
            queue: SmallVec::from_slice(&self.queue),
            handed: SmallVec::from_slice(&self.handed),
        }
    }
}

impl Phone {
    pub(crate) fn new(stubs: &StubSet) -> Self {
        Self {
            state: stubs.device.home(),
            stubs: SmallVec::new(),
            tags: SmallVec::new(),
            processes: SmallVec::new(),
            queue: SmallVec::new(),
            handed: SmallVec::new(),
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
