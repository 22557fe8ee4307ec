//! The system around the tasks, at the newest level.

use backstack_model::{
    Action, Api, Declaration, Device, Filter, Flags, InstallError, Intent, Lifecycle, Options,
};

use crate::phone::{Phone, instance};

fn phone(activities: &str) -> Phone {
    Phone::new(36, activities, Options::detailed())
}

#[test]
fn the_old_activity_pauses_before_the_new_process_starts_and_stops_last() {
    assert_eq!(
        phone("A; B process=:remote")
            .play("launch A; start B")
            .calls(),
        "A1.onPause +app:remote B2.onCreate B2.onStart B2.onResume A1.onStop"
    );
}

#[test]
fn a_result_arrives_between_start_and_resume() {
    assert_eq!(
        phone("A; B")
            .play("launch A; start B result; finish 2")
            .calls(),
        "B2.onPause A1.onRestart A1.onStart A1.result(-1) A1.onResume B2.onStop B2.onDestroy"
    );
}

#[test]
fn an_instance_passes_through_all_nine_states() {
    let mut phone = phone("A");
    let mut states: Vec<_> = phone
        .play("launch A")
        .trace
        .states_of(instance("1"))
        .collect();
    states.extend(phone.play("finish 1").trace.states_of(instance("1")));
    let names: Vec<_> = states.iter().map(|state| state.name()).collect();
    assert_eq!(
        names.join(" "),
        "initializing resumed finishing pausing paused stopping stopped destroying destroyed"
    );
}

#[test]
fn a_translucent_activity_spares_a_no_history_one_until_both_are_covered() {
    let mut phone = phone("A; T translucent");
    assert_eq!(
        phone
            .play("launch A; start A NO_HISTORY; start T")
            .picture(),
        "home | A1 A2~ T3"
    );
    assert_eq!(phone.play("home").picture(), "A1 T3 | home");
}

#[test]
fn a_stopped_instance_gets_its_intent_when_it_next_resumes() {
    let mut phone = phone("A singleTop; B");
    assert_eq!(
        phone
            .play("launch A; start B; start A PREVIOUS_IS_TOP")
            .picture(),
        "home | A1 B2"
    );
    assert_eq!(phone.play("back").picture(), "home | A1!");
}

#[test]
fn a_forwarded_result_goes_to_the_first_caller_once() {
    let mut phone = phone("A; B");
    phone.play("launch A; start B result; start B FORWARD_RESULT finishCaller");
    assert_eq!(phone.state.pending(instance("1")).count(), 0);
    assert!(
        phone
            .play("finish 3")
            .calls()
            .contains("A1.onStart A1.result(-1) A1.onResume")
    );
}

#[test]
fn a_caller_that_is_cleared_with_its_callee_sees_no_result() {
    let script = "launch A; start B; start C result; start B REORDER_TO_FRONT; start A CLEAR_TOP";
    assert!(!phone("A; B; C").play(script).calls().contains("result"));
}

#[test]
fn only_instances_with_saved_state_outlive_their_process() {
    let mut phone = phone("A; B");
    assert_eq!(
        phone.play("launch A; start B; start B; kill A").picture(),
        "home | A1 B2"
    );
    assert_eq!(phone.calls(), "+app B2.onCreate B2.onStart B2.onResume");
    assert_eq!(phone.state.instances()[0].lifecycle(), Lifecycle::Destroyed);
}

#[test]
fn start_activities_creates_only_what_shows() {
    let mut phone = phone("A; B");
    let first = phone.play("launch A").start("B", &[]);
    let rest = vec![Intent::new(
        first.intent.target,
        Flags::empty(),
        Filter::PLAIN,
    )];
    phone.act(&Action::StartAll { first, rest });
    assert_eq!(
        phone.calls(),
        "A1.onPause B3.onCreate B3.onStart B3.onResume A1.onStop"
    );
    assert!(phone.play("back").calls().contains("B2.onCreate"));
}

#[test]
fn recents_starts_a_finished_task_again_from_history() {
    let mut phone = phone("A; B affinity=x");
    assert_eq!(
        phone.play("launch A; launch B; finish 1").recents(),
        ["A", "B"]
    );
    let finished = phone.state.recents().next().unwrap().task();
    phone.act(&Action::Return(finished));
    assert_eq!(
        (phone.picture().as_str(), phone.recents()),
        ("B2 | home | A3", vec!["B", "A"])
    );
    assert_eq!(
        phone.state.top().unwrap().launch_flags(),
        Flags::LAUNCHED_FROM_HISTORY
    );
    assert_eq!(phone.play("swipe 2").recents(), ["A"]);
}

#[test]
fn an_excluded_task_shows_in_recents_only_while_it_is_the_most_recent() {
    let mut phone = phone("A; B affinity=x");
    assert_eq!(
        phone
            .play("launch A; start B NEW_TASK EXCLUDE_FROM_RECENTS")
            .recents(),
        ["A", "B"]
    );
    assert_eq!(phone.play("return 1").recents(), ["A"]);
}

#[test]
fn an_instance_started_into_a_task_behind_is_marked_as_brought_to_front() {
    let mut phone = phone("A");
    phone.play("start A NEW_TASK; launch A");
    assert_eq!(
        phone.state.top().unwrap().launch_flags(),
        Flags::BROUGHT_TO_FRONT
    );
}

#[test]
fn each_user_has_its_own_single_instance() {
    assert_eq!(
        phone("S singleInstance")
            .play("launch S; launch S 10")
            .picture(),
        "S1 | home | S2"
    );
}

#[test]
fn the_keys_follow_the_focus_to_a_second_display_and_back() {
    let mut phone = phone("A; B affinity=x");
    assert_eq!(
        phone
            .play("launch A; start B NEW_TASK display=1")
            .state
            .focused_display(),
        1
    );
    assert_eq!(phone.play("start A from=1").picture(), "B2 | home | A1 A3");
    assert_eq!(
        phone.play("start B NEW_TASK; back").picture(),
        "home | A1 A3"
    );
    assert_eq!(phone.state.focused_display(), 0);
}

#[test]
fn states_that_differ_only_in_numbering_are_equal() {
    let state = |script| phone("A; B").play(script).state.clone();
    let direct = state("launch A; start B result");
    assert_eq!(direct, state("launch A; start B; back; start B result"));
    assert_ne!(direct, state("launch A; start B"));
}

#[test]
fn a_deep_stack_meets_no_limit() {
    let mut phone = phone("A; B");
    phone.play("launch A");
    for _ in 0..500 {
        phone.play("start B result");
    }
    assert_eq!(
        phone.play("start A CLEAR_TOP SINGLE_TOP").picture(),
        "home | A1!"
    );
}

#[test]
fn unsound_declarations_are_refused() {
    let install = |declarations: &[_]| {
        Device::new(Api::NEWEST, declarations, Options::default()).unwrap_err()
    };
    let mut a = Declaration::new("app", "A");
    assert_eq!(
        install(&[a.clone(), a.clone()]),
        InstallError::Duplicate("A".into())
    );
    a.target_activity = Some("A".into());
    assert_eq!(
        install(&[a]).to_string(),
        "alias `A` names `A`, which is not an activity"
    );
}
