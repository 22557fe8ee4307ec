//! Real apps: reading projects, manifests, APKs, bundles and scenario files into a scenario's activities.

mod binary;
mod bundle;
mod cover;
mod document;
mod element;
mod gradle;
mod group;
mod input;
mod manifest;
mod merge;
mod options;
mod resources;
mod sources;

use std::collections::HashMap;
use std::iter::chain;
use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::scenario::Activity;
use crate::support::error::{Error, Result};
use crate::support::{terminal, text};
use manifest::Contents;

pub(crate) use cover::{MOST_PAIRS, count_pairs, covering_sets};
pub(crate) use document::Place;
pub(crate) use group::{group_numbers, groups};
pub(crate) use options::Options;
pub(crate) use sources::Sources;

/// The most activities and aliases that one command takes.
const MAX_ACTIVITIES: usize = 10_000;

/// One or more apps, installed together.
#[derive(Debug, Default)]
pub(crate) struct Apps {
    /// In the order of the files, with unique names.
    pub(crate) activities: Vec<Activity>,
    /// One for each of `activities`.
    pub(crate) details: Vec<Details>,
    /// By package, where it is known.
    pub(crate) min_sdks: HashMap<String, u32>,
    /// The package of each app.
    pub(crate) names: Vec<String>,
    pub(crate) files: Vec<File>,
    /// What could not be resolved, and what was assumed instead.
    pub(crate) warnings: Vec<String>,
}

/// What a manifest says of an activity beyond what the model reads.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Details {
    /// Where its attributes are written, and last the element itself, under no name.
    places: Vec<(&'static str, Place)>,
    /// Its theme has no window, so Android makes it finish before it resumes.
    pub(crate) no_display: bool,
    /// Other apps need a permission to start it.
    pub(crate) has_permission: bool,
    /// The ids in `tools:ignore`, on it or around it.
    pub(crate) accepted: Vec<String>,
}

impl Details {
    /// Of an attribute, or else of the element.
    pub(crate) fn place(&self, attribute: &str) -> Option<&Place> {
        let own = self.places.iter().find(|it| it.0 == attribute);
        own.or(self.places.last()).map(|it| &it.1)
    }
}

#[derive(Debug, Serialize)]
pub(crate) struct File {
    pub(crate) path: String,
    pub(crate) kind: Kind,
    /// Of a Gradle project.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) variant: Option<String>,
    /// Those that were found or merged, the highest priority first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) manifests: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Kind {
    SourceManifest,
    BinaryManifest,
    Apk,
    Bundle,
    Project,
    BuiltProject,
    Scenario,
}

/// Reads each file by what it holds. `api` chooses among resources such as `values-v31`.
pub(crate) fn load(paths: &[PathBuf], options: &Options, api: u32) -> Result<Apps> {
    Sources::open(paths, options)?.at(api)
}

/// As opposed to the folder of a report.
pub(crate) fn is_app_folder(path: &Path) -> bool {
    gradle::is_project(path) || path.join(document::MANIFEST).is_file()
}

impl Apps {
    /// Prints the warnings to standard error.
    pub(crate) fn warn(&self) {
        self.warnings.iter().for_each(terminal::warn);
    }

    /// An activity's index, by its name in full or as in [`short_name`].
    pub(crate) fn find(&self, name: &str) -> Result<usize> {
        let mut activities = self.activities.iter();
        let found = activities.position(|it| it.name == name || short_name(it) == name);
        found.ok_or_else(|| text::unknown("activity", name, self.activities.iter().map(short_name)))
    }

    pub(crate) fn add_icon(&mut self, name: &str) -> Result<()> {
        let at = self.find(name)?;
        let entry = &mut self.activities[at];
        (entry.launcher, entry.enabled, entry.exported) = (true, true, true);
        Ok(())
    }

    fn add(&mut self, file: File, contents: Contents) -> Result<()> {
        let Contents {
            mut activities,
            details,
            min_sdk,
            warnings,
        } = contents;
        if self.activities.len() + activities.len() > MAX_ACTIVITIES {
            return Err(too_many_activities());
        }
        self.qualify_taken_names(&mut activities)?;
        for activity in &activities {
            if !self.names.contains(&activity.package) {
                self.names.push(activity.package.clone());
                self.min_sdks
                    .extend(min_sdk.map(|it| (activity.package.clone(), it)));
            }
        }
        let path = &file.path;
        self.details.extend(details);
        self.activities.extend(activities);
        self.warnings
            .extend(warnings.iter().map(|warning| format!("{path}: {warning}")));
        self.files.push(file);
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
