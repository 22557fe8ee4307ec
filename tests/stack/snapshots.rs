//! A restart of the stack's own process.

use backstack::{Flags, LaunchMode, SnapshotError, Stack};
use serde_json::{Value, json};

use crate::phone::*;

const VERSION_1: &[u8] = include_bytes!("snapshot-v1.json");

fn installed() -> Phone {
    Phone::with([activity("A"), with_mode("B", LaunchMode::SingleTop)])
}

/// `B` is launching, owes `A` a result, and has a new intent waiting.
fn in_mid_flight() -> Phone {
    let mut phone = installed();
    phone.launch("A");
    phone.holding = true;
    phone.ask("B", Flags::empty(), 7);
    phone.start("B");
    phone
}

fn load(bytes: &[u8]) -> Result<Stack, SnapshotError> {
    let mut stack = installed().stack;
    stack
        .load_snapshot(bytes)
        .inspect_err(|_| assert_eq!(stack, installed().stack))?;
    Ok(stack)
}

fn load_edited(pointer: &str, value: Value) -> Result<Stack, SnapshotError> {
    let mut snapshot: Value = serde_json::from_slice(VERSION_1).unwrap();
    *snapshot.pointer_mut(pointer).unwrap() = value;
    load(snapshot.to_string().as_bytes())
}

#[test]
fn a_restarted_stack_finishes_what_was_under_way() {
    for bytes in [&in_mid_flight().stack.snapshot(), VERSION_1] {
        let mut phone = in_mid_flight();
        phone.stack = load(bytes).unwrap();

        phone.release();
        let b = phone.top();
        phone.finish(b);

        assert_eq!(phone.new_intents, [b]);
        assert_eq!(phone.results, [(phone.top(), 7, -1)]);
    }
}

#[test]
fn what_is_not_a_snapshot_of_this_format_is_refused() {
    let deep = "[".repeat(100_000);
    for bytes in [b"", &VERSION_1[..VERSION_1.len() / 2], deep.as_bytes()] {
        assert!(matches!(load(bytes), Err(SnapshotError::Malformed(_))));
    }
    assert_eq!(
        load(br#"{"format": 2}"#),
        Err(SnapshotError::UnknownFormat(2))
    );
}

#[test]
fn a_snapshot_that_contradicts_itself_is_refused() {
    for (pointer, value) in [
        ("/state/behindHome", json!(2)),
        ("/state/counter", json!(1)),
        ("/state/counter", json!(u64::MAX)),
        ("/state/tasks/0/activities", json!([2, 2, 4])),
        ("/state/tasks/0/activities", json!([2])),
        ("/state/records/2/slot", json!(1)),
        ("/state/records/2/seat/variant", json!(200)),
        ("/state/records/2/finishing", json!(true)),
        ("/state/processes/0/records", json!(0)),
        ("/state/launching/0/0", json!(2)),
        ("/state/mail/0/to", json!(9)),
    ] {
        assert!(
            matches!(
                load_edited(pointer, value),
                Err(SnapshotError::Inconsistent(_))
            ),
            "{pointer}"
        );
    }
}

#[test]
fn a_snapshot_of_another_version_of_a_guest_is_refused() {
    let mut stack = Phone::with([activity("A"), activity("B")]).stack;

    assert_eq!(
        stack.load_snapshot(VERSION_1),
        Err(SnapshotError::NotInstalled(OWNER, component("B")))
    );
}
