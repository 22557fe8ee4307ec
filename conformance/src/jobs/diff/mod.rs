//! The shortest scenarios that end differently for two versions of an app, or at two API levels.

mod align;
mod alphabet;
mod appearance;
mod pair;

use std::collections::BTreeSet;
use std::sync::Arc;

use backstack_model::{Api, Switch};
use itertools::Itertools;
use serde::Serialize;

use super::app_search::{Bounds, Extent};
use crate::scenario::{Activity, Scenario};
use crate::support::error::Result;
use align::{Aligned, Change};
use alphabet::Alphabet;
use pair::{Cause, Pair};

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Diff {
    pub(crate) old_api: u32,
    pub(crate) new_api: u32,
    #[serde(flatten)]
    pub(crate) extent: Extent,
    pub(crate) changes: Vec<Change>,
    pub(crate) differences: Vec<Difference>,
}

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Difference {
    /// The activity whose change is the cause; none if the API level is.
    pub(crate) activity: Option<String>,
    /// Others that changed in the same way.
    #[serde(rename = "alike")]
    pub(crate) same_change: Vec<String>,
    pub(crate) alphabet: Alphabet,
    /// The scenario's actions in words.
    pub(crate) steps: Vec<String>,
    pub(crate) old: Ending,
    pub(crate) new: Ending,
    /// With the new side's activities and expectations.
    pub(crate) scenario: Scenario,
    pub(crate) old_scenario: Scenario,
}

/// How the last action ends on one side.
#[derive(Debug, Serialize)]
pub(crate) struct Ending {
    pub(crate) outcome: String,
    pub(crate) rule: Option<&'static str>,
}

/// For each cause, the shortest everyday scenario, and the shortest of all if that is shorter.
pub(crate) fn diff(
    old: &[Activity],
    new: &[Activity],
    apis: [Api; 2],
    bounds: Bounds,
) -> Result<Diff> {
    let mut search = Search {
        app: Aligned::new(old, new),
        apis,
        rules_differ: (Switch::ALL.iter()).any(|&it| apis[0].has(it) != apis[1].has(it)),
        extent: Extent::new(bounds),
        found: Vec::new(),
    };
    let activity_sets = search.activity_sets();
    for alphabet in [Alphabet::Everyday, Alphabet::Wide] {
        for members in &activity_sets {
            search.compare(members, alphabet)?;
        }
    }
    let mut differences: Vec<Difference> = search.found.into_iter().map(|(_, it)| it).collect();
    differences.sort_by_key(|it| (it.alphabet == Alphabet::Wide, it.steps.len()));
    for (number, difference) in (1..).zip(&mut differences) {
        difference.scenario.id = format!("difference-{number}-new");
        difference.old_scenario.id = format!("difference-{number}-old");
    }
    Ok(Diff {
        old_api: apis[0].level(),
        new_api: apis[1].level(),
        extent: search.extent,
        changes: search.app.changes,
        differences,
    })
}

struct Search {
    app: Aligned,
    apis: [Api; 2],
    rules_differ: bool,
    extent: Extent,
    found: Vec<(Cause, Difference)>,
}

impl Search {
    /// With the same rules, only sets that hold a changed activity can differ.
    fn activity_sets(&self) -> Vec<BTreeSet<usize>> {
        let sets = &self.app.sets;
        let is_changed = |it: &usize| self.app.changed[*it];
        sets.representatives()
            .flat_map(|subject| sets.around(subject))
            .filter(|members| self.rules_differ || members.iter().any(is_changed))
            .unique()
            .collect()
    }

    /// The most actions that a new scenario for this cause may have.
    fn room(&self, cause: Cause) -> usize {
        let known = self.found.iter().filter(|(known, _)| *known == cause);
        let shortest = known.map(|(_, it)| it.steps.len()).min();
        shortest.map_or(self.extent.bounds.depth, |steps| steps - 1)
    }

    fn compare(&mut self, members: &BTreeSet<usize>, alphabet: Alphabet) -> Result<()> {
        let changed = members.iter().filter(|&&it| self.app.changed[it]);
        let depth = match changed.map(|&it| self.room(self.cause_of(it))).max() {
            Some(room) if !self.rules_differ => room,
            _ => self.extent.bounds.depth,
        };
        if depth == 0 || !self.extent.complete {
            return Ok(());
        }
        let pair = Arc::new(Pair::new(&self.app, members, self.apis, self.rules_differ)?);
        let differences = Pair::first_differences(pair.clone(), alphabet, depth, &mut self.extent);
        for (cause, actions) in differences {
            let cause = match cause {
                Cause::Activity(it) => self.cause_of(it),
                rules => rules,
            };
            if actions.len() <= self.room(cause) {
                let mut difference = pair.difference(&actions, alphabet)?;
                self.name_cause(cause, &mut difference);
                self.found
                    .retain(|(known, it)| *known != cause || it.alphabet != alphabet);
                self.found.push((cause, difference));
            }
        }
        Ok(())
    }

    fn group_of(&self, activity: usize) -> &[usize] {
        let group = (self.app.sets.groups.iter()).find(|it| it.contains(&activity));
        group.map_or(&[], Vec::as_slice)
    }

    /// Activities that changed in the same way are one cause.
    fn cause_of(&self, activity: usize) -> Cause {
        Cause::Activity(self.group_of(activity).first().copied().unwrap_or(activity))
    }

    fn name_cause(&self, cause: Cause, difference: &mut Difference) {
        if let Cause::Activity(first) = cause {
            let name = |&it: &usize| self.app.sides[1][it].name.clone();
            difference.activity = Some(name(&first));
            difference.same_change = self.group_of(first).iter().skip(1).map(name).collect();
        }
    }
}
