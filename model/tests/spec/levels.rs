//! For a switch of older levels, a story that ends one way at its last level and another way at the
//! next. The other switches have scenarios recorded from Android, among the harness's tests.

use backstack_model::{Api, Options, Switch, Switch::*};

use crate::phone::Phone;

/// The switch, the activities, the script, the outcome with it on, and the outcome with it off.
#[rustfmt::skip]
const STORIES: &[(Switch, &str, &str, &str, &str)] = &[
    (RelinquishesForEver, "R relinquishes; A; B",
        "launch R; start A; start B; finish 2; start B NEW_TASK",
        "home | R1 B3", "home | R1 B3 B4"),
    (IdentityCrossesApps, "R relinquishes; A package=other",
        "launch R; start A; start A NEW_TASK",
        "home | R1 A2", "home | R1 A2 | A3"),
    (AffinitySharedByApps, "A; B package=other affinity=app",
        "launch A; start B NEW_TASK",
        "home | A1 B2", "home | A1 | B2"),
    (SingleInstanceAffinityOrdinary, "S singleInstance; A; B",
        "launch S; start A result; start B NEW_TASK",
        "home | S1 A2 B3", "home | S1 A2 | B3"),
    (AliasIsDistinct, "A singleTop; L alias=A",
        "launch A; start L",
        "home | A1 L2", "home | A1!"),
    (NeverKeepsNewDocument, "A; N neverDocument",
        "launch A; start N NEW_DOCUMENT",
        "home | A1 | N2", "home | A1 N2"),
    (NoSingleInstancePerTask, "A; P perTask",
        "launch A; start P",
        "home | A1 P2", "home | A1 | P2"),
    (AliasHidesSingleInstance, "S singleInstance; L alias=S",
        "launch L; start S",
        "home | L1 | S2", "home | L1!"),
    (OnePassTaskSearch, "A; B",
        "start A NEW_TASK; start B NEW_TASK MULTIPLE_TASK; start A NEW_TASK",
        "home | A1 | B2 A3", "home | B2 | A1"),
    (CallersTaskHeedsFlagsOnly, "A; T singleTask",
        "launch T; start A; start T result",
        "home | T1 A2 T3", "home | T1!"),
    (DocumentClearsNothing, "D; A",
        "start D NEW_TASK NEW_DOCUMENT; start A; start D NEW_DOCUMENT",
        "home | D1 A2", "home | D1!"),
    (DocumentClearsThenGoesOn, "D",
        "start D NEW_TASK NEW_DOCUMENT; start D NEW_DOCUMENT kind=2",
        "home | D1! D2", "home | D1!"),
    (FoundTaskClearedTwice, "A; B",
        "launch A; start B; start B; start B NEW_TASK CLEAR_TOP",
        "home | A1 B4", "home | A1 B2 B4"),
    (NoReorderInFoundTask, "A; B",
        "launch A; start B; start A; start B NEW_TASK REORDER_TO_FRONT",
        "home | A1 B2 A3 B4", "home | A1 A3 B2!"),
    (ReorderedTakenForRoot, "A; B",
        "launch A; start B; start A; start B REORDER_TO_FRONT; back",
        "A1 A3 | home", "home | A1 A3"),
    (TopJudgedAfterReset, "A singleTop; F finishOnLaunch",
        "launch A; start F; launch A",
        "home | A1!", "home | A1"),
    (NoTopReuseForResult, "A singleTop",
        "launch A; start A result",
        "home | A1 A2", "home | A1!"),
    (TopReuseCoversSingleTask, "A; T singleTask affinity=x",
        "launch A; start T result; start T",
        "home | A1 T2!", "home | A1 T2 | T3"),
    (NoPreviousIsTop, "A singleTop; B",
        "launch A; start B; start A PREVIOUS_IS_TOP finishCaller",
        "home | A1 A3", "home | A1!"),
    (RivalSingleInstanceSurvives, "S singleInstance; A affinity=x",
        "launch S; start A; start S result",
        "home | S1 | A2 S3", "home | A2 S3"),
    (LeaverTakesChain, "A; L reparents affinity=x; B",
        "launch A; start L; start B result; launch A",
        "home | L2 B3 | A1", "L2 | home | A1 B3"),
    (LeaverLandsBehindResetTask, "A; L reparents affinity=x",
        "launch A; start L; launch A",
        "home | L2 | A1", "L2 | home | A1"),
    (ChainRunsDownToMover, "A; M reparents affinity=x; X affinity=x",
        "launch A; start M; start A; start A result; start A; launch X",
        "A1 A5 | home | X6 M2 A3 A4", "A1 | home | X6 M2 A3 A4 A5"),
    (MoverTakesAllAbove, "A; M reparents affinity=x; X affinity=x",
        "launch A; start M; start A; launch X",
        "A1 | home | X4 M2 A3", "A1 A3 | home | X4 M2"),
    (BackAlwaysFinishes, "A",
        "launch A; back",
        "home", "A1 | home"),
    (IconIsEnoughForBack, "A icon",
        "start A NEW_TASK; back",
        "A1 | home", "home"),
    (BackFinishesAliasTask, "A; L alias=A icon",
        "launch L; back",
        "home", "L1 | home"),
    (OnHomeLeavesNoMark, "A; B affinity=x",
        "start A NEW_TASK TASK_ON_HOME; start B NEW_TASK; start A from=1",
        "home | B2 | A1 A3", "B2 | home | A1 A3"),
    (HomeTakesClearedTasksPlace, "A; B affinity=x; C affinity=y",
        "launch A; start B NEW_TASK; start C NEW_TASK; start B NEW_TASK CLEAR_TASK TASK_ON_HOME",
        "A1 | home | C3 | B4", "home | A1 | C3 | B4"),
    (OnHomeMarkIsFixed, "A; B affinity=x",
        "start A NEW_TASK; start B NEW_TASK; start A NEW_TASK TASK_ON_HOME",
        "home | B2 | A1", "B2 | home | A1"),
    (DisplacedTaskSurvives, "A; S singleInstance",
        "launch A; start S; home",
        "A1 | S2 | home", "S2 | home"),
    (NoRecentsTrimming, "A; B affinity=x",
        "start A NEW_TASK EXCLUDE_FROM_RECENTS; launch B",
        "A1 | home | B2", "home | B2"),
    (ContextAlwaysNeedsNewTask, "A sdk=26",
        "launch A; start A context",
        "AndroidRuntime", "home | A1 A2"),
    (ContextNeverNeedsNewTask, "A",
        "launch A; start A context",
        "home | A1 A2", "AndroidRuntime"),
    (NoBackgroundRestriction, "A",
        "start A NEW_TASK context",
        "home | A1", "home"),
    (NoLaunchDisplay, "A; B affinity=x",
        "launch A; start B NEW_TASK display=1",
        "home | A1 | B2", "home | A1~ | B2"),
    (OnlyFocusedDisplayResumes, "A; B affinity=x",
        "launch A; start B NEW_TASK display=1",
        "home | A1~ | B2", "home | A1 | B2"),
    (NoLaunchAdjacent, "A; B",
        "launch A; start B NEW_TASK LAUNCH_ADJACENT",
        "home | A1 B2", "home | A1 | B2"),
];

