//! A subject that panics or never returns is a finding, not the end of the run.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Once};

use parking_lot::Mutex;

use crate::domain::{Installed, Move};

thread_local! {
    static CATCHING: Cell<bool> = const { Cell::new(false) };
    static MONITOR: Arc<Monitor> = Arc::default();
}

/// What one thread is doing to a subject, for another thread to see.
#[derive(Default)]
pub(crate) struct Monitor {
    /// Odd during a call.
    calls: AtomicU64,
    latest: Mutex<(Option<Arc<Installed>>, History)>,
}

/// The moves since the last reset.
#[derive(Clone, Default)]
pub(super) struct History(Option<Arc<(Move, History)>>);

/// What unwinds from a subject's panic that no single move can be blamed for.
pub(crate) struct SubjectPanic(pub(crate) String);

impl Monitor {
    pub(crate) fn of_this_thread() -> Arc<Self> {
        MONITOR.with(Arc::clone)
    }

    /// A number for the call that is under way.
    pub(crate) fn current_call(&self) -> Option<u64> {
        Some(self.calls.load(Relaxed)).filter(|it| it % 2 == 1)
    }

    /// The activities and the moves of the latest call.
    pub(crate) fn latest_trace(&self) -> Option<(Arc<Installed>, Vec<Move>)> {
        let (installed, History(last)) = self.latest.lock().clone();
        let earlier = std::iter::successors(last, |it| it.1.0.clone());
        let mut moves = Vec::from_iter(earlier.map(|it| it.0.clone()));
        moves.reverse();
        Some((installed?, moves))
    }
}

impl History {
    pub(super) fn push(&mut self, step: &Move) {
        self.0 = Some(Arc::new((step.clone(), std::mem::take(self))));
    }

    /// Shows it to this thread's monitor.
    pub(super) fn publish(&self, installed: &Arc<Installed>) {
        MONITOR.with(|monitor| {
            let (known, history) = &mut *monitor.latest.lock();
            if !known.as_ref().is_some_and(|it| Arc::ptr_eq(it, installed)) {
                *known = Some(installed.clone());
            }
            history.clone_from(self);
        });
    }
}

/// Gives the panic's message, and keeps it off the terminal.
pub(super) fn catching<T>(call: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !CATCHING.get() {
                usual(info);
            }
        }));
    });
    let mark = |is_calling| {
        CATCHING.set(is_calling);
        MONITOR.with(|it| it.calls.store(it.calls.load(Relaxed) + 1, Relaxed));
    };
    mark(true);
    let result = panic::catch_unwind(AssertUnwindSafe(call));
    mark(false);
    result.map_err(|payload| message_of(&*payload))
}

/// For a call between moves. Its panic ends the search, as a [`SubjectPanic`].
pub(super) fn blaming<T>(call: impl FnOnce() -> T) -> T {
    catching(call).unwrap_or_else(|message| panic::resume_unwind(Box::new(SubjectPanic(message))))
}

pub(crate) fn message_of(payload: &(dyn std::any::Any + Send)) -> String {
    let owned = payload.downcast_ref::<String>().map(String::as_str);
    let message = owned.or_else(|| payload.downcast_ref::<&str>().copied());
    message.unwrap_or_default().to_owned()
}
