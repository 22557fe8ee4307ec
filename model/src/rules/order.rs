//! The order of tasks, and home's place in it.

use super::Step;
use super::launch::Launch;
use crate::state::TaskMarks;
use crate::{DisplayId, Rule, Switch};

impl Step<'_> {
    pub(super) fn bring_to_front(&mut self, task: usize) {
        self.raise(task);
        self.list_as_most_recent();
        if self.state.front().has(TaskMarks::ON_HOME) {
            self.put_home_beneath_front();
        }
    }

    pub(super) fn bring_forward_for_start(&mut self, task: usize) {
        if task != self.state.front_position() {
            self.trace.fire(Rule::TaskToFront);
        }
        self.bring_to_front(task);
    }

    /// As any other, but the start can name a display and has a say about home.
    pub(super) fn bring_found_task_forward(&mut self, task: usize, launch: &Launch<'_>) {
        let was_in_front = task == self.state.front_position();
        let task = match launch.display {
            Some(display) => self.move_to_display(task, display),
            None => task,
        };
        let on_home = launch.asks_for_home_beneath();
        if !self.has(Switch::OnHomeLeavesNoMark) {
            if !self.has(Switch::OnHomeMarkIsFixed) {
                self.state.tasks[task]
                    .marks
                    .set(TaskMarks::ON_HOME, on_home);
            }
            self.bring_forward_for_start(task);
        } else if !on_home || was_in_front && !launch.clears_task() {
            self.bring_forward_for_start(task);
        } else if !was_in_front
            && launch.clears_task()
            && self.has(Switch::HomeTakesClearedTasksPlace)
        {
            let task = self.put_home_beneath(task, Rule::HomeTakesOldPlace);
            self.bring_forward_for_start(task);
        } else {
            self.bring_forward_for_start(task);
            self.put_home_beneath_front();
        }
    }

    pub(super) fn send_to_back(&mut self, task: usize) {
        self.state.move_task(task, self.state.rear_of_display(task));
    }

    pub(super) fn put_home_beneath_front(&mut self) {
        self.put_home_beneath(self.state.front_position(), Rule::TaskOnHome);
    }

    /// Returns the task's new position. Only display 0 has a home.
    fn put_home_beneath(&mut self, task: usize, rule: Rule) -> usize {
        if self.state.tasks[task].display != 0 {
            return task;
        }
        self.trace.fire(rule);
        let home = self.state.home_position();
        let place = if home < task { task - 1 } else { task };
        self.state.move_task(home, place);
        place + 1
    }

    /// Moves a task in front of all others, and the rest of its display right behind it.
    pub(super) fn raise(&mut self, task: usize) {
        let display = self.state.tasks[task].display;
        let task = if display == self.state.focused_display() {
            task
        } else {
            let height = task - self.state.rear_of_display(task);
            self.focus(display);
            self.state.rear_of_focused_display() + height
        };
        self.state.move_task(task, self.state.front_position());
    }

    pub(super) fn focus(&mut self, display: DisplayId) {
        if self.state.focused_display() == display {
            return;
        }
        let front = self.state.front_position();
        let members = self
            .state
            .tasks
            .iter()
            .filter(|task| task.display == display);
        let count = members.count();
        if let Some(rear) = self
            .state
            .tasks
            .iter()
            .position(|task| task.display == display)
        {
            (0..count).for_each(|_| self.state.move_task(rear, front));
        }
    }

    /// Returns the task's new position.
    fn move_to_display(&mut self, task: usize, display: DisplayId) -> usize {
        if self.state.tasks[task].display == display {
            return task;
        }
        self.trace.fire(Rule::OnDisplay);
        let id = self.state.tasks[task].id;
        self.focus(display);
        let front = self.state.front_position();
        let task = self
            .state
            .task_position(id)
            .expect("focusing removes no task");
        self.state.move_task(task, front);
        self.state.tasks[front].display = display;
        front
    }
}
