//! The codec and intent resolution, against recordings of Android's own classes at each level.
//!
//! `.ci/steps/android-recordings` checks that the recordings are still what Android does, and runs
//! these tests on longer ones.

mod parcels;
mod resolution;

use std::path::{Path, PathBuf};
use std::{env, fs};

use backstack::extras::Layout;
use serde::de::DeserializeOwned;

/// The records in one file of one level.
fn recording<T: DeserializeOwned>(level: Layout, name: &str) -> Vec<T> {
    let committed = || Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/android/recordings");
    let folder = env::var_os("BACKSTACK_RECORDINGS").map_or_else(committed, PathBuf::from);
    let path = folder.join(format!("api{}/{name}.jsonl", u32::from(level)));
    let text = fs::read_to_string(&path).unwrap_or_else(|it| panic!("{}: {it}", path.display()));
    assert!(!text.is_empty(), "{} is empty", path.display());
    let parse = |line| serde_json::from_str(line).unwrap();
    text.lines().map(parse).collect()
}
