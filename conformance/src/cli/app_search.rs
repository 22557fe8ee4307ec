//! What `audit` and the `diff` of apps share: bounds, output and exit status.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use super::Verdict;
use crate::jobs::app_search::{Bounds, Extent};
use crate::scenario::Scenario;
use crate::support::error::{Error, Locate, Result};
use crate::support::terminal::{CAUTION, plain};

#[derive(clap::Args)]
#[group(id = "app-search")]
pub(super) struct Args {
    /// The most actions in a scenario [default: 6 for audit, 4 for diff]
    #[arg(long, value_name = "N",  value_parser = clap::value_parser!(u8).range(1..))]
    depth: Option<u8>,
    /// Stop, incomplete, after about this many
    #[arg(long, value_name = "N", default_value_t = 100_000_000)]
    max_transitions: u64,
    /// Also write each scenario to this folder, for `run` and `explain`
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Args {
    pub(super) fn bounds(&self, default_depth: u8) -> Bounds {
        Bounds {
            depth: self.depth.unwrap_or(default_depth).into(),
            max_transitions: self.max_transitions,
        }
    }

    /// Writes `NAME.json` if `--out` asks for it. The name is ours, never a user's text.
    pub(super) fn save(&self, name: &str, scenario: &Scenario) -> Result<Option<PathBuf>> {
        let Some(folder) = &self.out else {
            return Ok(None);
        };
        let path = folder.join(format!("{name}.json"));
        let json = serde_json::to_string_pretty(scenario).map_err(Error::new)?;
        fs::create_dir_all(folder)
            .and_then(|()| fs::write(&path, json + "\n"))
            .in_file(&path)?;
        Ok(Some(path))
    }
}

pub(super) fn status(extent: &Extent, found: usize) -> Verdict {
    match (found, extent.complete) {
        (0, true) => Verdict::Pass,
        (0, false) => Verdict::Incomplete,
        _ => Verdict::Fail,
    }
}

pub(super) fn write_steps(out: &mut String, steps: &[String]) {
    for (number, step) in (1..).zip(steps) {
        let _ = writeln!(out, "    {number}. {}", plain(step));
    }
}

pub(super) fn write_saved(out: &mut String, path: &Path) {
    let _ = writeln!(out, "  Scenario: {}", plain(&path.to_string_lossy()));
}

/// `found` is such as "2 findings". `actions` says what the scenarios are made of.
pub(super) fn write_summary(out: &mut String, found: &str, extent: &Extent, actions: &str) {
    let Extent {
        complete,
        bounds,
        sets,
        transitions,
    } = extent;
    let _ = if *complete {
        writeln!(out, "{found} within the bounds.")
    } else {
        writeln!(
            out,
            "{CAUTION}Incomplete:{CAUTION:#} the search stopped at --max-transitions, before the bounds were covered."
        )
    };
    let _ = writeln!(
        out,
        "Bounds: up to {} actions, on an entry activity and any two others.\n\
         Actions: {actions}.\n\
         Searched: {sets} sets of activities, {transitions} transitions.",
        bounds.depth
    );
}
