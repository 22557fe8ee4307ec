//! Counterexamples that `verify` and the fuzzer once found in the stack.

use crate::support::Folder;

const SCENARIOS: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/tests/fixtures/regressions.jsonl"
);

#[test]
fn fixed_faults_stay_fixed() {
    for subject in ["model", "stack", "stack-pair"] {
        let ran = Folder::new().run(&["run", SCENARIOS, "--subject", subject]);
        ran.exits(0).prints(" 0 skipped");
    }
}
