//! The name, the sentence and the source of every rule.

use super::Witness;
use crate::{Api, Switch};

macro_rules! rules {
    ($($name:ident $id:literal $(if $on:ident)? $(unless $off:ident)?, $sentence:literal, $source:literal;)*) => {
        /// One thing that Android does, with a stable id.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Rule {
            $(#[doc = $sentence] $name,)*
        }

        impl Rule {
            /// Every rule, roughly in the order in which a step meets them.
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// Its id, such as `clear-top/replaces`.
            pub fn id(self) -> &'static str {
                match self { $(Self::$name => $id,)* }
            }

            /// What it says, in an app developer's words. Names are in backticks.
            pub fn sentence(self) -> &'static str {
                match self { $(Self::$name => $sentence,)* }
            }

            /// Where AOSP does so.
            pub fn source(self) -> &'static str {
                match self { $(Self::$name => $source,)* }
            }

            /// A test for this rule that captures nothing, as a stateright property must be.
            pub(crate) fn probe<M, S: Witness>(self) -> fn(&M, &S) -> bool {
                match self { $(Self::$name => |_, state| state.witnesses(Self::$name),)* }
            }

            /// Whether it can fire at this level.
            pub fn applies_at(self, api: Api) -> bool {
                match self {
                    $(Self::$name => true $(&& api.has(Switch::$on))? $(&& !api.has(Switch::$off))?,)*
                }
            }
        }
    };
}

