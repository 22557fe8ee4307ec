//! `backstack inspect`: what was read from an app.

use std::fmt::Write;
use std::path::PathBuf;

use backstack_model::Api;
use serde::Serialize;
use serde_json::{Value, json};

use super::{Format, Verdict};
use crate::app::{self, Apps};
use crate::scenario::Activity;
use crate::support::error::Result;
use crate::support::terminal::{counted, plain};

/// Show what is read from an app: its activities and their attributes
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  backstack inspect app-release.apk
  backstack inspect . --variant freeRelease
  backstack inspect src/main/AndroidManifest.xml --package com.example.app --res src/main/res
  backstack inspect app-release.apk --format json")]
pub(super) struct Args {
    /// A Gradle project or module, a manifest, an APK, an AAB or a scenario file. Several are installed together
    #[arg(value_name = "APP", required = true)]
    apps: Vec<PathBuf>,
    /// The API level, which chooses among resources such as `values-v31`
    #[arg(long, value_name = "N", default_value_t, value_parser = super::parse_api)]
    api: Api,
    #[command(flatten)]
    options: app::Options,
}

pub(super) fn run(args: Args, format: Format) -> Result<Verdict> {
    let apps = app::load(&args.apps, &args.options, args.api.level())?;
    apps.warn();
    format.print(text(&apps), &listing(&apps))?;
    Ok(Verdict::Pass)
}

#[derive(Serialize)]
struct Listing<'a> {
    files: &'a [app::File],
    packages: &'a [String],
    activities: &'a [Activity],
    groups: Vec<Vec<&'a str>>,
    warnings: &'a [String],
}

fn listing(apps: &Apps) -> Listing<'_> {
    let names = |group: Vec<usize>| group.iter().map(|&it| &*apps.activities[it].name).collect();
    Listing {
        files: &apps.files,
        packages: &apps.names,
        activities: &apps.activities,
        groups: Vec::from_iter(app::groups(&apps.activities).into_iter().map(names)),
        warnings: &apps.warnings,
    }
}

fn text(apps: &Apps) -> String {
    let mut out = String::new();
    for file in apps.files.iter().filter(|it| !it.manifests.is_empty()) {
        let variant = file
            .variant
            .iter()
            .map(|it| format!(" for the variant {it}"));
        let _ = writeln!(out, "Read{}:", plain(&variant.collect::<String>()));
        for manifest in &file.manifests {
            let _ = writeln!(out, "  {}", plain(manifest));
        }
        out.push('\n');
    }
    for package in &apps.names {
        let own = Vec::from_iter(apps.activities.iter().filter(|it| it.package == *package));
        let _ = writeln!(out, "{}", heading(package, &own));
        let widths = (own.iter()).map(|it| plain(app::short_name(it)).chars().count());
        let width = widths.max().unwrap_or(0).min(60);
        for activity in own {
            let name = plain(app::short_name(activity));
            let _ = writeln!(out, "  {name:width$}  {}", plain(&attributes(activity)));
        }
        out.push('\n');
    }
    let groups = counted(app::groups(&apps.activities).len(), "group");
    out + &format!("{groups} that the rules can tell apart\n")
}

fn heading(package: &str, activities: &[&Activity]) -> String {
    let is_alias = |it: &&&Activity| it.target_activity.is_some();
    let aliases = activities.iter().filter(is_alias).count();
    let mut parts = vec![
        counted(activities.len() - aliases, "activity"),
        counted(aliases, "alias"),
    ];
    if let Some(app) = activities.first() {
        parts.extend(app.target_sdk.map(|sdk| format!("target SDK {sdk}")));
        parts.extend(
            app.shared_user_id
                .iter()
                .map(|id| format!("shared user {id}")),
        );
    }
    plain(&format!("{package}: {}", parts.join(", "))).into_owned()
}

/// The launch mode or the target, and then whatever is not the default.
fn attributes(activity: &Activity) -> String {
    let stored = json!(activity);
    let mut parts = vec![match &activity.target_activity {
        Some(target) => {
            let relative = target.strip_prefix(&activity.package);
            format!("alias of {}", relative.unwrap_or(target))
        }
        None => <&str>::from(activity.launch_mode).to_owned(),
    }];
    for (key, value) in stored.as_object().into_iter().flatten() {
        parts.push(match (&**key, value) {
            ("name" | "package" | "launchMode" | "targetActivity", _) => continue,
            ("exported" | "targetSdk" | "sharedUserId", _) => continue,
            ("enabled", _) => "disabled".to_owned(),
            (_, Value::Array(filters)) => counted(filters.len(), "intent filter"),
            (_, Value::Bool(true)) => key.clone(),
            _ => format!("{key}={value}"),
        });
    }
    parts.extend(activity.exported.then(|| "exported".to_owned()));
    parts.join(", ")
}
