//! `report.md`: the result at a size that fits in a pull request.

use askama::Template;

use super::outline::grouped;
use super::{Case, Report, RuleStatus, Verdict, picture};
use crate::support::terminal::counted;

/// GitHub takes comments of up to 65,536 characters. The rest is room for the tables.
const ROOM_FOR_CASES: usize = 40_000;
const LONGEST_LIST: usize = 30;

#[derive(Template)]
#[template(path = "report.md")]
pub(super) struct Markdown<'a>(pub(super) &'a Report);

#[derive(Template)]
#[template(path = "counterexample.md")]
struct Details<'a> {
    case: Case<'a>,
    drawing: String,
    is_open: bool,
}

impl Markdown<'_> {
    /// The causes that there is room for, and how many are left out.
    fn cases(&self) -> (Vec<String>, usize) {
        let (cases, mut room) = (self.0.causes(), ROOM_FOR_CASES);
        let count = cases.len();
        let shown = cases.into_iter().enumerate().map_while(|(index, case)| {
            let details = Details {
                drawing: case.drawing(&self.0.run),
                is_open: index == 0,
                case,
            };
            let text = details.to_string();
            room = room.checked_sub(text.len() + "\n\n".len())?;
            Some(text)
        });
        let shown = Vec::from_iter(shown);
        let left_out = count - shown.len();
        (shown, left_out)
    }

    fn lists(&self) -> [(&'static str, Vec<String>); 4] {
        let lost = self.0.lost_rules.iter();
        let lost = lost.map(|rule| format!("{} {}", rule.id, rule.loss));
        [
            ("Lost since the baseline", lost.collect()),
            ("Deviated", self.rules(RuleStatus::Deviated)),
            ("Not exercised", self.rules(RuleStatus::NotExercised)),
            ("Warnings", self.0.run.warnings.iter().cloned().collect()),
        ]
    }

    fn rules(&self, status: RuleStatus) -> Vec<String> {
        let rules = self.0.rules.each().filter(|rule| rule.status == status);
        let items = rules.map(|rule| match &rule.reason {
            Some(reason) => format!("{}: {reason}", rule.id),
            None => rule.id.clone(),
        });
        items.collect()
    }
}

impl Details<'_> {
    /// Longer than any run of backticks within it.
    fn fence(&self) -> String {
        let longest_run = self.drawing.split(|c| c != '`').map(str::len).max();
        "`".repeat(longest_run.unwrap_or(0).max(2) + 1)
    }
}
