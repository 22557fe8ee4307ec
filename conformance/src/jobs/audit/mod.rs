//! Searches the model for the back-stack faults that app teams report.

mod advice;
mod app;
mod confirm;
mod edit;
mod hazard;
mod page;
mod remedy;
mod role;
mod sarif;
mod search;
mod symptom;
mod usage;

use std::collections::BTreeMap;

use backstack_model::Api;
use itertools::Itertools;
use serde::Serialize;

use super::app_search::{Bounds, Extent};
use crate::app::{Apps, Place};
use crate::host::android::Android;
use crate::scenario::Scenario;
use crate::support::error::Result;
use app::{App, Manifest};
use confirm::Confirmation;
use remedy::{Original, Remedy};
use search::{Search, Witness};
use symptom::Effect;

pub(crate) use confirm::confirm;
pub(crate) use hazard::Hazard;
pub(crate) use page::page;
pub(crate) use sarif::sarif;

const NO_REMEDY: &str = "None of the changes to the manifest that were tried removes it.";
const NOT_TRIED: &str = "None was checked, since the search had reached a limit.";
/// Each remedy takes a search of its own.
const MOST_REMEDIED: usize = 200;

pub(crate) struct Request {
    /// Only what happens at this level is reported. `None`: at any from the app's `minSdk`.
    pub(crate) api: Option<Api>,
    pub(crate) bounds: Bounds,
    pub(crate) ignored: Vec<Hazard>,
    /// Each with its activity's full name.
    pub(crate) accepted: Vec<(Hazard, String)>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Audit {
    /// The level of the scenarios, where their findings happen at it.
    pub(crate) api: u32,
    /// Those at which a finding counts.
    pub(crate) levels: Vec<u32>,
    #[serde(flatten)]
    pub(crate) extent: Extent,
    pub(crate) findings: Vec<Finding>,
    pub(crate) accepted: Vec<Finding>,
    /// What holds for nearly every app.
    pub(crate) notes: Vec<Finding>,
    /// The activities with links that are taken to pass them on and finish.
    pub(crate) trampolines: Vec<String>,
    pub(crate) skipped: Vec<Skipped>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Finding {
    pub(crate) id: Hazard,
    /// The one whose declaration is the cause.
    pub(crate) activity: String,
    pub(crate) location: Option<Place>,
    /// The API levels at which it happens.
    pub(crate) levels: Vec<u32>,
    /// The same in words.
    pub(crate) when: String,
    pub(crate) explanation: String,
    pub(crate) assumes: String,
    /// The first of `remedies` in words.
    pub(crate) remedy: String,
    pub(crate) remedies: Vec<Remedy>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) confirmation: Option<Confirmation>,
    /// The scenario's actions in words.
    pub(crate) steps: Vec<String>,
    pub(crate) scenario: Scenario,
    /// A scenario for a level at which Android's own code can be run.
    #[serde(skip)]
    on_android: Option<(Api, Scenario)>,
}

/// A hazard that was not looked for.
#[derive(Debug, Serialize)]
pub(crate) struct Skipped {
    pub(crate) id: Hazard,
    pub(crate) package: String,
    pub(crate) reason: &'static str,
}

/// Audits each app on its own. `by_level` has the apps as they are read at every level.
pub(crate) fn audit(by_level: &BTreeMap<Api, Apps>, request: &Request) -> Result<Audit> {
    let api = request.api.unwrap_or_default();
    let hazards = Hazard::all().filter(|it| !request.ignored.contains(it));
    let mut search = Search::new(Extent::new(request.bounds), hazards.collect());
    let mut audit = Audit {
        api: api.level(),
        levels: Vec::new(),
        extent: Extent::new(request.bounds),
        findings: Vec::new(),
        accepted: Vec::new(),
        notes: Vec::new(),
        trampolines: Vec::new(),
        skipped: Vec::new(),
    };
    for package in &by_level[&api].names {
        let min_sdk = by_level[&api].min_sdks.get(package).copied();
        let oldest = min_sdk
            .unwrap_or(0)
            .min(request.api.unwrap_or(Api::NEWEST).level());
        let manifests = Manifest::all_of(by_level, package, oldest);
        let survey = search.survey(&manifests, |_| true)?;
        let original = Original {
            manifests: &manifests,
            survey: &survey,
            request,
        };
        audit.note_scope(package, &original);
        for witnesses in survey.found.values() {
            audit.add(witnesses, &original, &mut search)?;
        }
    }
    audit.extent = search.extent;
    Ok(audit)
}

/// Any app with a standard entry can get a second root, and any app at all can be hijacked on old
/// devices. Whoever names such a level is asking about that.
fn is_note(witness: &Witness, request: &Request) -> bool {
    match witness.symptom.effect {
        Effect::CopyAfterNotification => true,
        Effect::Intruder => request.api.is_none(),
        _ => false,
    }
}

impl Audit {
    pub(crate) fn skips_all_in(&self, package: &str) -> bool {
        let skipped = self.skipped.iter().filter(|it| it.package == package);
        skipped.count() == Hazard::all().count()
    }

