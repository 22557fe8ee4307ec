//! Conformance reports: one result, and the formats and gates that are made from it.
//!
//! [`Report::assemble`] is the only way to a report. `verify` calls it on the units it ran and
//! `merge` on the union of several shards' units, so the two cannot disagree.

mod assemble;
mod baseline;
mod case;
mod cause;
mod deviations;
mod diff;
mod escape;
mod family;
mod files;
mod frames;
mod html;
mod junit;
mod ledger;
mod markdown;
mod merge;
mod needs;
mod outline;
mod picture;
mod playback;
mod results;
mod run;
mod summary;
mod symptom;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use self::baseline::LostRule;
pub(crate) use self::baseline::{Baseline, Known};
use self::case::Case;
pub(crate) use self::cause::{Cause, Standing};
use self::deviations::MoreDeviations;
pub(crate) use self::diff::Comparison;
pub(crate) use self::files::{check_writable, is_report, read, write};
use self::frames::{Frame, Instance, Layer, Mark, Stacks};
pub(crate) use self::html::Steps;
pub(crate) use self::ledger::{Ledger, Way};
pub(crate) use self::merge::merge;
pub(crate) use self::needs::Need;
pub(crate) use self::playback::frames;
pub(crate) use self::results::{
    Bounds, Cell, CheckedOn, Counterexample, Coverage, Results, RuleResult, RuleStatus, SearchKind,
    SearchResult, Violation,
};
pub(crate) use self::run::{Host, Run, Shard, Stop, Subject, Timings, Units};
pub(crate) use self::summary::Summary;
pub(crate) use self::symptom::symptom;

/// The version of `report.json`.
const FORMAT: u32 = 1;

/// The result of a run. It serializes as `report.json`, and displays as the command prints it.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Report {
    format: u32,
    verdict: Verdict,
    /// The verdict on a shard's own share. `verdict` is always about the whole plan.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    shard_verdict: Option<Verdict>,
    /// The whole plan was covered, whatever was found.
    complete: bool,
    states: u64,
    transitions: u64,
    run: Run,
    /// What users meet first comes first, and what a baseline knows comes last.
    #[serde(default)]
    causes: Vec<Cause>,
    violations: Vec<Finding>,
    android_violations: Vec<Finding>,
    lost_rules: Vec<LostRule>,
    #[serde(default)]
    more_deviations: Vec<MoreDeviations>,
    rules: Rules,
    coverage: Coverage,
    searches: Vec<SearchResult>,
    plan: Units,
    /// Planned, but not run or not finished.
    unfinished: Units,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    baseline: Option<Baseline>,
    #[serde(default)]
    timings: Timings,
}

/// How a run ended, ordered from best to worst. Only [`Verdict::Pass`] is a pass.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, strum::Display,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// Everything held within the stated bounds.
    Pass,
    /// Nothing failed, but the run stopped before the bounds were covered.
    Incomplete,
    /// A property or a rule failed.
    Fail,
}

/// The shortest violation of one property at one rule. A new one goes before any that is known.
#[derive(Debug, Clone, Serialize, Deserialize)]
struct Finding {
    /// The saved counterexample, relative to the report's folder.
    scenario: String,
    /// The baseline knows it in every search that found it.
    accepted: bool,
    /// The search that found it.
    search: String,
    #[serde(flatten)]
    violation: Violation,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Rules {
    total: usize,
    passed: usize,
    failed: usize,
    deviated: usize,
    not_exercised: usize,
    results: Vec<RuleEntry>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
struct RuleEntry {
    #[serde(flatten)]
    result: RuleResult,
    /// How often the searches fired its model rules.
    fired: u64,
    /// It failed, and the baseline knows it.
    accepted: bool,
    /// The saved counterexample, relative to the report's folder.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    scenario: Option<String>,
}

impl Rules {
    fn each(&self) -> impl Iterator<Item = &RuleResult> {
        self.results.iter().map(|entry| &entry.result)
    }
}

impl Report {
    /// The verdict on the whole plan.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// How many moves were made on the subject and checked.
    pub fn transitions(&self) -> u64 {
        self.transitions
    }

    /// The title of each violation and failed rule that no baseline accepts, such as
    /// `matches-reference at clear-top/reuses`.
    pub fn failed(&self) -> impl Iterator<Item = String> {
        self.cases().filter(Case::fails).map(|case| case.title)
    }

    /// The subject's violations, and then Android's own.
    fn findings(&self) -> impl Iterator<Item = &Finding> {
        self.violations.iter().chain(&self.android_violations)
    }

    /// A file may have been edited, so every sign of a partial run counts.
    fn is_whole(&self) -> bool {
        self.complete && self.verdict != Verdict::Incomplete && self.unfinished.is_empty()
    }
}

impl Verdict {
    pub(crate) fn exit_status(self) -> u8 {
        match self {
            Self::Pass => 0,
            Self::Fail => 1,
            Self::Incomplete => 3,
        }
    }
}

/// Counts come from files too, so they may be anything.
fn sum(counts: impl Iterator<Item = u64>) -> u64 {
    counts.fold(0, u64::saturating_add)
}
