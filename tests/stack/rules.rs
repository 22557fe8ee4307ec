//! Where Android puts an activity.

use backstack::LaunchMode::{SingleInstance, SingleInstancePerTask, SingleTask, SingleTop};
use backstack::{
    ActivityFlags, ActivityResult, Caller, DocumentLaunchMode, Flags, Outcome, StartError,
};

use crate::phone::*;

#[test]
fn an_icon_tap_closes_the_screen_above_a_single_task_root() {
    let mut phone = Phone::with([with_mode("Main", SingleTask), activity("Pay")]);
    let main = phone.launch("Main");
    phone.start("Pay");

    phone.launch("Main");

    assert_eq!(phone.ids(), [[main]]);
    assert_eq!(phone.new_intents, [main]);
}

#[test]
fn an_icon_tap_does_not_replay_a_finished_splash_screen() {
    let mut phone = Phone::with([activity("Splash"), activity("Feed")]);
    let splash = phone.launch("Splash");
    let feed = phone.start("Feed");
    phone.finish(splash);

    assert_eq!(phone.launch("Splash"), feed);
    assert_eq!(phone.tasks(), [["Feed"]]);
}

#[test]
fn a_start_after_finish_keeps_the_identity_of_the_task() {
    let mut phone = Phone::with([
        activity("Splash"),
        activity("Feed").with_task_affinity(":feed"),
    ]);
    let splash = phone.launch("Splash");
    phone.delays_callbacks = true;
    phone.call(|stack, now| stack.finish(now, splash, ActivityResult::CANCELED));
    let feed = phone.start_by(Caller::Activity(splash), intent("Feed", Flags::empty()));
    phone.deliver_callbacks();

    assert_eq!(phone.launch("Splash"), feed);
    assert_eq!(phone.tasks(), [["Feed"]]);
}

#[test]
fn clear_top_replaces_a_standard_instance_unless_it_is_single_top() {
    for (flags, kept) in [
        (Flags::CLEAR_TOP, false),
        (Flags::CLEAR_TOP | Flags::SINGLE_TOP, true),
    ] {
        let mut phone = Phone::with([activity("A"), activity("B")]);
        let first = phone.launch("A");
        phone.start("B");

        let top = phone.start_with("A", flags);

        assert_eq!(phone.tasks(), [["A"]]);
        assert_eq!(top == first, kept);
    }
}

#[test]
fn clear_task_keeps_the_host_task() {
    let mut phone = Phone::with([activity("A"), activity("B")]);
    phone.launch("A");
    let host_task = phone.host.tasks[0].id;

    phone.start_with("B", Flags::NEW_TASK | Flags::CLEAR_TASK);

    assert_eq!(phone.tasks(), [["B"]]);
    assert_eq!(phone.host.tasks[0].id, host_task);
}

#[test]
fn a_single_instance_activity_stays_alone() {
    let mut phone = Phone::with([
        activity("A"),
        with_mode("Call", SingleInstance),
        activity("B"),
    ]);
    phone.launch("A");
    let call = phone.start("Call");
    phone.start("B");

    assert_eq!(phone.start("Call"), call);
    assert_eq!(phone.tasks(), [vec!["A", "B"], vec!["Call"]]);
}

#[test]
fn single_instance_per_task_refuses_a_task_with_another_root() {
    let mut phone = Phone::with([activity("A"), with_mode("Window", SingleInstancePerTask)]);
    phone.launch("A");
    let first = phone.start("Window");
    phone.start("A");

    assert_eq!(phone.start("Window"), first);
    assert_ne!(phone.start_with("Window", Flags::MULTIPLE_TASK), first);
    assert_eq!(phone.tasks(), [["A"], ["Window"], ["Window"]]);
}

#[test]
fn each_document_has_one_task() {
    let editor = activity("Editor").with_document_launch_mode(DocumentLaunchMode::IntoExisting);
    let mut phone = Phone::with([activity("List"), editor]);
    let list = phone.launch("List");
    let mut open = |uri: &str| {
        phone.start_by(
            Caller::Activity(list),
            intent("Editor", Flags::empty()).with_data(uri),
        )
    };

    let (one, two) = (open("doc:1"), open("doc:2"));

    assert_eq!(open("doc:1"), one);
    assert_eq!(phone.ids(), [[list], [two], [one]]);
}

#[test]
fn an_alias_counts_as_its_target() {
    let main = with_mode("Main", SingleTop);
    let mut phone = Phone::with([main.alias("Icon"), main]);
    let first = phone.launch("Icon");

    assert_eq!(phone.start("Main"), first);
    assert_eq!(phone.tasks(), [["Icon"]]);
}

#[test]
fn two_apps_with_one_affinity_get_two_tasks() {
    let mut phone = Phone::with([
        activity("Bank"),
        activity("org.evil/Fake").with_task_affinity(APP),
    ]);
    phone.launch("org.evil/Fake");
    phone.launch("Bank");

    assert_eq!(phone.tasks(), [["Fake"], ["Bank"]]);
}

