//! The order of tasks and displays, home's place in it, and the focus.

use super::Step;
use super::choose_task::Choice;
use super::launch::Launch;
use crate::state::{InstanceMarks, Marks, Phase, TaskMarks};
use crate::{DisplayId, Flags, Rule, Switch, TaskId};

impl Step<'_> {
    /// The frontmost task of a display that has something to resume, or holds on to the focus.
    pub(super) fn focused_task(&self, display: DisplayId) -> Option<usize> {
        self.state.tasks_on(display).rfind(|&task| {
            self.state.tasks[task].has(TaskMarks::HOLDS_FOCUS) || self.is_running(task)
        })
    }

    pub(super) fn has_focus_on_display(&self, task: usize) -> bool {
        self.focused_task(self.state.tasks[task].display) == Some(task)
    }

    /// Whether nothing in front of the task at `task` could take the keys.
    pub(super) fn has_keys(&self, task: usize) -> bool {
        !(task + 1..self.state.tasks.len()).any(|ahead| self.is_running(ahead))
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

    /// Returns whether Android takes the task to have moved.
    pub(super) fn bring_forward_for_start(
        &mut self,
        id: TaskId,
        choice: Choice,
        display: DisplayId,
        launch: &mut Launch<'_>,
    ) -> bool {
        let was_in_front = self.task_at(id) == self.state.front_position();
        if choice == Choice::Found {
            self.mark_on_home(self.task_at(id), launch);
        }
        let reparents = self.has(Switch::DisplayChangeRaises)
            && self.state.tasks[self.task_at(id)].display != display;
        self.move_to_display(self.task_at(id), display);
        let top = self.top_for_start(launch, display);
        let task = self.task_at(id);
        let has_top = top.is_some_and(|top| self.state.tasks[task].span().contains(&top));
        let moves = !launch.in_background && (reparents || !has_top);
        if moves {
            launch.set(Flags::BROUGHT_TO_FRONT, true);
        }
        if !was_in_front && !launch.in_background {
            self.trace.fire(Rule::TaskToFront);
        }
        let shows = |top: usize| self.state.instances[top].has(InstanceMarks::VISIBLE);
        let counts_as_moved = moves
            && !(self.has(Switch::VisibleTaskRaisedTwice)
                && self.state.top_of(task).is_some_and(shows));
        let unmarked_on_home = choice == Choice::Found
            && self.has(Switch::OnHomeLeavesNoMark)
            && launch.asks_for_home_beneath();
        if unmarked_on_home && (!was_in_front || launch.clears_task()) {
            self.bring_forward_over_home(task, was_in_front, launch);
        } else if moves && reparents {
            self.move_to_front(task);
        } else if moves {
            self.bring_to_front(task);
        }
        counts_as_moved
    }

    fn mark_on_home(&mut self, task: usize, launch: &Launch<'_>) {
        if self.has(Switch::OnHomeLeavesNoMark) || self.has(Switch::OnHomeMarkIsFixed) {
            return;
        }
        let on_home = launch.has(Flags::TASK_ON_HOME);
        self.state.tasks[task]
            .identity
            .marks
            .set(Marks::ON_HOME, on_home);
        if self.device.any_relinquishes {
            let span = self.state.tasks[task].span();
            let instances = self.state.instances[span].iter_mut();
            for instance in instances.filter(|it| it.has(InstanceMarks::SHARES_INTENT)) {
                instance.origin.marks.set(Marks::ON_HOME, on_home);
            }
        }
        self.update_listing(task);
    }

    /// `TASK_ON_HOME` where it leaves no mark.
    fn bring_forward_over_home(&mut self, task: usize, was_in_front: bool, launch: &Launch<'_>) {
        if !was_in_front && launch.clears_task() && self.has(Switch::HomeTakesClearedTasksPlace) {
            let task = self.put_home_beneath(task, Rule::HomeTakesOldPlace);
            self.raise(task);
        } else {
            self.raise(task);
            self.put_home_beneath(self.state.front_position(), Rule::TaskOnHome);
        }
    }

    /// Like [`move_to_front`](Self::move_to_front), but leaves a task that is in front as it is.
    pub(super) fn bring_to_front(&mut self, task: usize) {
        let is_resumed = |at: usize| self.state.instances[at].phase == Phase::Resumed;
        let it = &self.state.tasks[task];
        let is_there = if self.has(Switch::FrontOfDisplayStays) {
            task + 1 == self.state.tasks_on(it.display).end && it.has(TaskMarks::HAD_KEYS)
        } else {
            task == self.state.front_position() && it.span().any(is_resumed)
        };
        if !is_there {
            self.move_to_front(task);
            self.note_raised_task();
        }
    }

    pub(super) fn move_to_front(&mut self, task: usize) {
        self.raise(task);
        let front = self.state.front();
        if front.identity.has(Marks::NEW_TASK | Marks::ON_HOME) {
            self.put_home_beneath(self.state.front_position(), Rule::TaskOnHome);
        }
    }

    pub(super) fn move_to_back(&mut self, task: usize) {
        let display = self.state.tasks[task].display;
        self.state.tasks[task].marks.remove(TaskMarks::HOLDS_FOCUS);
        self.state
            .move_task(task, self.state.tasks_on(display).start);

        self.update_visibility_silently();
        let top = self
            .focused_task(display)
            .and_then(|task| self.state.top_of(task));
        if top.is_none_or(|top| self.state.instances[top].phase != Phase::Resumed) {
            self.resume_tops();
        }
    }

    /// Returns the task's new position. Only display 0 has a home.
    pub(super) fn put_home_beneath(&mut self, task: usize, rule: Rule) -> usize {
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
    pub(super) fn raise(&mut self, mut task: usize) {
        let display = self.state.tasks[task].display;
        if display != self.state.focused_display() {
            // The display comes forward first, and the task that had its focus counts as used.
            let ahead = self.state.tasks_on(display).end - task;
            let was_in_front = self.state.tasks[task + ahead - 1].has(TaskMarks::HOLDS_FOCUS);
            self.focus(display);
            if was_in_front {
                self.note_focused_task();
            }
            task = self.state.tasks.len() - ahead;
        }
        self.raise_on_display(task);
        self.note_focused_task();
    }

    fn raise_on_display(&mut self, task: usize) {
        let holds_focus = self.state.top_of(task).is_some();
        let tasks = self.state.tasks_on(self.state.tasks[task].display);
        let front = tasks.end - 1;
        self.state.move_task(task, front);
        for other in &mut self.state.tasks[tasks] {
            other.marks.remove(TaskMarks::HOLDS_FOCUS);
        }
        self.state.tasks[front]
            .marks
            .set(TaskMarks::HOLDS_FOCUS, holds_focus);
        if self.has(Switch::RaisingRelists) && self.listing(self.state.tasks[front].id).is_some() {
            self.list(front);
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

    pub(super) fn focus(&mut self, display: DisplayId) {
        if self.state.focused_display() != display {
            let (tasks, front) = (self.state.tasks_on(display), self.state.front_position());
            for _ in tasks.clone() {
                self.state.move_task(tasks.start, front);
            }
        }
    }

    /// Puts the task in front on `display`, unless it is on it.
    fn move_to_display(&mut self, task: usize, display: DisplayId) {
        if self.state.tasks[task].display == display {
            return;
        }
        self.trace.fire(Rule::OnDisplay);

        let others = self.state.tasks_on(display);
        let place = match others.end {
            end if task < end => end - 1,
            end => end,
        };
        self.state.move_task(task, place);
        self.state.tasks[place].display = display;
        for instance in &mut self.state.instances[self.state.tasks[place].span()] {
            instance.marks.insert(InstanceMarks::NEW_TO_DISPLAY);
        }
        if self.state.tasks[place].has(TaskMarks::HAD_KEYS) {
            self.give_keys(place);
        }
        self.state.tasks[place].marks.remove(TaskMarks::HOLDS_FOCUS);
        self.note_focused_task();
        if others.is_empty() {
            self.trace.fire(Rule::DisplayWakes);
            if self.may_resume(place) {
                self.resume_task(place);
            }
            self.update_visibility_around(place);
        }
    }
}
