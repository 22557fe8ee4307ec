//! Finishing activities, Back, and a guest's moves of whole tasks.

use std::sync::Arc;

use super::Stack;
use super::reconcile::Step;
use super::record::{PendingResult, Record, ReportedState, Task, Visibility};
use super::state::State;
use crate::{ActivityId, ActivityResult, Command, Error, TaskId, Time};

/// An activity that has finished and that Android would keep in its task until its process has
/// destroyed it, which is after the call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Undestroyed {
    id: ActivityId,
    task: TaskId,
    /// The live activity that it lies on. Of several on one, the lowest is listed first.
    above: Option<ActivityId>,
}

impl Stack {
    /// `Activity.finish`. Do not pass the guest's call on to the host: the commands do that.
    ///
    /// If the activity is still launching, its stub is finished as soon as it has been created.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownActivity`] if it has already finished.
    pub fn finish(
        &mut self,
        now: Time,
        activity: ActivityId,
        result: ActivityResult,
    ) -> Result<Vec<Command>, Error> {
        let (activity, _) = self.state.live_guest(activity)?;
        self.state.await_receiver(activity);
        self.state.finish(activity, result);
        Ok(self.flush(now))
    }

    /// The default `Activity.onBackPressed`. It finishes the activity with `result`, unless that is
    /// a root that was opened by its icon: then its task goes to the back. From API 36 a later start
    /// into the task, or a return through Recents, can change what counts as having opened it.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownActivity`] if it has already finished.
    pub fn back(
        &mut self,
        now: Time,
        activity: ActivityId,
        result: ActivityResult,
    ) -> Result<Vec<Command>, Error> {
        let state = &self.state;
        let (activity, record) = state.live_guest(activity)?;
        let kept = state.task(record.task).is_some_and(|task| {
            record.launch.from_launcher_icon
                && task.activities[state.root_index(task)..] == [activity]
                && task.identity.activity.is(record.activity())
        });
        if kept {
            self.move_task_to_back(now, record.task)
        } else {
            self.finish(now, activity, result)
        }
    }

    /// `ActivityManager.moveTaskToFront` or `AppTask.moveToFront`, called by a guest.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownTask`] if the task has ended.
    pub fn move_task_to_front(&mut self, now: Time, task: TaskId) -> Result<Vec<Command>, Error> {
        self.state.task(task).ok_or(Error::UnknownTask(task))?;
        // One that is there already is not moved, so a new `TASK_ON_HOME` mark has no effect.
        if self.state.front().is_none_or(|it| it.id != task) {
            self.state.bring_to_front(task);
        }
        self.state.restart_beneath_top();
        Ok(self.flush(now))
    }

    /// `Activity.moveTaskToBack`, if the task's root calls it or `nonRoot` is true.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownTask`] if the task has ended.
    pub fn move_task_to_back(&mut self, now: Time, task: TaskId) -> Result<Vec<Command>, Error> {
        self.state.task(task).ok_or(Error::UnknownTask(task))?;
        self.state.send_to_back(task);
        Ok(self.flush(now))
    }

    /// `finishAndRemoveTask`: finishes every activity of a task. If an activity other than the
    /// root calls it, Android finishes only that one, so use [`finish`](Self::finish).
    ///
    /// # Errors
    ///
    /// [`Error::UnknownTask`] if the task has ended.
    pub fn finish_task(&mut self, now: Time, task: TaskId) -> Result<Vec<Command>, Error> {
        self.state.task(task).ok_or(Error::UnknownTask(task))?;
        self.state.finish_task(task);
        Ok(self.flush(now))
    }
}

impl State {
    /// Finishes an activity unless it has finished, and ends its task if that leaves it empty.
    pub(super) fn finish(&mut self, id: ActivityId, result: ActivityResult) {
        let Some((place, index)) = self.locate(id) else {
            return;
        };
        self.pass_on_clear_when_task_reset(place, index);
        self.remove_from_task(id, result, self.level.finish_moves_next_task());
    }

    /// The flag of an activity that finishes goes to the one above, even if that is finishing too.
    fn pass_on_clear_when_task_reset(&mut self, place: usize, index: usize) {
        let activities = &self.tasks[place].activities;
        let id = activities[index];
        let above = (self.undestroyed_on(id).next()).or(activities.get(index + 1).copied());
        if let Some(above) = above.filter(|_| self.record(id).launch.clears_when_task_reset()) {
            self.mark_clear_when_task_reset(above);
        }
    }

    /// Ends an activity that has died with its process. It passes on no flag.
    pub(super) fn finish_dead(&mut self, id: ActivityId) {
        self.remove_from_task(
            id,
            ActivityResult::CANCELED,
            self.level.death_moves_next_task(),
        );
        if self.level.leaves_dead_beneath_top() {
            for id in Vec::from_iter(self.visible_activities().skip(1)) {
                let record = self.record_mut(id);
                if record.is_uncreated() && !record.is_outside() {
                    record.reported = ReportedState::ProcessDied;
                }
            }
        }
    }

