//! The value of `--subject`, and what it opens.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use backstack_model::Api;

use super::{AndroidPlayer, ContainerRun, Lockstep, ModelBesideAndroid, ModelPlayer};
use crate::domain::{Halt, Installed, Player};
use crate::host::android::Android;
use crate::subject::{About, Container, Features};
use crate::subjects::{ClassicContainer, ExecContainer, StackContainer};
use crate::support::error::{Result, closest};

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Choice {
    Model,
    Android,
    Stack,
    StackPair,
    /// The command that starts it.
    Exec(String),
    Classic,
}

/// What is under test.
#[derive(Clone)]
pub(crate) enum Target {
    Model,
    Android(Arc<Android>),
    Container(Arc<dyn Container>),
}

impl Target {
    /// For a scenario: a fresh device with these activities.
    pub(crate) fn player(&self, installed: &Arc<Installed>) -> Result<Box<dyn Player>, Halt> {
        Ok(match self {
            Self::Model => Box::new(ModelPlayer::new(installed.device.clone())),
            Self::Android(android) => Box::new(AndroidPlayer::new(android, installed)?),
            Self::Container(container) => Box::new(ContainerRun::new(container, installed)?),
        })
    }

    /// For a search: the same beside the model.
    pub(crate) fn lockstep(&self, installed: &Arc<Installed>) -> Result<Box<dyn Lockstep>, Halt> {
        match self {
            Self::Model => Err(Halt::Unsupported("the model has no second side".to_owned())),
            Self::Android(android) => Ok(Box::new(ModelBesideAndroid::new(android, installed)?)),
            Self::Container(container) => Ok(Box::new(ContainerRun::new(container, installed)?)),
        }
    }

    pub(crate) fn about(&self) -> Option<&About> {
        match self {
            Self::Model | Self::Android(_) => None,
            Self::Container(container) => Some(container.about()),
        }
    }

    /// The moves that it supports.
    pub(crate) fn features(&self) -> Features {
        self.about().map_or(Features::all(), |about| about.features)
    }

    pub(crate) fn is_container(&self) -> bool {
        matches!(self, Self::Container(_))
    }

    pub(crate) fn is_android(&self) -> bool {
        matches!(self, Self::Android(_))
    }

    /// Readies Android at this level, and gives the name of its build. The others need nothing.
    pub(crate) fn prepare(&self, api: Api) -> Result<Option<String>> {
        match self {
            Self::Android(android) => android.prepare(api).map(Some),
            _ => Ok(None),
        }
    }
}

impl Choice {
    const NAMED: [(&str, Self); 5] = [
        ("model", Self::Model),
        ("android", Self::Android),
        ("stack", Self::Stack),
        ("stack-pair", Self::StackPair),
        ("classic", Self::Classic),
    ];

    pub(crate) fn open(&self) -> Result<Target> {
        Ok(Target::Container(match self {
            Self::Model => return Ok(Target::Model),
            Self::Android => return Ok(Target::Android(Arc::new(Android::new()?))),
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
