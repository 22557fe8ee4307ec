//! Holding a subject's own records against the host's tasks.

use backstack_model::Lifecycle;

use super::ContainerRun;
use crate::domain::{Failures, Halt, Installed, Property};
use crate::host::{HostState, LiveStub, host_task_id};
use crate::subject::{ActivityRecord, RecordState, Records};

impl ContainerRun {
    pub(super) fn check_records(&mut self) -> Result<(), Halt> {
        let Some(subject) = &mut self.subject else {
            return Ok(());
        };
        self.records.clear();
        self.log.saw_records = subject.records(&mut self.records)?;
        if self.log.saw_records {
            let check = RecordCheck {
                records: &self.records,
                host: &self.host.state,
                installed: &self.installed,
            };
            check.run(&mut self.log.failures);
        }
        Ok(())
    }
}

struct RecordCheck<'a> {
    records: &'a Records,
    host: &'a HostState,
    installed: &'a Installed,
}

impl RecordCheck<'_> {
    fn run(&self, failures: &mut Failures) {
        if let Some(wrong) = self.orphan_task() {
            failures.add(Property::NoOrphanTask, wrong);
        }
        let records = self.records;
        let stubs = || self.host.stubs.iter().filter(|it| !it.is_outside());
        for stub in stubs() {
            let mut own = records
                .activities
                .iter()
                .filter(|it| it.id == stub.guest.record);
            let (property, wrong) = match (own.next(), own.next()) {
                (None, _) => (Property::NoOrphanActivity, "has no record"),
                (Some(_), Some(_)) => (Property::NoOrphanActivity, "is recorded twice"),
                (Some(record), None) => match self.disagreement(record, stub) {
                    Some(found) => found,
                    None => continue,
                },
            };
            failures.add(
                property,
                format!("{} {wrong}", self.installed.name(stub.guest.activity)),
            );
        }
        let has_stub = |it: &ActivityRecord| {
            self.host
                .stubs
                .iter()
                .any(|stub| stub.guest.record == it.id)
        };
        if !records.activities.iter().all(has_stub) || records.activities.len() < stubs().count() {
            failures.add(
                Property::NoOrphanActivity,
                "the records and the stubs are not one to one",
            );
        }
        let mut slots = records.slots.iter().enumerate();
        if let Some((_, slot)) = slots.find(|&(at, slot)| records.slots[..at].contains(slot)) {
            failures.add(
                Property::SlotsConsistent,
                format!("slot {slot} has two owners"),
            );
        }
        if records.pending_launches > 0 {
            failures.add(
                Property::LaunchesDrain,
                "a launch is still pending after the timeout",
            );
        }
    }

    fn orphan_task(&self) -> Option<&'static str> {
        let Records {
            tasks, activities, ..
        } = self.records;
        let hosted = || (self.host.tasks()).map(|task| Some(host_task_id(task[0].task)));
        for (place, task) in tasks.iter().enumerate() {
            let has_outsider = (self.host.stubs.iter())
                .any(|it| it.is_outside() && task.host == Some(host_task_id(it.task)));
            if !has_outsider && activities.iter().all(|it| it.task != Some(place)) {
                return Some("a task record has no live activity");
            }
            if !hosted().any(|id| id == task.host) {
                return Some("a task record has no task on the host");
            }
        }
        let recorded = |id| tasks.iter().filter(|task| task.host == id).count() == 1;
        (!hosted().all(recorded)).then_some("a task of stubs does not have exactly one record")
    }

    fn disagreement(
        &self,
        record: &ActivityRecord,
        stub: &LiveStub,
    ) -> Option<(Property, &'static str)> {
        let who = stub.who();
        let task = record.task.and_then(|place| self.records.tasks.get(place));
        let lifecycle = stub.lifecycle;
        // At API 35 and 36 a process that attaches may resume a covered activity as well.
        let is_top = self
            .host
            .stubs
            .last()
            .is_some_and(|it| it.token == stub.token)
            && self.host.behind_home < self.host.tasks().count();
        Some(match record.state {
            _ if task.is_none_or(|task| task.host != Some(who.task)) => {
                (Property::NoOrphanActivity, "is not recorded in its task")
            }
            _ if task.is_some_and(|task| task.user != who.user) => (
                Property::UsersIsolated,
                "is recorded in another user's task",
            ),
            _ if record.slot != stub.slot => {
                (Property::SlotsConsistent, "is recorded in another slot")
            }
            _ if !self.records.slots.contains(&record.slot) => {
                (Property::NoOrphanActivity, "is in no recorded process")
            }
            Some(RecordState::Launching) if lifecycle != Lifecycle::Initializing => {
                (Property::LifecycleOrder, "is recorded as not yet created")
            }
            Some(RecordState::Resumed) if lifecycle != Lifecycle::Resumed => (
                Property::OneResumed,
                "is recorded as resumed, and is not the top of the front task",
            ),
            Some(RecordState::Covered) if is_top && lifecycle == Lifecycle::Resumed => {
                (Property::OneResumed, "is resumed, and is not recorded so")
            }
            _ => return None,
        })
    }
}
