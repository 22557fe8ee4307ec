//! What a move does on the model.

use backstack_model::{Action, Device, GivenTask, Property, Refusal, State, Trace, Transition};

use super::faults::{needs_a_slot, objection, reordered_by};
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

/// Late callbacks and a container's faults change nothing natively, unless they leave it no way to
/// carry out a start. A dropped start, or one whose swap is missed twice, leaves an instance that
/// has finished. A dropped reorder, or a start that finds no slot, leaves nothing.
pub(crate) fn advance(
    device: &Device,
    state: &mut State,
    step: &Move,
    trace: &mut Trace,
) -> Result<(), Refusal> {
    let (action, conditions) = match step {
        Move::Act(action, conditions) => (action, conditions),
        Move::Stop(stop) => return stop.apply(device, state, trace),
        _ => return Ok(()),
    };
    if conditions.dropped && reordered_by(device, state, action).is_some()
        || conditions.slots_full && needs_a_slot(device, state, action)
    {
        return Ok(());
    }
    let before = state.instances_created();
    device.apply(state, action, trace)?;
    if conditions.missed_swaps > 1 {
        device.settle(state, trace);
    }
    if (conditions.dropped || conditions.missed_swaps > 1)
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
    match *step {
        Move::Act(ref action, it) if let Some(why) = objection(device, state, action, it) => {
            return Err(Halt::Impossible(why.to_owned()));
        }
        Move::Stop(stop) if let Some(why) = stop.objection(device, state) => {
            return Err(Halt::Unsupported(why.to_owned()));
        }
        _ => {}
    }
    match advance(device, state, step, trace) {
        Err(refusal @ (Refusal::NoSuchInstance | Refusal::NoSuchTask | Refusal::ScreenIsOff)) => {
            Err(Halt::Impossible(refusal.to_string()))
        }
        other => Ok(other.err()),
    }
}
