//! A request to start an activity, and the flags that Android makes of it.

use crate::{
    ActivityFlags, ActivityId, ActivityInfo, Command, DocumentLaunchMode, Flags, Intent,
    LaunchMode, ResultRequest, StartError, UserId,
};

/// Who starts an activity. The target is always looked up for the caller's own user.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Caller<'a> {
    /// `Activity.startActivity`. The activity may be finishing.
    Activity(ActivityId),
    /// `Activity.startActivityForResult`
    ForResult(ActivityId, ResultRequest),
    /// `Context.startActivity` in this package, outside any activity.
    Context(UserId, &'a str),
    /// Home, or the container's own launcher, which is in front.
    Launcher(UserId),
}

/// The outcome of a start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Outcome {
    /// This new instance is launching.
    Created(ActivityId),
    /// This existing instance gets the intent.
    Reused(ActivityId),
    /// A task came to the front, and no activity gets the intent.
    TaskToFront,
}

/// A start that was accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use = "nothing happens until the commands are run"]
#[non_exhaustive]
pub struct Started {
    /// Its outcome; for several intents, that of the last one.
    pub outcome: Outcome,
    /// What the host has to do.
    pub commands: Vec<Command>,
}

/// A start that was accepted or refused. A refusal can have effects too, so run the commands either
/// way.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use = "nothing happens until the commands are run"]
#[non_exhaustive]
pub struct Attempt {
    /// The outcome of the last intent, or why one was refused.
    pub outcome: Result<Outcome, StartError>,
    /// What the host has to do.
    pub commands: Vec<Command>,
}

pub(super) fn is_single(mode: LaunchMode) -> bool {
    matches!(mode, LaunchMode::SingleTask | LaunchMode::SingleInstance)
}

/// `ActivityRecord.isMainIntent`
pub(super) fn is_main_intent(intent: &Intent) -> bool {
    intent.action() == Some(Intent::ACTION_MAIN)
        && intent.categories().eq([Intent::CATEGORY_LAUNCHER])
        && intent.data().is_none()
        && intent.mime_type().is_none()
}

/// The fix-ups that come before a request for a result is judged: `NEW_TASK` in their outcome
/// cancels it.
pub(super) fn early_flags(mut flags: Flags, target: &ActivityInfo) -> Flags {
    let document = flags.contains(Flags::NEW_DOCUMENT);
    let per_task = target.launch_mode() == LaunchMode::SingleInstancePerTask;
    let no_document = flags - Flags::NEW_DOCUMENT - Flags::MULTIPLE_TASK;
    flags = match target.document_launch_mode() {
        _ if document && is_single(target.launch_mode()) => no_document,
        DocumentLaunchMode::IntoExisting | DocumentLaunchMode::Always => {
            flags | Flags::NEW_DOCUMENT
        }
        DocumentLaunchMode::Never if document || !per_task => no_document,
        DocumentLaunchMode::Never | DocumentLaunchMode::None => flags,
    };
    if target.flags().contains(ActivityFlags::EXCLUDE_FROM_RECENTS) {
        flags |= Flags::EXCLUDE_FROM_RECENTS;
    }
    if per_task {
        flags | Flags::NEW_TASK
    } else {
        flags
    }
}

/// The fix-ups that a request for a result survives. `caller` is the calling activity's mode.
pub(super) fn late_flags(
    mut flags: Flags,
    target: &ActivityInfo,
    caller: Option<LaunchMode>,
    for_result: bool,
) -> Flags {
    if flags.contains(Flags::NEW_DOCUMENT) && !for_result {
        flags |= Flags::NEW_TASK;
    }
    if flags.contains(Flags::NEW_TASK)
        && target.document_launch_mode() == DocumentLaunchMode::Always
    {
        flags |= Flags::MULTIPLE_TASK;
    }
    if matches!(caller, None | Some(LaunchMode::SingleInstance)) || is_single(target.launch_mode())
    {
        flags |= Flags::NEW_TASK;
    }
    if caller.is_none() || !flags.contains(Flags::NEW_TASK) {
        flags -= Flags::LAUNCH_ADJACENT;
    }
    flags
}
