//! The result on standard output.

use std::path::Path;

use super::Report;
use crate::cli::Format;
use crate::error::Result;
use crate::terminal;

/// Prints a report that was written to `folder`, with paths that work from here.
pub(crate) fn print(report: &Report, folder: &Path, format: Format) -> Result<()> {
    match format {
        Format::Json => terminal::print_json(&report.seen_from_outside(folder)),
        Format::Text => terminal::print(&format!("{}\n", report.verdict)),
    }
}

impl Report {
    fn seen_from_outside(&self, folder: &Path) -> Self {
        let mut report = self.clone();
        let findings = report
            .violations
            .iter_mut()
            .chain(&mut report.android_violations);
        let rules = report
            .rules
            .results
            .iter_mut()
            .filter_map(|entry| entry.scenario.as_mut());
        for path in findings.map(|finding| &mut finding.scenario).chain(rules) {
            *path = folder.join(&path).to_string_lossy().into_owned();
        }
        report
    }
}
