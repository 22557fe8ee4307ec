use serde::{Deserialize, Serialize};

/// An intent's flags, with Android's bit values and its names less `FLAG_ACTIVITY_`.
///
/// Bits without a name here, such as URI grants, are kept: make a set with `from_bits_retain`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Flags(u32);

bitflags::bitflags! {
    impl Flags: u32 {
        /// The activity finishes as soon as it is stopped.
        const NO_HISTORY = 0x4000_0000;
        /// An instance that is already on top gets the intent.
        const SINGLE_TOP = 0x2000_0000;
        /// Looks for the activity's own task instead of using the caller's.
        const NEW_TASK = 0x1000_0000;
        /// Skips the search for an existing task.
        const MULTIPLE_TASK = 0x0800_0000;
        /// Finishes whatever is above an existing instance.
        const CLEAR_TOP = 0x0400_0000;
        /// Passes the caller's pending result on to the new activity.
        const FORWARD_RESULT = 0x0200_0000;
        /// The caller does not count as the top activity.
        const PREVIOUS_IS_TOP = 0x0100_0000;
        /// Keeps the new task out of Recents.
        const EXCLUDE_FROM_RECENTS = 0x0080_0000;
        /// Set by the system when it brought an existing task forward.
        const BROUGHT_TO_FRONT = 0x0040_0000;
        /// Resets the task, as a tap on an icon does.
        const RESET_TASK_IF_NEEDED = 0x0020_0000;
        /// Set by the system for a start from Recents.
        const LAUNCHED_FROM_HISTORY = 0x0010_0000;
        /// Opens the intent's data in a task of its own.
        const NEW_DOCUMENT = 0x0008_0000;
        /// The paused activity gets no `onUserLeaveHint`.
        const NO_USER_ACTION = 0x0004_0000;
        /// Moves an existing instance to the top of its task.
        const REORDER_TO_FRONT = 0x0002_0000;
        /// No transition is shown.
        const NO_ANIMATION = 0x0001_0000;
        /// With `NEW_TASK`, empties the task first.
        const CLEAR_TASK = 0x0000_8000;
        /// With `NEW_TASK`, puts home right beneath the task.
        const TASK_ON_HOME = 0x0000_4000;
        /// A finished document stays in Recents.
        const RETAIN_IN_RECENTS = 0x0000_2000;
        /// In split screen, opens on the other side.
        const LAUNCH_ADJACENT = 0x0000_1000;
        /// May open an instant app.
        const MATCH_EXTERNAL = 0x0000_0800;
        /// Fails unless it resolves to something other than a browser.
        const REQUIRE_NON_BROWSER = 0x0000_0400;
        /// Fails unless it resolves to a single activity.
        const REQUIRE_DEFAULT = 0x0000_0200;

        const _ = !0;
    }
}

/// The yes-or-no attributes of an `<activity>`, with the bit values of `ActivityInfo.flags`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct ActivityFlags(u32);

bitflags::bitflags! {
    impl ActivityFlags: u32 {
        /// `android:finishOnTaskLaunch`
        const FINISH_ON_TASK_LAUNCH = 0x0002;
        /// `android:clearTaskOnLaunch`
        const CLEAR_TASK_ON_LAUNCH = 0x0004;
        /// `android:alwaysRetainTaskState`
        const ALWAYS_RETAIN_TASK_STATE = 0x0008;
        /// `android:excludeFromRecents`
        const EXCLUDE_FROM_RECENTS = 0x0020;
        /// `android:allowTaskReparenting`
        const ALLOW_TASK_REPARENTING = 0x0040;
        /// `android:noHistory`
        const NO_HISTORY = 0x0080;
        /// `android:relinquishTaskIdentity`
        const RELINQUISH_TASK_IDENTITY = 0x1000;

        const _ = !0;
    }
}

macro_rules! debug_by_name {
    ($($flags:ident),*) => {$(
        impl std::fmt::Debug for $flags {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "{}(", stringify!($flags))?;
                bitflags::parser::to_writer(self, &mut *f)?;
                f.write_str(")")
            }
        }
    )*};
}

debug_by_name!(Flags, ActivityFlags);
