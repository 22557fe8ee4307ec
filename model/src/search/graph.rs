//! The search as a stateright [`Model`].
//!
//! Stateright's properties speak of states, and ours of steps. So a step that fires a rule or
//! breaks a property also leads to a leaf that says so. There is one leaf for each finding, which
//! keeps the trace out of the states, and lets no later discovery overwrite the shortest one.

use std::sync::atomic::Ordering::Relaxed;

use stateright::Model;

use super::Search;
use super::alphabet::with_flags;
use crate::{Action, Flags, Property, Rule, RuleSet, State, Trace, Transition};

/// A state of a [`Search`], or a leaf that stands for a finding.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Node(pub(super) Kind);

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    State(Box<[u64]>),
    Fired(Rule),
    AtStake(Property),
    Broke(Property),
}

impl PartialEq<Rule> for Node {
    fn eq(&self, rule: &Rule) -> bool {
        self.0 == Kind::Fired(*rule)
    }
}

/// A step of a [`Search`]. It carries its successor, which was needed to drop duplicates.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Edge {
    /// `None`: the finding is about the state itself.
    pub(super) choice: Option<Choice>,
    to: Node,
}

/// An action without the numbers of instances and tasks, which a [`Node`] does not keep.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Choice {
    /// Its place in `Alphabet::for_each_without_flags`.
    pub(super) place: u32,
    pub(super) flags: Flags,
}

impl Model for Search {
    type State = Node;
    type Action = Edge;

    fn init_states(&self) -> Vec<Node> {
        let mut words = Vec::new();
        self.device.home().spell(|word| words.push(word));
        vec![Node(Kind::State(words.into()))]
    }

    fn actions(&self, node: &Node, edges: &mut Vec<Edge>) {
        let Kind::State(words) = &node.0 else {
            self.counts.leaves.fetch_add(1, Relaxed);
            return;
        };
        let state = State::from_words(words);
        let transitions = Expansion::new(self, &state, words, edges).run(&state);
        self.counts.states.fetch_add(1, Relaxed);
        self.counts.transitions.fetch_add(transitions, Relaxed);
    }

    fn next_state(&self, _: &Node, edge: Edge) -> Option<Node> {
        Some(edge.to)
    }

    fn properties(&self) -> Vec<stateright::Property<Self>> {
        // Stateright stops once every property has a discovery, and this one never has.
        let mut all = vec![stateright::Property::always("keeps searching", |_, _| true)];
        for &property in &self.properties {
            let Probes {
                unbroken,
                at_stake,
                partner,
            } = probes(property);
            all.push(stateright::Property::always(property.name(), unbroken));
            if self.watches_steps {
                all.push(stateright::Property::sometimes(partner, at_stake));
            }
        }
        let rules = Rule::ALL.iter().filter(|_| self.watches_steps);
        all.extend(rules.map(|rule| stateright::Property::sometimes(rule.id(), rule.probe())));
        all
    }
}

pub(super) struct Probes {
    unbroken: fn(&Search, &Node) -> bool,
    at_stake: fn(&Search, &Node) -> bool,
    /// The name of the `sometimes` partner.
    pub(super) partner: &'static str,
}

/// A stateright condition cannot capture its property, so each needs functions of its own.
pub(super) fn probes(property: Property) -> Probes {
    macro_rules! probes {
        ($($name:ident)*) => {
            match property {
                $(Property::$name => Probes {
                    unbroken: |_, node| node.0 != Kind::Broke(Property::$name),
                    at_stake: |_, node| node.0 == Kind::AtStake(Property::$name),
                    partner: concat!(stringify!($name), " is at stake"),
                },)*
            }
        };
    }
    probes!(
        SingleInstanceUnique SingleInstanceAlone NoOrphanTask NoOrphanActivity
        UsersIsolated ResultsAnsweredOnce OneResumed LifecycleOrder
    )
}

/// Finding the edges of one state.
struct Expansion<'a> {
    search: &'a Search,
    own_words: &'a [u64],
    edges: &'a mut Vec<Edge>,
    first_edge: usize,
    fired: RuleSet,
    after: State,
    trace: Trace,
    words: Vec<u64>,
}

impl<'a> Expansion<'a> {
    fn new(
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
            after: state.clone(),
            trace: if search.watches_steps {
                Trace::new()
            } else {
                Trace::rules_only()
            },
            words: Vec::with_capacity(own_words.len() + 8),
        }
    }

    /// Returns how many actions the edges account for.
    fn run(&mut self, state: &State) -> u64 {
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
        let (mut place, mut actions) = (0, 0);
        alphabet.for_each_without_flags(device, state, |action| {
            if let Action::Start(start) = action {
                for table in flag_tables {
                    table.cover(|flags| {
                        self.take(state, &with_flags(start, flags), Choice { place, flags })
                    });
                }
                actions += alphabet.flag_sets.len() as u64;
            } else {
                self.take(
                    state,
                    &action,
                    Choice {
                        place,
                        flags: Flags::empty(),
                    },
                );
                actions += 1;
            }
            place += 1;
        });
        actions
    }

    /// Returns the flags that the rules read.
    fn take(&mut self, before: &State, action: &Action, choice: Choice) -> Flags {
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
        self.trace.flags_read()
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
