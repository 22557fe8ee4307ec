//! The records that a state is made of.

use std::num::NonZeroU32;
use std::ops::Range;

use super::{InstanceMarks, Marks, Origin, TaskMarks};
use crate::installed::Affinity;
use crate::{ActivityId, Callback, Filter, Flags};

/// An Android user, or a container's virtual one.
pub type UserId = u16;

/// A display. Home lives on display 0.
pub type DisplayId = u8;

/// Names an instance for its whole life. Instances are numbered from 1 in order of creation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct InstanceId(pub(crate) NonZeroU32);

impl InstanceId {
    /// The instance with this number, which is never 0.
    pub fn new(number: u32) -> Option<Self> {
        NonZeroU32::new(number).map(Self)
    }

    /// Its number.
    pub fn get(self) -> u32 {
        self.0.get()
    }
}

/// Names a task for its whole life. Tasks are numbered from 1 in order of creation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TaskId(pub u32);

/// What a task is for. Home and Recents share the home stack.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ActivityType {
    /// An app's task.
    Application,
    /// The launcher.
    Home,
    /// The list of recent tasks.
    Recents,
}

/// The nine states of the system's record of an instance. Between steps it is in one of five:
/// `Initializing`, `Resumed`, `Paused`, `Stopped` or `Destroyed`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Lifecycle {
    /// In a task, but it has never shown, so it has had no callback.
    Initializing,
    /// On top, and taking input.
    Resumed,
    /// Asked to pause.
    Pausing,
    /// Visible, but not resumed.
    Paused,
    /// Asked to stop.
    Stopping,
    /// Covered, with its state saved.
    Stopped,
    /// Out of its task, and waiting to be destroyed.
    Finishing,
    /// Asked to destroy itself.
    Destroying,
    /// Gone, or still in its task while its process is dead.
    Destroyed,
}

impl Lifecycle {
    /// All nine.
    pub const ALL: [Self; 9] = [
        Self::Initializing,
        Self::Resumed,
        Self::Pausing,
        Self::Paused,
        Self::Stopping,
        Self::Stopped,
        Self::Finishing,
        Self::Destroying,
        Self::Destroyed,
    ];

    /// Its name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Initializing => "initializing",
            Self::Resumed => "resumed",
            Self::Pausing => "pausing",
            Self::Paused => "paused",
            Self::Stopping => "stopping",
            Self::Stopped => "stopped",
            Self::Finishing => "finishing",
            Self::Destroying => "destroying",
            Self::Destroyed => "destroyed",
        }
    }

    /// Whether the user can see an instance in this state.
    pub fn is_visible(self) -> bool {
        matches!(self, Self::Resumed | Self::Paused)
    }

    /// Whether an instance in this state exists in a process.
    pub fn is_attached(self) -> bool {
        !matches!(self, Self::Initializing | Self::Destroyed)
    }
}

/// The state of an instance as the rules need it: finer than [`Lifecycle`] where that matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Phase {
    Initializing,
    /// Restarted beneath a translucent activity, and not resumed since.
    Started,
    Resumed,
    Pausing,
    Paused,
    Stopped,
    Destroying,
    /// Its process has died.
    Destroyed,
}

impl Phase {
    pub(super) const ALL: [Self; 8] = [
        Self::Initializing,
        Self::Started,
        Self::Resumed,
        Self::Pausing,
        Self::Paused,
        Self::Stopped,
        Self::Destroying,
        Self::Destroyed,
    ];

    pub(crate) fn is_attached(self) -> bool {
        !matches!(self, Self::Initializing | Self::Destroyed)
    }
}

/// A request for a result that has yet to be answered.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Request {
    /// The instance that asked, which may have finished since.
    pub to: InstanceId,
    /// The request code.
    pub code: u16,
}

/// A live instance of an activity.
#[derive(Debug, Clone, Copy)]
pub struct Instance {
    pub(crate) id: InstanceId,
    pub(crate) origin: Origin,
    pub(crate) request: Option<Request>,
    pub(crate) user: UserId,
    pub(crate) phase: Phase,
    pub(crate) marks: InstanceMarks,
    /// The display that it last showed on. It counts only with `NEW_TO_DISPLAY`.
    pub(crate) last_display: DisplayId,
    /// The task whose intent and its own are one object, so that a flag added to either is on both.
    /// It may have left that task.
    pub(crate) shares_intent_with: Option<TaskId>,
}

impl Instance {
    /// Its name.
    pub fn id(&self) -> InstanceId {
        self.id
    }

