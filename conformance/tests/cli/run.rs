//! `backstack run` on usable input.

use serde_json::{Value, json};

use crate::support::Folder;

pub const VERSION_1: &str = include_str!("../fixtures/scenario-1.json");

/// Taps the icon of Main, which starts List, and then takes `steps`.
pub fn scenario(steps: Value) -> Value {
    let mut all = vec![
        json!({"do": "launch", "activity": "Main", "as": "main"}),
        json!({"do": "start", "activity": "List", "as": "list"}),
    ];
    all.extend_from_slice(steps.as_array().unwrap());
    json!({"format": 1, "id": "s", "activities": [{"name": "Main"}, {"name": "List"}], "steps": all})
}

fn statuses(folder: &Folder, args: &[&str]) -> Vec<String> {
    let args = [&["run", "--format", "json"], args].concat();
    let report = folder.run(&args).json();
    let results = report["results"].as_array().unwrap().iter();
    (results.map(|it| it["status"].as_str().unwrap().to_owned())).collect()
}

#[test]
fn version_1_runs_on_the_model_and_as_far_as_it_can_on_a_container() {
    let folder = Folder::new();
    folder.write("s.json", VERSION_1);

    (folder.run(&["run", "s.json"]).exits(0)).prints("4 passed, 0 failed, 0 deviated, 0 skipped");
    assert_eq!(
        statuses(&folder, &["s.json", "--subject", "stack", "--api", "36"]),
        ["passed", "passed", "passed", "skipped"]
    );
}

#[test]
fn every_key_of_an_expectation_can_fail() {
    let wrong = json!({
        "tasks": [["Main", "List#main"]],
        "aboveHome": [],
        "users": [1],
        "displays": [1],
        "roots": ["List"],
        "focusedDisplay": 1,
        "newIntent": ["List"],
        "results": [{"to": "Main"}],
        "error": "SecurityException",
        "callbacks": ["Main.onPause"],
        "states": {"Main": "resumed"},
        "processes": {"Main": null},
        "launchFlags": {"List": "BROUGHT_TO_FRONT"},
        "recents": [],
        "fired": ["task/new"],
    });
    for (key, value) in wrong.as_object().unwrap() {
        let folder = Folder::new();
        let steps = json!([{"expect": {key: value}}]);
        folder.write("s.json", scenario(steps).to_string());

        (folder.run(&["run", "s.json"]).exits(1)).prints(&format!("steps[2] at API 36: {key}"));
    }
}

#[test]
fn a_step_from_an_instance_that_has_gone_fails() {
    let folder = Folder::new();
    let steps = json!([{"do": "back"}, {"do": "start", "activity": "Main", "from": "#list"}]);
    folder.write("s.json", scenario(steps).to_string());

    (folder.run(&["run", "s.json"]).exits(1)).prints("`#list` is not a live activity");
}

#[test]
fn every_listed_level_is_tried_unless_one_is_asked_for() {
    let mut back = scenario(json!([{"do": "back"}, {"do": "back"}, {"expect": {"tasks": []}}]));
    back["api"] = json!([30, 31]);
    let folder = Folder::new();
    folder.write("s.json", back.to_string());

    folder.run(&["run", "s.json"]).exits(1).prints("at API 31");
    assert_eq!(statuses(&folder, &["s.json", "--api", "30"]), ["passed"]);
    (folder.run(&["run", "s.json", "--api", "29"]).exits(0)).says("nothing was checked");
    (folder.run(&["run", "s.json", "--api", "22"]).exits(2)).says("23 to 37");
}

#[test]
fn a_folder_stands_for_the_scenarios_beneath_it_each_once() {
    let named = |id: &str| {
        let mut scenario = scenario(json!([]));
        scenario["id"] = id.into();
        scenario
    };
    let folder = Folder::new();
    folder
        .write("all/a.json", json!([named("a"), named("b")]).to_string())
        .write(
            "all/in/c.jsonl",
            format!("{}\n\n{}", named("c"), named("d")),
        )
        .write("all/.hidden.json", "?")
        .write("all/notes.txt", "?");

    assert_eq!(statuses(&folder, &["all", "all/in", "all/a.json"]).len(), 4);
}

#[test]
fn a_file_saved_by_windows_gives_the_same_result() {
    let text = format!("\u{feff}{}", VERSION_1.replace('\n', "\r\n"));
    let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let folder = Folder::new();
    folder.write("s.json", bytes);

    folder.run(&["run", "s.json"]).exits(0).prints("4 passed");
}

#[test]
fn an_id_cannot_steer_the_terminal() {
    let mut failing = scenario(json!([{"expect": {"tasks": []}}]));
    failing["id"] = "a\u{1b}[2J\nb".into();
    let folder = Folder::new();
    folder.write("s.json", failing.to_string());

    for command in ["run", "explain"] {
        (folder.run(&[command, "s.json"]).exits(1)).prints("a\\u{1b}[2J\\nb");
    }
}

#[test]
fn a_run_that_checks_nothing_can_be_made_to_fail() {
    let folder = Folder::new();
    let steps = json!([{"do": "launch", "activity": "A"}, {"expect": {"tasks": [["A"]]}}]);
    let scenario = json!({"format": 1, "id": "old", "api": [30], "activities": [{"name": "A"}], "steps": steps});
    folder.write("s.json", scenario.to_string());

    folder
        .run(&["run", "s.json", "--api", "36"])
        .exits(0)
        .says("nothing was checked");
    folder
        .run(&["run", "s.json", "--api", "36", "--fail-if-unchecked"])
        .exits(1);
    folder
        .run(&["run", "s.json", "--api", "30", "--fail-if-unchecked"])
        .exits(0);
}

#[test]
fn an_implicit_start_needs_an_action_that_only_its_target_has() {
    let start =
        |activity| json!({"do": "start", "activity": activity, "action": "SEND", "implicit": true});
    let run = |steps: serde_json::Value| {
        let activities = json!([{"name": "A"}, {"name": "B"}]);
        let scenario =
            json!({"format": 1, "id": "implicit", "activities": activities, "steps": steps});
        (Folder::new().write("s.json", scenario.to_string())).run(&[
            "run",
            "s.json",
            "--subject",
            "stack",
        ])
    };
    let launch = json!({"do": "launch", "activity": "A"});
    let expect = json!({"expect": {"tasks": [["A", "B"]], "holds": ["matches-reference"]}});

    run(json!([launch, start("B"), expect]))
        .exits(0)
        .prints("1 passed");
    run(json!([launch, start("B"), start("A")]))
        .exits(2)
        .says("another activity by this action");
    run(json!([{"do": "start", "activity": "A", "implicit": true}]))
        .exits(2)
        .says("`action`");
}
