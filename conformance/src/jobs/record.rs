//! Scenarios with what Android did as their expectations.

use backstack_model::Api;

use super::run::{Ending, highest_level};
use crate::player::Choice;
use crate::scenario::{self, Detail, Scenario, Script, Status};
use crate::support::error::Result;

/// Gives a recording of each script, or why there is none.
pub(crate) fn record_all(
    scripts: &[Script],
    asked: Option<Api>,
    detail: Detail,
) -> Result<Vec<Result<Scenario, Ending>>> {
    let android = Choice::Android.open()?;
    let level = |script| asked.unwrap_or_else(|| highest_level(script, &android));
    // Each level takes a JVM of its own, so they go one after another.
    let mut plays = Vec::from_iter(scripts.iter().map(level).zip(0..));
    plays.sort();
    let not_reached = Some("the runner ended before it".to_owned());
    let mut recordings = vec![Err((Status::Skipped, not_reached)); scripts.len()];
    for (api, at) in plays {
        let (script, build) = (&scripts[at], android.prepare(api)?.unwrap_or_default());
        let played = scenario::observe(script, api, |installed| android.player(installed))?;
        recordings[at] = match played.status {
            Status::Passed => Ok(scenario::transcribe(script, &played, detail, &build)),
            status => Err((status, played.reason)),
        };
        if played.subject_ended {
            break;
        }
    }
    Ok(recordings)
}
