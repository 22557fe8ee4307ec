//! A failure as every format shows it, whether a search or a rule of the catalogue found it.

use std::path::Path;

use itertools::Itertools;

use super::{
    CheckedOn, Counterexample, Finding, Frame, Report, RuleEntry, RuleStatus, Run, picture,
};
use crate::support::terminal::plain;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Search,
    Rule,
    /// Android breaks the property itself, so the subject is not at fault.
    Android,
}

pub(super) struct Case<'a> {
    pub(super) origin: Origin,
    pub(super) title: String,
    /// What went wrong. May be empty.
    pub(super) detail: &'a str,
    /// What should have happened. May be empty.
    pub(super) explanation: String,
    pub(super) accepted: bool,
    /// The baseline has a violation of this name, if only in other searches.
    name_is_known: bool,
    pub(super) search: Option<&'a str>,
    /// Relative to the report's folder.
    pub(super) path: Option<&'a str>,
    pub(super) counterexample: Option<&'a Counterexample>,
    /// The value of `--subject` that replays it.
    subject: &'a str,
}

impl Report {
    /// The subject's violations, its failed rules, and then Android's own violations.
    pub(super) fn cases(&self) -> impl Iterator<Item = Case<'_>> {
        let rules = self.rules.results.iter();
        let failed = rules.filter(|entry| entry.result.status == RuleStatus::Failed);
        (self.violations.iter().map(|f| self.finding_case(f)))
            .chain(failed.map(|entry| self.rule_case(entry)))
            .chain(self.android_violations.iter().map(|f| self.finding_case(f)))
    }

    pub(super) fn cases_failures_first(&self) -> Vec<Case<'_>> {
        self.cases().sorted_by_key(|case| !case.fails()).collect()
    }

    pub(super) fn finding_case<'a>(&'a self, finding: &'a Finding) -> Case<'a> {
        let violation = &finding.violation;
        let search = self.searches.iter().find(|s| s.name == finding.search);
        let (origin, checked_on) = match violation.androids_own {
            true => (Origin::Android, CheckedOn::Model),
            false => (
                Origin::Search,
                search.map_or(CheckedOn::Subject, |search| search.checked_on),
            ),
        };
        Case {
            origin,
            title: violation.id(),
            detail: &violation.detail,
            explanation: violation.explanation.clone(),
            accepted: finding.accepted,
            name_is_known: (self.baseline.as_ref())
                .is_some_and(|known| known.violations.contains_key(&violation.id())),
            search: Some(&finding.search),
            path: Some(&finding.scenario),
            counterexample: Some(&violation.counterexample),
            subject: (violation.container.as_deref())
                .filter(|&name| name != self.run.subject.name)
                .unwrap_or(self.subject_argument(checked_on)),
        }
    }

    pub(super) fn rule_case<'a>(&'a self, entry: &'a RuleEntry) -> Case<'a> {
        let rule = &entry.result;
        Case {
            origin: Origin::Rule,
            title: format!("rule {}", rule.id),
            detail: rule.reason.as_deref().unwrap_or_default(),
            explanation: match rule.refuted {
                true => format!("A false claim: {}", rule.sentence),
                false => rule.sentence.clone(),
            },
            accepted: entry.accepted,
            name_is_known: false,
            search: None,
            path: entry.scenario.as_deref(),
            counterexample: rule.counterexample.as_ref(),
            subject: self.subject_argument(rule.checked_on),
        }
    }

    fn subject_argument(&self, checked_on: CheckedOn) -> &str {
        match checked_on {
            CheckedOn::Subject => &self.run.subject.argument,
            CheckedOn::Model => "model",
        }
    }
}

impl Case<'_> {
    /// It makes the verdict `fail`.
    pub(super) fn fails(&self) -> bool {
        !self.accepted && self.origin != Origin::Android
    }

    pub(super) fn label(&self) -> &'static str {
        match (self.origin, self.accepted) {
            (Origin::Android, _) => "Android's own",
            (_, true) => "known",
            (_, false) if self.name_is_known => "failed in a new search",
            (_, false) => "failed",
        }
    }

    pub(super) fn frames(&self) -> &[Frame] {
        self.counterexample.map_or(&[], |it| &it.frames)
    }

    /// Its steps in text, and the command that replays it from the report's folder.
    pub(super) fn drawing(&self, run: &Run) -> String {
        let steps = picture::draw(self.frames(), "");
        match self.replay(Path::new(""), run) {
            Some(command) => format!("{steps}\n$ {}\n", plain(&command)),
            None => steps,
        }
    }

    /// The shell command that replays it, if the report lies in `folder`.
    pub(super) fn replay(&self, folder: &Path, run: &Run) -> Option<String> {
        let path = folder.join(self.path.filter(|_| !self.subject.is_empty())?);
        let path = path.to_string_lossy();
        let mut words = vec!["backstack", "run", &path, "--subject", self.subject];
        if run.is_on_android() && self.subject != "model" {
            words.extend(["--host", "android"]);
        }
        let api = run.api.to_string();
        // A scenario that names its levels is skipped at any other.
        if self.counterexample?.scenario.api.is_none() {
            words.extend(["--api", &api]);
        }
        shlex::try_join(words).ok()
    }
}
