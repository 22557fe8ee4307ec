//! `backstack verify`

use std::fs;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::thread;
use std::time::Duration;

use backstack_model::Api;

use super::{Format, Verdict, parse_api};
use crate::app::{self, Apps};
use crate::jobs::verify::{self, Budget, Plan, Profile, Request, Share};
use crate::player::Choice;
use crate::report::Baseline;
use crate::scenario::catalogue;
use crate::support::error::{Error, Result};

const EXAMPLES: &str = "\
Examples:
  backstack verify
  backstack verify AndroidManifest.xml --package org.example.app
  backstack verify --subject 'exec:java -cp out MyAdapter' --baseline known/report.json
  backstack verify --profile release --shard 1/4 --out shard-1";

/// Check a container against the model of Android, and write a report
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Manifests, APKs or scenario files [default: built-in sets of activities]
    #[arg(value_name = "APP")]
    apps: Vec<PathBuf>,
    /// What to check: stack, stack-pair, classic, model or exec:COMMAND
    #[arg(long, default_value = "stack")]
    subject: Choice,
    /// How far to search
    #[arg(long, value_enum, default_value_t = Profile::Quick)]
    profile: Profile,
    /// The API level: 34 to 36 for a container, 23 to 36 for the model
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
    /// The seed of the random sequences
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Do only the I-th of N equal shares; `merge` joins them
    #[arg(long, value_name = "I/N", value_parser = parse_share)]
    shard: Option<Share>,
    /// How many searches run at once [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Stop, incomplete, after this long
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    time_budget: Option<Duration>,
    /// Stop, incomplete, on using this much memory
    #[arg(long, value_name = "MIB", default_value_t = 3800)]
    memory_budget: usize,
    #[command(flatten)]
    reading: app::Options,
}

pub(super) fn run(args: Args, format: Format) -> Result<Verdict> {
    let baseline = (args.baseline.as_deref())
        .map(|path| Baseline::read(path, &args.out))
        .transpose()?;
    let plan = Plan::new(&Request {
        apps: args.load_apps()?,
        rules: catalogue::load(&args.rules)?,
        subject: args.subject,
        api: args.api,
        profile: args.profile,
        seed: args.seed,
    })?;
    verify::catch_interrupts();
    // Better to learn now than after ten minutes that the report has nowhere to go.
    fs::create_dir_all(&args.out).map_err(|error| Error::new(error).in_file(&args.out))?;
    let threads = args
        .threads
        .or_else(|| thread::available_parallelism().ok());
    let budget = Budget {
        time: args.time_budget,
        memory: args.memory_budget.saturating_mul(1 << 20),
    };
    let threads = threads.unwrap_or(NonZeroUsize::MIN);
    let report = verify::verify(&plan, args.shard, threads, budget, baseline);
    super::publish(&report, &args.out, format)
}

impl Args {
    fn load_apps(&self) -> Result<Option<Apps>> {
        let Some(first) = self.apps.first() else {
            return Ok(None);
        };
        let apps = app::load(&self.apps, &self.reading, self.api.level())?;
        apps.warn();
        if !apps.activities.iter().any(|activity| activity.enabled) {
            let error =
                Error::new("no activity is declared and enabled, so there is nothing to check");
            return Err(error.in_file(first));
        }
        Ok(Some(apps))
    }
}

fn parse_share(typed: &str) -> Result<Share, String> {
    let numbers = typed
        .split_once('/')
        .and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
    match numbers {
        Some((index, count)) if (1..=count).contains(&index) => Ok(Share { index, count }),
        _ => Err("expected I/N with I from 1 to N, such as 2/4".to_owned()),
    }
}

fn parse_seconds(typed: &str) -> Result<Duration, String> {
    let seconds = typed
        .parse()
        .ok()
        .and_then(|it| Duration::try_from_secs_f64(it).ok());
    seconds.ok_or_else(|| "expected a number of seconds".to_owned())
}
