//! The main job: plan the units of work, share them among threads, and make one report of them.

mod builder;
mod confirm;
mod plan;
mod rules;
mod shard;
#[cfg(test)]
mod tests;
mod watch;

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::Instant;

pub(crate) use builder::DEFAULT_MEMORY_BUDGET;
pub use builder::Verify;
pub use plan::Profile;
pub(crate) use shard::Share;

use crate::host::HostKind;
use crate::player::Target;
use crate::report::{Baseline, Report, Results, Shard, Stop};
use crate::search::{Progress, Searched, check_model};
use parking_lot::Mutex;
use plan::{Plan, Unit, Work};
use watch::Budget;

/// The model's rules recurse little, but a subject's may.
const STACK_BYTES: usize = 16 << 20;

#[derive(Default)]
struct Collected {
    results: Results,
    stopped: BTreeSet<Stop>,
}

impl Collected {
    fn subject_ended(&mut self, message: String, progress: &Progress) {
        progress.stop();
        self.stopped.insert(Stop::SubjectEnded { message });
    }
}

/// Each unit runs on one thread, so no count and no verdict depends on how many there are.
fn run_plan(
    plan: &Plan,
    share: Option<Share>,
    threads: NonZeroUsize,
    budget: Budget,
    baseline: Option<Baseline>,
) -> Report {
    let began = Instant::now();
    let units: Vec<&Unit> = match share {
        Some(share) => share.of(&plan.units),
        None => plan.units.iter().collect(),
    };
    let progress = Arc::new(Progress::default());
    let collected = Mutex::new(Collected::default());
    let (next, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let work = || {
        while let Some(unit) = units
            .get(next.fetch_add(1, Relaxed))
            .filter(|_| !progress.is_stopped())
        {
            perform(unit, &progress, &collected);
            done.fetch_add(1, Relaxed);
        }
    };
    let stop = thread::scope(|scope| {
        let spawn = |_| {
            thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, work)
        };
        // With fewer threads than asked for it is only slower; with none, incomplete.
        let workers: Vec<_> = (0..threads.get().min(units.len()))
            .flat_map(spawn)
            .collect();
        let is_over = || workers.iter().all(|worker| worker.is_finished());
        watch::until(is_over, (budget, began), &progress, &done, units.len())
    });

    let mut collected = collected.into_inner();
    collected.results.timings.seconds = began.elapsed().as_secs_f64();
    let mut run = plan.run.clone();
    if let Target::Container(_, HostKind::Android(android)) = &plan.target {
        confirm::withdraw_refuted(&mut collected.results, android, plan.api, &mut run);
    }
    if let Some(android) = plan.target.android() {
        // As a violation alone, a baseline could accept it.
        let messages = android.failures().into_iter().map(|it| it.to_string());
        (collected.stopped).extend(messages.map(|message| Stop::SubjectEnded { message }));
    }
    run.stopped
        .extend(collected.stopped.into_iter().chain(stop));
    run.shard = share.map(|Share { index, count }| Shard {
        index,
        count,
        units: plan::names(units.iter().copied()),
    });
    Report::assemble(run, plan::names(&plan.units), collected.results, baseline)
}

fn perform(unit: &Unit, progress: &Arc<Progress>, collected: &Mutex<Collected>) {
    let began = Instant::now();
    let Searched { mut result, ended } = match &unit.work {
        Work::Rule(rule, api, target) => {
            let checked = rules::check(rule, *api, target);
            let mut collected = collected.lock();
            return match checked {
                Ok(result) => collected.results.rules.push(result),
                Err(message) => collected.subject_ended(message, progress),
            };
        }
        Work::Search(space, target) => space.search(target, progress),
        Work::Random(batch, target) => batch.search(target, progress),
        Work::Model { search, is_subject } => Searched {
            result: check_model(search, *is_subject),
            ended: None,
        },
    };
    result.name = unit.name.clone();
    let mut collected = collected.lock();
    if let Some(message) = ended {
        collected.subject_ended(message, progress);
    }
    let seconds = began.elapsed().as_secs_f64();
    let results = &mut collected.results;
    results.timings.searches.insert(unit.name.clone(), seconds);
    results.searches.push(result);
}
