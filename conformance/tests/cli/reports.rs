//! `diff` of reports and `merge`, on a stored report of format 1 with invented results.

use serde_json::{Value, json};

use crate::support::Folder;

const STORED: &str = include_str!("../fixtures/report-1.json");

fn stored() -> Value {
    serde_json::from_str(STORED).unwrap()
}

/// A folder with the stored report as `old.json`, and an edited copy as `new.json`.
fn with_edit(edit: impl FnOnce(&mut Value)) -> Folder {
    let mut report = stored();
    edit(&mut report);
    let folder = Folder::new();
    folder.write("old.json", STORED);
    folder.write("new.json", report.to_string());
    folder
}

/// Every key of `old` has the same value in `new`, which may have more.
fn keeps(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(_), Value::Object(old)) => {
            old.iter().all(|(key, old)| keeps(&new[key], old))
        }
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| keeps(new, old))
        }
        _ => new == old,
    }
}

#[test]
fn a_report_of_format_1_is_read_and_written_without_loss() {
    let folder = with_edit(|_| {});
    let ran = folder.run(&["merge", "old.json", "--out", "out", "--format", "json"]);
    let printed = ran.exits(1).json();

    let written = serde_json::from_str(&folder.read("out/report.json")).unwrap();
    assert!(keeps(&written, &stored()), "{written:#}");
    let scenario = printed["violations"][0]["scenario"].as_str().unwrap();
    folder.run(&["run", scenario]).exits(0).prints("1 passed");
}

#[test]
fn a_failing_report_has_no_regression_against_itself() {
    let ran = with_edit(|_| {}).run(&["diff", "old.json", "new.json", "--format", "json"]);
    assert_eq!(ran.exits(0).json()["differences"], json!([]));
}

#[test]
fn diff_names_what_newly_fails_and_what_was_fixed() {
    let folder = with_edit(|report| {
        report["violations"] = json!([]);
        report["rules"]["results"][1]["status"] = json!("passed");
    });
    (folder.run(&["diff", "new.json", "old.json"]).exits(1))
        .prints("newly fails: rule sample/fails")
        .prints("newly fails: matches-reference at clear-top/reuses");
    (folder.run(&["diff", "old.json", "new.json"]).exits(0))
        .prints("fixed: rule sample/fails")
        .prints("0 regressions, 2 fixed");
}

#[test]
fn what_is_no_usable_report_is_refused_by_name() {
    let folder = with_edit(|report| report["format"] = json!(2));
    folder.write("cut.json", &STORED[..500]);
    folder.write("app.json", r#"{"format": 1, "activities": []}"#);
    for (file, cause) in [
        ("new.json", "report format 2 is newer"),
        ("cut.json", "EOF"),
        ("app.json", "not a report"),
    ] {
        for command in ["diff", "merge"] {
            let ran = folder.run(&[command, "old.json", file]);
            ran.exits(2).says(file).says(cause);
        }
    }
}

#[test]
fn a_shard_that_wrote_nothing_makes_the_merge_incomplete() {
    let folder = with_edit(|report| {
        report["violations"] = json!([]);
        report["rules"]["results"][1]["status"] = json!("passed");
    });
    folder.run(&["merge", "new.json"]).exits(0);
    let ran = folder.run(&["merge", "new.json", "shard-2"]);
    ran.exits(3).prints("shard-2 holds no report");
    folder.run(&["merge", "shard-2"]).exits(2);
}

#[test]
fn an_incomplete_report_is_no_baseline() {
    let folder = with_edit(|report| report["complete"] = json!(false));
    let ran = folder.run(&["verify", "--baseline", "new.json"]);
    ran.exits(2).says("cannot be a baseline");
}

#[test]
fn a_run_that_replaced_its_baseline_does_not_pass_when_repeated() {
    let mut report = stored();
    report["baseline"] = json!({"violations": {}, "failedRules": [], "exercisedRules": {}});
    let folder = Folder::new();
    folder.write("out/report.json", report.to_string());
    for baseline in ["out", "./out/report.json"] {
        let ran = folder.run(&["verify", "--baseline", baseline, "--out", "out"]);
        ran.exits(2).says("keep the baseline outside --out");
    }
}
