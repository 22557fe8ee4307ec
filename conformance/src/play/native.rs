//! What a move does on Android itself.

use std::sync::Arc;

use backstack_model::{Action, Callback, Device, Event, Refusal, Rule, State, Trace, Transition};

use super::{Fault, Halt, Installed, Move, Outcome, Player, View};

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
        Err(refusal @ (Refusal::NoSuchInstance | Refusal::NoSuchTask)) => {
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

pub(crate) struct ModelPlayer {
    installed: Arc<Installed>,
    state: State,
}

impl ModelPlayer {
    pub(crate) fn new(installed: Arc<Installed>, state: State) -> Self {
        Self { installed, state }
    }
}

impl Outcome {
    /// Plays `step` on Android itself. Only the native half of the outcome is filled in.
    pub(crate) fn natively(device: &Device, state: &mut State, step: &Move) -> Result<Self, Halt> {
        let mut outcome = Self::default();
        outcome.native_refusal =
            advance_if_possible(device, state, step, &mut outcome.native_trace)?;
        Ok(outcome)
    }

    /// The new intents and results that Android delivered.
    pub(crate) fn natively_delivered(&self) -> Vec<(backstack_model::InstanceId, Callback)> {
        let is_delivery =
            |callback| matches!(callback, Callback::NewIntent(_) | Callback::Result { .. });
        let callbacks = self.native_trace.callbacks();
        callbacks
            .filter(|&(_, callback)| is_delivery(callback))
            .collect()
    }
}

impl Player for ModelPlayer {
    fn play(&mut self, step: &Move) -> Result<Outcome, Halt> {
        let (device, before) = (&self.installed.device, self.state.clone());
        let mut outcome = Outcome::natively(device, &mut self.state, step)?;
        if let Move::Act(action, _) = step {
            outcome.faults = faults_of(&Transition {
                device,
                before: &before,
                action,
                after: &self.state,
                trace: &outcome.native_trace,
            });
        }
        outcome.refusal = outcome.native_refusal;
        outcome.delivered = outcome.natively_delivered();
        Ok(outcome)
    }

    fn view(&self) -> View {
        View::of(&self.state)
    }

    fn native(&self) -> &State {
        &self.state
    }

    fn is_settled(&self) -> bool {
        true
    }
}

/// The properties that Android itself breaks in this step.
fn faults_of(step: &Transition) -> Vec<Fault> {
    let broken = backstack_model::Property::ALL
        .iter()
        .filter(|it| !it.holds(step));
    broken
        .map(|&it| Fault::of_the_model(it, step.device.api()))
        .collect()
}
