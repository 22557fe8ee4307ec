//! Counterexamples that `verify` and the fuzzer once found in the stack.

use crate::support::Folder;

const SCENARIOS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/cases/regressions.jsonl");

/// Each fails on a stack that expects a kinder host than Android.
const ABOUT_THE_HOST: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/cases/host.jsonl");

/// Each combines moves that seldom meet.
const COMBINED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/cases/combined.jsonl");

/// Recorded from Android.
const RARE_STATES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/cases/rare-states.jsonl");

/// Each ends in a move that no container with the classic pair of stubs can follow.
const LIMITS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/cases/limits.jsonl");

#[test]
fn moves_beyond_a_container_are_left_out_by_name() {
    let ran = Folder::new().run(&["run", LIMITS, "--subject", "stack-pair"]);
    ran.prints(" 0 failed, 0 deviated, 9 skipped")
        .prints("(outside-finishes-alone)")
        .prints("(outside-result-recreated)")
        .prints("(uncreated-beneath-its-class)")
        .prints("(top-taken-for-paused)");
}

#[test]
fn a_result_that_android_delivers_twice_is_no_fault_of_the_container() {
    let scenario = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/fixtures/repeated-result.json"
    );
    let ran = Folder::new().run(&["run", scenario, "--subject", "stack"]);
    ran.exits(0).prints("1 passed");
}

/// With one pair of stubs, the list's top does not tell them apart.
#[test]
fn the_listed_top_tells_which_stub_has_survived_its_process() {
    let scenario = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/fixtures/listed-top.json"
    );
    let ran = Folder::new().run(&["run", scenario, "--subject", "stack"]);
    ran.exits(0).prints("1 passed");
}

#[test]
fn fixed_faults_stay_fixed() {
    for subject in ["model", "stack", "stack-pair"] {
        let ran = Folder::new().run(&[
            "run",
            SCENARIOS,
            ABOUT_THE_HOST,
            COMBINED,
            RARE_STATES,
            "--subject",
            subject,
        ]);
        ran.exits(0).prints(" 0 skipped");
    }
}
