//! The result on standard output.

use std::fmt;
use std::iter::chain;
use std::path::Path;

use anstyle::Style;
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
pub(crate) struct Summary<'a> {
    pub(crate) report: &'a Report,
    /// Where its files were written, if they were.
    pub(crate) folder: Option<&'a Path>,
}

impl fmt::Display for Summary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cases(f)?;
        self.searches(f)?;
        self.facts(f)?;
        let banner = self.report.verdict.banner(self.report.status());
        writeln!(f, "\n{banner}  {}", plain(&self.report.headline()))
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
    fn cases(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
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
        if !drawn.is_empty() {
            writeln!(f, "{DIM}{}{DIM:#}\n", picture::LEGEND)?;
        }
        for case in &drawn {
            self.draw(f, case)?;
        }
        for case in &named {
            title(f, case)?;
        }
        for lost in &self.report.lost_rules {
            let (id, loss) = (plain(&lost.id), lost.loss);
            writeln!(f, "{BAD}lost:{BAD:#} rule {id} {loss}")?;
        }
        if !named.is_empty() || !self.report.lost_rules.is_empty() {
            writeln!(f)?;
        }
        Ok(())
    }

    fn draw(&self, f: &mut fmt::Formatter<'_>, case: &Case) -> fmt::Result {
        title(f, case)?;
        for line in [case.detail, &case.explanation] {
            if !line.is_empty() {
                writeln!(f, "  {}", plain(line))?;
            }
        }
        if let Some(counterexample) = case.counterexample {
            writeln!(f, "\n{}", picture::draw(&counterexample.frames, "  "))?;
        }
        if let Some(search) = case.search {
            writeln!(f, "  {DIM}found by{DIM:#} {}", plain(search))?;
        }
        let run = &self.report.run;
        if let Some(command) = self.folder.and_then(|it| case.replay(it, run)) {
            writeln!(f, "  {DIM}replay{DIM:#}   {}", plain(&command))?;
        }
        writeln!(f)
    }

    fn searches(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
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
            return Ok(());
        }
        let widths: [usize; 5] = std::array::from_fn(|column| {
            (rows.iter()).fold(0, |most, row| most.max(row[column].width()))
        });
        for (index, [name, numbers @ .., bounds]) in rows.iter().enumerate() {
            let style = if index == 0 { BOLD } else { Style::new() };
            write!(f, "{style}{name}{}", " ".repeat(widths[0] - name.width()))?;
            for (number, width) in numbers.iter().zip(&widths[1..]) {
                write!(f, "  {number:>width$}")?;
            }
            writeln!(f, "  {bounds}{style:#}")?;
        }
        writeln!(f)
    }

    fn facts(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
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
        for (name, value) in facts {
            writeln!(f, "{BOLD}{name:<12}{BOLD:#}{}", plain(&value))?;
        }
        Ok(())
    }
}

fn title(f: &mut fmt::Formatter<'_>, case: &Case) -> fmt::Result {
    let style = if case.fails() { BAD } else { CAUTION };
    let (label, title) = (case.label(), plain(&case.title));
    writeln!(f, "{style}{label}:{style:#} {BOLD}{title}{BOLD:#}")
}
