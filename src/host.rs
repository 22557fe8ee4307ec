//! What the stack asks of the host, and what it learns from the host's list of tasks.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::content::shared::Shared;
use crate::{
    ActivityId, Flags, HostTaskId, Intent, ProxyExtras, Slot, Stub, TaskId, Token, UserId,
};

/// One thing for the container to do. Run the commands of a call in order, and all of them.
///
/// The enum is exhaustive on purpose: a container that skipped a new command would be wrong.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Command {
    /// Start the slot's process unless it runs, and bind it to this guest.
    StartProcess {
        /// Where it runs.
        slot: Slot,
        /// Whose it is.
        process: GuestProcess,
    },
    /// Kill the slot's process. The stack already counts it as dead.
    KillProcess(Slot),
    /// Start a stub, never for a result.
    ///
    /// With `REORDER_TO_FRONT` among the flags it is meant for an existing stub, which it moves
    /// or, with `CLEAR_TOP` as well, uncovers. Swallow the `onNewIntent` that the host gives that.
    ///
    /// If the extras are too large to encode, or the host throws, skip this command and go on: the
    /// stack handles it as a dropped start.
    StartStub {
        /// The class to start.
        stub: Stub,
        /// The flags of the stub's intent. They are not the guest's.
        flags: Flags,
        /// The extras of the stub's intent.
        extras: ProxyExtras,
        /// Where to start it.
        place: Place,
    },
    /// Start the `HOME` intent.
    StartHome,
    /// `Activity.finish` on this stub, without a result, and in the guest's process: finished from
    /// another, it can be resumed on its way out.
    Finish(Token),
    /// Call the guest's `onNewIntent`: now if it is resumed or paused, or else before it resumes.
    /// Pause a resumed guest before the call, and resume it afterwards.
    DeliverNewIntent {
        /// The receiver.
        token: Token,
        /// The guest's own intent.
        intent: Intent,
    },
    /// Call the guest's `onActivityResult`: now if it is resumed, or else before it resumes.
    /// Pause a resumed guest before the call, and resume it afterwards.
    DeliverResult {
        /// The receiver.
        token: Token,
        /// What it passed to `startActivityForResult`.
        request: ResultRequest,
        /// The result.
        result: ActivityResult,
    },
    /// `ActivityManager.moveTaskToFront`, which needs the permission `REORDER_TASKS`. At API 34
    /// and 35 `AppTask.moveToFront` would put home beneath the task.
    MoveTaskToFront(HostTaskId),
    /// `Activity.moveTaskToBack(true)` on any stub of this task.
    MoveTaskToBack(HostTaskId),
    /// `AppTask.finishAndRemoveTask`
    RemoveTask(HostTaskId),
    /// List the host's tasks and call [`Stack::sync`](crate::Stack::sync) now, before anything
    /// else. It is always the last command of a call.
    ///
    /// This is how the stack learns a new task's id, and whether a start took place.
    Sync,
    /// Nothing to do: a notice that the guest sees a new instance where Android keeps the old one.
    Deviated(Deviation),
}

/// Where a stub is started.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// From the application context, into a new task. Put the tag into the intent's data URI, from
    /// where it comes back as [`RecentTask::tag`].
    NewTask(TaskId),
    /// With `AppTask.startActivity`.
    InTask(HostTaskId),
    /// From this stub, as its `startActivity` would.
    From(Token),
}

/// The owner of a slot: one process of one app of one user.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct GuestProcess(Shared<ProcessName>);

#[derive(Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct ProcessName {
    user: UserId,
    app: String,
    name: String,
}

impl GuestProcess {
    pub(crate) fn new(user: UserId, app: &str, name: &str) -> Self {
        let (app, name) = (app.to_owned(), name.to_owned());
        Self(Shared::new(ProcessName { user, app, name }))
    }

    /// The virtual user.
    pub fn user(&self) -> UserId {
        self.0.user
    }

    /// The package, or `shared:` and the id for packages with a shared user id.
    pub fn app(&self) -> &str {
        &self.0.app
    }

    /// The full process name.
    pub fn name(&self) -> &str {
        &self.0.name
    }
}

/// What an activity passed to `startActivityForResult`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ResultRequest {
    /// The request code.
    pub code: u32,
    /// Android's `resultWho`: the fragment or child that asked.
    pub who: Option<Arc<str>>,
}

/// What an activity passed to `setResult`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ActivityResult {
    /// The result code.
    pub code: i32,
    /// The data.
    pub data: Option<Intent>,
}

impl ActivityResult {
    /// `RESULT_CANCELED`: the result of an activity that set none.
    pub const CANCELED: Self = Self {
        code: 0,
        data: None,
    };
    /// `RESULT_OK`, without data.
    pub const OK: Self = Self {
        code: -1,
        data: None,
    };
}

/// An instance that had to be re-created because no host command could move it.
///
/// The new record has the old one's intent and pending result, and gets the new intents and
/// results that were queued for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Deviation {
    /// Why.
    pub kind: DeviationKind,
    /// The record that finishes.
    pub old: ActivityId,
    /// The record that takes its place.
    pub new: ActivityId,
}

/// The closed list of ways in which a guest can tell the container from Android.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum DeviationKind {
    /// `REORDER_TO_FRONT` aimed at an instance beneath another stub of its class.
    ReorderRecreates,
    /// A task reset moved the instance to another task.
    ReparentRecreates,
    /// Another activity had to go beneath the instance, which could not be reordered above it.
    InsertRecreates,
}

impl DeviationKind {
    /// The name in reports, such as `reorder-recreates`.
    pub fn name(self) -> &'static str {
        match self {
            Self::ReorderRecreates => "reorder-recreates",
            Self::ReparentRecreates => "reparent-recreates",
            Self::InsertRecreates => "insert-recreates",
        }
    }
}

impl fmt::Display for DeviationKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// One of the container's tasks, as the host lists it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct RecentTask {
    /// `TaskInfo.taskId`
    pub id: HostTaskId,
    /// The tag of [`Place::NewTask`], or `None` for a task of the container's own screens.
    pub tag: Option<TaskId>,
    /// `TaskInfo.isVisible`, which may lag behind a move.
    pub visible: bool,
    /// How many activities it has that are not finishing.
    pub activities: usize,
    /// `TaskInfo.topActivity`, if that is a stub. Without it a dropped reorder goes unnoticed,
    /// and activities from outside cannot be followed.
    pub top: Option<Stub>,
}

impl RecentTask {
    /// A task that is not visible, and whose top is not known.
    pub fn new(id: HostTaskId, tag: Option<TaskId>, activities: usize) -> Self {
        Self {
            id,
            tag,
            visible: false,
            activities,
            top: None,
        }
    }

    /// This task, visible or not.
    #[must_use]
    pub fn with_visible(self, visible: bool) -> Self {
        Self { visible, ..self }
    }

    /// This task, with this stub on top.
    #[must_use]
    pub fn with_top(self, top: Option<Stub>) -> Self {
        Self { top, ..self }
    }
}

/// The container's tasks on the host.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Recents<'a> {
    /// As from `ActivityManager.getAppTasks`: the most recently used first, including those
    /// excluded from the Recents screen.
    pub tasks: &'a [RecentTask],
    /// Whether the list reached the length that was asked for, so that there may be more.
    pub cut: bool,
}
