//! Instances entering and leaving tasks, and what that does to a task's identity.

use super::Step;
use super::delivery::RESULT_CANCELED;
use super::launch::Launch;
use crate::state::{Closing, Marks, Origin, Task, TaskMarks};
use crate::{DisplayId, Event, Instance, Lifecycle, Rule, Switch, UserId};

impl Step<'_> {
    /// Makes an empty task at position `at`.
    pub(super) fn create_task(
        &mut self,
        at: usize,
        origin: Origin,
        user: UserId,
        display: DisplayId,
    ) {
        let activity = self.device.activity(origin.activity);
        let mut task = Task::new(
            self.state.new_task_id(),
            origin.as_identity(),
            user,
            display,
        );
        task.first_affinity = activity.affinity;
        task.marks
            .set(TaskMarks::RELINQUISHES, activity.relinquishes);
        self.state.insert_task(at, task);
    }

    /// Creates an instance on top of the front task.
    pub(super) fn push(&mut self, launch: &Launch<'_>) {
        let mut origin = launch.origin(self.device.options());
        if !launch.target.reparents && !self.device.any_relinquishes {
            // It can never lend a task its identity, so these would only multiply states.
            origin.marks.remove(Marks::OF_IDENTITY);
        }
        let instance = Instance {
            id: self.state.new_instance_id(),
            origin,
            request: launch.request,
            user: launch.user,
            lifecycle: Lifecycle::Initializing,
            saved: self.device.options().processes,
        };
        self.reached = Some(instance.id);
        self.trace
            .note(Event::Created(instance.id, origin.activity));
        let (task, height) = (self.state.front_position(), self.state.front().span().len());
        self.state.insert_instance(task, height, instance);
        self.after_change(task);
    }

    /// Moves the instance at `at` into the task at `task`, with `height` instances beneath it.
    pub(super) fn reparent(&mut self, at: usize, task: usize, height: usize) {
        let instance = self.take(at);
        self.state.insert_instance(task, height, instance);
        self.after_change(task);
        self.trace
            .note(Event::Reparented(instance.id, self.state.tasks[task].id));
    }

    /// Finishes the instance at `at` and everything above it in the front task, from the top down.
    pub(super) fn finish_from(&mut self, at: usize) {
        for at in (at..self.state.instances.len()).rev() {
            self.finish(at);
        }
    }

    pub(super) fn finish(&mut self, at: usize) {
        self.finish_with(at, RESULT_CANCELED);
    }

    /// The task stays, even if it is now empty: a start may be about to fill it.
    pub(super) fn finish_with(&mut self, at: usize, result_code: i32) {
        let instance = self.take(at);
        self.trace.note(Event::Finished(instance.id));
        if instance.lifecycle.is_attached() {
            self.state.closing.push(Closing {
                id: instance.id,
                activity: instance.activity(),
                user: instance.user,
                lifecycle: instance.lifecycle,
            });
        }
        self.state.inbox.retain(|sent| sent.to != instance.id);
        if let Some(request) = instance.request {
            self.trace.fire(Rule::ResultSent);
            self.send_result(request, Some(instance.id), result_code);
        }
    }

    pub(super) fn remove_empty_tasks(&mut self) {
        let is_empty = |task: &Task| task.span().is_empty() && !task.is_home();
        while let Some(at) = self.state.tasks.iter().rposition(is_empty) {
            self.trace.fire(Rule::TaskGone);
            let task = self.state.tasks.remove(at);
            self.list_as_finished(&task);
        }
    }

    fn take(&mut self, at: usize) -> Instance {
        let task = self.state.holder(at);
        let instance = self.state.remove_instance(task, at);
        self.after_change(task);
        instance
    }

    pub(super) fn after_change(&mut self, task: usize) {
        let marks = &mut self.state.tasks[task].marks;
        marks.remove(TaskMarks::TOP_TAKEN_FOR_ROOT);
        if marks.contains(TaskMarks::RELINQUISHES) {
            self.adopt_identity_of_root(task);
        }
    }

    fn adopt_identity_of_root(&mut self, task: usize) {
        let Some(root) = self.root(task) else { return };
        let activity = self.activity_at(root);
        let identity = self.state.instances[root].origin.as_identity();
        if identity == self.state.tasks[task].identity || self.is_foreign(root, task) {
            return;
        }
        self.trace.fire(Rule::Relinquish);
        let goes_on = activity.relinquishes || self.has(Switch::RelinquishesForEver);
        self.state.tasks[task].identity = identity;
        self.state.tasks[task]
            .marks
            .set(TaskMarks::RELINQUISHES, goes_on);
        self.relist_identity(task);
    }

    /// The lowest instance that does not relinquish, or else the last before a change of app, or
    /// else the top one.
    pub(super) fn root(&self, task: usize) -> Option<usize> {
        let span = self.state.tasks[task].span();
        span.clone().find(|&at| {
            !self.activity_at(at).relinquishes
                || at + 1 == span.end
                || self.is_foreign(at, task)
                || self.is_foreign(at + 1, task)
        })
    }

    /// Whether the identity cannot pass to the instance at `at`, because its app is another.
    fn is_foreign(&self, at: usize, task: usize) -> bool {
        !self.has(Switch::IdentityCrossesApps)
            && self.activity_at(at).uid != self.identity_of(task).uid
    }
}
