//! What a later run is held to: the failures that are known, and the rules that were exercised.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::deviations::KnownDeviations;
use super::{
    CheckedOn, Finding, Frame, Ledger, Report, RuleResult, RuleStatus, SearchResult, Standing,
    Verdict, Way, files,
};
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
    /// By the search's name. An older report has none, and excuses by name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    search_failures: BTreeMap<String, Ledger>,
    /// By the rule's id.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    rule_failures: BTreeMap<String, Ledger>,
    /// What the subject showed where each rule failed, which an older report has too.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    rule_endings: BTreeMap<String, String>,
    /// Its searches went past no failure, as in a release without ledgers. A run that is held to it
    /// does the same, or it would take every fault behind a known one for a regression.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) ends_at_failures: bool,
    /// Those of all the ledgers.
    #[serde(skip)]
    ways: Arc<BTreeSet<Way>>,
}

/// A baseline as one search or rule sees it. The default knows nothing.
#[derive(Default)]
pub(crate) struct Known {
    pub(crate) ends_at_failures: bool,
    ledger: Option<Ledger>,
    /// The violations that are excused if there is no ledger.
    ids: BTreeSet<String>,
    ways: Arc<BTreeSet<Way>>,
}

impl Known {
    pub(crate) fn standing(&self, now: &Ledger, is_whole: bool, id: &str, way: Way) -> Standing {
        match &self.ledger {
            Some(known) if known.excuses(now, is_whole, id, way) => Standing::Known,
            None if self.ids.contains(id) => Standing::Known,
            _ if self.has_way(way) => Standing::Spread,
            _ => Standing::New,
        }
    }

    /// In any search or rule.
    pub(crate) fn has_way(&self, way: Way) -> bool {
        self.ways.contains(&way)
    }

    pub(crate) fn has_ways(&self) -> bool {
        !self.ways.is_empty()
    }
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
    ) -> impl Iterator<Item = &'a SearchResult> {
        let (id, searches) = (finding.violation.id(), || self.searches.iter());
        let is_own = |search: &SearchResult| search.name == finding.search;
        let others = searches().filter(move |it| !is_own(it) && it.found.contains(&id));
        searches().filter(move |it| is_own(it)).chain(others)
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
            let searches = report
                .searches_that_found(finding)
                .map(|it| it.name.clone());
            (finding.violation.id(), searches.collect())
        };
        let of_search = |it: &SearchResult| Some((it.name.clone(), it.failures.clone()?));
        let of_rule = |it: &RuleResult| Some((it.id.clone(), it.failures.clone()?));
        let search_failures = BTreeMap::from_iter(report.searches.iter().filter_map(of_search));
        let rule_failures = BTreeMap::from_iter(rules().filter_map(of_rule));
        let ledgers = search_failures.values().chain(rule_failures.values());
        let mut known = Self {
            ends_at_failures: false,
            ways: Arc::new(ledgers.flat_map(Ledger::all_ways).collect()),
            search_failures,
            rule_failures,
            rule_endings: (rules().filter_map(|it| Some((it.id.clone(), ending(it)?)))).collect(),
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
        };
        let was_held_so = (report.baseline.as_ref()).is_some_and(|it| it.ends_at_failures);
        known.ends_at_failures = known.knows_only_names() || was_held_so && !known.is_empty();
        known
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.violations.is_empty() && self.failed_rules.is_empty()
    }

    /// It has failures, and is from a release that kept no ledgers.
    pub(super) fn knows_only_names(&self) -> bool {
        !self.is_empty() && self.search_failures.is_empty() && self.rule_failures.is_empty()
    }

    pub(super) fn has_name_in(&self, id: &str, search: &str) -> bool {
        (self.violations.get(id)).is_some_and(|searches| searches.contains(search))
    }

    /// Whether it has every failure that `search` found under this id.
    pub(crate) fn knows(&self, id: &str, search: &SearchResult) -> bool {
        let ledgers = (self.search_failures.get(&search.name)).zip(search.failures.as_ref());
        self.has_name_in(id, &search.name)
            && ledgers.is_none_or(|(known, now)| known.excuses_all(now, search.complete, id))
    }

    /// A failure on the model does not excuse one on the subject, nor the reverse.
    pub(crate) fn accepts(&self, rule: &RuleResult) -> bool {
        let fails_alike = || match (self.rule_failures.get(&rule.id)).zip(rule.failures.as_ref()) {
            Some((known, now)) => now.ways.keys().all(|id| known.excuses_all(now, true, id)),
            None => {
                (self.rule_endings.get(&rule.id)).is_none_or(|it| Some(it) == ending(rule).as_ref())
            }
        };
        rule.status == RuleStatus::Failed
            && self.failed_rules.contains(&rule.id)
            && self.exercised_rules.get(&rule.id) == Some(&rule.checked_on)
            && fails_alike()
    }

    pub(crate) fn for_search(&self, name: &str) -> Known {
        let ids = self
            .violations
            .keys()
            .filter(|id| self.has_name_in(id, name));
        Known {
            ends_at_failures: self.ends_at_failures,
            ledger: self.search_failures.get(name).cloned(),
            ids: ids.cloned().collect(),
            ways: self.ways.clone(),
        }
    }

    pub(crate) fn for_rule(&self, rule: &RuleResult) -> Known {
        let now = rule.failures.iter().filter(|_| self.accepts(rule));
        Known {
            ends_at_failures: self.ends_at_failures,
            ledger: self.rule_failures.get(&rule.id).cloned(),
            ids: now.flat_map(|it| it.ways.keys().cloned()).collect(),
            ways: self.ways.clone(),
        }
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

/// The step at which a rule failed, and the subject's tasks then.
fn ending(rule: &RuleResult) -> Option<String> {
    let frames = &rule.counterexample.as_ref()?.frames;
    let Frame { actual, .. } = frames.last()?;
    Some(format!(
        "{}: {}",
        frames.len(),
        actual.as_ref()?.without_numbers()
    ))
}
