//! A manifest and a user's actions, played on the stack beside the model of Android.

#![no_main]

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/artifacts/actions");

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Err(scenario) = backstack_conformance::fuzzing::check_sequence(input) {
        let mut hasher = DefaultHasher::new();
        scenario.hash(&mut hasher);
        let path = format!("{FOLDER}/scenario-{:016x}.json", hasher.finish());
        fs::create_dir_all(FOLDER)
            .and_then(|()| fs::write(&path, &scenario))
            .expect(&scenario);
        panic!("the stack and the model part:\n{scenario}\nbackstack run {path} --subject stack");
    }
});
