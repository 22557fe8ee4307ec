//! Sharing the units among threads, and ending with their results whatever the subject does.

use std::collections::{BTreeSet, VecDeque};
use std::num::NonZeroUsize;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use indicatif::HumanCount;
use parking_lot::Mutex;

use super::plan::{Unit, Work};
use super::rules;
use super::watch::{self, Budget, POLL_INTERVAL};
use crate::player::{Monitor, SubjectPanic, message_of};
use crate::report::{Baseline, Results, RuleStatus, SearchResult, Stop};
use crate::search::{Progress, Searched, check_model, unfinished_search};
use crate::support::meter::Meter;

/// A move that takes this long while the memory runs out is what uses it up.
const LONGEST_GROWING_MOVE: Duration = Duration::from_millis(500);

#[derive(Default)]
pub(super) struct Collected {
    pub(super) results: Results,
    pub(super) stopped: BTreeSet<Stop>,
}

pub(super) struct Settings {
    pub(super) threads: NonZeroUsize,
    pub(super) budget: Budget,
    /// How long one move may take.
    pub(super) longest_move: Duration,
    /// Empty if there is none.
    pub(super) baseline: Baseline,
    /// The run ends at the first failure that the baseline lacks.
    pub(super) fails_fast: bool,
}

struct Shared {
    queue: Mutex<VecDeque<Arc<Unit>>>,
    collected: Mutex<Collected>,
    progress: Progress,
    baseline: Baseline,
    fails_fast: bool,
}

type MonitoredUnit = (Arc<Unit>, Arc<Monitor>);

struct Worker {
    thread: JoinHandle<()>,
    current: Arc<Mutex<Option<MonitoredUnit>>>,
    /// The call to the subject that was last seen under way, and for how long. That time is counted
    /// in polls, so that a suspended process is not taken for a hung one.
    call: (Option<u64>, Duration),
}

/// Each unit runs on one thread, so no count and no verdict depends on how many there are.
pub(super) fn perform_all(units: Vec<Arc<Unit>>, settings: Settings) -> Collected {
    let (count, budget) = (units.len(), settings.budget);
    let shared = Arc::new(Shared {
        queue: Mutex::new(units.into()),
        collected: Mutex::default(),
        progress: Progress::new(settings.fails_fast && settings.baseline.is_empty()),
        baseline: settings.baseline,
        fails_fast: settings.fails_fast,
    });
    // With fewer threads than asked for it is only slower; with none, incomplete.
    let spawned = (0..settings.threads.get().min(count)).flat_map(|_| Worker::spawn(&shared));
    let mut workers = Vec::from_iter(spawned);

    let mut meter = Meter::new(count);
    let mut stop: Option<(Stop, Instant)> = None;
    while !workers.is_empty() && stop.as_ref().is_none_or(|it| Instant::now() < it.1) {
        thread::sleep(POLL_INTERVAL);
        if let Some(reason) = budget.reason_to_stop().filter(|_| stop.is_none()) {
            shared.progress.stop();
            shared.collected.lock().stopped.insert(reason.clone());
            stop = Some((reason.clone(), Instant::now() + budget.grace(&reason)));
        }
        let longest_move = match stop {
            Some((Stop::MemoryBudget, _)) => LONGEST_GROWING_MOVE.min(settings.longest_move),
            _ => settings.longest_move,
        };
        workers.retain_mut(|it| !it.thread.is_finished() && !it.hangs(longest_move, &shared));
        let done = (count - shared.queue.lock().len()).saturating_sub(workers.len());
        let transitions = HumanCount(shared.progress.transitions());
        meter.show(done, format!("{transitions} transitions"), || {
            let units = workers.iter().filter_map(|it| it.current.lock().clone());
            units.map(|it| it.0.name.clone()).collect()
        });
    }
    std::mem::take(&mut shared.collected.lock())
}

