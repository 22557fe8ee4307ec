//! The model's check of itself, as part of a report.

use std::num::NonZeroUsize;

use backstack_model::{Report, Rule, Search, Trace};

use super::counterexample::counterexample;
use super::moves::alphabet_in_words;
use crate::domain::{Failure, Filters, Installed, Move};
use crate::player::{Target, advance};
use crate::report::{Bounds, CheckedOn, Coverage, SearchResult, Violation};

/// Where Android itself breaks a property, that is reported and is no subject's failure.
/// It counts as coverage only if the model `is_subject`: it says nothing of what a container met.
pub(crate) fn check_model(search: &Search, is_subject: bool) -> SearchResult {
    let report = search.check(NonZeroUsize::MIN);
    let installed = Installed::of_device(search.device().clone(), Filters::with_links());
    SearchResult {
        checked_on: CheckedOn::Model,
        complete: report.complete,
        states: report.states,
        transitions: report.transitions,
        activities: super::names(&installed),
        bounds: Bounds {
            live_activities: Some(search.bounds().instances as u32),
            tasks: Some(search.bounds().tasks as u32),
            users: Some(search.alphabet().users.len() as u32),
            alphabet: alphabet_in_words(search.alphabet()),
            ..Bounds::default()
        },
        violations: (report.violations.iter())
            .map(|found| violation(&installed, found))
            .collect(),
        coverage: if is_subject {
            coverage(&report)
        } else {
            Coverage::default()
        },
        ..SearchResult::default()
    }
}

fn coverage(report: &Report) -> Coverage {
    let fired = report.times_fired.iter();
    let reached = backstack_model::Property::ALL.iter().map(|property| {
        let times = report.times_at_stake.get(property).copied().unwrap_or(0);
        (property.name().to_owned(), times)
    });
    Coverage {
        fired: fired
            .map(|(rule, &times)| (rule.id().to_owned(), times))
            .collect(),
        reached: reached.collect(),
        ..Coverage::default()
    }
}

fn violation(installed: &Installed, found: &backstack_model::Violation) -> Violation {
    let api = installed.device.api();
    let Failure { property, detail } = Failure::of_the_model(found.property, api);
    let moves: Vec<Move> = found.actions.iter().cloned().map(Move::from).collect();
    let (mut state, mut trace) = (installed.device.home(), Trace::rules_only());
    for step in &moves {
        // A refused action leaves the state as it is.
        let _ = advance(&installed.device, &mut state, step, &mut trace);
    }
    let rule = trace.deciding_rule();
    Violation {
        property: property.name().to_owned(),
        rule: rule.map_or("none", Rule::id).to_owned(),
        explanation: rule.map_or("", Rule::sentence).to_owned(),
        detail,
        actions: moves.len(),
        container: None,
        androids_own: property.is_broken_by_android(api),
        counterexample: counterexample(installed, &moves, property, &Target::Model),
    }
}

#[cfg(test)]
mod tests {
    use backstack_model::Api;

    use super::*;

    #[test]
    fn a_break_is_excused_only_at_the_levels_where_android_has_it() {
        let searches = |level| Search::suite(Api::new(level).unwrap()).into_iter();
        let mut reports =
            searches(33).map(|(topic, search)| (topic, search.check(NonZeroUsize::MIN)));
        let (topic, report) = reports.find(|(_, it)| !it.violations.is_empty()).unwrap();
        let mut found = report.violations[0].clone();
        let judged = |level, found: &backstack_model::Violation| {
            let (_, search) = searches(level).find(|it| it.0 == topic).unwrap();
            violation(
                &Installed::of_device(search.device().clone(), Filters::with_links()),
                found,
            )
        };

        assert!(judged(33, &found).androids_own);
        assert!(!judged(34, &found).androids_own);
        found.actions.clear();
        assert_eq!(judged(34, &found).rule, "none");
    }
}
