//! One set of activities on both sides, played in step.

use std::collections::BTreeSet;

use backstack_model::{Api, Options, Rule, Trace};

use super::align::Aligned;
use super::alphabet::Alphabet;
use super::outcome::Outcome;
use super::{Difference, Ending};
use crate::app::process;
use crate::app::search::{Deed, Effort, Next, Stage, outsider};
use crate::error::Result;
use crate::scenario::Activity;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    Activity(usize),
    /// The rules that decide the last action at the two levels.
    Rules([Option<Rule>; 2]),
}

pub(super) struct Pair {
    stages: [Stage; 2],
    /// Each changed activity, by its index in the app, and the new side without that change.
    reverted: Vec<(usize, Option<Stage>)>,
    cast: Vec<usize>,
    rules_differ: bool,
}

impl Pair {
    pub(super) fn new(
        app: &Aligned,
        cast: &BTreeSet<usize>,
        apis: [Api; 2],
        rules_differ: bool,
    ) -> Result<Self> {
        let [old, new]: [Vec<Activity>; 2] = app.sides.each_ref().map(|side| {
            cast.iter()
                .map(|&it| side[it].clone())
                .chain([outsider(side, "Main")])
                .collect()
        });
        let options = options(&old, &new);
        let changed = cast.iter().enumerate().filter(|&(_, &it)| app.changed[it]);
        let reverted = changed.map(|(place, &it)| {
            let mut mixed = new.clone();
            mixed[place] = old[place].clone();
            // One change alone may not be installable, such as an alias without its new target.
            (it, Stage::new(mixed, apis[1], options).ok())
        });
        Ok(Self {
            reverted: reverted.collect(),
            stages: [
                Stage::new(old, apis[0], options)?,
                Stage::new(new, apis[1], options)?,
            ],
            cast: cast.iter().copied().collect(),
            rules_differ,
        })
    }

    /// The first path for each cause after which the sides differ.
    pub(super) fn first_differences(
        &self,
        alphabet: Alphabet,
        depth: usize,
        effort: &mut Effort,
    ) -> Vec<(Cause, Vec<Deed>)> {
        let mut found: Vec<(Cause, Vec<Deed>)> = Vec::new();
        let mut traces = [Trace::new(), Trace::new()];
        let homes = self.stages.each_ref().map(|stage| stage.device().home());
        effort.explore(
            homes,
            &alphabet.deeds(&self.stages),
            depth,
            |states, path| {
                let [(old, old_state), (new, new_state)] = [0, 1].map(|side| {
                    Outcome::of(
                        &self.stages[side],
                        &states[side],
                        path.last(),
                        &mut traces[side],
                    )
                });
                if old == new {
                    return match old.result {
                        None => Next::Impossible,
                        Some(Err(_)) => Next::End,
                        Some(Ok(())) => Next::State([old_state, new_state]),
                    };
                }
                let is_known = |cause: Cause| found.iter().any(|(known, _)| *known == cause);
                if self.rules_differ
                    || !self
                        .reverted
                        .iter()
                        .all(|(it, _)| is_known(Cause::Activity(*it)))
                {
                    let deeds = path.deeds();
                    let mut causes =
                        self.causes(&deeds, traces.each_ref().map(Trace::deciding_rule));
                    causes.retain(|&cause| !is_known(cause));
                    found.extend(causes.into_iter().map(|cause| (cause, deeds.clone())));
                }
                Next::End
            },
        );
        found
    }

    /// The changes without any one of which the sides agree. Failing that, the levels; or else
    /// several changes each suffice, and all that take part are causes.
    fn causes(&self, deeds: &[Deed], rules: [Option<Rule>; 2]) -> Vec<Cause> {
        let old = replay(&self.stages[0], deeds).0;
        let agrees = |stage: &Stage| replay(stage, deeds).0 == old;
        let necessary = self
            .reverted
            .iter()
            .filter(|(_, stage)| stage.as_ref().is_some_and(agrees));
        let necessary: Vec<Cause> = necessary.map(|(it, _)| Cause::Activity(*it)).collect();
        if !necessary.is_empty() {
            return necessary;
        }
        let named = deeds.iter().flat_map(|deed| deed.activities());
        let used = named.flat_map(|it| {
            self.stages
                .iter()
                .map(move |stage| stage.device().target(it))
                .chain([it])
        });
        let used: Vec<usize> = used
            .filter_map(|it| self.cast.get(it.index()).copied())
            .collect();
        let involved = self.reverted.iter().filter(|(it, _)| used.contains(it));
        let involved: Vec<Cause> = involved.map(|(it, _)| Cause::Activity(*it)).collect();
        if self.rules_differ || involved.is_empty() {
            vec![Cause::Rules(rules)]
        } else {
            involved
        }
    }

    pub(super) fn difference(&self, deeds: &[Deed], alphabet: Alphabet) -> Result<Difference> {
        let [old, new] = self.stages.each_ref().map(|stage| {
            let (outcomes, rule) = replay(stage, deeds);
            let outcome = outcomes
                .last()
                .map(|it| it.describe(stage))
                .unwrap_or_default();
            Ending {
                outcome,
                rule: rule.map(Rule::id),
            }
        });
        let (old_steps, old_scenario) = self.stages[0].story("", deeds)?;
        let (new_steps, scenario) = self.stages[1].story("", deeds)?;
        // A side that lacks the icon lacks the last step.
        let steps = if old_steps.len() > new_steps.len() {
            old_steps
        } else {
            new_steps
        };
        Ok(Difference {
            activity: None,
            alike: Vec::new(),
            alphabet,
            steps,
            old,
            new,
            scenario,
            old_scenario,
        })
    }
}

/// Recents and processes multiply the states, so they are kept only where a change bears on them.
fn options(old: &[Activity], new: &[Activity]) -> Options {
    let listing = |it: &Activity| (it.exclude_from_recents, it.auto_remove_from_recents);
    let mut options = Options::default();
    options.deliveries = true;
    options.recents = old.iter().map(listing).ne(new.iter().map(listing));
    options.processes = old.iter().map(process).ne(new.iter().map(process));
    options
}

/// The outcome of each deed, and the rule that decides the last.
fn replay(stage: &Stage, deeds: &[Deed]) -> (Vec<Outcome>, Option<Rule>) {
    let (mut state, mut trace) = (stage.device().home(), Trace::new());
    let outcomes = deeds.iter().map(|&deed| {
        let (outcome, after) = Outcome::of(stage, &state, deed, &mut trace);
        state = after;
        outcome
    });
    (outcomes.collect(), trace.deciding_rule())
}
