//! `CLEAR_WHEN_TASK_RESET`, `LAUNCH_ADJACENT`, and what a refused start leaves behind.

use backstack::{Caller, Flags, ResultRequest, StartError};

use crate::phone::*;

const CLEAR_WHEN_TASK_RESET: Flags = Flags::NEW_DOCUMENT;
const ADJACENT: Flags = Flags::NEW_TASK.union(Flags::LAUNCH_ADJACENT);

fn three_screens() -> Phone {
    Phone::with(["A", "B", "C"].map(activity))
}

#[test]
fn a_reset_clears_from_the_marked_activity_up() {
    let mut phone = three_screens();
    phone.launch("A");
    phone.start_for_result("B", CLEAR_WHEN_TASK_RESET, 7);
    phone.start("C");

    phone.launch("A");

    assert_eq!(phone.tasks(), [["A"]]);
}

#[test]
fn a_marked_activity_that_finishes_passes_the_mark_up() {
    let mut phone = three_screens();
    phone.launch("A");
    let b = phone.start_for_result("B", CLEAR_WHEN_TASK_RESET, 7);
    phone.start("C");
    phone.finish(b);

    phone.launch("A");

    assert_eq!(phone.tasks(), [["A"]]);
}

#[test]
fn an_adjacent_start_finds_a_task_only_by_an_equal_intent() {
    let mut phone = three_screens();
    phone.launch("A");
    let b = phone.start_with("B", ADJACENT);
    assert_eq!(phone.tasks(), [["A"], ["B"]]);

    assert_eq!(phone.start_with("B", ADJACENT), b);

    phone.start_by(Caller::Activity(b), intent("B", ADJACENT).with_package(APP));
    assert_eq!(phone.tasks(), [["A"], ["B"], ["B"]]);
}

#[test]
fn a_context_cannot_start_adjacent() {
    let mut phone = three_screens();
    phone.launch("A");

    phone.start_by(Caller::Context(OWNER, APP), intent("B", ADJACENT));

    assert_eq!(phone.tasks(), [["A", "B"]]);
}

#[test]
fn the_intents_before_a_refused_one_have_started() {
    let mut phone = three_screens();
    let caller = Caller::Activity(phone.launch("A"));
    let intents = ["B", "Absent", "C"].map(|name| intent(name, Flags::empty()));

    let attempt = phone.stack.start_activities(phone.now, caller, &intents);
    phone.run(attempt.commands);

    assert_eq!(attempt.outcome, Err(StartError::NoMatch));
    assert_eq!(phone.tasks(), [["A", "B"]]);
}

#[test]
fn a_refused_start_for_a_result_is_cancelled_unless_it_is_to_change_nothing() {
    let mut phone = three_screens();
    let a = phone.launch("A");
    let caller = Caller::ForResult(a, ResultRequest { code: 7, who: None });
    let (absent, before) = (intent("Absent", Flags::empty()), phone.stack.clone());

    let refused = phone.stack.start(phone.now, caller.clone(), absent.clone());
    assert_eq!((refused, &phone.stack), (Err(StartError::NoMatch), &before));

    let attempt = phone.stack.start_activity(phone.now, caller, absent);
    phone.run(attempt.commands);
    assert_eq!(attempt.outcome, Err(StartError::NoMatch));
    assert_eq!(phone.results, [(a, 7, 0)]);
}
