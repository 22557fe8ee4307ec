//! `backstack merge`.

use std::path::PathBuf;

use super::{Format, Verdict};
use crate::report;
use crate::support::error::Result;

const EXAMPLES: &str = "\
Example:
  backstack verify --shard 1/2 --out shard-1
  backstack verify --shard 2/2 --out shard-2
  backstack merge shard-* --out backstack-report

A shard that is missing, repeated or from another run makes the result incomplete (exit status 3).";

/// Join the reports of `verify --shard` into the report of the whole run
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The shards' folders, or their report.json files
    #[arg(required = true, value_name = "DIR")]
    shards: Vec<PathBuf>,
    /// Where to write the joined report
    #[arg(long, value_name = "DIR", default_value = "backstack-report")]
    out: PathBuf,
}

pub(super) fn run(args: Args, format: Format) -> Result<Verdict> {
    let report = report::merge(&args.shards)?;
    report::write(&report, &args.out)?;
    super::print_report(&report, &args.out, format)
}
