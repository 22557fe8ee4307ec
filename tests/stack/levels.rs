//! What differs between API levels.

use backstack::LaunchMode::{SingleInstance, SingleTop};
use backstack::{ActivityFlags, ActivityInfo, Caller, Config, ConfigError, Flags, Stack};

use crate::phone::*;

/// What `story` gives at API 34, 35, 36 and 37.
fn at_each_level<T>(activities: &[ActivityInfo], story: impl Fn(&mut Phone) -> T) -> [T; 4] {
    [34, 35, 36, 37].map(|level| {
        let mut config = Config::new("org.box");
        config.api_level = level;
        story(&mut Phone::configured(config, activities.to_vec()))
    })
}

/// Presses Back on the launcher's activity, and tells whether it lives on.
fn back_keeps_the_root(phone: &mut Phone) -> bool {
    assert_eq!(phone.tasks(), [["A"]]);
    phone.back();
    !phone.tasks().is_empty()
}

#[test]
fn a_stack_that_is_told_no_level_follows_api_34() {
    assert_eq!(Config::new("org.box").api_level, 34);
}

#[test]
fn a_level_that_the_stack_does_not_follow_is_refused() {
    for level in [0, 33, 38] {
        let mut config = Config::new("org.box");
        config.api_level = level;

        assert_eq!(
            Stack::new(config),
            Err(ConfigError::UnsupportedLevel(level))
        );
    }
}

#[test]
fn a_single_instance_activity_has_an_affinity_of_its_own_only_at_api_34() {
    let activities = [
        with_mode("A", SingleInstance),
        activity("B").with_flags(ActivityFlags::ALLOW_TASK_REPARENTING),
        activity("C").with_task_affinity(":other"),
    ];
    let tasks = at_each_level(&activities, |phone| {
        phone.launch("C");
        phone.start("B");
        phone.launch("A");
        phone.tasks().pop().unwrap().join(" ")
    });

    assert_eq!(tasks, ["A", "A B", "A B", "A B"]);
}

#[test]
fn back_finishes_a_root_that_has_started_another_activity_only_at_api_36() {
    let kept = at_each_level(&[activity("A"), activity("B")], |phone| {
        phone.launch("A");
        phone.start("B");
        phone.back();
        back_keeps_the_root(phone)
    });

    assert_eq!(kept, [true, true, false, true]);
}

#[test]
fn back_finishes_a_root_that_got_a_new_intent_from_its_app_from_api_36() {
    let kept = at_each_level(&[with_mode("A", SingleTop)], |phone| {
        phone.launch("A");
        phone.start("A");
        back_keeps_the_root(phone)
    });

    assert_eq!(kept, [true, true, false, false]);
}

#[test]
fn a_return_through_recents_makes_back_keep_the_root_again() {
    let kept = at_each_level(&[with_mode("A", SingleTop)], |phone| {
        phone.launch("A");
        phone.start("A");
        phone.return_to(0);
        back_keeps_the_root(phone)
    });

    assert_eq!(kept, [true; 4]);
}

#[test]
fn the_start_after_a_reused_top_has_a_caller_only_at_api_37() {
    let activities = [
        activity("A"),
        with_mode("T", SingleTop),
        activity("B").with_task_affinity(":other"),
    ];
    let tasks = at_each_level(&activities, |phone| {
        phone.launch("A");
        let caller = Caller::Activity(phone.start("T"));
        let both = ["T", "B"].map(|name| intent(name, Flags::empty()));
        phone.call(|stack, now| Ok(stack.start_activities(now, caller, &both).commands));
        phone.tasks().len()
    });

    assert_eq!(tasks, [2, 2, 2, 1]);
}

#[test]
fn a_snapshot_keeps_a_rewritten_launch_source_and_leaves_the_level_to_the_configuration() {
    let kept = at_each_level(&[activity("A"), activity("B")], |phone| {
        let fresh = phone.stack.clone();
        phone.launch("A");
        phone.start("B");
        phone.back();
        let before = std::mem::replace(&mut phone.stack, fresh);
        phone.stack.load_snapshot(&before.snapshot()).unwrap();
        assert_eq!(phone.stack, before);
        back_keeps_the_root(phone)
    });

    assert_eq!(kept, [true, true, false, true]);
}
