//! `backstack schema`

use schemars::{JsonSchema, schema_for};

use super::Verdict;
use crate::scenario::Scenario;
use crate::scenario::catalogue::RuleFile;
use crate::support::error::Result;
use crate::support::terminal;

/// Print the JSON Schema of a file format
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  backstack schema > scenario.schema.json
  backstack schema rules > rules.schema.json")]
pub(super) struct Args {
    #[arg(value_enum, default_value_t = Kind::Scenario)]
    kind: Kind,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// A file for `run` and `explain`
    Scenario,
    /// A file for `verify --rules`
    Rules,
}

/// One scenario or an array of them. Each line of a `.jsonl` file is one scenario.
#[derive(JsonSchema)]
#[serde(untagged)]
#[expect(dead_code, reason = "only its schema is used")]
enum ScenarioFile {
    One(Box<Scenario>),
    Several(Vec<Scenario>),
}

pub(super) fn run(args: Args) -> Result<Verdict> {
    terminal::print_json(&match args.kind {
        Kind::Scenario => schema_for!(ScenarioFile),
        Kind::Rules => schema_for!(RuleFile),
    })?;
    Ok(Verdict::Pass)
}
