//! What every format says about a run, in words. Nothing here is escaped: each format does that.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{CheckedOn, Host, Report, RuleStatus, Standing, Verdict};
use crate::support::terminal::counted;

/// One property over all searches.
pub(super) struct PropertyRow<'a> {
    pub(super) name: &'a str,
    pub(super) reached: u64,
    pub(super) violations: usize,
    pub(super) android_violations: usize,
}

impl PropertyRow<'_> {
    pub(super) fn status(&self) -> RuleStatus {
        match (self.violations, self.reached) {
            (1.., _) => RuleStatus::Failed,
            (0, 0) => RuleStatus::NotExercised,
            (0, 1..) => RuleStatus::Passed,
        }
    }
}

impl Report {
    /// The verdict that the exit status follows. A shard answers for its own share, so that a job
    /// of a CI matrix can pass.
    pub(crate) fn status(&self) -> Verdict {
        self.shard_verdict.unwrap_or(self.verdict)
    }

    /// The reason for the verdict, in a sentence.
    pub(super) fn headline(&self) -> String {
        // Android is the judge, so it is the model that passes or fails.
        let subject = match self.run.subject.argument.as_str() {
            "android" => "The model",
            _ => &self.run.subject.name,
        };
        let known = self.cases().filter(|case| case.accepted).count();
        let verdict = match (self.verdict, self.status()) {
            (Verdict::Fail, _) => return format!("{subject} has {}.", self.failures().join(", ")),
            (Verdict::Incomplete, Verdict::Pass) => {
                "This shard's share passed. `backstack merge` gives the verdict on the whole run."
                    .to_owned()
            }
            (Verdict::Incomplete, _) => {
                "No new failure was found, but the stated bounds were not covered.".to_owned()
            }
            (Verdict::Pass, _) if known > 0 => format!(
                "{subject} has no new failure. The baseline accepts {}.",
                counted(known, "known failure")
            ),
            (Verdict::Pass, _) if !self.run.subject.unsupported.is_empty() => format!(
                "{subject} matches Android within the stated bounds, in the features that it supports."
            ),
            (Verdict::Pass, _) => format!("{subject} matches Android within the stated bounds."),
        };
        match self.left_out() {
            Some(left_out) => format!("{verdict} Left out: {left_out}."),
            None => verdict,
        }
    }

    /// What was not checked because the subject lacks features.
    fn left_out(&self) -> Option<String> {
        let (features, searches) = (
            self.run.subject.unsupported.len(),
            self.run.searches_left_out,
        );
        let counts = [
            (features, counted(features, "feature")),
            (
                searches,
                format!(
                    "{searches} of {} searches",
                    searches.saturating_add(self.plan.searches.len())
                ),
            ),
            (
                self.rules.not_exercised,
                format!("{} of {} rules", self.rules.not_exercised, self.rules.total),
            ),
        ];
        let words = counts
            .into_iter()
            .filter(|it| it.0 > 0)
            .map(|it| it.1)
            .join(", ");
        (features > 0).then_some(words)
    }

