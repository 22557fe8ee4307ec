//! Which actions a fault of the host can be injected into. What remains of any other after the
//! fault would depend on how a container splits it into commands.

use backstack_model::{Action, Caller, Device, Event, Flags, InstanceId, Rule, State, Trace};

use crate::domain::{Conditions, HostCallback};

/// Why these conditions make no sense for `action`, if they do not.
pub(crate) fn objection(
    device: &Device,
    state: &State,
    action: &Action,
    it: Conditions,
) -> Option<&'static str> {
    let adds_one = || adds_one_instance(device, state, action);
    let lacks_history = |state: &State| {
        (state.instances().iter()).any(|it| it.launch_flags().contains(Flags::NO_HISTORY))
    };
    let is_from_an_instance =
        matches!(action, Action::Start(start) if matches!(start.caller, Caller::Instance(_)));
    let needs_rest = it.missed_swaps > 0 || it.slots_full || it.lost.is_some();
    Some(match it {
        _ if it.dropped && !adds_one() && reordered_by(device, state, action).is_none() => {
            "only a start that does nothing but add one instance, or reorder one, can be dropped"
        }
        _ if it.by_app && (it.silent || !matches!(action, Action::Swipe(_))) => {
            "an app removes only a task, and not silently"
        }
        _ if it.silent
            && matches!(action, Action::Finish { result_code, .. } if *result_code != 0) =>
        {
            "a finish that the container does not see has no result"
        }
        _ if (needs_rest || it.silent && matches!(action, Action::Finish { .. })) && it.hold => {
            "callbacks cannot be held in a step with this fault"
        }
        _ if it.lost.is_some() && matches!(action, Action::ScreenOff | Action::ScreenOn) => {
            "the screen loses no callback"
        }
        _ if it.missed_swaps > 2 => "a swap is missed at most twice",
        _ if it.unsynced && !it.hold => "`unsynced` needs `hold`",
        _ if (it.missed_swaps > 0 || it.lost == Some(HostCallback::Created)) && !adds_one() => {
            "only a start that does nothing but add one instance can have this fault"
        }
        _ if it.missed_swaps > 1 && lacks_history(state) => {
            "a second swap cannot be missed while a `noHistory` activity lives"
        }
        _ if matches!(it.lost, Some(HostCallback::Resumed | HostCallback::Stopped)) => {
            "only `created` and `destroyed` can be lost"
        }
        _ if it.slots_full && !(is_from_an_instance && device.options().processes) => {
            "only an activity's start can find the slots full"
        }
        _ => return None,
    })
}

/// What `action` does, without settling. `None` if it is refused.
fn outcome(device: &Device, state: &State, action: &Action) -> Option<(State, Trace)> {
    let (mut after, mut trace) = (state.clone(), Trace::new());
    device.apply(&mut after, action, &mut trace).ok()?;
    Some((after, trace))
}

fn changes(trace: &Trace) -> Vec<Event> {
    let is_passing = |it: &Event| {
        matches!(
            it,
            Event::Callback(..) | Event::Shown(_) | Event::ProcessStarted(..)
        )
    };
    Vec::from_iter(trace.events().iter().copied().filter(|it| !is_passing(it)))
}

/// Whether all that `action` does is to add one instance, in the front task or a new one.
pub(crate) fn adds_one_instance(device: &Device, state: &State, action: &Action) -> bool {
    if !matches!(action, Action::Start(_) | Action::Launch { .. }) {
        return false;
    }
    let Some((after, trace)) = outcome(device, state, action) else {
        return false;
    };
    let [Event::Created(created, _)] = changes(&trace)[..] else {
        return false;
    };
    let task = after.task_of(created).map(|task| task.id());
    let in_front = state.top().and_then(|top| state.task_of(top.id()));
    let stays_in_front =
        matches!(action, Action::Start(_)) && in_front.map(|task| task.id()) == task;
    (stays_in_front || task.is_some_and(|task| state.task(task).is_none()))
        && !trace.fired().contains(Rule::TaskOnHome)
}

/// The instance of the front task that `action` moves to the top, if it does nothing else.
pub(crate) fn reordered_by(device: &Device, state: &State, action: &Action) -> Option<InstanceId> {
    let (Action::Start(start), Some(top)) = (action, state.top()) else {
        return None;
    };
    let (_, trace) = outcome(device, state, action)?;
    let [Event::Reordered(id), Event::IntentSent(..)] = changes(&trace)[..] else {
        return None;
    };
    let is_in_front = state.task_of(id)?.id() == state.task_of(top.id())?.id();
    let is_plain = start.intent.flags == Flags::REORDER_TO_FRONT;
    (is_in_front && is_plain && !trace.fired().contains(Rule::TaskOnHome)).then_some(id)
}

/// Whether `action` creates an instance in a process that neither runs nor has saved instances.
pub(crate) fn needs_a_slot(device: &Device, state: &State, action: &Action) -> bool {
    let Some((after, trace)) = outcome(device, state, action) else {
        return false;
    };
    let process = |it: &backstack_model::Instance| (device.process(it.activity()), it.user());
    let created = trace.intents().iter().filter(|it| it.creates);
    created.filter_map(|it| after.instance(it.to)).any(|new| {
        !state.processes().contains(&process(new))
            && state
                .instances()
                .iter()
                .all(|it| process(it) != process(new))
    })
}
