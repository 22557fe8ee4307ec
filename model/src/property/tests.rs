//! Each property fails on a step that has been tampered with.

use super::*;
use crate::state::Task;
use crate::{ActivityId, Api, Declaration, Flags, Options, Start};

const MAIN: ActivityId = ActivityId(0);
const LONER: ActivityId = ActivityId(1);

/// The properties that fail once `tamper` has been at a step in which the top of
/// `[Main, Main, Main]` finishes and answers the one beneath it.
fn broken_by(tamper: impl FnOnce(&mut State, &mut Trace)) -> Vec<Property> {
    let mut declarations = ["Main", "Loner"].map(|name| Declaration::new("app", name));
    declarations[1].launch_mode = LaunchMode::SingleInstance;
    let device = Device::new(Api::NEWEST, &declarations, Options::detailed()).unwrap();
    let (mut before, mut trace) = (device.home(), Trace::new());
    let launch = Action::Launch {
        activity: MAIN,
        user: 0,
    };
    device.step(&mut before, &launch, &mut trace).unwrap();
    for _ in 0..2 {
        let caller = Caller::Instance(before.top().unwrap().id());
        let mut start = Start::new(caller, MAIN, Flags::empty());
        start.request_code = Some(7);
        device.step(&mut before, &start.into(), &mut trace).unwrap();
    }
    let mut after = before.clone();
    trace.clear();
    device.step(&mut after, &Action::Back, &mut trace).unwrap();
    tamper(&mut after, &mut trace);
    let step = Transition {
        device: &device,
        before: &before,
        action: &Action::Back,
        after: &after,
        trace: &trace,
    };
    let all = Property::ALL.iter().copied();
    all.filter(|property| !property.holds(&step)).collect()
}

fn is_result(event: &&Event) -> bool {
    matches!(event, Event::ResultSent { .. })
}

#[test]
fn an_honest_step_breaks_nothing() {
    assert_eq!(broken_by(|_, _| {}), []);
}

#[test]
fn a_second_single_instance_is_caught() {
    let broken = broken_by(|state, _| {
        for instance in &mut state.instances {
            instance.origin.activity = LONER;
        }
    });
    assert_eq!(
        broken,
        [
            Property::SingleInstanceUnique,
            Property::SingleInstanceAlone
        ]
    );
}

#[test]
fn a_single_instance_put_into_a_task_is_caught() {
    let broken = broken_by(|state, _| {
        let mut loner = state.instances[0];
        (loner.id, loner.origin.activity) = (state.new_instance_id(), LONER);
        state.insert_instance(1, 0, loner);
    });
    assert_eq!(broken, [Property::SingleInstanceAlone]);
}

#[test]
fn an_empty_task_is_caught() {
    let broken = broken_by(|state, _| {
        state.insert_task(0, Task::new(TaskId(9), state.front().identity, 0, 0));
    });
    assert_eq!(broken, [Property::NoOrphanTask]);
}

#[test]
fn an_instance_without_a_process_is_caught() {
    let broken = broken_by(|state, _| state.processes.clear());
    assert_eq!(broken, [Property::NoOrphanActivity]);
}

#[test]
fn a_task_of_two_users_is_caught() {
    let broken = broken_by(|state, _| state.tasks[1].user = 10);
    assert_eq!(broken, [Property::UsersIsolated]);
}

#[test]
fn a_result_sent_twice_is_caught() {
    let broken = broken_by(|_, trace| trace.note(*trace.events().iter().find(is_result).unwrap()));
    assert_eq!(broken, [Property::ResultsAnsweredOnce]);
}

#[test]
fn a_request_that_passes_to_another_caller_is_caught() {
    let broken = broken_by(|state, _| {
        let top = &mut state.instances[1];
        top.request.as_mut().unwrap().to = top.id;
    });
    assert_eq!(broken, [Property::ResultsAnsweredOnce]);
}

#[test]
fn a_resumed_instance_beneath_the_top_is_caught() {
    let broken = broken_by(|state, trace| {
        state.instances[0].phase = crate::state::Phase::Resumed;
        for callback in [Callback::Restart, Callback::Start, Callback::Resume] {
            trace.call(state.instances[0].id, callback);
        }
    });
    assert_eq!(broken, [Property::OneResumed, Property::LifecycleOrder]);
}

#[test]
fn a_stop_without_a_pause_is_caught() {
    let broken = broken_by(|state, trace| {
        for callback in [
            Callback::Stop,
            Callback::Restart,
            Callback::Start,
            Callback::Resume,
        ] {
            trace.call(state.instances[1].id, callback);
        }
    });
    assert_eq!(broken, [Property::LifecycleOrder]);
}
