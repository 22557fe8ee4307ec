//! Late callbacks, a host that drops things, and a user who acts without the stack being told.

use backstack::LaunchMode::{SingleInstance, SingleTop};
use backstack::{ActivityFlags, Caller, Created, Error, Flags, HostTaskId, Lifecycle, Slot, Token};

use crate::host::Callback;
use crate::phone::*;

fn three_apps() -> Phone {
    Phone::with([activity("A"), activity("org.b/B"), activity("org.c/C")])
}

fn recorded_order(phone: &Phone) -> Vec<String> {
    let roots = phone
        .stack
        .tasks()
        .filter_map(|task| task.activities().next());
    roots
        .map(|it| it.info().component().class().to_owned())
        .collect()
}

#[test]
fn a_double_tap_reaches_the_instance_that_is_still_launching() {
    for mode in [SingleTop, SingleInstance] {
        let mut phone = Phone::with([activity("List"), with_mode("Detail", mode)]);
        let list = Caller::Activity(phone.launch("List"));
        phone.delays_callbacks = true;

        let first = phone.start_by(list.clone(), intent("Detail", Flags::empty()));
        phone.start_by(list, intent("Detail", Flags::empty()));
        phone.deliver_callbacks();

        assert_eq!(phone.tasks().concat(), ["List", "Detail"]);
        assert_eq!(phone.new_intents, [first]);
    }
}

#[test]
fn an_activity_finished_while_launching_goes_once_it_is_created() {
    let mut phone = three_apps();
    let a = phone.launch("A");
    phone.delays_callbacks = true;
    let b = phone.start("org.b/B");

    phone.finish(b);
    assert_eq!(phone.top(), a);

    phone.deliver_callbacks();
    assert_eq!(phone.ids(), [[a]]);
}

#[test]
fn a_task_whose_only_activity_never_got_a_token_is_removed_at_once() {
    let mut phone = three_apps();
    phone.delays_callbacks = true;
    let a = phone.launch("A");

    phone.finish(a);

    assert_eq!(phone.tasks(), NO_TASKS);
}

#[test]
fn a_dropped_start_ends_as_if_it_had_finished() {
    for flags in [Flags::empty(), Flags::NEW_TASK] {
        let mut phone = three_apps();
        let a = phone.launch("A");
        phone.drops_next_start = true;

        phone.start_for_result("org.b/B", flags, 7);

        assert_eq!(phone.results, [(a, 7, 0)]);
        assert_eq!(phone.stack.activities().count(), 1);
        assert_eq!(phone.stack.resumed_activity().unwrap().paused_at(), None);
        assert_eq!(phone.stack.next_deadline(), None);
    }
}

#[test]
fn a_finish_that_bypassed_the_stack_is_not_taken_for_a_dropped_start() {
    let mut phone = three_apps();
    let a = phone.launch("A");
    phone.start("org.b/B");
    phone.delays_callbacks = true;
    phone.host.finish(phone.token(a));

    phone.start("org.c/C");
    phone.deliver_callbacks();

    assert_eq!(phone.tasks(), [["B", "C"]]);
    assert_eq!(phone.stack.activities().count(), 2);
}

#[test]
fn a_launch_that_no_list_has_settled_is_looked_for_at_the_timeout() {
    let mut phone = three_apps();
    (phone.drops_next_start, phone.list_limit) = (true, 0);
    phone.launch("A");
    assert!(phone.stack.next_deadline() > Some(phone.now));

    (phone.delays_callbacks, phone.list_limit) = (true, 10);
    phone.time_out();

    assert_eq!(phone.stack.activities().count(), 0);
}

#[test]
fn a_dropped_reorder_is_taken_back() {
    let mut phone = Phone::with([activity("A"), activity("B"), activity("C")]);
    let before = [phone.launch("A"), phone.start("B"), phone.start("C")];
    phone.drops_next_start = true;

    phone.start_with("A", Flags::REORDER_TO_FRONT);

    assert_eq!(
        Vec::from_iter(phone.stack.activities().map(|it| it.id())),
        before
    );
}

#[test]
fn a_creation_after_the_timeout_keeps_the_instance() {
    let mut phone = three_apps();
    phone.delays_callbacks = true;
    let a = phone.launch("A");

    phone.time_out();
    assert_eq!(phone.stack.pending_launches().len(), 0);

    phone.deliver_callbacks();
    assert_eq!(phone.stack.resumed_activity().map(|it| it.id()), Some(a));
}

