//! What the user and the apps can do, and how Android refuses.

use crate::{ActivityId, DisplayId, Filter, Flags, InstanceId, Intent, TaskId, UserId};

/// Something that the user, an app or the system does.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Action {
    /// Home comes to the front and settles, and an icon is tapped.
    Launch {
        /// Whose icon.
        activity: ActivityId,
        /// In which user.
        user: UserId,
    },
    /// `startActivity` or `startActivityForResult`.
    Start(Start),
    /// `startActivities`: each intent is started from the instance that the one before it reached.
    StartAll {
        /// The caller and the bottom intent.
        first: Start,
        /// The other intents, bottom first.
        rest: Vec<Intent>,
    },
    /// The Back key.
    Back,
    /// The Home key.
    Home,
    /// `finish()`.
    Finish {
        /// Which instance.
        instance: InstanceId,
        /// What `setResult` was given: -1 is `RESULT_OK`, and 0 the default `RESULT_CANCELED`.
        result_code: i32,
    },
    /// Recents comes to the front with home and settles, and the user picks a task.
    Return(TaskId),
    /// The user swipes a task out of Recents, or its app removes it.
    Swipe(TaskId),
    /// A process dies. Needs [`Options::processes`](crate::Options::processes).
    Kill {
        /// An activity that runs in it.
        activity: ActivityId,
        /// In which user.
        user: UserId,
    },
    /// `ActivityManager.moveTaskToFront`.
    MoveToFront(TaskId),
    /// `Activity.moveTaskToBack`.
    MoveToBack(TaskId),
    /// Display 0 goes to sleep. There is no lock screen. Only [`Action::ScreenOn`] can follow.
    ScreenOff,
    /// Display 0 wakes, if it is asleep.
    ScreenOn,
}

/// Who calls `startActivity`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Caller {
    /// An activity.
    Instance(InstanceId),
    /// The application context of the app that declares this activity.
    Context(ActivityId),
    /// The task's own app, through `AppTask.startActivity`.
    Task(TaskId),
}

/// One call of `startActivity`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Start {
    /// Who calls.
    pub caller: Caller,
    /// What is started.
    pub intent: Intent,
    /// Asks for a result. Only an instance can.
    pub request_code: Option<u16>,
    /// A calling instance finishes straight after, unless the start is refused.
    pub finish_caller: bool,
    /// `None`: the user of the calling instance or task, and 0 for a context.
    pub user: Option<UserId>,
    /// `None`: a new task opens on the caller's display, and a found one stays where it is.
    pub display: Option<DisplayId>,
}

impl Start {
    /// A start with a plain intent and no options.
    pub fn new(caller: Caller, target: ActivityId, flags: Flags) -> Self {
        Self {
            caller,
            intent: Intent::new(target, flags, Filter::PLAIN),
            request_code: None,
            finish_caller: false,
            user: None,
            display: None,
        }
    }
}

impl From<Start> for Action {
    fn from(start: Start) -> Self {
        Self::Start(start)
    }
}

/// Why an action was not carried out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// `ActivityNotFoundException`.
    #[error("the activity is unknown or disabled")]
    ActivityNotFound,
    /// `SecurityException`.
    #[error("the activity belongs to another user, or to an app that does not export it")]
    Security,
    /// `AndroidRuntimeException`.
    #[error(
        "the start lacks NEW_TASK from a context, has FORWARD_RESULT and a request, or cannot go into the named task"
    )]
    AndroidRuntime,
    /// `IllegalArgumentException`.
    #[error("a singleTask or singleInstance activity cannot be started into a named task")]
    IllegalArgument,
    /// The action names an instance that is not live. Android could not be asked this.
    #[error("the instance is not live")]
    NoSuchInstance,
    /// The action names a task that has gone. Android could not be asked this.
    #[error("the task has gone")]
    NoSuchTask,
    /// An action other than [`Action::ScreenOn`] while the screen is off, which is not modelled.
    #[error("the screen is off")]
    ScreenIsOff,
    /// [`Action::Kill`] on a device without [`Options::processes`](crate::Options::processes).
    #[error("this device does not track processes")]
    ProcessesNotTracked,
}
