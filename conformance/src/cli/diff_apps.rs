//! `backstack diff` of two apps, or of one app at two API levels.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use backstack_model::Api;

use super::{Format, Verdict, app_search};
use crate::app::{self, Apps};
use crate::jobs::diff::{Diff, Difference, diff};
use crate::support::error::{Error, Result};
use crate::support::terminal::{BAD, counted, plain};

const DEPTH: u8 = 4;
const ACTIONS: &str = "icon taps, Back, Home, and starts with common flags, for a result, from a context and from another app";

#[derive(clap::Args)]
#[group(id = "diff-apps")]
pub(super) struct Args {
    /// The API level for apps, or the old and the new one, as in `28,36` [default: 36]
    #[arg(long, value_name = "N[,N]", value_delimiter = ',', value_parser = super::parse_api)]
    api: Vec<Api>,
    #[command(flatten)]
    search: app_search::Args,
    #[command(flatten)]
    options: app::Options,
}

pub(super) fn run(old: &Path, new: Option<&Path>, args: &Args, format: Format) -> Result<Verdict> {
    let apis = match (&args.api[..], new) {
        (&[old, new], _) => [old, new],
        (&[both], Some(_)) => [both; 2],
        ([], Some(_)) => [Api::default(); 2],
        _ => {
            return Err(
                Error::new("a comparison needs two files, or two API levels")
                    .help("give OLD NEW, or APP --api OLD,NEW"),
            );
        }
    };
    let [old, new] = load([old, new.unwrap_or(old)], args, apis)?;
    let diff = diff(
        &old.activities,
        &new.activities,
        apis,
        args.search.bounds(DEPTH),
    )?;
    let mut out = String::new();
    for change in &diff.changes {
        let _ = writeln!(
            out,
            "{}: {}",
            plain(&change.activity),
            change.what.join(", ")
        );
    }
    for difference in &diff.differences {
        write_difference(&mut out, difference, &diff);
        for scenario in [&difference.old_scenario, &difference.scenario] {
            if let Some(path) = args.search.save(&scenario.id, scenario)? {
                app_search::write_saved(&mut out, &path);
            }
        }
    }
    write_verdict(&mut out, &diff);
    format.print(out.trim_start(), &diff)?;
    Ok(app_search::status(&diff.extent, diff.differences.len()))
}

fn load(paths: [&Path; 2], args: &Args, apis: [Api; 2]) -> Result<[Apps; 2]> {
    let options = args.options.sides();
    let side = |at: usize| app::load(&[PathBuf::from(paths[at])], &options[at], apis[at].level());
    let (old, mut new) = (side(0)?, side(1)?);
    new.warnings
        .retain(|warning| !old.warnings.contains(warning));
    old.warn();
    new.warn();
    if old.activities.is_empty() && new.activities.is_empty() {
        return Err(Error::new("there is no activity to compare").in_file(paths[0]));
    }
    Ok([old, new])
}

fn write_difference(out: &mut String, difference: &Difference, diff: &Diff) {
    let mut cause = match &difference.activity {
        Some(activity) => plain(activity).into_owned(),
        None if diff.old_api == diff.new_api => "several changes together".to_owned(),
        None => format!("API {} and {}", diff.old_api, diff.new_api),
    };
    if !difference.same_change.is_empty() {
        let _ = write!(
            cause,
            ", and {} with the same change",
            difference.same_change.len()
        );
    }
    let _ = writeln!(out, "\n{BAD}differs{BAD:#}: {cause}");
    app_search::write_steps(out, &difference.steps);
    for (side, ending) in [("old", &difference.old), ("new", &difference.new)] {
        let rule = ending
            .rule
            .map(|rule| format!("  by {rule}"))
            .unwrap_or_default();
        let _ = writeln!(out, "  {side}: {}{rule}", plain(&ending.outcome));
    }
}

fn write_verdict(out: &mut String, diff: &Diff) {
    if diff.extent.complete && diff.extent.sets == 0 {
        out.push_str(
            "\nNo difference: the rules, and all that they read of the activities, are the same.\n",
        );
        return;
    }
    out.push('\n');
    let found = counted(diff.differences.len(), "difference");
    app_search::write_summary(out, &found, &diff.extent, ACTIONS);
}