#[test]
fn repeated_and_misdirected_callbacks_change_nothing() {
    let mut phone = three_apps();
    let a = phone.launch("A");
    let b = phone.start("org.b/B");
    let (token, task) = (phone.token(a), phone.host.tasks[0].id);
    let created = Created {
        user: OWNER,
        activity: a,
        task,
        token,
    };
    let before = phone.stack.clone();
    phone.now.0 += 5;

    for (callback, answer) in [
        (Callback::Created(created), Ok(vec![])),
        (Callback::Stopped(OWNER, token), Ok(vec![])),
        (Callback::Resumed(OWNER, phone.token(b)), Ok(vec![])),
        (
            Callback::Destroyed(GUEST, token),
            Err(Error::WrongUser(GUEST)),
        ),
        (
            Callback::Destroyed(OWNER, Token(1)),
            Err(Error::UnknownToken(Token(1))),
        ),
        (
            Callback::Created(Created {
                user: GUEST,
                ..created
            }),
            Err(Error::WrongUser(GUEST)),
        ),
        (
            Callback::Created(Created {
                activity: b,
                ..created
            }),
            Err(Error::WrongToken(token)),
        ),
        (
            Callback::Created(Created {
                task: HostTaskId(99),
                ..created
            }),
            Err(Error::WrongTask(HostTaskId(99))),
        ),
    ] {
        assert_eq!(phone.report(callback), answer, "{callback:?}");
        assert_eq!(phone.stack, before, "{callback:?}");
    }
}

#[test]
fn a_task_swiped_away_without_callbacks_is_noticed() {
    let mut phone = three_apps();
    let first = phone.launch("A");
    phone.home();

    phone.host.take(phone.host.tasks[0].id);

    assert_ne!(phone.launch("A"), first);
    assert_eq!(phone.stack.activities().count(), 1);
}

#[test]
fn tasks_beyond_the_end_of_a_truncated_list_are_kept() {
    let mut phone = three_apps();
    phone.list_limit = 1;
    let a = phone.launch("A");
    phone.launch("org.b/B");
    phone.launch("org.c/C");

    phone.return_to(1);
    assert_eq!(recorded_order(&phone), ["A", "C", "B"]);
    assert_eq!(phone.launch("A"), a);
}

#[test]
fn several_returns_between_two_syncs_are_all_followed() {
    let mut phone = three_apps();
    for name in ["A", "org.b/B", "org.c/C"] {
        phone.launch(name);
    }
    phone.delays_callbacks = true;
    phone.return_to(1);
    phone.return_to(0);

    phone.sync();

    assert_eq!(recorded_order(&phone), ["C", "B", "A"]);
    assert_eq!(
        phone.stack.tasks().filter(|it| it.is_behind_home()).count(),
        2
    );
}

#[test]
fn a_no_history_activity_is_gone_even_if_its_stop_is_late() {
    let once = with_mode("Once", SingleTop).with_flags(ActivityFlags::NO_HISTORY);
    let mut phone = Phone::with([once]);
    let first = phone.launch("Once");
    phone.delays_callbacks = true;

    assert_ne!(phone.launch("Once"), first);
    phone.deliver_callbacks();
    assert_eq!(phone.tasks(), [["Once"]]);
}

#[test]
fn a_finished_stub_on_top_does_not_finish_a_no_history_activity() {
    let once = activity("Once").with_flags(ActivityFlags::NO_HISTORY);
    let mut phone = Phone::with([
        activity("org.b/Dialog").with_translucent(true),
        activity("Page"),
        once,
    ]);
    phone.delays_callbacks = true;
    let dialog = Caller::Activity(phone.launch("org.b/Dialog"));
    let page = phone.start("Page");
    phone.start_with("Once", Flags::NEW_TASK);
    phone.finish(page);
    phone.start_by(dialog, intent("org.b/Dialog", Flags::SINGLE_TOP));

    phone.deliver_callbacks();

    assert_eq!(phone.tasks(), [["Once"], ["Dialog"]]);
}

#[test]
fn after_a_crash_the_stopped_activities_come_back() {
    let mut phone = Phone::with([activity("A"), activity("B"), activity("C")]);
    let (a, b) = (phone.launch("A"), phone.start("B"));
    phone.start("C");

    phone.kill(Slot(0));

    assert_eq!(phone.ids(), [[a, b]]);
    let states: Vec<_> = phone.stack.activities().map(|it| it.lifecycle()).collect();
    assert_eq!(states, [Lifecycle::Saved, Lifecycle::Resumed]);
    assert_eq!(phone.processes_started, [Slot(0), Slot(0)]);
}

#[test]
fn a_process_that_the_host_restarts_keeps_its_slot_before_any_callback() {
    let mut phone = three_apps();
    let a = phone.launch("A");
    phone.home();
    phone.kill(Slot(0));
    phone.delays_callbacks = true;
    phone.return_to(0);

    phone.finish(a);
    let b = phone.launch("org.b/B");

    assert_eq!(phone.stack.activity(b).unwrap().slot(), Slot(1));
}

#[test]
fn a_host_task_of_stubs_that_nobody_knows_is_removed() {
    let mut phone = three_apps();
    let blank = phone.stack.clone();
    phone.launch("A");

    phone.stack = blank;
    phone.sync();

    assert_eq!(phone.tasks(), NO_TASKS);
}
