//! What a container gets to see.

use backstack::{ActivityId, Created, HostTaskId, Intent, ResultRequest, Slot, Token, UserId};

/// A guest's call, which the container sees before the host does, or a callback from the host.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// `startActivity`, or with several intents `startActivities`.
    Start {
        /// Who calls.
        caller: Caller<'a>,
        /// At least one, bottom first.
        intents: &'a [Intent],
    },
    /// A guest starts an activity of the host, such as a chooser, with no flags. The host makes the
    /// start from the guest's stub right after this event, routes its result, and later says
    /// nothing when that activity finishes.
    StartOutside {
        /// The guest that calls.
        who: ActivityRef,
        /// Given if it asks for a result.
        request_code: Option<u32>,
        /// Whether the activity's theme lets the guest show through.
        translucent: bool,
    },
    /// `Activity.finish`
    Finish {
        /// The activity that finishes.
        who: ActivityRef,
        /// What it gave to `setResult`.
        result_code: i32,
    },
    /// The same, from an activity that gave `setResult` data too.
    FinishWithData {
        /// The activity that finishes.
        who: ActivityRef,
        /// The code of its result.
        result_code: i32,
        /// The data of its result.
        data: &'a Intent,
    },
    /// `AppTask.finishAndRemoveTask` on this activity's task.
    FinishTask(ActivityRef),
    /// The Back key reached this activity.
    Back(ActivityRef),
    /// The guest brings this activity's task to the front.
    MoveToFront(ActivityRef),
    /// The guest sends this activity's task to the back.
    MoveToBack(ActivityRef),
    /// The stub's `onCreate`.
    Created(ActivityRef),
    /// The stub's own `onCreate` runs, because no guest was swapped in for it. The start should be
    /// made once more, and given up if that happens again.
    CreatedUnswapped(ActivityRef),
    /// The stub's `onResume`.
    Resumed(ActivityRef),
    /// The stub's `onStop`.
    Stopped(ActivityRef),
    /// The stub has finished, and is destroyed.
    Destroyed(ActivityRef),
    /// The guest's process in this slot has died.
    ProcessDied(Slot),
    /// A service needs a process that does not run yet.
    StartService {
        /// The virtual user.
        user: UserId,
        /// Its app.
        package: &'a str,
        /// The full name of the process.
        name: &'a str,
    },
    /// An app's activities are to finish, and its processes to be killed.
    ForceStop {
        /// The virtual user.
        user: UserId,
        /// The app.
        package: &'a str,
    },
    /// The same, and the app is removed for that user.
    Uninstall {
        /// The virtual user.
        user: UserId,
        /// The app.
        package: &'a str,
    },
    /// Every app of this user is uninstalled.
    RemoveUser(UserId),
    /// One of the [`Guests`](super::Guests) is installed again.
    Install {
        /// The virtual user.
        user: UserId,
        /// The app.
        package: &'a str,
    },
    /// The screen goes off or comes on, before the callbacks that this causes.
    Screen {
        /// Whether it is on now.
        is_on: bool,
    },
    /// The host is idle: the moment to sync with its list of tasks. One comes after each batch of
    /// callbacks, and before a guest's call if anything has changed since.
    Idle,
    /// The clock has passed the launch timeout of everything started so far.
    Tick,
    /// The container's own process restarts. The guests' processes and the host's tasks live on.
    Restart,
}

/// Who starts an activity.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Caller<'a> {
    /// A guest's activity.
    Activity {
        /// Which one.
        who: ActivityRef,
        /// `Some` for `startActivityForResult`.
        request_code: Option<u32>,
    },
    /// A fragment of a guest's activity, which asks for a result.
    Fragment {
        /// Its activity.
        who: ActivityRef,
        /// What the result has to come back with.
        request_code: u32,
        /// Android's `resultWho`, which has to come back too.
        result_who: &'a str,
    },
    /// A context that is no activity, as for a notification.
    Context {
        /// The virtual user.
        user: UserId,
        /// The app whose context it is.
        package: &'a str,
    },
    /// A tap on an icon.
    Launcher {
        /// The virtual user.
        user: UserId,
    },
}

/// What a guest's process knows about one of its activities. A guest may call before the
/// container has had that activity's [`Event::Created`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct ActivityRef {
    /// The virtual user, from the stub's extras.
    pub user: UserId,
    /// The container's own id for it, from the stub's extras.
    pub record: ActivityId,
    /// The host's id for the stub.
    pub token: Token,
    /// The host's task.
    pub task: HostTaskId,
    /// The process that it runs in.
    pub slot: Slot,
}

impl<'a> From<Caller<'a>> for backstack::Caller<'a> {
    fn from(caller: Caller<'a>) -> Self {
        match caller {
            Caller::Activity { who, request_code } => match request_code {
                Some(code) => Self::ForResult(who.record, ResultRequest { code, who: None }),
                None => Self::Activity(who.record),
            },
            Caller::Fragment {
                who,
                request_code,
                result_who,
            } => {
                let request = ResultRequest {
                    code: request_code,
                    who: Some(result_who.into()),
                };
                Self::ForResult(who.record, request)
            }
            Caller::Context { user, package } => Self::Context(user, package),
            Caller::Launcher { user } => Self::Launcher(user),
        }
    }
}

impl From<ActivityRef> for Created {
    fn from(who: ActivityRef) -> Self {
        Self {
            user: who.user,
            activity: who.record,
            task: who.task,
            token: who.token,
        }
    }
}
