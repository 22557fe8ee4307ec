//! Trying every action in one state.

use super::Search;
use super::alphabet::with_flags;
use super::counts::Counts;
use super::graph::{Choice, Edge, Kind, Node};
use crate::{Action, Flags, Property, RuleSet, State, Trace, Transition};

/// Finding the edges of one state.
pub(super) struct Expansion<'a> {
    search: &'a Search,
    own_words: &'a [u64],
    edges: &'a mut Vec<Edge>,
    first_edge: usize,
    fired: RuleSet,
    counts: Counts,
    /// In the step last taken.
    at_stake: Vec<Property>,
    after: State,
    trace: Trace,
    words: Vec<u64>,
}

impl<'a> Expansion<'a> {
    pub(super) fn new(
        search: &'a Search,
        state: &State,
        own_words: &'a [u64],
        edges: &'a mut Vec<Edge>,
    ) -> Self {
        Self {
            search,
            own_words,
            first_edge: edges.len(),
            edges,
            fired: RuleSet::default(),
            counts: Counts::default(),
            at_stake: Vec::new(),
            after: state.clone(),
            trace: if search.watches_steps {
                Trace::new()
            } else {
                Trace::rules_only()
            },
            words: Vec::with_capacity(own_words.len() + 8),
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
                self.add_leaf(None, Kind::Broke(property));
            }
        }
        let mut place = 0;
        alphabet.for_each_without_flags(device, state, |action| {
            if let Action::Start(start) = action {
                for table in flag_tables {
                    let mut rows = table.rows();
                    while let Some(flags) = rows.first() {
                        self.take(state, &with_flags(start, flags), Choice { place, flags });
                        self.count(rows.strike_alike(flags, self.trace.flags_read()));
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
        let accepted = search
            .device
            .step(&mut self.after, action, &mut self.trace)
            .is_ok();
        if search.watches_steps {
            self.watch(before, action, choice);
        }
        if accepted && search.bounds.contain(&self.after) {
            self.add_successor(choice);
        }
    }

    fn add_successor(&mut self, choice: Choice) {
        self.words.clear();
        self.after.spell(|word| self.words.push(word));
        let is_same =
            |edge: &Edge| matches!(&edge.to.0, Kind::State(words) if **words == *self.words);
        if self.words != self.own_words && !self.edges[self.first_edge..].iter().rev().any(is_same)
        {
            let to = Node(Kind::State(self.words.as_slice().into()));
            self.edges.push(Edge {
                choice: Some(choice),
                to,
            });
        }
    }

    fn watch(&mut self, before: &State, action: &Action, choice: Choice) {
        let search = self.search;
        for rule in self.trace.fired().without(self.fired).iter() {
            self.fired.insert(rule);
            self.add_leaf(Some(choice), Kind::Fired(rule));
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
                self.add_leaf(Some(choice), Kind::Broke(property));
            }
            if at_stake {
                self.at_stake.push(property);
                self.add_leaf(Some(choice), Kind::AtStake(property));
            }
        }
    }

    fn add_leaf(&mut self, choice: Option<Choice>, leaf: Kind) {
        if !self.edges[self.first_edge..]
            .iter()
            .any(|edge| edge.to.0 == leaf)
        {
            self.edges.push(Edge {
                choice,
                to: Node(leaf),
            });
        }
    }
}
