//! What the searches of a run share, and what each is told about its baseline.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use parking_lot::Mutex;

use super::diagnose::Replays;
use super::shrink::{Finding, FindingKind};
use crate::report::{Known, Violation};

#[derive(Default)]
pub(crate) struct Progress {
    shared: Arc<Shared>,
    /// A search ends at its first violation.
    fails_fast: bool,
    pub(super) skips_shrinking: bool,
    pub(super) known: Known,
}

#[derive(Default)]
struct Shared {
    stopped: AtomicBool,
    searches_ended: AtomicBool,
    transitions: AtomicU64,
    /// Shrinking on Android is slow, and a report shows one violation of each kind anyway.
    shrunk: Mutex<BTreeMap<FindingKind, Violation>>,
    replays: Replays,
}

impl Progress {
    pub(crate) fn new(fails_fast: bool) -> Self {
        Self {
            fails_fast,
            ..Self::default()
        }
    }

    /// The same run, as one search or rule sees it.
    pub(crate) fn knowing(&self, known: Known) -> Self {
        Self {
            shared: self.shared.clone(),
            known,
            ..*self
        }
    }

    #[cfg(test)]
    pub(super) fn without_shrinking(mut self) -> Self {
        self.skips_shrinking = true;
        self
    }

    /// Every search soon ends, and still shrinks what it has found.
    pub(crate) fn end_searches(&self) {
        self.shared.searches_ended.store(true, Relaxed);
    }

    pub(crate) fn is_over(&self) -> bool {
        self.is_stopped() || self.shared.searches_ended.load(Relaxed)
    }

    pub(super) fn ends_a_search(&self, has_violations: bool) -> bool {
        self.is_over() || self.fails_fast && has_violations
    }

    /// Every search soon ends, incomplete.
    pub(crate) fn stop(&self) {
        self.shared.stopped.store(true, Relaxed);
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.shared.stopped.load(Relaxed)
    }

    pub(crate) fn transitions(&self) -> u64 {
        self.shared.transitions.load(Relaxed)
    }

    /// A violation of the same kind that another search has shrunk to no more moves.
    pub(super) fn shrunk_like(&self, finding: &Finding) -> Option<Violation> {
        let known = self.shared.shrunk.lock().get(&finding.kind()).cloned();
        known.filter(|it| it.actions <= finding.moves.len() && !finding.keeps_way)
    }

    pub(super) fn keep_shrunk(&self, kind: FindingKind, violation: &Violation) {
        self.shared.shrunk.lock().insert(kind, violation.clone());
    }

    pub(super) fn replays(&self) -> &Replays {
        &self.shared.replays
    }

    pub(super) fn count(&self, transitions: u64) {
        self.shared.transitions.fetch_add(transitions, Relaxed);
    }
}
