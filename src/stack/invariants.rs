//! What holds between any two calls, whatever the calls were.

use smallvec::{SmallVec, smallvec};

use super::Stack;
use super::record::{Record, ReportedState, StubPosition};
use super::state::State;
use crate::{ActivityId, BrokenInvariant, Config};

type Checked = Result<(), BrokenInvariant>;

macro_rules! ensure {
    ($holds:expr, $($problem:tt)*) => {
        if !$holds {
            return Err(BrokenInvariant(format!($($problem)*)));
        }
    };
}

/// Far from overflow, and beyond what any device could use up.
const MAX_COUNTER: u64 = 1 << 62;

impl Stack {
    /// Checks that the records agree with each other. For tests and fuzzing: no sequence of calls,
    /// however invalid, may make it fail. It looks at every record.
    ///
    /// # Errors
    ///
    /// The first contradiction found.
    pub fn check_invariants(&self) -> Result<(), BrokenInvariant> {
        ensure!(
            self.commands.is_empty() && !self.wants_sync,
            "a command was not handed out"
        );
        ensure!(self.state.undestroyed.is_empty(), "a call has not ended");
        self.state.check(&self.setup.config)?;
        self.state.check_bookkeeping()
    }
}

impl State {
    pub(super) fn check(&self, config: &Config) -> Checked {
        ensure!(self.counter < MAX_COUNTER, "the counter is out of range");
        self.check_membership()?;
        self.check_tasks()?;
        self.check_processes(config)?;
        self.all_records()
            .try_for_each(|id| self.check_record(id, self.record(id), config))?;
        let with_token = self
            .records
            .values()
            .filter(|it| it.token.is_some())
            .count();
        ensure!(
            self.tokens.len() == with_token,
            "a token belongs to no activity"
        );
        ensure!(
            self.no_history_count == self.count_no_history(),
            "the noHistory activities are miscounted"
        );
        for &(id, _) in &self.launching {
            let waits = self
                .live(id)
                .is_some_and(|it| it.token.is_none() && it.position.is_some());
            ensure!(waits, "{id} is pending but not launching");
        }
        ensure!(
            distinct(self.launching.iter().map(|it| it.0)),
            "an activity is pending twice"
        );
        for delivery in &self.deliveries {
            ensure!(
                self.records
                    .get(&delivery.to)
                    .is_some_and(|it| delivery.immediate || !it.finishing),
                "a delivery waits for the finished {}",
                delivery.to
            );
        }
        Ok(())
    }

    /// What nothing else relies on to be safe, so that a snapshot is not refused for it.
    fn check_bookkeeping(&self) -> Checked {
        for (id, record) in &self.records {
            let is_pending = |it: StubPosition| !it.confirmed || it.awaits_created;
            ensure!(
                record.token.is_none() || !record.position.is_some_and(is_pending),
                "{id} has a token, and its stub is still awaited"
            );
            let fits = match record.reported {
                ReportedState::Resumed => record.is_attached() || record.launch.is_no_history(),
                ReportedState::Stopped => !record.resumes_on_attach,
                _ => true,
            };
            ensure!(fits, "{id} is not in the state that it reported");
            let is_unmoved = |it: StubPosition| it.reordered || it.task != record.task;
            ensure!(
                record.finishing
                    || !self.steps.is_empty()
                    || !record.position.is_some_and(is_unmoved),
                "{id} has moved, and its stub will not follow"
            );
        }
        for task in self.tasks.iter().filter(|_| self.steps.is_empty()) {
            let z_order = |&id: &ActivityId| self.record(id).position.map(|it| it.z_order);
            ensure!(
                task.activities.iter().map(z_order).is_sorted(),
                "the stubs of {} are out of order",
                task.id
            );
        }
        ensure!(
            !(self.deliveries.iter()).any(|it| it.immediate && it.dispatched),
            "a delivery is kept though it has been received"
        );
        Ok(())
    }

    /// Each record is in exactly one list. The other checks rely on this.
    fn check_membership(&self) -> Checked {
        for id in self.all_records() {
            ensure!(
                self.records.contains_key(&id),
                "{id} is listed but has no record"
            );
        }
        ensure!(distinct(self.all_records()), "an activity is listed twice");
        ensure!(
            self.all_records().count() == self.records.len(),
            "a record is in no task"
        );
        for &id in self
            .awaiting_finish
            .iter()
            .chain(self.awaiting_destroy.keys())
        {
            ensure!(self.record(id).finishing, "{id} is live but in no task");
        }
        Ok(())
    }

