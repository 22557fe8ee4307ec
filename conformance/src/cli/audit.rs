//! `backstack audit`: an app's back-stack hazards.

use std::collections::BTreeMap;
use std::path::PathBuf;

use askama::Template;
use backstack_model::Api;
use clap::ValueEnum;
use itertools::Itertools;

use super::{Format, Verdict, app_search};
use crate::app::{self, Apps, Sources};
use crate::jobs::audit::{Audit, Hazard, Request, audit, confirm, page, sarif};
use crate::support::error::{Error, Locate, Result};
use crate::support::terminal::{self, BAD, BOLD, CAUTION, counted, styled};
use crate::support::text::pretty_json;

const DEPTH: u8 = 6;
const ACTIONS: &str =
    "icon taps, starts with no flags, Back, the manifest's links, and a sign-in in a browser tab";
const PAGE: &str = "audit.html";
const SARIF: &str = "audit.sarif";

/// Find an app's back-stack hazards, each with a scenario that shows it
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  backstack audit . --variant freeRelease
  backstack audit app-release.aab --confirm --out findings
  backstack audit AndroidManifest.xml --package com.example.app --api 28
  backstack audit app --accept icon-closes-screens:.MainActivity --format sarif

A manifest does not say which activity starts which, so each finding states what it assumes.
The exit status is 1 when there is a finding. Notes and accepted findings do not count.")]
pub(super) struct Args {
    /// A Gradle project or module, a manifest, an APK, an AAB or a scenario file. Each app is audited on its own
    #[arg(value_name = "APP", required = true)]
    apps: Vec<PathBuf>,
    /// Report only what happens at this API level [default: any from the app's minSdk]
    #[arg(long, value_name = "N", value_parser = super::parse_api)]
    api: Option<Api>,
    /// Treat this activity as having a launcher icon, as a library's user would
    #[arg(long, value_name = "CLASS")]
    entry: Vec<String>,
    /// Accept one known finding, as `tools:ignore="ID"` on its activity does
    #[arg(long, value_name = "ID:CLASS", value_delimiter = ',', value_parser = known_finding)]
    accept: Vec<(Hazard, String)>,
    /// Do not look for this hazard, which the app's code deals with
    #[arg(long, value_name = "ID", value_delimiter = ',')]
    ignore: Vec<Hazard>,
    /// Replay each finding on Android's own code, which needs a JDK and Maven
    #[arg(long)]
    confirm: bool,
    /// Fail if no hazard is searched for in one of the apps
    #[arg(long)]
    fail_if_unchecked: bool,
    #[command(flatten)]
    search: app_search::Args,
    #[command(flatten)]
    options: app::Options,
}

fn known_finding(typed: &str) -> Result<(Hazard, String), String> {
    let expected = || {
        format!(
            "expected ID:CLASS, where ID is one of {}",
            Hazard::all().join(", ")
        )
    };
    let (id, class) = typed.split_once(':').ok_or_else(expected)?;
    let id = Hazard::from_str(id.trim(), false).map_err(|_| expected())?;
    Ok((id, class.trim().to_owned()))
}

#[derive(Template)]
#[template(path = "audit.txt")]
struct Text<'a> {
    audit: &'a Audit,
    /// Where the scenario of each finding was written.
    saved: Vec<Option<String>>,
    page: Option<String>,
}

pub(super) fn run(args: Args, format: Format) -> Result<Verdict> {
    // An input may be an earlier run's scenario, and unusable input must not leave that run's results.
    let (sources, search) = (Sources::open(&args.apps, &args.options), &args.search);
    search.clear(is_output)?;
    let by_level = load(&sources?, &args)?;
    let apps = &by_level[&args.api.unwrap_or_default()];
    apps.warn();
    let request = request(&args, apps)?;
    let mut audit = audit(&by_level, &request)?;
    if args.confirm && !audit.findings.is_empty() {
        confirm(&mut audit.findings)?;
    }
    let audit = &audit;
    let saved = (1..)
        .zip(&audit.findings)
        .map(|(number, it)| search.save(&format!("{number}-{}", it.id), &it.scenario))
        .try_collect()?;
    search.write(SARIF, || pretty_json(&sarif(audit)))?;
    let page = search.write(PAGE, || page(audit, &apps.names))?;
    match format {
        Format::Sarif => terminal::print_json(&sarif(audit))?,
        _ => format.print(Text { audit, saved, page }, audit)?,
    }
    for (id, activity) in &request.accepted {
        if !audit
            .accepted
            .iter()
            .any(|it| (it.id, &it.activity) == (*id, activity))
        {
            terminal::warn(format!("--accept {id}:{activity} matches no finding"));
        }
    }
    let unchecked = Vec::from_iter(apps.names.iter().filter(|it| audit.skips_all_in(it)));
    for package in &unchecked {
        terminal::warn(format!(
            "every hazard was skipped in {package}, so nothing was checked"
        ));
    }
    if args.fail_if_unchecked && !unchecked.is_empty() {
        return Ok(Verdict::Fail);
    }
    Ok(audit.extent.verdict(audit.findings.len()))
}

fn is_output(name: &str) -> bool {
    let scenario = name.strip_suffix(".json").and_then(|it| it.split_once('-'));
    let is_finding = |(number, id): (&str, &str)| {
        number.parse::<usize>().is_ok() && Hazard::from_str(id, false).is_ok()
    };
    [PAGE, SARIF].contains(&name) || scenario.is_some_and(is_finding)
}

fn load(sources: &Sources, args: &Args) -> Result<BTreeMap<Api, Apps>> {
    let at = |api: Api| {
        let mut apps = sources.at(api.level())?;
        if apps.activities.is_empty() {
            apps.warn();
            return Err(Error::new("there is no activity to audit").in_file(&args.apps[0]));
        }
        for entry in &args.entry {
            apps.add_icon(entry).at("--entry")?;
        }
        Ok((api, apps))
    };
    Api::all().map(at).collect()
}

fn request(args: &Args, apps: &Apps) -> Result<Request> {
    let in_full = |(id, class): &(Hazard, String)| {
        let at = apps.find(class).at("--accept")?;
        Ok((*id, apps.activities[at].name.clone()))
    };
    Ok(Request {
        api: args.api,
        bounds: args.search.bounds(DEPTH),
        ignored: args.ignore.clone(),
        accepted: args.accept.iter().map(in_full).collect::<Result<_>>()?,
    })
}
