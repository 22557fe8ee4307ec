//! The value of `--subject`, and what it opens.

use std::str::FromStr;
use std::sync::Arc;

use backstack_model::Api;

use super::{AndroidPlayer, ContainerRun, Lockstep, ModelBesideAndroid, ModelPlayer};
use crate::domain::{Halt, Installed, Player};
use crate::host::HostKind;
use crate::host::android::Android;
use crate::subject::{About, Container, Features};
use crate::subjects::{ClassicContainer, ExecContainer, StackContainer};
use crate::support::error::{Error, Result, closest};

/// For a subject in another process that saves its states. More would hardly save any waiting.
const LANES: usize = 32;

#[derive(Debug, Clone, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Choice {
    Model,
    Android,
    Stack,
    StackPair,
    /// The command that starts it.
    #[strum(to_string = "exec:{0}")]
    Exec(String),
    Classic,
}

/// What keeps a container's stubs.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum HostChoice {
    /// The model, which is fast enough for exhaustive searches
    #[default]
    Simulated,
    /// Android's own window manager, which needs a JDK and Maven
    Android,
}

/// What is under test.
#[derive(Clone)]
pub(crate) enum Target {
    Model,
    Android(Arc<Android>),
    Container(Arc<dyn Container>, HostKind),
}

impl Target {
    /// For a scenario: a fresh device with these activities.
    pub(crate) fn player(&self, installed: &Arc<Installed>) -> Result<Box<dyn Player>, Halt> {
        Ok(match self {
            Self::Model => Box::new(ModelPlayer::new(installed.device.clone())),
            Self::Android(android) => Box::new(AndroidPlayer::new(android, installed)?),
            Self::Container(container, host) => {
                Box::new(ContainerRun::new(container, host, installed)?)
            }
        })
    }

    /// For a search: the same beside the model.
    pub(crate) fn lockstep(&self, installed: &Arc<Installed>) -> Result<Box<dyn Lockstep>, Halt> {
        match self {
            Self::Model => Err(Halt::Unsupported("the model has no second side".to_owned())),
            Self::Android(android) => Ok(Box::new(ModelBesideAndroid::new(android, installed)?)),
            Self::Container(container, host) => {
                Ok(Box::new(ContainerRun::new(container, host, installed)?))
            }
        }
    }

    pub(crate) fn about(&self) -> Option<&About> {
        match self {
            Self::Model | Self::Android(_) => None,
            Self::Container(container, _) => Some(container.about()),
        }
    }

    /// How many moves or sequences a search makes at a time.
    pub(crate) fn lanes(&self) -> usize {
        match self {
            Self::Container(container, HostKind::Simulated)
                if container.about().fingerprint_limit.is_some() =>
            {
                LANES
            }
            _ => 1,
        }
    }

    /// The moves that it supports.
    pub(crate) fn features(&self) -> Features {
        self.about().map_or(Features::all(), |about| about.features)
    }

    pub(crate) fn is_container(&self) -> bool {
        matches!(self, Self::Container(..))
    }

    pub(crate) fn is_android(&self) -> bool {
        matches!(self, Self::Android(_))
    }

    /// Android's own code, if it is the subject or the host.
    pub(crate) fn android(&self) -> Option<&Arc<Android>> {
        match self {
            Self::Android(android) | Self::Container(_, HostKind::Android(android)) => {
                Some(android)
            }
            _ => None,
        }
    }

    /// Readies Android at this level, and gives the name of its build. The others need nothing.
    pub(crate) fn prepare(&self, api: Api) -> Result<Option<String>> {
        self.android().map(|it| it.prepare(api)).transpose()
    }

    /// The same container on this host.
    pub(crate) fn on(self, host: HostChoice) -> Result<Self> {
        match (self, host) {
            (target, HostChoice::Simulated) => Ok(target),
            (Self::Container(container, _), HostChoice::Android) => {
                let android = Arc::new(Android::new()?);
                Ok(Self::Container(container, HostKind::Android(android)))
            }
            _ => Err(Error::new("only a container runs on a host")
                .at("--host")
                .help("name one with `--subject`, such as `--subject stack`")),
        }
    }

    /// Another container on the same host.
    pub(crate) fn with(&self, container: Arc<dyn Container>) -> Self {
        match self {
            Self::Container(_, host) => Self::Container(container, host.clone()),
            _ => container.into(),
        }
    }
}

impl From<Arc<dyn Container>> for Target {
    fn from(container: Arc<dyn Container>) -> Self {
        Self::Container(container, HostKind::Simulated)
    }
}

impl Choice {
    const NAMED: [Self; 5] = [
        Self::Model,
        Self::Android,
        Self::Stack,
        Self::StackPair,
        Self::Classic,
    ];

    /// As [`Self::open`], but the stack is checked only after each move, and not after each call.
    pub(crate) fn open_for_speed(&self) -> Result<Target> {
        let stack = match self {
            Self::Stack => StackContainer::with_extra_stubs(),
            Self::StackPair => StackContainer::with_classic_pair(),
            _ => return self.open(),
        };
        Ok(Target::from(
            Arc::new(stack.checking_each_call(false)) as Arc<dyn Container>
        ))
    }

    pub(crate) fn open(&self) -> Result<Target> {
        Ok(Target::from(match self {
            Self::Model => return Ok(Target::Model),
            Self::Android => return Ok(Target::Android(Arc::new(Android::new()?))),
            Self::Stack => Arc::new(StackContainer::with_extra_stubs()) as Arc<dyn Container>,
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
        let names = Self::NAMED.map(|choice| choice.to_string());
        if let Some(at) = names.iter().position(|name| name == typed) {
            return Ok(Self::NAMED[at].clone());
        }
        Err(match closest(typed, names.iter().map(String::as_str)) {
            Some(meant) => format!("unknown subject; did you mean `{meant}`?"),
            None => format!("expected {} or exec:COMMAND", names.join(", ")),
        })
    }
}