    fn failures(&self) -> Vec<String> {
        let violations = self.violations.iter().filter(|f| !f.accepted).count();
        let rules = self.rules.results.iter().filter(|r| r.is_new_failure());
        let new = if self.baseline.is_some() { "new " } else { "" };
        [
            (violations, format!("{new}violation")),
            (rules.count(), format!("{new}failed rule")),
            (self.lost_rules.len(), "lost rule".to_owned()),
            (
                self.more_deviations.len(),
                "more frequent deviation".to_owned(),
            ),
            (self.run.unmet().count(), "missing feature".to_owned()),
        ]
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, noun)| counted(*count, noun))
        .collect()
    }

    /// What was run, and on what.
    pub(super) fn setting(&self) -> Vec<(&'static str, String)> {
        let run = &self.run;
        let subject = format!("{} {}", run.subject.name, run.subject.version);
        let apps = match run.apps.as_slice() {
            [] => "built-in sets".to_owned(),
            apps => apps.join(", "),
        };
        let mut facts = vec![
            ("Subject", subject.trim_end().to_owned()),
            ("Android", format!("API {}", run.api)),
            ("Activities", apps),
            ("Profile", format!("{}, seed {}", run.profile, run.seed)),
            ("Harness", format!("backstack {}", run.harness_version)),
        ];
        if let Some(host) = &run.host {
            let host = match host {
                Host::Simulated => "simulated".to_owned(),
                Host::Android { build } => format!("Android's own code, {build}"),
            };
            facts.insert(1, ("Host", host));
        }
        if let Some(shard) = &run.shard {
            facts.push(("Shard", format!("{} of {}", shard.index, shard.count)));
        }
        if !run.subject.unsupported.is_empty() {
            facts.push(("Unsupported", run.subject.unsupported.iter().join(", ")));
        }
        if run.unmet().next().is_some() {
            facts.push((
                "Missing",
                format!("required, and not declared: {}", run.unmet().join(", ")),
            ));
        }
        facts
    }

    /// [`Self::setting`], and then [`Self::totals`].
    pub(super) fn facts(&self) -> Vec<(&'static str, String)> {
        [self.setting(), self.totals()].concat()
    }

    /// What came of it.
    pub(super) fn totals(&self) -> Vec<(&'static str, String)> {
        let explored = format!(
            "{} states, {} transitions in {:.1} s",
            grouped(self.states),
            grouped(self.transitions),
            self.timings.seconds
        );
        let complete = match self.complete {
            true => "yes, everything within the bounds was covered".to_owned(),
            false => format!("no: {}", self.gaps().join("; ")),
        };
        let deviations = counts(&self.coverage.deviations);
        let deviations = deviations.unwrap_or("none in the searches".to_owned());
        let mut totals = vec![
            ("Rules", self.rule_counts()),
            ("Explored", explored),
            ("Deviations", deviations),
        ];
        totals.splice(..0, self.cause_counts().map(|it| ("Causes", it)));
        if let Some(moves) = counts(&self.coverage.left_out) {
            let moves = format!("moves that could not be made: {moves}");
            totals.push(("Left out", moves));
        }
        totals.extend(
            (self.more_deviations.iter()).map(|it| ("Regression", format!("{} {it}", it.id))),
        );
        totals.push(("Complete", complete));
        totals
    }

    fn cause_counts(&self) -> Option<String> {
        let count = |standing| {
            self.causes
                .iter()
                .filter(|it| it.standing == standing)
                .count()
        };
        let [new, spread, known] = [Standing::New, Standing::Spread, Standing::Known].map(count);
        (!self.causes.is_empty()).then(|| match self.baseline {
            Some(_) => format!("{new} new, {spread} in a new place, {known} known"),
            None => new.to_string(),
        })
    }

    fn rule_counts(&self) -> String {
        let rules = &self.rules;
        let mut words = format!(
            "{}: {} passed, {} failed, {} deviated, {} not exercised",
            rules.total, rules.passed, rules.failed, rules.deviated, rules.not_exercised
        );
        let on_model = rules.each().filter(|it| it.checked_on == CheckedOn::Model);
        let on_model = on_model.count();
        if on_model > 0 {
            words += &format!(" ({on_model} on the model alone)");
        }
        words
    }

    /// Why the report is not complete. Empty if it is.
    pub(super) fn gaps(&self) -> Vec<String> {
        let mut gaps: Vec<_> = self.run.stopped.iter().map(ToString::to_string).collect();
        if let Some(shard) = self.run.shard.as_ref().filter(|shard| shard.count > 1) {
            gaps.push(format!("this is shard {} of {}", shard.index, shard.count));
        }
        for (left, all, noun) in [
            (&self.unfinished.rules, &self.plan.rules, "rules"),
            (&self.unfinished.searches, &self.plan.searches, "searches"),
        ] {
            if !left.is_empty() {
                gaps.push(format!("{} of {} {noun} unfinished", left.len(), all.len()));
            }
        }
        if gaps.is_empty() && !self.exercised_the_subject() {
            gaps.push(match self.run.apps.is_empty() {
                true => "nothing was exercised on the subject".to_owned(),
                false => "no activity of the app was exercised on the subject".to_owned(),
            });
        }
        gaps
    }

    pub(super) fn properties(&self) -> Vec<PropertyRow<'_>> {
        let mut reached: BTreeMap<_, _> = (self.coverage.reached.iter())
            .map(|(name, count)| (name.as_str(), *count))
            .collect();
        for finding in self.findings() {
            reached.entry(&finding.violation.property).or_default();
        }
        let row = |(name, reached)| {
            let count = |findings: &[super::Finding]| {
                let broken = findings.iter().filter(|f| f.violation.property == name);
                broken.count()
            };
            PropertyRow {
                name,
                reached,
                violations: count(&self.violations),
                android_violations: count(&self.android_violations),
            }
        };
        reached.into_iter().map(row).collect()
    }
}

/// `None` if all are 0.
fn counts(by_name: &BTreeMap<String, u64>) -> Option<String> {
    let counted = by_name.iter().filter(|(_, count)| **count > 0);
    let words = Vec::from_iter(counted.map(|(name, count)| format!("{name} {}", grouped(*count))));
    (!words.is_empty()).then(|| words.join(", "))
}

/// `1,234,567`.
pub(super) fn grouped(count: u64) -> String {
    indicatif::HumanCount(count).to_string()
}
