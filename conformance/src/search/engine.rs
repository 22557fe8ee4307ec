//! The one breadth-first search, on stateright.
//!
//! It runs on one thread, where stateright goes level by level, so the first violation of each kind
//! is a shortest one. A transition that breaks a property leads to a state of its own with no
//! successors, in which stateright's property of that name fails. Stateright keeps only one
//! discovery for each property, so the property also files every violation that it meets.

use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};
use std::ops::ControlFlow;
use std::sync::Arc;

use foldhash::HashSet;
use parking_lot::Mutex;
use stateright::{Checker, HasDiscoveries, Model, Property};

/// What is searched. It may keep scratch space and counts, since states are expanded one by one.
pub(crate) trait Graph: Sized + Send + 'static {
    type State: Send + Sync;
    type Action: Clone + Send + Sync;
    type Violation: Clone + Send + Sync;

    /// The names of what should always hold.
    fn properties(&self) -> Vec<&'static str>;

    /// Makes every action of `state`. A `Break` ends the search, incomplete.
    fn expand(&mut self, state: &Self::State, next: &mut Successors<Self>) -> ControlFlow<()>;
}

pub(crate) struct Explored<G: Graph> {
    pub(crate) graph: G,
    /// The shortest first.
    pub(crate) violations: Vec<G::Violation>,
    /// Every state that was reached was expanded.
    pub(crate) complete: bool,
}

pub(crate) fn explore<G: Graph>(graph: G, first: G::State, fingerprint: u64) -> Explored<G> {
    let model = Search {
        first: Node(fingerprint, Arc::new(Kind::State(first, None))),
        properties: graph.properties(),
        work: Mutex::new(Some(Work {
            seen: HashSet::from_iter([fingerprint]),
            violations_met: 0,
            result: Explored {
                graph,
                violations: Vec::new(),
                complete: true,
            },
        })),
    };
    // By default it would stop once every property has a discovery.
    let never = HasDiscoveries::AnyOf(BTreeSet::new());
    let checker = model
        .checker()
        .threads(1)
        .finish_when(never)
        .spawn_bfs()
        .join();
    let work = checker.model().work.lock().take();
    work.expect("it is taken only here").result
}

/// Takes what the actions of one state lead to.
pub(crate) struct Successors<'a, G: Graph> {
    path: &'a Option<Arc<Path<G::Action>>>,
    seen: &'a mut HashSet<u64>,
    violations_met: &'a mut u64,
    nodes: &'a mut Vec<Node<G>>,
}

impl<G: Graph> Successors<'_, G> {
    /// How many actions lead to the state that is being expanded.
    pub(crate) fn depth(&self) -> usize {
        self.path.as_ref().map_or(0, |path| path.length)
    }

    /// Those actions, and then `last`.
    pub(crate) fn path_with(&self, last: &G::Action) -> Vec<G::Action> {
        let earlier = std::iter::successors(self.path.as_deref(), |path| path.before.as_deref());
        let backwards = [last].into_iter().chain(earlier.map(|path| &path.last));
        let mut actions: Vec<_> = backwards.cloned().collect();
        actions.reverse();
        actions
    }

    /// Most actions lead nowhere new, so a state is only copied for [`Self::add`] if this holds.
    pub(crate) fn is_new(&self, fingerprint: u64) -> bool {
        !self.seen.contains(&fingerprint)
    }

    pub(crate) fn add(&mut self, last: G::Action, state: G::State, fingerprint: u64) {
        if self.seen.insert(fingerprint) {
            let path = Path {
                last,
                before: self.path.clone(),
                length: self.depth() + 1,
            };
            let kind = Kind::State(state, Some(Arc::new(path)));
            self.nodes.push(Node(fingerprint, Arc::new(kind)));
        }
    }

    pub(crate) fn violates(&mut self, property: &'static str, violation: G::Violation) {
        *self.violations_met += 1;
        let kind = Kind::Violation(property, violation);
        self.nodes.push(Node(*self.violations_met, Arc::new(kind)));
    }
}

struct Path<A> {
    last: A,
    before: Option<Arc<Self>>,
    length: usize,
}

struct Search<G: Graph> {
    first: Node<G>,
    properties: Vec<&'static str>,
    work: Mutex<Option<Work<G>>>,
}

