//! From the moves that broke a property to a short scenario that replays.

use std::sync::Arc;

use backstack_model::{Action, Filter, Rule, State, Trace};

use super::Progress;
use crate::domain::{Conditions, Failure, Installed, Move, Property};
use crate::player::{Lockstep, Target, advance};
use crate::report::{self, Counterexample, Violation};
use crate::scenario::{self, Expectation, Scenario, Script, Step};

/// A search keeps one finding for each property and deciding rule.
pub(super) type FindingKind = (Property, Option<Rule>);

#[derive(Clone)]
pub(super) struct Finding {
    installed: Arc<Installed>,
    failure: Failure,
    rule: Option<Rule>,
    moves: Vec<Move>,
}

/// A move with the state that its numbers refer to.
type Placed = (Move, State);

impl Finding {
    pub(super) fn new(
        installed: &Arc<Installed>,
        failure: &Failure,
        rule: Option<Rule>,
        moves: Vec<Move>,
    ) -> Self {
        Self {
            installed: installed.clone(),
            failure: failure.clone(),
            rule,
            moves,
        }
    }

    pub(super) fn kind(&self) -> FindingKind {
        (self.failure.property, self.rule)
    }

    /// Takes out moves, flags and options for as long as the same property breaks at the same rule.
    pub(super) fn shrink(&mut self, target: &Target, progress: &Progress) {
        let Ok(mut sides) = target.lockstep(&self.installed) else {
            return;
        };
        'again: while !progress.is_stopped() {
            let placed = self.placed();
            for candidate in shorter(&placed).chain(plainer(&placed)) {
                if let Some((moves, failure)) = self.recurs(&candidate, &mut *sides) {
                    (self.moves, self.failure) = (moves, failure);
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
        sides: &mut dyn Lockstep,
    ) -> Option<(Vec<Move>, Failure)> {
        sides.reset().ok()?;
        let mut moves = Vec::new();
        for (step, state) in candidate {
            let step = step.rebased(state, sides.position().model)?;
            sides.step(&step).ok()?;
            moves.push(step);
            let log = sides.log();
            if !log.failures.is_empty() {
                let same = log
                    .failures
                    .iter()
                    .find(|it| (it.property, log.rule) == self.kind());
                return Some((moves, same?.clone()));
            }
        }
        None
    }

    pub(super) fn into_violation(self, target: &Target) -> Violation {
        let mut counterexample =
            counterexample(&self.installed, &self.moves, self.failure.property, target);
        let container = target.about().map(|about| about.name.clone());
        let name = container.as_deref().unwrap_or("the model");
        counterexample.scenario.title = Some(format!("On {name}, {}", self.failure.detail));
        Violation {
            property: self.failure.property.name().to_owned(),
            rule: self.rule.map_or("none", Rule::id).to_owned(),
            explanation: self.rule.map_or("", Rule::sentence).to_owned(),
            detail: self.failure.detail,
            actions: self.moves.len(),
            androids_own: false,
            container,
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
    target: &Target,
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
        .and_then(|script| scenario::play(&script, installed.device.api(), target));

    Counterexample {
        frames: played.map_or(Vec::new(), |played| report::frames(&played)),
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
