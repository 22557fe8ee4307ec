//! Small sets of activities that together hold every pair of groups.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use itertools::Itertools;

use super::{group_numbers, groups, targets};
use crate::scenario::Activity;

/// Sets of at most `size` activities, in the app's order and without intent filters. Every two
/// groups meet in some set, and so do two members of each group that has two.
///
/// An alias comes with its target, so a pair that holds aliases may need up to four activities
/// whatever `size` is.
pub(crate) fn covering_sets(activities: &[Activity], size: usize) -> Vec<Vec<Activity>> {
    let bare = |index: usize| Activity {
        intent_filters: Vec::new(),
        ..activities[index].clone()
    };
    let sets = Cover::new(activities).sets(size).into_iter();
    sets.map(|set| set.into_iter().map(bare).collect())
        .collect()
}

/// Those of 200 groups. Further pairs get no set.
pub(crate) const MOST_PAIRS: usize = 20_000;

pub(crate) fn count_pairs(activities: &[Activity]) -> usize {
    pairs(&groups(activities)).count()
}

/// The lower group first.
fn pairs(groups: &[Vec<usize>]) -> impl Iterator<Item = (usize, usize)> {
    groups.iter().enumerate().flat_map(|(group, members)| {
        let first_partner = if members.len() > 1 { group } else { group + 1 };
        (first_partner..groups.len()).map(move |partner| (group, partner))
    })
}

type Set = BTreeSet<usize>;

struct Cover {
    groups: Vec<Vec<usize>>,
    group_of: Vec<usize>,
    targets: Vec<usize>,
    /// Pairs of groups, the lower first.
    uncovered: BTreeSet<(usize, usize)>,
}

impl Cover {
    fn new(activities: &[Activity]) -> Self {
        let groups = groups(activities);

        let uncovered = pairs(&groups).take(MOST_PAIRS).collect();
        Self {
            group_of: group_numbers(&groups),
            groups,
            targets: targets(activities),
            uncovered,
        }
    }

    fn sets(mut self, size: usize) -> Vec<Set> {
        if self.group_of.len() == 1 {
            return vec![Set::from([0])];
        }
        let mut sets = Vec::new();
        while let Some(&(a, b)) = self.uncovered.first() {
            let second = self.groups[b][usize::from(a == b)];
            let mut set = self.with(&self.with(&Set::new(), self.groups[a][0]), second);
            while let Some(larger) = self.best_addition(&set, size) {
                set = larger;
            }
            for pair in self.new_pairs(&set) {
                self.uncovered.remove(&pair);
            }
            sets.push(set);
        }
        sets
    }

    fn with(&self, set: &Set, member: usize) -> Set {
        set | &Set::from([member, self.targets[member]])
    }

    fn best_addition(&self, set: &Set, size: usize) -> Option<Set> {
        if set.len() >= size {
            return None;
        }
        let covered = self.new_pairs(set).len();
        (self.groups.iter())
            .filter_map(|members| members.iter().find(|member| !set.contains(member)))
            .map(|&member| self.with(set, member))
            .filter(|larger| larger.len() <= size)
            .map(|larger| (self.new_pairs(&larger).len(), larger))
            .filter(|(gain, _)| *gain > covered)
            .min_by_key(|(gain, _)| Reverse(*gain))
            .map(|(_, larger)| larger)
    }

    fn new_pairs(&self, set: &Set) -> BTreeSet<(usize, usize)> {
        set.iter()
            .map(|&member| self.group_of[member])
            .tuple_combinations()
            .map(|(a, b): (usize, usize)| (a.min(b), a.max(b)))
            .filter(|pair| self.uncovered.contains(pair))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Eight groups of two, an alias, and its target.
    fn app() -> Vec<Activity> {
        let plain = (0..17).map(|index| Activity {
            no_history: index & 1 != 0,
            translucent: index & 2 != 0,
            exclude_from_recents: index & 4 != 0,
            ..Activity::new(format!("A{index}"))
        });
        let target_activity = Some("A16".to_owned());
        plain
            .chain([Activity {
                target_activity,
                ..Activity::new("Alias")
            }])
            .collect()
    }

    #[test]
    fn every_pair_of_groups_meets_in_a_small_self_contained_set() {
        let app = app();
        let groups = groups(&app);
        assert_eq!(groups.len(), 10);
        for size in 2..=5 {
            let sets = covering_sets(&app, size);
            let held = |set: &[Activity], group: &[usize]| {
                group.iter().filter(|&&it| set.contains(&app[it])).count()
            };
            for (a, b) in groups
                .iter()
                .flat_map(|a| groups.iter().map(move |b| (a, b)))
            {
                let needed = if a == b { a.len().min(2) } else { 1 };
                assert!(
                    sets.iter()
                        .any(|set| held(set, a) >= needed && held(set, b) >= needed)
                );
            }
            for set in &sets {
                let has_alias = set.contains(&app[17]);
                assert!(set.len() <= size.max(2 + usize::from(has_alias)));
                assert!(!has_alias || set.contains(&app[16]));
            }
        }
    }

    #[test]
    fn larger_sets_are_fewer() {
        assert!(2 * covering_sets(&app(), 3).len() < covering_sets(&app(), 2).len() + 10);
    }

    #[test]
    fn a_lone_activity_is_a_set() {
        let app = [Activity::new("Only")];
        assert_eq!(covering_sets(&app, 3), [app]);
    }
}
