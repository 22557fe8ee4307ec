//! The tasks as they can be seen from outside, whoever keeps them.

use backstack_model::{
    ActivityId, Device, DisplayId, Filter, Flags, Instance, InstanceId, Lifecycle, State, TaskId,
    UserId,
};

/// Android goes on changing these in the intent of a live instance.
pub(crate) const REWRITTEN_FLAGS: Flags = Flags::TASK_ON_HOME.union(Flags::CLEAR_WHEN_TASK_RESET);

/// `None` for an intent that Recents starts again, of which the model keeps only what decides.
pub(crate) fn lasting_flags(flags: Flags) -> Option<Flags> {
    (!flags.contains(Flags::LAUNCHED_FROM_HISTORY)).then_some(flags - REWRITTEN_FLAGS)
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct View {
    /// Back to front, home left out.
    pub(crate) tasks: Vec<TaskView>,
    pub(crate) focused_display: DisplayId,
    /// The most recent last.
    pub(crate) recents: Vec<RecentTask>,
}

/// An entry of Recents. Its task may have finished.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct RecentTask {
    pub(crate) id: TaskId,
    pub(crate) root: ActivityId,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct TaskView {
    pub(crate) id: TaskId,
    pub(crate) user: UserId,
    pub(crate) display: DisplayId,
    pub(crate) above_home: bool,
    /// The activity that is the task's identity. It may since have finished.
    pub(crate) root: ActivityId,
    /// The intent of a document's task.
    pub(crate) document: Option<Filter>,
    /// Bottom to top.
    pub(crate) instances: Vec<InstanceView>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct InstanceView {
    /// The native id; one that Android never used, if it has no such instance.
    pub(crate) id: InstanceId,
    pub(crate) activity: ActivityId,
    pub(crate) lifecycle: Lifecycle,
    /// `None` while it exists in no process.
    pub(crate) process: Option<String>,
    pub(crate) launch_flags: Flags,
    /// The [`lasting_flags`] of its intent, if the last move created it.
    pub(crate) created_with: Option<Flags>,
    /// The instance that waits for its result.
    pub(crate) result_to: Option<InstanceId>,
}

impl View {
    pub(crate) fn of(device: &Device, state: &State) -> Self {
        let instance = |it: &Instance| InstanceView {
            id: it.id(),
            activity: it.activity(),
            lifecycle: it.lifecycle(),
            process: (it.lifecycle().is_attached())
                .then(|| device.process_name(device.process(it.activity()))),
            launch_flags: it.launch_flags(),
            created_with: None,
            result_to: it.request().map(|request| request.to),
        };
        let tasks = state.tasks().map(|task| TaskView {
            id: task.id(),
            user: task.user(),
            display: task.display(),
            above_home: task.is_above_home(),
            root: task.identity(),
            document: task.is_document().then(|| task.filter()),
            instances: task.instances().iter().map(instance).collect(),
        });
        let recents = state.recents().map(|listing| RecentTask {
            id: listing.task(),
            root: listing.identity(),
        });
        Self {
            tasks: tasks.collect(),
            focused_display: state.focused_display(),
            recents: recents.collect(),
        }
    }

    pub(crate) fn instances(&self) -> impl DoubleEndedIterator<Item = &InstanceView> {
        self.tasks.iter().flat_map(|task| &task.instances)
    }

    pub(crate) fn find(&self, id: InstanceId) -> Option<&InstanceView> {
        self.instances().find(|it| it.id == id)
    }

    /// `None` when home is in front.
    pub(crate) fn top(&self) -> Option<&InstanceView> {
        let front = self.tasks.last().filter(|task| task.above_home)?;
        front.instances.last()
    }

    pub(crate) fn top_of(&self, task: TaskId) -> Option<&InstanceView> {
        self.tasks.iter().find(|it| it.id == task)?.instances.last()
    }
}
