//! What Android does, explained to an app developer: a scenario step by step, or every step there is.

mod effects;
mod explorer;
mod hierarchy;

use std::fmt::{self, Display};

use serde::Serialize;

use effects::Effects;
pub(crate) use explorer::Explorer;
use hierarchy::Hierarchy;

use crate::domain::{Installed, Outcome, TaskView};
use crate::scenario::{Played, Scenario, Status};
use crate::support::terminal::{BAD, BOLD, CAUTION, plain};

/// One scenario at one level.
#[serde_with::skip_serializing_none]
#[derive(Serialize)]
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
}

impl Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let build = self.build.as_ref().map(|it| format!(", on {}", plain(it)));
        let (id, build) = (plain(&self.id), build.unwrap_or_default());
        writeln!(f, "{BOLD}{id}{BOLD:#} at API {}{build}", self.api)?;
        if let Some(title) = &self.title {
            writeln!(f, "{}", plain(title))?;
        }
        writeln!(f, "Lists read back to front: the user sees the last line.")?;
        if self.start.has_tasks() {
            writeln!(f, "\n{BOLD}Given{BOLD:#}")?;
            indented(f, &self.start)?;
        }
        for (number, step) in (1..).zip(&self.steps) {
            writeln!(f, "\n{BOLD}{number}. {}{BOLD:#}", plain(&step.action))?;
            indented(f, &step.hierarchy)?;
            indented(f, &step.effects)?;
            step.subject.iter().try_for_each(|it| indented(f, it))?;
        }
        let status = self.status.styled();
        match &self.reason {
            Some(reason) => writeln!(f, "\n{status}: {}", plain(reason)),
            None => writeln!(f, "\n{status}"),
        }
    }
}

impl Display for OnSubject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tasks = self.tasks.iter().map(|it| format!("[{}]", it.join(", ")));
        let mut layers: Vec<String> = tasks.collect();
        layers.insert(self.behind_home, "home".to_owned());
        writeln!(f, "In the subject\n  {}", plain(&layers.join(" ")))?;
        if self.callbacks_held {
            writeln!(f, "  callbacks are held")?;
        }
        for name in &self.deviations {
            writeln!(f, "  {CAUTION}deviates{CAUTION:#}: {name}")?;
        }
        (self.faults.iter()).try_for_each(|it| writeln!(f, "  {BAD}breaks{BAD:#} {}", plain(it)))
    }
}

fn indented(f: &mut fmt::Formatter<'_>, part: &impl Display) -> fmt::Result {
    (part.to_string().lines()).try_for_each(|line| writeln!(f, "   {line}"))
}
