//! The one table of everything that differs between levels.

use std::ops::RangeInclusive;

macro_rules! switches {
    ($($name:ident $levels:expr, $sentence:literal, $source:literal;)*) => {
        /// One way in which some levels differ from the others.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Switch {
            $(#[doc = $sentence] $name,)*
            /// No level has it: a `singleInstance` affinity is ordinary up to API 33.
            #[deprecated = "no level has it"]
            SingleInstanceAffinityGrouped,
        }

        impl Switch {
            /// Every switch.
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// The levels at which it is on.
            pub fn levels(self) -> RangeInclusive<u32> {
                match self { $(Self::$name => $levels,)* _ => 0..=0 }
            }

            /// What happens at those levels.
            pub fn sentence(self) -> &'static str {
                match self { $(Self::$name => $sentence,)* _ => "" }
            }

            /// Where AOSP does so.
            pub fn source(self) -> &'static str {
                match self { $(Self::$name => $source,)* _ => "" }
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
    SingleInstanceAffinityOrdinary 23..=33,
        "The affinity of a `singleInstance` activity is like any other.",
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
        "The top instance is not reused in a start for a result.",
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
    NoLaunchAdjacent 23..=23,
        "`LAUNCH_ADJACENT` does not exist.",
        "ActivityStarter.getReusableIntentActivity";
    ResultBeforeRestart 23..=31,
        "A stopped instance gets `onActivityResult` before `onRestart`, whatever its target SDK.",
        "ActivityResultItem.getPostExecutionState";
    EmptyingFinishesEach 23..=31,
        "Emptying a task finishes each instance, and destroys none without that.",
        "Task.performClearTask";
    NewIdentityKeepsListing 23..=32,
        "A task that takes an identity keeps its place in Recents, and displaces none.",
        "Task.setIntent";
    ExcludedTaskListedOnAnyDisplay 23..=32,
        "Recents shows the current task though it is excluded, even if it has finished or is on another display.",
        "RecentTasks.isInVisibleRange";
    TaskIntentHasPackage 23..=33,
        "An intent equals the one that created a task only if their packages are equal too.",
        "Task.isSameIntentFilter";
    ResultWaitsForNextResume 23..=33,
        "The result of a finishing instance waits for the next `onResume`, even if its receiver is resumed.",
        "ActivityRecord.finishActivityResults";
    ListedOnlyOnResume 23..=33,
        "A task becomes the most recent when it is started into or resumed, and not when it only gets the focus.",
        "ActivityTaskManagerService.setLastResumedActivityUncheckLocked";
    AdjacentNeedsNoCaller 24..=33,
        "`LAUNCH_ADJACENT` also acts in a start with no calling activity.",
        "ActivityStarter.computeLaunchingTaskFlags";
    VisibleDeadStaysDead 24..=33,
        "An instance whose process dies while it shows beneath a translucent one of its task is not created again yet.",
        "EnsureActivitiesVisibleHelper.makeVisibleAndRestartIfNeeded";
    VisibleNewStaysUncreated 24..=32,
        "An instance that was to show before it could be created is not created beneath a translucent one of its task either.",
        "EnsureActivitiesVisibleHelper.makeVisibleAndRestartIfNeeded";
    DisplayChangeNeedsNoTransition 26..=35,
        "A start that only moves a task to another display has no transition.",
        "ActivityStarter.handleStartResult";
    ResumedTopLeavesVisibility 29..=32,
        "A task that comes to the front with its top resumed already hides nothing.",
        "Task.resumeTopActivityInnerLocked";
    LeftDisplaySleepsFirst 26..=33,
        "A task that leaves one display empty and wakes another is paused again after that has resumed it.",
        "Task.checkReadyForSleep";
    DisplayChangeRaises 26..=31,
        "A task that a start moves to another display counts as brought to the front.",
        "ActivityStarter.setTargetRootTaskIfNeeded";
    NamedTaskKeepsDisplay 26..=32,
        "`AppTask.startActivity` leaves its task on its display, whichever display it names.",
        "ActivityStarter.getLaunchRootTask";
    OnlyLastIntentNamesDisplay 26..=33,
        "`startActivities` gives the display that it names only to its last intent.",
        "ActivityStartController.startActivities";
    OwnPackageEqualsNone 30..=33,
        "To `filterEquals`, an intent with its target's package equals one with no package.",
        "Intent.hasPackageEquivalentComponent";
    TaskEmptiedFromTop 30..=33,
        "A task is emptied from the top down, and nothing beneath its top waits for the transition.",
        "Task.removeActivities";
    CreatedTaskTopResumes 31..=32,
        "The top of a task that is created beneath a translucent task is resumed, and is not paused until it is covered.",
        "EnsureActivitiesVisibleHelper.process";
    VisibleTaskRaisedTwice 31..=32,
        "A start that creates nothing moves its task to the front even if that is there already, whatever `PREVIOUS_IS_TOP` says.",
        "ActivityStarter.setTargetRootTaskIfNeeded";
    ClearingUncovers 31..=33,
        "While a task is being cleared, what a paused instance uncovers is started for a moment.",
        "ActivityRecord.completeFinishing";
    DeadTaskHoldsFocus 31..=34,
        "A front task that the death of a process empties keeps the focus while it fades out, so Recents trims nothing meanwhile.",
        "ActivityTaskManagerService.handleAppDied";
    FrontOfDisplayStays 34..=34,
        "Bringing forward a task that is in front on its own display does not give that display the focus.",
        "ActivityRecord.moveFocusableActivityToTop";
    EmptiedDisplayDelaysStop 34..=34,
        "If a start without a transition leaves a display empty, what it covers stops only after the apps have answered.",
        "TaskDisplayArea.removeChildTask";
    StarterRemembersRaise 34..=35,
        "Once one of the three pooled starters has cleared down to an instance or reordered one, each later start that it makes has a transition.",
        "ActivityStarter.reset";
    ShellTransitions 34..=37,
        "A resumed instance that is covered is paused when the transition ends. One that is covered by a start without a transition still counts as showing.",
        "Transition.finishTransition";
    RestartNeedsNewTask 35..=35,
        "Recents cannot start a finished task again if its intent lacks `NEW_TASK`, unless its app targets SDK 34 or below.",
        "BackgroundActivityStartController.checkActivityAllowedToStart";
    AttachCreatesLastAskedFirst 35..=35,
        "A process that attaches begins with the instance that it was last asked for, so a translucent top that is created along with the one beneath can be left paused.",
        "RootWindowContainer.attachApplication";
    AttachResumesTaskTops 35..=36,
        "A process that attaches resumes the top of each task that it was started for, even beneath a translucent task.",
        "RootWindowContainer.attachApplication";
    SingleInstanceAffinityOrdinaryAgain 35..=37,
        "The affinity of a `singleInstance` activity is like any other again.",
        "ActivityRecord.computeTaskAffinity";
    IdleLeavesVisibility 35..=37,
        "An app going idle does not start the stopped instances that should show.",
        "ActivityTaskSupervisor.activityIdleInternal";
    RelistedBehindTasksInFront 35..=37,
        "A task that is used again does not pass, in Recents, the tasks that are in front of it.",
        "RecentTasks.findIndexToAdd";
    TenDisplacedTasksSurvive 35..=37,
        "The ten tasks that Recents displaced last are not destroyed.",
        "RecentTasks.removeUnreachableHiddenTasks";
    HomeAnswersFirst 35..=37,
        "What one call asks of several processes is sent to them together, and the model takes home's answer first.",
        "ClientLifecycleManager.dispatchPendingTransactions";
    RaisingRelists 35..=37,
        "Any move to the front makes a listed task the most recent, and lists no other before it resumes.",
        "Task.updateTaskMovement";
    NamedTaskRefusalIsGeneric 35..=37,
        "`AppTask.startActivity` of a `singleTask` or `singleInstance` activity throws `AndroidRuntimeException`, not `IllegalArgumentException`.",
        "ActivityStarter.startActivityUnchecked";
    PausedFinisherWaits 35..=37,
        "A paused instance that finishes beneath a translucent one is destroyed after the transition, not at once.",
        "ActivityRecord.completeFinishing";
    StartRewritesLaunchSource 36..=37,
        "A start into a task, or picking it in Recents, overwrites where its top instance was started from.",
        "ActivityStarter.startActivityInner";
    RaisedIsNextCaller 36..=37,
        "In `startActivities`, an instance that was reordered to the top is the caller of the next intent, not the old top.",
        "ActivityStarter.recycleTask";
    ExcludedTaskListedWhileVisible 36..=37,
        "An excluded task counts as the current one while it shows, not while it is the most recent.",
        "RecentTasks.isInVisibleRange";
    AttachCreatesOnlyAwaited 36..=37,
        "A process that attaches creates only the instances that it was started for.",
        "RootWindowContainer.attachApplication";
    NothingCreatedBeneath 36..=37,
        "Creating a translucent instance does not create the one beneath it. That waits for the next pause.",
        "EnsureActivitiesVisibleHelper.makeVisibleAndRestartIfNeeded";
    CreationLeavesVisibility 36..=37,
        "Creating an instance as the resumed one does not start the stopped instances that should show.",
        "ActivityRecord.completeResumeLocked";
    IdleWaitsForNewTopsOnly 36..=37,
        "Recents trims even while the top of another display is not resumed.",
        "RootWindowContainer.allResumedActivitiesIdle";
    OnlyReuseRewritesLaunchSource 37..=37,
        "Only a start that creates no instance overwrites where the top instance was started from.",
        "ActivityStarter.recycleTask";
    ReusedTopIsNextCaller 37..=37,
        "In `startActivities`, a reused top instance is the caller of the next intent, which otherwise has none.",
        "ActivityStarter.deliverToCurrentTopIfNeeded";
    UncoveredTaskStays 37..=37,
        "A task that is uncovered by the end of another is not moved to the front, so home stays where it is.",
        "ActivityRecord.finishIfPossible";
    LimitSparesTasksInFront 37..=37,
        "A full Recents list drops no task that is in front of home.",
        "RecentTasks.trimInactiveRecentTasks";
    ExcludedTaskListedOnAnyDisplayAgain 37..=37,
        "Recents shows an excluded task that shows on another display.",
        "RecentTasks.isInVisibleRange";
    BlockedStartKeepsDisplay 37..=37,
        "A start from the background leaves its task on its display, whichever display it names.",
        "ActivityStarter.setTargetRootTaskIfNeeded";
    DisplayFollowsFocus 37..=37,
        "A start with nothing else to go by opens on the focused display, not on display 0.",
        "LaunchParamsUtil.getFallbackDisplayAreaForActivity";
    StopWaitsForAnswers 37..=37,
        "What a start covers without a transition stops only after the apps have answered.",
        "ActivityRecord.addToStopping";
    HidingPauses 37..=37,
        "A resumed instance is paused as soon as it is hidden, as it is for a moment when its task leaves one display empty and wakes another.",
        "ActivityRecord.makeInvisible";
    HiddenTaskKeepsForeground 37..=37,
        "A process whose instances were all covered already may still start from the background once a resuming instance has hidden their task, until one of them changes.",
        "Task.onChildVisibleRequestedChanged";
}
