//! What Android does, explained to an app developer: a scenario step by step, or every step there is.

mod effects;
mod explorer;
mod hierarchy;

use askama::Template;
use serde::Serialize;

use effects::Effects;
pub(crate) use explorer::Explorer;
use hierarchy::Hierarchy;

use crate::domain::{Installed, Outcome, TaskView};
use crate::scenario::{Played, Scenario, Status};
use crate::support::terminal::{BAD, BOLD, CAUTION, styled};

/// One scenario at one level.
#[serde_with::skip_serializing_none]
#[derive(Serialize, Template)]
#[template(path = "explain/explanation.txt")]
pub(crate) struct Explanation {
    id: String,
    title: Option<String>,
    api: u32,
    /// The build of Android that played it, if one did.
    build: Option<String>,
    pub(crate) status: Status,
    reason: Option<String>,
    /// Before the first action.
    start: Hierarchy,
    steps: Vec<ExplainedStep>,
}

#[derive(Serialize)]
struct ExplainedStep {
    action: String,
    #[serde(flatten)]
    effects: Effects,
    #[serde(flatten)]
    hierarchy: Hierarchy,
    #[serde(skip_serializing_if = "Option::is_none")]
    subject: Option<OnSubject>,
}

/// What a container made of the step.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct OnSubject {
    tasks: Vec<Vec<String>>,
    /// How many of `tasks` are behind home.
    behind_home: usize,
    callbacks_held: bool,
    deviations: Vec<&'static str>,
    faults: Vec<String>,
}

impl Explanation {
    pub(crate) fn new(scenario: &Scenario, played: &Played, build: Option<String>) -> Self {
        let installed = &*played.installed;
        let steps = played
            .steps_with_views()
            .map(|(step, before)| ExplainedStep {
                action: step.words.clone(),
                effects: Effects::new(installed, before, &step.outcome.native),
                hierarchy: Hierarchy::new(installed, &step.outcome.native.view),
                subject: OnSubject::new(installed, &step.outcome),
            });
        Self {
            id: scenario.id.clone(),
            title: scenario.title.clone(),
            api: installed.device.api().level(),
            build,
            status: played.status,
            reason: played.reason.clone(),
            start: Hierarchy::new(installed, &played.opening),
            steps: steps.collect(),
        }
    }
}

impl OnSubject {
    fn new(installed: &Installed, outcome: &Outcome) -> Option<Self> {
        let tasks = &outcome.subject.as_ref()?.view.tasks;
        let names = |task: &TaskView| {
            let instances = task.instances.iter();
            (instances.map(|it| installed.name(it.activity).to_owned())).collect()
        };
        let faults = outcome.failures.iter();
        Some(Self {
            tasks: tasks.iter().map(names).collect(),
            behind_home: tasks.iter().filter(|task| !task.above_home).count(),
            callbacks_held: outcome.callbacks_held,
            deviations: outcome.deviations.iter().map(|it| it.0).collect(),
            faults: (faults.map(|it| format!("{}: {}", it.property, it.detail))).collect(),
        })
    }

    /// Back to front, such as `home [Main, Mail]`.
    fn layers(&self) -> String {
        let tasks = self.tasks.iter().map(|it| format!("[{}]", it.join(", ")));
        let mut layers: Vec<String> = tasks.collect();
        layers.insert(self.behind_home, "home".to_owned());
        layers.join(" ")
    }
}
