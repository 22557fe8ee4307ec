//! Why the stack refuses a call. A refused call changes nothing.

use crate::extras::RestoreError;
use crate::{ActivityId, ComponentName, HostTaskId, Slot, TaskId, Token, UserId};

/// Why nothing was started.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StartError {
    /// No guest of this user can take the intent: Android's `ActivityNotFoundException`.
    #[error("no activity matches the intent")]
    NoMatch,
    /// These match equally well. Let the user choose, and start that one explicitly.
    #[error("{} activities match the intent", .0.len())]
    Ambiguous(Vec<ComponentName>),
    /// It belongs to another app and is not exported: Android's `SecurityException`.
    #[error("{0:?} is not exported")]
    NotExported(ComponentName),
    /// A context that is no activity left out `NEW_TASK`: Android's `AndroidRuntimeException`.
    #[error("a start from outside an activity needs NEW_TASK")]
    NeedsNewTask,
    /// `FORWARD_RESULT` came with a request for a result: Android's `AndroidRuntimeException`.
    #[error("a start cannot both forward a result and ask for one")]
    ForwardsAndRequests,
    /// The calling activity has been destroyed, or never existed.
    #[error("the calling activity {0} is unknown")]
    UnknownCaller(ActivityId),
    /// The calling context's package is not installed for the user.
    #[error("the calling package {0:?} is not installed")]
    UnknownPackage(String),
    /// The activity needs a process, and every slot has an owner.
    #[error("every process slot is taken")]
    OutOfSlots,
}

/// Why a call or a callback was ignored.
///
/// Callbacks come late and twice, so for them this is routine: log it at most.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The activity has finished, or never existed.
    #[error("the activity {0} is unknown")]
    UnknownActivity(ActivityId),
    /// No activity has this token.
    #[error("the token {0} is unknown")]
    UnknownToken(Token),
    /// The task has ended, or never existed.
    #[error("the task {0} is unknown")]
    UnknownTask(TaskId),
    /// The package is not installed for the user.
    #[error("the package {0:?} is not installed")]
    UnknownPackage(String),
    /// The activity belongs to another user than this one.
    #[error("the activity does not belong to user {0}")]
    WrongUser(UserId),
    /// The token is another activity's, or the activity has another.
    #[error("the token {0} is not the activity's")]
    WrongToken(Token),
    /// The activity was not started in this host task.
    #[error("the host task {0} is not the activity's")]
    WrongTask(HostTaskId),
    /// No process runs in the slot.
    #[error("no process runs in slot {0}")]
    NotRunning(Slot),
    /// Every slot has an owner.
    #[error("every process slot is taken")]
    OutOfSlots,
    /// A stub's extras disagree with the stack's record.
    #[error(transparent)]
    Restore(#[from] RestoreError),
}

/// Why a package was not installed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InstallError {
    /// The activity names another package.
    #[error("{0:?} belongs to another package")]
    ForeignActivity(ComponentName),
    /// Two activities have this name.
    #[error("{0:?} is declared twice")]
    DuplicateActivity(ComponentName),
}

/// Why a snapshot was not loaded.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SnapshotError {
    /// It is not a snapshot. The text gives the place and the cause.
    #[error("the snapshot is malformed: {0}")]
    Malformed(String),
    /// It was written in this version of the format, which this library does not know.
    #[error("snapshot format {0} is not supported")]
    UnknownFormat(u64),
    /// It holds an activity that is not installed for that user, or not with those attributes.
    #[error("{1:?} is not installed for user {0} as it was in the snapshot")]
    NotInstalled(UserId, ComponentName),
    /// Its records contradict each other or the configuration.
    #[error("the snapshot is inconsistent: {0}")]
    Inconsistent(#[from] BrokenInvariant),
}

/// A contradiction among the stack's records. Outside a snapshot it is a bug in this library.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct BrokenInvariant(pub(crate) String);
