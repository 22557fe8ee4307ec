//! Searches for a sequence of moves on which two sides differ.

mod counterexample;
mod coverage;
mod cross_check;
mod diagnose;
pub(crate) mod engine;
mod exhaustive;
mod families;
mod findings;
mod generator;
mod lanes;
mod model_alone;
mod moves;
mod progress;
mod random;
mod sequence;
mod shrink;
#[cfg(test)]
mod tests;
mod walks;

use std::num::NonZeroUsize;
use std::sync::Arc;

use backstack_model::Bounds;

pub(crate) use families::{Depth, android_spaces, app_spaces, builtin_spaces};
pub(crate) use findings::Findings;
pub(crate) use generator::corner_cases::count as count_corner_cases;
pub(crate) use model_alone::check_model;
use moves::MoveSet;
pub(crate) use progress::Progress;
pub use random::check_sequence;
pub(crate) use random::{Batch, Setting};

use crate::domain::{Halt, Installed};
use crate::player::{Position, Target};
use crate::report::{self, SearchKind, SearchResult};
use coverage::SearchLog;
use shrink::Scope;
pub(crate) use shrink::unfinished_search;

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

/// What a search found, and how the subject ended if it did.
pub(crate) struct Searched {
    pub(crate) result: SearchResult,
    pub(crate) ended: Option<String>,
}

impl Space {
    /// Makes every move in every state, on copies of the subject or else by walks.
    pub(crate) fn search(&self, target: &Target, progress: &Arc<Progress>) -> Searched {
        let (mut log, mut kind) = (SearchLog::default(), SearchKind::Exhaustive);
        log.findings.ends_at_failures = progress.known.ends_at_failures;
        let complete = target
            .lockstep(&self.installed)
            .and_then(|mut sides| match sides.save() {
                Some(first) => exhaustive::search(self, target, sides, first, progress, &mut log),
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
