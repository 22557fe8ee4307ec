//! What changed between two reports: the release gate.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use itertools::Itertools;
use serde::Serialize;

use super::baseline::{Loss, LostRule};
use super::deviations::KnownDeviations;
use super::{Baseline, Report, RuleEntry, RuleStatus, Verdict};

use crate::support::terminal::{BAD, CAUTION, GOOD, counted, plain};

/// The output of `diff`, key for key.
#[derive(Debug, Serialize)]
pub(crate) struct Comparison {
    verdict: Verdict,
    regressions: usize,
    /// Regressions first.
    differences: Vec<Difference>,
    /// What makes the two runs less comparable.
    notes: Vec<String>,
}

#[serde_with::skip_serializing_none]
#[derive(Debug, Serialize)]
struct Difference {
    kind: Kind,
    id: String,
    change: Change,
    regression: bool,
    detail: Option<String>,
    /// The counterexample, relative to the new report's folder.
    scenario: Option<String>,
}

#[derive(Debug, Clone, Copy, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Kind {
    Rule,
    Violation,
    Deviation,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Change {
    NewlyFails,
    #[serde(rename = "mended")]
    Fixed,
    NewlyDeviates,
    MoreFrequent,
    NoLongerDeviates,
    NewlyExercised,
    #[serde(untagged)]
    Lost(Loss),
}

impl Difference {
    fn new(kind: Kind, id: &str, change: Change) -> Self {
        Self {
            kind,
            id: id.to_owned(),
            change,
            regression: matches!(
                change,
                Change::NewlyFails | Change::Lost(_) | Change::MoreFrequent
            ),
            detail: None,
            scenario: None,
        }
    }
}

impl Comparison {
    /// Judges `new` as `verify --baseline` would, with `old` as the baseline.
    pub(crate) fn of(old: &Report, new: &Report) -> Self {
        let known = Baseline::of(old);
        let mut differences = violations(&known, new);
        differences.extend(rules(&known, old, new));
        let deviations = KnownDeviations::of(old);
        let comparable = deviations.incomparable(new).is_none();
        for it in differences
            .iter_mut()
            .filter(|it| it.change == Change::NewlyDeviates)
        {
            it.regression = comparable;
        }
        let more = deviations
            .exceeded_by(new)
            .into_iter()
            .filter(|it| !it.is_of_a_rule());
        differences.extend(more.map(|it| Difference {
            detail: Some(format!("it {it}")),
            ..Difference::new(Kind::Deviation, &it.id, Change::MoreFrequent)
        }));
        differences.sort_by_key(|difference| !difference.regression);
        let regressions = differences.iter().filter(|d| d.regression).count();
        Self {
            verdict: match (regressions, old.is_whole() && new.is_whole()) {
                (1.., _) => Verdict::Fail,
                (0, false) => Verdict::Incomplete,
                (0, true) => Verdict::Pass,
            },
            regressions,
            differences,
            notes: notes(old, new),
        }
    }

    pub(crate) fn status(&self) -> Verdict {
        self.verdict
    }
}

fn violations(known: &Baseline, new: &Report) -> Vec<Difference> {
    let mut differences = Vec::new();
    let mut now = BTreeSet::new();
    let is_held = new.baseline.is_some();
    for finding in &new.violations {
        let id = finding.violation.id();
        let mut searches = new.searches_that_found(finding);
        if let Some(search) = searches.find(|search| !known.knows(&id, search)) {
            // A run that had no baseline may have kept the counterexample of the known fault.
            let (search, had_it) = (&search.name, known.has_name_in(&id, &search.name));
            let shows_it = *search == finding.search && (!had_it || is_held);
            let detail = match known.violations.contains_key(&id) {
                _ if had_it => format!(
                    "the search `{search}` finds failures of this name that the old report lacks"
                ),
                true => format!("the old report has it, but not in the search `{search}`"),
                false => finding.violation.detail.clone(),
            };
            differences.push(Difference {
                detail: Some(detail),
                scenario: shows_it.then(|| finding.scenario.clone()),
                ..Difference::new(Kind::Violation, &id, Change::NewlyFails)
            });
        }
        now.insert(id);
    }
    // What a partial search did not find may still be there.
    if new.is_whole() {
        let gone = known.violations.keys().filter(|&id| !now.contains(id));
        differences.extend(gone.map(|id| Difference::new(Kind::Violation, id, Change::Fixed)));
    }
    differences
}

