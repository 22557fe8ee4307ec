//! Scenarios with what Android did as their expectations.

use backstack_model::Api;

use super::run::{Ending, highest_level};
use crate::player::{Choice, Target};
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
    let not_reached = (
        Status::Skipped,
        Some("the runner ended before it".to_owned()),
    );
    let mut recordings = vec![Err(not_reached); scripts.len()];
    for (api, at) in plays {
        let ended;
        (recordings[at], ended) = record(&scripts[at], api, &android, detail)?;
        if ended {
            break;
        }
    }
    Ok(recordings)
}

/// Also tells whether the runner has ended.
fn record(
    script: &Script,
    api: Api,
    android: &Target,
    detail: Detail,
) -> Result<(Result<Scenario, Ending>, bool)> {
    let build = android.prepare(api)?.unwrap_or_default();
    let played = scenario::observe(script, api, |installed| android.player(installed))?;
    if played.status != Status::Passed {
        return Ok((Err((played.status, played.reason)), played.subject_ended));
    }
    Ok((
        Ok(scenario::transcribe(script, &played, detail, &build)),
        false,
    ))
}
