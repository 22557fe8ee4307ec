//! Groups the activities that the rules cannot tell apart.

use std::collections::HashMap;

use itertools::Itertools;

use super::{affinity, process, targets};
use crate::scenario::Activity;

/// Indexes into `activities`, in their order. Swapping two members of a group changes nothing
/// but names.
pub(crate) fn groups(activities: &[Activity]) -> Vec<Vec<usize>> {
    let app = App::new(activities);
    let mut found: Vec<(Likeness, Vec<usize>)> = Vec::new();
    for index in 0..activities.len() {
        let likeness = app.likeness(index);
        match found.iter_mut().find(|(other, _)| *other == likeness) {
            Some((_, members)) => members.push(index),
            None => found.push((likeness, vec![index])),
        }
    }
    found.into_iter().map(|(_, members)| members).collect()
}

/// For each member of `groups`, in order, the index of its group.
pub(crate) fn group_numbers(groups: &[Vec<usize>]) -> Vec<usize> {
    let mut numbers = vec![0; groups.iter().map(Vec::len).sum()];
    for (number, members) in groups.iter().enumerate() {
        members.iter().for_each(|&member| numbers[member] = number);
    }
    numbers
}

#[derive(PartialEq)]
enum Likeness {
    /// Every start of it is refused.
    Disabled,
    /// An alias counts as this activity and as no other.
    Aliased(usize),
    /// With its name and filters blanked, and `None` for an affinity or process that it alone has.
    Attributes(Box<Activity>),
}

struct App<'a> {
    activities: &'a [Activity],
    aliased: Vec<bool>,
    /// How many activities have each.
    affinities: HashMap<String, usize>,
    processes: HashMap<String, usize>,
    has_several_packages: bool,
}

impl<'a> App<'a> {
    fn new(activities: &'a [Activity]) -> Self {
        let mut aliased = vec![false; activities.len()];
        for (index, target) in targets(activities).into_iter().enumerate() {
            aliased[target] |= index != target && activities[index].enabled;
        }
        let declared = || activities.iter().filter(|it| it.target_activity.is_none());
        Self {
            activities,
            aliased,
            affinities: declared().counts_by(affinity),
            processes: declared().counts_by(process),
            has_several_packages: !activities.iter().map(|it| &it.package).all_equal(),
        }
    }

    fn likeness(&self, index: usize) -> Likeness {
        let activity = &self.activities[index];
        if self.aliased[index] {
            return Likeness::Aliased(index);
        }
        if !activity.enabled {
            return Likeness::Disabled;
        }
        let shared = |name: String, counts: &HashMap<String, usize>| {
            (name.is_empty() || counts.get(&name) > Some(&1)).then_some(name)
        };
        let has_outside_callers = self.has_several_packages || activity.launcher;
        Likeness::Attributes(Box::new(Activity {
            name: String::new(),
            intent_filters: Vec::new(),
            exported: activity.exported || !has_outside_callers,
            task_affinity: shared(affinity(activity), &self.affinities),
            process: shared(process(activity), &self.processes),
            ..activity.clone()
        }))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn grouped(activities: serde_json::Value) -> Vec<Vec<usize>> {
        groups(&serde_json::from_value::<Vec<Activity>>(activities).unwrap())
    }

    #[test]
    fn sharing_an_affinity_or_a_process_matters_and_its_name_does_not() {
        for key in ["taskAffinity", "process"] {
            let found = grouped(json!([
                {"name": "A"},
                {"name": "B", key: "com.example"},
                {"name": "C", key: ":c"},
                {"name": "D", key: ":d"},
                {"name": "E", key: ":e"},
                {"name": "F", key: "com.example:e"},
            ]));
            assert_eq!(found, [[0, 1], [2, 3], [4, 5]], "{key}");
        }
    }

    #[test]
    fn no_affinity_is_not_an_affinity_of_its_own() {
        let found = grouped(json!([{"name": "A", "taskAffinity": ""}, {"name": "B"}]));
        assert_eq!(found, [[0], [1]]);
    }

    #[test]
    fn an_alias_sets_its_target_apart() {
        let found = grouped(json!([
            {"name": "A"}, {"name": "B"}, {"name": "C"},
            {"name": "X", "targetActivity": "A"},
            {"name": "Y", "targetActivity": "A"},
        ]));
        assert_eq!(found, [vec![0], vec![1, 2], vec![3, 4]]);
    }

    #[test]
    fn exported_matters_only_beside_another_app() {
        let (open, closed) = (
            json!({"name": "A"}),
            json!({"name": "B", "exported": false}),
        );
        assert_eq!(grouped(json!([open, closed])), [[0, 1]]);
        let other = json!({"name": "C", "package": "org.other"});
        assert_eq!(grouped(json!([open, closed, other])), [[0], [1], [2]]);
    }
}