    /// `ActivityRecord.destroyIfPossible`, which passes on no flag and moves no task.
    pub(super) fn destroy(&mut self, id: ActivityId) {
        self.remove_from_task(id, ActivityResult::CANCELED, false);
    }

    fn remove_from_task(&mut self, id: ActivityId, result: ActivityResult, moves_next_task: bool) {
        let Some((place, index)) = self.locate(id) else {
            return;
        };
        self.finish_at(place, index, result);
        if self.tasks[place].activities.is_empty() {
            self.end_task(place, id);
            if place == self.tasks.len() {
                self.is_front_uncovered = !moves_next_task && self.front().is_some();
                if moves_next_task {
                    self.put_home_beneath_marked_front();
                }
            }
        }
    }

    fn finish_at(&mut self, place: usize, index: usize, result: ActivityResult) {
        let task = &mut self.tasks[place];
        let id = task.activities.remove(index);
        let beneath = index.checked_sub(1).map(|it| task.activities[it]);
        let higher = Vec::from_iter(self.undestroyed.extract_if(.., |it| it.above == Some(id)));
        // One that has died while it showed leaves its task only when the transition ends.
        if self.records[&id].is_attached() || self.records[&id].lacks_saved_state {
            self.undestroyed.push(Undestroyed {
                id,
                task: task.id,
                above: beneath,
            });
        } else {
            self.update_identity(place);
        }
        (self.undestroyed).extend(higher.into_iter().map(|it| Undestroyed {
            above: beneath,
            ..it
        }));
        self.make_finishing(id, result);
    }

    pub(super) fn is_beneath_undestroyed(&self, id: ActivityId) -> bool {
        self.undestroyed_on(id).next().is_some()
    }

    /// The finished activities that lie on this live one, lowest first.
    pub(super) fn undestroyed_on(&self, id: ActivityId) -> impl Iterator<Item = ActivityId> {
        (self.undestroyed.iter())
            .filter(move |it| it.above == Some(id))
            .map(|it| it.id)
    }

    /// Ends a call: what it has finished leaves its task for good.
    pub(super) fn destroy_finished(&mut self) {
        // One that showed outlasts the transition, at whose end the covered `noHistory` ones finish.
        let decides_identity = |it: &Undestroyed| {
            let can_change =
                |task: &Task| task.relinquishes() || task.shares_intent_with == Some(it.id);
            self.last_visible.contains(&it.id) && self.task(it.task).is_some_and(can_change)
        };
        if self.undestroyed.iter().any(decides_identity) {
            self.finish_covered_no_history();
        }
        while let Some(Undestroyed { task, .. }) = self.undestroyed.pop() {
            if let Some(place) = self.place_of(task) {
                self.update_identity(place);
            }
        }
    }

    /// Drops an activity whose stub the host no longer has.
    pub(super) fn handle_stub_gone(&mut self, id: ActivityId) {
        let Some(record) = self.records.get_mut(&id) else {
            return;
        };
        record.position = None;
        match record.reported {
            ReportedState::ProcessDied => self.finish_dead(id),
            _ => self.finish(id, ActivityResult::CANCELED),
        }
        self.remove_record(id);
    }

    pub(super) fn finish_task(&mut self, task: TaskId) {
        let activities = self.task(task).map(|it| it.activities.clone());
        let mut late_results = Vec::new();
        for id in activities.unwrap_or_default() {
            late_results.extend(self.take_late_result(id));
            self.finish(id, ActivityResult::CANCELED);
        }
        for pending in late_results {
            self.send_result(&pending, ActivityResult::CANCELED);
        }
    }

    /// When a whole task is emptied, a hidden activity that runs sends its result only when it has
    /// been destroyed, after the others have finished.
    fn take_late_result(&mut self, id: ActivityId) -> Option<Arc<PendingResult>> {
        let is_hidden = !self.last_visible.contains(&id);
        let record = self.record_mut(id);
        let is_late = is_hidden && record.is_attached() && !record.is_outside();
        record.pending_result.take_if(|_| is_late)
    }

    /// Finishes the front task's activities from `index` up, and keeps the task even if empty.
    pub(super) fn clear_front_task_from(&mut self, index: usize) {
        let Some(place) = self.tasks.len().checked_sub(1) else {
            return;
        };
        let first = self.awaiting_finish.len();
        for position in (index..self.tasks[place].activities.len()).rev() {
            self.pass_on_clear_when_task_reset(place, position);
            self.finish_at(place, position, ActivityResult::CANCELED);
        }
        // Results go out from the top down, as on Android. The stubs go bottom first: finishing the
        // top one first would briefly resume the one beneath it.
        self.awaiting_finish[first..].reverse();
    }

