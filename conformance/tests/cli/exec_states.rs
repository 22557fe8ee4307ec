//! Searches behind `exec:`, with saved states and without. Shell filters change what `serve` says.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::support::{BACKSTACK, Folder, Ran};

const APP: &str = r#"{"format": 1, "id": "app", "activities": [{"name": "Main"}], "steps": []}"#;
const SEARCH: &str = "reorder/";
const SERVED: &str = "exec:sh subject.sh";

/// Makes one small search. What the subject is sent goes to `events`, and what it says through `filter`.
fn search(subject: &str, filter: &str) -> (Folder, Ran) {
    let folder = Folder::new();
    let script = format!("tee -a events | '{BACKSTACK}' serve --subject stack-pair | {filter}");
    folder.write("app.json", APP).write("subject.sh", script);
    // With more shards than units each has one, in the order of the plan.
    let shard = |index: usize| {
        let shard = format!("{index}/9999");
        let common = ["verify", "app.json", "--format", "json"];
        folder.run(&[&common[..], &["--subject", subject, "--shard", &shard]].concat())
    };
    shard(9999);
    let units = &report(&folder)["unfinished"];
    let [rules, searches] = ["rules", "searches"].map(|it| units[it].as_array().unwrap());
    let place = (searches.iter()).position(|it| it.as_str().unwrap().starts_with(SEARCH));
    folder.write("events", "");
    let ran = shard(rules.len() + place.unwrap() + 1);
    (folder, ran)
}

fn report(folder: &Folder) -> Value {
    serde_json::from_str(&folder.read("backstack-report/report.json")).unwrap()
}

/// A filter that edits the answer to `hello` alone.
fn introducing(edit: &str) -> String {
    format!(r#"{{ read -r hello; echo "$hello" | sed '{edit}'; cat; }}"#)
}

/// Each line as a batch.
fn sent(folder: &Folder) -> Vec<Vec<Value>> {
    let lines = folder.read("events");
    let batch = |line| match serde_json::from_str(line).unwrap() {
        Value::Array(events) => events,
        other => vec![other],
    };
    lines.lines().map(batch).collect()
}

#[test]
fn a_subject_that_saves_is_searched_exactly_as_in_process() {
    let [own, served] = ["stack-pair", SERVED].map(|subject| {
        let (folder, ran) = search(subject, "cat");
        ran.exits(0);
        report(&folder)["searches"][0].take()
    });
    assert_eq!(
        (&served["kind"], &served["complete"]),
        (&json!("exhaustive"), &json!(true))
    );
    assert_eq!(served, own);
}

#[test]
fn events_come_in_batches_and_states_are_released_on_the_way() {
    let (folder, _) = search(SERVED, "cat");
    let batches = sent(&folder);
    let (mut kept, mut most_kept, mut saved) = (BTreeSet::new(), 0, 0);
    for event in batches.iter().flatten() {
        if event["event"] == "save" {
            saved += 1;
            kept.insert(event["state"].as_u64());
        }
        for state in event["states"].as_array().into_iter().flatten() {
            assert!(kept.remove(&state.as_u64()));
        }
        most_kept = most_kept.max(kept.len());
    }
    assert!(2 * most_kept < saved, "{most_kept} of {saved} at once");
    assert!(batches.iter().any(|it| it.len() > 5));
}

#[test]
fn a_subject_of_the_first_release_is_sent_nothing_new() {
    let (folder, ran) = search(SERVED, &introducing(r#"s/,"swaps".*/}}/"#));
    ran.exits(0);
    let search = &report(&folder)["searches"][0];
    assert_eq!(
        (&search["kind"], &search["complete"]),
        (&json!("replayed"), &json!(true))
    );
    let events = folder.read("events");
    for new in [
        "\n[",
        "\"lane\"",
        "\"recentTasks\"",
        "\"intent\"",
        "\"save\"",
        "\"fingerprint\"",
    ] {
        assert!(!events.contains(new), "{new}");
    }
}

#[test]
fn an_event_that_a_subject_ignores_is_not_sent() {
    let (folder, _) = search(SERVED, &introducing(r#"s/"swaps"/"ignores":["tick"],&/"#));
    let events = folder.read("events");
    assert!(events.contains("\"idle\"") && !events.contains("\"tick\""));
}

/// Only GNU's `sed` passes each line on at once.
#[cfg(target_os = "linux")]
#[test]
fn a_fingerprint_that_says_nothing_ends_the_run() {
    for (edit, message) in [
        (
            r#"s/"fingerprint":"[^"]*"/"fingerprint":"0"/"#,
            "the same with tasks as without any",
        ),
        (
            r#"s/,"fingerprint":"[^"]*"//"#,
            "lacks the key `fingerprint`",
        ),
        (
            r#"s/"fingerprint":/"threw":/"#,
            "it threw during `fingerprint`",
        ),
    ] {
        let (_, ran) = search(SERVED, &format!("sed -u '{edit}'"));
        ran.exits(3).prints(message);
    }
}
