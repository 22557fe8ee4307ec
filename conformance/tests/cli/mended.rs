//! Counterexamples that `verify` once found in the stack.

use crate::support::Folder;

const SCENARIOS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/mended.jsonl");

#[test]
fn mended_faults_stay_mended() {
    for subject in ["model", "stack", "stack-pair"] {
        let ran = Folder::new().run(&["run", SCENARIOS, "--subject", subject]);
        ran.exits(0).prints(" 0 skipped");
    }
}
