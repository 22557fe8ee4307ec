//! One step of a scenario or a search, in the model's numbers.

use backstack_model::{Action, ActivityId, Caller, InstanceId, Start, State, TaskId, UserId};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Move {
    Act(Action, Conditions),
    /// The held callback at this place arrives, after the earlier ones of its activity.
    Deliver(usize),
    Timeout,
    Settle,
    Misdeliver {
        callback: HostCallback,
        target: InstanceId,
        fault: Misdelivery,
    },
    Restart,
    Stop(ForceStop),
}

/// An app is stopped for one user.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ForceStop {
    /// One of its activities.
    pub(crate) member: ActivityId,
    pub(crate) user: UserId,
    pub(crate) removal: Removal,
}

/// What is removed in a force stop, and then installed again.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, strum::VariantArray)]
pub(crate) enum Removal {
    None,
    Package,
    /// With all of that user's apps.
    User,
}

/// How an action is made, and how the host behaves meanwhile. See the scenario's keys of the same names.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Conditions {
    pub(crate) hold: bool,
    pub(crate) dropped: bool,
    pub(crate) silent: bool,
    pub(crate) cut_recents: Option<usize>,
    pub(crate) lost: Option<HostCallback>,
    pub(crate) unsynced: bool,
    pub(crate) missed_swaps: u8,
    pub(crate) slots_full: bool,
    pub(crate) by_app: bool,
    pub(crate) implicit: bool,
}

/// A callback from the host to the container.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, strum::VariantArray)]
pub(crate) enum HostCallback {
    Created,
    Resumed,
    Stopped,
    Destroyed,
}

/// What is wrong with a misdelivered callback.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Misdelivery {
    Repeated,
    WrongUser,
    UnknownToken,
    WrongTask,
    /// It was sent before the instance's process died.
    AfterDeath,
}

impl Misdelivery {
    /// Those of `host-faults`.
    pub(crate) const USUAL: &[Self] = &[Self::Repeated, Self::WrongUser, Self::UnknownToken];
    /// Those of `lost-callbacks`.
    pub(crate) const FURTHER: &[Self] = &[Self::WrongTask, Self::AfterDeath];
}

impl Conditions {
    pub(crate) fn is_faulty(self) -> bool {
        self.dropped
            || self.silent
            || self.cut_recents.is_some()
            || self.lost.is_some()
            || self.missed_swaps > 0
            || self.slots_full
    }
}

impl From<Action> for Move {
    fn from(action: Action) -> Self {
        Self::Act(action, Conditions::default())
    }
}

impl Move {
    /// The (first) call of `startActivity`, if this is one.
    pub(crate) fn start(&self) -> Option<&Start> {
        match self {
            Self::Act(Action::Start(start) | Action::StartAll { first: start, .. }, _) => {
                Some(start)
            }
            _ => None,
        }
    }

    pub(crate) fn start_mut(&mut self) -> Option<&mut Start> {
        match self {
            Self::Act(Action::Start(start) | Action::StartAll { first: start, .. }, _) => {
                Some(start)
            }
            _ => None,
        }
    }

    /// Something goes wrong that a container must live through.
    pub(crate) fn is_fault(&self) -> bool {
        match self {
            Self::Act(action, conditions) => {
                conditions.is_faulty() || matches!(action, Action::Kill { .. })
            }
            // These have to be ignored, so they lead nowhere new and need no bound.
            Self::Misdeliver { fault, .. } if Misdelivery::FURTHER.contains(fault) => false,
            Self::Timeout | Self::Misdeliver { .. } | Self::Restart | Self::Stop(_) => true,
            Self::Deliver(_) | Self::Settle => false,
        }
    }

    /// This move, which was made in `from`, aimed at whatever lies as far from the top in `to`.
    pub(crate) fn rebased(&self, from: &State, to: &State) -> Option<Self> {
        let instance = |id| {
            let depth = from.instances().iter().rev().position(|it| it.id() == id)?;
            Some(to.instances().iter().nth_back(depth)?.id())
        };
        let finished = |state: &State| {
            let listed = state.recents().map(|listing| listing.task());
            Vec::from_iter(listed.filter(|&id| state.task(id).is_none()))
        };
        let task = |id| match from.tasks().rev().position(|task| task.id() == id) {
            Some(depth) => Some(to.tasks().nth_back(depth)?.id()),
            None => {
                let depth = finished(from).iter().rev().position(|&it| it == id)?;
                finished(to).into_iter().nth_back(depth)
            }
        };
        self.renumbered(instance, task)
    }

    /// This move with other numbers for what it names.
    pub(crate) fn renumbered(
        &self,
        instance: impl Fn(InstanceId) -> Option<InstanceId>,
        task: impl Fn(TaskId) -> Option<TaskId>,
    ) -> Option<Self> {
        let instance = |id: &mut InstanceId| instance(*id).map(|new| *id = new);
        let task = |id: &mut TaskId| task(*id).map(|new| *id = new);
        let mut moved = self.clone();
        match moved.start_mut().map(|start| &mut start.caller) {
            Some(Caller::Instance(id)) => instance(id)?,
            Some(Caller::Task(id)) => task(id)?,
            _ => {}
        }
        match &mut moved {
            Self::Act(Action::Finish { instance: id, .. }, _)
            | Self::Misdeliver { target: id, .. } => instance(id)?,
            Self::Act(
                Action::Return(id)
                | Action::Swipe(id)
                | Action::MoveToFront(id)
                | Action::MoveToBack(id),
                _,
            ) => task(id)?,
            _ => {}
        }
        Some(moved)
    }
}
