//! The main job: plan the units of work, share them among threads, and make one report of them.

mod builder;
mod confirm;
#[cfg(test)]
mod gate;
mod plan;
#[cfg(test)]
mod planted;
mod rules;
mod shard;
#[cfg(test)]
mod tests;
mod watch;
mod workers;

use std::sync::Arc;

pub use builder::Verify;
pub(crate) use builder::{DEFAULT_MEMORY_BUDGET, LONGEST_MOVE};
pub use plan::Profile;
pub(crate) use shard::Share;

use crate::host::HostKind;
use crate::player::Target;
use crate::report::{Baseline, Report, Results, Run, Shard, Stop, Units};
use crate::support::error::Result;
use plan::{Plan, Request, Unit, Work};
use workers::{Collected, Settings};

fn run_request(
    request: Request,
    mut run: Run,
    share: Option<Share>,
    settings: Settings,
    baseline: Option<Baseline>,
) -> Result<Report> {
    let (target, api, budget) = (request.target.clone(), request.api, settings.budget);
    let fails_fast = settings.fails_fast;
    let described = run.clone();
    let planned = budget.within(move || -> Result<(Plan, Vec<Arc<Unit>>)> {
        let plan = Plan::new(&request, described)?;
        let own = share.map_or_else(|| plan.units.clone(), |it| it.of(&plan.units));
        Ok((plan, own))
    });
    let (all, mut own) = match planned {
        Ok(planned) => {
            let (plan, own) = planned?;
            run = plan.run;
            (plan::names(&plan.units), own)
        }
        Err(stop) => {
            run.stopped.insert(stop);
            let mut results = Results::default();
            results.timings.seconds = budget.began.elapsed().as_secs_f64();
            // With no plan, every rule of a baseline would seem lost.
            return Ok(Report::assemble(run, Units::default(), results, None));
        }
    };
    run.shard = share.map(|Share { index, count }| Shard {
        index,
        count,
        units: plan::names(&own),
    });
    if fails_fast && run.unmet().next().is_some() {
        run.stopped.insert(Stop::FirstFailure);
        own.clear();
    } else if fails_fast {
        // Random sequences meet most faults sooner than the exhaustive searches do.
        own.sort_by_key(|it| matches!(it.work, Work::Search(..) | Work::Model { .. }));
    }

    let Collected {
        mut results,
        stopped,
    } = workers::perform_all(own, settings);
    run.stopped.extend(stopped);
    if let Target::Container(_, HostKind::Android(android)) = &target {
        confirm::withdraw_refuted(&mut results, (android, api), &budget, &mut run);
    }
    if let Some(android) = target.android() {
        // As a violation alone, a baseline could accept it.
        let messages = android.failures().into_iter().map(|it| it.to_string());
        (run.stopped).extend(messages.map(|message| Stop::SubjectEnded { message }));
    }
    results.timings.seconds = budget.began.elapsed().as_secs_f64();
    Ok(Report::assemble(run, all, results, baseline))
}
