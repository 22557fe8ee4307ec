//! The faults that `docs/classic.md` charges the classic algorithm with, and what it gets right.

use std::fs;

use serde_json::{Value, json};

use crate::support::Folder;

const FAULTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/classic.json");
const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/classic.md");

fn faults() -> Vec<Value> {
    serde_json::from_str(&fs::read_to_string(FAULTS).unwrap()).unwrap()
}

#[test]
fn each_fault_fails_on_classic_and_passes_on_the_stack_and_the_model() {
    for (subject, status, exit) in [
        ("classic", "failed", 1),
        ("stack", "passed", 0),
        ("model", "passed", 0),
    ] {
        let ran = Folder::new().run(&["run", FAULTS, "--subject", subject, "--format", "json"]);
        assert_eq!(ran.json()[status], faults().len(), "{subject}: {}", ran.out);
        ran.exits(exit);
    }
}

#[test]
fn each_fault_is_short_and_is_on_the_page() {
    let page = fs::read_to_string(PAGE).unwrap();
    for fault in faults() {
        let name = fault["id"].as_str().unwrap().trim_start_matches("classic/");
        let steps = fault["steps"].as_array().unwrap();
        assert!(
            steps.iter().filter(|it| it.get("do").is_some()).count() <= 6,
            "{name}"
        );
        assert!(page.contains(&format!("`{name}`")), "{name}");
    }
}

#[test]
fn classic_gets_everyday_navigation_right() {
    let start = |activity: &str, flags: &[&str]| json!({"do": "start", "activity": activity, "flags": flags});
    let expect = |tasks: Value| json!({"expect": {"tasks": tasks}});
    let scenario = json!({
        "format": 1,
        "id": "everyday",
        "activities": [
            {"name": "Main"},
            {"name": "Detail", "process": ":detail"},
            {"name": "Search", "launchMode": "singleTop"},
            {"name": "Inbox", "launchMode": "singleTask"},
            {"name": "Call", "launchMode": "singleInstance"},
        ],
        "steps": [
            {"do": "launch", "activity": "Main"},
            start("Inbox", &[]),
            start("Search", &[]),
            start("Search", &[]),
            {"expect": {"tasks": [["Main", "Inbox", "Search"]], "newIntent": ["Search"]}},
            {"do": "start", "activity": "Detail", "requestCode": 7},
            {"do": "finish", "resultCode": -1},
            {"expect": {"results": [{"to": "Search", "requestCode": 7, "resultCode": -1}]}},
            start("Inbox", &[]),
            {"do": "launch", "activity": "Main"},
            expect(json!([["Main", "Inbox"]])),
            start("Call", &[]),
            start("Call", &[]),
            expect(json!([["Main", "Inbox"], ["Call"]])),
            {"do": "back"},
            start("Main", &["CLEAR_TOP"]),
            expect(json!([["Main#new"]])),
            start("Detail", &["NEW_TASK", "CLEAR_TASK"]),
            expect(json!([["Detail"]])),
            {"do": "launch", "activity": "Main", "user": 1},
            {"expect": {"tasks": [["Detail"], ["Main"]], "users": [0, 1]}},
        ],
    });
    let folder = Folder::new();
    folder.write("everyday.json", scenario.to_string());
    let ran = folder.run(&[
        "run",
        "everyday.json",
        "--subject",
        "classic",
        "--format",
        "json",
    ]);
    assert_eq!(ran.exits(0).json()["passed"], 1);
}
