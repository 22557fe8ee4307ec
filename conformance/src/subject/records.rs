//! A subject's own records.

use backstack::{ActivityId, ComponentName, HostTaskId, Intent, Lifecycle, Slot, UserId};

/// What a subject believes. It is checked against the host, and never trusted.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Records {
    /// In any order.
    pub tasks: Vec<TaskRecord>,
    /// One entry for each place in which a record is kept.
    pub activities: Vec<ActivityRecord>,
    /// The slots that have an owner.
    pub slots: Vec<Slot>,
    /// Stubs that were started, and that it still expects to be created.
    pub pending_launches: usize,
    /// The outcome of the subject's own check of its state, if it has one.
    pub invariants: Option<Result<(), String>>,
    pub(crate) callers: Vec<CallerRecord>,
    pub(crate) details: Option<Details>,
}

/// What the stack's queries tell beyond [`Records`], whose tasks are then back to front.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Details {
    /// How many of the tasks lie behind home.
    pub(crate) behind_home: usize,
    /// One for each task.
    pub(crate) base_intents: Vec<Intent>,
    pub(crate) lifecycles: Vec<(ActivityId, Lifecycle)>,
    /// The slots whose processes run, lowest first.
    pub(crate) running: Vec<Slot>,
}

/// See [`Records::add_caller`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct CallerRecord {
    pub(crate) of: ActivityId,
    pub(crate) activity: Option<ComponentName>,
    pub(crate) package: Option<String>,
}

/// A subject's record of a task.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TaskRecord {
    /// `None` until the host has reported it.
    pub host: Option<HostTaskId>,
    /// The virtual user.
    pub user: UserId,
}

/// A subject's record of an activity.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ActivityRecord {
    /// As in the stub's extras.
    pub id: ActivityId,
    /// An index into [`Records::tasks`].
    pub task: Option<usize>,
    /// The process that it runs in.
    pub slot: Slot,
    /// `None` if the subject keeps none.
    pub state: Option<RecordState>,
}

/// As much of the lifecycle as is checked in a record.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum RecordState {
    /// Not yet created.
    Launching,
    /// In front, with the focus.
    Resumed,
    /// Created, and not resumed.
    Covered,
}

impl Records {
    /// Tells what `getCallingActivity` and `getCallingPackage` give an activity. Both are taken to
    /// be null for one that is not added.
    pub fn add_caller(
        &mut self,
        of: ActivityId,
        activity: Option<&ComponentName>,
        package: Option<&str>,
    ) {
        if activity.is_some() || package.is_some() {
            let (activity, package) = (activity.cloned(), package.map(str::to_owned));
            self.callers.push(CallerRecord {
                of,
                activity,
                package,
            });
        }
    }

    pub(crate) fn clear(&mut self) {
        self.tasks.clear();
        self.activities.clear();
        self.slots.clear();
        self.callers.clear();
        (self.pending_launches, self.invariants, self.details) = (0, None, None);
    }
}
