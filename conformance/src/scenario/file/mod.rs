//! A scenario as it is stored. The doc comments here become the JSON Schema's descriptions.

mod activity;
mod expectation;
mod step;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub(crate) use activity::*;
pub(crate) use expectation::*;
pub(crate) use step::*;

/// The newest version of the format that this build reads, and the one that it writes.
pub(crate) const FORMAT: u32 = 1;

/// Activities, actions on them, and what should result. Every list reads bottom to top.
#[serde_with::apply(Option => #[serde(default, skip_serializing_if = "is_default")])]
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(crate) struct Scenario {
    /// Where an editor finds the schema. It has no other effect.
    #[serde(rename = "$schema")]
    pub(crate) schema: Option<String>,
    /// The version of the format.
    #[schemars(range(min = 1, max = FORMAT))]
    pub(crate) format: u32,
    /// Unique in a run.
    pub(crate) id: String,
    /// What it shows.
    pub(crate) title: Option<String>,
    /// Where the expectations come from.
    pub(crate) source: Option<String>,
    /// The API levels at which the expectations are known to hold. Absent: the level asked for.
    pub(crate) api: Option<Vec<u32>>,
    /// Whether Recents may destroy live tasks.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) recents_trimming: bool,
    /// Whether a start by an app that is out of sight is dropped, from API 29.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) blocks_background_starts: bool,
    /// The installed activities.
    pub(crate) activities: Vec<Activity>,
    /// The tasks at the start, back to front, all in front of home.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) given: Vec<GivenTask>,
    /// Actions and expectations, in order.
    pub(crate) steps: Vec<Step>,
}

impl Scenario {
    pub(crate) fn new(id: impl Into<String>, activities: Vec<Activity>) -> Self {
        Self {
            schema: None,
            format: FORMAT,
            id: id.into(),
            title: None,
            source: None,
            api: None,
            recents_trimming: false,
            blocks_background_starts: false,
            activities,
            given: Vec::new(),
            steps: Vec::new(),
        }
    }

    /// The steps that do something, as opposed to expectations and labels.
    pub(crate) fn actions(&self) -> impl Iterator<Item = &Action> {
        self.steps.iter().filter_map(|step| match step {
            Step::Do(action) => Some(&**action),
            _ => None,
        })
    }

    pub(crate) fn expectations(&self) -> impl Iterator<Item = &Expectation> {
        self.steps.iter().filter_map(|step| match step {
            Step::Expect { expect } => Some(&**expect),
            _ => None,
        })
    }
}

/// A task that exists at the start.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct GivenTask {
    /// The activity whose intent created the task. It may since have finished.
    pub(crate) root: String,
    /// Whether that intent was the launcher's, rather than a plain one with NEW_TASK.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) launcher: bool,
    /// The instances, bottom to top. `A#x` labels one.
    pub(crate) activities: Vec<String>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
