//! A failure as every format shows it, whether a search or a rule of the catalogue found it.

use std::path::Path;

use itertools::Itertools;

use super::{
    Cause, CheckedOn, Counterexample, Finding, Frame, Report, RuleEntry, RuleResult, RuleStatus,
    Run, Standing, needs, picture,
};
use crate::support::terminal::{counted, plain};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Search,
    Rule,
    Cause,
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
    /// How it fails, if the baseline has its name and still does not excuse it.
    anew: Option<&'static str>,
    /// For a cause, the titles of the violations and then of the rules.
    pub(super) explains: [Vec<String>; 2],
    pub(super) search: Option<&'a str>,
    /// Relative to the report's folder.
    pub(super) path: Option<&'a str>,
    pub(super) counterexample: Option<&'a Counterexample>,
    /// The value of `--subject` that replays it.
    subject: &'a str,
}

const IN_A_NEW_WAY: &str = "failed in a new way";

impl RuleResult {
    pub(super) fn stated(&self) -> String {
        match self.refuted {
            true => format!("A false claim: {}", self.sentence),
            false => self.sentence.clone(),
        }
    }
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

    /// The causes, and then Android's own violations.
    pub(super) fn causes(&self) -> Vec<Case<'_>> {
        // An older report has none until it is assembled again.
        if self.causes.is_empty() {
            return self.cases_failures_first();
        }
        let own = self
            .android_violations
            .iter()
            .map(|it| self.finding_case(it));
        (self.causes.iter().map(|it| self.cause_case(it)).chain(own)).collect()
    }

    pub(super) fn cause_case<'a>(&'a self, cause: &'a Cause) -> Case<'a> {
        let example = &cause.example;
        let rules = cause.rules.iter().map(|id| format!("rule {id}"));
        Case {
            origin: Origin::Cause,
            title: cause.sentence.clone(),
            detail: "",
            explanation: example.explanation.clone(),
            accepted: cause.standing == Standing::Known,
            anew: (cause.standing == Standing::Spread).then_some("failed in a new place"),
            explains: [cause.violations.iter().cloned().collect(), rules.collect()],
            search: None,
            path: Some(&cause.scenario),
            counterexample: Some(&example.counterexample),
            subject: match example.container.as_deref() {
                Some(name) if name == self.run.subject.name => &self.run.subject.argument,
                other => other.unwrap_or("model"),
            },
        }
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
            anew: self
                .baseline
                .as_ref()
                .and_then(|known| match violation.id() {
                    id if known.has_name_in(&id, &finding.search) => Some(IN_A_NEW_WAY),
                    id => known
                        .violations
                        .contains_key(&id)
                        .then_some("failed in a new search"),
                }),
            explains: Default::default(),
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
            explanation: rule.stated(),
            accepted: entry.accepted,
            anew: (self.baseline.as_ref()).and_then(|known| {
                known
                    .failed_rules
                    .contains(&rule.id)
                    .then_some(IN_A_NEW_WAY)
            }),
            explains: Default::default(),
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
            (_, false) => self.anew.unwrap_or("failed"),
        }
    }

    pub(super) fn frames(&self) -> &[Frame] {
        self.counterexample.map_or(&[], |it| &it.frames)
    }

    /// Such as `3 violations and 1 failed rule`. Empty unless it is a cause.
    pub(super) fn reach(&self) -> String {
        let counts = self.explains.iter().zip(["violation", "failed rule"]);
        let counts = counts.filter(|it| !it.0.is_empty());
        counts
            .map(|(ids, noun)| counted(ids.len(), noun))
            .join(" and ")
    }

    /// A line for each activity that has attributes, such as `Inbox has launchMode="singleTask"`.
    pub(super) fn manifest(&self) -> Vec<String> {
        let activities = self
            .counterexample
            .iter()
            .flat_map(|it| &it.scenario.activities);
        let lines = activities.filter_map(|activity| {
            let attributes = needs::attributes(activity);
            let words = attributes
                .iter()
                .map(|(key, value)| format!("{key}={value}"))
                .join(" ");
            (!words.is_empty()).then(|| format!("{} has {words}", activity.name))
        });
        lines.collect()
    }

    /// Its steps in text, and the command that replays it from the report's folder.
    pub(super) fn drawing(&self, run: &Run) -> String {
        let manifest =
            String::from_iter(self.manifest().iter().map(|it| format!("{}\n", plain(it))));
        let steps = manifest + &picture::draw(self.frames(), "");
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
