//! What a later run is held to: the failures that are known, and the rules that were exercised.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::deviations::KnownDeviations;
use super::{CheckedOn, Finding, Report, RuleResult, RuleStatus, Verdict, files};
use crate::support::error::{Error, Result};

/// Kept in the report, so that `merge` judges as its shards did.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Baseline {
    /// The id of each violation, and the searches that found it.
    pub(super) violations: BTreeMap<String, BTreeSet<String>>,
    pub(super) failed_rules: BTreeSet<String>,
    pub(super) exercised_rules: BTreeMap<String, CheckedOn>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) deviations: Option<KnownDeviations>,
}

/// A rule of the baseline that no longer guards anything.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct LostRule {
    pub(crate) id: String,
    pub(crate) loss: Loss,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Loss {
    #[strum(to_string = "has gone missing")]
    Missing,
    #[strum(to_string = "is no longer exercised")]
    NotExercised,
    #[strum(to_string = "is no longer exercised on the subject, only on the model")]
    ModelOnly,
}

impl Report {
    /// First the search that the counterexample is from, and then the others.
    pub(super) fn searches_that_found<'a>(
        &'a self,
        finding: &'a Finding,
    ) -> impl Iterator<Item = &'a str> {
        let id = finding.violation.id();
        let others = (self.searches.iter())
            .filter(move |search| search.name != finding.search && search.found.contains(&id));
        std::iter::once(finding.search.as_str()).chain(others.map(|search| search.name.as_str()))
    }
}

impl Baseline {
    /// Reads `--baseline FILE` for a run that writes its report to `out`.
    pub(crate) fn read(path: &Path, out: Option<&Path>) -> Result<Self> {
        let report = super::read(path)?;
        // Part of a run would let rules vanish unseen.
        if !report.is_whole() {
            return Err(Error::new("an incomplete report cannot be a baseline")
                .in_file(path)
                .help("use the report of a run that finished, or join the shards with `backstack merge`"));
        }
        // The same command again would otherwise accept what it has just rejected.
        let real = |path| fs::canonicalize(files::json_at(path)).ok();
        let is_output = real(path).is_some_and(|path| Some(path) == out.and_then(real));
        if is_output && report.baseline.is_some() && report.verdict == Verdict::Fail {
            return Err(Error::new("a run that failed against its baseline has replaced this one")
                .in_file(path)
                .help("keep the baseline outside --out; to accept these failures, copy this file there"));
        }
        Ok(Self::of(&report))
    }

    pub(super) fn of(report: &Report) -> Self {
        let rules = || report.rules.each();
        let sightings = |finding: &Finding| {
            let searches = report.searches_that_found(finding).map(str::to_owned);
            (finding.violation.id(), searches.collect())
        };
        Self {
            violations: report.violations.iter().map(sightings).collect(),
            failed_rules: rules()
                .filter(|rule| rule.status == RuleStatus::Failed)
                .map(|rule| rule.id.clone())
                .collect(),
            exercised_rules: rules()
                .filter(|rule| rule.status != RuleStatus::NotExercised)
                .map(|rule| (rule.id.clone(), rule.checked_on))
                .collect(),
            deviations: Some(KnownDeviations::of(report)),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.violations.is_empty() && self.failed_rules.is_empty()
    }

    /// Different faults can share an id, so it is known only in the searches that found it before.
    pub(crate) fn knows(&self, id: &str, search: &str) -> bool {
        (self.violations.get(id)).is_some_and(|searches| searches.contains(search))
    }

    /// A failure on the model does not excuse one on the subject, nor the reverse.
    pub(crate) fn accepts(&self, rule: &RuleResult) -> bool {
        rule.status == RuleStatus::Failed
            && self.failed_rules.contains(&rule.id)
            && self.exercised_rules.get(&rule.id) == Some(&rule.checked_on)
    }

    /// A rule that is planned but has not run is not lost: it makes the report incomplete.
    pub(super) fn lost<'a>(
        &self,
        planned: &[String],
        results: impl Iterator<Item = &'a RuleResult>,
    ) -> Vec<LostRule> {
        let planned: BTreeSet<_> = planned.iter().collect();
        let results: BTreeMap<_, _> = results.map(|rule| (&rule.id, rule)).collect();
        let loss = |id: &String, was: CheckedOn| match results.get(id) {
            None if planned.contains(id) => None,
            None => Some(Loss::Missing),
            Some(now) if now.status == RuleStatus::NotExercised => Some(Loss::NotExercised),
            Some(now) if was == CheckedOn::Subject && now.checked_on == CheckedOn::Model => {
                Some(Loss::ModelOnly)
            }
            Some(_) => None,
        };
        let lost = |(id, &was): (&String, _)| {
            let (loss, id) = (loss(id, was)?, id.clone());
            Some(LostRule { id, loss })
        };
        self.exercised_rules.iter().filter_map(lost).collect()
    }
}
