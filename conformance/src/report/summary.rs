//! The result on standard output.

use std::fmt::{self, Write};
use std::iter::chain;
use std::path::Path;

use anstyle::Style;
use askama::Template;
use unicode_width::UnicodeWidthStr;

use super::case::{Case, Origin};
use super::outline::grouped;
use super::{Report, RuleStatus, Verdict, files, picture};

use crate::support::terminal::{BAD, BOLD, CAUTION, GOOD, plain, styled};

const DIM: Style = Style::new().dimmed();
/// Failed rules beyond these are named but not drawn: one fault tends to fail many.
const RULES_DRAWN: usize = 5;

impl Report {
    /// With paths that work from here, for a report that was written to `folder`.
    pub(crate) fn with_paths_from(&self, folder: &Path) -> Self {
        let mut report = self.clone();
        let findings = chain(&mut report.violations, &mut report.android_violations);
        let rules = report.rules.results.iter_mut();
        let rules = rules.filter_map(|entry| entry.scenario.as_mut());
        for path in findings.map(|finding| &mut finding.scenario).chain(rules) {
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

/// The failures come first and the verdict last, where a terminal stops scrolling.
#[derive(Template)]
#[template(path = "summary.txt")]
pub(crate) struct Summary<'a> {
    pub(crate) report: &'a Report,
    /// Where its files were written, if they were.
    pub(crate) folder: Option<&'a Path>,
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

impl<'a> Summary<'a> {
    /// Those that are drawn, and those that are only named.
    fn cases(&self) -> (Vec<Case<'a>>, Vec<Case<'a>>) {
        let (mut drawn, mut named) = (Vec::new(), Vec::new());
        let mut rules_drawn = 0;
        for case in self.report.cases() {
            let is_rule = case.origin == Origin::Rule;
            if case.fails() && !(is_rule && rules_drawn == RULES_DRAWN) {
                rules_drawn += usize::from(is_rule);
                drawn.push(case);
            } else {
                named.push(case);
            }
        }
        (drawn, named)
    }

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
        facts
    }
}

impl Case<'_> {
    fn style(&self) -> Style {
        if self.fails() { BAD } else { CAUTION }
    }
}
