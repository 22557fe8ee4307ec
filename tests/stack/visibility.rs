//! Home, Recents and the screen, as a list that lags and is in order of last use tells of them.

use backstack::{ActivityFlags, ActivityInfo, Caller, Flags, Intent};

use crate::phone::*;

fn splash() -> ActivityInfo {
    activity("Splash").with_flags(ActivityFlags::NO_HISTORY)
}

fn three_apps() -> Phone {
    let mut phone = Phone::with(["a/A", "b/B", "c/C"].map(activity));
    for name in ["a/A", "b/B", "c/C"] {
        phone.launch(name);
    }
    phone
}

/// The roots of the stack's own tasks, back to front.
fn recorded(phone: &Phone) -> Vec<&str> {
    let roots = phone.stack.tasks().filter_map(|it| it.activities().next());
    roots.map(|it| it.info().component().class()).collect()
}

fn set_screen_on(phone: &mut Phone, is_on: bool) {
    phone.host.is_screen_off = !is_on;
    phone.stack.set_screen_on(phone.now, is_on);
    phone.run(Vec::new());
}

/// A launch that the list does not show.
fn launching_splash() -> Phone {
    let mut phone = Phone::with([splash()]);
    phone.host.shown_before = Some(Vec::new());
    phone.launch("Splash");
    phone
}

#[test]
fn a_task_that_is_not_visible_yet_is_not_behind_home() {
    assert_eq!(launching_splash().tasks(), [["Splash"]]);
}

#[test]
fn a_stop_tells_of_home_though_no_list_has_shown_the_task() {
    let mut phone = Phone::with([activity("A")]);
    phone.host.shown_before = Some(Vec::new());
    phone.launch("A");

    phone.home();

    assert!(phone.stack.top_activity().is_none());
}

#[test]
fn a_move_that_never_shows_was_ignored() {
    let mut phone = launching_splash();

    phone.now.0 += 6_000;
    phone.sync();

    assert_eq!(phone.tasks(), NO_TASKS);
}

#[test]
fn a_task_that_went_to_the_back_stays_there_though_it_is_listed_first_and_visible() {
    let mut phone = three_apps();
    phone.host.shown_before = Some(vec![phone.host.tasks[2].id]);

    phone.back();
    assert_eq!(recorded(&phone), ["C", "A", "B"]);

    phone.host.shown_before = None;
    phone.sync();
    assert_eq!(recorded(&phone), ["C", "A", "B"]);
}

#[test]
fn several_switches_between_two_lists_keep_their_order() {
    let mut phone = three_apps();

    for id in [1, 0].map(|place| phone.host.tasks[place].id) {
        phone.host.home();
        phone.host.front(id);
    }
    phone.run(Vec::new());

    assert_eq!(recorded(&phone), ["C", "B", "A"]);
    let behind_home = phone.stack.tasks().filter(|it| it.is_behind_home());
    assert_eq!(behind_home.count(), 2);
}

#[test]
fn no_history_survives_the_screen_going_off() {
    let mut phone = Phone::with([splash()]);
    let splash = phone.launch("Splash");

    set_screen_on(&mut phone, false);
    assert_eq!(phone.top(), splash);
    set_screen_on(&mut phone, true);
    assert_eq!(phone.stack.resumed_activity().unwrap().id(), splash);

    phone.home();
    assert_eq!(phone.tasks(), NO_TASKS);
}

#[test]
fn a_stop_that_arrives_after_the_screen_is_back_finishes_nothing() {
    let mut phone = Phone::with([splash()]);
    phone.launch("Splash");

    phone.delays_callbacks = true;
    set_screen_on(&mut phone, false);
    set_screen_on(&mut phone, true);
    phone.deliver_callbacks();

    assert_eq!(phone.tasks(), [["Splash"]]);
}

#[test]
fn the_screen_going_off_does_not_bring_home_forward() {
    let mut phone = Phone::with([activity("a/A"), activity("b/B")]);
    let a = phone.start_by(Caller::Launcher(OWNER), Intent::launcher(component("a/A")));
    phone.start_with("b/B", Flags::NEW_TASK);

    set_screen_on(&mut phone, false);
    phone.host.shown_before = Some(Vec::new());
    set_screen_on(&mut phone, true);
    phone.back();

    assert_eq!(phone.top(), a);
}
