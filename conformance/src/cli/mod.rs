//! The command line. Each command has a file of its own with its `Args` and its `run`.

mod app_search;
mod audit;
mod diff;
mod diff_apps;
mod explain;
mod explore;
mod extras;
mod inspect;
mod merge;
mod record;
mod run;
mod schema;
mod serve;
mod verify;

use std::fmt::Display;
use std::path::Path;
use std::process::ExitCode;

use backstack_model::Api;
use clap::{CommandFactory, Parser, Subcommand, ValueEnum};

use crate::report::{Report, Summary, Verdict};
use crate::support::error::{Error, Result};
use crate::support::terminal;

const EXAMPLES: &str = "\
Examples:
  backstack verify                                  check the stack against Android
  backstack verify app.apk --profile release        the same with a real app, deeper
  backstack verify --subject 'exec:java MyAdapter'  check your own container
  backstack run scenario.json --subject android     play it on Android's own code
  backstack audit AndroidManifest.xml               find an app's back-stack hazards
  backstack explain scenario.json                   show a scenario step by step

Exit status:
  0  all held
  1  something failed or differs
  2  unusable input
  3  stopped before the stated bounds were covered";

/// Checks Android back stacks against a model of Android, and against its own code.
#[derive(Parser)]
#[command(name = "backstack", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// How to print the result
    #[arg(long, global = true, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Subcommand)]
enum Command {
    Verify(verify::Args),
    Run(run::Args),
    Record(record::Args),
    Explain(explain::Args),
    Explore(explore::Args),
    Diff(diff::Args),
    Inspect(inspect::Args),
    Audit(audit::Args),
    Merge(merge::Args),
    Serve(serve::Args),
    Schema(schema::Args),
    /// Decode the proxy extras of a stub's intent
    Extras(extras::Args),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(backstack completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Json,
    /// For code scanning; `audit` only
    Sarif,
}

impl Format {
    /// Prints a command's result. Users' text in `text` has been through [`terminal::plain`].
    fn print(self, text: impl Display, json: &impl serde::Serialize) -> Result<()> {
        match self {
            Self::Text => terminal::print(&text.to_string()),
            Self::Json | Self::Sarif => terminal::print_json(json),
        }
    }
}

const UNUSABLE_INPUT: u8 = 2;

/// Runs the `backstack` command with the process's arguments.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    match dispatch(cli.command, cli.format) {
        Ok(verdict) => ExitCode::from(verdict.exit_status()),
        Err(error) => {
            terminal::report_error(&error);
            ExitCode::from(UNUSABLE_INPUT)
        }
    }
}

fn dispatch(command: Command, format: Format) -> Result<Verdict> {
    if format == Format::Sarif && !matches!(command, Command::Audit(_)) {
        return Err(Error::new("only `audit` prints SARIF").at("--format"));
    }
    match command {
        Command::Verify(args) => verify::run(args, format),
        Command::Run(args) => run::run(args, format),
        Command::Record(args) => record::run(args, format),
        Command::Explain(args) => explain::run(args, format),
        Command::Explore(args) => explore::run(args, format),
        Command::Schema(args) => schema::run(args),
        Command::Inspect(args) => inspect::run(args, format),
        Command::Audit(args) => audit::run(args, format),
        Command::Diff(args) => diff::run(args, format),
        Command::Merge(args) => merge::run(args, format),
        Command::Extras(args) => extras::run(args, format),
        Command::Serve(args) => serve::run(args),
        Command::Completions { shell } => print_completions(shell),
    }
}

/// For a report that was written to `folder`.
fn print_report(report: &Report, folder: &Path, format: Format) -> Result<Verdict> {
    let summary = Summary {
        report,
        folder: Some(folder),
    };
    format.print(summary, &report.with_paths_from(folder))?;
    Ok(report.status())
}

fn parse_api(typed: &str) -> Result<Api, String> {
    let level = typed
        .parse()
        .map_err(|_| "expected a number from 23 to 37")?;
    Api::new(level).map_err(|error| error.to_string())
}

fn print_completions(shell: clap_complete::Shell) -> Result<Verdict> {
    let mut script: Vec<u8> = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "backstack", &mut script);
    terminal::print(&String::from_utf8_lossy(&script))?;
    Ok(Verdict::Pass)
}
