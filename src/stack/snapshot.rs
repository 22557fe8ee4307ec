//! Saving the records, so that the stack's own process can restart and rejoin the host's tasks.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize, Serializer};

use super::Stack;
use super::record::{Launch, Record};
use super::state::State;
use crate::{ActivityId, SnapshotError};

const FORMAT: u64 = 1;

#[derive(Serialize, Deserialize)]
struct Snapshot<S> {
    format: u64,
    state: S,
}

/// What every format has.
#[derive(Deserialize)]
struct Header {
    format: u64,
}

impl Stack {
    /// The records as versioned JSON, without the configuration and the packages.
    ///
    /// Save it before running a call's commands, so that the host never has a stub that the saved
    /// records lack. It holds the guests' intents, so keep it where guests cannot read or write it.
    pub fn snapshot(&self) -> Vec<u8> {
        serde_json::to_vec(&Snapshot {
            format: FORMAT,
            state: &self.state,
        })
        .expect("every map in the state has keys that JSON can spell")
    }

    /// Replaces the records by a snapshot's. Install the packages first; afterwards call
    /// [`sync`](Self::sync), and [`process_died`](Self::process_died) for each process that has gone.
    ///
    /// ```
    /// use backstack::{Config, Stack};
    ///
    /// let before = Stack::new(Config::new("org.box"))?;
    /// let mut after = Stack::new(Config::new("org.box"))?;
    /// after.load_snapshot(&before.snapshot())?;
    /// assert_eq!(after, before);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If it is malformed or of an unknown format, holds an activity that is not installed as it
    /// was, or fails [`check_invariants`](Self::check_invariants).
    pub fn load_snapshot(&mut self, bytes: &[u8]) -> Result<(), SnapshotError> {
        let Header { format } = parse(bytes)?;
        if format != FORMAT {
            return Err(SnapshotError::UnknownFormat(format));
        }
        let mut state = parse::<Snapshot<State>>(bytes)?.state;
        state.level = self.state.level;
        let tokens = state
            .records
            .iter()
            .filter_map(|(&id, record)| Some((record.token?, id)));
        state.tokens = tokens.collect();
        state.no_history_count = state.count_no_history();
        state.check(&self.setup.config)?;
        for task in &mut state.tasks {
            self.relink(&mut task.identity)?;
        }
        for id in state.all_records().collect::<Vec<_>>() {
            let record = state.record_mut(id);
            // A finishing activity may be the last trace of an uninstalled package.
            if record.finishing || record.is_outside() {
                record.launch = Arc::new(Launch::clone(&record.launch).with_digest());
            } else {
                self.relink(&mut record.launch)?;
            }
            record
                .ended_task
                .iter_mut()
                .try_for_each(|identity| self.relink(identity))?;
        }
        self.state = state;
        Ok(())
    }

    /// Checks a stored activity against the installed one, and shares that.
    fn relink(&self, launch: &mut Arc<Launch>) -> Result<(), SnapshotError> {
        let (user, name) = (launch.activity.user(), launch.activity.info.component());
        let installed = (self
            .setup
            .registry
            .named(user, name)
            .filter(|it| **it == launch.activity))
        .ok_or_else(|| SnapshotError::NotInstalled(user, name.clone()))?;
        let activity = installed.clone();
        *launch = Arc::new(
            Launch {
                activity,
                ..Launch::clone(launch)
            }
            .with_digest(),
        );
        Ok(())
    }
}

fn parse<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Result<T, SnapshotError> {
    serde_json::from_slice(bytes).map_err(|error| SnapshotError::Malformed(error.to_string()))
}

/// Makes equal states give equal bytes.
pub(super) fn in_key_order<S: Serializer>(
    records: &FxHashMap<ActivityId, Record>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    records
        .iter()
        .collect::<BTreeMap<_, _>>()
        .serialize(serializer)
}
