//! The state of the system, and how to read it. It holds no rule.

mod canonical;
mod decode;
mod edit;
mod parts;
mod view;

use crate::{ActivityId, Callback, Filter, ProcessId};
pub use parts::{
    ActivityType, DisplayId, Instance, InstanceId, Lifecycle, Listing, Request, TaskId, UserId,
};
pub(crate) use parts::{Closing, Delivery, Marks, Origin, Task, TaskMarks};
pub use view::TaskView;

/// The tasks and everything around them. Every list reads bottom to top.
///
/// Equality and hashing ignore the numbers of instances and tasks: two states are equal when no
/// sequence of actions can tell them apart but by those numbers.
#[derive(Debug)]
pub struct State {
    /// Back to front, home among them. The tasks of a display are adjacent, the focused one's last.
    pub(crate) tasks: Vec<Task>,
    /// The instances of all tasks, in the order of the tasks.
    pub(crate) instances: Vec<Instance>,
    pub(crate) closing: Vec<Closing>,
    /// In the order sent.
    pub(crate) inbox: Vec<Delivery>,
    /// Sorted.
    pub(crate) processes: Vec<(ProcessId, UserId)>,
    /// The most recent last.
    pub(crate) recents: Vec<Listing>,
    instances_created: u32,
    tasks_created: u32,
}

// A search copies a state for every transition, and the step that follows usually adds to it.
impl Clone for State {
    fn clone(&self) -> Self {
        Self {
            tasks: copy_with_room(&self.tasks),
            instances: copy_with_room(&self.instances),
            closing: self.closing.clone(),
            inbox: self.inbox.clone(),
            processes: self.processes.clone(),
            recents: self.recents.clone(),
            ..*self
        }
    }

    fn clone_from(&mut self, source: &Self) {
        overwrite(&mut self.tasks, &source.tasks);
        overwrite(&mut self.instances, &source.instances);
        overwrite(&mut self.closing, &source.closing);
        overwrite(&mut self.inbox, &source.inbox);
        overwrite(&mut self.processes, &source.processes);
        overwrite(&mut self.recents, &source.recents);
        self.instances_created = source.instances_created;
        self.tasks_created = source.tasks_created;
    }
}

fn copy_with_room<T: Copy>(items: &[T]) -> Vec<T> {
    let mut copy = Vec::with_capacity(items.len() + 1);
    copy.extend_from_slice(items);
    copy
}

fn overwrite<T: Copy>(items: &mut Vec<T>, source: &[T]) {
    items.clear();
    if !source.is_empty() {
        items.extend_from_slice(source);
    }
}

impl State {
    pub(crate) fn home() -> Self {
        let launcher = Origin {
            activity: ActivityId::UNKNOWN,
            filter: Filter::PLAIN,
            marks: Marks::empty(),
        };
        let mut home = Task::new(TaskId(0), launcher, 0, 0);
        home.marks = TaskMarks::HOME;
        Self {
            tasks: vec![home],
            instances: Vec::new(),
            closing: Vec::new(),
            inbox: Vec::new(),
            processes: Vec::new(),
            recents: Vec::new(),
            instances_created: 0,
            tasks_created: 0,
        }
    }

    /// The apps' tasks, back to front, display by display with the focused one last.
    #[inline]
    pub fn tasks(
        &self,
    ) -> impl DoubleEndedIterator<Item = TaskView<'_>> + ExactSizeIterator + Clone {
        let home = self.home_position();
        (0..self.tasks.len() - 1).map(move |at| TaskView::new(self, at + usize::from(at >= home)))
    }

    /// How many of [`tasks`](Self::tasks) come before home.
    #[inline]
    pub fn home_position(&self) -> usize {
        let position = self.tasks.iter().position(Task::is_home);
        position.expect("home is never removed")
    }

    /// The task with this name, if it is live.
    #[inline]
    pub fn task(&self, id: TaskId) -> Option<TaskView<'_>> {
        Some(TaskView::new(self, self.task_position(id)?))
    }

    /// The task that holds an instance.
    #[inline]
    pub fn task_of(&self, instance: InstanceId) -> Option<TaskView<'_>> {
        Some(TaskView::new(self, self.holder(self.position(instance)?)))
    }

    /// Every live instance, in the order of [`tasks`](Self::tasks).
    pub fn instances(&self) -> &[Instance] {
        &self.instances
    }

    /// The instance with this name, if it is live.
    #[inline]
    pub fn instance(&self, id: InstanceId) -> Option<&Instance> {
        Some(&self.instances[self.position(id)?])
    }

    /// The top instance of the focused display. `None` when home is there.
    #[inline]
    pub fn top(&self) -> Option<&Instance> {
        Some(&self.instances[self.front().top()?])
    }

    /// The display that gets the keys.
    pub fn focused_display(&self) -> DisplayId {
        self.front().display
    }

    /// The new intents and results that wait for an instance to resume, in the order sent.
    pub fn pending(&self, instance: InstanceId) -> impl Iterator<Item = Callback> + '_ {
        let own = self.inbox.iter().filter(move |sent| sent.to == instance);
        own.map(|sent| sent.callback)
    }

    /// The running processes. Empty without [`Options::processes`](crate::Options::processes).
    pub fn processes(&self) -> &[(ProcessId, UserId)] {
        &self.processes
    }

    /// What Recents shows, the most recent last. A task that is excluded from it shows only while
    /// it is the most recent. Empty without [`Options::recents`](crate::Options::recents).
    pub fn recents(&self) -> impl Iterator<Item = &Listing> {
        let shows = |&(at, listing): &(usize, &Listing)| {
            at + 1 == self.recents.len() || !listing.identity.has(Marks::EXCLUDED_FROM_RECENTS)
        };
        let shown = self.recents.iter().enumerate().filter(shows);
        shown.map(|(_, listing)| listing)
    }

    /// How many instances have been created. Those with a higher number are newer than this state.
    pub fn instances_created(&self) -> u32 {
        self.instances_created
    }

    #[inline]
    pub(crate) fn front(&self) -> &Task {
        &self.tasks[self.front_position()]
    }

    #[inline]
    pub(crate) fn front_position(&self) -> usize {
        self.tasks.len() - 1
    }

    #[inline]
    pub(crate) fn position(&self, id: InstanceId) -> Option<usize> {
        self.instances.iter().rposition(|other| other.id == id)
    }

    #[inline]
    pub(crate) fn task_position(&self, id: TaskId) -> Option<usize> {
        let is_it = |task: &Task| task.id == id && !task.is_home();
        self.tasks.iter().rposition(is_it)
    }

    /// The position of the task that holds the instance at `at`.
    #[inline]
    pub(crate) fn holder(&self, at: usize) -> usize {
        let position = self
            .tasks
            .iter()
            .rposition(|task| task.span().contains(&at));
        position.expect("every instance is in a task")
    }

    /// The position of the rearmost task of the focused display.
    #[inline]
    pub(crate) fn rear_of_focused_display(&self) -> usize {
        self.rear_of_display(self.front_position())
    }

    /// The position of the rearmost task that shares a display with the task at `task`.
    #[inline]
    pub(crate) fn rear_of_display(&self, task: usize) -> usize {
        let display = self.tasks[task].display;
        let others = self.tasks.iter().take_while(|t| t.display != display);
        others.count()
    }
}
