//! Which task has the focus of each display, and which display has the keys.

use super::Step;
use crate::state::{InstanceMarks, Phase, Task, TaskMarks};
use crate::{DisplayId, Instance, Rule, Switch};

impl Step<'_> {
    /// The frontmost task of a display that has something to resume, or holds on to the focus.
    pub(super) fn focused_task(&self, display: DisplayId) -> Option<usize> {
        self.state
            .tasks_on(display)
            .rfind(|&task| self.may_have_focus(task))
    }

    pub(super) fn may_have_focus(&self, task: usize) -> bool {
        self.state.tasks[task].has(TaskMarks::HOLDS_FOCUS) || self.is_running(task)
    }

    pub(super) fn has_focus_on_display(&self, task: usize) -> bool {
        self.focused_task(self.state.tasks[task].display) == Some(task)
    }

    /// Whether nothing in front of the task at `task` could take the keys.
    pub(super) fn has_keys(&self, task: usize) -> bool {
        !(task + 1..self.state.tasks.len()).any(|ahead| self.is_running(ahead))
    }

    /// Whether nothing in front of the task at `task` on its display could resume.
    pub(super) fn is_front_of_display(&self, task: usize) -> bool {
        let end = self.state.tasks_on(self.state.tasks[task].display).end;
        !(task + 1..end).any(|ahead| self.is_running(ahead))
    }

    pub(super) fn is_running(&self, task: usize) -> bool {
        self.state.tasks[task].is_home() || self.state.top_of(task).is_some()
    }

    /// The task at `task` has the focus of its display, and has just lost its last live instance.
    pub(super) fn pass_focus_on(&mut self, task: usize) {
        let display = self.state.tasks[task].display;
        if self.has(Switch::UncoveredTaskStays) {
            return self.state.tasks[task].marks.remove(TaskMarks::HOLDS_FOCUS);
        }
        let had_keys = self.has_keys(task);
        let anywhere = || (0..self.state.tasks.len()).rfind(|&other| self.is_running(other));
        let on_display = self
            .state
            .tasks_on(display)
            .rfind(|&other| self.is_running(other));
        let Some(next) = on_display.or_else(anywhere) else {
            return;
        };
        if had_keys {
            self.move_to_front(next);
        } else {
            self.raise_on_display(next);
        }
    }

    pub(super) fn give_keys(&mut self, task: usize) {
        if self.has(Switch::FrontOfDisplayStays) {
            for other in self.state.tasks_on(self.state.tasks[task].display) {
                self.state.tasks[other]
                    .marks
                    .set(TaskMarks::HAD_KEYS, other == task);
            }
        }
    }

    /// Moves a display in front of the others.
    pub(super) fn focus(&mut self, display: DisplayId) {
        self.state.raise_in_display_order(display);
        if self.state.focused_display() != display {
            let (tasks, front) = (self.state.tasks_on(display), self.state.front_position());
            for _ in tasks.clone() {
                self.state.move_task(tasks.start, front);
            }
        }
    }

    /// Puts the task in front on `display`, which is not its own.
    pub(super) fn move_to_display(&mut self, task: usize, display: DisplayId) {
        self.trace.fire(Rule::OnDisplay);
        self.state.add_to_display_order(display);
        let others = self.state.tasks_on(display);
        let is_not_ahead = |it: &&Task| !self.state.is_display_behind(display, it.display);
        let end = self.state.tasks.iter().take_while(is_not_ahead).count();
        let place = end - usize::from(task < end);
        self.state.move_task(task, place);
        let left = std::mem::replace(&mut self.state.tasks[place].display, display);
        if self.state.tasks[place].has(TaskMarks::HAD_KEYS) {
            self.give_keys(place);
        }
        self.state.tasks[place].marks.remove(TaskMarks::HOLDS_FOCUS);
        self.note_focused_task();
        let id = self.state.tasks[place].id;
        if others.is_empty() {
            self.changing_display = Some((id, left));
            self.wake_display_of(place, left);
            self.changing_display = None;
        }
        let span = self.state.tasks[self.task_at(id)].span();
        for instance in &mut self.state.instances[span] {
            if !instance.has(InstanceMarks::NEW_TO_DISPLAY) {
                instance.last_display = left;
            }
            let is_new = instance.last_display != display;
            instance.marks.set(InstanceMarks::NEW_TO_DISPLAY, is_new);
        }
    }

    fn wake_display_of(&mut self, task: usize, left: DisplayId) {
        self.trace.fire(Rule::DisplayWakes);
        let left_sleeps = self.state.tasks_on(left).is_empty();
        if left_sleeps && self.has(Switch::HidingPauses) {
            return self.state.tasks[task]
                .span()
                .rev()
                .for_each(|at| self.hide(at));
        }
        let resumed_top = |step: &Self| {
            let top = step.state.top_of(task);
            top.filter(|&top| step.state.instances[top].phase == Phase::Resumed)
        };
        let was_resumed = resumed_top(self).is_some();
        // Waking takes a pause for answered.
        let is_pausing = |it: &&Instance| it.phase == Phase::Pausing;
        let instances = &self.state.instances[self.state.tasks[task].span()];
        if let Some(pausing) = instances.iter().find(is_pausing) {
            self.complete_pause(pausing.id);
        }
        if self.may_resume(task) {
            self.resume_task(task);
        }
        self.update_visibility_around(task);
        if left_sleeps
            && !was_resumed
            && self.has(Switch::LeftDisplaySleepsFirst)
            && let Some(top) = resumed_top(self)
        {
            self.pause(top);
        }
    }
}
