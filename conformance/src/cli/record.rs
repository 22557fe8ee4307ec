//! `backstack record`

use std::path::PathBuf;

use backstack_model::Api;

use super::{Format, Verdict, parse_api};
use crate::jobs::record::record_all;
use crate::scenario::{self, Detail, Status};
use crate::support::error::{Error, Result};
use crate::support::{terminal, text};

/// Play scenarios on Android's own code, and print them with what it did as their expectations
#[derive(clap::Args)]
#[command(after_help = "\
It prints one scenario a line, or with `--format json` an array. Their old expectations are dropped.

Examples:
  backstack record steps.json --api 34 > android-14.jsonl
  backstack record scenarios/ --all")]
pub(super) struct Args {
    /// Files of scenarios, and folders of them
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    /// The API level, 31 to 37 [default: the highest of these that a scenario lists, or 36]
    #[arg(long, value_parser = parse_api)]
    api: Option<Api>,
    /// Also expect what no container is held to: callbacks, states, processes, Recents
    #[arg(long)]
    all: bool,
}

pub(super) fn run(args: Args, format: Format) -> Result<Verdict> {
    let scripts = scenario::load(&args.paths)?;
    let detail = match args.all {
        true => Detail::Everything,
        false => Detail::Guest,
    };
    let (mut recorded, mut verdict) = (Vec::new(), Verdict::Pass);
    for (script, recording) in scripts.iter().zip(record_all(&scripts, args.api, detail)?) {
        match recording {
            Ok(scenario) => recorded.push(scenario),
            Err((status, reason)) => {
                let id = text::shortened(&script.scenario.id);
                let reason = reason.unwrap_or_default();
                terminal::warn(format!("`{id}` is not recorded: {reason}"));
                verdict = verdict.max(match status {
                    Status::Skipped => Verdict::Incomplete,
                    _ => Verdict::Fail,
                });
            }
        }
    }
    match format {
        Format::Json | Format::Sarif => terminal::print_json(&recorded)?,
        Format::Text => {
            for scenario in &recorded {
                terminal::print(&(serde_json::to_string(scenario).map_err(Error::new)? + "\n"))?;
            }
        }
    }
    Ok(verdict)
}
