//! The order of tasks, and home's place in it.

use super::Step;
use super::choose_task::Choice;
use super::launch::Launch;
use crate::state::{InstanceMarks, Marks, Phase, TaskMarks};
use crate::{DisplayId, Flags, Rule, Switch, TaskId};

impl Step<'_> {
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
        let is_elsewhere = self.state.tasks[self.task_at(id)].display != display;
        let reparents = is_elsewhere && self.has(Switch::DisplayChangeRaises);
        let stays = choice == Choice::Named && self.has(Switch::NamedTaskKeepsDisplay)
            || launch.in_background && (reparents || self.has(Switch::BlockedStartKeepsDisplay));
        if is_elsewhere && !stays {
            launch.left_display = Some(self.state.tasks[self.task_at(id)].display);
            self.move_to_display(self.task_at(id), display);
        }
        let top = self.top_for_start(launch, display);
        let task = self.task_at(id);
        let has_top = top.is_some_and(|top| self.state.tasks[task].span().contains(&top));
        let moves = !launch.in_background && (reparents || !has_top);
        if moves {
            launch.changes_top = true;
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
        self.note_focused_task();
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
        if self.state.raise_in_display_order(display) {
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

    pub(super) fn raise_on_display(&mut self, task: usize) {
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
        // Home's task is inside a stack of its own, which is all that moves when it is in front.
        let stays = task == front && self.state.tasks[front].is_home();
        if self.has(Switch::RaisingRelists)
            && !stays
            && self.listing(self.state.tasks[front].id).is_some()
        {
            self.list(front);
        }
    }
}
