//! A violation's moves as a scenario that replays.

use std::sync::Arc;

use crate::domain::{Installed, Move, Property};
use crate::host::android::Android;
use crate::player::{Difference, ModelBesideAndroid, Target};
use crate::report::{self, Counterexample};
use crate::scenario::{self, Detail, Expectation, Played, Scenario, Script, Status, Step};
use crate::support::error::Result;

/// Android's expectations after each move, and `property` at the end. The pictures come from
/// playing that very scenario. If it cannot be written the violation still stands, without it.
pub(super) fn counterexample(
    installed: &Installed,
    moves: &[Move],
    property: Property,
    target: &Target,
) -> Counterexample {
    let recorded = scenario::record(installed, property.name(), moves);
    let mut scenario =
        recorded.unwrap_or_else(|error| Scenario::new(error.to_string(), Vec::new()));
    if let Target::Android(android) = target {
        let frames = Vec::new();
        return against_android(android, &scenario, installed)
            .unwrap_or(Counterexample { scenario, frames });
    }
    let holds = Some(vec![property.name().to_owned()]);
    match scenario.steps.last_mut() {
        Some(Step::Expect { expect }) => expect.holds = holds,
        _ => scenario.steps.push(Step::from(Expectation {
            holds,
            ..Expectation::default()
        })),
    }
    // An expectation may fail on the way, where the two sides then agree again.
    let played = Script::new(scenario.clone()).and_then(|script| {
        scenario::observe(&script, installed.device.api(), |it| target.player(it))
    });

    Counterexample {
        frames: played.map_or(Vec::new(), |played| report::frames(&played)),
        scenario,
    }
}

/// The actions of `recorded` with the expectations of Android's own code, which the model fails.
fn against_android(
    android: &Arc<Android>,
    recorded: &Scenario,
    installed: &Installed,
) -> Result<Counterexample> {
    let api = installed.device.api();
    let mut script = Script::new(recorded.clone())?;
    // The last labels name places that Android may not have.
    let steps = &mut script.scenario.steps;
    while steps.pop_if(|it| !matches!(it, Step::Do(_))).is_some() {}
    let played = scenario::observe(&script, api, |installed| {
        Ok(Box::new(ModelBesideAndroid::new(android, installed)?))
    })?;
    let scenario = match played.status {
        Status::Passed => scenario::transcribe(
            &script,
            &played,
            Detail::EverythingAtTheEnd,
            &android.prepare(api)?,
        ),
        // The runner fails on it, so the model's expectations stay.
        _ => Scenario {
            api: Some(vec![api.level()]),
            ..recorded.clone()
        },
    };
    let mut frames = report::frames(&played);
    if let Some((last, difference)) = frames.last_mut().zip(last_difference(&played))
        && !last.differs()
    {
        let note = |words| format!("{}: {words}", difference.aspect);
        last.expected.notes.push(note(&difference.android));
        (last.actual.iter_mut()).for_each(|it| it.notes.push(note(&difference.model)));
    }
    Ok(Counterexample { scenario, frames })
}

fn last_difference(played: &Played) -> Option<Difference> {
    let (step, before) = played.steps_with_views().last()?;
    let (android, model) = (&step.outcome.native, step.outcome.subject.as_ref()?);
    Difference::between(&played.installed, before, android, model)
}
