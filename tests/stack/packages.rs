//! Installing, stopping and removing guests.

use backstack::{Caller, Error, Flags, InstallError, Package, Slot, StartError};

use crate::phone::*;

#[test]
fn uninstalling_removes_the_apps_tasks_for_that_user_only() {
    let mut phone = Phone::with([activity("A"), activity("org.b/B")]);
    let other_users = phone.launch_as(GUEST, "A");
    phone.launch("A");
    phone.start("org.b/B");
    let b = phone.launch("org.b/B");
    phone.start_for_result("A", Flags::empty(), 7);

    phone.call(|stack, now| stack.uninstall(now, OWNER, APP));

    assert_eq!(phone.ids(), [[other_users], [b]]);
    assert_eq!(phone.results, [(b, 7, 0)]);
    assert_eq!(phone.stack.processes().count(), 2);
    let again = phone.try_start(Caller::Activity(b), intent("A", Flags::empty()));
    assert_eq!(again, Err(StartError::NoMatch));
}

#[test]
fn an_update_stops_the_old_version() {
    let mut phone = Phone::with([activity("Old")]);
    phone.launch("Old");

    let update = Package::new(APP).with_activity(activity("New"));
    phone.call(|stack, now| Ok(stack.install(now, OWNER, update).unwrap()));
    phone.launch("New");

    assert_eq!(phone.tasks(), [["New"]]);
    assert_eq!(phone.processes_started, [Slot(0), Slot(0)]);
}

#[test]
fn removing_a_user_leaves_nothing_of_theirs() {
    let mut phone = Phone::with([activity("A"), activity("org.b/B")]);
    phone.launch_as(GUEST, "A");
    phone.launch_as(GUEST, "org.b/B");

    phone.call(|stack, now| Ok(stack.remove_user(now, GUEST)));

    assert_eq!(phone.tasks(), NO_TASKS);
    assert_eq!(phone.stack.processes().count(), 0);
    assert_eq!(
        phone.stack.force_stop(phone.now, GUEST, APP),
        Err(Error::UnknownPackage(APP.into()))
    );
}

#[test]
fn a_faulty_package_does_not_replace_the_installed_one() {
    let mut phone = Phone::with([activity("A")]);
    phone.launch("A");
    let before = phone.stack.clone();
    let mut install = |second| {
        let package = Package::new(APP)
            .with_activity(activity("A"))
            .with_activity(activity(second));
        phone.stack.install(phone.now, OWNER, package)
    };

    assert_eq!(
        install("A"),
        Err(InstallError::DuplicateActivity(component("A")))
    );
    assert_eq!(
        install("org.b/B"),
        Err(InstallError::ForeignActivity(component("org.b/B")))
    );
    assert_eq!(phone.stack, before);
}

#[test]
fn only_its_own_app_starts_an_unexported_activity() {
    let mut phone = Phone::with([
        activity("Private").with_exported(false),
        activity("org.b/B"),
    ]);
    let private = intent("Private", Flags::NEW_TASK);

    let by_other = phone.try_start(Caller::Context(OWNER, "org.b"), private.clone());
    assert_eq!(by_other, Err(StartError::NotExported(component("Private"))));

    phone.start_by(Caller::Context(OWNER, APP), private);
    assert_eq!(phone.tasks(), [["Private"]]);
}

#[test]
fn no_intent_reaches_a_disabled_activity() {
    let mut phone = Phone::with([activity("A").with_enabled(false).with_target_sdk(26)]);

    let refused = phone.try_start(Caller::Context(OWNER, APP), intent("A", Flags::empty()));

    assert_eq!(refused, Err(StartError::NoMatch));
}

#[test]
fn packages_with_a_shared_user_id_share_an_affinity() {
    let mut phone = Phone::with([]);
    for info in [
        activity("A"),
        activity("org.b/B")
            .with_task_affinity(APP)
            .with_exported(false),
    ] {
        let package = Package::new(info.component().package()).with_shared_user_id("suite");
        assert_eq!(
            phone
                .stack
                .install(phone.now, OWNER, package.with_activity(info)),
            Ok(vec![])
        );
    }
    phone.launch("A");

    phone.start_with("org.b/B", Flags::NEW_TASK);

    assert_eq!(phone.tasks(), [["A", "B"]]);
}

#[test]
fn an_activity_joins_the_process_that_a_service_started() {
    let mut phone = Phone::configured(config(1, 0), [activity("A")]);
    let (slot, commands) = phone
        .stack
        .start_process(phone.now, OWNER, APP, APP)
        .unwrap();
    phone.run(commands);

    phone.launch("A");

    assert_eq!(phone.processes_started, [slot]);
    assert_eq!(
        phone.stack.start_process(phone.now, GUEST, APP, APP),
        Err(Error::OutOfSlots)
    );
}
