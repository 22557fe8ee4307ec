//! `report.html`: one page that needs nothing else. The templates escape every value.

use std::collections::BTreeSet;
use std::path::Path;

use askama::Template;
use askama::filters::escape;
use itertools::Itertools;

use super::case::Origin;
use super::escape::Xml;
use super::family::bounds_in_words;
use super::outline::grouped;
use super::picture::ShortNames;
use super::{
    Case, Cell, CheckedOn, Frame, Instance, Layer, Report, RuleEntry, RuleStatus, SearchResult,
    Stacks, sum,
};
use crate::support::error::{Error, Result};
use crate::support::terminal::counted;

/// The manifest's launch modes in the order of Android's reference. Others would go last.
const MODES: [&str; 4] = ["standard", "singleTop", "singleTask", "singleInstance"];

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    report: &'a Report,
    causes: Vec<Case<'a>>,
    cases: Vec<Case<'a>>,
}

/// Frames as a list of steps, which `report.css` styles.
#[derive(Template)]
#[template(path = "steps.html")]
pub(crate) struct Steps<'a> {
    frames: &'a [Frame],
}

impl<'a> Steps<'a> {
    pub(crate) fn of(frames: &'a [Frame]) -> Self {
        Self { frames }
    }
}

pub(super) fn render(report: &Report) -> Result<String> {
    let cases = report.cases_failures_first();
    let causes = report
        .causes
        .iter()
        .map(|it| report.cause_case(it))
        .collect();
    Page {
        report,
        causes,
        cases,
    }
    .render()
    .map_err(Error::new)
}

impl<'a> Page<'a> {
    /// A rule's sentence as HTML, with what stands between backticks as code.
    fn prose(&self, sentence: &str) -> String {
        let html = sentence.split('`').enumerate().map(|(index, part)| {
            let Ok(part) = escape(part, Xml);
            match index % 2 {
                0 => part.to_string(),
                _ => format!("<code>{part}</code>"),
            }
        });
        html.collect()
    }

    fn replay(&self, case: &Case) -> Option<String> {
        case.replay(Path::new(""), &self.report.run)
    }

    /// The number in the anchor of a failed rule's counterexample.
    fn case_number(&self, entry: &RuleEntry) -> Option<usize> {
        let path = entry.scenario.as_deref()?;
        let index = self.cases.iter().position(|case| case.path == Some(path))?;
        Some(index + 1)
    }

    /// The same for what a cause explains.
    fn number_of(&self, title: &str) -> usize {
        let is_it = |case: &Case| case.title == title && case.origin != Origin::Android;
        self.cases
            .iter()
            .position(is_it)
            .map_or(0, |index| index + 1)
    }

    fn modes(&self) -> Vec<&'a str> {
        let mut modes = Vec::from_iter(self.report.coverage.grid.keys().map(String::as_str));
        modes.sort_by_key(|mode| MODES.iter().position(|m| m == mode).unwrap_or(MODES.len()));
        modes
    }

    fn grid_rows(&self) -> Vec<(&'a str, Vec<Cell>)> {
        let grid = &self.report.coverage.grid;
        let flags = grid.values().flat_map(|cells| cells.keys());
        let flags: BTreeSet<_> = flags.map(|flag| (flag != "none", flag.as_str())).collect();
        let modes = self.modes();
        let row = |(_, flag)| {
            let cell = |mode: &&str| grid[*mode].get(flag).copied().unwrap_or_default();
            (flag, modes.iter().map(cell).collect())
        };
        flags.into_iter().map(row).collect()
    }

    fn statuses(&self) -> [(RuleStatus, usize); 4] {
        let rules = &self.report.rules;
        [
            (RuleStatus::Passed, rules.passed),
            (RuleStatus::Failed, rules.failed),
            (RuleStatus::Deviated, rules.deviated),
            (RuleStatus::NotExercised, rules.not_exercised),
        ]
    }

    fn deviations(&self) -> u64 {
        sum(self.report.coverage.deviations.values().copied())
    }

    fn number(&self, count: impl std::borrow::Borrow<u64>) -> String {
        grouped(*count.borrow())
    }

    fn bounds(&self, search: &SearchResult) -> String {
        bounds_in_words(&[search])
    }
}

impl Frame {
    /// The name and the stacks of each side that is drawn, and the stacks that it is held against.
    fn sides(&self) -> Vec<(&'static str, &Stacks, &Stacks)> {
        let expected = &self.expected;
        match &self.actual {
            Some(actual) if !self.has_same_tasks() => {
                vec![("expected", expected, actual), ("actual", actual, expected)]
            }
            Some(_) if !self.differs() => vec![("both", expected, expected)],
            _ => vec![("expected", expected, expected)],
        }
    }
}

impl Layer {
    /// Whether the `other` side has something else in its `place`.
    fn is_odd(&self, place: usize, other: &Stacks) -> bool {
        !other.layers.get(place).is_some_and(|it| it.is_like(self))
    }

    /// Its instances, top first as drawn, and whether the `other` side has something else for each.
    fn cards(&self, place: usize, other: &Stacks) -> Vec<(&Instance, bool)> {
        // A task's counterpart is the one with its root, wherever that stands.
        let root = |layer: &Self| layer.instances().first().map(|root| root.number);
        let by_root = other.layers.iter().find(|it| root(it) == root(self));
        let counterpart = by_root.or(other.layers.get(place));
        let theirs = counterpart.map_or(&[][..], Self::instances);
        let cards = self.instances().iter().enumerate().rev();
        let is_odd = |height, own| {
            !theirs
                .get(height)
                .is_some_and(|it: &Instance| it.is_like(own))
        };
        cards.map(|(at, it)| (it, is_odd(at, it))).collect()
    }
}

impl RuleStatus {
    fn class(&self) -> String {
        self.to_string().replace(' ', "-")
    }
}

impl Cell {
    fn status(&self) -> RuleStatus {
        match (self.failed, self.deviated, self.compared) {
            (1.., _, _) => RuleStatus::Failed,
            (0, 1.., _) => RuleStatus::Deviated,
            (0, 0, 1..) => RuleStatus::Passed,
            (0, 0, 0) => RuleStatus::NotExercised,
        }
    }
}

impl RuleEntry {
    fn is_on_model(&self) -> bool {
        self.result.checked_on == CheckedOn::Model
    }

    /// `23–29, 34`.
    fn levels(&self) -> String {
        let runs = (self.result.levels).chunk_by(|a, b| a.checked_add(1) == Some(*b));
        let mut words = runs.map(|run| match run {
            [first, .., last] => format!("{first}–{last}"),
            _ => run[0].to_string(),
        });
        words.join(", ")
    }
}
