//! The few ways to change the lists of tasks and instances, which keep the two in step.

use std::num::NonZeroU32;

use super::{Instance, InstanceId, State, Task, TaskId};

impl State {
    pub(crate) fn new_instance_id(&mut self) -> InstanceId {
        let id = NonZeroU32::MIN.saturating_add(self.instances_created);
        self.instances_created = id.get();
        InstanceId(id)
    }

    pub(crate) fn new_task_id(&mut self) -> TaskId {
        self.tasks_created += 1;
        TaskId(self.tasks_created)
    }

    /// Inserts `task`, empty, at position `at`.
    pub(crate) fn insert_task(&mut self, at: usize, mut task: Task) {
        task.start = self.tasks[..at].last().map_or(0, |behind| behind.end);
        task.end = task.start;
        self.tasks.insert(at, task);
    }

    /// Moves the task at `from`, with its instances, so that it ends up at `to`.
    pub(crate) fn move_task(&mut self, from: usize, to: usize) {
        if from == to {
            return;
        }
        let size = self.tasks[from].span().len();
        let tasks = &mut self.tasks[from.min(to)..=from.max(to)];
        let mut start = tasks[0].start;
        let instances = &mut self.instances[start as usize..tasks[tasks.len() - 1].end as usize];
        if from < to {
            tasks.rotate_left(1);
            instances.rotate_left(size);
        } else {
            tasks.rotate_right(1);
            instances.rotate_right(size);
        }
        for task in tasks {
            (task.start, task.end) = (start, start + task.end - task.start);
            start = task.end;
        }
    }

    /// Inserts `instance` into the task at `task`, with `height` instances beneath it.
    pub(crate) fn insert_instance(&mut self, task: usize, height: usize, instance: Instance) {
        let at = self.tasks[task].start as usize + height;
        self.instances.insert(at, instance);
        self.tasks[task].end += 1;
        for ahead in &mut self.tasks[task + 1..] {
            ahead.start += 1;
            ahead.end += 1;
        }
    }

    /// Takes the instance at `at` out of the task at `task`, which stays even if it is now empty.
    pub(crate) fn remove_instance(&mut self, task: usize, at: usize) -> Instance {
        self.tasks[task].end -= 1;
        for ahead in &mut self.tasks[task + 1..] {
            ahead.start -= 1;
            ahead.end -= 1;
        }
        self.instances.remove(at)
    }
}
