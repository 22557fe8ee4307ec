//! The codec against bytes that Android's own classes wrote, in the file `$BACKSTACK_VECTORS`.

use std::process::Command;
use std::{env, fs};

use backstack::ProxyExtras;
use backstack::extras::{Layout, Parcel};
use serde::Deserialize;
use serde_json::Value;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Vector {
    id: String,
    api: Layout,
    hex: String,
    binder_offsets: Vec<usize>,
    expect: Value,
}

impl Vector {
    fn parcel(&self) -> Parcel {
        let byte = |at| u8::from_str_radix(&self.hex[at..at + 2], 16).unwrap();
        Parcel {
            bytes: (0..self.hex.len()).step_by(2).map(byte).collect(),
            binders: self.binder_offsets.clone(),
        }
    }

    /// What `backstack extras` makes of it.
    fn shown(&self) -> Value {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, &self.hex).unwrap();
        let binders: Vec<_> = self.binder_offsets.iter().map(usize::to_string).collect();
        let output = Command::new(env!("CARGO_BIN_EXE_backstack"))
            .args([
                "extras",
                "--format",
                "json",
                "--binders",
                &binders.join(","),
            ])
            .args(["--api", &u32::from(self.api).to_string()])
            .arg(file.path())
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{}: {}",
            self.id,
            String::from_utf8_lossy(&output.stderr)
        );
        serde_json::from_slice(&output.stdout).unwrap()
    }
}

fn vectors() -> Vec<Vector> {
    let path = env::var("BACKSTACK_VECTORS").expect("run .ci/steps/extras-vectors");
    let text = fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path}: {error}"));
    let vectors: Vec<Vector> = text
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert!(!vectors.is_empty(), "{path} has no vector");
    vectors
}

#[test]
fn each_decodes_to_the_values_that_were_put_in() {
    let vectors = vectors();
    for vector in &vectors {
        let mut shown = vector.shown();
        let target = shown["target"].as_object_mut();
        if let Some(hidden) = target.and_then(|it| it.remove("hiddenExtraKeys")) {
            assert_eq!(
                vector.api,
                Layout::Api31,
                "{}: later levels give lengths",
                vector.id
            );
            let expected = &vector.expect["target"]["extraKeys"];
            assert_only_some_keys_are_hidden(&shown["target"]["extraKeys"], &hidden, expected);
            println!(
                "{}: {hidden} keys lie behind an app's own Parcelable",
                vector.id
            );
            shown["target"]["extraKeys"] = expected.clone();
        }
        for key in ["userId", "target", "activity"] {
            assert_eq!(shown[key], vector.expect[key], "{}: {key}", vector.id);
        }
    }
    println!("{} vectors decode to their values", vectors.len());
}

fn assert_only_some_keys_are_hidden(seen: &Value, hidden: &Value, expected: &Value) {
    let (seen, expected) = (seen.as_array().unwrap(), expected.as_array().unwrap());
    assert!(seen.iter().all(|key| expected.contains(key)));
    assert_eq!(*hidden, expected.len() - seen.len());
}

#[test]
fn each_encodes_to_the_same_bytes_even_after_a_snapshot() {
    for vector in vectors() {
        let parcel = vector.parcel();
        let extras = ProxyExtras::decode(&parcel.bytes, &parcel.binders, vector.api).unwrap();
        let stored: ProxyExtras =
            serde_json::from_str(&serde_json::to_string(&extras).unwrap()).unwrap();
        assert_eq!(stored, extras, "{}", vector.id);
        assert_eq!(stored.encode(vector.api).unwrap(), parcel, "{}", vector.id);
    }
}

/// This does not lean on anything kept from the input, such as the order of the keys.
#[test]
fn extras_made_anew_from_the_four_values_are_the_same_bytes() {
    for vector in vectors() {
        let parcel = vector.parcel();
        let it = ProxyExtras::decode(&parcel.bytes, &parcel.binders, vector.api).unwrap();
        let Some(target) = it.target().cloned() else {
            continue;
        };
        let activity = it.activity().unwrap().clone();
        let anew = ProxyExtras::new(it.user().unwrap(), it.record().unwrap(), target, activity);
        assert_eq!(anew.encode(vector.api).unwrap(), parcel, "{}", vector.id);
    }
}

#[test]
fn every_proper_prefix_is_refused() {
    let mut refused = 0;
    for vector in vectors() {
        let Parcel { bytes, binders } = vector.parcel();
        for length in 0..bytes.len() {
            let inside = &binders[..binders.partition_point(|&offset| offset < length)];
            let decodes = |bytes: &[u8]| ProxyExtras::decode(bytes, inside, vector.api).is_ok();
            let mut prefix = bytes[..length].to_vec();
            assert!(!decodes(&prefix), "{}: {length} bytes", vector.id);
            // With the outer length corrected, the cut is met deep inside.
            if length > 8 {
                prefix[..4].copy_from_slice(&(length as u32 - 8).to_le_bytes());
                assert!(
                    !decodes(&prefix),
                    "{}: {length} bytes, corrected",
                    vector.id
                );
            }
            refused += 1;
        }
    }
    println!("{refused} prefixes are refused");
}
