//! API levels, and the one table of everything that differs between them.

use std::fmt;
use std::ops::RangeInclusive;

/// An API level that the model covers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Api(u8);

/// An API level that the model does not cover.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("API level {0} is not modelled: the levels are {oldest} to {newest}", oldest = Api::OLDEST, newest = Api::NEWEST)]
pub struct UnsupportedApi(u32);

impl Api {
    /// Android 6.
    pub const OLDEST: Self = Self(23);
    /// Android 16, the default.
    pub const NEWEST: Self = Self(36);

    /// The level with this number.
    ///
    /// # Errors
    ///
    /// [`UnsupportedApi`] outside 23 to 36.
    pub fn new(level: u32) -> Result<Self, UnsupportedApi> {
        Self::all()
            .find(|api| api.level() == level)
            .ok_or(UnsupportedApi(level))
    }

    /// Every level, oldest first.
    pub fn all() -> impl DoubleEndedIterator<Item = Self> + Clone {
        (Self::OLDEST.0..=Self::NEWEST.0).map(Self)
    }

    /// Its number.
    pub fn level(self) -> u32 {
        self.0.into()
    }

    /// Whether this level departs from the newest in the way that `switch` names.
    pub fn has(self, switch: Switch) -> bool {
        switch.levels().contains(&self.level())
    }
}

impl Default for Api {
    fn default() -> Self {
        Self::NEWEST
    }
}

impl fmt::Display for Api {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The switches that are on at one level.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Switches(u64);

impl Switches {
    pub(crate) fn of(api: Api) -> Self {
        let on = Switch::ALL.iter().filter(|&&switch| api.has(switch));
        Self(on.fold(0, |bits, &switch| bits | 1 << switch as u8))
    }

    pub(crate) fn has(self, switch: Switch) -> bool {
        self.0 & 1 << switch as u8 != 0
    }
}

macro_rules! switches {
    ($($name:ident $levels:expr, $sentence:literal, $source:literal;)*) => {
        /// One way in which older levels depart from the newest, where every switch is off.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Switch {
            $(#[doc = $sentence] $name,)*
        }

        impl Switch {
            /// Every switch.
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// The levels at which it is on.
            pub fn levels(self) -> RangeInclusive<u32> {
                match self { $(Self::$name => $levels,)* }
            }

            /// What happens at those levels.
            pub fn sentence(self) -> &'static str {
                match self { $(Self::$name => $sentence,)* }
            }

            /// Where AOSP does so.
            pub fn source(self) -> &'static str {
                match self { $(Self::$name => $source,)* }
            }
        }
    };
}

