//! What Android does, told for an app developer: a scenario step by step, or every step there is.

mod explorer;
mod happening;
mod hierarchy;

use std::fmt::{self, Display};

use serde::Serialize;

pub(crate) use explorer::Explorer;
use happening::Happening;
use hierarchy::Hierarchy;

use crate::play::{Installed, SeenTask, View};
use crate::scenario::{Beat, Played, Scenario, Verdict};
use crate::terminal::{BAD, CAUTION, GOOD, plain};

const BOLD: anstyle::Style = anstyle::Style::new().bold();

/// One scenario at one level.
#[derive(Serialize)]
pub(crate) struct Story {
    id: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    title: Option<String>,
    api: u32,
    pub(crate) status: Verdict,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    /// Before the first action.
    start: Hierarchy,
    steps: Vec<Chapter>,
}

#[derive(Serialize)]
struct Chapter {
    action: String,
    #[serde(flatten)]
    happening: Happening,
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

impl Story {
    pub(crate) fn new(scenario: &Scenario, played: &Played, beside_subject: bool) -> Self {
        let installed = &*played.installed;
        let befores = played.beats.iter().map(|beat| &beat.native);
        let befores = [&played.opening].into_iter().chain(befores);
        let steps = played
            .beats
            .iter()
            .zip(befores)
            .map(|(beat, before)| Chapter {
                action: beat.words.clone(),
                happening: Happening::new(installed, before, &beat.outcome),
                hierarchy: Hierarchy::new(installed, &beat.native),
                subject: beside_subject.then(|| OnSubject::new(installed, beat)),
            });
        Self {
            id: scenario.id.clone(),
            title: scenario.title.clone(),
            api: installed.device.api().level(),
            status: played.verdict,
            reason: played.reason.clone(),
            start: Hierarchy::new(installed, &played.opening),
            steps: steps.collect(),
        }
    }
}

impl OnSubject {
    fn new(installed: &Installed, beat: &Beat) -> Self {
        let View { tasks } = &beat.view;
        let names = |task: &SeenTask| {
            let instances = task.instances.iter();
            (instances.map(|seen| installed.name(seen.activity).to_owned())).collect()
        };
        let faults = beat.outcome.faults.iter();
        Self {
            tasks: tasks.iter().map(names).collect(),
            behind_home: tasks.iter().filter(|task| !task.above_home).count(),
            callbacks_held: !beat.settled,
            deviations: beat.outcome.deviations.iter().map(|it| it.0).collect(),
            faults: (faults.map(|it| format!("{}: {}", it.property, it.detail))).collect(),
        }
    }
}

impl Display for Story {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{BOLD}{}{BOLD:#} at API {}", plain(&self.id), self.api)?;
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
            indented(f, &step.happening)?;
            step.subject.iter().try_for_each(|it| indented(f, it))?;
        }
        let (style, word) = match self.status {
            Verdict::Passed => (GOOD, "passed"),
            Verdict::Failed => (BAD, "failed"),
            Verdict::Deviated => (CAUTION, "deviated"),
            Verdict::Skipped => (CAUTION, "skipped"),
        };
        match &self.reason {
            Some(reason) => writeln!(f, "\n{style}{word}{style:#}: {}", plain(reason)),
            None => writeln!(f, "\n{style}{word}{style:#}"),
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
