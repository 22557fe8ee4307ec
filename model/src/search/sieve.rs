//! Keeps from stateright most of the states that it already has.
//!
//! It copies a path and takes a lock for each successor before it looks whether that is new, and
//! nine in ten are not. What the sieve forgets is only offered again.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// The last fingerprint seen in each of some slots. The default has none, and admits everything.
#[derive(Debug, Default)]
pub(super) struct Sieve {
    slots: Box<[AtomicU64]>,
    lifted: AtomicBool,
}

impl Sieve {
    pub(super) fn with_slots(count: usize) -> Self {
        Self {
            slots: (0..count.next_power_of_two())
                .map(|_| AtomicU64::new(0))
                .collect(),
            lifted: AtomicBool::new(false),
        }
    }

    /// `false` only for a fingerprint that it has admitted before.
    pub(super) fn admits(&self, fingerprint: u64) -> bool {
        let at = fingerprint as usize & self.slots.len().wrapping_sub(1);
        let Some(slot) = self.slots.get(at).filter(|_| !self.lifted.load(Relaxed)) else {
            return true;
        };
        let is_news = slot.load(Relaxed) != fingerprint;
        if is_news {
            slot.store(fingerprint, Relaxed);
        }
        is_news
    }

    /// From now on it admits everything, as rebuilding a path needs.
    pub(super) fn lift(&self) {
        self.lifted.store(true, Relaxed);
    }
}
