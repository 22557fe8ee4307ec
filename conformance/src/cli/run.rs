//! `backstack run`

use std::fmt::Write;
use std::path::PathBuf;

use backstack_model::Api;
use serde::Serialize;

use super::{Format, Status, parse_api};
use crate::error::Result;
use crate::scenario::{self, Verdict};
use crate::subject::Choice;
use crate::terminal::{self, BAD, CAUTION, GOOD, plain};

/// Run scenarios on the model or on a container
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  backstack run scenarios/
  backstack run backstack-report/counterexamples --subject classic")]
pub(super) struct Args {
    /// Files of scenarios, and folders of them
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    /// What to run them on: model, stack, stack-pair, classic or exec:COMMAND
    #[arg(long, default_value = "model")]
    subject: Choice,
    /// Only this API level, 23 to 36 [default: each scenario's own levels, or 36]
    #[arg(long, value_parser = parse_api)]
    api: Option<Api>,
}

#[derive(Default, Serialize)]
struct Tally {
    passed: usize,
    failed: usize,
    deviated: usize,
    skipped: usize,
    results: Vec<Entry>,
}

#[derive(Serialize)]
struct Entry {
    id: String,
    status: Verdict,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

pub(super) fn run(args: Args, format: Format) -> Result<Status> {
    let scripts = scenario::load(&args.paths)?;
    let candidate = args.subject.open()?;
    let mut tally = Tally::default();
    let mut ended: Option<String> = None;
    for script in &scripts {
        let (status, reason) = match &ended {
            Some(id) => (Verdict::Skipped, Some(format!("the subject ended in {id}"))),
            None => {
                let played = scenario::run(script, args.api, &candidate)?;
                ended = played.subject_ended.then(|| script.scenario.id.clone());
                (played.verdict, played.reason)
            }
        };
        *match status {
            Verdict::Passed => &mut tally.passed,
            Verdict::Failed => &mut tally.failed,
            Verdict::Deviated => &mut tally.deviated,
            Verdict::Skipped => &mut tally.skipped,
        } += 1;
        let id = script.scenario.id.clone();
        tally.results.push(Entry { id, status, reason });
    }
    match format {
        Format::Json => terminal::print_json(&tally)?,
        Format::Text => terminal::print(&tally.in_words())?,
    }
    if tally.skipped == scripts.len() {
        terminal::warn("every scenario was skipped, so nothing was checked");
    }
    Ok(match tally.failed {
        0 => Status::Held,
        _ => Status::Failed,
    })
}

impl Tally {
    fn in_words(&self) -> String {
        let mut text = String::new();
        let mut skips: std::collections::BTreeMap<&str, usize> = Default::default();
        for Entry { id, status, reason } in &self.results {
            let reason = reason.as_deref().unwrap_or_default();
            let (style, word) = match status {
                Verdict::Failed => (BAD, "failed"),
                Verdict::Deviated => (CAUTION, "deviated"),
                Verdict::Skipped => {
                    *skips.entry(reason).or_default() += 1;
                    continue;
                }
                Verdict::Passed => continue,
            };
            let _ = writeln!(
                text,
                "{style}{word}{style:#} {}\n    {}",
                plain(id),
                plain(reason)
            );
        }
        for (reason, count) in skips {
            let _ = writeln!(
                text,
                "{CAUTION}skipped{CAUTION:#} {count}: {}",
                plain(reason)
            );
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
