//! `backstack explain`

use std::path::PathBuf;

use backstack_model::Api;
use serde::Serialize;

use super::{Format, Verdict, parse_api};
use crate::jobs::explain::Explanation;
use crate::jobs::run::highest_level;
use crate::player::{Choice, HostChoice};
use crate::scenario::catalogue;
use crate::scenario::{self, Script, Status};
use crate::support::error::{Error, Locate, Result};
use crate::support::{terminal, text};

/// Explain a scenario step by step: the stacks, the callbacks, and the rules behind them
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  backstack explain scenario.json --api 28
  backstack explain scenario.json --subject android --api 33
  backstack explain --rule clear-top/recreates-standard
  backstack explain counterexample.json --subject classic")]
pub(super) struct Args {
    /// A file of scenarios, or a folder of them
    #[arg(required_unless_present = "rule", conflicts_with = "rule")]
    path: Option<PathBuf>,
    /// Explain the scenarios of this built-in rule instead
    #[arg(long, value_name = "ID")]
    rule: Option<String>,
    /// Only the scenario with this id
    #[arg(long)]
    id: Option<String>,
    /// Play it on android, or also show what a container makes of each step: stack, stack-pair, classic or exec:COMMAND
    #[arg(long, default_value = "model")]
    subject: Choice,
    /// What a container runs on
    #[arg(long, value_enum, default_value_t)]
    host: HostChoice,
    /// The API level, 23 to 37, even one that the scenario does not list [default: its highest]
    #[arg(long, value_parser = parse_api)]
    api: Option<Api>,
}

#[derive(Serialize)]
struct Explanations {
    scenarios: Vec<Explanation>,
}

pub(super) fn run(args: Args, format: Format) -> Result<Verdict> {
    let scripts = args.scripts()?;
    let target = args.subject.open()?.on(args.host)?;
    let mut scenarios = Vec::new();
    for script in &scripts {
        let api = args.api.unwrap_or_else(|| highest_level(script, &target));
        let build = target.prepare(api)?;
        if script.levels(Some(api)).is_empty() {
            let id = text::shortened(&script.scenario.id);
            terminal::warn(format!("`{id}` is not known to hold at API {api}"));
        }
        let played = scenario::play(script, api, &target)?;

        scenarios.push(Explanation::new(&script.scenario, &played, build));
    }
    let failed = scenarios.iter().any(|it| it.status == Status::Failed);
    let text = Vec::from_iter(scenarios.iter().map(Explanation::to_string)).join("\n");
    format.print(text, &Explanations { scenarios })?;
    Ok(if failed { Verdict::Fail } else { Verdict::Pass })
}

impl Args {
    fn scripts(&self) -> Result<Vec<Script>> {
        let scripts = match &self.rule {
            Some(id) => {
                let rules = catalogue::load(&[])?;
                let rule = pick("rule", id, &rules, |rule| rule.id());
                rule.at("--rule")?.scripts.clone()
            }
            None => scenario::load(self.path.as_slice())?,
        };
        let Some(id) = &self.id else {
            return Ok(scripts);
        };
        let script = pick("scenario", id, &scripts, |script| &script.scenario.id);
        Ok(vec![script.at("--id")?.clone()])
    }
}

fn pick<'a, T>(kind: &str, id: &str, all: &'a [T], id_of: fn(&T) -> &str) -> Result<&'a T, Error> {
    let found = all.iter().find(|it| id_of(it) == id);
    found.ok_or_else(|| text::unknown(kind, id, all.iter().map(id_of)))
}
