//! A task as callers see it.

use super::{InstanceMarks, Marks, Task};
use crate::{ActivityId, DisplayId, Filter, Instance, State, TaskId, UserId};

/// An app's task within a [`State`].
#[derive(Debug, Clone, Copy)]
pub struct TaskView<'a> {
    state: &'a State,
    at: usize,
}

impl<'a> TaskView<'a> {
    pub(super) fn new(state: &'a State, at: usize) -> Self {
        Self { state, at }
    }

    #[inline]
    fn task(self) -> &'a Task {
        &self.state.tasks[self.at]
    }

    /// Its name.
    #[inline]
    pub fn id(self) -> TaskId {
        self.task().id
    }

    /// Its instances, bottom to top. There is at least one.
    #[inline]
    pub fn instances(self) -> &'a [Instance] {
        &self.state.instances[self.task().span()]
    }

    /// The activity or alias that is its identity, and whose affinity it now has.
    pub fn identity(self) -> ActivityId {
        self.task().identity.activity
    }

    /// The filter of its identity's intent.
    pub fn filter(self) -> Filter {
        self.task().identity.filter
    }

    /// Whether that intent had `NEW_DOCUMENT`.
    pub fn is_document(self) -> bool {
        self.task().identity.has(Marks::DOCUMENT)
    }

    /// Whether `TASK_ON_HOME` has marked it.
    pub fn is_marked_on_home(self) -> bool {
        self.task().identity.has(Marks::NEW_TASK | Marks::ON_HOME)
    }

    /// Whether Recents leaves it out once the user has moved on, by a flag or an attribute.
    pub fn is_excluded_from_recents(self) -> bool {
        self.task().identity.has(Marks::EXCLUDED_FROM_RECENTS)
    }

    /// Its user.
    pub fn user(self) -> UserId {
        self.task().user
    }

    /// Its display.
    pub fn display(self) -> DisplayId {
        self.task().display
    }

    /// Whether it is in front of home, or on a display that has none.
    pub fn is_above_home(self) -> bool {
        self.display() != 0 || self.at > self.state.home_position()
    }

    /// Whether any of its instances showed when the state last settled.
    pub fn is_visible(self) -> bool {
        let shows = |instance: &Instance| instance.has(InstanceMarks::DRAWN);
        self.instances().iter().any(shows)
    }
}
