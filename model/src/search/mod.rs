//! Checking the model by itself, exhaustively within bounds.

mod alphabet;
mod counts;
mod expansion;
mod flag_table;
mod graph;
mod seen_cache;
mod suite;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::{Mutex, MutexGuard, PoisonError};

use stateright::{Checker, Model};

use crate::{Action, Device, Property, Rule, RuleSet, Trace};
pub use alphabet::{Alphabet, Bounds};
use counts::Counts;
use flag_table::FlagTable;
use graph::Choice;
pub use graph::{Edge, Node};
use seen_cache::SeenCache;

/// At most 16 MiB.
const MOST_CACHE_BITS: usize = 21;

/// Every state that some actions can reach from home, as a stateright [`Model`]. It has an
/// `always` and a `sometimes` for each [`Property`], and a `sometimes` for each [`Rule`].
///
/// ```
/// use std::num::NonZeroUsize;
/// use backstack_model::{Alphabet, Api, Bounds, Declaration, Device, Flags, Options, Rule, Search};
///
/// let mut main = Declaration::new("com.example", "Main");
/// main.launcher = true;
/// let device = Device::new(Api::DEFAULT, &[main], Options::default())?;
/// let mut alphabet = Alphabet::new(&device);
/// alphabet.flag_sets = Alphabet::every_combination(Flags::CLEAR_TOP | Flags::SINGLE_TOP);
///
/// let report = Search::new(device, alphabet, Bounds::new(3, 1)).check(NonZeroUsize::MIN);
///
/// assert!(report.complete && report.violations.is_empty());
/// assert!(report.fired.contains(Rule::ClearTopReplaces));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Search {
    device: Device,
    alphabet: Alphabet,
    bounds: Bounds,
    flag_tables: Vec<FlagTable>,
    properties: Vec<Property>,
    watches_steps: bool,
    budget: Option<NonZeroUsize>,
    counts: Mutex<Counts>,
    seen: SeenCache,
}

/// What a [`Search`] found.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// Whether every state within the bounds was expanded. If not, nothing has passed.
    pub complete: bool,
    /// The distinct states that were expanded.
    pub states: u64,
    /// The pairs of such a state and an action of the alphabet.
    pub transitions: u64,
    /// The rules that fired.
    pub fired: RuleSet,
    /// The properties that were at stake in some step.
    pub at_stake: Vec<Property>,
    /// For each rule that fired, in how many transitions.
    pub times_fired: BTreeMap<Rule, u64>,
    /// For each property that was at stake, in how many transitions.
    pub times_at_stake: BTreeMap<Property, u64>,
    /// The properties that Android breaks here.
    pub violations: Vec<Violation>,
}

/// A property that does not hold, and the way there.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// The property.
    pub property: Property,
    /// Actions that break it, from [`Device::home`]. No shorter list does, if the search was complete.
    pub actions: Vec<Action>,
}

impl Search {
    /// A search that checks every property on every step.
    pub fn new(device: Device, alphabet: Alphabet, bounds: Bounds) -> Self {
        Self {
            flag_tables: FlagTable::all(&alphabet.flag_sets),
            device,
            alphabet,
            bounds,
            properties: Property::ALL.to_vec(),
            watches_steps: true,
            budget: None,
            counts: Mutex::default(),
            seen: SeenCache::default(),
        }
    }

    /// Checks only `properties`, and only as far as single states show them. It is several times
    /// faster, and reports no rule as fired and no property as at stake.
    #[must_use]
    pub fn states_only(mut self, properties: &[Property]) -> Self {
        self.properties = properties.to_vec();
        self.watches_steps = false;
        self
    }

    /// Gives up, incomplete, some time after following this many edges.
    #[must_use]
    pub fn with_budget(mut self, edges: NonZeroUsize) -> Self {
        self.budget = Some(edges);
        self
    }

    /// The device that it runs on.
    pub fn device(&self) -> &Device {
        &self.device
    }

    /// The actions that it tries.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// How far it goes.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// Runs it breadth first. A complete report does not depend on the number of threads.
    pub fn check(&self, threads: NonZeroUsize) -> Report {
        let report = self.run(threads);
        if threads.get() > 1 && report.complete && !report.violations.is_empty() {
            // Only on one thread does stateright go level by level.
            return self.run(NonZeroUsize::MIN);
        }
        report
    }

    fn run(&self, threads: NonZeroUsize) -> Report {
        let mut builder = self.for_one_run().checker().threads(threads.get());
        if let Some(budget) = self.budget {
            builder = builder.target_state_count(budget.get());
        }
        let checker = builder.spawn_bfs().join();
        // Rebuilding the paths of the discoveries counts too, so the counts are read first.
        let counts = checker.model().counts().clone();
        checker.model().seen.disable();
        let mut found = checker.discoveries();
        let properties = self.properties.iter().copied();
        let was_at_stake =
            |&property: &Property| found.contains_key(graph::probes(property).partner);
        Report {
            complete: counts.states + counts.leaves == checker.unique_state_count() as u64,
            states: counts.states,
            transitions: counts.transitions,
            times_fired: counts.fired,
            times_at_stake: counts.at_stake,
            fired: Rule::ALL
                .iter()
                .copied()
                .filter(|rule| found.contains_key(rule.id()))
                .collect(),
            at_stake: properties.clone().filter(was_at_stake).collect(),
            violations: properties
                .filter_map(|property| {
                    let actions = self.replay(&found.remove(property.name())?.into_actions());
                    Some(Violation { property, actions })
                })
                .collect(),
        }
    }

    fn counts(&self) -> MutexGuard<'_, Counts> {
        self.counts.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn for_one_run(&self) -> Self {
        // Each further instance multiplies the states several times.
        let bits = self.bounds.instances.saturating_mul(2).saturating_add(10);
        Self {
            properties: self.properties.clone(),
            watches_steps: self.watches_steps,
            budget: self.budget,
            seen: SeenCache::with_slots(1 << bits.min(MOST_CACHE_BITS)),
            ..Self::new(self.device.clone(), self.alphabet.clone(), self.bounds)
        }
    }

    /// The actions along a path, with the numbers that instances and tasks get when played from home.
    fn replay(&self, path: &[Edge]) -> Vec<Action> {
        let mut state = self.device.home();
        let play = |Choice { place, flags }| {
            let mut offered = Vec::new();
            self.alphabet
                .for_each_without_flags(&self.device, &state, |action| offered.push(action));
            let action = match offered.swap_remove(place as usize) {
                Action::Start(start) => alphabet::with_flags(start, flags),
                other => other,
            };
            // A refusal is a step like any other.
            let _ = self
                .device
                .step(&mut state, &action, &mut Trace::rules_only());
            action
        };
        path.iter()
            .filter_map(|edge| edge.choice)
            .map(play)
            .collect()
    }
}
