//! Every difference between the API levels that the stack follows.

use std::ops::RangeInclusive;

use crate::resolve::{Affinity, Declared};

/// An API level within [`Level::SUPPORTED`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Level(pub(crate) u32);

/// Which activity of an existing task takes over the launch source of a start into that task.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TakesLaunchSource {
    Nobody,
    /// The top one, before any flag is applied: `ActivityStarter.startActivityInner`.
    OldTop,
    /// The one that the start reports, if it wants no new instance: `ActivityStarter.recycleTask`.
    Reported,
}

impl Default for Level {
    fn default() -> Self {
        Self(*Self::SUPPORTED.start())
    }
}

impl Level {
    pub(crate) const SUPPORTED: RangeInclusive<u32> = 34..=37;

    /// Whether `activity` has an affinity, and this is it. Only at API 34 is that of a
    /// `singleInstance` activity private to it: `ActivityRecord.computeTaskAffinity`.
    pub(super) fn has_affinity(self, activity: &Declared, affinity: Option<&Affinity>) -> bool {
        let both = activity.affinity.as_deref().zip(affinity);
        both.is_some_and(|(own, other)| match self.0 {
            34 => own == other,
            _ => own.has_same_name(other),
        })
    }

    pub(super) fn takes_launch_source(self) -> TakesLaunchSource {
        match self.0 {
            ..=35 => TakesLaunchSource::Nobody,
            36 => TakesLaunchSource::OldTop,
            _ => TakesLaunchSource::Reported,
        }
    }

    /// The top of a task that is picked in Recents counts as launched from home:
    /// `ActivityTaskSupervisor.startActivityFromRecents`.
    pub(super) fn recents_is_launch_source(self) -> bool {
        self.0 >= 36
    }

    /// A start reports the instance that it brought to the top, and not the task's old top:
    /// `ActivityStarter.recycleTask`.
    pub(super) fn reports_moved_instance(self) -> bool {
        self.0 >= 36
    }

    /// A start that reuses the top reports it, and not its own unused record:
    /// `ActivityStarter.deliverToCurrentTopIfNeeded`.
    pub(super) fn reports_reused_top(self) -> bool {
        self.0 >= 37
    }

    /// When the last activity of the front task finishes, the next task is moved to the front, so
    /// its `TASK_ON_HOME` mark takes effect: `ActivityRecord.finishIfPossible`.
    pub(super) fn finish_moves_next_task(self) -> bool {
        self.0 <= 36
    }

    /// The same when it dies with its process:
    /// `RootWindowContainer.ensureVisibilityOnVisibleActivityDiedOrCrashed`.
    pub(super) fn death_moves_next_task(self) -> bool {
        self.0 >= 35
    }

    /// A process that attaches resumes the top of each task that it was started for, even beneath
    /// a translucent task: `RootWindowContainer.attachApplication`.
    pub(super) fn attach_resumes_covered_tops(self) -> bool {
        matches!(self.0, 35 | 36)
    }

    /// It begins with the activity that it was last asked for, whose launch creates the others as
    /// paused: `ActivityTaskSupervisor.realStartActivityLocked`.
    pub(super) fn attach_resumes_only_last_asked(self) -> bool {
        self.0 == 35
    }

    /// A `noHistory` activity that a start without a transition has hidden is stopped, and so
    /// finishes, even if the next of several starts shows it again: `ActivityRecord.makeInvisible`.
    pub(super) fn finishes_briefly_hidden_no_history(self) -> bool {
        self.0 <= 36
    }

    /// Once a starter has brought an instance to the top, each of its starts has a transition:
    /// `ActivityStarter.reset` keeps `mMovedToTopActivity`.
    pub(super) fn remembers_raised_instance(self) -> bool {
        self.0 <= 35
    }

    /// What a move to the back uncovers beneath a translucent top is not started when the app goes
    /// idle: `ActivityTaskSupervisor.activityIdleInternal`.
    pub(super) fn leaves_stopped_beneath_top(self) -> bool {
        self.0 >= 35
    }

    /// After a process has died, what shows beneath a translucent top is not restarted with it:
    /// `EnsureActivitiesVisibleHelper.makeVisibleAndRestartIfNeeded`.
    pub(super) fn leaves_dead_beneath_top(self) -> bool {
        self.0 >= 36
    }
}
