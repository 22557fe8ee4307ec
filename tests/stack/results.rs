//! Who gets a result, and how often.

use backstack::{ActivityFlags, Caller, Flags, ResultRequest, Slot, StartError};

use crate::phone::*;

const OK: i32 = -1;
const CANCELED: i32 = 0;

fn three_screens() -> Phone {
    Phone::with([
        activity("A"),
        activity("B").with_process(":b"),
        activity("C"),
    ])
}

#[test]
fn the_caller_gets_the_result_when_the_callee_finishes() {
    let mut phone = three_screens();
    let a = phone.launch("A");
    let b = phone.start_for_result("B", Flags::empty(), 7);

    phone.finish(b);

    assert_eq!(phone.results, [(a, 7, OK)]);
}

#[test]
fn new_task_cancels_the_request_at_once_and_for_good() {
    let mut phone = three_screens();
    let a = phone.launch("A");

    let b = phone.start_for_result("B", Flags::NEW_TASK, 7);
    assert_eq!(phone.results, [(a, 7, CANCELED)]);

    phone.finish(b);
    assert_eq!(phone.results.len(), 1);
}

#[test]
fn a_forwarded_result_comes_from_the_last_activity_only() {
    let mut phone = three_screens();
    let a = phone.launch("A");
    let b = phone.start_for_result("B", Flags::empty(), 7);
    let c = phone.start_with("C", Flags::FORWARD_RESULT);

    phone.finish(b);
    assert_eq!(phone.results, []);
    assert_eq!(
        phone.stack.activity(c).unwrap().calling_activity(),
        Some(&component("A"))
    );

    phone.finish(c);
    assert_eq!(phone.results, [(a, 7, OK)]);
}

#[test]
fn forwarding_and_asking_at_once_is_refused() {
    let mut phone = three_screens();
    let caller = Caller::ForResult(phone.launch("A"), ResultRequest { code: 1, who: None });

    let refused = phone.try_start(caller, intent("B", Flags::FORWARD_RESULT));

    assert_eq!(refused, Err(StartError::ForwardsAndRequests));
}

#[test]
fn a_no_history_caller_never_sees_its_result() {
    let mut phone = Phone::with([
        activity("A").with_flags(ActivityFlags::NO_HISTORY),
        activity("B"),
    ]);
    phone.launch("A");
    let b = phone.start_for_result("B", Flags::empty(), 7);
    assert_eq!(
        phone.stack.activity(b).unwrap().calling_package(),
        Some(APP)
    );

    phone.finish(b);

    assert_eq!(phone.results, []);
}

#[test]
fn a_result_waits_for_an_caller_whose_process_died() {
    let mut phone = three_screens();
    let a = phone.launch("A");
    let b = phone.start_for_result("B", Flags::empty(), 7);
    phone.kill(Slot(0));

    phone.finish(b);

    assert_eq!(phone.results, [(a, 7, OK)]);
    assert_eq!(phone.processes_started, [Slot(0), Slot(1), Slot(0)]);
}

#[test]
fn an_unreceived_result_is_delivered_again_after_its_process_died() {
    let mut phone = three_screens();
    let a = phone.launch("A");
    let c = phone.start_for_result("C", Flags::empty(), 7);
    let b = phone.start("B");
    phone.finish(c);
    phone.kill(Slot(0));
    phone.results.clear();

    phone.finish(b);

    assert_eq!(phone.results, [(a, 7, OK)]);
}

#[test]
fn a_result_that_was_received_is_not_delivered_again() {
    let mut phone = three_screens();
    phone.launch("A");
    let c = phone.start_for_result("C", Flags::empty(), 7);
    phone.finish(c);
    let b = phone.start("B");
    phone.kill(Slot(0));

    phone.finish(b);

    assert_eq!(phone.results.len(), 1);
}

#[test]
fn a_resumed_caller_gets_a_cancellation_immediately() {
    let mut phone = three_screens();
    let a = phone.launch("A");
    let b = phone.start_for_result("B", Flags::NEW_TASK, 7);
    phone.kill(Slot(0));
    phone.start_for_result("C", Flags::NEW_TASK | Flags::CLEAR_TASK, 8);

    assert_eq!(phone.results, [(a, 7, CANCELED), (b, 8, CANCELED)]);
}

#[test]
fn a_result_sent_behind_home_outlives_the_process() {
    let mut phone = three_screens();
    let a = phone.launch("A");
    phone.start_for_result("B", Flags::NO_HISTORY, 7);
    phone.home();
    phone.kill(Slot(0));
    phone.results.clear();

    phone.launch("A");

    assert_eq!(phone.results, [(a, 7, CANCELED)]);
}

#[test]
fn an_activity_restored_beneath_a_translucent_one_waits_for_its_intent() {
    let dialog = activity("Dialog")
        .with_translucent(true)
        .with_process(":dialog");
    let mut phone = Phone::with([activity("A"), dialog]);
    let a = phone.launch("A");
    phone.home();
    phone.kill(Slot(0));
    let both = [
        intent("A", Flags::NEW_TASK | Flags::SINGLE_TOP),
        intent("Dialog", Flags::empty()),
    ];
    let caller = Caller::Context(OWNER, APP);
    phone.call(|stack, now| Ok(stack.start_all(now, caller, &both).unwrap().commands));
    assert_eq!(phone.new_intents, []);

    phone.back();

    assert_eq!(phone.new_intents, [a]);
}

#[test]
fn a_callee_that_crashes_cancels() {
    let mut phone = three_screens();
    let a = phone.launch("A");
    phone.start_for_result("B", Flags::empty(), 7);

    phone.kill(Slot(1));

    assert_eq!(phone.results, [(a, 7, CANCELED)]);
}
