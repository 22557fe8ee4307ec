//! A violation's moves as a scenario that replays.

use crate::domain::{Installed, Move, Property};
use crate::player::Target;
use crate::report::{self, Counterexample};
use crate::scenario::{self, Expectation, Scenario, Script, Step};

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
    let holds = Some(vec![property.name().to_owned()]);
    match scenario.steps.last_mut() {
        Some(Step::Expect { expect }) => expect.holds = holds,
        _ => scenario.steps.push(
            Expectation {
                holds,
                ..Expectation::default()
            }
            .into(),
        ),
    }
    let played = Script::new(scenario.clone())
        .and_then(|script| scenario::play(&script, installed.device.api(), target));

    Counterexample {
        frames: played.map_or(Vec::new(), |played| report::frames(&played)),
        scenario,
    }
}
