//! Displays, stacks, tasks and activities, as they stand after a step.

use askama::Template;
use backstack_model::DisplayId;
use itertools::Itertools;
use serde::Serialize;

use crate::domain::{Installed, InstanceView, TaskView, View};

/// Every list reads back to front.
#[derive(Serialize, Template)]
#[template(path = "explain/hierarchy.txt")]
pub(super) struct Hierarchy {
    displays: Vec<Screen>,
}

#[derive(Serialize)]
struct Screen {
    id: DisplayId,
    focused: bool,
    stacks: Vec<Stack>,
}

/// Home has a place among the tasks, so there can be an application stack on each side of it.
#[derive(Serialize)]
#[serde(tag = "type", rename_all = "camelCase")]
enum Stack {
    Home,
    Application { tasks: Vec<Task> },
}

#[derive(Serialize)]
struct Task {
    id: u32,
    identity: String,
    affinity: Option<String>,
    /// The data URI of a document's task; empty for a document without one.
    document: Option<String>,
    user: u16,
    activities: Vec<Activity>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Activity {
    name: String,
    instance: u32,
    state: &'static str,
    /// `None` while it exists in no process.
    process: Option<String>,
    #[serde(rename = "owesResultTo")]
    result_to: Option<u32>,
}

impl Hierarchy {
    pub(super) fn new(installed: &Installed, view: &View) -> Self {
        let ids = view.tasks.iter().map(|task| task.display).chain([0]);
        let screens = ids.unique().map(|id| Screen::new(installed, view, id));
        let displays = screens.sorted_by_key(|it| (it.focused, it.id)).collect();
        Self { displays }
    }

    pub(super) fn has_tasks(&self) -> bool {
        let mut stacks = self.displays.iter().flat_map(|screen| &screen.stacks);
        stacks.any(|stack| matches!(stack, Stack::Application { .. }))
    }
}

impl Screen {
    fn new(installed: &Installed, view: &View, id: DisplayId) -> Self {
        let applications = |above_home: bool| {
            let here = |task: &&TaskView| (task.display, task.above_home) == (id, above_home);
            let tasks = view.tasks.iter().filter(here);
            let tasks: Vec<Task> = tasks.map(|task| Task::new(installed, task)).collect();
            (!tasks.is_empty()).then_some(Stack::Application { tasks })
        };
        let home = (id == 0).then_some(Stack::Home);
        let stacks = [applications(false), home, applications(true)];
        Self {
            id,
            focused: id == view.focused_display,
            stacks: stacks.into_iter().flatten().collect(),
        }
    }
}

impl Task {
    fn new(installed: &Installed, task: &TaskView) -> Self {
        let data = |filter| installed.filters.parts(filter).data.unwrap_or_default();
        let instances = task.instances.iter();
        Self {
            id: task.id.0,
            identity: installed.name(task.root).to_owned(),
            affinity: installed.device.affinity(task.root),
            document: task.document.map(data),
            user: task.user,
            activities: instances.map(|it| Activity::new(installed, it)).collect(),
        }
    }
}

impl Activity {
    fn new(installed: &Installed, instance: &InstanceView) -> Self {
        Self {
            name: installed.name(instance.activity).to_owned(),
            instance: instance.id.get(),
            state: instance.lifecycle.name(),
            process: instance.process.clone(),
            result_to: instance.result_to.map(|to| to.get()),
        }
    }
}
