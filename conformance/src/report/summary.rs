//! The result on standard output.

use std::fmt::{self, Write};
use std::iter::chain;
use std::path::Path;

use anstyle::Style;
use askama::Template;
use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::case::Case;
use super::family::bounds_in_words;
use super::outline::grouped;
use super::{Report, RuleStatus, Verdict, files, picture};

use crate::support::terminal::{BAD, BOLD, CAUTION, GOOD, counted, plain, styled};

const DIM: Style = Style::new().dimmed();
/// One screen. What does not fit is in the report's files.
const ROWS: usize = 40;
const COLUMNS: usize = 120;
const STEPS_DRAWN: usize = 4;
/// Of warnings, of lost rules, and of any other fact.
const LINES_OF_A_KIND: usize = 3;

impl Report {
    /// With paths that work from here, for a report that was written to `folder`.
    pub(crate) fn with_paths_from(&self, folder: &Path) -> Self {
        let mut report = self.clone();
        let findings = chain(&mut report.violations, &mut report.android_violations);
        let rules = report.rules.results.iter_mut();
        let rules = rules.filter_map(|entry| entry.scenario.as_mut());
        let others = rules.chain(report.causes.iter_mut().map(|it| &mut it.scenario));
        for path in findings.map(|finding| &mut finding.scenario).chain(others) {
            *path = folder.join(&path).to_string_lossy().into_owned();
        }
        report
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (report, folder) = (self, None);
        anstream::adapter::strip_str(&Summary { report, folder }.to_string()).fmt(f)
    }
}

/// The causes come first and the verdict last, where a terminal stops scrolling.
pub(crate) struct Summary<'a> {
    pub(crate) report: &'a Report,
    /// Where its files were written, if they were.
    pub(crate) folder: Option<&'a Path>,
}

#[derive(Template)]
#[template(path = "summary.txt")]
struct Screen<'a> {
    report: &'a Report,
    folder: Option<&'a Path>,
    facts: &'a [(&'static str, String)],
    causes: &'a [Case<'a>],
    /// How many of the causes are named.
    named: usize,
    searches: &'a str,
}

impl Screen<'_> {
    /// A single failure is named, and several are counted.
    fn explained_by(&self, cause: &Case) -> String {
        let only = cause.explains.iter().flatten().exactly_one().ok();
        let only = only.and_then(|title| self.report.cases().find(|it| it.title == *title));
        only.map_or_else(
            || cause.reach(),
            |it| format!("{}: {}", it.title, it.detail),
        )
    }
}

/// The first cause is drawn. The others and the table of searches get the room that is left.
impl fmt::Display for Summary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut causes, facts, table) = (self.report.causes(), self.facts(), self.searches());
        // What Android itself breaks is named only where the subject leaves room for it.
        if !self.report.causes.is_empty() {
            causes.truncate(self.report.causes.len());
        }
        let screen = |named, searches| {
            let (report, folder, facts, causes) = (self.report, self.folder, &*facts, &*causes);
            Screen {
                report,
                folder,
                facts,
                causes,
                named,
                searches,
            }
            .to_string()
        };
        let fits = |text: &String| {
            let text = anstream::adapter::strip_str(text).to_string();
            let rows = text.lines().map(|it| it.width().div_ceil(COLUMNS).max(1));
            rows.sum::<usize>() <= ROWS
        };
        let fewer = (1..=causes.len().min(ROWS))
            .rev()
            .map(|named| screen(named, ""));
        let best = chain([screen(causes.len(), &table)], fewer).find(fits);
        f.write_str(&best.unwrap_or_else(|| screen(causes.len().min(1), "")))
    }
}

impl Verdict {
    /// In capitals, and in the colour of `tone`.
    pub(super) fn banner(self, tone: Self) -> String {
        let style = match tone {
            Self::Pass => GOOD,
            Self::Incomplete => CAUTION,
            Self::Fail => BAD,
        };
        styled(style, self.to_string().to_uppercase())
    }
}

impl Summary<'_> {
    /// A table and an empty line, or nothing.
    fn searches(&self) -> String {
        let head = [
            "Searches",
            "done",
            "states",
            "transitions",
            "violations",
            "bounds",
        ];
        let mut rows = vec![head.map(str::to_owned)];
        for family in self.report.families() {
            let how = [family.method(), family.bounds()];
            rows.push([
                plain(family.name).into_owned(),
                family.progress(),
                grouped(family.states()),
                grouped(family.transitions()),
                family.violations().to_string(),
                how.join(": ").trim_end_matches([':', ' ']).to_owned(),
            ]);
        }
        if rows.len() == 1 {
            return String::new();
        }
        let widths: [usize; 5] = std::array::from_fn(|column| {
            (rows.iter()).fold(0, |most, row| most.max(row[column].width()))
        });
        let mut table = String::new();
        for (index, [name, numbers @ .., bounds]) in rows.iter().enumerate() {
            let style = if index == 0 { BOLD } else { Style::new() };
            let gap = " ".repeat(widths[0] - name.width());
            let numbers = numbers.iter().zip(&widths[1..]);
            let numbers = String::from_iter(numbers.map(|(it, width)| format!("  {it:>width$}")));
            let _ = writeln!(table, "{style}{name}{gap}{numbers}  {bounds}{style:#}");
        }
        table + "\n"
    }

    fn facts(&self) -> Vec<(&'static str, String)> {
        let report = self.report;
        let mut facts = report.facts();
        // They are on one line, to leave room for the causes.
        let is_setting = |it: &mut (&str, String)| {
            matches!(it.0, "Android" | "Activities" | "Profile" | "Harness")
        };
        let setting = Vec::from_iter(facts.extract_if(.., is_setting).map(|it| it.1));
        facts.insert(
            1 + usize::from(report.run.host.is_some()),
            ("Setting", setting.join("; ")),
        );
        let searches = report
            .searches
            .iter()
            .filter(|it| report.run.is_about(it.checked_on));
        let bounds = bounds_in_words(&Vec::from_iter(searches));
        if !bounds.is_empty() {
            facts.insert(facts.len() - 1, ("Bounds", bounds));
        }
        let unreached: Vec<_> = (report.properties().iter())
            .filter(|property| property.status() == RuleStatus::NotExercised)
            .map(|property| property.name)
            .collect();
        if !unreached.is_empty() {
            facts.push(("Not reached", unreached.join(", ")));
        }
        facts.extend((report.run.warnings.iter()).map(|warning| ("Warning", warning.clone())));
        let page = self.folder.map(|folder| folder.join(files::HTML));
        facts.extend(page.map(|page| ("Report", page.to_string_lossy().into_owned())));
        let lost = report.lost_rules.iter();
        facts.splice(
            ..0,
            lost.map(|it| ("Lost", format!("rule {} {}", it.id, it.loss))),
        );
        facts
            .chunk_by(|a, b| a.0 == b.0)
            .flat_map(abridged)
            .collect()
    }
}

fn abridged(facts: &[(&'static str, String)]) -> Vec<(&'static str, String)> {
    let mut lines = facts.to_vec();
    if facts.len() > LINES_OF_A_KIND {
        lines.truncate(LINES_OF_A_KIND - 1);
        lines.push((
            facts[0].0,
            format!("and {} more", facts.len() - lines.len()),
        ));
    }
    lines
}

impl Case<'_> {
    fn style(&self) -> Style {
        if self.fails() { BAD } else { CAUTION }
    }
}
