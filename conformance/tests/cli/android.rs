//! `--subject android` and `record`, on a runner that is nothing like the model.

use serde_json::{Value, json};

use crate::android_support::{RUN, TAP, User};

const VERIFY: [&str; 6] = [
    "verify",
    "tap.json",
    "--subject",
    "android",
    "--format",
    "json",
];

fn with_steps(steps: Value) -> User {
    let user = User::new();
    let scenario =
        json!({"format": 1, "id": "tap", "activities": [{"name": "Main"}], "steps": steps});
    user.0.write("tap.json", scenario.to_string());
    user
}

fn tap() -> Value {
    json!({"do": "launch", "activity": "Main"})
}

#[test]
fn the_answer_is_the_runners_and_not_the_models() {
    let user = with_steps(json!([tap(), {"do": "home"}, {"expect": {"aboveHome": []}}]));

    user.run(&["run", "tap.json"], &[]).exits(0);
    user.run(&RUN, &[]).exits(1).prints(r#"found [["Main"]]"#);
}

#[test]
fn explain_names_the_build_and_gives_no_rules() {
    let args = ["explain", "tap.json", "--subject", "android", "--api", "33"];
    let ran = User::new().run(&args, &[]).exits(0);

    let ran = ran
        .prints("at API 33, on fake-build")
        .prints("Main#1.onCreate");
    assert!(!ran.out.contains("Why"), "{}", ran.out);
}

#[test]
fn what_cannot_be_played_is_skipped_with_its_reason() {
    for (step, reason) in [
        (
            json!({"do": "start", "activity": "Main", "dropped": true}),
            "drop a start",
        ),
        (
            json!({"expect": {"fired": ["task/new"]}}),
            "the model's rules",
        ),
        (
            json!({"expect": {"holds": ["lifecycle-order"]}}),
            "more than Android shows",
        ),
    ] {
        let ran = with_steps(json!([tap(), step])).run(&RUN, &[]);
        ran.prints("0 passed, 0 failed, 0 deviated, 1 skipped")
            .prints(reason);
    }
    let unmet = json!([tap(), {"expect": {"tasks": [], "fired": ["task/new"]}}]);
    with_steps(unmet).run(&RUN, &[]).exits(1);
}

#[test]
fn levels_are_played_one_after_another_with_one_runner_each() {
    let user = User::new();
    let at = |id, levels| TAP.replace(r#""tap""#, &format!(r#""{id}", "api": {levels}"#));
    let lines = [
        at("a", "[28, 33, 34]"),
        at("b", "[33, 34]"),
        at("c", "[28]"),
    ];
    user.0.write("tap.json", lines.join("\n"));

    let ran = user.run(&RUN, &[]).exits(0);
    ran.prints("2 passed")
        .prints("skipped 1: Android runs at API");
    assert_eq!(user.notes("runners").len(), 2);
}

#[test]
fn a_recording_keeps_the_actions_and_replaces_the_expectations() {
    let user = with_steps(json!([tap(), {"expect": {"tasks": []}}, {"do": "home", "as": "1"}]));

    let recorded = user
        .run(&["record", "tap.json", "--api", "34"], &[])
        .exits(0)
        .json();

    assert_eq!(recorded["api"], json!([34]));
    assert_eq!(recorded["source"], "recorded from fake-build");
    let expect = |it| json!({"expect": {"tasks": [[it]], "aboveHome": [[it]], "newIntent": []}});
    let steps = json!([
        {"do": "launch", "activity": "Main", "as": "i1"},
        expect("Main#new"),
        {"do": "home", "as": "1"},
        expect("Main#i1"),
    ]);
    assert_eq!(recorded["steps"], steps);
}

#[test]
fn a_whole_recording_passes_where_it_was_made_and_records_to_itself() {
    let user = User::new();
    let record = || user.run(&["record", "tap.json", "--all"], &[]).exits(0).out;
    let first = record();
    user.0.write("tap.json", &first);

    assert_eq!(record(), first);
    user.run(&RUN, &[]).exits(0).prints("1 passed");
    let on_the_model = user.run(&["run", "tap.json"], &[]).exits(1);
    on_the_model.prints(r#"callbacksOf: expected {"Main#1": ["onCreate"]}"#);
}

#[test]
fn each_difference_is_shrunk_to_a_scenario_that_android_passes_and_the_model_fails() {
    let user = User::new();

    let report = user.run(&VERIFY, &[]).exits(1).json();

    assert_eq!(report["run"]["subject"]["version"], "fake-build");
    let violations = report["violations"].as_array().unwrap();
    assert!(!violations.is_empty());
    for violation in violations {
        let path = violation["scenario"].as_str().unwrap();
        assert_eq!(violation["actions"], 1, "{path}");
        user.run(&["run", path], &[]).exits(1);
        let on_android = user.run(&["run", path, "--subject", "android"], &[]);
        on_android.exits(0).prints("1 passed");
    }
}

#[test]
fn a_run_whose_runner_fails_or_dies_is_not_complete() {
    for fault in ["fails", "dies"] {
        let report = User::new().run(&VERIFY, &[("RUNNER", fault)]).json();

        assert_ne!(report["verdict"], "pass");
        assert_eq!(report["complete"], false);
        assert_eq!(report["run"]["stopped"][0]["reason"], "subject-ended");
    }
}

#[test]
fn a_crash_of_android_is_shown_and_what_it_leaves_is_not_counted_as_compared() {
    let (user, crashes) = (User::new(), [("RUNNER", "crashes")]);

    let explained = user.run(&["explain", "tap.json", "--subject", "android"], &crashes);
    let report = user.run(&VERIFY, &crashes).json();

    explained.exits(1).prints("Throws NullPointerException");
    assert_eq!(report["violations"], json!([]));
    assert!(report["coverage"]["deviations"]["android-crashed"].as_u64() > Some(0));
    assert_eq!(report["coverage"]["fired"]["task/new"], Value::Null);
}
