//! `backstack explain`

use std::path::PathBuf;

use backstack_model::Api;
use serde::Serialize;

use super::{Format, Status, parse_api};
use crate::error::{Error, Result};
use crate::explain::Story;
use crate::scenario::{self, Script, Verdict};
use crate::subject::Choice;
use crate::{catalogue, terminal, text};

/// Tell a scenario step by step: the stacks, the callbacks, and the rules behind them
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  backstack explain scenario.json --api 28
  backstack explain --rule clear-top/recreates-standard
  backstack explain counterexample.json --subject classic")]
pub(super) struct Args {
    /// A file of scenarios, or a folder of them
    #[arg(required_unless_present = "rule", conflicts_with = "rule")]
    path: Option<PathBuf>,
    /// Tell the scenarios of this built-in rule instead
    #[arg(long, value_name = "ID")]
    rule: Option<String>,
    /// Only the scenario with this id
    #[arg(long)]
    id: Option<String>,
    /// Also show what this makes of each step: stack, stack-pair, classic or exec:COMMAND
    #[arg(long, default_value = "model")]
    subject: Choice,
    /// The API level, 23 to 36, even one that the scenario does not list [default: its highest]
    #[arg(long, value_parser = parse_api)]
    api: Option<Api>,
}

#[derive(Serialize)]
struct Told {
    scenarios: Vec<Story>,
}

pub(super) fn run(args: Args, format: Format) -> Result<Status> {
    let scripts = args.scripts()?;
    let candidate = args.subject.open()?;
    let mut scenarios = Vec::new();
    for script in &scripts {
        let highest = script.levels(None).into_iter().max();
        let api = args.api.or(highest).unwrap_or_default();
        if script.levels(Some(api)).is_empty() {
            let id = text::shortened(&script.scenario.id);
            terminal::warn(format!("`{id}` is not known to hold at API {api}"));
        }
        let played = scenario::play(script, api, &candidate)?;
        let beside_subject = args.subject != Choice::Model;
        scenarios.push(Story::new(&script.scenario, &played, beside_subject));
    }
    let failed = scenarios.iter().any(|it| it.status == Verdict::Failed);
    match format {
        Format::Json => terminal::print_json(&Told { scenarios })?,
        Format::Text => {
            let stories: Vec<String> = scenarios.iter().map(Story::to_string).collect();
            terminal::print(&stories.join("\n"))?;
        }
    }
    Ok(if failed { Status::Failed } else { Status::Held })
}

impl Args {
    fn scripts(&self) -> Result<Vec<Script>> {
        let scripts = match &self.rule {
            Some(id) => {
                let rules = catalogue::load(&[])?;
                let rule = pick("rule", id, &rules, |rule| rule.id());
                rule.map_err(|error| error.at("--rule"))?.scripts.clone()
            }
            None => scenario::load(self.path.as_slice())?,
        };
        let Some(id) = &self.id else {
            return Ok(scripts);
        };
        let script = pick("scenario", id, &scripts, |script| &script.scenario.id);
        Ok(vec![script.map_err(|error| error.at("--id"))?.clone()])
    }
}

fn pick<'a, T>(kind: &str, id: &str, all: &'a [T], id_of: fn(&T) -> &str) -> Result<&'a T, Error> {
    let found = all.iter().find(|it| id_of(it) == id);
    found.ok_or_else(|| text::unknown(kind, id, all.iter().map(id_of)))
}