fn options_for(switch: Switch) -> Options {
    let mut options = Options::detailed();
    options.blocks_background_starts = switch == NoBackgroundRestriction;
    options.recents_trimming = matches!(switch, DisplacedTaskSurvives | NoRecentsTrimming);
    options
}

#[test]
fn each_switch_changes_an_outcome() {
    for switch in Switch::ALL.iter().filter(|it| *it.levels().end() < 31) {
        assert!(STORIES.iter().any(|story| story.0 == *switch), "{switch:?}");
    }
    for &(switch, activities, script, on, off) in STORIES {
        let last = *switch.levels().end();
        let outcome = |api| {
            Phone::new(api, activities, options_for(switch))
                .play(script)
                .picture()
        };
        assert_eq!([outcome(last), outcome(last + 1)], [on, off], "{switch:?}");
    }
}

#[test]
fn before_the_mark_task_on_home_acts_on_the_front_task_only_by_emptying_it() {
    let outcome = |flags| {
        let script = format!("launch A; start B NEW_TASK; start B NEW_TASK TASK_ON_HOME {flags}");
        Phone::new(26, "A; B affinity=x", Options::default())
            .play(&script)
            .picture()
    };
    assert_eq!(outcome(""), "home | A1 | B2");
    assert_eq!(outcome("CLEAR_TASK"), "A1 | home | B3");
}

#[test]
fn a_level_outside_the_range_is_refused() {
    let refusal = |level| Api::new(level).unwrap_err().to_string();
    assert_eq!(
        refusal(22),
        "API level 22 is not modelled: the levels are 23 to 37"
    );
    assert!(refusal(38).starts_with("API level 38 "));
    assert!(Api::new(256 + 30).is_err());
}
