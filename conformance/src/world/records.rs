//! Holding a subject's own records against the host's tasks.

use backstack_model::Lifecycle;

use super::{Rig, World};
use crate::host::{LiveStub, Phone, host_task_id};
use crate::play::{Halt, Installed, Property};
use crate::subject::{ActivityRecord, RecordState, Records};

impl World {
    pub(super) fn check_records(&mut self, rig: &mut Rig) -> Result<(), Halt> {
        rig.records.clear();
        let shown = self.subject.records(&mut rig.records);
        rig.saw_records = shown.map_err(|ended| Halt::Ended(ended.0))?;
        if !rig.saw_records {
            return Ok(());
        }
        let books = Books {
            records: &rig.records,
            phone: &self.phone,
            installed: &rig.installed,
        };
        books.audit(&mut |property, detail| rig.wiring.fault(property, detail));
        Ok(())
    }
}

struct Books<'a> {
    records: &'a Records,
    phone: &'a Phone,
    installed: &'a Installed,
}

impl Books<'_> {
    fn audit(&self, fault: &mut impl FnMut(Property, String)) {
        if let Some(wrong) = self.orphan_task() {
            fault(Property::NoOrphanTask, wrong.to_owned());
        }
        let records = self.records;
        for stub in &self.phone.stubs {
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
            fault(
                property,
                format!("{} {wrong}", self.installed.name(stub.guest.activity)),
            );
        }
        let has_stub = |it: &ActivityRecord| {
            self.phone
                .stubs
                .iter()
                .any(|stub| stub.guest.record == it.id)
        };
        if !records.activities.iter().all(has_stub)
            || records.activities.len() < self.phone.stubs.len()
        {
            fault(
                Property::NoOrphanActivity,
                "the records and the stubs are not one to one".to_owned(),
            );
        }
        let mut slots = records.slots.iter().enumerate();
        if let Some((_, slot)) = slots.find(|&(at, slot)| records.slots[..at].contains(slot)) {
            fault(
                Property::SlotsConsistent,
                format!("slot {slot} has two owners"),
            );
        }
        if records.pending_launches > 0 {
            fault(
                Property::LaunchesDrain,
                "a launch is still pending after the timeout".to_owned(),
            );
        }
    }

    fn orphan_task(&self) -> Option<&'static str> {
        let Records {
            tasks, activities, ..
        } = self.records;
        let hosted = || {
            self.phone
                .state
                .tasks()
                .map(|task| Some(host_task_id(task.id())))
        };
        for (place, task) in tasks.iter().enumerate() {
            if activities.iter().all(|it| it.task != Some(place)) {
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
        let lifecycle = self.phone.state.instance(stub.token)?.lifecycle();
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
            Some(RecordState::Launching) => {
                (Property::LifecycleOrder, "is recorded as not yet created")
            }
            Some(RecordState::Resumed) if lifecycle != Lifecycle::Resumed => (
                Property::OneResumed,
                "is recorded as resumed, and is not the top of the front task",
            ),
            Some(RecordState::Covered) if lifecycle == Lifecycle::Resumed => {
                (Property::OneResumed, "is resumed, and is not recorded so")
            }
            _ => return None,
        })
    }
}
