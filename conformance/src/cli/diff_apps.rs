//! `backstack diff` of two apps, or of one app at two API levels.

use std::path::{Path, PathBuf};

use askama::Template;
use backstack_model::Api;

use super::{Format, Verdict, app_search};
use crate::app::{self, Apps};
use crate::jobs::diff::{Diff, Difference, diff};
use crate::scenario::Scenario;
use crate::support::error::{Error, Result};
use crate::support::terminal::{BAD, CAUTION, counted, styled};

const DEPTH: u8 = 4;
const ACTIONS: &str = "icon taps, notifications, Back, Home, and starts with common flags, for a result, from a context and from another app";

#[derive(clap::Args)]
#[group(id = "diff-apps")]
pub(super) struct Args {
    /// The API level for apps, or the old and the new one, as in `28,36` [default: 36]
    #[arg(long, value_name = "N[,N]", value_delimiter = ',', value_parser = super::parse_api)]
    api: Vec<Api>,
    /// Also print the exotic scenarios that differ between two levels
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    search: app_search::Args,
    #[command(flatten)]
    options: app::Options,
}

#[derive(Template)]
#[template(path = "diff.txt")]
struct Text<'a> {
    diff: &'a Diff,
    /// Where the two scenarios of each difference were written.
    saved: Vec<[Option<String>; 2]>,
    /// How many of them are printed.
    shown: usize,
}

pub(super) fn run(old: &Path, new: Option<&Path>, args: &Args, format: Format) -> Result<Verdict> {
    let apis = match (&args.api[..], new) {
        (&[old, new], _) => [old, new],
        (&[both], Some(_)) => [both; 2],
        ([], Some(_)) => [Api::default(); 2],
        _ => {
            let error = Error::new("a comparison needs two files, or two API levels");
            return Err(error.help("give OLD NEW, or APP --api OLD,NEW"));
        }
    };
    // An input may be an earlier run's scenario, and unusable input must not leave that run's results.
    let loaded = load([old, new.unwrap_or(old)], args, apis);
    args.search.clear(is_output)?;
    let [old, new] = loaded?;
    let bounds = args.search.bounds(DEPTH);
    let diff = &diff(&old.activities, &new.activities, apis, bounds)?;
    let save = |scenario: &Scenario| args.search.save(&scenario.id, scenario);
    let mut saved = Vec::new();
    for difference in &diff.differences {
        saved.push([save(&difference.old_scenario)?, save(&difference.scenario)?]);
    }
    // Any two levels differ in many corners that few apps reach. The first is enough if all do.
    let matters = |it: &Difference| args.all || it.activity.is_some() || !it.exotic;
    let shown = diff
        .differences
        .iter()
        .rposition(matters)
        .map_or(1, |last| last + 1);
    format.print(Text { diff, saved, shown }.to_string().trim_start(), diff)?;
    Ok(diff.extent.verdict(diff.differences.len()))
}

fn is_output(name: &str) -> bool {
    let numbered = name
        .strip_prefix("difference-")
        .and_then(|it| it.split_once('-'));
    numbered.is_some_and(|(number, side)| {
        number.parse::<usize>().is_ok() && ["old.json", "new.json"].contains(&side)
    })
}

fn load(paths: [&Path; 2], args: &Args, apis: [Api; 2]) -> Result<[Apps; 2]> {
    let options = args.options.sides();
    let side = |at: usize| app::load(&[PathBuf::from(paths[at])], &options[at], apis[at].level());
    let (old, mut new) = (side(0)?, side(1)?);
    new.warnings.retain(|it| !old.warnings.contains(it));
    old.warn();
    new.warn();
    if old.activities.is_empty() && new.activities.is_empty() {
        return Err(Error::new("there is no activity to compare").in_file(paths[0]));
    }
    Ok([old, new])
}
