//! The shortest scenarios that end differently for two versions of an app, or at two API levels.

mod align;
mod alphabet;
mod appearance;
mod loss;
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
use loss::Loss;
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
    /// It takes wide actions, or several unusual activities to tell two levels apart.
    pub(crate) exotic: bool,
    /// What a user of the old side would miss, if anything.
    pub(crate) loss: Option<String>,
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

/// One scenario for each cause: an everyday one if there is any, with the worst loss, and then the shortest.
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
    search.found.sort_by_key(|it| it.rank);
    let mut differences = Vec::from_iter(search.found.into_iter().map(|it| it.difference));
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
    found: Vec<Found>,
}

struct Found {
    cause: Cause,
    rank: Rank,
    difference: Difference,
}

/// The least is shown first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    alphabet: Alphabet,
    /// Between levels, what plain screens meet matters more than any loss in a corner.
    unusual_causes: usize,
    loss: Loss,
    actions: usize,
    unusual_activities: usize,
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

    fn compare(&mut self, members: &BTreeSet<usize>, alphabet: Alphabet) -> Result<()> {
        let is_shown = |&it: &usize| {
            let cause = Cause::Activity(self.app.first_alike[it]);
            (self.found.iter()).any(|it| it.cause == cause && it.rank.alphabet < alphabet)
        };
        let mut changed = members.iter().filter(|&&it| self.app.changed[it]);
        if !self.extent.complete || !self.rules_differ && changed.all(is_shown) {
            return Ok(());
        }
        let pair = Arc::new(Pair::new(&self.app, members, self.apis, self.rules_differ)?);
        let depth = self.extent.bounds.depth;
        let differences = Pair::first_differences(pair.clone(), alphabet, depth, &mut self.extent);
        for (blamed, loss, actions) in differences {
            let cause = match blamed {
                Cause::Activity(it) => Cause::Activity(self.app.first_alike[it]),
                rules => rules,
            };
            let unusual = pair.count_unusual(&actions);
            let rank = Rank {
                alphabet,
                unusual_causes: if matches!(cause, Cause::Rules(_)) {
                    unusual
                } else {
                    0
                },
                loss,
                actions: actions.len(),
                unusual_activities: unusual,
            };
            if !self
                .found
                .iter()
                .any(|it| it.cause == cause && it.rank <= rank)
            {
                let mut difference = pair.difference(&actions, alphabet)?;
                difference.exotic = alphabet == Alphabet::Wide || rank.unusual_causes > 1;
                self.name_cause(blamed, &mut difference);
                self.found.retain(|it| it.cause != cause);
                self.found.push(Found {
                    cause,
                    rank,
                    difference,
                });
            }
        }
        Ok(())
    }

    fn name_cause(&self, cause: Cause, difference: &mut Difference) {
        if let Cause::Activity(blamed) = cause {
            let (first, name) = (&self.app.first_alike, |it: usize| {
                self.app.sides[1][it].name.clone()
            });
            let alike = first.iter().positions(|&it| it == first[blamed]);
            difference.activity = Some(name(blamed));
            difference.same_change = alike.filter(|&it| it != blamed).map(name).collect();
        }
    }
}
