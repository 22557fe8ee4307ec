//! `report.html`: one page that needs nothing else. The templates escape every value.

use std::collections::BTreeSet;
use std::path::Path;

use askama::Template;

use super::case::Case;
use super::family::bounds_in_words;
use super::markup::Escaped;
use super::outline::grouped;
use super::picture::ShortNames;
use super::{
    Cell, CheckedOn, Frame, Instance, Layer, Report, RuleEntry, RuleStatus, SearchResult, Stacks,
};
use crate::support::error::{Error, Result};
use crate::support::terminal::counted;

/// The manifest's launch modes in the order of Android's reference. Others would go last.
const MODES: [&str; 4] = ["standard", "singleTop", "singleTask", "singleInstance"];

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    report: &'a Report,
    cases: Vec<Case<'a>>,
}

pub(super) fn render(report: &Report) -> Result<String> {
    let mut cases: Vec<_> = report.cases().collect();
    cases.sort_by_key(|case| !case.fails());
    Page { report, cases }.render().map_err(Error::new)
}

struct Row<'a> {
    frame: &'a Frame,
    /// Expected, then actual.
    sides: Vec<Side<'a>>,
}

struct Side<'a> {
    class: &'static str,
    columns: Vec<Column<'a>>,
    notes: &'a [String],
}

struct Column<'a> {
    /// `None` for home.
    user: Option<u32>,
    /// The other side has something else in this place.
    odd: bool,
    /// Top first, as drawn.
    cards: Vec<Card<'a>>,
}

struct Card<'a> {
    instance: &'a Instance,
    name: &'a str,
    odd: bool,
}

impl<'a> Page<'a> {
    fn steps(&self, case: &Case<'a>) -> Vec<Row<'a>> {
        let frames = case.counterexample.map_or(&[][..], |c| &c.frames);
        let names = ShortNames::of(frames);
        let step = |frame: &'a Frame| {
            let (expected, actual) = (&frame.expected, frame.actual.as_ref());
            let mut sides = vec![side(
                "expected",
                expected,
                actual.unwrap_or(expected),
                &names,
            )];
            sides.extend(actual.map(|actual| side("actual", actual, expected, &names)));
            Row { frame, sides }
        };
        frames.iter().map(step).collect()
    }

    /// A rule's sentence as HTML, with what stands between backticks as code.
    fn prose(&self, sentence: &str) -> String {
        let parts = sentence.split('`').map(Escaped).enumerate();
        let html = parts.map(|(index, part)| match index % 2 {
            0 => part.to_string(),
            _ => format!("<code>{part}</code>"),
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
        let counts = self.report.coverage.deviations.values();
        counts.fold(0, |sum, count| sum.saturating_add(*count))
    }

    fn number(&self, count: impl std::borrow::Borrow<u64>) -> String {
        grouped(*count.borrow())
    }

    fn step_count(&self, steps: &[Row]) -> String {
        counted(steps.len(), "step")
    }

    fn bounds(&self, search: &SearchResult) -> String {
        bounds_in_words(&[search])
    }
}

fn side<'a>(class: &'static str, own: &'a Stacks, other: &Stacks, names: &ShortNames) -> Side<'a> {
    let column = |(place, layer): (usize, &'a Layer)| {
        // A task's counterpart is the one with its root, wherever that stands.
        let root = |layer: &Layer| layer.instances().first().map(|root| root.number);
        let in_place = other.layers.get(place);
        let by_root = other.layers.iter().find(|l| root(l) == root(layer));
        let theirs = by_root.or(in_place).map_or(&[][..], Layer::instances);
        let card = |(height, instance): (usize, &'a Instance)| Card {
            instance,
            name: names.get(&instance.name),
            odd: !theirs.get(height).is_some_and(|i| i.is_like(instance)),
        };
        Column {
            user: layer.user(),
            odd: !in_place.is_some_and(|other| other.is_like(layer)),
            cards: layer
                .instances()
                .iter()
                .enumerate()
                .rev()
                .map(card)
                .collect(),
        }
    };
    Side {
        class,
        columns: own.layers.iter().enumerate().map(column).collect(),
        notes: &own.notes,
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
        let words = runs.map(|run| match run {
            [first, .., last] => format!("{first}–{last}"),
            _ => run[0].to_string(),
        });
        Vec::from_iter(words).join(", ")
    }
}
