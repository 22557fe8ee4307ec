//! From the results of units to a report and its verdict.

use std::collections::{BTreeMap, BTreeSet};

use super::files::FileNames;
use super::frames::number_unmatched;
use super::{
    Baseline, CheckedOn, Counterexample, Coverage, FORMAT, Finding, Report, Results, RuleEntry,
    RuleResult, RuleStatus, Rules, Run, SearchResult, Units, Verdict, Violation, sum,
};

const OLDER_BASELINE: &str = "the baseline stems from a release that knew failures only by name and \
    searched behind none: renew it with a run that has no --baseline";

impl Report {
    /// Builds the report of `run`. `plan` names every unit of the whole run, in a shard too.
    ///
    /// The order of `results` does not matter.
    pub(crate) fn assemble(
        run: Run,
        plan: Units,
        mut results: Results,
        baseline: Option<Baseline>,
    ) -> Self {
        let no_baseline = Baseline::default();
        let known = baseline.as_ref().unwrap_or(&no_baseline);
        results.explain_the_rest(&run.subject.name, known);
        results.gather_causes();
        let Results {
            mut rules,
            mut searches,
            causes,
            timings,
        } = results;
        sort_as_planned(&mut rules, &plan.rules, |rule| &rule.id);
        sort_as_planned(&mut searches, &plan.searches, |search| &search.name);

        let mut coverage = Coverage::default();
        for search in &searches {
            coverage.add(&search.coverage);
        }
        // The totals are a claim about the subject, which the model's check of itself must not swell.
        let own = || searches.iter().filter(|it| run.is_about(it.checked_on));
        let states = sum(own().map(|search| search.states));
        let transitions = sum(own().map(|search| search.transitions));
        let mut names = FileNames::default();
        let (android_violations, violations) = findings(&mut searches, known, &mut names)
            .partition(|finding| finding.violation.androids_own);

        let mut report = Self {
            format: FORMAT,
            verdict: Verdict::Incomplete,
            shard_verdict: None,
            complete: false,
            states,
            transitions,
            run,
            causes: Vec::new(),
            violations,
            android_violations,
            lost_rules: known.lost(&plan.rules, rules.iter()),
            more_deviations: Vec::new(),
            unfinished: unfinished(&plan, &rules, &searches),
            rules: count_rules(rules, &coverage, known, &mut names),
            coverage,
            searches,
            plan,
            baseline,
            timings,
        };
        if let Some(known) = report
            .baseline
            .as_ref()
            .and_then(|it| it.deviations.as_ref())
        {
            report.more_deviations = known.exceeded_by(&report);
            let warning = known.incomparable(&report).map(str::to_owned);
            report.run.warnings.extend(warning);
        }
        if (report.baseline.as_ref()).is_some_and(|it| it.ends_at_failures) {
            report.run.warnings.insert(OLDER_BASELINE.to_owned());
        }
        report.causes = report.still_explained(causes);
        for (number, cause) in (1..).zip(&mut report.causes) {
            let Violation {
                counterexample,
                detail,
                ..
            } = &mut cause.example;
            finish_frames(counterexample, detail);
            let need = cause.needs.last().map_or("plain", String::as_str);
            cause.scenario = names.give(&[&format!("cause-{number:02}"), need], counterexample);
        }
        report.judge();
        report
    }

    fn judge(&mut self) {
        let failed = self.violations.iter().any(|finding| !finding.accepted)
            || self.rules.results.iter().any(RuleEntry::is_new_failure)
            || !self.lost_rules.is_empty()
            || !self.more_deviations.is_empty()
            || self.run.unmet().next().is_some();
        let verdict = |covered| match (failed, covered) {
            (true, _) => Verdict::Fail,
            (false, false) => Verdict::Incomplete,
            (false, true) => Verdict::Pass,
        };
        let ran_out = self.run.stopped.is_empty() && self.searches.iter().all(|s| s.complete);
        // One of several shards is never the whole run, even if it was given every unit.
        let is_part = self.run.shard.as_ref().is_some_and(|shard| shard.count > 1);
        self.complete =
            ran_out && !is_part && self.unfinished.is_empty() && self.exercised_the_subject();
        self.verdict = verdict(self.complete);
        self.shard_verdict = self.run.shard.as_ref().map(|shard| match is_part {
            true => verdict(ran_out && !shard.units.overlaps(&self.unfinished)),
            false => self.verdict,
        });
    }

    /// What holds on the model alone says nothing about a container, and the rules say nothing
    /// about an app.
    pub(super) fn exercised_the_subject(&self) -> bool {
        let counts = |on| self.run.is_about(on);
        let mut rules = self.rules.each();
        let judged = rules.any(|it| it.status != RuleStatus::NotExercised && counts(it.checked_on));
        let searched = (self.searches.iter()).any(|it| it.transitions > 0 && counts(it.checked_on));
        searched || (judged && self.run.apps.is_empty())
    }
}

