//! What Android's own code did where the model once differed from it.

use std::fs;

use backstack_model::{Api, Switch};
use serde_json::{Value, json};

use crate::support::Folder;

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/android");

const FIXED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/cases/android.jsonl");

/// The oldest level whose code can be run.
const OLDEST_RECORDED: u32 = 31;

#[test]
fn the_model_does_what_android_did() {
    let ran = Folder::new().run(&["run", FIXTURES, FIXED, "--subject", "model"]);
    ran.exits(0).prints(" 0 skipped");
}

/// Otherwise the scenario would not show the difference that the switch states.
#[test]
fn each_switch_of_recorded_levels_has_a_scenario_that_fails_without_it() {
    let lines = fs::read_to_string(FIXED).unwrap();
    let scenarios = lines
        .lines()
        .map(|line| serde_json::from_str(line).unwrap());
    let scenarios: Vec<Value> = scenarios.collect();
    let recorded = || Api::all().filter(|api| api.level() >= OLDEST_RECORDED);
    for &switch in Switch::ALL {
        if !recorded().any(|api| api.has(switch)) {
            continue;
        }
        let id = format!("switch/{switch:?}");
        let scenario = scenarios.iter().find(|scenario| scenario["id"] == id);
        let mut scenario = scenario.unwrap_or_else(|| panic!("no {id}")).clone();
        let without = recorded().filter(|api| !api.has(switch));
        scenario["api"] = json!(Vec::from_iter(without.map(Api::level)));
        let folder = Folder::new();
        folder.write("switch.json", scenario.to_string());
        folder.run(&["run", "switch.json"]).exits(1).prints(&id);
    }
}
