//! Explicit intents.

use crate::ActivityId;

bitflags::bitflags! {
    /// `Intent.FLAG_ACTIVITY_*`, with Android's values. Bits that no rule reads have no effect.
    #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
    pub struct Flags: u32 {
        /// The instance finishes once it is covered.
        const NO_HISTORY = 0x4000_0000;
        /// An instance on top is reused.
        const SINGLE_TOP = 0x2000_0000;
        /// The task is chosen by identity and affinity, not by the caller.
        const NEW_TASK = 0x1000_0000;
        /// No existing task is looked for.
        const MULTIPLE_TASK = 0x0800_0000;
        /// What lies above an existing instance finishes.
        const CLEAR_TOP = 0x0400_0000;
        /// The new instance answers the request for a result in its caller's place.
        const FORWARD_RESULT = 0x0200_0000;
        /// Top reuse looks past the caller.
        const PREVIOUS_IS_TOP = 0x0100_0000;
        /// The new task is left out of Recents.
        const EXCLUDE_FROM_RECENTS = 0x0080_0000;
        /// Set by Android when the start brought an existing task forward.
        const BROUGHT_TO_FRONT = 0x0040_0000;
        /// The task is reset, as on an icon tap.
        const RESET_TASK_IF_NEEDED = 0x0020_0000;
        /// Set by Android when Recents starts a finished task again.
        const LAUNCHED_FROM_HISTORY = 0x0010_0000;
        /// The data URI is a document with a task of its own.
        const NEW_DOCUMENT = 0x0008_0000;
        /// No effect on tasks.
        const NO_USER_ACTION = 0x0004_0000;
        /// An existing instance moves to the top of its task.
        const REORDER_TO_FRONT = 0x0002_0000;
        /// No effect on tasks.
        const NO_ANIMATION = 0x0001_0000;
        /// With `NEW_TASK`, the task is emptied first.
        const CLEAR_TASK = 0x0000_8000;
        /// With `NEW_TASK`, home goes right beneath the task.
        const TASK_ON_HOME = 0x0000_4000;
        /// A finished document stays in Recents.
        const RETAIN_IN_RECENTS = 0x0000_2000;
        /// With `NEW_TASK`, the task is the one that holds an instance with an equal intent.
        const LAUNCH_ADJACENT = 0x0000_1000;
        /// No effect on explicit intents.
        const MATCH_EXTERNAL = 0x0000_0800;
        /// No effect on explicit intents.
        const REQUIRE_NON_BROWSER = 0x0000_0400;
        /// No effect on explicit intents.
        const REQUIRE_DEFAULT = 0x0000_0200;
    }
}

impl Flags {
    /// A reset finishes the instance and all above it. It is the same bit as `NEW_DOCUMENT`.
    pub const CLEAR_WHEN_TASK_RESET: Self = Self::NEW_DOCUMENT;
}

/// What `Intent.setPackage` was given. It plays no part in resolving an explicit intent, but
/// `Intent.filterEquals` compares it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum IntentPackage {
    /// Nothing, as in the launcher's intent.
    #[default]
    None,
    /// The target's package, as in `PackageManager.getLaunchIntentForPackage`.
    Own,
    /// Any other name. Whoever builds the intents numbers these.
    Other(u8),
}

/// What `Intent.filterEquals` compares, beside the target and the package. The rules only test
/// these parts for equality, so whoever builds the intents numbers them.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Filter {
    /// Stands for the action, type and categories together. 0: none of them. 1: the launcher's.
    pub kind: u16,
    /// Stands for the data URI. 0: none.
    pub data: u16,
}

impl Filter {
    /// No action, data, type or category.
    pub const PLAIN: Self = Self { kind: 0, data: 0 };
    /// Action `MAIN` and category `LAUNCHER`.
    pub const LAUNCHER: Self = Self { kind: 1, data: 0 };
}

/// An explicit intent.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Intent {
    /// The activity or alias that it names.
    pub target: ActivityId,
    /// Its flags.
    pub flags: Flags,
    /// Its action, data, type and categories.
    pub filter: Filter,
    /// Its package.
    pub package: IntentPackage,
}

impl Intent {
    /// An intent with no package.
    pub fn new(target: ActivityId, flags: Flags, filter: Filter) -> Self {
        Self {
            target,
            flags,
            filter,
            package: IntentPackage::None,
        }
    }

    /// What the launcher sends when the icon of `target` is tapped.
    pub fn launcher(target: ActivityId) -> Self {
        let flags = Flags::NEW_TASK | Flags::RESET_TASK_IF_NEEDED;
        Self::new(target, flags, Filter::LAUNCHER)
    }
}
