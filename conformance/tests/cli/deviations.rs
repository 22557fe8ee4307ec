//! The scenarios of docs/deviations.md show what that page says.

use crate::support::Folder;

const SCENARIOS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/deviations.json");

#[test]
fn each_scenario_shows_its_deviation_on_the_classic_pair() {
    let ran = Folder::new().run(&[
        "run",
        SCENARIOS,
        "--subject",
        "stack-pair",
        "--format",
        "json",
    ]);

    let report = ran.exits(0).json();
    assert_eq!(report["deviated"], 3);
    for result in report["results"].as_array().unwrap() {
        let name = result["id"]
            .as_str()
            .unwrap()
            .trim_start_matches("deviation/");
        assert!(result["reason"].to_string().contains(name), "{result}");
    }
}

#[test]
fn extra_stubs_leave_only_reparenting() {
    let ran = Folder::new().run(&["run", SCENARIOS, "--subject", "stack"]);

    let text = ran.exits(0).prints("1 passed, 0 failed, 2 deviated").out;
    assert_eq!(text.matches("reparent-recreates, on").count(), 2, "{text}");
}