    /// Such as `API 23 to 37`.
    pub(crate) fn levels_in_words(&self) -> String {
        match self.levels[..] {
            [first, .., last] => format!("API {first} to {last}"),
            _ => format!("API {}", self.levels.iter().join("")),
        }
    }

    /// What the search of one app covered, and what it took for granted.
    fn note_scope(&mut self, package: &str, original: &Original) {
        let searched = original.levels().into_iter();
        let levels = searched
            .filter(|&it| original.request.api.is_none_or(|asked| asked == it))
            .collect_vec();
        let known = self.levels.iter().copied();
        self.levels = known
            .merge(levels.iter().map(|it| it.level()))
            .dedup()
            .collect();
        for id in Hazard::all() {
            let reasons = levels
                .iter()
                .map(|&api| original.survey.skipped.get(&(id, api)).copied());
            let reason = match original.request.ignored.contains(&id) {
                true => Some("--ignore names it"),
                false => reasons
                    .collect::<Option<Vec<_>>>()
                    .and_then(|it| it.first().copied()),
            };
            let package = package.to_owned();
            self.skipped.extend(reason.map(|reason| Skipped {
                id,
                package,
                reason,
            }));
        }
        if let Some(app) = original.manifests.last().map(App::new) {
            let linked = app
                .enabled()
                .filter(|&it| app.roles[it].is_trampoline && !app.links[it].is_empty());
            self.trampolines
                .extend(linked.map(|it| app.attributes(it).name.clone()).unique());
        }
    }

    fn add(
        &mut self,
        witnesses: &BTreeMap<Api, Witness>,
        original: &Original,
        search: &mut Search,
    ) -> Result<()> {
        let request = original.request;
        let is_note = |it: &Witness| is_note(it, request);
        // The worst effect, at the default level or else the newest.
        let preference = |(api, it): &(&Api, &Witness)| {
            (
                std::cmp::Reverse(it.symptom.effect),
                **api == Api::DEFAULT,
                **api,
            )
        };
        let shown = match &request.api {
            Some(asked) => witnesses.get_key_value(asked),
            None => witnesses.iter().max_by_key(preference),
        };
        let Some((api, witness)) = shown else {
            return Ok(());
        };
        let alike = || {
            witnesses
                .iter()
                .filter(|it| is_note(it.1) == is_note(witness))
        };
        let levels = alike().map(|it| *it.0).collect_vec();
        let on_android = shown.filter(|it| Android::covers(*it.0));
        let on_android = on_android.or(alike()
            .filter(|it| Android::covers(*it.0))
            .max_by_key(preference));

        let (id, activity) = (witness.usage.hazard, witness.blamed().to_owned());
        let advice = advice::on(witness);
        let manifest = original.manifests.iter().find(|it| it.levels.contains(api));
        let declared = witness.usage.attributes(witness.symptom.blamed);
        let details =
            [&declared.name, &activity].map(|it| manifest?.details.get(manifest?.position(it)?));
        let is_late = self.findings.len() + self.accepted.len() + self.notes.len() >= MOST_REMEDIED;
        let candidates = if is_late {
            Vec::new()
        } else {
            edit::candidates(witness, &advice)
        };
        let remedies = original.remedies(witness, candidates, search)?;
        let lack = if is_late || !search.extent.complete {
            NOT_TRIED
        } else {
            NO_REMEDY
        };
        let (steps, scenario) = written_out(witness, *api)?;
        let is_accepted = details
            .iter()
            .flatten()
            .any(|it| it.accepted.contains(&id.to_string()))
            || request.accepted.contains(&(id, activity.clone()));
        let list = match (is_accepted, is_note(witness)) {
            (true, _) => &mut self.accepted,
            (false, true) => &mut self.notes,
            (false, false) => &mut self.findings,
        };
        list.push(Finding {
            id,
            activity,
            location: details[0]
                .and_then(|it| it.place(advice.attribute))
                .cloned(),
            when: advice::levels_in_words(&levels, &original.levels()),
            levels: levels.iter().map(|it| it.level()).collect(),
            explanation: advice.explanation,
            assumes: advice.assumes,
            remedy: remedies
                .first()
                .map_or(lack.to_owned(), ToString::to_string),
            remedies,
            confirmation: None,
            steps,
            scenario,
            on_android: on_android
                .map(|(&api, it)| written_out(it, api).map(|it| (api, it.1)))
                .transpose()?,
        });
        Ok(())
    }
}

/// In words, and as a scenario.
fn written_out(witness: &Witness, api: Api) -> Result<(Vec<String>, Scenario)> {
    let (usage, advice) = (&witness.usage, advice::on(witness));
    let id = format!("{}/{}", usage.hazard, witness.blamed());
    let (steps, mut scenario) = usage.device.at(api)?.scenario(&id, &witness.actions)?;
    scenario.title = Some(advice.explanation);
    scenario.source = Some(format!(
        "backstack audit, which assumes: {}",
        advice.assumes
    ));
    Ok((steps, scenario))
}
