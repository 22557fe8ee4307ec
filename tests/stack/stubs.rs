//! Stubs, slots, both ways of restoring a guest, and the deviations.

use backstack::extras::RestoreError;
use backstack::{
    ActivityFlags, ActivityId, Caller, Config, ConfigError, Deviation, DeviationKind, Error, Flags,
    Outcome, ProxyExtras, Slot, Stack, StartError,
};

use crate::host::Callback;
use crate::phone::*;

#[test]
fn a_stub_has_the_slot_of_the_process_and_the_guests_translucency() {
    let dialog = activity("Dialog")
        .with_translucent(true)
        .with_process(":ui");
    let mut phone = Phone::configured(config(50, 0), [activity("Main"), dialog]);
    phone.launch("Main");
    phone.start("Dialog");

    let stubs = phone.host.tasks[0].stubs.iter();
    let names: Vec<_> = stubs
        .map(|it| phone.stack.config().component(it.stub).to_string())
        .collect();

    let proxy = "org.box/org.box.proxy";
    assert_eq!(
        names,
        [
            format!("{proxy}.ProxyActivity$P0"),
            format!("{proxy}.TransparentProxyActivity$P1")
        ]
    );
}

#[test]
fn the_manifest_declares_every_stub_once() {
    let config = config(2, 1);
    let xml = config.manifest_entries().unwrap();

    assert_eq!(xml.matches("<activity").count(), 8);
    assert_eq!(xml.matches(r#"android:process=":p1""#).count(), 4);
    assert_eq!(xml.matches("Theme.Translucent").count(), 4);
    for stub in config.stubs() {
        assert_eq!(
            xml.matches(&format!("\"{}\"", config.component(stub).class()))
                .count(),
            1
        );
    }
}

#[test]
fn an_invalid_configuration_is_refused() {
    let mut same = config(1, 0);
    same.translucent_class = same.opaque_class.clone();
    let markup = Config::new("a\"/><b");

    assert_eq!(Stack::new(config(0, 0)), Err(ConfigError::NoSlots));
    assert_eq!(
        Stack::new(config(1, 64)),
        Err(ConfigError::TooManyStubs(64))
    );
    assert_eq!(Stack::new(same), Err(ConfigError::SameClass));
    assert_eq!(
        markup.manifest_entries(),
        Err(ConfigError::BadName(markup.host_package.clone()))
    );
}

#[test]
fn running_out_of_slots_finishes_nothing() {
    let mut phone = Phone::configured(
        config(1, 0),
        [activity("A"), activity("B").with_process(":b")],
    );
    let caller = Caller::Activity(phone.launch("A"));
    let before = phone.stack.clone();

    let refused = phone.try_start(caller, intent("B", Flags::NEW_TASK | Flags::CLEAR_TASK));

    assert_eq!(refused, Err(StartError::OutOfSlots));
    assert_eq!(phone.stack, before);
}

#[test]
fn a_start_that_needs_no_process_needs_no_slot() {
    let mut phone = Phone::configured(
        config(1, 0),
        [activity("A"), activity("B").with_process(":b")],
    );
    let caller = Caller::Activity(phone.launch("A"));

    let outcome = phone.try_start(
        caller,
        intent("B", Flags::NEW_TASK | Flags::RESET_TASK_IF_NEEDED),
    );

    assert_eq!(outcome, Ok(Outcome::TaskToFront));
}

#[test]
fn a_dead_process_keeps_its_slot_only_while_it_has_stubs() {
    let mut phone = Phone::with([activity("A"), activity("B").with_process(":b")]);
    let a = phone.launch("A");
    phone.start("B");
    let slots = |phone: &Phone| {
        Vec::from_iter(
            phone
                .stack
                .processes()
                .map(|it| (it.slot().0, it.is_running())),
        )
    };

    phone.kill(Slot(0));
    assert_eq!(slots(&phone), [(0, false), (1, true)]);

    phone.finish(a);
    assert_eq!(slots(&phone), [(1, true)]);
}

fn reorder_the_root(extra_stubs: u8) -> (Phone, ActivityId) {
    let mut phone = Phone::configured(config(1, extra_stubs), [activity("A"), activity("B")]);
    let a = phone.launch("A");
    phone.start_for_result("B", Flags::empty(), 7);
    phone.start_with("A", Flags::REORDER_TO_FRONT);
    assert_eq!(phone.tasks(), [["B", "A"]]);
    assert_eq!(phone.new_intents, [phone.top()]);
    (phone, a)
}

#[test]
fn an_extra_stub_lets_a_reorder_keep_the_instance() {
    let (phone, a) = reorder_the_root(1);

    assert_eq!(phone.top(), a);
    assert_eq!(phone.deviations, []);
}

#[test]
fn with_the_classic_pair_a_reorder_recreates_and_results_follow() {
    let (mut phone, old) = reorder_the_root(0);
    let new = phone.top();
    assert_eq!(
        phone.deviations,
        [Deviation {
            kind: DeviationKind::ReorderRecreates,
            old,
            new
        }]
    );

    phone.finish(phone.ids()[0][0]);

    assert_eq!(phone.results, [(new, 7, -1)]);
}

#[test]
fn a_last_call_of_a_recreated_instance_counts_for_the_new_one() {
    let mut phone = Phone::configured(config(1, 0), [activity("A"), activity("B")]);
    let old = phone.launch("A");
    phone.start("B");
    phone.delays_callbacks = true;
    phone.start_by(Caller::Activity(old), intent("A", Flags::REORDER_TO_FRONT));

    phone.finish(old);
    phone.deliver_callbacks();

    assert_eq!(phone.tasks(), [["B"]]);
}

/// `Page` leaves the mail task for the rearmost one, which is the browser's.
fn reparent_a_page(extra_stubs: u8) -> Phone {
    let page = activity("Page").with_flags(ActivityFlags::ALLOW_TASK_REPARENTING);
    let activities = [
        activity("Browser"),
        activity("Mail").with_task_affinity(":mail"),
        page,
    ];
    let mut phone = Phone::configured(config(1, extra_stubs), activities);
    phone.launch("Browser");
    phone.launch("Mail");
    phone.start("Page");
    phone.launch("Mail");
    assert_eq!(phone.tasks(), [vec!["Page", "Browser"], vec!["Mail"]]);
    assert_eq!(phone.above_home(), 1);
    phone
}

#[test]
fn a_reparented_activity_is_recreated_and_the_others_are_reordered_if_they_can_be() {
    let kinds = |phone: Phone| Vec::from_iter(phone.deviations.iter().map(|it| it.kind.name()));

    assert_eq!(kinds(reparent_a_page(1)), ["reparent-recreates"]);
    assert_eq!(
        kinds(reparent_a_page(0)),
        ["reparent-recreates", "insert-recreates"]
    );
}

#[test]
fn the_swap_refuses_extras_that_disagree_with_the_record() {
    let mut phone = Phone::with([activity("A"), activity("B")]);
    let a = phone.launch("A");
    let restore = |user, id: ActivityId, name| {
        let extras = ProxyExtras::new(
            user,
            id.binder(),
            intent(name, Flags::empty()),
            activity(name),
        );
        phone
            .stack
            .restore(&extras)
            .map(|it| (it.activity, it.info))
    };

    assert_eq!(restore(OWNER, a, "A"), Ok((a, activity("A"))));
    assert_eq!(
        restore(GUEST, a, "A"),
        Err(RestoreError::WrongUser(GUEST).into())
    );
    assert_eq!(
        restore(OWNER, a, "B"),
        Err(RestoreError::WrongComponent(component("B")).into())
    );
    assert_eq!(
        restore(OWNER, ActivityId(99), "A"),
        Err(Error::UnknownActivity(ActivityId(99)))
    );
}

/// The stub that is launching runs its own `onCreate`.
fn miss_the_swap(phone: &mut Phone) {
    let launched = phone
        .host
        .callbacks
        .drain(..)
        .find_map(|callback| match callback {
            Callback::Created(created) => Some(created),
            _ => None,
        });
    phone.call(|stack, now| stack.created_unswapped(now, launched.unwrap()));
}

#[test]
fn a_stub_that_was_not_swapped_is_replaced_once() {
    for (misses, result) in [(1, -1), (2, 0)] {
        let mut phone = Phone::with([activity("A"), activity("B")]);
        let a = phone.launch("A");
        phone.delays_callbacks = true;
        phone.start_for_result("B", Flags::empty(), 7);

        (0..misses).for_each(|_| miss_the_swap(&mut phone));
        phone.deliver_callbacks();
        if misses == 1 {
            assert_eq!(phone.tasks(), [["A", "B"]]);
            phone.finish(phone.top());
        }

        assert_eq!(phone.ids(), [[a]]);
        assert_eq!(phone.results, [(a, 7, result)]);
        assert_eq!(phone.deviations, []);
    }
}