    /// The activity or alias that was started.
    pub fn activity(&self) -> ActivityId {
        self.origin.activity
    }

    /// The filter of the intent that created it.
    pub fn filter(&self) -> Filter {
        self.origin.filter
    }

    /// Its user.
    pub fn user(&self) -> UserId {
        self.user
    }

    /// Its state.
    pub fn lifecycle(&self) -> Lifecycle {
        match self.phase {
            Phase::Initializing => Lifecycle::Initializing,
            Phase::Resumed => Lifecycle::Resumed,
            Phase::Started | Phase::Pausing | Phase::Paused => Lifecycle::Paused,
            Phase::Stopped => Lifecycle::Stopped,
            Phase::Destroying | Phase::Destroyed => Lifecycle::Destroyed,
        }
    }

    /// The request that it will answer when it finishes.
    pub fn request(&self) -> Option<Request> {
        self.request
    }

    /// `NO_HISTORY`, by flag or by attribute; and with
    /// [`Options::launch_flags`](crate::Options::launch_flags), `BROUGHT_TO_FRONT` and
    /// `LAUNCHED_FROM_HISTORY`.
    pub fn launch_flags(&self) -> Flags {
        let shown = Marks::NO_HISTORY | Marks::BROUGHT_TO_FRONT | Marks::FROM_HISTORY;
        (self.origin.marks & shown).flags()
    }

    pub(crate) fn has(&self, mark: InstanceMarks) -> bool {
        self.marks.contains(mark)
    }

    pub(crate) fn is_live(&self) -> bool {
        !self.has(InstanceMarks::FINISHING)
    }

    pub(crate) fn stop_sharing_intent(&mut self) {
        self.shares_intent_with = None;
        self.marks.remove(InstanceMarks::SHARES_INTENT);
    }

    /// Whether the system waits for it to report its pause.
    pub(crate) fn is_awaited(&self) -> bool {
        self.phase == Phase::Pausing && !self.has(InstanceMarks::PAUSE_FORGOTTEN)
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Task {
    pub(crate) id: TaskId,
    /// Its instances are `start..end` of the state's.
    pub(super) start: u32,
    pub(super) end: u32,
    pub(crate) identity: Origin,
    pub(crate) first_affinity: Option<Affinity>,
    /// If a reset made it for an activity that relinquishes: that activity, by which it is still
    /// found.
    pub(crate) made_for: ActivityId,
    pub(crate) user: UserId,
    pub(crate) display: DisplayId,
    /// The `maxRecents` of its first activity. Kept only with Recents.
    pub(crate) max_recents: u8,
    pub(crate) marks: TaskMarks,
}

impl Task {
    pub(crate) fn new(id: TaskId, identity: Origin, user: UserId, display: DisplayId) -> Self {
        Self {
            id,
            start: 0,
            end: 0,
            identity,
            first_affinity: None,
            made_for: ActivityId::UNKNOWN,
            user,
            display,
            max_recents: 0,
            marks: TaskMarks::empty(),
        }
    }

    pub(crate) fn span(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub(crate) fn has(&self, mark: TaskMarks) -> bool {
        self.marks.contains(mark)
    }

    pub(crate) fn is_home(&self) -> bool {
        self.has(TaskMarks::HOME)
    }
}

/// An entry of the Recents list. Its task may have finished.
#[derive(Debug, Clone, Copy)]
pub struct Listing {
    /// A copy, which outlasts the task.
    pub(crate) task: Task,
    /// Whether the user saw it in the list when the system last settled.
    pub(crate) shown: bool,
}

impl Listing {
    /// The task that it stands for.
    pub fn task(&self) -> TaskId {
        self.task.id
    }

    /// The activity or alias that is the task's identity.
    pub fn identity(&self) -> ActivityId {
        self.task.identity.activity
    }

    /// The task's user.
    pub fn user(&self) -> UserId {
        self.task.user
    }
}

/// Recents, as the system keeps it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Recents {
    /// The most recent last. Home is among them.
    pub(crate) listings: Vec<Listing>,
    /// The live tasks whose place another took, the latest last. Kept only with trimming.
    pub(crate) displaced: Vec<TaskId>,
    /// A task has been listed since the list was last trimmed.
    pub(crate) trim_due: bool,
    /// The front task got the focus by the removal of another, which does not count as its use.
    pub(crate) front_is_unnoticed: bool,
}

/// A new intent or a result that waits for its receiver to resume.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Delivery {
    pub(crate) to: InstanceId,
    pub(crate) callback: Callback,
}
