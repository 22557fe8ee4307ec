//! The state of the system, and how to read it. It holds no rule.

mod canonical;
mod decode;
mod displays;
mod edit;
mod marks;
mod parts;
mod unsettled;
mod view;

use std::ops::Range;

use smallvec::SmallVec;

use crate::{ActivityId, Callback, Filter, IntentPackage, ProcessId};
pub(crate) use marks::{InstanceMarks, Marks, Origin, TaskMarks};
pub use parts::{
    ActivityType, DisplayId, Instance, InstanceId, Lifecycle, Listing, Request, TaskId, UserId,
};
pub(crate) use parts::{Delivery, Phase, Recents, Task};
use unsettled::Unsettled;
pub(crate) use unsettled::{InFlight, Message};
pub use view::TaskView;

/// The tasks and everything around them. Every list reads bottom to top.
///
/// Equality and hashing ignore the numbers of instances and tasks: two states are equal when no
/// sequence of actions can tell them apart but by those numbers. They also ignore a few bits that
/// matter only after a reorder or a clear, in rare sequences, and that would double each search.
#[derive(Debug)]
pub struct State {
    /// Back to front, home among them. The tasks of a display are adjacent, the focused one's last.
    pub(crate) tasks: Vec<Task>,
    /// The instances of all tasks, in the order of the tasks. While the rules run, those that are
    /// finishing are among them.
    pub(crate) instances: Vec<Instance>,
    /// In the order sent.
    pub(crate) inbox: Vec<Delivery>,
    /// Sorted.
    pub(crate) processes: Vec<(ProcessId, UserId)>,
    pub(crate) recents: Recents,
    pub(crate) screen_off: bool,
    /// Android reuses a stack of three objects for its starts. A bit for each, from the top: it has
    /// cleared down to an instance or reordered one. Kept only where it is read. It would multiply
    /// every search, so equality sees it only with several displays.
    pub(crate) raised_starters: u8,
    /// Back to front, with the empty ones. Empty while there is only display 0.
    display_order: SmallVec<[DisplayId; 8]>,
    unsettled: Option<Box<Unsettled>>,
    instances_created: u32,
    tasks_created: u32,
}

// A search copies a state for every transition, and the step that follows usually adds to it.
impl Clone for State {
    fn clone(&self) -> Self {
        Self {
            tasks: copy_with_room(&self.tasks),
            instances: copy_with_room(&self.instances),
            inbox: self.inbox.clone(),
            processes: self.processes.clone(),
            recents: self.recents.clone(),
            display_order: SmallVec::from_slice(&self.display_order),
            unsettled: self.unsettled.clone(),
            ..*self
        }
    }

    fn clone_from(&mut self, source: &Self) {
        overwrite(&mut self.tasks, &source.tasks);
        overwrite(&mut self.instances, &source.instances);
        overwrite(&mut self.inbox, &source.inbox);
        overwrite(&mut self.processes, &source.processes);
        overwrite(&mut self.recents.listings, &source.recents.listings);
        overwrite(&mut self.recents.displaced, &source.recents.displaced);
        self.recents.trim_due = source.recents.trim_due;
        self.recents.front_is_unnoticed = source.recents.front_is_unnoticed;
        (self.screen_off, self.raised_starters) = (source.screen_off, source.raised_starters);
        self.display_order = SmallVec::from_slice(&source.display_order);
        self.unsettled.clone_from(&source.unsettled);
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
            package: IntentPackage::None,
            marks: Marks::empty(),
        };
        let mut home = Task::new(TaskId(0), launcher, 0, 0);
        home.marks = TaskMarks::HOME;
        Self {
            tasks: vec![home],
            instances: Vec::new(),
            inbox: Vec::new(),
            processes: Vec::new(),
            recents: Recents::default(),
            screen_off: false,
            raised_starters: 0,
            display_order: SmallVec::new(),
            unsettled: None,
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
        self.instances[self.front().span()].last()
    }

    /// Whether display 0 is asleep.
    pub fn is_screen_off(&self) -> bool {
        self.screen_off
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

    /// What Recents shows, the most recent last. Empty without
    /// [`Options::recents`](crate::Options::recents).
    pub fn recents(&self) -> impl Iterator<Item = &Listing> {
        self.recents.listings.iter().filter(|listing| listing.shown)
    }

    /// The apps' tasks in the Recents list, whether it shows them or not, the most recent last.
    pub fn recent_tasks(&self) -> impl DoubleEndedIterator<Item = TaskId> {
        let tasks = self.recents.listings.iter().map(|listing| &listing.task);
        tasks.filter(|task| !task.is_home()).map(|task| task.id)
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

    /// The position of the topmost live instance of the task at `task`.
    #[inline]
    pub(crate) fn top_of(&self, task: usize) -> Option<usize> {
        let mut span = self.tasks[task].span();
        span.rfind(|&at| self.instances[at].is_live())
    }

    /// The positions of the tasks on a display.
    #[inline]
    pub(crate) fn tasks_on(&self, display: DisplayId) -> Range<usize> {
        let is_on_it = |task: &Task| task.display == display;
        let Some(front) = self.tasks.iter().rposition(is_on_it) else {
            return 0..0;
        };
        self.tasks.iter().position(is_on_it).unwrap_or(front)..front + 1
    }
}
