//! Every hazard of one app, at every API level.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use backstack_model::{Api, State, Trace};

use super::app::{App, Manifest};
use super::hazard::Hazard;
use super::symptom::{Symptom, Transition};
use super::usage::{Shape, Usage};
use crate::jobs::app_search::{AppAction, Extent, Next, Path};
use crate::support::error::Result;

/// An app's manifest at each level that is searched. Resources can make them differ.
pub(super) type Manifests = BTreeMap<Api, Manifest>;

/// There is one finding for each.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cause {
    pub(super) hazard: Hazard,
    /// An activity's name, or an affinity.
    pub(super) name: String,
}

/// A scenario in which a hazard shows.
pub(super) struct Witness {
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

pub(super) struct Search {
    pub(super) extent: Extent,
    hazards: Vec<Hazard>,
    /// Most sets of activities recur: under other names, and when a remedy is checked.
    known: HashMap<Shape, Vec<(Symptom, Vec<AppAction>)>>,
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

    /// The newest level goes first, since the search may be cut short.
    pub(super) fn survey(&mut self, manifests: &Manifests) -> Result<Survey> {
        let mut survey = Survey::default();
        for (&api, manifest) in manifests.iter().rev() {
            let app = App::new(manifest);
            for hazard in self.hazards.clone() {
                match hazard.subjects(&app, api) {
                    Ok(subjects) => self.search(hazard, &app, &subjects, api, &mut survey)?,
                    Err(reason) => drop(survey.skipped.insert((hazard, api), reason)),
                }
            }
        }
        Ok(survey)
    }

    fn search(
        &mut self,
        hazard: Hazard,
        app: &App,
        subjects: &[usize],
        api: Api,
        survey: &mut Survey,
    ) -> Result<()> {
        for &subject in subjects {
            for members in app.sets.around(subject) {
                if !self.extent.complete {
                    return Ok(());
                }
                let usage = Arc::new(Usage::new(hazard, app, subject, &members, api)?);
                let symptoms = (self.known.entry(usage.shape()))
                    .or_insert_with(|| first_symptoms(usage.clone(), &mut self.extent));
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

fn first_symptoms(usage: Arc<Usage>, extent: &mut Extent) -> Vec<(Symptom, Vec<AppAction>)> {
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
