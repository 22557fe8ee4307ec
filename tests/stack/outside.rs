//! A chooser or a picker in a guest's task.

use backstack::{ActivityId, Caller, Flags, LaunchMode, Token};

use crate::phone::*;

fn start_picker(phone: &mut Phone, caller: ActivityId) -> Token {
    let commands = phone.stack.start_outside(phone.now, caller, None, false);
    phone.execute(commands.unwrap());
    let picker = phone.host.start_outside(phone.token(caller), false);
    phone.run(Vec::new());
    picker
}

fn under_picker(mode: LaunchMode) -> (Phone, ActivityId, Token) {
    let mut phone = Phone::with([with_mode("A", mode)]);
    let guest = phone.launch("A");
    let picker = start_picker(&mut phone, guest);
    (phone, guest, picker)
}

#[test]
fn it_keeps_the_task_until_it_finishes() {
    let (mut phone, guest, picker) = under_picker(LaunchMode::Standard);
    assert!(phone.stack.top_activity().is_none());

    phone.finish(guest);
    assert_eq!(phone.tasks(), [["Outside"]]);
    assert_eq!(phone.stack.activities().count(), 0);

    phone.host.finish(picker);
    phone.run(Vec::new());
    assert_eq!(phone.stack.tasks().len(), 0);
}

#[test]
fn a_single_task_start_clears_it() {
    let (mut phone, guest, _) = under_picker(LaunchMode::SingleTask);

    assert_eq!(phone.launch("A"), guest);
    assert_eq!(phone.tasks(), [["A"]]);
}

#[test]
fn clear_task_clears_it_when_no_stub_is_beneath() {
    let (mut phone, guest, _) = under_picker(LaunchMode::Standard);
    phone.finish(guest);

    let clearing = intent("A", Flags::NEW_TASK | Flags::CLEAR_TASK);
    phone.start_by(Caller::Context(OWNER, APP), clearing);

    assert_eq!(phone.tasks(), [["A"]]);
}

#[test]
fn it_stops_single_top_reuse() {
    let (mut phone, guest, _) = under_picker(LaunchMode::SingleTop);

    phone.start_by(Caller::Activity(guest), intent("A", Flags::empty()));

    assert_eq!(phone.tasks(), [["A", "Outside", "A"]]);
}

#[test]
fn it_does_not_hide_a_dropped_start() {
    let (mut phone, guest, _) = under_picker(LaunchMode::Standard);

    phone.drops_next_start = true;
    let start = phone.try_start(Caller::Activity(guest), intent("A", Flags::empty()));

    assert!(start.is_ok());
    assert_eq!(phone.stack.activities().count(), 1);
}

#[test]
fn a_snapshot_keeps_it() {
    let (phone, ..) = under_picker(LaunchMode::Standard);
    let mut restarted = Phone::with([with_mode("A", LaunchMode::Standard)]).stack;

    restarted.load_snapshot(&phone.stack.snapshot()).unwrap();

    assert_eq!(restarted, phone.stack);
}