switches! {
    RelinquishesForEver 23..=30,
        "A task whose first identity relinquishes goes on relinquishing, whatever it adopts.",
        "TaskRecord.setIntent";
    IdentityCrossesApps 23..=31,
        "A task's identity can pass to another app.",
        "Task.setIntent";
    AffinitySharedByApps 23..=29,
        "Equal affinities match even when their apps differ.",
        "ActivityRecord.getTaskAffinityWithUid";
    SingleInstanceAffinityOrdinary 23..=30,
        "The affinity of a `singleInstance` activity is like any other.",
        "ActivityRecord.computeTaskAffinity";
    SingleInstanceAffinityGrouped 31..=33,
        "The affinity of a `singleInstance` activity matches only that of another such activity.",
        "ActivityRecord.computeTaskAffinity";
    AliasIsDistinct 23..=23,
        "An alias of a `standard` or `singleTop` activity counts as another activity.",
        "ActivityRecord.<init>";
    NeverKeepsNewDocument 23..=30,
        "`documentLaunchMode=\"never\"` drops `MULTIPLE_TASK` but not `NEW_DOCUMENT`.",
        "ActivityStarter.adjustLaunchFlagsToDocumentMode";
    NoSingleInstancePerTask 23..=30,
        "`singleInstancePerTask` does not exist; the model reads it as `standard`.",
        "ActivityStarter.getReusableTask";
    AliasHidesSingleInstance 23..=29,
        "The search for a `singleInstance` instance misses one that was started through an alias.",
        "ActivityStack.findActivityLocked";
    OnePassTaskSearch 23..=23,
        "The frontmost matching task wins: by affinity where that applies, and otherwise by identity.",
        "ActivityStack.findTaskLocked";
    CallersTaskHeedsFlagsOnly 23..=29,
        "A start into the caller's task tries top reuse first, and then only `CLEAR_TOP` and `REORDER_TO_FRONT`.",
        "ActivityStarter.setTaskFromSourceRecord";
    DocumentClearsNothing 23..=25,
        "`NEW_DOCUMENT` clears nothing, and does not save a `standard` instance from `CLEAR_TOP`.",
        "TaskRecord.performClearTaskLocked";
    DocumentClearsThenGoesOn 26..=29,
        "After `NEW_DOCUMENT` has cleared a found task, the start goes on to the task's identity.",
        "ActivityStarter.startActivityUnchecked";
    FoundTaskClearedTwice 24..=29,
        "A found task is cleared before it comes to the front and again after, so two `standard` instances can go.",
        "ActivityStarter.setTaskFromIntentActivity";
    NoReorderInFoundTask 23..=29,
        "`REORDER_TO_FRONT` is ignored in a found task.",
        "ActivityStarter.setTaskFromIntentActivity";
    ReorderedTakenForRoot 24..=25,
        "A reordered instance is taken for the root, so finishing it can show home.",
        "TaskRecord.setFrontOfTask";
    TopJudgedAfterReset 23..=29,
        "Whether the task's identity is on top is judged after a reset.",
        "ActivityStarter.setTaskFromIntentActivity";
    NoTopReuseForResult 23..=30,
        "The top instance is not reused when a result is owed.",
        "ActivityStarter.deliverToCurrentTopIfNeeded";
    TopReuseCoversSingleTask 23..=30,
        "Top reuse also applies to `singleTask`.",
        "ActivityStarter.deliverToCurrentTopIfNeeded";
    NoPreviousIsTop 23..=28,
        "`PREVIOUS_IS_TOP` has no effect.",
        "ActivityStarter.setInitialState";
    RivalSingleInstanceSurvives 23..=33,
        "A `singleInstance` activity started for a result leaves its other instance alive.",
        "ActivityStarter.startActivityInner";
    LeaverTakesChain 23..=29,
        "An instance that leaves a reset task takes the waiting result chain along.",
        "ActivityStack.resetTargetTaskIfNeededLocked";
    LeaverLandsBehindResetTask 28..=29,
        "An instance that leaves a reset task lands right behind that task.",
        "ActivityStack.resetTargetTaskIfNeededLocked";
    ChainRunsDownToMover 23..=29,
        "Once a result chain has begun, everything down to the instance that moves joins it.",
        "ActivityStack.resetAffinityTaskIfNeededLocked";
    MoverTakesAllAbove 30..=33,
        "An instance that moves into a reset task takes everything above it along.",
        "ResetTargetTaskHelper.processActivity";
    BackAlwaysFinishes 23..=30,
        "Back always finishes the top instance.",
        "Activity.onBackPressed";
    IconIsEnoughForBack 31..=33,
        "Back keeps a root that has a launcher icon, however it was started.",
        "ActivityClientController.onBackPressedOnTaskRoot";
    BackFinishesAliasTask 31..=31,
        "Back does not keep a task that was created through an alias.",
        "ActivityClientController.onBackPressedOnTaskRoot";
    OnHomeLeavesNoMark 23..=27,
        "`TASK_ON_HOME` acts only when its start creates the task, empties it or moves it to the front.",
        "ActivityStarter.updateTaskReturnToType";
    HomeTakesClearedTasksPlace 24..=27,
        "With `TASK_ON_HOME` and `CLEAR_TASK` on a task that is not in front, home takes the task's old place.",
        "ActivityStack.insertTaskAtTop";
    OnHomeMarkIsFixed 28..=28,
        "Only the intent that created a task decides its `TASK_ON_HOME` mark.",
        "TaskRecord.returnsToHomeStack";
    DisplacedTaskSurvives 23..=29,
        "Recents does not destroy a task that a new one displaces.",
        "RecentTasks.removeForAddTask";
    NoRecentsTrimming 23..=27,
        "Recents trims no live task.",
        "RecentTasks.trimInactiveRecentTasks";
    ContextAlwaysNeedsNewTask 23..=23,
        "A start from a context without `NEW_TASK` throws, whatever the target SDK.",
        "ContextImpl.startActivity";
    ContextNeverNeedsNewTask 24..=27,
        "A start from a context without `NEW_TASK` never throws.",
        "ContextImpl.startActivity";
    NoBackgroundRestriction 23..=28,
        "An app in the background may always start an activity.",
        "ActivityStarter.shouldAbortBackgroundActivityStart";
    NoLaunchDisplay 23..=25,
        "A start cannot name a display.",
        "ActivityOptions.setLaunchDisplayId";
    OnlyFocusedDisplayResumes 23..=28,
        "The top instance of a display without focus is paused.",
        "ActivityStackSupervisor.pauseBackStacks";
}
