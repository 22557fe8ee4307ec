//! Holding a subject's own records against the host's tasks.

use backstack::ComponentName;
use backstack_model::Lifecycle;

use super::ContainerRun;
use crate::domain::{Failures, Halt, HostCallback, Installed, Property};
use crate::host::{HostState, LiveStub, host_task_id};
use crate::subject::{ActivityRecord, MoreFeatures, RecordState, Records};
use crate::support::text;

/// When the records are looked at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Audit {
    /// They may lag behind the host, and need only agree with each other.
    InFlight,
    BeforeTimeout,
    AfterTimeout,
}

impl ContainerRun {
    /// Tells whether they hold anything that the timeout has to clear.
    pub(super) fn check_records(&mut self, audit: Audit) -> Result<bool, Halt> {
        let Ok(subject) = &mut self.subject else {
            return Ok(false);
        };
        self.records.clear();
        if !subject.records(&mut self.records)? {
            return Ok(false);
        }
        let (records, failures) = (&self.records, &mut self.log.failures);
        let check = RecordCheck {
            records,
            host: &self.host.state,
            installed: &self.installed,
            frees_slots: self.more_features.contains(MoreFeatures::FULL_SLOTS),
            has_states: self.host.faults.loses != Some(HostCallback::Created),
        };
        check.among_themselves(failures);
        if audit != Audit::InFlight {
            check.against_the_host(audit, failures);
        }
        let at_stake = &mut self.log.at_stake;
        (at_stake.records, at_stake.invariants) = (true, records.invariants.is_some());
        at_stake.record_states =
            check.has_states && records.activities.iter().any(|it| it.state.is_some());
        let is_pending = records.pending_launches > 0;
        at_stake.pending_launch |= is_pending;
        if is_pending && audit == Audit::AfterTimeout {
            let detail = "a launch is still pending after the timeout";
            failures.add(Property::LaunchesDrain, detail);
        }
        let is_waiting = is_pending || records.activities.iter().any(|it| it.task.is_none());
        if audit != Audit::InFlight && self.more_features.contains(MoreFeatures::CALLING_ACTIVITY) {
            self.check_callers();
        }
        Ok(is_waiting)
    }

    fn check_callers(&mut self) {
        for stub in self.host.state.stubs.iter().filter(|it| !it.is_outside()) {
            let Some(native) = stub
                .stands_for
                .and_then(|id| self.oracle.native.instance(id))
            else {
                continue;
            };
            let asker = |id| self.oracle.askers.iter().find(|it| it.0 == id);
            let asker = native.request().and_then(|it| asker(it.to));
            let right = asker.map(|&(_, activity)| self.guests.infos[activity.index()].component());
            let told = self
                .records
                .callers
                .iter()
                .find(|it| it.of == stub.guest.record);
            let (activity, package) = told.map_or((None, None), |it| {
                (it.activity.as_ref(), it.package.as_deref())
            });
            let (call, own, right) = match right {
                _ if activity != right => (
                    "getCallingActivity",
                    activity.map(ComponentName::class),
                    right.map(ComponentName::class),
                ),
                _ => (
                    "getCallingPackage",
                    package,
                    right.map(ComponentName::package),
                ),
            };
            if own != right || call == "getCallingActivity" {
                let name = self.installed.name(stub.guest.activity);
                let [own, right] = [own, right].map(|it| text::shortened(it.unwrap_or("null")));
                let detail =
                    format!("{call} gives {name} {own}, where on Android it gives {right}");
                self.log.failures.add(Property::MatchesReference, detail);
            }
        }
    }
}

struct RecordCheck<'a> {
    records: &'a Records,
    host: &'a HostState,
    installed: &'a Installed,
    /// The subject has had the callbacks that tell it the states.
    has_states: bool,
    frees_slots: bool,
}

impl RecordCheck<'_> {
    fn among_themselves(&self, failures: &mut Failures) {
        let Records {
            slots, invariants, ..
        } = self.records;
        if let Some(Err(broken)) = invariants {
            failures.add(Property::InvariantsHold, text::shortened(broken));
        }
        let mut places = slots.iter().enumerate();
        if let Some((_, slot)) = places.find(|&(at, slot)| slots[..at].contains(slot)) {
            failures.add(
                Property::SlotsConsistent,
                format!("slot {slot} has two owners"),
            );
        }
    }

    fn against_the_host(&self, audit: Audit, failures: &mut Failures) {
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
        // One that finished without a token may wait for a `created` until the timeout.
        let may_linger = |it: &ActivityRecord| audit == Audit::BeforeTimeout && it.task.is_none();
        if !records
            .activities
            .iter()
            .all(|it| has_stub(it) || may_linger(it))
            || records.activities.len() < stubs().count()
        {
            failures.add(
                Property::NoOrphanActivity,
                "the records and the stubs are not one to one",
            );
        }
        let is_bound = |slot| self.host.processes.iter().any(|it| it.slot == slot);
        if let Some(slot) = records.slots.iter().find(|&&it| !is_bound(it)).filter(|_| {
            self.frees_slots
                && (audit == Audit::AfterTimeout || records.activities.iter().all(has_stub))
        }) {
            let detail =
                format!("slot {slot} is kept for a process that has died and left nothing");
            failures.add(Property::SlotsConsistent, detail);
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
        Some(match record.state.filter(|_| self.has_states) {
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
