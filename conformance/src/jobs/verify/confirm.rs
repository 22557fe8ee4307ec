//! Playing a container's counterexamples natively on Android, before they are reported.

use std::sync::Arc;

use backstack_model::Api;

use super::watch::Budget;
use crate::host::android::Android;
use crate::player::{Difference, ModelBesideAndroid, Target};
use crate::report::{Cause, CheckedOn, Counterexample, Results, RuleStatus, Run, Stop};
use crate::scenario::{self, Script, Status};
use crate::support::error::Result;
use crate::support::meter::Meter;

/// What Android says to the model's account of a scenario, and why.
#[derive(Debug, PartialEq)]
enum Ruling {
    Confirmed,
    Refuted(String),
    /// It has a step that Android cannot be made to take, and agrees up to there.
    Unplayable(String),
}

/// Takes out the failures in which Android does not do natively what the model did. They are faults
/// of the model, so the container is not blamed, and the run is incomplete. One that Android cannot
/// play to its end stands on the model's word, and a warning says so.
pub(super) fn withdraw_refuted(
    results: &mut Results,
    (android, api): (&Arc<Android>, Api),
    budget: &Budget,
    run: &mut Run,
) {
    results.gather_causes();
    let violations = results.searches.iter().map(|it| it.violations.len());
    let rules = results
        .rules
        .iter()
        .filter(|it| it.counterexample.is_some());
    let mut meter = Meter::new(violations.sum::<usize>() + rules.count() + results.causes.len());
    let mut done = 0..;
    let mut stands = |what: String, counterexample: &Counterexample| {
        let task = "confirming on Android".to_owned();
        meter.show(done.next().unwrap_or_default(), task, || vec![what.clone()]);
        let ruling = match budget.reason_to_stop() {
            Some(stop) => Ok(Ruling::Unplayable(stop.to_string())),
            None => {
                Script::new(counterexample.scenario.clone()).and_then(|it| ask(android, &it, api))
            }
        };
        match ruling.unwrap_or_else(|error| Ruling::Refuted(error.to_string())) {
            Ruling::Confirmed => true,
            Ruling::Refuted(message) => {
                run.stopped.insert(Stop::Unconfirmed { what, message });
                false
            }
            Ruling::Unplayable(why) => {
                run.warnings
                    .insert(format!("{what} rests on the model alone: {why}"));
                true
            }
        }
    };
    for search in &mut results.searches {
        (search.violations)
            .retain(|it| it.container.is_none() || stands(it.id(), &it.counterexample));
    }
    for rule in results
        .rules
        .iter_mut()
        .filter(|it| it.checked_on == CheckedOn::Subject)
    {
        let name = format!("rule {}", rule.id);
        if (rule.counterexample.take_if(|it| !stands(name, it))).is_some() {
            rule.status = RuleStatus::NotExercised;
        }
    }
    let examples = |it: &Cause| {
        stands(
            format!("a cause of {}", it.example.id()),
            &it.example.counterexample,
        )
    };
    results.causes.retain(examples);
}

/// A property is checked against the model's callbacks and states, which no expectation of the
/// scenario holds. So the model is then played beside Android.
fn ask(android: &Arc<Android>, script: &Script, api: Api) -> Result<Ruling> {
    let natively = scenario::play(script, api, &Target::Android(android.clone()))?;
    let reason = natively.reason.unwrap_or_default();
    if natively.status == Status::Failed {
        return Ok(Ruling::Refuted(reason));
    }
    let mut playable = script.scenario.clone();
    while playable.actions().count() > natively.steps.len() {
        playable.steps.pop();
    }
    let is_whole = playable.steps.len() == script.scenario.steps.len();
    let played = scenario::observe(&Script::new(playable)?, api, |installed| {
        Ok(Box::new(ModelBesideAndroid::new(android, installed)?))
    })?;
    let difference = played.steps_with_views().find_map(|(step, before)| {
        let (native, model) = (&step.outcome.native, step.outcome.subject.as_ref()?);
        let Difference {
            aspect,
            android,
            model,
            ..
        } = Difference::between(&played.installed, before, native, model)?;
        let words = &step.words;
        Some(format!(
            "after `{words}`, {aspect}: {android} on Android, {model} on the model"
        ))
    });
    Ok(match difference.or(played.reason) {
        Some(objection) => Ruling::Refuted(objection),
        None if is_whole => Ruling::Confirmed,
        None => Ruling::Unplayable(reason),
    })
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    #[test]
    #[ignore = "needs a JDK and Maven"]
    fn android_confirms_only_what_it_has_played_to_the_end() {
        let android = Arc::new(Android::new().unwrap());
        let ruling = |dropped: bool, expect: Value| {
            let scenario = json!({"format": 1, "id": "case", "activities": [{"name": "A"}], "steps": [
                {"do": "launch", "activity": "A"},
                {"do": "start", "activity": "A", "dropped": dropped},
                {"expect": expect},
            ]});
            let script = Script::new(serde_json::from_value(scenario).unwrap()).unwrap();
            ask(&android, &script, Api::DEFAULT).unwrap()
        };
        let (one, lifecycle) = (
            json!({"tasks": [["A"]]}),
            json!({"holds": ["lifecycle-order"]}),
        );
        assert_eq!(ruling(false, lifecycle), Ruling::Confirmed);
        assert!(matches!(ruling(false, one.clone()), Ruling::Refuted(_)));
        assert!(matches!(ruling(true, one), Ruling::Unplayable(_)));
    }
}
