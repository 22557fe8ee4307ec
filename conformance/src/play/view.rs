//! The tasks as a guest sees them.

use backstack_model::{ActivityId, InstanceId, Lifecycle, State, UserId};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct View {
    /// Back to front, home left out.
    pub(crate) tasks: Vec<SeenTask>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct SeenTask {
    pub(crate) user: UserId,
    pub(crate) above_home: bool,
    /// Bottom to top.
    pub(crate) instances: Vec<Seen>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Seen {
    /// The native id; one that Android never used, if it has no such instance.
    pub(crate) id: InstanceId,
    pub(crate) activity: ActivityId,
    pub(crate) lifecycle: Lifecycle,
}

impl View {
    pub(crate) fn of(state: &State) -> Self {
        let tasks = state.tasks().map(|task| SeenTask {
            user: task.user(),
            above_home: task.is_above_home(),
            instances: (task.instances().iter())
                .map(|instance| Seen {
                    id: instance.id(),
                    activity: instance.activity(),
                    lifecycle: instance.lifecycle(),
                })
                .collect(),
        });
        Self {
            tasks: tasks.collect(),
        }
    }

    pub(crate) fn instances(&self) -> impl DoubleEndedIterator<Item = &Seen> {
        self.tasks.iter().flat_map(|task| &task.instances)
    }

    pub(crate) fn find(&self, id: InstanceId) -> Option<&Seen> {
        self.instances().find(|seen| seen.id == id)
    }

    /// `None` when home is in front.
    pub(crate) fn top(&self) -> Option<&Seen> {
        let front = self.tasks.last().filter(|task| task.above_home)?;
        front.instances.last()
    }
}
