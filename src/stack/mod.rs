//! The stack. A call goes through three layers, and only the last one thinks about stubs:
//!
//! 1. `start`, `finish`, `callbacks`, `sync`, `visibility` and `process` take the call and refuse
//!    what is wrong;
//! 2. `prepare`, `place`, `reset`, `identity` and `finish` apply Android's rules to the records in
//!    `state`, and ask `level` where those differ;
//! 3. `reconcile`, `leftovers` and `delivery` turn the changed records into commands.

mod callbacks;
mod canonical;
mod classes;
mod delivery;
mod dump;
mod finish;
mod identity;
mod invariants;
mod leftovers;
mod level;
mod outside;
mod place;
mod prepare;
mod process;
mod query;
mod reconcile;
mod record;
mod request;
mod reset;
mod snapshot;
mod start;
mod starters;
mod state;
mod sync;
mod visibility;

use std::fmt;
use std::sync::Arc;

pub use callbacks::{Created, Restored};
pub use canonical::Renaming;
pub(crate) use level::Level;
pub use query::{ActivityView, Lifecycle, ProcessView, TaskView};
pub use request::{Attempt, Caller, Outcome, Started};

use crate::resolve::Registry;
use crate::{Command, Config, ConfigError};

/// The back stack of every guest in a container, with the behaviour of Android 14, 15, 16 or 17:
/// see [`Config::api_level`].
///
/// It does no I/O and reads no clock. Each call takes an event and the time, and gives the
/// [`Command`]s that make the host follow. A call that fails has changed nothing.
///
/// 1. [`install`](Self::install) each guest for each user.
/// 2. When a guest starts or finishes an activity, call [`sync`](Self::sync) and then
///    [`start_activity`](Self::start_activity), [`finish`](Self::finish) or [`back`](Self::back).
/// 3. When the host launches a stub, [`restore`](Self::restore) its guest and report
///    [`created`](Self::created); later [`resumed`](Self::resumed), [`stopped`](Self::stopped) and
///    [`destroyed`](Self::destroyed). Call `sync` after a batch of these.
/// 4. Report [`process_died`](Self::process_died), and call [`tick`](Self::tick) at
///    [`next_deadline`](Self::next_deadline).
///
/// Run the commands of one call before making the next. A clone shares the configuration and the
/// packages, and copies only the records.
#[derive(PartialEq, Eq)]
pub struct Stack {
    setup: Arc<Setup>,
    state: state::State,
    /// The commands of the call under way. Empty between calls.
    commands: Vec<Command>,
    /// The call under way ends with [`Command::Sync`].
    wants_sync: bool,
}

#[derive(Clone, PartialEq, Eq)]
struct Setup {
    config: Config,
    registry: Registry,
}

impl Stack {
    /// A stack with nothing installed.
    ///
    /// # Errors
    ///
    /// If a count in `config` is out of range or a name is not a Java name.
    pub fn new(config: Config) -> Result<Self, ConfigError> {
        config.check()?;
        let state = state::State {
            level: Level(config.api_level),
            ..Default::default()
        };
        Ok(Self {
            setup: Arc::new(Setup {
                config,
                registry: Registry::default(),
            }),
            state,
            commands: Vec::new(),
            wants_sync: false,
        })
    }
}

impl Clone for Stack {
    fn clone(&self) -> Self {
        Self {
            setup: self.setup.clone(),
            state: self.state.clone(),
            commands: self.commands.clone(),
            wants_sync: self.wants_sync,
        }
    }

    fn clone_from(&mut self, source: &Self) {
        if !Arc::ptr_eq(&self.setup, &source.setup) {
            self.setup = source.setup.clone();
        }
        self.state.clone_from(&source.state);
        self.commands.clone_from(&source.commands);
        self.wants_sync = source.wants_sync;
    }
}

impl fmt::Debug for Stack {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.dump())
    }
}
