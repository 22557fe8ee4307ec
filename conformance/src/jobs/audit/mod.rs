//! Searches the model for the back-stack faults that app teams report.

mod advice;
mod hazard;

use std::collections::HashSet;
use std::sync::Arc;

use backstack_model::{Api, Options, State, Trace};
use serde::Serialize;

use super::app_search::{ActivitySets, AppAction, AppDevice, Bounds, Extent, Next, Path};
use crate::app::{Apps, groups, targets};
use crate::scenario::{Activity, Scenario};
use crate::support::error::Result;
use advice::Advice;
use hazard::Symptom;

pub(crate) use hazard::Hazard;

#[derive(Debug, Serialize)]
pub(crate) struct Audit {
    pub(crate) api: u32,
    #[serde(flatten)]
    pub(crate) extent: Extent,
    pub(crate) findings: Vec<Finding>,
    pub(crate) skipped: Vec<Skipped>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Finding {
    pub(crate) id: Hazard,
    /// The one whose declaration is the cause.
    pub(crate) activity: String,
    #[serde(flatten)]
    pub(crate) advice: Advice,
    /// The scenario's actions in words.
    pub(crate) steps: Vec<String>,
    pub(crate) scenario: Scenario,
}

/// A hazard that was not looked for.
#[derive(Debug, Serialize)]
pub(crate) struct Skipped {
    pub(crate) id: Hazard,
    pub(crate) package: String,
    pub(crate) reason: &'static str,
}

impl Audit {
    pub(crate) fn skips_all_in(&self, package: &str) -> bool {
        let skipped = self.skipped.iter().filter(|it| it.package == package);
        skipped.count() == <Hazard as clap::ValueEnum>::value_variants().len()
    }
}

/// Audits each app on its own, for every hazard but the `ignored`.
pub(crate) fn audit(apps: &Apps, api: Api, bounds: Bounds, ignored: &[Hazard]) -> Result<Audit> {
    let mut audit = Audit {
        api: api.level(),
        extent: Extent::new(bounds),
        findings: Vec::new(),
        skipped: Vec::new(),
    };
    for package in &apps.names {
        let own = apps.activities.iter().filter(|it| it.package == *package);
        let app = App::new(own.cloned().collect());
        for &id in <Hazard as clap::ValueEnum>::value_variants() {
            let subjects = match ignored.contains(&id) {
                true => Err("--ignore names it"),
                false => id.subjects(&app),
            };
            match subjects {
                Ok(subjects) => {
                    let found = app.search(id, &subjects, api, &mut audit.extent)?;
                    audit.findings.extend(found);
                }
                Err(reason) => audit.skipped.push(Skipped {
                    id,
                    package: package.clone(),
                    reason,
                }),
            }
        }
    }
    Ok(audit)
}

struct App {
    activities: Vec<Activity>,
    targets: Vec<usize>,
    sets: ActivitySets,
}

impl App {
    fn new(mut activities: Vec<Activity>) -> Self {
        for activity in &mut activities {
            // An icon that the launcher may not start opens nothing.
            activity.launcher &= activity.enabled && activity.exported;
        }
        let targets = targets(&activities);
        let has_icon = |&it: &usize| activities[it].launcher;
        let mut groups = groups(&activities);
        groups.retain(|group| activities[group[0]].enabled);
        let sets = ActivitySets {
            entries: (0..activities.len()).filter(has_icon).collect(),
            groups,
            needs: targets.iter().map(|&target| vec![target]).collect(),
        };
        Self {
            activities,
            targets,
            sets,
        }
    }

    /// The declaration that holds an activity's or an alias's attributes.
    fn attributes(&self, index: usize) -> &Activity {
        &self.activities[self.targets[index]]
    }

    /// The shortest finding for each cause.
    fn search(
        &self,
        hazard: Hazard,
        subjects: &[usize],
        api: Api,
        extent: &mut Extent,
    ) -> Result<Vec<Finding>> {
        let mut shortest: Vec<(String, Finding)> = Vec::new();
        let mut searched = HashSet::new();
        for &subject in subjects {
            let foreign_activities = hazard.foreign_activities(self, subject);
            let search_key = hazard.search_key(self, subject);
            for members in self.sets.around(subject) {
                if !extent.complete || !searched.insert((members.clone(), search_key.clone())) {
                    continue;
                }
                let own = members.iter().map(|&it| self.activities[it].clone());
                let activities = own.chain(foreign_activities.clone()).collect();
                let mut device = AppDevice::new(activities, api, Options::default())?;
                let actions = hazard.actions(&mut device, &self.activities[subject])?;
                let device = Arc::new(device);
                for (symptom, actions) in first_symptoms(hazard, device.clone(), actions, extent) {
                    let known = shortest.iter().position(|it| it.0 == symptom.cause);
                    if known.is_some_and(|at| shortest[at].1.steps.len() <= actions.len()) {
                        continue;
                    }
                    let finding = finding(hazard, &device, &symptom, &actions)?;
                    let found = (symptom.cause, finding);
                    match known {
                        Some(at) => shortest[at] = found,
                        None => shortest.push(found),
                    }
                }
            }
        }
        Ok(shortest.into_iter().map(|(_, finding)| finding).collect())
    }
}

fn first_symptoms(
    hazard: Hazard,
    device: Arc<AppDevice>,
    actions: Vec<AppAction>,
    extent: &mut Extent,
) -> Vec<(Symptom, Vec<AppAction>)> {
    let (home, depth) = (device.model().home(), extent.bounds.depth);
    let (mut causes, mut trace) = (HashSet::new(), Trace::rules_only());
    let step = move |before: &State, action, path: Path| {
        let mut after = before.clone();
        match device.play(&mut after, action, &mut trace) {
            None => Next::Impossible,
            Some(Err(_)) => Next::End(Vec::new()),
            Some(Ok(())) => match hazard.symptom(&device, before, action, &after) {
                None => Next::State(after),
                Some(it) if causes.insert(it.cause.clone()) => Next::End(vec![(it, path())]),
                Some(_) => Next::End(Vec::new()),
            },
        }
    };
    extent.explore(hazard.into(), home, actions, depth, step)
}

fn finding(
    hazard: Hazard,
    device: &AppDevice,
    symptom: &Symptom,
    actions: &[AppAction],
) -> Result<Finding> {
    let activity = device.activity(symptom.blamed).name.clone();
    let advice = advice::on(hazard, device, symptom);
    let (steps, mut scenario) = device.scenario(&format!("{hazard}/{activity}"), actions)?;
    scenario.title = Some(advice.explanation.clone());
    let assumes = &advice.assumes;
    scenario.source = Some(format!("backstack audit, which assumes: {assumes}"));
    Ok(Finding {
        id: hazard,
        activity,
        advice,
        steps,
        scenario,
    })
}