struct Work<G: Graph> {
    seen: HashSet<u64>,
    violations_met: u64,
    result: Explored<G>,
}

/// With a state's fingerprint, or a violation's number.
struct Node<G: Graph>(u64, Arc<Kind<G>>);

enum Kind<G: Graph> {
    State(G::State, Option<Arc<Path<G::Action>>>),
    Violation(&'static str, G::Violation),
}

impl<G: Graph> Model for Search<G> {
    type State = Node<G>;
    /// Telling which actions lead somewhere new takes making them, so an action is its outcome.
    type Action = Node<G>;

    fn init_states(&self) -> Vec<Node<G>> {
        vec![self.first.clone()]
    }

    fn actions(&self, node: &Node<G>, nodes: &mut Vec<Node<G>>) {
        if let (Kind::State(state, path), Some(work)) = (&*node.1, &mut *self.work.lock())
            && work.result.complete
        {
            let Work {
                seen,
                violations_met,
                result,
            } = work;
            let mut next = Successors {
                path,
                seen,
                violations_met,
                nodes,
            };
            result.complete = result.graph.expand(state, &mut next).is_continue();
        }
    }

    fn next_state(&self, _: &Node<G>, successor: Node<G>) -> Option<Node<G>> {
        Some(successor)
    }

    fn properties(&self) -> Vec<Property<Self>> {
        let condition = |at: usize| Self::CONDITIONS[at];
        let named = self.properties.iter().enumerate();
        named
            .map(|(at, name)| Property::always(name, condition(at)))
            .collect()
    }
}

impl<G: Graph> Search<G> {
    /// A stateright property can capture nothing, so each needs a function of its own.
    #[rustfmt::skip]
    const CONDITIONS: [fn(&Self, &Node<G>) -> bool; 16] = [
        Self::holds::<0>, Self::holds::<1>, Self::holds::<2>, Self::holds::<3>,
        Self::holds::<4>, Self::holds::<5>, Self::holds::<6>, Self::holds::<7>,
        Self::holds::<8>, Self::holds::<9>, Self::holds::<10>, Self::holds::<11>,
        Self::holds::<12>, Self::holds::<13>, Self::holds::<14>, Self::holds::<15>,
    ];

    fn holds<const AT: usize>(&self, node: &Node<G>) -> bool {
        match &*node.1 {
            Kind::Violation(property, violation) if *property == self.properties[AT] => {
                if let Some(work) = &mut *self.work.lock() {
                    work.result.violations.push(violation.clone());
                }
                false
            }
            _ => true,
        }
    }
}

impl<G: Graph> Node<G> {
    fn key(&self) -> (u64, bool) {
        (self.0, matches!(*self.1, Kind::Violation(..)))
    }
}

impl<G: Graph> Clone for Node<G> {
    fn clone(&self) -> Self {
        Self(self.0, self.1.clone())
    }
}

impl<G: Graph> Hash for Node<G> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.key().hash(hasher);
    }
}

impl<G: Graph> PartialEq for Node<G> {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Counts upwards, and breaks its only property at each multiple of 1000.
    struct Counter {
        stops_at: u64,
    }

    impl Graph for Counter {
        type State = u64;
        type Action = ();
        type Violation = u64;

        fn properties(&self) -> Vec<&'static str> {
            vec!["never-round"]
        }

        fn expand(&mut self, &count: &u64, next: &mut Successors<Self>) -> ControlFlow<()> {
            if count % 1000 == 0 {
                next.violates("never-round", count);
            }
            next.add((), (count + 1) % 4000, (count + 1) % 4000);
            match count == self.stops_at {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        }
    }

    #[test]
    fn the_search_goes_on_after_every_property_is_broken() {
        let explored = explore(Counter { stops_at: u64::MAX }, 0, 0);
        assert_eq!(explored.violations, [0, 1000, 2000, 3000]);
        assert!(explored.complete);
    }

    #[test]
    fn a_search_that_is_cut_short_is_incomplete_and_keeps_its_violations() {
        let explored = explore(Counter { stops_at: 1000 }, 0, 0);
        assert_eq!(explored.violations, [0, 1000]);
        assert!(!explored.complete);
    }
}
