//! The model's check of itself, as part of a report.

use std::num::NonZeroUsize;

use backstack_model::{Report, Search, Trace};

use super::finding::counterexample;
use super::repertoire::alphabet_in_words;
use crate::play::{Filters, Installed, Move, Property, advance};
use crate::report::{Bounds, CheckedOn, Coverage, SearchResult, Violation};
use crate::subject::Candidate;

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
            .filter_map(|found| violation(&installed, found))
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

fn violation(installed: &Installed, found: &backstack_model::Violation) -> Option<Violation> {
    let property = Property::from_name(found.property.name())?;
    let moves: Vec<Move> = found.actions.iter().cloned().map(Move::from).collect();
    let (mut state, mut trace) = (installed.device.home(), Trace::rules_only());
    for step in &moves {
        // A refused action leaves the state as it is.
        let _ = advance(&installed.device, &mut state, step, &mut trace);
    }
    let rule = trace.deciding_rule()?;
    Some(Violation {
        property: property.name().to_owned(),
        rule: rule.id().to_owned(),
        explanation: rule.sentence().to_owned(),
        detail: format!(
            "Android itself does this at API {}",
            installed.device.api().level()
        ),
        actions: moves.len(),
        container: None,
        // Any other break is a fault in the reference, and nothing can pass against that.
        androids_own: matches!(
            property,
            Property::SingleInstanceUnique | Property::SingleInstanceAlone
        ),
        counterexample: counterexample(installed, &moves, property, &Candidate::Model),
    })
}
