//! `backstack diff`.

use std::path::{Path, PathBuf};

use super::{Format, Verdict, diff_apps};
use crate::app;
use crate::report::{self, Comparison};
use crate::support::error::Result;

const EXAMPLES: &str = "\
Examples:
  backstack diff last-release/report.json backstack-report/report.json
  backstack diff old.apk new.apk
  backstack diff old/AndroidManifest.xml AndroidManifest.xml --package com.example.app
  backstack diff app.apk --api 30,31

Between apps, exit status 1 means that a scenario ends differently.
Between reports, exit status 1 means a regression: a new failure, or a rule that has gone missing
or is no longer exercised.";

/// Compare two reports, two versions of an app, or one app at two API levels
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A report.json or its folder; or a Gradle project, a manifest, an APK, an AAB or a scenario file
    old: PathBuf,
    /// What to compare it with
    new: Option<PathBuf>,
    #[command(flatten)]
    apps: diff_apps::Args,
}

pub(super) fn run(args: Args, format: Format) -> Result<Verdict> {
    match args.new.as_deref() {
        Some(new) if are_reports(&args.old, new)? => compare_reports(&args.old, new, format),
        new => diff_apps::run(&args.old, new, &args.apps, format),
    }
}

/// One report is enough: reading the other then says what is wrong with it. A pipe is taken for
/// whatever the other input is, and two pipes for reports.
fn are_reports(old: &Path, new: &Path) -> Result<bool> {
    if app::is_app_folder(old) || app::is_app_folder(new) {
        return Ok(false);
    }
    let known = [report::is_report(old)?, report::is_report(new)?];
    Ok(known.contains(&Some(true)) || known == [None, None])
}

fn compare_reports(old: &Path, new: &Path, format: Format) -> Result<Verdict> {
    let comparison = Comparison::of(&report::read(old)?, &report::read(new)?);
    format.print(&comparison, &comparison)?;
    Ok(comparison.status())
}
