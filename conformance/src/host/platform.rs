//! What a host needs of the system beneath it, whether that is the model or Android.

use backstack::Flags;
use backstack_model::{ActivityId, Callback, InstanceId, TaskId};
use smallvec::SmallVec;

use super::simulated::SavedPlatform;
use crate::domain::Halt;
use crate::subject::Fingerprint;

/// A call of the container other than a start, or something that the user or the kernel does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Call {
    /// The process of this stub starts, unless it has attached. All else comes to rest meanwhile.
    StartProcess(ActivityId),
    StartHome,
    /// With a result code.
    Finish(InstanceId, i32),
    MoveToFront(TaskId),
    /// The task of this stub.
    MoveToBack(InstanceId),
    RemoveTask(TaskId),
    /// The process of this stub dies.
    Kill(ActivityId),
    PressHome,
    Screen {
        is_on: bool,
    },
    PickInRecents(TaskId),
    Swipe(TaskId),
}

/// A stub's intent, without its extras.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct StubIntent {
    pub(crate) stub: ActivityId,
    pub(crate) flags: Flags,
    pub(crate) data: Option<Label>,
    /// Its action and its type.
    pub(crate) kind: Option<Label>,
}

/// A part of an intent that the system only compares with others.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Label {
    /// The list of tasks gives it back.
    Tag(backstack::TaskId),
    /// The hash of any other.
    Text(u64),
}

impl StubIntent {
    pub(crate) fn plain(stub: ActivityId, flags: Flags) -> Self {
        Self {
            stub,
            flags,
            data: None,
            kind: None,
        }
    }
}

/// The new stubs that are in a task after a start, each with the place of its intent.
pub(crate) type Started = SmallVec<[(usize, Placed); 1]>;

/// Where a stub is started from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    /// The application context.
    Context,
    AppTask(TaskId),
    /// With a request code, if for a result.
    Stub(InstanceId, Option<u16>),
}

/// How far the system runs before the container has its next turn.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pace {
    /// To the next callbacks, as for a container that answers at once.
    Stepwise,
    /// Until nothing more happens, as for one that is slow.
    ToRest,
}

/// A stub that is not finishing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Placed {
    pub(crate) token: InstanceId,
    pub(crate) task: TaskId,
}

/// An entry of `ActivityManager.getAppTasks`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Listed {
    pub(crate) task: TaskId,
    pub(crate) tag: Option<backstack::TaskId>,
    pub(crate) visible: bool,
    pub(crate) activities: usize,
    pub(crate) top: Option<ActivityId>,
}

pub(crate) trait Platform: Send {
    /// Back to home, with nothing running.
    fn reset(&mut self);

    /// Changes the tasks. What the system refuses changes nothing.
    fn call(&mut self, call: Call);

    /// The same for `startActivity`, or with several intents `startActivities`.
    fn start(&mut self, intents: &[StubIntent], origin: Origin) -> Started;

    /// Runs the lifecycle, and adds the callbacks that the stubs get.
    fn proceed(&mut self, pace: Pace, callbacks: &mut Vec<(InstanceId, Callback)>);

    /// Whether [`Self::proceed`] has more to do.
    fn is_busy(&self) -> bool;

    /// How many results and intents it keeps for stubs that have yet to resume. Only a search of
    /// every state asks.
    fn waiting(&self) -> usize {
        0
    }

    /// Adds the stubs from back to front, and gives the number of their tasks behind home.
    fn stubs(&self, placed: &mut Vec<Placed>) -> usize;

    /// Adds the container's live tasks, the most recently used first.
    fn list(&self, listed: &mut Vec<Listed>);

    /// Hashes what decides its future, beyond the order of the stubs. It is at rest.
    fn fingerprint(&self, hasher: &mut Fingerprint);

    /// An error if it has broken down since the last reset. Nothing that it said counts then.
    fn check(&self) -> Result<(), Halt> {
        Ok(())
    }

    /// `None` if it cannot be copied. It is at rest.
    fn save(&self) -> Option<SavedPlatform> {
        None
    }

    fn restore(&mut self, _saved: &SavedPlatform) {}
}
