//! `backstack verify --rules`

use serde_json::{Value, json};

use crate::support::{Folder, Ran};

const VERSION_1: &str = include_str!("../fixtures/rules-1.json");

/// The file of version 1, with these keys of its rule replaced.
fn rules_with(keys: &Value) -> Value {
    let mut file: Value = serde_json::from_str(VERSION_1).unwrap();
    let rule = file["rules"][0].as_object_mut().unwrap();
    rule.extend(keys.as_object().unwrap().clone());
    file
}

fn scenarios(steps: Value) -> Value {
    json!([crate::run::scenario(steps)])
}

/// Verifies only the share that holds the user's rule, which follows the built-in ones.
fn verify(folder: &Folder, subject: &str) -> (Ran, Value) {
    let share = |share: &str| {
        let args = ["verify", "--rules", "mine", "--out", "out"];
        let ran = folder.run(&[&args[..], &["--subject", subject, "--shard", share]].concat());
        let report: Value = serde_json::from_str(&folder.read("out/report.json")).unwrap();
        (ran, report)
    };
    let planned = share("1/9999").1["plan"]["rules"].as_array().unwrap().len();
    let (ran, report) = share(&format!("{planned}/9999"));
    let result = report["rules"]["results"][0].clone();
    assert_eq!(result["id"], "shop/login-is-forgotten");
    (ran, result)
}

fn judged(keys: &Value, subject: &str) -> (Ran, Value) {
    let folder = Folder::new();
    folder.write("mine/r.json", rules_with(keys).to_string());
    verify(&folder, subject)
}

#[test]
fn a_rule_of_version_1_is_checked_on_the_subject() {
    let (ran, rule) = judged(&json!({}), "stack");

    ran.exits(0);
    assert_eq!(rule["status"], "passed");
    assert_eq!(rule["checkedOn"], "subject");
    assert_eq!(rule["levels"], json!([31, 32, 33, 34, 35, 36, 37]));
}

#[test]
fn a_rule_of_older_levels_or_of_the_system_has_the_models_result() {
    for keys in [json!({"api": {"to": 33}}), json!({"system": true})] {
        let (_, rule) = judged(&keys, "classic");

        assert_eq!(rule["status"], "passed");
        assert_eq!(rule["checkedOn"], "model");
    }
}

#[test]
fn a_rule_that_android_does_not_keep_fails_and_the_subject_is_not_blamed() {
    let wrong = scenarios(json!([{"expect": {"tasks": []}}]));

    let (ran, rule) = judged(&json!({"scenarios": wrong}), "stack");

    ran.exits(1);
    assert_eq!(rule["status"], "failed");
    assert_eq!(rule["checkedOn"], "model");
}

#[test]
fn a_broken_property_fails_a_rule_whose_expectations_hold() {
    let reorder = json!({"do": "start", "activity": "Main", "flags": "REORDER_TO_FRONT"});
    let lax = scenarios(json!([reorder, {"expect": {"error": "none"}}]));
    let folder = Folder::new();
    let file = rules_with(&json!({"scenarios": lax}));
    folder.write("mine/r.json", file.to_string());

    let (ran, rule) = verify(&folder, "classic");

    ran.exits(1).prints("breaks matches-reference");
    let saved = format!("out/{}", rule["scenario"].as_str().unwrap());
    folder
        .run(&["run", &saved, "--subject", "classic"])
        .exits(1);
    folder.run(&["run", &saved, "--subject", "stack"]).exits(0);
}

#[test]
fn a_bad_file_of_rules_is_refused() {
    let refused = |content: Value, message: &str| {
        let folder = Folder::new();
        folder.write("mine/r.json", content.to_string());
        let ran = folder.run(&["verify", "--rules", "mine"]).exits(2);
        ran.says("r.json").says(message);
    };
    refused(json!({"format": 2, "new": 1}), "version 2 is unknown");
    refused(json!({"rules": []}), "missing field `format`");
    refused(json!({"format": 1, "rules": []}), "lists no rule");
    refused(crate::run::scenario(json!([])), "this is a scenario");
    let mut outside = scenarios(json!([{"expect": {"tasks": []}}]));
    outside[0]["api"] = json!([30]);
    let misspelt = scenarios(json!([{"expect": {"tasks": [["Mian"]]}}]));
    for (keys, message) in [
        (
            json!({"id": "task/callers"}),
            "used in the built-in catalogue",
        ),
        (json!({"sentence": " "}), "sentence: is empty"),
        (json!({"refutde": true}), "did you mean `refuted`?"),
        (json!({"api": {"from": 22}}), "API level 22 is not modelled"),
        (
            json!({"api": {"from": 30, "to": 29}}),
            "`from` is above `to`",
        ),
        (json!({"api": [30, 36]}), "an object with `from` and `to`"),
        (
            json!({"modelRules": ["task/nwe"]}),
            "modelRules: unknown rule",
        ),
        (json!({"scenarios": []}), "needs at least one"),
        (json!({"scenarios": scenarios(json!([]))}), "cannot fail"),
        (json!({"scenarios": outside}), "30 is not among the rule's"),
        (
            json!({"scenarios": misspelt}),
            "scenario `s`: steps[2]: unknown",
        ),
    ] {
        refused(rules_with(&keys), message);
    }
}

#[test]
fn a_folder_without_rules_is_refused() {
    let folder = Folder::new();
    folder.write("mine/notes.txt", "");

    (folder.run(&["verify", "--rules", "mine"]).exits(2)).says("mine: no rule found");
}

#[test]
fn the_rules_are_part_of_the_digest_that_shards_must_share() {
    let folder = Folder::new();
    for (name, share) in [("a", "1/9999"), ("b", "2/9999")] {
        let file = format!("{name}.json");
        folder.write(&file, rules_with(&json!({"sentence": name})).to_string());
        (folder.run(&["verify", "--rules", &file, "--shard", share, "--out", name])).exits(0);
    }

    let digest = |name: &str| {
        let report = folder.read(&format!("{name}/report.json"));
        serde_json::from_str::<Value>(&report).unwrap()["run"]["digest"].clone()
    };
    assert_ne!(digest("a"), digest("b"));
}
