//! Deviations that a baseline does not have.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde::{Deserialize, Serialize};

use super::outline::grouped;
use super::{Bounds, Report, RuleStatus, SearchKind};

/// What a baseline knows of deviations.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct KnownDeviations {
    revision: u32,
    api: u32,
    seed: u64,
    searches: BTreeMap<String, (Bounds, BTreeMap<String, u64>)>,
    passed_rules: BTreeSet<String>,
}

/// The searches in which one deviation has become more frequent, or a rule that has one now.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct MoreDeviations {
    /// The deviation's name, or `rule` and the rule's id.
    pub(super) id: String,
    before: u64,
    now: u64,
    searches: Vec<String>,
}

impl KnownDeviations {
    pub(super) fn of(report: &Report) -> Self {
        let searches = (report.searches.iter()).map(|it| {
            (
                it.name.clone(),
                (it.bounds.clone(), it.coverage.deviations.clone()),
            )
        });
        let passed = report
            .rules
            .each()
            .filter(|it| it.status == RuleStatus::Passed);
        Self {
            revision: report.run.revision,
            api: report.run.api,
            seed: report.run.seed,
            searches: searches.collect(),
            passed_rules: passed.map(|it| it.id.clone()).collect(),
        }
    }

    /// Why the counts of `report` cannot be held to these, if they cannot.
    pub(super) fn incomparable(&self, report: &Report) -> Option<&'static str> {
        if self.revision != report.run.revision {
            Some("deviations were not compared: the baseline is from a release with other searches")
        } else if self.api != report.run.api {
            Some("deviations were not compared: the baseline is of another API level")
        } else {
            None
        }
    }

    pub(super) fn exceeded_by(&self, report: &Report) -> Vec<MoreDeviations> {
        if self.incomparable(report).is_some() {
            return Vec::new();
        }
        let mut more: BTreeMap<&String, MoreDeviations> = BTreeMap::new();
        for search in &report.searches {
            let has_same_moves = search.kind != SearchKind::Random || self.seed == report.run.seed;
            let known = self.searches.get(&search.name);
            let Some((_, known)) = known.filter(|it| has_same_moves && it.0 == search.bounds)
            else {
                continue;
            };
            for (name, &now) in &search.coverage.deviations {
                let before = known.get(name).copied().unwrap_or(0);
                if now > before {
                    let sum = more
                        .entry(name)
                        .or_insert_with(|| MoreDeviations::new(name));
                    sum.before = sum.before.saturating_add(before);
                    sum.now = sum.now.saturating_add(now);
                    sum.searches.push(search.name.clone());
                }
            }
        }
        let deviated = report
            .rules
            .each()
            .filter(|it| it.status == RuleStatus::Deviated);
        let rules =
            (deviated.filter(|it| self.passed_rules.contains(&it.id))).map(|it| MoreDeviations {
                now: 1,
                ..MoreDeviations::new(&format!("rule {}", it.id))
            });
        more.into_values().chain(rules).collect()
    }
}

impl MoreDeviations {
    fn new(id: &str) -> Self {
        Self {
            id: id.to_owned(),
            before: 0,
            now: 0,
            searches: Vec::new(),
        }
    }

    pub(super) fn is_of_a_rule(&self) -> bool {
        self.searches.is_empty()
    }
}

/// What follows its id.
impl fmt::Display for MoreDeviations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (now, before) = (grouped(self.now), grouped(self.before));
        let place = match &self.searches[..] {
            [] => return f.write_str("deviates, and passes in the baseline"),
            [only] => format!("`{only}`"),
            several => format!("{} searches", several.len()),
        };
        write!(
            f,
            "is declared {now} times in {place}, where the baseline has {before}"
        )
    }
}
