//! A subject's own bookkeeping, which is checked against the host and never trusted.

use backstack::{ActivityId, HostTaskId, Slot, UserId};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Records {
    pub(crate) tasks: Vec<TaskRecord>,
    /// One entry for each place in which a record is kept.
    pub(crate) activities: Vec<ActivityRecord>,
    /// The slots that have an owner.
    pub(crate) slots: Vec<Slot>,
    pub(crate) pending_launches: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct TaskRecord {
    pub(crate) host: Option<HostTaskId>,
    pub(crate) user: UserId,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct ActivityRecord {
    pub(crate) id: ActivityId,
    /// A place in [`Records::tasks`].
    pub(crate) task: Option<usize>,
    pub(crate) slot: Slot,
    /// `None` if the subject keeps none.
    pub(crate) state: Option<RecordState>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum RecordState {
    /// Not yet created.
    Launching,
    Resumed,
    /// Created, and not resumed.
    Covered,
}

impl Records {
    pub(crate) fn clear(&mut self) {
        self.tasks.clear();
        self.activities.clear();
        self.slots.clear();
        self.pending_launches = 0;
    }
}
