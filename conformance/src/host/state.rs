//! What the host remembers: its tasks of stubs, the guests' processes, and what is on its way.

use std::hash::{Hash, Hasher};

use backstack::{HostTaskId, Renaming, Slot, Token};
use backstack_model::{Callback, InstanceId, ProcessId, State, TaskId, UserId};

use super::{Guest, QueuedCallback, StubSet};
use crate::subject::{ActivityRef, CanonicalIds, Fingerprint};

#[derive(Debug)]
pub(crate) struct HostState {
    /// Tasks of stubs. A stub's token is its number.
    pub(crate) tasks: State,
    pub(crate) stubs: Vec<LiveStub>,
    /// The tag of each task that was started with one.
    pub(super) tags: Vec<(TaskId, backstack::TaskId)>,
    /// Sorted by slot.
    pub(crate) processes: Vec<GuestProcess>,
    /// Callbacks on their way to the container, oldest first.
    pub(crate) queue: Vec<QueuedCallback>,
    /// What the container has delivered to guests, until it has been held against what Android sent.
    pub(crate) deliveries: Vec<Delivery>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct LiveStub {
    pub(crate) token: InstanceId,
    pub(crate) task: TaskId,
    pub(crate) slot: Slot,
    pub(crate) guest: Guest,
    /// The native instance that it has been found to be.
    pub(crate) stands_for: Option<InstanceId>,
    /// It exists in a process, which has reported or will report it as created.
    pub(super) announced: bool,
    /// Started since the host last settled.
    pub(super) fresh: bool,
    /// Finished since the host last settled.
    pub(super) finished: bool,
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
pub(crate) struct Delivery {
    pub(crate) to: InstanceId,
    pub(crate) stands_for: Option<InstanceId>,
    pub(crate) guest: Guest,
    pub(crate) item: Callback,
    /// The guest's method has been called.
    pub(crate) seen: bool,
}

// A search overwrites one state for every transition, which derived code would allocate anew.
impl Clone for HostState {
    fn clone(&self) -> Self {
        Self {
            tasks: self.tasks.clone(),
            stubs: self.stubs.clone(),
            tags: self.tags.clone(),
            processes: self.processes.clone(),
            queue: self.queue.clone(),
            deliveries: self.deliveries.clone(),
        }
    }

    fn clone_from(&mut self, source: &Self) {
        let Self {
            tasks,
            stubs,
            tags,
            processes,
            queue,
            deliveries,
        } = self;
        tasks.clone_from(&source.tasks);
        stubs.clone_from(&source.stubs);
        tags.clone_from(&source.tags);
        processes.clone_from(&source.processes);
        queue.clone_from(&source.queue);
        deliveries.clone_from(&source.deliveries);
    }
}

impl HostState {
    pub(super) fn new(stubs: &StubSet) -> Self {
        Self {
            tasks: stubs.device.home(),
            stubs: Vec::new(),
            tags: Vec::new(),
            processes: Vec::new(),
            queue: Vec::new(),
            deliveries: Vec::new(),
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
        (self.tasks.instances().iter()).filter_map(|instance| self.stub(instance.id()))
    }

    /// `native` names a native instance independently of its number.
    pub(crate) fn fingerprint(
        &self,
        native: impl Fn(Option<InstanceId>) -> u64,
        ids: &mut CanonicalIds,
        hasher: &mut Fingerprint,
    ) {
        self.tasks.hash(hasher);
        for task in self.tasks.tasks() {
            ids.host_task(host_task_id(task.id()));
        }
        for stub in self.in_order() {
            ids.token(token_of(stub.token));
            let record = ids.activity(stub.guest.record);
            hasher
                .write_u64(record << 33 | native(stub.stands_for) << 1 | u64::from(stub.announced));
            hasher.write_u64(stub.guest.description());
        }
        self.processes.hash(hasher);
        hasher.write_usize(self.queue.len() << 16 | self.deliveries.len());
        for QueuedCallback { callback, who } in &self.queue {
            let activity = (ids.token(who.token), ids.activity(who.record));
            (
                callback,
                activity,
                ids.host_task(who.task),
                who.user,
                who.slot,
            )
                .hash(hasher);
        }
        for delivery in &self.deliveries {
            let to = (
                ids.token(token_of(delivery.to)),
                native(delivery.stands_for),
            );
            (
                to,
                delivery.guest.description(),
                delivery.item,
                delivery.seen,
            )
                .hash(hasher);
        }
    }
}

impl LiveStub {
    pub(crate) fn who(&self) -> ActivityRef {
        ActivityRef {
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
