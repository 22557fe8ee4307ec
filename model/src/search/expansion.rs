//! Trying every action in one state.

use smallvec::{SmallVec, smallvec};

use super::Search;
use super::alphabet::with_flags;
use super::counts::Counts;
use super::graph::{Choice, Edge, Kind, Leaf, Node};
use crate::rules::Step;
use crate::{Action, Flags, Property, RuleSet, State, Trace, Transition};

/// Finding the edges of one state.
pub(super) struct Expansion<'a> {
    search: &'a Search,
    edges: &'a mut Vec<Edge>,
    /// The fingerprints of this state and of its successors so far.
    reached: SmallVec<[u64; 32]>,
    leaves: Vec<Leaf>,
    fired: RuleSet,
    counts: Counts,
    /// In the step last taken.
    at_stake: Vec<Property>,
    after: State,
    trace: Trace,
}

impl<'a> Expansion<'a> {
    pub(super) fn new(
        search: &'a Search,
        state: &State,
        fingerprint: u64,
        edges: &'a mut Vec<Edge>,
    ) -> Self {
        Self {
            search,
            edges,
            reached: smallvec![fingerprint],
            leaves: Vec::new(),
            fired: RuleSet::default(),
            counts: Counts::default(),
            at_stake: Vec::new(),
            after: state.clone(),
            trace: if search.watches_steps {
                Trace::new()
            } else {
                Trace::rules_only()
            },
        }
    }

    pub(super) fn run(mut self, state: &State) -> Counts {
        let Search {
            device,
            alphabet,
            flag_tables,
            properties,
            ..
        } = self.search;
        for &property in properties {
            if !property.holds_in(device, state) {
                self.add_leaf(None, Leaf::Broke(property));
            }
        }
        let mut place = 0;
        alphabet.for_each_without_flags(device, state, |action| {
            if let Action::Start(start) = action {
                for table in flag_tables {
                    let mut rows = table.rows();
                    while let Some(flags) = rows.first() {
                        self.take(state, &with_flags(start, flags), Choice { place, flags });
                        self.count(rows.remove_matching(flags, self.trace.flags_read()));
                    }
                }
            } else {
                let flags = Flags::empty();
                self.take(state, &action, Choice { place, flags });
                self.count(1);
            }
            place += 1;
        });
        self.counts.states = 1;
        self.counts
    }

    /// Counts the step last taken once for each action that it stands for.
    fn count(&mut self, actions: u64) {
        self.counts.transitions += actions;
        if self.search.watches_steps {
            self.counts
                .note(self.trace.fired(), &self.at_stake, actions);
        }
    }

    fn take(&mut self, before: &State, action: &Action, choice: Choice) {
        let search = self.search;
        self.after.clone_from(before);
        self.trace.clear();
        let mut step = Step::new(&search.device, &mut self.after, &mut self.trace);
        let acted = step.apply(action).is_ok() || step.has_acted();
        if acted {
            if !search.watches_steps && step.must_end_with_more_than(search.bounds.instances) {
                return;
            }
            step.settle();
        }
        if search.watches_steps {
            self.watch(before, action, choice);
        }
        if acted && search.bounds.contain(&self.after) {
            self.add_successor(choice);
        }
    }

    fn add_successor(&mut self, choice: Choice) {
        let fingerprint = self.after.fingerprint();
        if self.reached.contains(&fingerprint) {
            return;
        }
        self.reached.push(fingerprint);
        let is_new = self.search.seen.is_new(fingerprint);
        self.edges.push(Edge {
            choice: Some(choice),
            to: is_new.then(|| Node::of(&self.after, fingerprint)),
        });
    }

    fn watch(&mut self, before: &State, action: &Action, choice: Choice) {
        let search = self.search;
        for rule in self.trace.fired().without(self.fired).iter() {
            self.fired.insert(rule);
            self.add_leaf(Some(choice), Leaf::Fired(rule));
        }
        self.at_stake.clear();
        for &property in &search.properties {
            let step = Transition {
                device: &search.device,
                before,
                action,
                after: &self.after,
                trace: &self.trace,
            };
            let (holds, at_stake) = (property.holds(&step), property.is_at_stake(&step));
            if !holds {
                self.add_leaf(Some(choice), Leaf::Broke(property));
            }
            if at_stake {
                self.at_stake.push(property);
                self.add_leaf(Some(choice), Leaf::AtStake(property));
            }
        }
    }

    fn add_leaf(&mut self, choice: Option<Choice>, leaf: Leaf) {
        if !self.leaves.contains(&leaf) {
            self.leaves.push(leaf);
            let to = Some(Node(Kind::Leaf(leaf)));
            self.edges.push(Edge { choice, to });
        }
    }
}
