//! What the units of work found: the input of [`Report::assemble`](super::Report::assemble).

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::cause::Cause;
use super::frames::Frame;
use super::ledger::Ledger;
use super::run::Timings;
use crate::scenario::Scenario;

/// The results of the units that were begun, in any order, each unit at most once.
#[derive(Debug, Clone, Default)]
pub(crate) struct Results {
    pub(crate) rules: Vec<RuleResult>,
    pub(crate) searches: Vec<SearchResult>,
    /// Those that no unit holds any more.
    pub(crate) causes: Vec<Cause>,
    pub(crate) timings: Timings,
}

/// Whose result it is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum CheckedOn {
    #[default]
    Subject,
    Model,
}

/// One rule of the catalogue.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct RuleResult {
    pub(crate) id: String,
    pub(crate) status: RuleStatus,
    pub(crate) checked_on: CheckedOn,
    /// Why it failed, deviated or was not exercised.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) reason: Option<String>,
    pub(crate) sentence: String,
    /// The sentence is a popular claim that is false, and the rule's scenarios show it.
    pub(crate) refuted: bool,
    pub(crate) source: String,
    /// Every API level at which it holds, ascending.
    pub(crate) levels: Vec<u32>,
    /// Ids of the model's rules behind it.
    pub(crate) model_rules: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) counterexample: Option<Counterexample>,
    /// `None` unless it failed, and in older reports.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) failures: Option<Ledger>,
    /// Moved to the top of the report.
    #[serde(skip)]
    pub(crate) causes: Vec<Cause>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum RuleStatus {
    Passed,
    Failed,
    Deviated,
    #[default]
    #[strum(to_string = "not exercised")]
    NotExercised,
}

/// One exploration, or one batch of random sequences.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct SearchResult {
    pub(crate) name: String,
    pub(crate) kind: SearchKind,
    pub(crate) checked_on: CheckedOn,
    /// Everything within the bounds was covered.
    pub(crate) complete: bool,
    pub(crate) states: u64,
    pub(crate) transitions: u64,
    pub(crate) activities: Vec<String>,
    pub(crate) bounds: Bounds,
    pub(crate) coverage: Coverage,
    /// Moved to the top of the report, where only the shortest of each kind is kept.
    #[serde(skip)]
    pub(crate) violations: Vec<Violation>,
    /// The ids of the subject's violations here. `assemble` fills it in.
    pub(crate) found: BTreeSet<String>,
    /// `None` unless the subject failed, and in older reports.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) failures: Option<Ledger>,
    /// Moved to the top of the report.
    #[serde(skip)]
    pub(crate) causes: Vec<Cause>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum SearchKind {
    /// Every action in every state, on a subject that can be cloned.
    #[default]
    Exhaustive,
    /// The model's transitions, by resetting the subject and replaying.
    Replayed,
    Random,
}

/// A bound that does not apply is `None`.
#[serde_with::skip_serializing_none]
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Bounds {
    pub(crate) live_activities: Option<u32>,
    pub(crate) tasks: Option<u32>,
    pub(crate) users: Option<u32>,
    pub(crate) starts_in_flight: Option<u32>,
    pub(crate) faults: Option<u32>,
    pub(crate) stubs_per_slot: Option<u32>,
    /// How many random sequences, or walks on Android.
    pub(crate) sequences: Option<u32>,
    /// The most actions in a sequence.
    pub(crate) length: Option<u32>,
    /// The actions tried, in words.
    pub(crate) alphabet: String,
}

/// Counts that add up over searches.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Coverage {
    /// How often each of the model's rules fired, by id.
    pub(crate) fired: BTreeMap<String, u64>,
    /// How often each deviation was declared, by name.
    pub(crate) deviations: BTreeMap<String, u64>,
    /// How many moves were not made because no command can follow them, by the limit's name.
    #[serde(
        default,
        rename = "leftOut",
        skip_serializing_if = "BTreeMap::is_empty"
    )]
    pub(crate) left_out: BTreeMap<String, u64>,
    /// For every property that was checked, how often its case was reached; 0 if never.
    pub(crate) reached: BTreeMap<String, u64>,
    /// Starts by the target's launch mode (as a manifest spells it), then by flag or `none`.
    pub(crate) grid: BTreeMap<String, BTreeMap<String, Cell>>,
}

impl Coverage {
    pub(crate) fn add(&mut self, other: &Self) {
        for (ours, theirs) in [
            (&mut self.fired, &other.fired),
            (&mut self.deviations, &other.deviations),
            (&mut self.left_out, &other.left_out),
            (&mut self.reached, &other.reached),
        ] {
            for (name, count) in theirs {
                let sum = ours.entry(name.clone()).or_default();
                *sum = sum.saturating_add(*count);
            }
        }
        for (mode, cells) in &other.grid {
            let row = self.grid.entry(mode.clone()).or_default();
            for (flag, cell) in cells {
                let sum = row.entry(flag.clone()).or_default();
                sum.compared = sum.compared.saturating_add(cell.compared);
                sum.failed = sum.failed.saturating_add(cell.failed);
                sum.deviated = sum.deviated.saturating_add(cell.deviated);
            }
        }
    }
}

/// Transitions of one launch mode and flag. `compared` includes the other two.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Cell {
    pub(crate) compared: u64,
    pub(crate) failed: u64,
    pub(crate) deviated: u64,
}

/// A property broken in a search.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Violation {
    pub(crate) property: String,
    /// The id of the model's rule at which it went wrong.
    pub(crate) rule: String,
    /// What that rule says; may be empty.
    pub(crate) explanation: String,
    /// What went wrong, in a sentence.
    pub(crate) detail: String,
    pub(crate) actions: usize,
    /// Android itself does this at this level, so it is not the subject's failure.
    pub(crate) androids_own: bool,
    /// The name of the container that it was found on. A run of `stack` also checks `stack-pair`,
    /// and one of `android` the `model`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) container: Option<String>,
    pub(crate) counterexample: Counterexample,
}

impl Violation {
    /// A report shows one violation for each id, though different faults may share one.
    pub(crate) fn id(&self) -> String {
        Self::id_of(&self.property, &self.rule)
    }

    pub(crate) fn id_of(property: &str, rule: &str) -> String {
        format!("{property} at {rule}")
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Counterexample {
    /// `assemble` replaces its id with one made from its file's name.
    pub(crate) scenario: Scenario,
    /// One for each step; the last shows the failure.
    pub(crate) frames: Vec<Frame>,
}
