//! From the moves that broke a property to a short scenario that replays.

use std::sync::Arc;

use backstack_model::{Action, Filter, Rule, State, Trace};

use super::Pulse;
use crate::play::{Conditions, Fault, Installed, Move, Property, advance};
use crate::report::{Counterexample, Violation};
use crate::scenario::{self, Expectation, Scenario, Script, Step};
use crate::subject::{Candidate, Container};
use crate::world::{Rig, World};

pub(super) struct Finding {
    installed: Arc<Installed>,
    fault: Fault,
    rule: Option<Rule>,
    moves: Vec<Move>,
}

/// A move with the state that its numbers refer to.
type Placed = (Move, State);

impl Finding {
    pub(super) fn new(rig: &Rig, fault: &Fault, rule: Option<Rule>, moves: Vec<Move>) -> Self {
        Self {
            installed: rig.installed.clone(),
            fault: fault.clone(),
            rule,
            moves,
        }
    }

    /// Takes out moves, flags and options for as long as the same property breaks at the same rule.
    pub(super) fn shrink(&mut self, container: &dyn Container, pulse: &Pulse) {
        let Ok(mut rig) = Rig::new(self.installed.clone(), container.about()) else {
            return;
        };
        'again: while !pulse.is_stopped() {
            let placed = self.placed();
            for candidate in shorter(&placed).chain(plainer(&placed)) {
                if let Some((moves, fault)) = self.recurs(&candidate, &mut rig, container) {
                    (self.moves, self.fault) = (moves, fault);
                    continue 'again;
                }
            }
            return;
        }
    }

    fn placed(&self) -> Vec<Placed> {
        let device = &self.installed.device;
        let mut state = device.home();
        let place = |step: &Move| {
            let before = state.clone();
            // A refused action leaves the state as it is.
            let _ = advance(device, &mut state, step, &mut Trace::rules_only());
            (step.clone(), before)
        };
        self.moves.iter().map(place).collect()
    }

    fn recurs(
        &self,
        candidate: &[Placed],
        rig: &mut Rig,
        container: &dyn Container,
    ) -> Option<(Vec<Move>, Fault)> {
        let mut world = World::new(rig, container).ok()?;
        let mut moves = Vec::new();
        for (step, state) in candidate {
            let step = step.rebased(state, &world.native)?;
            world.step(rig, &step).ok()?;
            moves.push(step);
            if !rig.faults().is_empty() {
                let same = rig
                    .faults()
                    .iter()
                    .find(|it| it.property == self.fault.property);
                return Some((moves, same.filter(|_| world.rule == self.rule)?.clone()));
            }
        }
        None
    }

    pub(super) fn into_violation(self, container: &Arc<dyn Container>) -> Violation {
        let candidate = Candidate::Container(container.clone());
        let mut counterexample = counterexample(
            &self.installed,
            &self.moves,
            self.fault.property,
            &candidate,
        );
        let about = container.about();
        counterexample.scenario.title = Some(format!("On {}, {}", about.name, self.fault.detail));
        Violation {
            property: self.fault.property.name().to_owned(),
            rule: self.rule.map_or("none", Rule::id).to_owned(),
            explanation: self.rule.map_or("", Rule::sentence).to_owned(),
            detail: self.fault.detail,
            actions: self.moves.len(),
            androids_own: false,
            container: Some(about.name.clone()),
            counterexample,
        }
    }
}

/// Android's expectations after each move, and `property` at the end. The pictures come from
/// playing that very scenario. If it cannot be written the violation still stands, without it.
pub(super) fn counterexample(
    installed: &Installed,
    moves: &[Move],
    property: Property,
    candidate: &Candidate,
) -> Counterexample {
    let recorded = scenario::record(installed, property.name(), moves);
    let mut scenario =
        recorded.unwrap_or_else(|error| Scenario::new(error.to_string(), Vec::new()));
    let holds = Some(vec![property.name().to_owned()]);
    match scenario.steps.last_mut() {
        Some(Step::Expect { expect }) => expect.holds = holds,
        _ => scenario.steps.push(
            Expectation {
                holds,
                ..Expectation::default()
            }
            .into(),
        ),
    }
    let played = Script::new(scenario.clone())
        .and_then(|script| scenario::play(&script, installed.device.api(), candidate));
    let beside_subject = matches!(candidate, Candidate::Container(_));
    Counterexample {
        frames: played.map_or(Vec::new(), |played| scenario::film(&played, beside_subject)),
        scenario,
    }
}

/// Without one run of moves, the longest runs first.
fn shorter(placed: &[Placed]) -> impl Iterator<Item = Vec<Placed>> {
    let halves = std::iter::successors(Some(placed.len() / 2), |size| Some(size / 2));
    let sizes = halves.take_while(|&size| size > 3).chain([3, 2, 1]);
    sizes
        .filter(|&size| size < placed.len())
        .flat_map(move |size| {
            let starts = (0..=placed.len() - size).step_by(if size > 3 { size / 2 } else { 1 });
            starts.map(move |start| [&placed[..start], &placed[start + size..]].concat())
        })
}

/// With one flag or option less.
fn plainer(placed: &[Placed]) -> impl Iterator<Item = Vec<Placed>> {
    (0..placed.len()).flat_map(move |at| {
        plainer_moves(&placed[at].0).into_iter().map(move |step| {
            let mut candidate = placed.to_vec();
            candidate[at].0 = step;
            candidate
        })
    })
}

fn plainer_moves(step: &Move) -> Vec<Move> {
    let Move::Act(action, conditions) = step else {
        return Vec::new();
    };
    let mut moves = vec![Move::Act(action.clone(), Conditions::default())];
    if let Action::StartAll { first, rest } = action {
        for &intent in rest.iter().chain([&first.intent]) {
            let mut only = *first;
            only.intent = intent;
            moves.push(Move::Act(only.into(), *conditions));
        }
    }
    let mut edit = |change: &dyn Fn(&mut backstack_model::Start)| {
        let mut edited = step.clone();
        edited.start_mut().map(change);
        moves.push(edited);
    };
    for flag in step
        .start()
        .into_iter()
        .flat_map(|start| start.intent.flags)
    {
        edit(&|start| start.intent.flags.remove(flag));
    }
    edit(&|start| start.request_code = None);
    edit(&|start| start.finish_caller = false);
    edit(&|start| start.intent.filter = Filter::PLAIN);
    moves.retain(|plainer| plainer != step);
    moves
}
