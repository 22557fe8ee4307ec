//! What was asked for: the run, its units of work, and why it may have ended early.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

/// Describes one run of `verify`. Nothing here may depend on the machine or the clock.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Run {
    pub(crate) subject: Subject,
    /// `None` unless the subject is a container, and in reports from before there was a choice.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) host: Option<Host>,
    pub(crate) harness_version: String,
    pub(crate) api: u32,
    pub(crate) profile: String,
    /// Of the searches, so that only counts of the same moves are compared.
    #[serde(default)]
    pub(crate) revision: u32,
    pub(crate) seed: u64,
    /// The features without which the subject fails.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub(crate) required: BTreeSet<String>,
    /// How many searches need features that the subject lacks.
    #[serde(default)]
    pub(crate) searches_left_out: usize,
    /// Names for people, not paths. Empty for the built-in activity sets.
    pub(crate) apps: Vec<String>,
    /// Stands for all the input (activities, rules, bounds), so that only shards of one run merge.
    pub(crate) digest: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) shard: Option<Shard>,
    pub(crate) warnings: BTreeSet<String>,
    /// Any entry makes the report incomplete.
    pub(crate) stopped: BTreeSet<Stop>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Subject {
    pub(crate) name: String,
    pub(crate) version: String,
    /// The value of `--subject`, for the commands that replay counterexamples. Empty for a
    /// container that was given to the library.
    pub(crate) argument: String,
    /// The features that the subject says it lacks.
    pub(crate) unsupported: BTreeSet<String>,
}

/// What the container ran on.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "name", rename_all = "camelCase")]
pub(crate) enum Host {
    Simulated,
    Android { build: String },
}

impl Run {
    /// The required features that the subject lacks.
    pub(crate) fn unmet(&self) -> impl Iterator<Item = &String> {
        self.required.intersection(&self.subject.unsupported)
    }

    pub(super) fn is_on_android(&self) -> bool {
        matches!(self.host, Some(Host::Android { .. }))
    }
}

/// `--shard index/count`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    /// From 1.
    pub(crate) index: u32,
    pub(crate) count: u32,
    /// This shard's share of the plan.
    pub(crate) units: Units,
}

/// Units of work by name, in the order in which a report lists them.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Units {
    /// Ids of catalogue rules.
    pub(crate) rules: Vec<String>,
    /// Names of searches and of batches of random sequences.
    pub(crate) searches: Vec<String>,
}

impl Units {
    pub(crate) fn is_empty(&self) -> bool {
        self.rules.is_empty() && self.searches.is_empty()
    }

    pub(super) fn overlaps(&self, other: &Self) -> bool {
        let meet = |ours: &[String], theirs: &[String]| {
            let ours: BTreeSet<_> = ours.iter().collect();
            theirs.iter().any(|name| ours.contains(name))
        };
        meet(&self.rules, &other.rules) || meet(&self.searches, &other.searches)
    }
}

/// Why a report covers less than its plan.
#[derive(
    Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, thiserror::Error,
)]
#[serde(tag = "reason", rename_all = "kebab-case")]
pub(crate) enum Stop {
    #[error("the run was interrupted")]
    Interrupted,
    #[error("the time budget ran out")]
    TimeBudget,
    #[error("the memory budget ran out")]
    MemoryBudget,
    #[error("the run stopped at its first failure")]
    FirstFailure,
    #[error("the activities make {pairs} pairs of groups, and only {limit} are searched")]
    TooManyPairs { pairs: usize, limit: usize },
    #[error("the harness failed: {message}")]
    HarnessFailed { message: String },
    #[error("the subject ended: {message}")]
    SubjectEnded { message: String },
    /// The container differs from the model, and so does Android.
    #[error("Android does not confirm the model in {what}: {message}")]
    Unconfirmed { what: String, message: String },
    /// Found by `merge`: a shard is missing, repeated or from another run.
    #[error("{message}")]
    Shards { message: String },
}

/// The only part of a report that may differ between two runs of the same input.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Timings {
    /// Wall time; after a merge, the sum over the shards.
    pub(crate) seconds: f64,
    /// Wall time of each search, by name.
    pub(crate) searches: BTreeMap<String, f64>,
}
