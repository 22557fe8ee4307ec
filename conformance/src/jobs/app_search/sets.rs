//! Which activities are searched together.

use std::collections::BTreeSet;

use crate::scenario::Activity;

/// Indexes of an app's activities.
pub(crate) struct ActivitySets {
    /// Those with an icon.
    pub(crate) entries: Vec<usize>,
    pub(crate) groups: Vec<Vec<usize>>,
    /// For each activity, the targets that must be installed with it.
    pub(crate) needs: Vec<Vec<usize>>,
}

impl ActivitySets {
    pub(crate) fn representatives(&self) -> impl Iterator<Item = usize> {
        self.groups.iter().map(|group| group[0])
    }

    /// `subject` with each entry and one more activity of each group.
    pub(crate) fn around(&self, subject: usize) -> Vec<BTreeSet<usize>> {
        let mut cores = Vec::from_iter(self.entries.iter().map(|&it| self.closed([it, subject])));
        if cores.is_empty() {
            cores.push(self.closed([subject]));
        }
        let mut sets = Vec::new();
        for core in cores {
            let spare = |group: &Vec<usize>| group.iter().copied().find(|it| !core.contains(it));
            let others: Vec<usize> = self.groups.iter().filter_map(spare).collect();
            let with = |&other: &usize| self.closed(core.iter().copied().chain([other]));
            sets.extend(others.iter().map(with));
            if others.is_empty() {
                sets.push(core);
            }
        }
        sets
    }

    fn closed(&self, members: impl IntoIterator<Item = usize>) -> BTreeSet<usize> {
        let (mut members, mut due) = (BTreeSet::new(), Vec::from_iter(members));
        while let Some(member) = due.pop() {
            if members.insert(member) {
                due.extend(&self.needs[member]);
            }
        }
        members
    }
}

/// An activity of an app that is not among `installed`.
pub(crate) fn foreign(installed: &[Activity], class: &str) -> Activity {
    let mut package = "org.other".to_owned();
    while installed.iter().any(|it| it.package == package) {
        package.push('_');
    }
    Activity {
        package: package.clone(),
        ..Activity::new(format!("{package}.{class}"))
    }
}
