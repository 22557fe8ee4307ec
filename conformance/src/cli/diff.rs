//! `backstack diff`.

use std::path::{Path, PathBuf};

use super::{Format, Status};
use crate::error::Result;
use crate::report::{self, Comparison};
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  backstack diff last-release/report.json backstack-report/report.json

Between reports, exit status 1 means a regression: a new failure, or a rule that has gone missing
or is no longer exercised.";

/// Compare two reports
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A report.json or its folder
    old: PathBuf,
    /// What to compare it with
    new: PathBuf,
}

pub(super) fn run(args: Args, format: Format) -> Result<Status> {
    compare_reports(&args.old, &args.new, format)
}

/// One report is enough: reading the other then says what is wrong with it. A pipe is taken for
/// whatever the other input is, and two pipes for reports.
fn are_reports(old: &Path, new: &Path) -> Result<bool> {
    let known = [report::is_report(old)?, report::is_report(new)?];
    Ok(known.contains(&Some(true)) || known == [None, None])
}

fn compare_reports(old: &Path, new: &Path, format: Format) -> Result<Status> {
    let comparison = Comparison::of(&report::read(old)?, &report::read(new)?);
    match format {
        Format::Json => terminal::print_json(&comparison)?,
        Format::Text => terminal::print(&comparison.to_string())?,
    }
    Ok(comparison.status())
}
