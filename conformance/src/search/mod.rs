//! Searches for a sequence of moves on which two sides differ.

mod counterexample;
mod coverage;
pub(crate) mod engine;
mod exhaustive;
mod families;
mod generator;
mod model_alone;
mod moves;
mod random;
mod shrink;
#[cfg(test)]
mod tests;
mod walks;

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use backstack_model::Bounds;
use parking_lot::Mutex;

pub(crate) use families::{Depth, android_spaces, app_spaces, builtin_spaces};
pub(crate) use model_alone::check_model;
use moves::MoveSet;
pub use random::check_sequence;
pub(crate) use random::{Batch, Setting};

use crate::domain::{Halt, Installed};
use crate::player::{Position, Target};
use crate::report::{self, SearchKind, SearchResult, Violation};
use coverage::SearchLog;
pub(crate) use shrink::unfinished_search;
use shrink::{Finding, FindingKind, Scope};

/// The states that some moves reach on some activities, within bounds.
#[derive(Clone)]
pub(crate) struct Space {
    /// The family, a slash, and the activities.
    pub(crate) name: String,
    pub(crate) installed: Arc<Installed>,
    move_set: MoveSet,
    bounds: Bounds,
    /// Which stubs the container has makes a difference here.
    pub(crate) tests_stubs: bool,
}

/// Shared by every search of a run.
#[derive(Debug, Default)]
pub(crate) struct Progress {
    stopped: AtomicBool,
    searches_ended: AtomicBool,
    /// A search ends at its first violation.
    fails_fast: bool,
    skips_shrinking: bool,
    transitions: AtomicU64,
    /// Shrinking on Android is slow, and a report shows one violation of each kind anyway.
    shrunk: Mutex<BTreeMap<FindingKind, Violation>>,
}

impl Progress {
    pub(crate) fn new(fails_fast: bool) -> Self {
        Self {
            fails_fast,
            ..Self::default()
        }
    }

    #[cfg(test)]
    fn without_shrinking(mut self) -> Self {
        self.skips_shrinking = true;
        self
    }

    /// Every search soon ends, and still shrinks what it has found.
    pub(crate) fn end_searches(&self) {
        self.searches_ended.store(true, Relaxed);
    }

    pub(crate) fn is_over(&self) -> bool {
        self.is_stopped() || self.searches_ended.load(Relaxed)
    }

    fn ends_a_search(&self, has_violations: bool) -> bool {
        self.is_over() || self.fails_fast && has_violations
    }

    /// Every search soon ends, incomplete.
    pub(crate) fn stop(&self) {
        self.stopped.store(true, Relaxed);
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.stopped.load(Relaxed)
    }

    pub(crate) fn transitions(&self) -> u64 {
        self.transitions.load(Relaxed)
    }

    /// A violation of the same kind that another search has shrunk to no more moves.
    fn shrunk_like(&self, finding: &Finding) -> Option<Violation> {
        let known = self.shrunk.lock().get(&finding.kind()).cloned();
        known.filter(|it| it.actions <= finding.actions())
    }

    fn keep_shrunk(&self, kind: FindingKind, violation: &Violation) {
        self.shrunk.lock().insert(kind, violation.clone());
    }

    fn count(&self, transitions: u64) {
        self.transitions.fetch_add(transitions, Relaxed);
    }
}

/// What a search found, and how the subject ended if it did.
pub(crate) struct Searched {
    pub(crate) result: SearchResult,
    pub(crate) ended: Option<String>,
}

impl Space {
    /// Makes every move in every state, on copies of the subject or else by walks.
    pub(crate) fn search(&self, target: &Target, progress: &Arc<Progress>) -> Searched {
        let (mut log, mut kind) = (SearchLog::default(), SearchKind::Exhaustive);
        let complete = target
            .lockstep(&self.installed)
            .and_then(|mut sides| match sides.save() {
                Some(first) => exhaustive::search(self, sides, first, progress, &mut log),
                None => {
                    kind = SearchKind::Replayed;
                    walks::search(self, &mut *sides, progress, &mut log)
                }
            });
        let walks = Some(log.walks).filter(|&it| it > 0 && target.is_android());
        let mut searched = log.conclude(complete, target, Scope::Moves, progress);
        searched.result.kind = kind;
        searched.result.bounds = report::Bounds {
            stubs_per_slot: searched.result.bounds.stubs_per_slot,
            sequences: walks,
            ..self.stated_bounds()
        };
        searched.result.activities = names(&self.installed);
        searched
    }

    /// The same moves on the model alone, without races and faults.
    pub(crate) fn on_the_model(&self) -> backstack_model::Search {
        let alphabet = self.move_set.alphabet.clone();
        backstack_model::Search::new(self.installed.device.clone(), alphabet, self.bounds)
    }

    /// Roughly how many transitions the search has, from a search of the model alone. Where even
    /// that would be slow, the growth between two smaller searches is carried on.
    pub(crate) fn estimate(&self) -> u64 {
        let transitions = |fewer| {
            let mut smaller = self.clone();
            smaller.bounds.instances -= fewer;
            let search = smaller.on_the_model().states_only(&[]);
            search.check(NonZeroUsize::MIN).transitions
        };
        match self.bounds.instances {
            ..=3 => transitions(0),
            _ => transitions(1).pow(2) / transitions(2).max(1),
        }
    }

    pub(crate) fn stated_bounds(&self) -> report::Bounds {
        report::Bounds {
            live_activities: Some(self.bounds.instances as u32),
            tasks: Some(self.bounds.tasks as u32),
            users: Some(self.move_set.alphabet.users.len() as u32),
            starts_in_flight: Some(self.move_set.in_flight.into()),
            faults: Some(self.move_set.faults.into()),
            alphabet: self.move_set.in_words(),
            ..report::Bounds::default()
        }
    }

    /// A step that leaves the bounds is still checked, so one with held callbacks has to settle.
    fn goes_on_from(&self, position: Position) -> bool {
        !position.is_settled() || self.contains(position)
    }

    fn contains(&self, position: Position) -> bool {
        self.bounds.contain(position.model) && position.waiting <= self.bounds.pending
    }
}

fn names(installed: &Installed) -> Vec<String> {
    let activities = installed.activities.iter();
    activities.map(|activity| activity.name.clone()).collect()
}

/// `false` for a move that cannot be made here, which is then no transition.
fn was_made(made: Result<(), Halt>) -> Result<bool, Halt> {
    match made {
        Ok(()) => Ok(true),
        Err(Halt::Unsupported(_) | Halt::Impossible(_)) => Ok(false),
        Err(ended) => Err(ended),
    }
}
