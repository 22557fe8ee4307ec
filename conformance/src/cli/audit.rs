//! `backstack audit`: an app's back-stack hazards.

use std::path::PathBuf;

use askama::Template;
use backstack_model::Api;
use itertools::Itertools;

use super::{Format, Verdict, app_search};
use crate::app::{self, Apps};
use crate::jobs::audit::{Audit, Hazard, audit};
use crate::support::error::{Error, Locate, Result};
use crate::support::terminal::{self, BAD, CAUTION, counted, styled};

const DEPTH: u8 = 6;
const ACTIONS: &str = "icon taps, starts with no flags, Back, and what each hazard needs of a notification or another app";

/// Find an app's back-stack hazards, each with a scenario that shows it
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  backstack audit app-release.apk
  backstack audit AndroidManifest.xml --package com.example.app --api 28
  backstack audit app-release.apk --ignore duplicate-root --out findings

A manifest does not say which activity starts which, so each finding states what it assumes.
The exit status is 1 when there is a finding.")]
pub(super) struct Args {
    /// A manifest, an APK or a scenario file. Each app is audited on its own
    #[arg(value_name = "APP", required = true)]
    apps: Vec<PathBuf>,
    /// The API level of the device
    #[arg(long, value_name = "N", default_value_t, value_parser = super::parse_api)]
    api: Api,
    /// Treat this activity as having a launcher icon, as a library's user would
    #[arg(long, value_name = "CLASS")]
    entry: Vec<String>,
    /// Do not look for this hazard, which the app's code deals with
    #[arg(long, value_name = "ID", value_delimiter = ',')]
    ignore: Vec<Hazard>,
    /// Fail if no hazard is searched for in one of the apps
    #[arg(long)]
    fail_if_unchecked: bool,
    #[command(flatten)]
    search: app_search::Args,
    #[command(flatten)]
    options: app::Options,
}

#[derive(Template)]
#[template(path = "audit.txt")]
struct Text<'a> {
    audit: &'a Audit,
    /// Where the scenario of each finding was written.
    saved: Vec<Option<String>>,
}

pub(super) fn run(args: Args, format: Format) -> Result<Verdict> {
    let (apps, search) = (load(&args)?, &args.search);
    let audit = &audit(&apps, args.api, search.bounds(DEPTH), &args.ignore)?;
    let saved = (1..)
        .zip(&audit.findings)
        .map(|(number, it)| search.save(&format!("{number}-{}", it.id), &it.scenario))
        .try_collect()?;
    format.print(Text { audit, saved }, audit)?;
    let unchecked = Vec::from_iter(apps.names.iter().filter(|it| audit.skips_all_in(it)));
    for package in &unchecked {
        terminal::warn(format!(
            "every hazard was skipped in {package}, so nothing was checked"
        ));
    }
    if args.fail_if_unchecked && !unchecked.is_empty() {
        return Ok(Verdict::Fail);
    }
    Ok(app_search::status(&audit.extent, audit.findings.len()))
}

fn load(args: &Args) -> Result<Apps> {
    let mut apps = app::load(&args.apps, &args.options, args.api.level())?;
    apps.warn();
    if apps.activities.is_empty() {
        return Err(Error::new("there is no activity to audit").in_file(&args.apps[0]));
    }
    for entry in &args.entry {
        apps.add_icon(entry).at("--entry")?;
    }
    Ok(apps)
}
