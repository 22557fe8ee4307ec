//! The search as a stateright [`Model`].
//!
//! Stateright's properties speak of states, and ours of steps. So a step that fires a rule or
//! breaks a property also leads to a leaf that says so. There is one leaf for each finding, which
//! keeps the trace out of the states, and lets no later discovery overwrite the shortest one.

use stateright::Model;

use super::Search;
use super::expansion::Expansion;
use crate::{Flags, Property, Rule, State};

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
    pub(super) to: Node,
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
            self.counts().leaves += 1;
            return;
        };
        let state = State::from_words(words);
        let counts = Expansion::new(self, &state, words, edges).run(&state);
        self.counts().add(counts);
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
