//! What a search has expanded. Stateright calls a search done even when it was cut short.

use std::collections::BTreeMap;

use crate::{Property, Rule, RuleSet};

#[derive(Debug, Clone, Default)]
pub(super) struct Counts {
    pub(super) states: u64,
    pub(super) leaves: u64,
    pub(super) transitions: u64,
    pub(super) fired: BTreeMap<Rule, u64>,
    pub(super) at_stake: BTreeMap<Property, u64>,
}

impl Counts {
    pub(super) fn note(&mut self, fired: RuleSet, at_stake: &[Property], times: u64) {
        add_each(&mut self.fired, fired.iter().map(|rule| (rule, times)));
        add_each(
            &mut self.at_stake,
            at_stake.iter().map(|&property| (property, times)),
        );
    }

    pub(super) fn add(&mut self, other: Self) {
        self.states += other.states;
        self.leaves += other.leaves;
        self.transitions += other.transitions;
        add_each(&mut self.fired, other.fired);
        add_each(&mut self.at_stake, other.at_stake);
    }
}

fn add_each<K: Ord>(sums: &mut BTreeMap<K, u64>, counts: impl IntoIterator<Item = (K, u64)>) {
    for (key, count) in counts {
        *sums.entry(key).or_default() += count;
    }
}
