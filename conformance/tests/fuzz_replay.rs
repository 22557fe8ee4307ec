//! Replays the fuzz targets' seeds and every past finding, without a fuzzer.

#[path = "../../fuzz/src/lib.rs"]
mod fuzz;

use std::path::{Path, PathBuf};
use std::{env, fs};

fn folder(kind: &str, target: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../fuzz")
        .join(kind)
        .join(target)
}

fn replay(target: &str, check: fn(&[u8])) {
    let seeds = fs::read_dir(folder("seeds", target)).expect("every target has seeds");
    let findings = fs::read_dir(folder("findings", target))
        .into_iter()
        .flatten();
    for entry in seeds.chain(findings) {
        let path = entry.unwrap().path();
        println!("{}", path.display());
        check(&fs::read(path).unwrap());
    }
}

#[test]
fn what_decodes_encodes_to_the_same_bytes() {
    replay("decode", fuzz::decode::check);
}

#[test]
fn built_values_come_back_from_their_bytes() {
    replay("round_trip", fuzz::round_trip::check);
}

#[test]
fn no_sequence_of_events_breaks_the_stack() {
    replay("events", fuzz::events::check);
}

#[test]
fn the_stack_follows_the_model_through_any_actions() {
    replay("actions", |input| {
        if let Err(scenario) = backstack_conformance::fuzzing::check_sequence(input) {
            panic!("{scenario}");
        }
    });
}

#[test]
fn the_seeds_of_decode_are_what_the_encoder_writes() {
    for (name, bytes) in fuzz::seeds::for_decode() {
        let path = folder("seeds", "decode").join(&name);
        if env::var_os("UPDATE_SEEDS").is_some() {
            fs::write(&path, &bytes).unwrap();
        }
        assert!(
            fs::read(path).is_ok_and(|it| it == bytes),
            "{name} differs; UPDATE_SEEDS=1 rewrites it"
        );
    }
}
