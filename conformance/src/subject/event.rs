//! What a container gets to see.

use backstack::{ActivityId, HostTaskId, Intent, Slot, Token, UserId};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Event<'a> {
    /// `startActivity`, or with several intents `startActivities`.
    Start {
        caller: Caller<'a>,
        intents: &'a [Intent],
    },
    Finish {
        who: ActivityRef,
        result_code: i32,
    },
    /// The Back key reached this activity.
    Back(ActivityRef),
    /// The guest brings this activity's task to the front.
    MoveToFront(ActivityRef),
    MoveToBack(ActivityRef),
    Created(ActivityRef),
    Resumed(ActivityRef),
    Stopped(ActivityRef),
    Destroyed(ActivityRef),
    ProcessDied(Slot),
    /// The host has come to rest: the moment to compare notes with its list of tasks. One comes
    /// after each batch of callbacks, and before a guest's call if anything has changed since.
    Idle,
    /// The clock has passed the launch timeout of everything started so far.
    Tick,
    /// The container's own process restarts. The guests' processes and the host's tasks live on.
    Restart,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Caller<'a> {
    Activity {
        who: ActivityRef,
        request_code: Option<u32>,
    },
    Context {
        user: UserId,
        package: &'a str,
    },
    Launcher {
        user: UserId,
    },
}

/// What a guest's process knows about one of its activities. A guest may call before the
/// container has had that activity's `Created`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct ActivityRef {
    pub(crate) user: UserId,
    /// From the stub's extras.
    pub(crate) record: ActivityId,
    pub(crate) token: Token,
    pub(crate) task: HostTaskId,
    pub(crate) slot: Slot,
}
