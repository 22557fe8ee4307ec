//! The reset of a task that an icon tap causes: `ResetTargetTaskHelper` of API 34.
//!
//! A *chain* is a run of activities that owe results. They share the fate of the one they wait on.

use super::record::Task;
use super::staging::Step;
use super::state::State;
use crate::resolve::Declared;
use crate::{ActivityFlags, ActivityId, ActivityResult, LaunchMode, TaskId};

impl State {
    /// Resets the front task for a start of `started`. No root is touched, so no task ends.
    pub(super) fn reset_front_task(&mut self, started: &Declared) {
        let Some(front) = self.tasks.len().checked_sub(1) else {
            return;
        };
        let forced = started.has(ActivityFlags::CLEAR_TASK_ON_LAUNCH);
        let leavers = self.weed(front, forced);
        let mut arrivals_at = None;
        for place in (0..front).rev() {
            self.claim_from(place, forced, &mut arrivals_at);
        }
        for leaver in leavers {
            self.send_away(leaver);
        }
    }

    /// What lies above a task's root, top first.
    fn above_root(&self, place: usize) -> Vec<ActivityId> {
        let task = &self.tasks[place];
        task.activities
            .iter()
            .skip(self.root_index(task) + 1)
            .rev()
            .copied()
            .collect()
    }

    /// Finishes what does not survive in the task itself, and gives those that will leave it.
    fn weed(&mut self, place: usize, forced: bool) -> Vec<ActivityId> {
        let (mut chain, mut leavers) = (Vec::new(), Vec::new());
        for id in self.above_root(place) {
            let record = self.record(id);
            let activity = record.activity();
            let must_finish = activity.has(ActivityFlags::FINISH_ON_TASK_LAUNCH);
            let belongs_elsewhere = activity.has(ActivityFlags::ALLOW_TASK_REPARENTING)
                && activity.affinity.is_some()
                && activity.affinity != self.tasks[place].identity.activity.affinity;
            if !must_finish && record.owes.is_some() {
                chain.push(id);
            } else if !must_finish && belongs_elsewhere {
                leavers.push(id);
            } else if must_finish || forced {
                chain.push(id);
                self.finish_chain(&mut chain);
            } else {
                chain.clear();
            }
        }
        leavers
    }

    /// Moves or finishes what belongs to the front task but lies in the task at `place`.
    fn claim_from(&mut self, place: usize, forced: bool, arrivals_at: &mut Option<usize>) {
        let front = self.tasks.len() - 1;
        let mut chain = Vec::new();
        for id in self.above_root(place) {
            let record = self.record(id);
            let activity = record.activity();
            if record.owes.is_some() {
                chain.push(id);
            } else if activity.has(ActivityFlags::ALLOW_TASK_REPARENTING)
                && activity.has_affinity(&self.tasks[front].identity.activity.affinity)
            {
                chain.push(id);
                if forced || activity.has(ActivityFlags::FINISH_ON_TASK_LAUNCH) {
                    self.finish_chain(&mut chain);
                    continue;
                }
                let index = arrivals_at.get_or_insert(self.tasks[front].activities.len());
                for mover in chain.drain(..) {
                    self.detach(mover);
                    self.attach(mover, front, *index);
                }
                if let Some(twin) = self.twin_beneath(front, *index) {
                    self.finish(twin, ActivityResult::CANCELED);
                    *index -= 1;
                }
            }
        }
    }

    /// Another instance right beneath a `singleTop` arrival.
    fn twin_beneath(&self, place: usize, index: usize) -> Option<ActivityId> {
        let activities = &self.tasks[place].activities;
        let arrival = self.record(activities[index]).activity();
        let beneath = activities[index.checked_sub(1)?];
        (arrival.mode() == LaunchMode::SingleTop && self.record(beneath).activity().is(arrival))
            .then_some(beneath)
    }

    fn finish_chain(&mut self, chain: &mut Vec<ActivityId>) {
        for id in chain.drain(..) {
            self.finish(id, ActivityResult::CANCELED);
        }
    }

    /// Moves a leaver to the bottom of the rearmost task, or into a new one behind that.
    fn send_away(&mut self, id: ActivityId) {
        let Some(launch) = self.live(id).map(|record| record.launch.clone()) else {
            return;
        };
        self.detach(id);
        let home_is_rearmost = self.behind_home == 0;
        if home_is_rearmost
            || !launch
                .activity
                .has_affinity(&self.tasks[0].identity.activity.affinity)
        {
            let task = Task::new(TaskId(self.next_number()), launch);
            self.put_at_back(task);
        }
        self.attach(id, 0, 0);
        self.steps.push_back(Step::Back(self.tasks[0].id));
    }
}
