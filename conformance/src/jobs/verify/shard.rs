//! Splitting a plan into shards of about the same cost.

use std::cmp::Reverse;
use std::sync::Arc;

use super::plan::{Unit, Work};

/// What a rule and one of the model's own searches cost, in the units of `Space::estimate`.
const RULE_COST: u64 = 100;
const MODEL_COST: u64 = 10_000;

/// `--shard index/count`, with `index` from 1.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Share {
    pub(crate) index: u32,
    pub(crate) count: u32,
}

impl Share {
    /// Costs are estimated and never timed, so that every machine makes the same split.
    pub(super) fn of(self, units: &[Arc<Unit>]) -> Vec<Arc<Unit>> {
        let shards = self.count as usize;
        // Estimating takes time, and changes nothing with one shard, or with one for each unit.
        let costs: Vec<u64> = match (2..units.len()).contains(&shards) {
            true => units.iter().map(|it| cost(it)).collect(),
            false => vec![1; units.len()],
        };
        let owned = units.iter().zip(assign(&costs, shards));
        let own = owned.filter(|&(_, shard)| shard + 1 == self.index as usize);
        own.map(|(unit, _)| unit.clone()).collect()
    }
}

fn cost(unit: &Unit) -> u64 {
    match &unit.work {
        Work::Rule(..) => RULE_COST,
        Work::Search(space, _) => space.estimate(),
        Work::Random(batch, _) => batch.estimate(),
        Work::Model { .. } => MODEL_COST,
    }
}

/// The shard of each unit, from 0. The most expensive unit left goes to the shard that has least.
fn assign(costs: &[u64], shards: usize) -> Vec<usize> {
    let mut by_cost: Vec<usize> = (0..costs.len()).collect();
    by_cost.sort_by_key(|&unit| Reverse(costs[unit]));
    let mut loads = vec![0u64; shards.min(costs.len())];
    let mut owners = vec![0; costs.len()];
    for unit in by_cost {
        let lightest = (0..loads.len()).min_by_key(|&shard| loads[shard]);
        owners[unit] = lightest.unwrap_or(0);
        loads[owners[unit]] += costs[unit];
    }
    owners
}

#[cfg(test)]
mod tests {
    use super::assign;

    #[test]
    fn expensive_units_that_come_in_step_with_the_shards_are_spread() {
        assert_eq!(assign(&[9, 1, 9, 1, 4, 4], 2), [0, 0, 1, 1, 0, 1]);
    }

    #[test]
    fn there_may_be_far_more_shards_than_units() {
        assert_eq!(assign(&[1, 5], usize::MAX), [1, 0]);
    }
}
