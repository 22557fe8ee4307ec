//! A restart of the stack's own process.

use backstack::{Flags, LaunchMode, SnapshotError, Stack};
use serde_json::{Value, json};

use crate::phone::*;

const VERSION_1: &[u8] = include_bytes!("snapshot-v1.json");

fn installed() -> Phone {
    Phone::with([activity("A"), with_mode("B", LaunchMode::SingleTop)])
}

/// `B` is launching, and has a pending result for `A` and a new intent waiting.
fn with_launch_pending() -> Phone {
    let mut phone = installed();
    phone.launch("A");
    phone.delays_callbacks = true;
    phone.start_for_result("B", Flags::empty(), 7);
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
    for bytes in [&with_launch_pending().stack.snapshot(), VERSION_1] {
        let mut phone = with_launch_pending();
        phone.stack = load(bytes).unwrap();

        phone.deliver_callbacks();
        let b = phone.top();
        phone.finish(b);

        assert_eq!(phone.new_intents, [b]);
        assert_eq!(phone.results, [(phone.top(), 7, -1)]);
    }
}

#[test]
fn a_snapshot_is_written_with_the_keys_of_format_1() {
    let mut stored: Value = serde_json::from_slice(VERSION_1).unwrap();
    // Names that the file happens not to hold.
    stored["state"]["steps"] = json!([{"fill": 1}]);
    stored["state"]["records"]["2"]["exposure"] = json!("dormant");

    let written = load(stored.to_string().as_bytes()).unwrap().snapshot();

    assert_eq!(serde_json::from_slice::<Value>(&written).unwrap(), stored);
}

#[test]
fn a_snapshot_that_knows_only_the_next_starter_keeps_that() {
    let mut stored: Value = serde_json::from_slice(VERSION_1).unwrap();
    stored["state"]["hasRaisedInstance"] = json!(true);

    let stack = load(stored.to_string().as_bytes()).unwrap();

    let written: Value = serde_json::from_slice(&stack.snapshot()).unwrap();
    assert_eq!(written["state"]["starters"], json!([true, false, false]));
    assert_eq!(load(&stack.snapshot()).unwrap(), stack);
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
