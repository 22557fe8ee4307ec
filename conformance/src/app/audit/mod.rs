//! Searches the model for the back-stack faults that app teams report.

mod advice;
mod hazard;

use std::collections::HashSet;

use backstack_model::{Api, Options, Trace};
use serde::Serialize;

use super::search::{Bounds, Casting, Deed, Effort, Next, Stage};
use super::{Apps, groups, targets};
use crate::error::Result;
use crate::scenario::{Activity, Scenario};
use hazard::Sign;

pub(crate) use hazard::Hazard;

#[derive(Debug, Serialize)]
pub(crate) struct Audit {
    pub(crate) api: u32,
    #[serde(flatten)]
    pub(crate) effort: Effort,
    pub(crate) findings: Vec<Finding>,
    pub(crate) skipped: Vec<Skipped>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Finding {
    pub(crate) id: Hazard,
    /// The one whose declaration is the cause.
    pub(crate) activity: String,
    pub(crate) explanation: String,
    pub(crate) assumes: String,
    pub(crate) remedy: String,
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

/// Audits each app on its own, for every hazard but the `ignored`.
pub(crate) fn audit(apps: &Apps, api: Api, bounds: Bounds, ignored: &[Hazard]) -> Result<Audit> {
    let mut audit = Audit {
        api: api.level(),
        effort: Effort::new(bounds),
        findings: Vec::new(),
        skipped: Vec::new(),
    };
    for package in &apps.names {
        let own = apps.activities.iter().filter(|it| it.package == *package);
        let app = App::new(own.cloned().collect());
        for &id in <Hazard as clap::ValueEnum>::value_variants() {
            let subjects = if ignored.contains(&id) {
                Err("--ignore names it")
            } else {
                id.subjects(&app)
            };
            match subjects {
                Ok(subjects) => {
                    audit
                        .findings
                        .extend(app.search(id, &subjects, api, &mut audit.effort)?)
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
    casting: Casting,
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
        let casting = Casting {
            entries: (0..activities.len()).filter(has_icon).collect(),
            groups,
            needs: targets.iter().map(|&target| vec![target]).collect(),
        };
        Self {
            activities,
            targets,
            casting,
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
        effort: &mut Effort,
    ) -> Result<Vec<Finding>> {
        let mut shortest: Vec<(String, Finding)> = Vec::new();
        let mut searched = HashSet::new();
        for &subject in subjects {
            let outsiders = hazard.outsiders(self, subject);
            let bait = hazard.bait(self, subject);
            for cast in self.casting.around(subject) {
                if !effort.complete || !searched.insert((cast.clone(), bait.clone())) {
                    continue;
                }
                let own = cast.iter().map(|&it| self.activities[it].clone());
                let mut stage = Stage::new(
                    own.chain(outsiders.clone()).collect(),
                    api,
                    Options::default(),
                )?;
                let deeds = hazard.deeds(&mut stage, &self.activities[subject])?;
                for (sign, deeds) in first_signs(hazard, &stage, &deeds, effort) {
                    let known = shortest.iter().position(|(cause, _)| *cause == sign.cause);
                    if known.is_some_and(|at| shortest[at].1.steps.len() <= deeds.len()) {
                        continue;
                    }
                    let found = (sign.cause.clone(), finding(hazard, &stage, &sign, &deeds)?);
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

fn first_signs(
    hazard: Hazard,
    stage: &Stage,
    deeds: &[Deed],
    effort: &mut Effort,
) -> Vec<(Sign, Vec<Deed>)> {
    let mut signs: Vec<(Sign, Vec<Deed>)> = Vec::new();
    let mut trace = Trace::rules_only();
    effort.explore(
        stage.device().home(),
        deeds,
        effort.bounds.depth,
        |before, path| {
            let mut after = before.clone();
            match stage.play(&mut after, path.last(), &mut trace) {
                None => return Next::Impossible,
                Some(Err(_)) => return Next::End,
                Some(Ok(())) => {}
            }
            let Some(sign) = hazard.sign(stage, before, path.last(), &after) else {
                return Next::State(after);
            };
            if signs.iter().all(|(known, _)| known.cause != sign.cause) {
                signs.push((sign, path.deeds()));
            }
            Next::End
        },
    );
    signs
}

fn finding(hazard: Hazard, stage: &Stage, sign: &Sign, deeds: &[Deed]) -> Result<Finding> {
    let activity = stage.activity(sign.culprit).name.clone();
    let advice = advice::on(hazard, stage, sign);
    let (steps, mut scenario) = stage.story(&format!("{hazard}/{activity}"), deeds)?;
    scenario.title = Some(advice.explanation.clone());
    scenario.source = Some(format!(
        "backstack audit, which assumes: {}",
        advice.assumes
    ));
    Ok(Finding {
        id: hazard,
        activity,
        explanation: advice.explanation,
        assumes: advice.assumes,
        remedy: advice.remedy,
        steps,
        scenario,
    })
}
