//! `backstack serve`.

use std::io::{self, BufReader, BufWriter};

use super::Verdict;
use crate::player::{Choice, Target};
use crate::subjects;
use crate::support::error::{Error, Result};
use crate::support::lines::BUFFER_BYTES;

const EXAMPLES: &str = "\
Examples:
  backstack verify --subject 'exec:backstack serve'
  echo '{\"id\":1,\"now\":0,\"event\":\"hello\",\"protocol\":1}' | backstack serve

It reads and writes JSON lines whatever --format says. docs/protocol.md describes them.";

/// Offer our stack on standard input and output, as an `exec:` subject
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The container to offer: stack, stack-pair or classic
    #[arg(long, default_value = "stack")]
    subject: Choice,
}

pub(super) fn run(args: Args) -> Result<Verdict> {
    let Target::Container(container, _) = args.subject.open_for_speed()? else {
        return Err(Error::new(format!(
            "`{}` is not a container, and cannot be served",
            args.subject
        )));
    };
    let output = BufWriter::with_capacity(BUFFER_BYTES, io::stdout().lock());
    let input = BufReader::with_capacity(BUFFER_BYTES, io::stdin().lock());
    subjects::serve(&*container, input, output)?;
    Ok(Verdict::Pass)
}