#[test]
fn two_users_share_neither_instance_nor_slot() {
    let mut phone = Phone::with([with_mode("Main", SingleInstance)]);
    let (owners, guests) = (
        phone.launch_as(OWNER, "Main"),
        phone.launch_as(GUEST, "Main"),
    );

    assert_eq!(phone.ids(), [[owners], [guests]]);
    assert_ne!(
        phone.host.tasks[0].stubs[0].stub.slot,
        phone.host.tasks[1].stubs[0].stub.slot
    );
}

#[test]
fn back_keeps_only_a_root_that_its_icon_opened() {
    let mut phone = Phone::with([
        activity("Main"),
        activity("Other").with_task_affinity(":other"),
    ]);
    let main = phone.launch("Main");
    phone.start_with("Other", Flags::NEW_TASK);

    phone.back();
    phone.back();

    assert_eq!(phone.ids(), [[main]]);
    assert_eq!(phone.above_home(), 0);
}

#[test]
fn task_on_home_puts_home_beneath_the_task_until_a_start_clears_the_mark() {
    let mut phone = Phone::with([activity("Main"), with_mode("Call", SingleInstance)]);
    phone.launch("Main");

    phone.start_with("Call", Flags::TASK_ON_HOME);
    assert_eq!(phone.above_home(), 1);

    phone.start("Main");
    phone.start("Call");
    assert_eq!(phone.above_home(), 2);
}

#[test]
fn a_no_history_activity_survives_beneath_a_translucent_one_only() {
    let once = activity("Once").with_flags(ActivityFlags::NO_HISTORY);
    let mut phone = Phone::with([
        once,
        activity("Dialog").with_translucent(true),
        activity("Page"),
    ]);
    phone.launch("Once");

    phone.start("Dialog");
    assert_eq!(phone.tasks(), [["Once", "Dialog"]]);

    phone.start("Page");
    assert_eq!(phone.tasks(), [["Dialog", "Page"]]);
}

#[test]
fn clear_task_on_launch_leaves_only_the_root() {
    let main = activity("Main").with_flags(ActivityFlags::CLEAR_TASK_ON_LAUNCH);
    let mut phone = Phone::with([main, activity("Page")]);
    let main = phone.launch("Main");
    phone.start("Page");

    phone.launch("Main");

    assert_eq!(phone.ids(), [[main]]);
}

#[test]
fn a_relinquished_task_is_found_by_its_new_identity() {
    let gate = activity("Gate").with_flags(ActivityFlags::RELINQUISH_TASK_IDENTITY);
    let mut phone = Phone::with([gate, activity("Inner").with_task_affinity(":inner")]);
    phone.launch("Gate");
    let inner = phone.start("Inner");

    let outcome = phone.try_start(Caller::Activity(inner), intent("Inner", Flags::NEW_TASK));

    assert_eq!(outcome, Ok(Outcome::TaskToFront));
}

#[test]
fn a_no_history_activity_that_never_showed_is_spared() {
    let flags = ActivityFlags::NO_HISTORY | ActivityFlags::RELINQUISH_TASK_IDENTITY;
    let mut phone = Phone::with([activity("Gate").with_flags(flags), activity("org.b/B")]);
    let caller = Caller::Activity(phone.launch("Gate"));
    let both = ["Gate", "org.b/B"].map(|name| intent(name, Flags::empty()));
    phone.call(|stack, now| Ok(stack.start_all(now, caller, &both).unwrap().commands));

    phone.launch("Gate");

    assert_eq!(phone.tasks(), [["Gate", "B", "Gate"]]);
}

#[test]
fn a_context_needs_new_task_unless_its_app_targets_sdk_24_to_27() {
    for (sdk, allowed) in [(23, false), (24, true), (27, true), (28, false)] {
        let mut phone = Phone::with([activity("A").with_target_sdk(sdk)]);

        let outcome = phone.try_start(Caller::Context(OWNER, APP), intent("A", Flags::empty()));

        assert_eq!(
            outcome.err(),
            (!allowed).then_some(StartError::NeedsNewTask),
            "SDK {sdk}"
        );
    }
}

#[test]
fn several_activities_go_into_one_new_task() {
    let mut phone = Phone::with([activity("A"), activity("B"), activity("C")]);
    let intents = [
        ("A", Flags::NEW_TASK),
        ("B", Flags::empty()),
        ("C", Flags::empty()),
    ];
    let intents = intents.map(|(name, flags)| intent(name, flags));

    let started = phone
        .stack
        .start_all(phone.now, Caller::Context(OWNER, APP), &intents)
        .unwrap();
    phone.run(started.commands);

    assert_eq!(phone.tasks(), [["A", "B", "C"]]);
    assert_eq!(started.outcome, Outcome::Created(phone.top()));
}

#[test]
fn one_bad_intent_among_several_starts_none() {
    let mut phone = Phone::with([activity("A"), activity("B")]);
    let caller = Caller::Activity(phone.launch("A"));
    let before = phone.stack.clone();
    let intents = [
        intent("B", Flags::NEW_TASK | Flags::CLEAR_TASK),
        intent("Absent", Flags::empty()),
    ];

    assert_eq!(
        phone.stack.start_all(phone.now, caller, &intents),
        Err(StartError::NoMatch)
    );
    assert_eq!(phone.stack, before);
}
