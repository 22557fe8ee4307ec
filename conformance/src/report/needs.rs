//! What a scenario needs beyond tapping an icon and starting a standard activity.

use std::collections::BTreeSet;

use itertools::Itertools;
use serde_json::{Map, Value};

use crate::domain::{OUTSIDE_PACKAGE, flag_names};
use crate::scenario::file::{FlagNames, Verb};
use crate::scenario::{Activity, Scenario, parse_flags};

/// One part of Android's behaviour: the things that bring it into play, each with its words. Names are
/// those of the scenario format, and several names mean the same to a user.
type Topic = &'static [(&'static str, &'static str)];

/// What nearly every app does, roughly by how soon a user meets it. A container has many paths for
/// each, and so may have several faults in one.
#[rustfmt::skip]
const EVERYDAY: &[Topic] = &[
    &[("back", "Back"), ("finish", "`finish()`"), ("finishCaller", "a caller that finishes")],
    &[("home", "Home"), ("recents", "a return through Recents"), ("swipe", "a swipe in Recents"),
      ("moveToBack", "`moveTaskToBack`"), ("moveToFront", "`moveTaskToFront`")],
    &[("secondIcon", "a second icon"), ("context", "a start from a context"),
      ("NEW_TASK", ""), ("from target", "an activity that is not on top"),
      ("data action type categories intentPackage", "another intent"), ("targetActivity", "an alias"),
      ("process", "a second process"), ("translucent", "a translucent theme"),
      ("taskAffinity", "a `taskAffinity`"), ("package", "a second app"), ("user", "a second user")],
    &[("forResult requestCode resultCode", "a result")],
    &[("singleTop SINGLE_TOP", "single-top")],
    &[("singleTask", "")],
    &[("CLEAR_TOP", "")],
    &[("CLEAR_TASK", "")],
    &[("singleInstance", "")],
];

/// The rest, which a container handles in one place or not at all.
#[rustfmt::skip]
const OCCASIONAL: &[Topic] = &[
    &[("screenOff screenOn", "the screen going off")],
    &[(OUTSIDE, "an activity from outside the container")],
    &[("implicit", "an implicit intent")],
    &[("exported", "an unexported activity"), ("enabled", "a missing or disabled activity")],
    &[("REORDER_TO_FRONT", "")],
    &[("noHistory NO_HISTORY", "no-history")],
    &[("excludeFromRecents EXCLUDE_FROM_RECENTS", "exclusion from Recents")],
    &[(OTHER, "")],
    &[("documentLaunchMode NEW_DOCUMENT", "a document"), ("MULTIPLE_TASK", ""),
      ("autoRemoveFromRecents", ""), ("RETAIN_IN_RECENTS", ""), ("maxRecents", "")],
    &[("FORWARD_RESULT", "")],
    &[("TASK_ON_HOME", "")],
    &[("PREVIOUS_IS_TOP", "")],
    &[("LAUNCH_ADJACENT", "")],
    &[("clearTaskOnLaunch", ""), ("finishOnTaskLaunch", ""), ("allowTaskReparenting", ""),
      ("alwaysRetainTaskState", ""), ("RESET_TASK_IF_NEEDED", "")],
    &[("relinquishTaskIdentity", "")],
    &[("singleInstancePerTask", "")],
    &[("kill", "the death of a process")],
    &[("hold settle deliver", "late callbacks"), ("timeout", "the launch timeout"),
      ("unsynced", "visits between two syncs")],
    &[("startAll", "`startActivities`")],
    &[("forceStop reinstall resetUser", "a force stop")],
    &[("restart", "a restart of the container")],
    &[("slotsFull", "no free slot")],
    &[("dropped", "a start that the host drops")],
    &[("cutRecents", "a cut list of recent tasks")],
    &[("silent", "a swipe without callbacks"), ("lost", "a lost callback")],
    &[("missedSwaps", "a missed swap")],
    &[("misdeliver", "a stray callback")],
];

