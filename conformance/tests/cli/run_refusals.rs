//! Every kind of bad scenario is refused with its file, its place and its cause.

use serde_json::{Value, json};

use crate::run::scenario;
use crate::support::Folder;

#[track_caller]
fn refused(content: impl AsRef<[u8]>, message: &str) {
    let folder = Folder::new();
    folder.write("s.json", content);

    let ran = folder.run(&["run", "s.json"]).exits(2);
    assert_eq!(ran.says("error: s.json").says(message).out, "");
}

/// Each case is a value and what is said of it.
fn cases(cases: &Value) -> impl Iterator<Item = (&Value, &str)> {
    let cases = cases.as_array().unwrap().iter();
    cases.map(|case| (&case[0], case[1].as_str().unwrap()))
}

#[test]
fn a_file_that_is_no_scenario() {
    refused("", "empty");
    refused("[]", "no scenario found");
    refused("7", "expected a scenario");
    refused("<manifest/>", "s.json:1:1");
    refused("{\n  \"format\": 1,\n  \"id\": ", "s.json:3:");
    refused(b"{\"id\": \"caf\xe9\"}", "not valid UTF-8");
    refused("[".repeat(100_000), "limit of 64 levels");
    refused("{\"format\": 2, \"new\": 1}", "version 2 is unknown");
    refused(
        "{\"format\": 1, \"id\": \"s\"}",
        "missing field `activities`",
    );
    refused("{\"id\": \"a\", \"id\": \"b\"}", "duplicate field `id`");
    let one = scenario(json!([]));
    refused(format!("{one}\n{{\"format\": 1,}}\n"), "s.json:2:");
    refused(format!("{one}\n{one}"), "the id `s` is already used");
}

#[test]
fn a_path_that_holds_no_scenario() {
    let folder = Folder::new();
    folder.write("s.json", scenario(json!([])).to_string());
    folder.write("empty/notes.txt", "");

    (folder.run(&["run", "absent.json"]).exits(2)).says("error: absent.json");
    (folder.run(&["run", "s.json", "empty"]).exits(2)).says("empty: no scenario found");
}

#[test]
fn a_bad_key_of_the_scenario() {
    let all = json!([
        [{"titel": "t"}, "did you mean `title`?"],
        [{"api": [22]}, "api: API level 22 is not modelled"],
        [{"api": []}, "api: lists no level"],
        [{"activities": [{"name": "Main"}, {"name": "Main"}]}, "activities: "],
        [{"activities": [{"name": "Main", "targetActivity": "Gone"}]}, "activities: "],
        [{"activities": [{"name": "Main", "launchMode": "singletask"}]}, "mean `singleTask`?"],
        [{"activities": [{"name": "Main", "noHistory": "true"}]}, "activities[0].noHistory"],
        [{"given": [{"root": "Mian", "activities": ["Main"]}]}, "given[0]: unknown activity"],
        [{"given": [{"root": "Main", "activities": []}]}, "needs at least one activity"],
        [{"steps": vec![json!({"do": "home"}); 10_001]}, "over the limit of 10000"],
        [{"activities": vec![json!({"name": "A"}); 5_001]}, "over the limit of 5000"],
    ]);
    for (keys, message) in cases(&all) {
        let mut bad = scenario(json!([]));
        (bad.as_object_mut().unwrap()).extend(keys.as_object().unwrap().clone());
        refused(bad.to_string(), message);
    }
}

#[test]
fn a_bad_step() {
    let all = json!([
        [{}, "exactly one of `do`, `expect` and `label`"],
        [{"do": "strat"}, "did you mean `start`?"],
        [{"do": "start"}, "steps[2]: `start` needs `activity`"],
        [{"do": "back", "activity": "Main"}, "`back` takes no `activity`"],
        [{"do": "back", "expect": {"tasks": []}}, "unknown key `expect`"],
        [{"do": "start", "activity": "Lsit"}, "did you mean `List`?"],
        [{"do": "start", "activity": "List", "flags": ["CLEAR_TPO"]}, "mean `CLEAR_TOP`?"],
        [{"do": "start", "activity": "List", "flags": [true]}, "a flag is a name or a number"],
        [{"do": "start", "activity": "List", "from": "#nobody"}, "from: unknown label"],
        [{"do": "start", "activity": "List", "from": "Main"}, "write `top` or a label"],
        [{"do": "start", "activity": "List", "package": "x"}, "unknown package `x`"],
        [{"do": "start", "activity": "List", "requestCode": -1}, "requestCode"],
        [{"do": "start", "activity": "List", "user": 70_000}, "user: 70000 is over the limit"],
        [{"do": "start", "activity": "List", "display": 256}, "display: 256 is over the limit"],
        [{"do": "startAll", "intents": vec![json!({"activity": "List"}); 101]}, "limit of 100"],
        [{"do": "home", "as": "new"}, "`new` cannot be a label"],
        [{"expect": {}}, "expects nothing"],
        [{"expect": {"task": []}}, "did you mean `tasks`?"],
        [{"expect": {"tasks": [["Mian"]]}}, "did you mean `Main`?"],
        [{"expect": {"tasks": [["Main#later"]]}}, "unknown label `later`"],
        [{"expect": {"callbacks": ["Main.onPuase"]}}, "did you mean `onPause`?"],
        [{"expect": {"states": {"Main": "running"}}}, "unknown state `running`"],
        [{"expect": {"fired": ["task/nwe"]}}, "unknown rule"],
        [{"expect": {"holds": ["everything"]}}, "unknown property"],
        [{"expect": {"deviations": ["any"]}}, "unknown deviation"],
        [{"expect": {"error": "Exception"}}, "unknown value `Exception`"],
    ]);
    for (step, message) in cases(&all) {
        refused(scenario(json!([step])).to_string(), message);
    }
}
