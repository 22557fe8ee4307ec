//! The search as a stateright [`Model`].
//!
//! Stateright's properties speak of states, and ours of steps. So a step that fires a rule or
//! breaks a property also leads to a leaf that says so. There is one leaf for each finding, which
//! keeps the trace out of the states, and lets no later discovery overwrite the shortest one.

use std::hash::{Hash, Hasher};

use stateright::Model;

use super::Search;
use super::expansion::Expansion;
use crate::catalogue::Witness;
use crate::{Flags, Property, Rule, State};

/// A state of a [`Search`], or a leaf that stands for a finding.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Node(pub(super) Kind);

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Kind {
    State { fingerprint: u64, words: Box<[u64]> },
    Leaf(Leaf),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Leaf {
    Fired(Rule),
    AtStake(Property),
    Broke(Property),
}

impl Node {
    pub(super) fn of(state: &State, fingerprint: u64) -> Self {
        let words = state.words().into();
        Self(Kind::State { fingerprint, words })
    }

    fn is(&self, leaf: Leaf) -> bool {
        matches!(self.0, Kind::Leaf(own) if own == leaf)
    }
}

impl Hash for Node {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        match self.0 {
            Kind::State { fingerprint, .. } => hasher.write_u64(fingerprint),
            Kind::Leaf(leaf) => leaf.hash(hasher),
        }
    }
}

impl Witness for Node {
    fn witnesses(&self, rule: Rule) -> bool {
        self.is(Leaf::Fired(rule))
    }
}

/// A step of a [`Search`]. It carries its successor, which was needed to drop duplicates.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Edge {
    /// `None`: the finding is about the state itself.
    pub(super) choice: Option<Choice>,
    /// `None`: the checker has been offered it before.
    pub(super) to: Option<Node>,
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
        let home = self.device.home();
        vec![Node::of(&home, home.fingerprint())]
    }

    fn actions(&self, node: &Node, edges: &mut Vec<Edge>) {
        let Kind::State { fingerprint, words } = &node.0 else {
            self.counts().leaves += 1;
            return;
        };
        let state = State::from_words(words);
        let counts = Expansion::new(self, &state, *fingerprint, edges).run(&state);
        self.counts().add(counts);
    }

    fn next_state(&self, _: &Node, edge: Edge) -> Option<Node> {
        edge.to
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
                    unbroken: |_, node| !node.is(Leaf::Broke(Property::$name)),
                    at_stake: |_, node| node.is(Leaf::AtStake(Property::$name)),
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
