//! What a move does on the model.

use backstack_model::{
    Action, Device, Event, GivenTask, Property, Refusal, Rule, State, Trace, Transition,
};

use crate::domain::{Failure, Halt, Move, Observation, Outcome, Player};

/// The guest, installed natively on the model.
pub(crate) struct ModelPlayer {
    device: Device,
    state: State,
}

impl ModelPlayer {
    pub(crate) fn new(device: Device) -> Self {
        Self {
            state: device.home(),
            device,
        }
    }
}

impl Player for ModelPlayer {
    fn begin(&mut self, given: &[GivenTask]) -> Result<Outcome, Halt> {
        let state = self.device.given(given);
        self.state = state.map_err(|error| Halt::Impossible(error.to_string()))?;
        Ok(Outcome {
            native: Observation::of_model(&self.device, &self.state, &Trace::new(), None),
            ..Outcome::default()
        })
    }

    fn play(&mut self, step: &Move) -> Result<Outcome, Halt> {
        let (device, before, mut trace) = (&self.device, self.state.clone(), Trace::new());
        let refusal = advance_if_possible(device, &mut self.state, step, &mut trace)?;
        let mut failures = Vec::new();
        if let Move::Act(action, _) = step {
            let transition = Transition {
                device,
                before: &before,
                action,
                after: &self.state,
                trace: &trace,
            };
            let broken = Property::ALL.iter().filter(|it| !it.holds(&transition));
            failures.extend(broken.map(|&it| Failure::of_the_model(it, device.api())));
        }
        Ok(Outcome {
            native: Observation::of_model(device, &self.state, &trace, refusal),
            failures,
            ..Outcome::default()
        })
    }
}

/// Late callbacks and a container's faults change nothing natively. A dropped start is the one
/// exception: all that a container can make of it is an instance that finished before it showed.
pub(crate) fn advance(
    device: &Device,
    state: &mut State,
    step: &Move,
    trace: &mut Trace,
) -> Result<(), Refusal> {
    let Move::Act(action, conditions) = step else {
        return Ok(());
    };
    let before = state.instances_created();
    device.apply(state, action, trace)?;
    if conditions.dropped
        && let Some(top) = state.top().filter(|top| top.id().get() > before)
    {
        let finish = Action::Finish {
            instance: top.id(),
            result_code: 0,
        };
        device.apply(state, &finish, trace)?;
    }
    device.settle(state, trace);
    Ok(())
}

/// Like [`advance`], and tells what Android refuses from what it could not even be asked.
pub(crate) fn advance_if_possible(
    device: &Device,
    state: &mut State,
    step: &Move,
    trace: &mut Trace,
) -> Result<Option<Refusal>, Halt> {
    if let Move::Act(action, conditions) = step
        && conditions.dropped
        && !can_be_dropped(device, state, action)
    {
        let why = "only a start that does nothing but add one instance can be dropped";
        return Err(Halt::Impossible(why.to_owned()));
    }
    match advance(device, state, step, trace) {
        Err(refusal @ (Refusal::NoSuchInstance | Refusal::NoSuchTask | Refusal::ScreenIsOff)) => {
            Err(Halt::Impossible(refusal.to_string()))
        }
        other => Ok(other.err()),
    }
}

/// Whether all that `action` does is to add one instance, in the front task or a new one. What
/// remains of any other start after a drop depends on how a container splits it into commands.
pub(crate) fn can_be_dropped(device: &Device, state: &State, action: &Action) -> bool {
    if !matches!(action, Action::Start(_) | Action::Launch { .. }) {
        return false;
    }
    let (mut after, mut trace) = (state.clone(), Trace::new());
    if device.apply(&mut after, action, &mut trace).is_err() {
        return false;
    }
    let mut changes = trace.events().iter().filter(|event| {
        !matches!(
            event,
            Event::Callback(..) | Event::Shown(_) | Event::ProcessStarted(..)
        )
    });
    let (Some(&Event::Created(created, _)), None) = (changes.next(), changes.next()) else {
        return false;
    };
    let task = after.task_of(created).map(|task| task.id());
    let in_front = state.top().and_then(|top| state.task_of(top.id()));
    let stays_in_front =
        matches!(action, Action::Start(_)) && in_front.map(|task| task.id()) == task;
    (stays_in_front || task.is_some_and(|task| state.task(task).is_none()))
        && !trace.fired().contains(Rule::TaskOnHome)
}
