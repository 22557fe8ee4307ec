//! Shortest scenarios on the model, for `audit` and `diff`.

mod action;
mod device;
mod sets;

use std::hash::{BuildHasher, Hash};
use std::ops::ControlFlow;

use serde::Serialize;

pub(super) use action::{AppAction, StartKind};
pub(super) use device::AppDevice;
pub(super) use sets::{ActivitySets, foreign};

use crate::report::Verdict;
use crate::search::engine::{self, Graph, Successors};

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
pub(crate) struct Extent {
    /// False if they ran out of transitions.
    pub(crate) complete: bool,
    pub(crate) bounds: Bounds,
    /// The sets of activities searched.
    pub(crate) sets: usize,
    pub(crate) transitions: u64,
}

/// Where an action leads.
pub(super) enum Next<S, F> {
    /// Nobody could do the action in this state.
    Impossible,
    /// There is no need to go on from here, and this is what was found.
    End(Vec<F>),
    State(S),
}

/// Gives the actions that led to a state, and then the one that is tried in it.
pub(super) type Path<'a> = &'a dyn Fn() -> Vec<AppAction>;

impl Extent {
    pub(super) fn new(bounds: Bounds) -> Self {
        Self {
            complete: true,
            bounds,
            sets: 0,
            transitions: 0,
        }
    }

    /// A search that was cut short is never a pass.
    pub(crate) fn verdict(&self, found: usize) -> Verdict {
        match (found, self.complete) {
            (0, true) => Verdict::Pass,
            (0, false) => Verdict::Incomplete,
            _ => Verdict::Fail,
        }
    }

    /// Offers `step` each action in each state that fewer than `depth` actions reach. Gives what it
    /// found against `property`, the shortest first.
    pub(super) fn explore<S, F>(
        &mut self,
        property: &'static str,
        start: S,
        actions: Vec<AppAction>,
        depth: usize,
        step: impl FnMut(&S, AppAction, Path) -> Next<S, F> + Send + 'static,
    ) -> Vec<F>
    where
        S: Hash + Send + Sync + 'static,
        F: Clone + Send + Sync + 'static,
    {
        let graph = AppGraph {
            property,
            actions,
            depth,
            transitions: self.transitions,
            max_transitions: self.bounds.max_transitions,
            step: Box::new(step),
        };
        let first = fingerprint(&start);
        let explored = engine::explore(graph, start, first);
        self.sets += 1;
        self.transitions = explored.graph.transitions;
        self.complete &= explored.complete;
        explored.violations
    }
}

type Step<S, F> = dyn FnMut(&S, AppAction, Path) -> Next<S, F> + Send;

struct AppGraph<S, F> {
    property: &'static str,
    actions: Vec<AppAction>,
    depth: usize,
    transitions: u64,
    max_transitions: u64,
    step: Box<Step<S, F>>,
}

impl<S, F> Graph for AppGraph<S, F>
where
    S: Hash + Send + Sync + 'static,
    F: Clone + Send + Sync + 'static,
{
    type State = S;
    type Action = AppAction;
    type Violation = F;

    fn properties(&self) -> Vec<&'static str> {
        vec![self.property]
    }

    fn expand(&mut self, state: &S, next: &mut Successors<Self>) -> ControlFlow<()> {
        if self.transitions >= self.max_transitions {
            return ControlFlow::Break(());
        }
        for &action in &self.actions {
            match (self.step)(state, action, &|| next.path_with(&action)) {
                Next::Impossible => continue,
                Next::End(found) => {
                    (found.into_iter()).for_each(|it| next.violates(self.property, it))
                }
                Next::State(after) if next.depth() + 1 < self.depth => {
                    let fingerprint = fingerprint(&after);
                    next.add(action, after, fingerprint);
                }
                Next::State(_) => {}
            }
            self.transitions += 1;
        }
        ControlFlow::Continue(())
    }
}

fn fingerprint(state: &impl Hash) -> u64 {
    foldhash::quality::FixedState::default().hash_one(state)
}