impl Run {
    pub(super) fn is_about(&self, checked_on: CheckedOn) -> bool {
        checked_on == CheckedOn::Subject || self.subject.argument == "model"
    }
}

impl RuleEntry {
    pub(super) fn is_new_failure(&self) -> bool {
        self.result.status == RuleStatus::Failed && !self.accepted
    }
}

/// A result that was not planned goes last, and its failures still count.
fn sort_as_planned<T>(results: &mut [T], plan: &[String], name: impl Fn(&T) -> &String) {
    let places: BTreeMap<_, _> = plan.iter().zip(0..).collect();
    results.sort_by_cached_key(|result| {
        let place = places.get(name(result)).copied();
        (place.unwrap_or(usize::MAX), name(result).clone())
    });
}

fn unfinished(plan: &Units, rules: &[RuleResult], searches: &[SearchResult]) -> Units {
    let without = |planned: &[String], done: BTreeSet<&String>| {
        Vec::from_iter(planned.iter().filter(|it| !done.contains(it)).cloned())
    };
    let complete = searches.iter().filter(|search| search.complete);
    Units {
        rules: without(&plan.rules, rules.iter().map(|rule| &rule.id).collect()),
        searches: without(&plan.searches, complete.map(|it| &it.name).collect()),
    }
}

/// Takes the violations out of the searches and keeps one of each id: the shortest of those that
/// the baseline does not know, or else the shortest of all.
fn findings(
    searches: &mut [SearchResult],
    known: &Baseline,
    names: &mut FileNames,
) -> impl Iterator<Item = Finding> + use<> {
    // Among equals the earliest search wins. The best of a union is then the best of each part's
    // best, which is what lets shards drop the others.
    let rank = |it: &Finding| {
        let frames = it.violation.counterexample.frames.len();
        (it.accepted, it.violation.actions, frames)
    };
    let mut best: BTreeMap<(bool, String), Finding> = BTreeMap::new();
    for search in searches {
        let mut violations = std::mem::take(&mut search.violations);
        violations.sort_by_cached_key(|violation| serde_json::to_string(violation).ok());
        for violation in violations {
            let (androids_own, id) = (violation.androids_own, violation.id());
            if !androids_own {
                search.found.insert(id.clone());
            }
            let finding = Finding {
                scenario: String::new(),
                accepted: !androids_own && known.knows(&id, search),
                search: search.name.clone(),
                violation,
            };
            let key = (androids_own, id);
            if best.get(&key).is_none_or(|it| rank(&finding) < rank(it)) {
                best.insert(key, finding);
            }
        }
    }
    let mut findings = Vec::from_iter(best.into_values());
    for finding in &mut findings {
        let violation = &mut finding.violation;
        let whose = violation.androids_own.then_some("android");
        finish_frames(&mut violation.counterexample, &violation.detail);
        let words = [whose.unwrap_or(""), &violation.property, &violation.rule];
        finding.scenario = names.give(&words, &mut violation.counterexample);
    }
    findings.sort_by_key(|finding| (finding.accepted, finding.violation.actions));
    findings.into_iter()
}

/// The last one always shows what is wrong.
fn finish_frames(counterexample: &mut Counterexample, detail: &str) {
    number_unmatched(&mut counterexample.frames);
    if let Some(last) = counterexample.frames.last_mut() {
        last.note_failure(detail);
    }
}

fn count_rules(
    mut rules: Vec<RuleResult>,
    coverage: &Coverage,
    known: &Baseline,
    names: &mut FileNames,
) -> Rules {
    for rule in &mut rules {
        if let Some(counterexample) = &mut rule.counterexample {
            finish_frames(counterexample, rule.reason.as_deref().unwrap_or_default());
        }
    }
    let count = |status| rules.iter().filter(|rule| rule.status == status).count();
    let fired = |id: &String| coverage.fired.get(id).copied();
    let entry = |mut result: RuleResult| RuleEntry {
        fired: sum(result.model_rules.iter().filter_map(fired)),
        accepted: known.accepts(&result),
        scenario: (result.counterexample.as_mut())
            .map(|counterexample| names.give(&["rule", &result.id], counterexample)),
        result,
    };
    Rules {
        total: rules.len(),
        passed: count(RuleStatus::Passed),
        failed: count(RuleStatus::Failed),
        deviated: count(RuleStatus::Deviated),
        not_exercised: count(RuleStatus::NotExercised),
        results: rules.into_iter().map(entry).collect(),
    }
}