impl Worker {
    fn spawn(shared: &Arc<Shared>) -> std::io::Result<Self> {
        let (shared, current) = (shared.clone(), Arc::new(Mutex::new(None)));
        let own = current.clone();
        let thread = watch::spawn(move || {
            let next = || shared.queue.lock().pop_front();
            while let Some(unit) = next().filter(|_| !shared.progress.is_over()) {
                let monitor = Monitor::of_this_thread();
                *own.lock() = Some((unit.clone(), monitor.clone()));
                let Err(panic) = panic::catch_unwind(AssertUnwindSafe(|| shared.perform(&unit)))
                else {
                    continue;
                };
                match panic.downcast_ref::<SubjectPanic>() {
                    Some(SubjectPanic(message)) => {
                        shared.blame(&unit, &monitor, format!("the subject threw: {message}"));
                    }
                    None => shared.stop(Stop::HarnessFailed {
                        message: message_of(&*panic),
                    }),
                }
            }
        })?;
        let call = (None, Duration::ZERO);
        Ok(Self {
            thread,
            current,
            call,
        })
    }

    /// Nothing can end the thread of a subject that hangs, so the run ends without it.
    fn hangs(&mut self, longest_move: Duration, shared: &Shared) -> bool {
        let Some((unit, monitor)) = self.current.lock().clone() else {
            return false;
        };
        self.call = match monitor.current_call() {
            call @ Some(_) if call == self.call.0 => (call, self.call.1 + POLL_INTERVAL),
            call => (call, Duration::ZERO),
        };
        if self.call.1 < longest_move {
            return false;
        }
        let detail = format!(
            "the subject did not return within {} s",
            longest_move.as_secs_f64()
        );
        shared.blame(&unit, &monitor, detail.clone());
        shared.stop(Stop::SubjectEnded { message: detail });
        true
    }
}

impl Shared {
    fn perform(&self, unit: &Unit) {
        let began = Instant::now();
        let progress = || Arc::new(self.progress.knowing(self.baseline.for_search(&unit.name)));
        let Searched { result, ended } = match &unit.work {
            Work::Rule(rule, api, target) => {
                return match rules::check(rule, *api, target) {
                    Ok(mut result) => {
                        if result.status == RuleStatus::Failed {
                            rules::examine(
                                &mut result,
                                (rule, *api, target),
                                &self.baseline,
                                &self.progress,
                            );
                        }
                        self.stop_if(|known| {
                            result.status == RuleStatus::Failed && !known.accepts(&result)
                        });
                        self.collected.lock().results.rules.push(result);
                    }
                    Err(message) => self.stop(Stop::SubjectEnded { message }),
                };
            }
            Work::Search(space, target) => space.search(target, &progress()),
            Work::Random(batch, target) => batch.search(target, &progress()),
            Work::Model { search, is_subject } => Searched {
                result: check_model(search, *is_subject),
                ended: None,
            },
        };
        if let Some(message) = ended {
            self.stop(Stop::SubjectEnded { message });
        }
        let seconds = began.elapsed().as_secs_f64();
        (self.collected.lock().results.timings.searches).insert(unit.name.clone(), seconds);
        self.keep(unit, result);
    }

    fn keep(&self, unit: &Unit, mut result: SearchResult) {
        result.name = unit.name.clone();
        let mut failures = result.violations.iter().filter(|it| !it.androids_own);
        self.stop_if(|known| failures.any(|it| !known.knows(&it.id(), &result)));
        self.collected.lock().results.searches.push(result);
    }

    /// For what the subject did in the latest move of this thread, from which no search can go on.
    fn blame(&self, unit: &Unit, monitor: &Monitor, detail: String) {
        match (unit.work.target(), monitor.latest_trace()) {
            (Some(target), Some((installed, moves))) => {
                self.keep(unit, unfinished_search(&installed, moves, detail, target));
            }
            _ => self.stop(Stop::SubjectEnded { message: detail }),
        }
    }

    fn stop_if(&self, is_new_failure: impl FnOnce(&Baseline) -> bool) {
        if self.fails_fast && is_new_failure(&self.baseline) {
            self.progress.end_searches();
            self.collected.lock().stopped.insert(Stop::FirstFailure);
        }
    }

    fn stop(&self, reason: Stop) {
        self.progress.stop();
        self.collected.lock().stopped.insert(reason);
    }
}
