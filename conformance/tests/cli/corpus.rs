//! The model does what Android's own code was recorded to do. See `docs/android.md`.

use std::fs;

use serde_json::Value;

use crate::support::Folder;

#[test]
fn the_model_passes_every_recording_at_every_level() {
    for api in 31..=37 {
        let path = format!(
            "{}/tests/corpus/api-{api}.jsonl",
            env!("CARGO_MANIFEST_DIR")
        );
        let recordings = fs::read_to_string(&path).unwrap();
        for line in recordings.lines() {
            let scenario: Value = serde_json::from_str(line).unwrap();
            let source = scenario["source"].as_str().unwrap_or_default();
            assert!(
                source.starts_with("recorded from android-all"),
                "{}",
                scenario["id"]
            );
        }

        let ran = Folder::new().run(&["run", &path, "--api", &api.to_string()]);

        let count = recordings.lines().count();
        ran.exits(0).prints(&format!("{count} passed, 0 failed"));
    }
}
