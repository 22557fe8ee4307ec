//! `report.md`: the result at a size that fits in a pull request.

use std::fmt::{self, Write};
use std::path::Path;

use super::case::Case;
use super::markup::Escaped;
use super::outline::grouped;
use super::{Report, RuleStatus, Verdict, picture};
use crate::support::terminal::{counted, plain};
use crate::support::text::shortened;

/// GitHub takes comments of up to 65,536 characters. The rest is room for the tables.
const ROOM_FOR_CASES: usize = 40_000;
const LONGEST_LIST: usize = 30;

pub(super) struct Markdown<'a>(pub(super) &'a Report);

impl fmt::Display for Markdown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let report = self.0;
        let sign = match report.status() {
            Verdict::Pass => "✅",
            Verdict::Incomplete => "⚠️",
            Verdict::Fail => "❌",
        };
        writeln!(f, "## {sign} Back stack conformance: {}\n", report.verdict)?;
        writeln!(f, "{}\n\n| | |\n| --- | --- |", Text(&report.headline()))?;
        for (name, value) in report.setting().into_iter().chain(report.totals()) {
            writeln!(f, "| {name} | {} |", Text(&value))?;
        }
        self.cases(f)?;
        let lost = report.lost_rules.iter();
        let lost = lost.map(|rule| format!("{} {}", rule.id, rule.loss.words()));
        list(f, "Lost since the baseline", lost.collect())?;
        list(f, "Deviated", self.rules(RuleStatus::Deviated))?;
        list(f, "Not exercised", self.rules(RuleStatus::NotExercised))?;
        list(f, "Warnings", report.run.warnings.iter().cloned().collect())?;
        self.searches(f)
    }
}

impl Markdown<'_> {
    fn cases(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut cases: Vec<_> = self.0.cases().collect();
        if cases.is_empty() {
            return Ok(());
        }
        cases.sort_by_key(|case| !case.fails());
        writeln!(f, "\n### Counterexamples\n\n{}", Text(picture::LEGEND))?;
        let mut room = ROOM_FOR_CASES;
        for (index, case) in cases.iter().enumerate() {
            let mut text = String::new();
            self.case(&mut text, case, index == 0)?;
            let Some(left) = room.checked_sub(text.len()) else {
                let rest = counted(cases.len() - index, "more counterexample");
                return writeln!(f, "\nSee `report.html` for {rest}.");
            };
            room = left;
            f.write_str(&text)?;
        }
        Ok(())
    }

    fn case(&self, text: &mut String, case: &Case, open: bool) -> fmt::Result {
        // Within `<summary>` only HTML's escapes count, not Markdown's.
        let title = Escaped(&case.title);
        let open = if open { " open" } else { "" };
        let label = case.label();
        writeln!(
            text,
            "\n<details{open}><summary><b>{label}:</b> {title}</summary>\n"
        )?;
        for (name, line) in [("Found", case.detail), ("Rule", &case.explanation)] {
            if !line.is_empty() {
                writeln!(text, "**{name}:** {}\n", Text(line))?;
            }
        }
        if let Some(counterexample) = case.counterexample {
            let mut block = picture::draw(&counterexample.frames, "");
            if let Some(command) = case.replay(Path::new(""), &self.0.run) {
                writeln!(block, "\n$ {}", plain(&command))?;
            }
            let longest_run = block.split(|c| c != '`').map(str::len).max();
            let fence = "`".repeat(longest_run.unwrap_or(0).max(2) + 1);
            writeln!(text, "{fence}text\n{block}{fence}\n")?;
        }
        writeln!(text, "</details>")
    }

    fn rules(&self, status: RuleStatus) -> Vec<String> {
        let rules = self.0.rules.results.iter().map(|entry| &entry.result);
        rules
            .filter(|rule| rule.status == status)
            .map(|rule| match &rule.reason {
                Some(reason) => format!("{}: {reason}", rule.id),
                None => rule.id.clone(),
            })
            .collect()
    }

    fn searches(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let families = self.0.families();
        if families.is_empty() {
            return Ok(());
        }
        writeln!(f, "\n<details><summary>Searches and bounds</summary>\n")?;
        writeln!(
            f,
            "| Searches | Done | States | Transitions | Method | Bounds |"
        )?;
        writeln!(f, "| --- | ---: | ---: | ---: | --- | --- |")?;
        for family in families {
            writeln!(
                f,
                "| {} | {} | {} | {} | {} | {} |",
                Text(family.name),
                family.progress(),
                grouped(family.states()),
                grouped(family.transitions()),
                family.method(),
                family.bounds(),
            )?;
        }
        writeln!(f, "\n</details>")
    }
}

fn list(f: &mut fmt::Formatter<'_>, title: &str, items: Vec<String>) -> fmt::Result {
    if items.is_empty() {
        return Ok(());
    }
    let count = items.len();
    writeln!(f, "\n<details><summary>{title} ({count})</summary>\n")?;
    for item in items.iter().take(LONGEST_LIST) {
        writeln!(f, "- {}", Text(item))?;
    }
    if count > LONGEST_LIST {
        writeln!(f, "- and {} more", count - LONGEST_LIST)?;
    }
    writeln!(f, "\n</details>")
}

/// Users' text, which stays text at the start of a line, within one, and in a table's cell.
struct Text<'a>(&'a str);

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut may_open_a_list = true;
        for c in plain(shortened(self.0).trim_start()).chars() {
            match c {
                '<' => f.write_str("&lt;")?,
                '>' => f.write_str("&gt;")?,
                '&' => f.write_str("&amp;")?,
                // No escape keeps GitHub from notifying `@name`; a word joiner does.
                '@' => f.write_str("@&#8288;")?,
                '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '#' | '$' => write!(f, "\\{c}")?,
                '-' | '+' | '.' | ')' if may_open_a_list => write!(f, "\\{c}")?,
                _ => f.write_char(c)?,
            }
            may_open_a_list &= c.is_ascii_digit();
        }
        Ok(())
    }
}
