//! Shortest scenarios on the model, for `audit` and `diff`.
//!
//! stateright keeps one discovery for each property, and not the shortest. These commands need the
//! shortest for each of many activities, so they search level by level themselves.

mod cast;
mod deed;
mod stage;

use std::hash::Hash;

use foldhash::HashSet;
use serde::Serialize;

pub(super) use cast::{Casting, outsider};
pub(super) use deed::{Deed, Way};
pub(super) use stage::Stage;

/// How far a search goes.
#[derive(Debug, Clone, Copy, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Bounds {
    /// The most actions in a scenario.
    pub(crate) depth: usize,
    pub(crate) max_transitions: u64,
}

/// What the searches of one command covered.
#[derive(Debug, Serialize)]
pub(crate) struct Effort {
    /// False if they ran out of transitions.
    pub(crate) complete: bool,
    pub(crate) bounds: Bounds,
    /// The sets of activities searched.
    pub(crate) sets: usize,
    pub(crate) transitions: u64,
}

pub(super) enum Next<S> {
    /// Nobody could do the deed in this state.
    Impossible,
    /// There is no need to go on from here.
    End,
    State(S),
}

/// The deeds that led to a step, and the step's own.
pub(super) struct Path<'a> {
    links: &'a [Link],
    last: Link,
}

#[derive(Clone, Copy)]
struct Link {
    previous: Option<usize>,
    deed: Deed,
}

impl Path<'_> {
    pub(super) fn last(&self) -> Deed {
        self.last.deed
    }

    pub(super) fn deeds(&self) -> Vec<Deed> {
        let links = std::iter::successors(Some(self.last), |link| Some(self.links[link.previous?]));
        let mut deeds: Vec<Deed> = links.map(|link| link.deed).collect();
        deeds.reverse();
        deeds
    }
}

impl Effort {
    pub(super) fn new(bounds: Bounds) -> Self {
        Self {
            complete: true,
            bounds,
            sets: 0,
            transitions: 0,
        }
    }

    /// Offers `step` each deed in each state that fewer than `depth` deeds reach, shortest path
    /// first.
    pub(super) fn explore<S: Clone + Eq + Hash>(
        &mut self,
        start: S,
        deeds: &[Deed],
        depth: usize,
        mut step: impl FnMut(&S, &Path) -> Next<S>,
    ) {
        self.sets += 1;
        let mut seen = HashSet::from_iter([start.clone()]);
        let mut links = Vec::new();
        let mut level = vec![(start, None)];
        for length in 1..=depth {
            for (state, previous) in std::mem::take(&mut level) {
                if self.transitions >= self.bounds.max_transitions {
                    self.complete = false;
                    return;
                }

                for &deed in deeds {
                    let last = Link { previous, deed };
                    let next = step(
                        &state,
                        &Path {
                            links: &links,
                            last,
                        },
                    );
                    self.transitions += u64::from(!matches!(next, Next::Impossible));
                    if let Next::State(next) = next
                        && length < depth
                        && !seen.contains(&next)
                    {
                        seen.insert(next.clone());
                        level.push((next, Some(links.len())));
                        links.push(last);
                    }
                }
            }
        }
    }
}
