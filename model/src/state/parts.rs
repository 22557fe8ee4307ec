//! The records that a state is made of.

use std::num::NonZeroU32;
use std::ops::Range;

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

bitflags::bitflags! {
    /// What later rules need to know about how an instance was started.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub(crate) struct Marks: u8 {
        const DOCUMENT = 1;
        const EXCLUDED_FROM_RECENTS = 1 << 1;
        const RETAINED_IN_RECENTS = 1 << 2;
        const NO_HISTORY = 1 << 3;
        const FROM_HOME = 1 << 4;
        const BROUGHT_TO_FRONT = 1 << 5;
        const FROM_HISTORY = 1 << 6;
        /// Those that matter in a task's identity.
        const OF_IDENTITY = 0b111;
    }

    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub(crate) struct TaskMarks: u8 {
        const HOME = 1;
        const ON_HOME = 1 << 1;
        const RELINQUISHES = 1 << 2;
        const TOP_TAKEN_FOR_ROOT = 1 << 3;
        /// Another task took its place in Recents.
        const DISPLACED = 1 << 4;
    }
}

/// The start that created an instance, or that gave a task its identity.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Origin {
    /// The name that was started, which may be an alias.
    pub(crate) activity: ActivityId,
    pub(crate) filter: Filter,
    pub(crate) marks: Marks,
}

impl Origin {
    pub(crate) fn as_identity(self) -> Self {
        let marks = self.marks & Marks::OF_IDENTITY;
        Self { marks, ..self }
    }

    pub(crate) fn has(self, mark: Marks) -> bool {
        self.marks.contains(mark)
    }

    /// The data URI of a `NEW_DOCUMENT` intent, and otherwise none.
    pub(crate) fn document(self) -> u16 {
        if self.has(Marks::DOCUMENT) {
            self.filter.data
        } else {
            Filter::PLAIN.data
        }
    }
}

/// A result that is owed.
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
    pub(crate) lifecycle: Lifecycle,
    /// It has not been resumed since it last saved its state. Kept only with processes.
    pub(crate) saved: bool,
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
        self.lifecycle
    }

    /// The result that it owes.
    pub fn request(&self) -> Option<Request> {
        self.request
    }

    /// `NO_HISTORY`, by flag or by attribute; and with
    /// [`Options::launch_flags`](crate::Options::launch_flags), `BROUGHT_TO_FRONT` and
    /// `LAUNCHED_FROM_HISTORY`.
    pub fn launch_flags(&self) -> Flags {
        let pairs = [
            (Marks::NO_HISTORY, Flags::NO_HISTORY),
            (Marks::BROUGHT_TO_FRONT, Flags::BROUGHT_TO_FRONT),
            (Marks::FROM_HISTORY, Flags::LAUNCHED_FROM_HISTORY),
        ];
        let present = pairs.into_iter().filter(|&(mark, _)| self.origin.has(mark));
        present.map(|(_, flag)| flag).collect()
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
    pub(crate) user: UserId,
    pub(crate) display: DisplayId,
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
            user,
            display,
            marks: TaskMarks::empty(),
        }
    }

    pub(crate) fn span(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub(crate) fn top(&self) -> Option<usize> {
        self.span().next_back()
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
    pub(crate) task: TaskId,
    pub(crate) identity: Origin,
    pub(crate) user: UserId,
}

impl Listing {
    /// The task that it stands for.
    pub fn task(&self) -> TaskId {
        self.task
    }

    /// The activity or alias that is the task's identity.
    pub fn identity(&self) -> ActivityId {
        self.identity.activity
    }

    /// The task's user.
    pub fn user(&self) -> UserId {
        self.user
    }
}

/// A new intent or a result that waits for its receiver to resume.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Delivery {
    pub(crate) to: InstanceId,
    pub(crate) callback: Callback,
}

/// A finished instance that has yet to get its last callbacks.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Closing {
    pub(crate) id: InstanceId,
    pub(crate) activity: ActivityId,
    pub(crate) user: UserId,
    pub(crate) lifecycle: Lifecycle,
}
