//! `backstack run`

use std::fmt::Write;
use std::path::PathBuf;

use backstack_model::Api;
use serde::Serialize;

use super::{Format, Verdict, parse_api};
use crate::jobs::run::run_all;
use crate::player::{Choice, HostChoice};
use crate::scenario::{self, Status};
use crate::support::error::Result;
use crate::support::terminal::{self, BAD, GOOD, plain};

/// Run scenarios on the model, on Android's own code or on a container
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  backstack run scenarios/
  backstack run scenarios/ --subject android --api 34
  backstack run backstack-report/counterexamples --subject classic")]
pub(super) struct Args {
    /// Files of scenarios, and folders of them
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    /// What to run them on: model, android, stack, stack-pair, classic or exec:COMMAND
    #[arg(long, default_value = "model")]
    subject: Choice,
    /// What a container runs on
    #[arg(long, value_enum, default_value_t)]
    host: HostChoice,
    /// Only this API level, 23 to 37 [default: each scenario's own levels, or 36]
    #[arg(long, value_parser = parse_api)]
    api: Option<Api>,
    /// Fail if every scenario is skipped
    #[arg(long)]
    fail_if_unchecked: bool,
}

#[derive(Default, Serialize)]
struct Counts {
    passed: usize,
    failed: usize,
    deviated: usize,
    skipped: usize,
    results: Vec<Entry>,
}

#[derive(Serialize)]
struct Entry {
    id: String,
    status: Status,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

pub(super) fn run(args: Args, format: Format) -> Result<Verdict> {
    let scripts = scenario::load(&args.paths)?;
    let target = args.subject.open()?.on(args.host)?;
    let mut counts = Counts::default();
    for (script, (status, reason)) in scripts.iter().zip(run_all(&scripts, args.api, &target)?) {
        *match status {
            Status::Passed => &mut counts.passed,
            Status::Failed => &mut counts.failed,
            Status::Deviated => &mut counts.deviated,
            Status::Skipped => &mut counts.skipped,
        } += 1;
        let id = script.scenario.id.clone();
        counts.results.push(Entry { id, status, reason });
    }
    format.print(counts.in_words(), &counts)?;
    let is_unchecked = counts.skipped == scripts.len();
    if is_unchecked {
        terminal::warn("every scenario was skipped, so nothing was checked");
    }
    Ok(match counts.failed {
        0 if !(is_unchecked && args.fail_if_unchecked) => Verdict::Pass,
        _ => Verdict::Fail,
    })
}

impl Counts {
    fn in_words(&self) -> String {
        let mut text = String::new();
        let mut skips: std::collections::BTreeMap<&str, usize> = Default::default();
        for Entry { id, status, reason } in &self.results {
            let reason = reason.as_deref().unwrap_or_default();
            match status {
                Status::Passed => {}
                Status::Skipped => *skips.entry(reason).or_default() += 1,
                _ => text += &format!("{} {}\n    {}\n", status.styled(), plain(id), plain(reason)),
            }
        }
        for (reason, count) in skips {
            let skipped = Status::Skipped.styled();
            let _ = writeln!(text, "{skipped} {count}: {}", plain(reason));
        }
        let style = if self.failed == 0 { GOOD } else { BAD };
        let _ = writeln!(
            text,
            "{style}{} passed, {} failed{style:#}, {} deviated, {} skipped",
            self.passed, self.failed, self.deviated, self.skipped
        );
        text
    }
}
