//! `backstack verify`

use std::num::NonZeroUsize;
use std::path::PathBuf;

use std::time::Duration;

use backstack_model::Api;

use super::{Format, Verdict, parse_api};
use crate::app;
use crate::jobs::verify::{DEFAULT_MEMORY_BUDGET, LONGEST_MOVE, Profile, Share, Verify};
use crate::player::{Choice, HostChoice};

use crate::support::error::Result;

const EXAMPLES: &str = "\
Examples:
  backstack verify
  backstack verify AndroidManifest.xml --package org.example.app
  backstack verify --subject 'exec:java -cp out MyAdapter' --baseline known/report.json
  backstack verify --subject android --api 34
  backstack verify --profile release --shard 1/4 --out shard-1";

/// Check a container against the model of Android, and write a report
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Manifests, APKs or scenario files [default: built-in sets of activities]
    #[arg(value_name = "APP")]
    apps: Vec<PathBuf>,
    /// What to check: stack, stack-pair, classic, model or exec:COMMAND; android holds the model to Android's own code
    #[arg(long, default_value = "stack")]
    subject: Choice,
    /// What a container runs on
    #[arg(long, value_enum, default_value_t)]
    host: HostChoice,
    /// How far to search
    #[arg(long, value_enum, default_value_t = Profile::Quick)]
    profile: Profile,
    /// The API level: 34 to 37 for a container, 31 to 37 for android, 23 to 37 for the model
    #[arg(long, value_parser = parse_api, default_value = "36")]
    api: Api,
    /// Where to write the reports and the counterexamples
    #[arg(long, value_name = "DIR", default_value = "backstack-report")]
    out: PathBuf,
    /// Accept the failures of this report.json, and fail only on new ones
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Check the rules in this folder or file too; may be repeated
    #[arg(long, value_name = "DIR")]
    rules: Vec<PathBuf>,
    /// Fail unless the subject declares these features, or `all` of them
    #[arg(long, value_name = "FEATURE", value_delimiter = ',')]
    require: Vec<String>,
    /// Stop at the first failure that no baseline accepts
    #[arg(long)]
    fail_fast: bool,
    /// The seed of the random sequences
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Do only the I-th of N equal shares; `merge` joins them
    #[arg(long, value_name = "I/N", value_parser = parse_share)]
    shard: Option<Share>,
    /// How many searches run at once [default: one for each core, and at most 4 for android]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Stop, incomplete, after this long
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    time_budget: Option<Duration>,
    /// Stop, incomplete, on using this much memory
    #[arg(long, value_name = "MIB", default_value_t = DEFAULT_MEMORY_BUDGET)]
    memory_budget: usize,
    #[command(flatten)]
    reading: app::Options,
}

pub(super) fn run(args: Args, format: Format) -> Result<Verdict> {
    let verify = Verify {
        target: args.subject.open()?,
        host: args.host,
        choice: Some(args.subject),
        api: args.api.level(),
        profile: args.profile,
        seed: args.seed,
        apps: args.apps,
        app_options: args.reading,
        rules: args.rules,
        baseline: args.baseline,
        out: Some(args.out.clone()),
        shard: args.shard,
        threads: args.threads,
        time_budget: args.time_budget,
        memory_budget: args.memory_budget,
        required: args.require,
        fails_fast: args.fail_fast,
        longest_move: LONGEST_MOVE,
        catches_interrupts: true,
    };
    super::print_report(&verify.run()?, &args.out, format)
}

fn parse_share(typed: &str) -> Result<Share, String> {
    let (index, count) = typed.split_once('/').unwrap_or_default();
    match index.parse().ok().zip(count.parse().ok()) {
        Some((index, count)) if (1..=count).contains(&index) => Ok(Share { index, count }),
        _ => Err("expected I/N with I from 1 to N, such as 2/4".to_owned()),
    }
}

fn parse_seconds(typed: &str) -> Result<Duration, String> {
    let number = typed.parse().ok();
    let seconds = number.and_then(|it| Duration::try_from_secs_f64(it).ok());
    seconds.ok_or_else(|| "expected a number of seconds".to_owned())
}