fn rules(known: &Baseline, old: &Report, new: &Report) -> Vec<Difference> {
    use RuleStatus::{Deviated, Failed, NotExercised, Passed};

    let lost = known.lost(&new.plan.rules, new.rules.each());
    let before = BTreeMap::from_iter(old.rules.each().map(|rule| (&rule.id, rule.status)));
    let changed = |entry: &RuleEntry| {
        let rule = &entry.result;
        let was = before.get(&rule.id).copied().unwrap_or(NotExercised);
        let change = match (was, rule.status) {
            (_, Failed) if !known.accepts(rule) => Change::NewlyFails,
            _ if lost.iter().any(|lost| lost.id == rule.id) => return None,
            (Failed, Passed | Deviated) => Change::Fixed,
            (Passed, Deviated) => Change::NewlyDeviates,
            (Deviated, Passed) => Change::NoLongerDeviates,
            (NotExercised, Passed | Deviated) => Change::NewlyExercised,
            _ => return None,
        };
        Some(Difference {
            detail: rule.reason.clone(),
            scenario: entry.scenario.clone(),
            ..Difference::new(Kind::Rule, &rule.id, change)
        })
    };
    let changes = new.rules.results.iter().filter_map(changed);
    let loss = |rule: &LostRule| Difference::new(Kind::Rule, &rule.id, Change::Lost(rule.loss));
    changes.chain(lost.iter().map(loss)).collect()
}

fn notes(old: &Report, new: &Report) -> Vec<String> {
    let mut notes = Vec::new();
    for (which, report) in [("old", old), ("new", new)] {
        if !report.is_whole() {
            let gaps = report.gaps().join("; ");
            notes.push(format!("the {which} report is incomplete: {gaps}"));
        }
    }
    notes.extend(
        KnownDeviations::of(old)
            .incomparable(new)
            .map(str::to_owned),
    );
    let only_names = [old, new]
        .iter()
        .any(|it| Baseline::of(it).knows_only_names());
    if only_names && !Baseline::of(old).is_empty() {
        notes.push("a report is from a release that knew failures only by name, so a new failure may pass for a known one, and an old one that lay behind another for new".to_owned());
    }
    let reached = |report: &Report, name| report.coverage.reached.get(name).is_some_and(|&n| n > 0);
    for name in old.coverage.reached.keys() {
        if new.is_whole() && reached(old, name) && !reached(new, name) {
            notes.push(format!("no search reaches the case of {name} any more"));
        }
    }
    let [before, after] = [old, new].map(|report| BTreeMap::from_iter(report.setting()));
    for name in before.keys().merge(after.keys()).dedup() {
        let [was, is] = [&before, &after].map(|facts| facts.get(name).map_or("none", |s| s));
        if was != is {
            notes.push(format!("{name}: {was} → {is}"));
        }
    }
    notes
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for difference in &self.differences {
            writeln!(f, "{difference}")?;
        }
        for note in &self.notes {
            writeln!(f, "{CAUTION}note:{CAUTION:#} {}", plain(note))?;
        }
        if !self.differences.is_empty() || !self.notes.is_empty() {
            writeln!(f)?;
        }
        let changes = self.differences.iter().map(|it| it.change);
        let fixed = changes.filter(|&it| it == Change::Fixed).count();
        let banner = self.verdict.banner(self.verdict);
        let regressions = counted(self.regressions, "regression");
        writeln!(f, "{banner}  {regressions}, {fixed} fixed.")
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (style, label) = match self.change {
            Change::NewlyFails => (BAD, "newly fails"),
            Change::Lost(_) => (BAD, "lost"),
            Change::NewlyDeviates => (BAD, "newly deviates"),
            Change::MoreFrequent => (BAD, "more frequent"),
            Change::Fixed => (GOOD, "fixed"),
            Change::NoLongerDeviates => (GOOD, "no longer deviates"),
            Change::NewlyExercised => (GOOD, "newly exercised"),
        };
        let kind = match self.kind {
            Kind::Rule => "rule ",
            Kind::Violation | Kind::Deviation => "",
        };
        write!(f, "{style}{label}:{style:#} {kind}{}", plain(&self.id))?;
        match (self.change, &self.detail) {
            (Change::Lost(loss), _) => write!(f, " {loss}"),
            (_, Some(detail)) => write!(f, "\n  {}", plain(detail)),
            (_, None) => Ok(()),
        }
    }
}