    fn check_tasks(&self) -> Checked {
        ensure!(
            self.behind_home <= self.tasks.len(),
            "home is outside the order of tasks"
        );
        ensure!(
            distinct(self.tasks.iter().map(|it| it.id)),
            "two tasks have one id"
        );
        ensure!(
            distinct(self.tasks.iter().filter_map(|it| it.host())),
            "two tasks share a host task"
        );
        for (place, task) in self.tasks.iter().enumerate() {
            ensure!(
                !task.confirmed.0
                    || self
                        .stubs_in(place)
                        .all(|(.., position)| position.is_fully_confirmed()),
                "{} has a stub that no list has confirmed",
                task.id
            );
            ensure!(task.id.0 <= self.counter, "{} was never given out", task.id);
            ensure!(!task.activities.is_empty(), "{} is empty", task.id);
            for &id in &task.activities {
                let record = self.record(id);
                ensure!(
                    record.task == task.id && !record.finishing,
                    "{id} is not live in {}",
                    task.id
                );
                let user = task.identity.activity.user();
                ensure!(
                    record.activity().user() == user,
                    "{id} is in another user's task"
                );
                ensure!(
                    record.position.is_some() || !self.steps.is_empty(),
                    "{id} will get no stub"
                );
            }
        }
        Ok(())
    }

    fn check_processes(&self, config: &Config) -> Checked {
        ensure!(
            self.processes.len() <= config.slots.into(),
            "a slot is beyond the last"
        );
        ensure!(
            distinct(self.slots().map(|(_, it)| (
                it.owner.user(),
                it.owner.app(),
                it.owner.name()
            ))),
            "a process has two slots"
        );
        let mut counts: SmallVec<[usize; 8]> = smallvec![0; self.processes.len()];
        for id in self.all_records() {
            let record = self.record(id);
            if record.is_outside() {
                let is_placed = record.token.is_none() && record.position.is_some();
                ensure!(
                    is_placed,
                    "{id} is from outside, and has a token or no place"
                );
                continue;
            }
            let index = usize::from(record.slot.0);
            let owner = self
                .processes
                .get(index)
                .and_then(|it| Some(&it.as_ref()?.owner));
            ensure!(
                owner == Some(&record.activity().process),
                "{id} is in another process's slot"
            );
            counts[index] += 1;
        }
        for (slot, process) in self.slots() {
            ensure!(
                process.records == counts[usize::from(slot.0)],
                "{slot} miscounts its activities"
            );
            ensure!(
                process.running || process.records > 0,
                "{slot} is dead and unused, but taken"
            );
        }
        Ok(())
    }

    fn check_record(&self, id: ActivityId, record: &Record, config: &Config) -> Checked {
        ensure!(
            (1..=self.counter).contains(&id.0),
            "{id} was never given out"
        );
        ensure!(
            record
                .replacement
                .is_none_or(|it| record.finishing && it > id),
            "{id} has an impossible replacement"
        );
        match record.token {
            Some(token) => ensure!(
                self.tokens.get(&token) == Some(&id),
                "{id} shares its token"
            ),
            None => ensure!(
                matches!(
                    record.reported,
                    ReportedState::Launching | ReportedState::ProcessDied
                ),
                "{id} was created but has no token"
            ),
        }
        if let Some(position) = record.position {
            ensure!(
                position.variant <= config.extra_stubs,
                "{id} has a stub that is not declared"
            );
            ensure!(
                position.z_order.max(position.previous_z_order.unwrap_or(0)) <= self.counter,
                "{id} has a z-order that was never given out"
            );
        }
        if let Some(calling_activity) = record
            .pending_result
            .as_ref()
            .and_then(|pending| self.records.get(&pending.to))
        {
            let user = record.activity().user();
            ensure!(
                calling_activity.activity().user() == user,
                "{id} has a pending result for another user"
            );
        }
        Ok(())
    }
}

/// A set would be slower for the few that are usual, and a search checks after every move.
fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> bool {
    let mut sorted = SmallVec::<[T; 8]>::from_iter(items);
    sorted.sort_unstable();
    sorted.windows(2).all(|pair| pair[0] != pair[1])
}