    /// `Task.removeActivities`. It goes from the bottom up, so a task that relinquishes its identity
    /// can take that of a higher activity. What is hidden is destroyed without being finished first.
    pub(super) fn clear_front_task(&mut self) {
        let mut late_results = Vec::new();
        while let Some(&id) = self.front().and_then(|it| it.activities.first()) {
            let place = self.tasks.len() - 1;
            if self.last_visible.contains(&id) {
                self.pass_on_clear_when_task_reset(place, 0);
            }
            late_results.extend(self.take_late_result(id));
            self.finish_at(place, 0, ActivityResult::CANCELED);
        }
        for pending in late_results {
            self.send_result(&pending, ActivityResult::CANCELED);
        }
    }

    /// Marks a record that has left its task as finished, and sends its pending result.
    pub(super) fn make_finishing(&mut self, id: ActivityId, result: ActivityResult) {
        let record = self.record_mut(id);
        record.finishing = true;
        let is_routed_by_host = record.is_routed_by_host(id);
        match record.pending_result.take() {
            Some(pending) if is_routed_by_host => self.note_result_held_by_host(&pending),
            Some(pending) => self.send_result(&pending, result),
            None => {}
        }
        self.deliveries
            .retain(|delivery| delivery.to != id || delivery.immediate);
        self.stop_waiting_for(id);
        self.awaiting_finish.push(id);
    }

    /// Ends the front task if a start has emptied it, and then put nothing in it.
    pub(super) fn end_emptied_front_task(&mut self) {
        let is_empty = self.front().is_some_and(|it| it.activities.is_empty());
        if let Some(&last) = self.awaiting_finish.last().filter(|_| is_empty) {
            self.end_task(self.tasks.len() - 1, last);
        }
    }

    fn end_task(&mut self, place: usize, last: ActivityId) {
        let task = self.take_task(place);
        // A stub without a token cannot be finished, and would keep the host task alive.
        let stuck = self
            .awaiting_finish
            .iter()
            .map(|&id| self.record(id))
            .any(|record| record.token.is_none() && record.position_in(task.id).is_some());
        if let Some(host) = task.host().filter(|_| stuck) {
            self.steps.push_back(Step::Remove(host));
        }
        self.record_mut(last).ended_task = Some(task.identity);
    }

    /// Does what Android does once the screen is idle: notes what is visible, and finishes every
    /// `noHistory` activity that was and no longer is.
    pub(super) fn handle_idle(&mut self) {
        let mut last_visible = std::mem::take(&mut self.last_visible);
        let old_top = last_visible.first().filter(|&&it| Some(it) != self.top());
        let has_paused =
            old_top.is_some_and(|it| self.records.get(it).is_some_and(Record::is_attached));
        last_visible.clear();
        last_visible.extend(self.visible_activities());
        self.last_visible = last_visible;
        if let Some(top) = self.top() {
            self.drop_deliveries_received_by(top);
        }

        for index in 0..self.last_visible.len() {
            let is_hidden = self.is_beneath_finished_stub(self.last_visible[index]);
            let may_be_left_dead = index > 0 && !has_paused && self.level.leaves_dead_beneath_top();
            let record = self.record_mut(self.last_visible[index]);
            if may_be_left_dead && record.reported == ReportedState::ProcessDied {
                record.was_visible_requested =
                    record.visibility == Visibility::NeverShown && record.launch.is_no_history();
                continue;
            }
            let is_new = record.visibility != Visibility::Shown;
            record.created_covered = index > 0 && (is_new || record.created_covered);
            (record.visibility, record.was_visible_requested) = (Visibility::Shown, false);
            let awaits_created = record.token.is_none() && !record.is_outside();
            if let Some(position) = &mut record.position {
                position.awaits_created |= awaits_created && !is_hidden;
            }
        }

        self.finish_covered_no_history();
    }

    /// The paused `noHistory` activities that showed until this call put home above them.
    pub(super) fn no_history_hidden_by_home(&self) -> impl Iterator<Item = ActivityId> {
        self.last_visible.iter().skip(1).copied().filter(|&id| {
            self.level.finishes_briefly_hidden_no_history()
                && self
                    .live(id)
                    .is_some_and(|it| it.launch.is_no_history() && it.is_attached())
                && self.is_behind_home(id)
        })
    }

    /// Top first, as on Android: the order decides the identity of a task that relinquishes it.
    pub(super) fn finish_covered_no_history(&mut self) {
        if self.no_history_count == 0 {
            return;
        }
        let hidden = self.front_to_back().skip(self.visible_activities().count());
        let ends = |it: &Record| {
            it.launch.is_no_history() && (it.is_attached() || it.was_visible_requested)
        };
        let covered: Vec<_> = hidden.filter(|&id| ends(self.record(id))).collect();
        for id in covered {
            self.finish(id, ActivityResult::CANCELED);
        }
    }
}
