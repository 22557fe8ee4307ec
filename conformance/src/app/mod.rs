//! Real apps: reading manifests, APKs and scenario files into a scenario's activities.

mod binary;
mod cover;

mod element;
mod group;
mod input;
mod manifest;
mod options;
mod resources;

use std::collections::HashMap;
use std::iter::chain;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde::Serialize;

use crate::scenario::Activity;
use crate::support::error::{Error, Locate, Result};
use crate::support::{terminal, text};
use input::Input;

pub(crate) use cover::{MOST_PAIRS, count_pairs, covering_sets};
pub(crate) use group::{group_numbers, groups};
pub(crate) use options::Options;

/// The most activities and aliases that one command takes.
const MAX_ACTIVITIES: usize = 10_000;

/// One or more apps, installed together.
#[derive(Debug, Default)]
pub(crate) struct Apps {
    /// In the order of the files, with unique names.
    pub(crate) activities: Vec<Activity>,
    /// The package of each app.
    pub(crate) names: Vec<String>,
    pub(crate) files: Vec<File>,
    /// What could not be resolved, and what was assumed instead.
    pub(crate) warnings: Vec<String>,
}

#[derive(Debug, Serialize)]
pub(crate) struct File {
    pub(crate) path: String,
    pub(crate) kind: Kind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Kind {
    SourceManifest,
    BinaryManifest,
    Apk,
    Scenario,
}

/// Reads each file by what it holds. `api` chooses among resources such as `values-v31`.
pub(crate) fn load(paths: &[PathBuf], options: &Options, api: u32) -> Result<Apps> {
    let inputs: Vec<Input> = paths.iter().map(|it| input::read(it)).try_collect()?;
    let mut identities = options.identities(&inputs)?.into_iter();
    let mut apps = Apps::default();
    for (path, input) in paths.iter().zip(inputs) {
        let kind = input.kind();
        let (activities, warnings) = match input {
            Input::Activities(activities) => (activities, Vec::new()),
            Input::Manifest(document) => {
                let identity = identities.next().unwrap_or_default();
                manifest::read(&document, identity, options, api).in_file(path)?
            }
        };
        apps.add(path, kind, activities, warnings).in_file(path)?;
    }
    Ok(apps)
}

impl Apps {
    /// Prints the warnings to standard error.
    pub(crate) fn warn(&self) {
        self.warnings.iter().for_each(terminal::warn);
    }

    /// Gives an icon to an activity, named in full or as in [`short_name`].
    pub(crate) fn add_icon(&mut self, name: &str) -> Result<()> {
        let mut activities = self.activities.iter();
        let Some(at) = activities.position(|it| it.name == name || short_name(it) == name) else {
            let known = self.activities.iter().map(short_name);
            return Err(text::unknown("activity", name, known));
        };
        let entry = &mut self.activities[at];
        (entry.launcher, entry.enabled, entry.exported) = (true, true, true);
        Ok(())
    }

    fn add(
        &mut self,
        path: &Path,
        kind: Kind,
        mut activities: Vec<Activity>,
        warnings: Vec<String>,
    ) -> Result<()> {
        if self.activities.len() + activities.len() > MAX_ACTIVITIES {
            return Err(too_many_activities());
        }
        self.qualify_taken_names(&mut activities)?;
        for activity in &activities {
            if !self.names.contains(&activity.package) {
                self.names.push(activity.package.clone());
            }
        }
        let path = path.display().to_string();
        self.activities.extend(activities);
        self.warnings
            .extend(warnings.iter().map(|warning| format!("{path}: {warning}")));
        self.files.push(File { path, kind });
        Ok(())
    }

    /// Two apps may hold the same library's class. The later one becomes `package/class`.
    fn qualify_taken_names(&self, activities: &mut [Activity]) -> Result<()> {
        let taken: HashMap<&str, &str> = (self.activities.iter())
            .map(|activity| (&*activity.name, &*activity.package))
            .collect();
        for activity in activities {
            let package = &activity.package;
            for name in chain(&mut activity.target_activity, [&mut activity.name]) {
                let Some(owner) = taken.get(&**name) else {
                    continue;
                };
                let qualified = format!("{package}/{name}");
                if owner == package || taken.contains_key(&*qualified) {
                    let cause = format!("an earlier file also declares `{name}` for `{package}`");
                    return Err(Error::new(cause)
                        .help("give each app once, and each source manifest its own --package"));
                }
                *name = qualified;
            }
        }
        Ok(())
    }
}

fn too_many_activities() -> Error {
    Error::new(format!(
        "more than the limit of {MAX_ACTIVITIES} activities"
    ))
}

/// A name that starts with a colon is private to the package.
fn in_package(activity: &Activity, name: Option<&str>) -> String {
    match name {
        None => activity.package.clone(),
        Some(name) if name.starts_with(':') => format!("{}{name}", activity.package),
        Some(name) => name.to_owned(),
    }
}

/// The affinity in full; empty for none.
pub(crate) fn affinity(activity: &Activity) -> String {
    in_package(activity, activity.task_affinity.as_deref())
}

pub(crate) fn process(activity: &Activity) -> String {
    let name = activity.process.as_deref();
    in_package(activity, name.filter(|name| !name.is_empty()))
}

/// For each activity, the index of the one whose attributes it has: its target, or itself.
pub(crate) fn targets(activities: &[Activity]) -> Vec<usize> {
    let index: HashMap<&str, usize> = (activities.iter().enumerate())
        .map(|(index, activity)| (&*activity.name, index))
        .collect();
    let target = |activity: &Activity| index.get(activity.target_activity.as_deref()?).copied();
    (activities.iter().enumerate())
        .map(|(own, activity)| target(activity).unwrap_or(own))
        .collect()
}

/// The name as a manifest would have it: `.Main` for a class in the app's own package.
pub(crate) fn short_name(activity: &Activity) -> &str {
    let relative = activity.name.strip_prefix(&activity.package);
    relative
        .filter(|name| name.starts_with('.'))
        .unwrap_or(&activity.name)
}
