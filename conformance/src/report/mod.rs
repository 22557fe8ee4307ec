//! Conformance reports: one result, and the formats and gates that are made from it.
//!
//! [`Report::assemble`] is the only way to a report. `verify` calls it on the units it ran and
//! `merge` on the union of several shards' units, so the two cannot disagree.

mod assemble;
mod baseline;
mod case;
mod diff;
mod family;
mod files;
mod frames;
mod html;
mod junit;
mod markdown;
mod markup;
mod merge;
mod outline;
mod picture;
mod results;
mod run;
mod summary;
#[cfg(test)]
mod tests;

use std::fmt;

use serde::{Deserialize, Serialize};

pub(crate) use self::baseline::Baseline;
use self::baseline::LostRule;
pub(crate) use self::diff::Comparison;
pub(crate) use self::files::{is_report, read, write};
pub(crate) use self::frames::{Frame, Instance, Layer, Mark, Stacks};
pub(crate) use self::merge::merge;
pub(crate) use self::results::{
    Bounds, Cell, CheckedOn, Counterexample, Coverage, Results, RuleResult, RuleStatus, SearchKind,
    SearchResult, Violation,
};
pub(crate) use self::run::{Run, Shard, Stop, Subject, Timings, Units};
pub(crate) use self::summary::print;
use crate::cli::Status;

/// The version of `report.json`.
const FORMAT: u32 = 1;

/// `report.json`, key for key.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Report {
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
    violations: Vec<Finding>,
    android_violations: Vec<Finding>,
    lost_rules: Vec<LostRule>,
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

/// Ordered from best to worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Verdict {
    Pass,
    Incomplete,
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

impl Report {
    /// The exit status. A shard answers for its own share, so that a job of a CI matrix can pass.
    pub(crate) fn status(&self) -> Status {
        self.own_verdict().into()
    }

    /// A file may have been edited, so every sign of a partial run counts.
    fn is_whole(&self) -> bool {
        self.complete && self.verdict != Verdict::Incomplete && self.unfinished.is_empty()
    }
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Pass => Self::Held,
            Verdict::Incomplete => Self::Incomplete,
            Verdict::Fail => Self::Failed,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Pass => "pass",
            Self::Incomplete => "incomplete",
            Self::Fail => "fail",
        })
    }
}
