//! `backstack explain`

use serde_json::json;

use crate::run::{VERSION_1, scenario};
use crate::support::{Folder, Ran};

fn explain(args: &[&str]) -> Ran {
    let folder = Folder::new();
    folder.write("s.json", VERSION_1);
    folder.run(&[&["explain", "s.json"], args].concat())
}

#[test]
fn a_step_shows_the_hierarchy_the_callbacks_and_the_rules() {
    explain(&["--id", "single-task"]).exits(0).prints(
        "
3. start Mail for a result
   Display 0, focused
     home stack
     application stack
       task 1: identity Main, affinity com.example
         Main#1: stopped, in process com.example
         Inbox#2: stopped, in process com.example
         Mail#3: resumed, in process com.example, result pending for #2
   Callbacks
     Inbox#2.onPause
     Mail#3.onCreate
     Mail#3.onStart
     Mail#3.onResume
     Inbox#2.onStop
   Why
     - In a start for a result the caller's task is used",
    );
}

#[test]
fn given_tasks_and_refusals_are_told() {
    (explain(&["--id", "given"]).exits(0))
        .prints("Given\n")
        .prints("identity Pay, affinity org.bank:pay")
        .prints("Throws AndroidRuntimeException");
}

#[test]
fn json_has_each_display_with_its_stacks() {
    let told = explain(&["--format", "json"]).exits(0).json();

    let step = &told["scenarios"][3]["steps"][1];
    assert_eq!(step["displays"][0]["stacks"][0], json!({"type": "home"}));
    let second = &step["displays"][1];
    assert_eq!(
        (&second["id"], &second["focused"]),
        (&json!(1), &json!(true))
    );
    let task = &second["stacks"][0]["tasks"][0];
    assert_eq!(task["identity"], "Slides");
    assert_eq!(task["affinity"], json!(null));
    assert_eq!(task["activities"][0]["state"], "resumed");
    assert!(step["rules"].to_string().contains("task/on-display"));
}

#[test]
fn another_level_can_be_explained_and_it_stops_at_a_failure() {
    let ran = explain(&["--id", "given", "--api", "30"]).exits(1);

    let ran = ran
        .says("not known to hold at API 30")
        .prints("2. press Back");
    assert!(!ran.prints("failed: steps[3]").out.contains("\n3. "));
}

#[test]
fn a_subject_is_shown_beside_android() {
    let reorder = json!({"do": "start", "activity": "Main", "flags": "REORDER_TO_FRONT"});
    let steps = json!([reorder, {"expect": {"tasks": [["List", "Main"]]}}]);
    let folder = Folder::new();
    folder.write("s.json", scenario(steps).to_string());

    (folder.run(&["explain", "s.json", "--subject", "classic"]))
        .exits(1)
        .prints("home [Main, List, Main]")
        .prints("breaks matches-reference");
}

#[test]
fn a_built_in_rule_is_told_by_its_id() {
    let explain = |id| Folder::new().run(&["explain", "--rule", id]);

    (explain("clear-top/recreates-standard").exits(0)).prints("(clear-top/replaces)");
    (explain("clear-top/recreate").exits(2)).says("mean `clear-top/recreates-standard`?");
}

#[test]
fn an_unknown_id_is_refused() {
    explain(&["--id", "givne"]).exits(2).says("mean `given`?");
}