rules! {
    ContextNeedsNewTask "refuse/context-without-new-task" unless ContextNeverNeedsNewTask,
        "A start from a context that is not an activity throws without `NEW_TASK`, unless the app targets SDK 24 to 27.",
        "ContextImpl.startActivity";
    NotFound "refuse/not-found",
        "An unknown or disabled activity gives `ActivityNotFoundException`.",
        "Instrumentation.checkStartActivityResult";
    NotExported "refuse/not-exported",
        "Another app's unexported activity gives `SecurityException`.",
        "ActivityTaskSupervisor.checkStartAnyActivityPermission";
    OtherUser "refuse/other-user",
        "A start from an activity or task into another user gives `SecurityException`.",
        "ActivityStartController.checkTargetUser";
    ForwardAndRequest "refuse/forward-and-request",
        "`FORWARD_RESULT` together with a request for a result throws.",
        "ActivityStarter.executeRequest";
    SingleIntoNamedTask "refuse/single-into-named-task",
        "`AppTask.startActivity` throws for a `singleTask` or `singleInstance` activity.",
        "ActivityStarter.computeLaunchingTaskFlags";
    BackgroundStartDropped "refuse/background" unless NoBackgroundRestriction,
        "A start by an app that is out of sight can be dropped silently.",
        "BackgroundActivityStartController.checkBackgroundActivityStart";
    BackgroundStartJoins "background/joins-task" unless NoBackgroundRestriction,
        "A blocked start still acts in a task that holds an activity of the calling app, but does not bring it to the front.",
        "ActivityStarter.isAllowedToStart";
    Alias "alias/is-its-target",
        "An alias has the attributes of its target.",
        "ActivityRecord.<init>";

    DocumentDropped "document/dropped-for-single",
        "`NEW_DOCUMENT` aimed at `singleTask` or `singleInstance` is dropped, and `MULTIPLE_TASK` with it.",
        "ActivityStarter.adjustLaunchFlagsToDocumentMode";
    DocumentByMode "document/added-by-mode",
        "`documentLaunchMode` `intoExisting` and `always` add `NEW_DOCUMENT`.",
        "ActivityStarter.adjustLaunchFlagsToDocumentMode";
    DocumentNever "document/never",
        "`documentLaunchMode=\"never\"` drops `NEW_DOCUMENT` and `MULTIPLE_TASK`.",
        "ActivityStarter.adjustLaunchFlagsToDocumentMode";
    DocumentAlways "document/always-multiple",
        "`documentLaunchMode=\"always\"` with `NEW_TASK` adds `MULTIPLE_TASK`.",
        "ActivityStarter.setInitialState";
    NewTaskForPerTask "new-task/per-task" unless NoSingleInstancePerTask,
        "`singleInstancePerTask` adds `NEW_TASK`.",
        "ActivityStarter.setInitialState";
    NewTaskForDocument "new-task/document",
        "`NEW_DOCUMENT` adds `NEW_TASK`, unless the start is for a result.",
        "ActivityStarter.setInitialState";
    NewTaskWithoutCaller "new-task/no-caller",
        "A start with no calling activity gets `NEW_TASK`.",
        "ActivityStarter.computeLaunchingTaskFlags";
    NewTaskFromSingleInstance "new-task/from-single-instance",
        "A start from a `singleInstance` activity gets `NEW_TASK`.",
        "ActivityStarter.computeLaunchingTaskFlags";
    NewTaskForLaunchMode "new-task/launch-mode",
        "A start of a `singleTask` or `singleInstance` activity gets `NEW_TASK`.",
        "ActivityStarter.computeLaunchingTaskFlags";

    CallersTask "task/callers",
        "Without `NEW_TASK` the caller's task is used, whatever the affinity.",
        "ActivityStarter.computeTargetTask";
    CallersTaskForResult "task/callers-for-result",
        "In a start for a result the caller's task is used, whatever the launch mode.",
        "ActivityStarter.computeTargetTask";
    NamedTask "task/named",
        "`AppTask.startActivity` uses the task that it names.",
        "ActivityStarter.computeLaunchingTaskFlags";
    MultipleTask "task/multiple",
        "`MULTIPLE_TASK` skips the search for a task, except for `singleTask` and `singleInstance`.",
        "ActivityStarter.getReusableTask";
    FoundByInstance "task/holds-single-instance",
        "A `singleInstance` activity goes to the task that holds its instance.",
        "RootWindowContainer.findActivity";
    Adjacent "task/adjacent" unless NoLaunchAdjacent,
        "With `LAUNCH_ADJACENT` the task is the one that holds an instance whose intent is equal by `filterEquals` (for `singleTask`, any instance), or else a new one.",
        "ActivityStarter.getReusableTask";
    FoundByIdentity "task/by-identity",
        "The frontmost task that was created for this activity and document is used.",
        "RootWindowContainer.FindTaskResult";
    FoundByAffinity "task/by-affinity",
        "If no task was created for the activity, the frontmost task that began with its affinity is used, documents aside.",
        "RootWindowContainer.FindTaskResult";
    PerTaskRejects "task/per-task-rejects" unless NoSingleInstancePerTask,
        "`singleInstancePerTask` rejects a found task unless it is that task's bottom activity.",
        "ActivityStarter.getReusableTask";
    NewTask "task/new",
        "With no task to use, the instance begins a new one, which takes its identity.",
        "ActivityStarter.setNewTask";
    TaskToFront "task/to-front",
        "The task that a start uses comes to the front.",
        "ActivityStarter.setTargetRootTaskIfNeeded";
    TaskGone "task/gone",
        "A task with no live activity is gone, and whatever is next in the order shows.",
        "ActivityRecord.finishIfPossible";
    Relinquish "task/relinquishes-identity",
        "A task whose identity has `relinquishTaskIdentity` adopts that of its root.",
        "Task.updateEffectiveIntent";
    TakesNewIntent "task/takes-new-intent",
        "A task that relinquishes its identity takes the intent of a start that empties it, reaches its root, or resets it for the first time.",
        "ActivityStarter.complyActivityFlags";
    OnDisplay "task/on-display" unless NoLaunchDisplay,
        "A new or found task goes to the display that the start names, which takes the focus.",
        "RootWindowContainer.getOrCreateRootTask";

    DisplayWakes "display/wakes" unless NoLaunchDisplay,
        "A task that moves to an empty display wakes it, and so its top instance resumes before the start goes on.",
        "RootWindowContainer.applySleepTokens";
    ClearTask "clear-task/empties",
        "`CLEAR_TASK` with `NEW_TASK` finishes everything in the task and starts a new instance.",
        "ActivityStarter.complyActivityFlags";
    ClearTopReuses "clear-top/reuses",
        "`CLEAR_TOP` finishes everything above the topmost instance, which gets the intent.",
        "Task.performClearTop";
    ClearTopReplaces "clear-top/replaces",
        "`CLEAR_TOP` without `SINGLE_TOP` also finishes a `standard` instance, and starts a new one.",
        "Task.performClearTop";
    LaunchModeClears "single-task/clears-above",
        "Everything above a `singleTask`, `singleInstance` or `singleInstancePerTask` instance finishes, and it gets the intent.",
        "ActivityStarter.complyActivityFlags";
    DocumentClears "document/clears-above" unless DocumentClearsNothing,
        "Reopening a document finishes everything above its instance, which gets the intent.",
        "ActivityStarter.complyActivityFlags";
    Reorder "reorder/moves-to-top",
        "`REORDER_TO_FRONT` moves the topmost instance to the top, and it gets the intent.",
        "ActivityStarter.complyActivityFlags";
    IdentityOnTop "identity/on-top",
        "A single-top activity that is the task's identity and its top gets the intent.",
        "ActivityStarter.complyActivityFlags";
    IdentityAlike "identity/starts-nothing",
        "An intent equal by `filterEquals` to the one that created the found task only brings it to the front.",
        "ActivityStarter.complyActivityFlags";
    ResetStartsNothing "reset/starts-nothing",
        "After a reset, an activity that is not the task's identity is not started.",
        "ActivityStarter.complyActivityFlags";
    TopReused "single-top/reuses",
        "A single-top activity that is on top of the front task gets the intent, and nothing is created.",
        "ActivityStarter.deliverToCurrentTopIfNeeded";
    PreviousIsTop "single-top/previous-is-top" unless NoPreviousIsTop,
        "`PREVIOUS_IS_TOP` makes that test look past the caller.",
        "ActivityStarter.deliverToCurrentTopIfNeeded";
    Push "start/on-top",
        "A new instance goes on top of its task.",
        "ActivityStarter.startActivityInner";
    RivalDestroyed "single-instance/destroys-other" unless RivalSingleInstanceSurvives,
        "Putting a `singleInstance` activity into the caller's task destroys its instance elsewhere.",
        "ActivityStarter.startActivityInner";
    StartAll "start/several",
        "`startActivities` starts each intent from the one before, and only what shows is created.",
        "ActivityStartController.startActivities";

    Reset "reset/runs",
        "`RESET_TASK_IF_NEEDED` resets a found or new task, sparing every task's root.",
        "Task.resetTaskIfNeeded";
    ResetFinishes "reset/finish-on-task-launch",
        "A reset finishes an activity with `finishOnTaskLaunch`, and the result chain above it.",
        "ResetTargetTaskHelper";
    ResetClearsMarked "reset/clear-when-task-reset",
        "A reset finishes an instance with `CLEAR_WHEN_TASK_RESET`, which is the same bit as `NEW_DOCUMENT`, and everything above it.",
        "ResetTargetTaskHelper";
    ResetForced "reset/clear-task-on-launch",
        "When the activity being started has `clearTaskOnLaunch`, the reset finishes what it would keep or fetch.",
        "ResetTargetTaskHelper";
    ResetChain "reset/result-chain",
        "In a reset, an activity that was started for a result shares the fate of the one beneath it.",
        "ResetTargetTaskHelper";
    ResetLeaves "reset/reparents-out",
        "An activity with `allowTaskReparenting` and another affinity leaves a reset task for the rearmost one of that affinity.",
        "ResetTargetTaskHelper.processPendingReparentActivities";
    ResetArrives "reset/reparents-in",
        "An activity with `allowTaskReparenting` moves to the top of a reset task of its affinity.",
        "ResetTargetTaskHelper";
    ResetTwin "reset/replaces-twin",
        "A `singleTop` activity that arrives in a reset finishes a twin right beneath it.",
        "ResetTargetTaskHelper";

    Finish "finish/removes",
        "`finish()` removes one instance.",
        "ActivityRecord.finishIfPossible";
    ClearMarkPassesUp "finish/passes-clear-when-task-reset",
        "A finishing instance passes `CLEAR_WHEN_TASK_RESET` to the one above it.",
        "ActivityRecord.finishIfPossible";
    FalseRootShowsHome "finish/reordered-shows-home" if ReorderedTakenForRoot,
        "Finishing a reordered instance shows home, if home is right beneath its task.",
        "ActivityStack.adjustFocusedActivityLocked";
    BackFinishes "back/finishes",
        "Back finishes the top instance.",
        "ActivityClientController.onBackPressed";
    BackKeepsRoot "back/keeps-launcher-root" unless BackAlwaysFinishes,
        "Back on a root that was started from its icon sends the task to the very back, intact.",
        "ActivityClientController.onBackPressed";
    LaunchSourceRewritten "back/launch-source-rewritten" if StartRewritesLaunchSource,
        "A start into a task overwrites whether its top instance came from home, which decides whether Back keeps it.",
        "ActivityStarter.startActivityInner";
    BackOnHome "back/on-home",
        "Back on home does nothing.",
        "ActivityClientController.onBackPressed";
    Home "home/to-front",
        "Home comes to the front, and the other tasks keep their order.",
        "TaskDisplayArea.moveHomeRootTaskToFront";
    TaskOnHome "home/beneath-task",
        "Home goes right beneath a task that was started with `TASK_ON_HOME` when that comes to the front.",
        "Task.moveToFront";
    HomeTakesOldPlace "home/takes-old-place" if HomeTakesClearedTasksPlace,
        "With `TASK_ON_HOME` and `CLEAR_TASK`, home takes the place that the task had.",
        "ActivityStack.insertTaskAtTop";
    MoveToFront "move/to-front",
        "An app can bring its task to the front.",
        "AppTaskImpl.moveToFront";
    MoveToBack "move/to-back",
        "An app can send its task to the very back.",
        "Task.moveTaskToBack";
    ScreenOff "screen/off",
        "When the screen goes off, what shows is paused and stopped, and a `noHistory` instance is spared.",
        "Task.goToSleepIfPossible";
    ScreenOn "screen/on",
        "When the screen comes on, the top instance resumes.",
        "RootWindowContainer.applySleepTokens";
    NoHistory "no-history/finishes",
        "A `noHistory` instance finishes once home or an opaque activity covers it.",
        "ActivityRecord.stopIfPossible";
    Translucent "translucent/shows-beneath",
        "What is beneath a translucent activity stays visible, and is paused but not stopped.",
        "EnsureActivitiesVisibleHelper.process";
    CreatedBeneathTranslucent "translucent/resumes-new-beneath",
        "An instance that is created beneath a translucent one is resumed, and paused at once.",
        "ActivityTaskSupervisor.realStartActivityLocked";

    OneResumedInProcess "display/one-resumed-before-sdk-29" unless OnlyFocusedDisplayResumes,
        "An app that targets SDK 28 or below has one resumed instance in a process, on the display that is further in front.",
        "WindowProcessController.updateTopResumingActivityInProcessIfNeeded";
    IntentAtOnce "new-intent/at-once",
        "A resumed or paused instance gets `onNewIntent` at once.",
        "ActivityRecord.deliverNewIntentLocked";
    IntentOnResume "new-intent/on-resume",
        "A stopped instance gets `onNewIntent` when it next resumes.",
        "ActivityRecord.deliverNewIntentLocked";
    ResultForwarded "result/forwarded",
        "With `FORWARD_RESULT` the new instance answers the request for a result in its caller's place.",
        "ActivityStarter.executeRequest";
    ResultCancelledByNewTask "result/cancelled-by-new-task",
        "`NEW_TASK` in the intent cancels a request for a result at once.",
        "ActivityStarter.sendNewTaskResultRequestIfNeeded";
    ResultCancelledByTopReuse "result/cancelled-by-top-reuse" unless NoTopReuseForResult,
        "A start for a result that reuses the top instance is cancelled at once.",
        "ActivityStarter.deliverToCurrentTopIfNeeded";
    ResultCancelledByRefusal "result/cancelled-by-refusal",
        "A start for a result of an unknown, disabled or unexported activity is cancelled, beside its exception.",
        "ActivityStarter.executeRequest";
    ResultNeverAnswered "result/never-answered",
        "A start for a result that clears down to an instance, or reorders one, is never answered.",
        "ActivityStarter.complyActivityFlags";
    ResultSent "result/sent",
        "An instance that finishes for any reason sends its result, if one was asked for.",
        "ActivityRecord.finishActivityResults";
    ResultLost "result/caller-gone",
        "A caller that has finished never sees its result.",
        "ActivityRecord.finishActivityResults";

    ProcessStarts "process/starts",
        "A process starts and attaches before its first activity is created.",
        "ActivityTaskSupervisor.startSpecificActivity";
    DeathKeepsSaved "process/death-keeps-saved",
        "An instance that has saved its state keeps its place when its process dies.",
        "ActivityRecord.handleAppDied";
    DeathRemovesUnsaved "process/death-removes-unsaved",
        "An instance that has not saved its state is removed when its process dies.",
        "ActivityRecord.handleAppDied";
    Restored "process/restores",
        "An instance whose process died is created again when it next shows.",
        "ActivityTaskSupervisor.realStartActivityLocked";

    RecentsReturn "recents/returns",
        "Picking a live task in Recents brings it in front of home, as it is.",
        "ActivityTaskSupervisor.startActivityFromRecents";
    RecentsRestart "recents/starts-again",
        "Picking a finished task starts its intent again, with `LAUNCHED_FROM_HISTORY`.",
        "ActivityTaskSupervisor.startActivityFromRecents";
    RecentsSwipe "recents/swipe",
        "Swiping a task away finishes everything in it.",
        "ActivityTaskSupervisor.removeTask";
    RecentsAutoRemove "recents/auto-removes",
        "A finished task leaves Recents if it has `autoRemoveFromRecents`, or became a document by flag alone.",
        "Task.cleanUpResourcesForDestroy";
    RecentsDisplace "recents/displaces",
        "A new task without `MULTIPLE_TASK` takes the place in Recents of one with its affinity or an equal intent.",
        "RecentTasks.findRemoveIndexForAddTask";
    RecentsMaxDocuments "recents/max-recents",
        "A new document takes the place in Recents of its activity's oldest, once there are `maxRecents` of them.",
        "RecentTasks.findRemoveIndexForAddTask";
    RecentsDestroyDisplaced "recents/destroys-displaced" unless DisplacedTaskSurvives,
        "A displaced task is removed when home next shows.",
        "RecentTasks.onActivityIdle";
    RecentsTrim "recents/trims" unless NoRecentsTrimming,
        "A task behind home is removed if it is excluded from Recents and not the most recent, or past the list's limit.",
        "RecentTasks.trimInactiveRecentTasks";
}