const OUTSIDE: &str = "outside";

/// The place of every other flag and attribute, which goes by its own name.
const OTHER: &str = "*";

/// These say which activity or callback is meant, and not what happens.
const NO_NEED: &[&str] = &[
    "name",
    "launcher",
    "intentFilters",
    "launch",
    "start",
    "activity",
    "as",
    "index",
    "callback",
    "fault",
    "top",
];

/// Ordered from the most common to the rarest.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Need {
    pub(super) topic: usize,
    place: usize,
    pub(super) name: String,
}

impl Need {
    pub(super) fn named(name: &str) -> Self {
        Self::listed(name).unwrap_or_else(|| Self {
            name: name.to_owned(),
            ..Self::listed(OTHER).expect("it is listed")
        })
    }

    fn listed(name: &str) -> Option<Self> {
        topics().enumerate().find_map(|(topic, needs)| {
            let place = needs.iter().position(|it| it.0.split(' ').contains(name))?;
            let name = needs[place].0.split(' ').next()?.to_owned();
            Some(Self { topic, place, name })
        })
    }

    pub(super) fn is_everyday(&self) -> bool {
        self.topic < EVERYDAY.len()
    }

    pub(crate) fn all_of(scenario: &Scenario) -> BTreeSet<Self> {
        let mut names = Vec::new();
        for activity in &scenario.activities {
            collect(&attributes(activity), &mut names);
        }
        for action in scenario.actions() {
            collect(&keys(action), &mut names);
            let is_declared = |name| scenario.activities.iter().any(|it| it.name == name);
            let mut targets = action.all_intents().into_iter().map(|it| it.activity);
            names.extend((!targets.all(is_declared)).then(|| "enabled".to_owned()));
        }
        let taps = scenario.actions().filter(|it| it.verb == Verb::Launch);
        names.extend((!taps.map(|it| &it.activity).all_equal()).then(|| "secondIcon".to_owned()));
        let needed = names.iter().filter(|it| !NO_NEED.contains(&it.as_str()));
        needed.map(|it| Self::named(it)).collect()
    }

    pub(super) fn words(&self) -> String {
        match topics().nth(self.topic).map_or("", |it| it[self.place].1) {
            "" => format!("`{}`", self.name),
            words => words.to_owned(),
        }
    }
}

fn topics() -> impl Iterator<Item = &'static Topic> {
    EVERYDAY.iter().chain(OCCASIONAL)
}

/// Those that do not have their default value, as a manifest spells them.
pub(super) fn attributes(activity: &Activity) -> Map<String, Value> {
    let mut keys = keys(activity);
    keys.retain(|key, _| !NO_NEED.contains(&key.as_str()));
    keys
}

/// The format writes no key that has its default value, so a new key needs no change here.
fn keys(value: &impl serde::Serialize) -> Map<String, Value> {
    match serde_json::to_value(value) {
        Ok(Value::Object(keys)) => keys,
        _ => Map::new(),
    }
}

fn collect(keys: &Map<String, Value>, names: &mut Vec<String>) {
    for (key, value) in keys {
        let items = value.as_array().into_iter().flatten();
        match (key.as_str(), value.as_str()) {
            ("do" | "launchMode", Some(name)) | ("from", Some(name @ ("context" | "top"))) => {
                names.push(name.to_owned());
            }
            ("package", Some(OUTSIDE_PACKAGE)) => names.push(OUTSIDE.to_owned()),
            ("flags", _) => {
                let typed = Vec::from_iter(items.filter_map(Value::as_str).map(str::to_owned));
                let flags = parse_flags(&FlagNames(typed)).into_iter();
                names.extend(flags.flat_map(flag_names));
            }
            ("intents", _) => {
                (items.filter_map(Value::as_object)).for_each(|it| collect(it, names))
            }
            _ => names.push(key.clone()),
        }
    }
}
