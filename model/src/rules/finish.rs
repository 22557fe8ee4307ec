//! An instance's way out: it finishes, is destroyed, and only then leaves its task.

use smallvec::SmallVec;

use super::Step;
use super::delivery::RESULT_CANCELED;
use crate::state::{InstanceMarks, Marks, Message, Phase, TaskMarks};
use crate::{Event, Instance, InstanceId, Rule, Switch};

pub(super) type Ids = SmallVec<[InstanceId; 8]>;

impl Step<'_> {
    pub(super) fn finish(&mut self, id: InstanceId) {
        self.finish_with(id, RESULT_CANCELED);
    }

    pub(super) fn finish_with(&mut self, id: InstanceId, result_code: i32) {
        let Ok(at) = self.live_instance(id) else {
            return;
        };
        let task = self.state.holder(at);
        let is_last = |other: usize| other == at || !self.state.instances[other].is_live();
        let ends_task = self.reused != Some(self.state.tasks[task].id)
            && self.state.tasks[task].span().all(is_last);
        let passes_focus = ends_task && self.has_focus_on_display(task);
        self.mark_finishing(at);
        self.pass_on_clear_when_task_reset(at, task);
        if passes_focus {
            self.pass_focus_on(task);
        }
        let at = self.instance_at(id);
        self.answer_request(at, result_code);
        let instance = &mut self.state.instances[at];
        if instance.phase != Phase::Pausing {
            instance.marks.remove(InstanceMarks::VISIBLE);
        }
        match instance.phase {
            Phase::Resumed => self.pause(at),
            Phase::Pausing => {}
            Phase::Started | Phase::Paused => self.finish_in_sight(at),
            _ => {
                self.resume_tops();
                self.destroy(id);
            }
        }
    }

    /// It is destroyed only once what it uncovers has been drawn.
    fn finish_in_sight(&mut self, at: usize) {
        let being_cleared = self.reused == Some(self.state.tasks[self.state.holder(at)].id);
        if !self.activity_at(at).translucent
            && (!being_cleared || self.has(Switch::ClearingUncovers))
        {
            self.update_visibility_around(self.state.holder(at));
        }
        let display = self.state.tasks[self.state.holder(at)].display;
        let next = self
            .focused_task(display)
            .and_then(|task| self.state.top_of(task));
        let shown = InstanceMarks::VISIBLE | InstanceMarks::DRAWN;
        if !self.has(Switch::PausedFinisherWaits)
            && next.is_some_and(|next| self.state.instances[next].has(shown))
            && !self.resume_tops()
        {
            self.destroy(self.state.instances[at].id);
        } else {
            self.stop_later(at);
        }
    }

    pub(super) fn mark_finishing(&mut self, at: usize) {
        let instance = &mut self.state.instances[at];
        if instance.is_live() {
            instance.marks.insert(InstanceMarks::FINISHING);
            self.trace.note(Event::Finished(instance.id));
            self.state.inbox.retain(|sent| sent.to != instance.id);
        }
    }

    fn pass_on_clear_when_task_reset(&mut self, at: usize, task: usize) {
        if self.state.instances[at].origin.has(Marks::DOCUMENT)
            && self.state.tasks[task].span().contains(&(at + 1))
        {
            self.trace.fire(Rule::ClearMarkPassesUp);
            let above = &mut self.state.instances[at + 1];
            above.origin.marks.insert(Marks::DOCUMENT);
            if let Some(task) = above
                .shares_intent_with
                .and_then(|id| self.state.task_position(id))
            {
                self.state.tasks[task]
                    .identity
                    .marks
                    .insert(Marks::DOCUMENT);
                self.update_listing(task);
            }
        }
    }

    /// Empties the task at `task`. What does not show is destroyed without finishing first.
    pub(super) fn finish_all(&mut self, task: usize) {
        let mut ids = self.ids(self.state.tasks[task].span());
        if self.has(Switch::TaskEmptiedFromTop) {
            ids.reverse();
        }
        for id in ids {
            let Ok(at) = self.live_instance(id) else {
                continue;
            };
            // A transition that uncovers nothing is over at once.
            let is_leaving = |it: &Instance| {
                !it.is_live()
                    && it.has(InstanceMarks::DRAWN)
                    && (it.phase == Phase::Pausing
                        || !self.device.activity(it.activity()).translucent)
            };
            let is_closing =
                self.has(Switch::TaskEmptiedFromTop) && self.state.instances.iter().any(is_leaving);
            let instance = &self.state.instances[at];
            if instance.phase == Phase::Resumed
                || instance.has(InstanceMarks::DRAWN) && !is_closing
                || self.has(Switch::EmptyingFinishesEach)
            {
                self.finish(id);
            } else {
                self.destroy(id);
            }
        }
    }

    pub(super) fn destroy(&mut self, id: InstanceId) {
        let at = self.instance_at(id);
        self.mark_finishing(at);
        self.in_flight.stopping.retain(|other| *other != id);
        if self.state.instances[at].phase.is_attached() {
            self.enter(at, Phase::Destroying);
            if self.launching.contains(&id) {
                // Its app skips all that it was asked for, and so never answers.
                self.trace.withdraw_callbacks(id);
                (self.in_flight.messages).retain(|it| *it != Message::Paused(id));
                self.in_flight.timeouts.push(Message::Destroyed(id));
            } else {
                self.in_flight.messages.push(Message::Destroyed(id));
            }
        } else {
            self.remove(at);
            self.resume_tops();
        }
    }

    /// Takes the instance at `at` out of its task for good.
    pub(super) fn remove(&mut self, at: usize) {
        self.mark_finishing(at);
        self.answer_request(at, RESULT_CANCELED);
        let task = self.state.holder(at);
        let was_top = self.state.tasks[task].span().end == at + 1;
        if was_top && !self.has_keys(task) {
            self.state.tasks[task].marks.remove(TaskMarks::HAD_KEYS);
        }
        let id = self.state.remove_instance(task, at).id;
        self.in_flight.stopping.retain(|other| *other != id);
        if !self.state.tasks[task].span().is_empty() {
            self.after_change(task);
        } else if self.reused != Some(self.state.tasks[task].id) {
            self.remove_empty_task(task);
        }
    }

    pub(super) fn remove_empty_task(&mut self, task: usize) {
        self.trace.fire(Rule::TaskGone);
        let mut task = self.state.tasks.remove(task);
        task.marks
            .remove(TaskMarks::HOLDS_FOCUS | TaskMarks::HAD_KEYS | TaskMarks::TOP_TAKEN_FOR_ROOT);
        self.list_as_finished(task);
    }

    pub(super) fn ids(&self, positions: impl Iterator<Item = usize>) -> Ids {
        positions.map(|at| self.state.instances[at].id).collect()
    }
}
