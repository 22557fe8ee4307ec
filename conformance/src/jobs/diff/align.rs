//! Lines up the activities of two versions of an app.

use std::collections::HashMap;
use std::iter::zip;

use itertools::Itertools;
use serde::Serialize;
use serde_json::{Value, json};

use crate::app::{affinity, group_numbers, groups, process, targets};
use crate::jobs::app_search::ActivitySets;
use crate::scenario::Activity;

/// The same names in the same order on both sides. What a side lacks is disabled there, since
/// Android refuses to start either with the same exception.
pub(super) struct Aligned {
    pub(super) sides: [Vec<Activity>; 2],
    pub(super) changes: Vec<Change>,
    pub(super) changed: Vec<bool>,
    /// For each activity, the first one that changed in the same way.
    pub(super) first_alike: Vec<usize>,
    /// Its groups are the same on both sides.
    pub(super) sets: ActivitySets,
}

/// An activity whose declarations differ in something that the rules may read.
#[derive(Debug, Serialize)]
pub(crate) struct Change {
    pub(crate) activity: String,
    /// `added`, `removed`, or the keys that differ.
    pub(crate) what: Vec<String>,
}

impl Aligned {
    pub(super) fn new(old: &[Activity], new: &[Activity]) -> Self {
        let [in_old, in_new]: [HashMap<_, _>; 2] =
            [old, new].map(|side| side.iter().map(|it| (&*it.name, it)).collect());
        let added = new.iter().filter(|it| !in_old.contains_key(&*it.name));
        let (mut sides, mut changes, mut changed) =
            ([Vec::new(), Vec::new()], Vec::new(), Vec::new());
        for known in old.iter().chain(added) {
            let pair = [&in_old, &in_new].map(|side| side.get(&*known.name).copied());
            for ((side, declared), original) in sides.iter_mut().zip(pair).zip([old, new]) {
                side.push(declared.cloned().unwrap_or_else(|| absent(known, original)));
            }
            let what = match pair {
                [Some(old), Some(new)] => edits(old, new).into_iter().map(|it| it.0).collect(),
                [None, _] => vec!["added".to_owned()],
                [_, None] => vec!["removed".to_owned()],
            };
            changed.push(!what.is_empty());
            if !what.is_empty() {
                changes.push(Change {
                    activity: known.name.clone(),
                    what,
                });
            }
        }
        let sets = sets(&sides, &changed);
        Self {
            first_alike: first_alike(&sides, &sets),
            sides,
            changes,
            changed,
            sets,
        }
    }
}

fn absent(known: &Activity, side: &[Activity]) -> Activity {
    let same_app = side.iter().find(|it| it.package == known.package);
    let app = same_app.or(side.first()).unwrap_or(known);
    Activity {
        package: app.package.clone(),
        target_sdk: app.target_sdk,
        shared_user_id: app.shared_user_id.clone(),
        enabled: false,
        ..Activity::new(&known.name)
    }
}

/// Each key that differs, with its old and its new value.
fn edits(old: &Activity, new: &Activity) -> Vec<(String, [Value; 2])> {
    let [old, new]: [Value; 2] = [old, new].map(|activity| {
        json!(Activity {
            task_affinity: Some(affinity(activity)),
            process: Some(process(activity)),
            intent_filters: Vec::new(),
            ..activity.clone()
        })
    });
    let objects = [&old, &new].into_iter().filter_map(Value::as_object);
    let keys = objects.flat_map(|it| it.keys()).sorted().dedup();
    let differing = keys.filter(|&key| old[key] != new[key]);
    differing
        .map(|key| (key.clone(), [old[key].clone(), new[key].clone()]))
        .collect()
}

/// So an attribute of `<application>` is one change, however many activities inherit it.
fn first_alike([old, new]: &[Vec<Activity>; 2], sets: &ActivitySets) -> Vec<usize> {
    let (mut first, mut by_edits) = (Vec::from_iter(0..old.len()), HashMap::new());
    for group in &sets.groups {
        let edits = json!(edits(&old[group[0]], &new[group[0]])).to_string();
        let leader = *by_edits.entry(edits).or_insert(group[0]);
        group.iter().for_each(|&member| first[member] = leader);
    }
    first
}

fn sets(sides: &[Vec<Activity>; 2], changed: &[bool]) -> ActivitySets {
    let [old, new] = sides.each_ref().map(|side| group_numbers(&groups(side)));
    let (mut groups, mut numbers) = (Vec::<Vec<usize>>::new(), HashMap::new());
    for it in (0..changed.len()).filter(|&it| sides.iter().any(|side| side[it].enabled)) {
        // Another app takes part, so `exported` tells activities apart.
        let exported = sides.each_ref().map(|side| side[it].exported);
        let key = (old[it], new[it], changed[it].then_some(exported));
        let number = *numbers.entry(key).or_insert(groups.len());
        groups.resize(groups.len().max(number + 1), Vec::new());
        groups[number].push(it);
    }
    let has_icon = |&at: &usize| sides.iter().any(|it| it[at].launcher && it[at].enabled);
    let entries = groups.iter().map(|it| it[0]).filter(has_icon).collect();
    let [old, new] = sides.each_ref().map(|side| targets(side));
    ActivitySets {
        entries,
        groups,
        needs: zip(old, new).map(|(old, new)| vec![old, new]).collect(),
    }
}
