//! What the host remembers: its tasks of stubs, the guests' processes, and what is on its way.

use std::hash::{Hash, Hasher};

use backstack::{HostTaskId, Renaming, Slot, Token};
use backstack_model::{ActivityId, Callback, InstanceId, Lifecycle, ProcessId, TaskId, UserId};

use super::{Guest, QueuedCallback};
use crate::subject::{ActivityRef, CanonicalIds, Fingerprint, GuestIntent};

/// What an activity from outside has in place of a record and a slot.
pub(super) const NO_RECORD: backstack::ActivityId = backstack::ActivityId(u64::MAX);
pub(super) const NO_SLOT: Slot = Slot(u16::MAX);

#[derive(Debug, Default)]
pub(crate) struct HostState {
    /// In the order of their tasks, back to front.
    pub(crate) stubs: Vec<LiveStub>,
    /// How many of their tasks lie behind home.
    pub(crate) behind_home: usize,
    /// Sorted by slot.
    pub(crate) processes: Vec<GuestProcess>,
    /// Callbacks on their way to the container, oldest first.
    pub(crate) queue: Vec<QueuedCallback>,
    /// What the container has delivered to guests, until it has been held against what Android sent.
    pub(crate) deliveries: Vec<Delivery>,
    /// Tasks that have yet to be compared, and whether each is excluded from Recents.
    pub(crate) new_tasks: smallvec::SmallVec<[(TaskId, bool); 2]>,
}

/// A stub, or an activity from outside that has joined a task of stubs.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LiveStub {
    pub(crate) token: InstanceId,
    pub(crate) task: TaskId,
    pub(crate) slot: Slot,
    pub(crate) class: ActivityId,
    /// When it was started, its task had a stub of each class that it could have had.
    pub(crate) had_no_free_class: bool,
    pub(crate) guest: Guest,
    /// The host was asked to route its result.
    pub(crate) answers_the_host: bool,
    /// It has been created, and no guest has taken its place.
    pub(crate) is_unswapped: bool,
    /// The native instance that it has been found to be.
    pub(crate) stands_for: Option<InstanceId>,
    /// As its process has it, from the callbacks so far.
    pub(crate) lifecycle: Lifecycle,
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
    /// All of a new intent.
    pub(crate) intent: Option<GuestIntent>,
    /// The guest's method has been called.
    pub(crate) seen: bool,
}

// A search overwrites one state for every transition, which derived code would allocate anew.
impl Clone for HostState {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        copy.clone_from(self);
        copy
    }

    fn clone_from(&mut self, source: &Self) {
        let Self {
            stubs,
            behind_home,
            processes,
            queue,
            deliveries,
            new_tasks,
        } = self;
        stubs.clone_from(&source.stubs);
        *behind_home = source.behind_home;
        processes.clone_from(&source.processes);
        queue.clone_from(&source.queue);
        deliveries.clone_from(&source.deliveries);
        new_tasks.clone_from(&source.new_tasks);
    }
}

impl HostState {
    pub(crate) fn stub(&self, token: InstanceId) -> Option<&LiveStub> {
        self.stubs.iter().rfind(|stub| stub.token == token)
    }

    pub(crate) fn stub_mut(&mut self, token: InstanceId) -> Option<&mut LiveStub> {
        self.stubs.iter_mut().rfind(|stub| stub.token == token)
    }

    /// The stub that has been found to be this native instance.
    pub(crate) fn standing_for(&self, id: InstanceId) -> Option<&LiveStub> {
        self.stubs.iter().find(|stub| stub.stands_for == Some(id))
    }

    /// The stubs of each task, back to front.
    pub(crate) fn tasks(&self) -> impl Iterator<Item = &[LiveStub]> + Clone {
        self.stubs.chunk_by(|a, b| a.task == b.task)
    }

    pub(super) fn fingerprint(
        &self,
        native: impl Fn(Option<InstanceId>) -> u64,
        ids: &mut CanonicalIds,
        hasher: &mut Fingerprint,
    ) {
        for stub in &self.stubs {
            let task = ids.host_task(host_task_id(stub.task));
            ids.token(token_of(stub.token));
            let record = if stub.is_outside() {
                0
            } else {
                ids.activity(stub.guest.record) + 1
            };
            let place = task << 16 | native(stub.stands_for);
            let class = u64::from(stub.had_no_free_class) << 39;
            hasher.write_u64(record << 40 | class | place << 4 | stub.lifecycle as u64);
            hasher.write_u64(stub.guest.description());
        }
        (self.behind_home, &self.processes).hash(hasher);
        hasher.write_usize(self.queue.len() << 16 | self.deliveries.len());
        for QueuedCallback { callback, who } in &self.queue {
            let activity = (ids.token(who.token), ids.activity(who.record));
            let task = ids.host_task(who.task);
            (callback, activity, task, who.user, who.slot).hash(hasher);
        }
        for delivery in &self.deliveries {
            let token = ids.token(token_of(delivery.to));
            let (to, guest) = (native(delivery.stands_for), delivery.guest.description());
            (token, to, guest, delivery.item, delivery.seen).hash(hasher);
        }
    }
}

impl LiveStub {
    pub(crate) fn is_outside(&self) -> bool {
        self.slot == NO_SLOT
    }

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
