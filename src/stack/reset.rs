//! The reset of a task that an icon tap causes: `ResetTargetTaskHelper`.
//!
//! A *chain* is a run of activities with pending results. They finish or move with the activity
//! beneath them, which gets the result.

use super::reconcile::Step;
use super::record::Task;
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
        let to_reparent = self.reset_target_task(front, forced);
        let mut insert_at = None;
        for place in (0..front).rev() {
            self.reset_affinity_task(place, forced, &mut insert_at);
        }
        for id in to_reparent {
            self.reparent_to_back(id);
        }
    }

    /// Whether `activity` has the affinity of the present identity of the task at `place`.
    fn has_affinity_of(&self, activity: &Declared, place: usize) -> bool {
        let affinity = self.tasks[place].identity.activity.affinity.as_deref();
        self.level.has_affinity(activity, affinity)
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
    fn reset_target_task(&mut self, place: usize, forced: bool) -> Vec<ActivityId> {
        let (mut chain, mut to_reparent) = (Vec::new(), Vec::new());
        let above_root = self.above_root(place);
        let top = self.tasks[place].activities.len().saturating_sub(1);
        for (depth, &id) in above_root.iter().enumerate() {
            let record = self.record(id);
            let activity = record.activity();
            let must_finish = activity.has(ActivityFlags::FINISH_ON_TASK_LAUNCH);
            let belongs_elsewhere = activity.has(ActivityFlags::ALLOW_TASK_REPARENTING)
                && activity.affinity.is_some()
                && !self.has_affinity_of(activity, place);
            // The flag counts on a finished activity too, until that is destroyed.
            let clears = |it| self.record(it).launch.clears_when_task_reset();
            let beneath = self.tasks[place].activities[top - depth - 1];
            if clears(id) || self.undestroyed_on(beneath).any(clears) {
                chain = above_root[..=depth].to_vec();
                self.finish_chain(&mut chain);
            } else if !must_finish && record.pending_result.is_some() {
                chain.push(id);
            } else if !must_finish && belongs_elsewhere {
                to_reparent.push(id);
            } else if must_finish || forced {
                chain.push(id);
                self.finish_chain(&mut chain);
            } else {
                chain.clear();
            }
        }
        to_reparent
    }

    /// Moves or finishes what belongs to the front task but lies in the task at `place`.
    fn reset_affinity_task(&mut self, place: usize, forced: bool, insert_at: &mut Option<usize>) {
        let front = self.tasks.len() - 1;
        let mut chain = Vec::new();
        for id in self.above_root(place) {
            let record = self.record(id);
            let activity = record.activity();
            if record.pending_result.is_some() {
                chain.push(id);
            } else if activity.has(ActivityFlags::ALLOW_TASK_REPARENTING)
                && self.has_affinity_of(activity, front)
            {
                chain.push(id);
                if forced || activity.has(ActivityFlags::FINISH_ON_TASK_LAUNCH) {
                    self.finish_chain(&mut chain);
                    continue;
                }
                let index = insert_at.get_or_insert(self.tasks[front].activities.len());
                for member in chain.drain(..) {
                    self.detach(member);
                    self.attach(member, front, *index);
                    if self.record(member).is_outside() {
                        self.reparented_outside.push(member);
                    }
                }
                if let Some(duplicate) = self.duplicate_beneath(front, *index) {
                    // Android's index counts a finished activity only until it is destroyed.
                    *index -= usize::from(self.record(duplicate).is_attached());
                    self.finish(duplicate, ActivityResult::CANCELED);
                }
            }
        }
    }

    /// Another instance right beneath a reparented `singleTop` activity.
    fn duplicate_beneath(&self, place: usize, index: usize) -> Option<ActivityId> {
        let activities = &self.tasks[place].activities;
        let reparented = self.record(activities[index]).activity();
        let beneath = activities[index.checked_sub(1)?];
        (reparented.mode() == LaunchMode::SingleTop
            && !self.is_beneath_undestroyed(beneath)
            && self.record(beneath).activity().info.component() == reparented.info.component())
        .then_some(beneath)
    }

    fn finish_chain(&mut self, chain: &mut Vec<ActivityId>) {
        for id in chain.drain(..) {
            self.finish(id, ActivityResult::CANCELED);
        }
    }

    /// Moves an activity to the bottom of the rearmost task, or into a new one behind that.
    fn reparent_to_back(&mut self, id: ActivityId) {
        let Some(launch) = self.live(id).map(|record| record.launch.clone()) else {
            return;
        };
        self.detach(id);
        let home_is_rearmost = self.behind_home == 0;
        if home_is_rearmost || !self.has_affinity_of(&launch.activity, 0) {
            let mut task = Task::new(TaskId(self.next_number()), launch);
            task.keep_affinity_intent(id);
            self.put_at_back(task);
        }
        self.attach(id, 0, 0);
        self.steps.push_back(Step::Back(self.tasks[0].id));
        // The host moves a task to the back only after the transition that its start began.
        let front = self.front().map(|it| Step::Front(it.id));
        self.steps.extend(front);
    }
}
