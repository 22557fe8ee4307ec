//! Asking Android itself whether a container's counterexamples expect the right thing.

use backstack_model::Api;

use crate::player::Target;
use crate::report::{CheckedOn, Counterexample, Results, RuleStatus, Stop};
use crate::scenario::{self, Script, Status};

/// Takes out the failures whose expectations Android does not meet natively. They are faults of the
/// model, so the container is not blamed, and the run is incomplete.
pub(super) fn withdraw_unconfirmed(results: &mut Results, android: &Target, api: Api) -> Vec<Stop> {
    let mut stops = Vec::new();
    let mut is_confirmed = |what: String, counterexample: &Counterexample| {
        let objection = objection(counterexample, android, api);
        stops.extend(
            objection
                .clone()
                .map(|message| Stop::Unconfirmed { what, message }),
        );
        objection.is_none()
    };
    for search in &mut results.searches {
        (search.violations)
            .retain(|it| it.container.is_none() || is_confirmed(it.id(), &it.counterexample));
    }
    for rule in results
        .rules
        .iter_mut()
        .filter(|it| it.checked_on == CheckedOn::Subject)
    {
        let name = format!("rule {}", rule.id);
        if (rule.counterexample.take_if(|it| !is_confirmed(name, it))).is_some() {
            rule.status = RuleStatus::NotExercised;
        }
    }
    stops
}

/// A step that Android cannot be made to take, such as dropping a start, ends the check there.
fn objection(counterexample: &Counterexample, android: &Target, api: Api) -> Option<String> {
    let script = Script::new(counterexample.scenario.clone());
    match script.and_then(|script| scenario::play(&script, api, android)) {
        Ok(played) if played.status == Status::Failed => Some(played.reason.unwrap_or_default()),
        Ok(_) => None,
        Err(error) => Some(error.to_string()),
    }
}
