//! Every hazard of one app, at every API level.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use backstack_model::{Api, State, Trace};

use super::app::{App, Manifest};
use super::hazard::Hazard;
use super::symptom::{Symptom, Transition};
use super::usage::{Shape, Usage};
use crate::jobs::app_search::{AppAction, Extent, Next, Path};
use crate::support::error::Result;

/// There is one finding for each.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cause {
    pub(super) hazard: Hazard,
    /// An activity's name, or an affinity.
    pub(super) name: String,
}

/// A scenario in which a hazard shows.
pub(super) struct Witness {
    /// At the default level, whichever it shows at.
    pub(super) usage: Arc<Usage>,
    pub(super) symptom: Symptom,
    pub(super) actions: Vec<AppAction>,
}

#[derive(Default)]
pub(super) struct Survey {
    /// At each level, the shortest scenario of the worst effect.
    pub(super) found: BTreeMap<Cause, BTreeMap<Api, Witness>>,
    /// Why a hazard was not searched at a level.
    pub(super) skipped: HashMap<(Hazard, Api), &'static str>,
}

type Symptoms = Vec<(Symptom, Vec<AppAction>)>;

pub(super) struct Search {
    pub(super) extent: Extent,
    hazards: Vec<Hazard>,
    /// Most sets of activities recur: under other names, and when a remedy is checked.
    known: HashMap<Shape, HashMap<Api, Symptoms>>,
}

impl Search {
    pub(super) fn new(extent: Extent, hazards: Vec<Hazard>) -> Self {
        let known = HashMap::new();
        Self {
            extent,
            hazards,
            known,
        }
    }

    /// Searches the sets that hold an activity which `matters`.
    pub(super) fn survey(
        &mut self,
        manifests: &[Manifest],
        matters: impl Fn(&str) -> bool,
    ) -> Result<Survey> {
        let mut survey = Survey::default();
        for manifest in manifests.iter().rev() {
            let app = App::new(manifest);
            let matters = Vec::from_iter(app.activities.iter().map(|it| matters(&it.name)));
            for hazard in self.hazards.clone() {
                let (subjects, mut levels) = (hazard.subjects(&app), Vec::new());
                for &api in &manifest.levels {
                    match subjects.as_ref().err().copied().or(hazard.obstacle(api)) {
                        Some(reason) => drop(survey.skipped.insert((hazard, api), reason)),
                        None => levels.push(api),
                    }
                }
                for subject in subjects
                    .into_iter()
                    .flatten()
                    .filter(|_| !levels.is_empty())
                {
                    for members in app.sets.around(subject) {
                        if !self.extent.complete {
                            return Ok(survey);
                        }
                        if members.iter().any(|&it| matters[it]) {
                            let usage = Usage::new(hazard, &app, subject, &members)?;
                            self.search(Arc::new(usage), &levels, &mut survey)?;
                        }
                    }
                }
            }
        }
        Ok(survey)
    }

    fn search(&mut self, usage: Arc<Usage>, levels: &[Api], survey: &mut Survey) -> Result<()> {
        let known = self.known.entry(usage.shape()).or_default();
        for &api in levels {
            let symptoms = match known.entry(api) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => new.insert(first_symptoms(usage.at(api)?, &mut self.extent)),
            };
            for (symptom, actions) in symptoms.iter().cloned() {
                let usage = usage.clone();
                survey.add(
                    api,
                    Witness {
                        usage,
                        symptom,
                        actions,
                    },
                );
            }
        }
        Ok(())
    }
}

impl Survey {
    fn add(&mut self, api: Api, witness: Witness) {
        let rank = |it: &Witness| (it.symptom.effect, it.actions.len());
        let levels = self.found.entry(witness.cause()).or_default();
        if levels
            .get(&api)
            .is_none_or(|known| rank(&witness) < rank(known))
        {
            levels.insert(api, witness);
        }
    }
}

impl Witness {
    pub(super) fn blamed(&self) -> &str {
        self.usage.device.model().name(self.symptom.blamed)
    }

    pub(super) fn cause(&self) -> Cause {
        let hazard = self.usage.hazard;
        let name = match hazard {
            Hazard::TaskHijack => self
                .usage
                .device
                .model()
                .affinity(self.symptom.other)
                .unwrap_or_default(),
            _ => self.blamed().to_owned(),
        };
        Cause { hazard, name }
    }
}

fn first_symptoms(usage: Usage, extent: &mut Extent) -> Symptoms {
    let (home, depth) = (usage.device.model().home(), extent.bounds.depth);
    let (name, actions) = (usage.hazard.into(), usage.actions.clone());
    let (mut seen, mut trace) = (HashSet::new(), Trace::rules_only());
    let step = move |before: &State, action, path: Path| {
        if !usage.allows(before, action) {
            return Next::Impossible;
        }
        let mut after = before.clone();
        match usage.device.play(&mut after, action, &mut trace) {
            None => return Next::Impossible,
            Some(Err(_)) => return Next::End(Vec::new()),
            Some(Ok(())) => {}
        }
        let transition = Transition {
            usage: &usage,
            before,
            after: &after,
        };
        match transition.symptom(action) {
            None => Next::State(after),
            Some(it) if seen.insert((it.effect, it.blamed)) => Next::End(vec![(it, path())]),
            Some(_) => Next::End(Vec::new()),
        }
    };
    extent.explore(name, home, actions, depth, step)
}
