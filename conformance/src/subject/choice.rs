//! The value of `--subject`.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::classic::ClassicContainer;
use super::exec::ExecContainer;
use super::{Container, StackContainer};
use crate::error::{Result, closest};

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Choice {
    Model,
    Stack,
    StackPair,
    /// The command that starts it.
    Exec(String),
    Classic,
}

/// What scenarios are played on.
#[derive(Clone)]
pub(crate) enum Candidate {
    Model,
    Container(Arc<dyn Container>),
}

impl Choice {
    const NAMED: [(&str, Self); 4] = [
        ("model", Self::Model),
        ("stack", Self::Stack),
        ("stack-pair", Self::StackPair),
        ("classic", Self::Classic),
    ];

    pub(crate) fn open(&self) -> Result<Candidate> {
        Ok(Candidate::Container(match self {
            Self::Model => return Ok(Candidate::Model),
            Self::Stack => Arc::new(StackContainer::with_extra_stubs()),
            Self::StackPair => Arc::new(StackContainer::with_classic_pair()),
            Self::Exec(command) => Arc::new(ExecContainer::open(command)?),
            Self::Classic => Arc::new(ClassicContainer::new()),
        }))
    }
}

impl FromStr for Choice {
    type Err = String;

    fn from_str(typed: &str) -> Result<Self, String> {
        if let Some(command) = typed.strip_prefix("exec:") {
            return Ok(Self::Exec(command.to_owned()));
        }
        let names = Self::NAMED.map(|(name, _)| name);
        let named = Self::NAMED.into_iter().find(|(name, _)| *name == typed);
        named
            .map(|(_, choice)| choice)
            .ok_or_else(|| match closest(typed, names) {
                Some(meant) => format!("unknown subject; did you mean `{meant}`?"),
                None => format!("expected {} or exec:COMMAND", names.join(", ")),
            })
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Self::Exec(command) = self {
            return write!(f, "exec:{command}");
        }
        let named = Self::NAMED.into_iter().find(|(_, choice)| choice == self);
        f.write_str(named.map_or("", |(name, _)| name))
    }
}
