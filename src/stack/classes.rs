//! Which class a stub gets. The host's flags know only classes, so that decides what they can reach.

use super::record::{Record, StubPosition};
use super::state::State;
use crate::ActivityId;

impl State {
    /// Whether the host's `REORDER_TO_FRONT`, which knows only classes, would move this stub.
    pub(super) fn is_topmost_of_its_class(&self, id: ActivityId, position: StubPosition) -> bool {
        let stub = self.record(id).stub(position.variant);
        // The task's own list would miss a stub whose record has just moved to another task.
        !self.records.iter().any(|(other, record)| {
            let above = record
                .position_in(position.task)
                .filter(|it| it.z_order > position.z_order);
            above.is_some_and(|it| record.stub(it.variant) == stub)
                && !self.awaiting_destroy.contains_key(other)
        })
    }

    /// Without extra stubs: the instances that will be re-created in a task, if it has a stub without
    /// a token. That has to go before a new one hides it.
    pub(super) fn hidden_by_one_pair(&self, place: usize) -> Vec<ActivityId> {
        let task = &self.tasks[place];
        let (mut z_order_beneath, mut lifted, mut hidden) = (0, Vec::new(), Vec::new());
        if !(self.stubs_in(place)).any(|(_, it, _)| it.is_uncreated()) {
            return hidden;
        }
        for &id in &task.activities {
            let record = self.record(id);
            match record.position_in(task.id) {
                Some(it) if lifted.is_empty() && it.z_order > z_order_beneath => {
                    z_order_beneath = it.z_order;
                    continue;
                }
                Some(it)
                    if !record.is_outside()
                        && (lifted.contains(&record.stub(0))
                            || !self.is_topmost_of_its_class(id, it)) =>
                {
                    hidden.push(id);
                }
                _ => {}
            }
            lifted.push(record.stub(0));
        }
        hidden
    }

    /// With extra stubs: the stubs without a token that have to be lifted over new ones, if those
    /// of their kind outnumber the `pool`. They have to go while their classes still reach them.
    pub(super) fn hidden_once_classes_run_out(&self, place: usize, pool: u8) -> Vec<ActivityId> {
        let task = &self.tasks[place];
        let members = || task.activities.iter().map(|&id| (id, self.record(id)));
        let is_new = |it: &Record| it.position_in(task.id).is_none();
        let runs_out = |record: &Record| {
            let needs_a_class = |it: &Record| is_new(it) || it.is_uncreated();
            let mut rivals =
                members().filter(|(_, it)| it.stub(0) == record.stub(0) && needs_a_class(it));
            rivals.nth(pool.into()).is_some()
        };
        (members().skip_while(|(_, it)| !is_new(it)))
            .filter(|(_, it)| !is_new(it) && it.is_uncreated() && !it.is_outside() && runs_out(it))
            .map(|(id, _)| id)
            .collect()
    }

    /// A covered `noHistory` activity does not wait for its `stopped` if it has been reparented, and
    /// would be re-created only to finish; or if by then a new stub would hide what it hides now.
    pub(super) fn finish_no_history_early(&mut self, has_one_pair: bool) {
        if self.no_history_count == 0 || self.steps.is_empty() {
            return;
        }
        let is_reparented = |it: &Record| {
            it.launch.is_no_history() && it.position.is_some_and(|stub| stub.task != it.task)
        };
        let hides = |place| !self.hidden_by_one_pair(place).is_empty();
        if self
            .front_to_back()
            .any(|id| is_reparented(self.record(id)))
            || (has_one_pair && (0..self.tasks.len()).any(hides))
        {
            self.finish_covered_no_history();
        }
    }

    /// The stub class for a new instance: the one that its activity already has in the task, or
    /// else one that no other activity has there, while the pool lasts. Only its class reaches a
    /// stub that is never created, so that one shares it with none.
    pub(super) fn pick_variant(&self, place: usize, id: ActivityId, pool: u8) -> u8 {
        let (task, record) = (&self.tasks[place], self.record(id));
        let (mut taken, mut reserved, mut own) = (0u64, 0u64, None);
        for (_, other, position) in self.stubs_in(place) {
            if other.stub(0) != record.stub(0) {
                continue;
            }
            if other.is_uncreated() {
                reserved |= 1 << position.variant;
            } else if !other.finishing {
                taken |= 1 << position.variant;
                if other.activity().is(record.activity()) {
                    own = Some(position.variant);
                }
            }
        }
        let will_show = task.top() == Some(id) && place + 1 == self.tasks.len();
        let usual = (record.activity().ordinal % usize::from(pool)) as u8;
        let outside = |set: u64| move |it: &u8| set & (1 << it) == 0;
        let mut variants = (usual..pool).chain(0..usual);
        let own = own.filter(outside(reserved));
        (own.filter(|_| will_show))
            .or_else(|| variants.clone().find(outside(taken | reserved)))
            .or(own)
            .or_else(|| variants.find(outside(reserved)))
            .unwrap_or(usual)
    }
}
