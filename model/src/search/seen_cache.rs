//! Keeps from stateright most of the states that it already has.
//!
//! It copies a path and takes a lock for each successor before it looks whether that is new, and
//! nine in ten are not. What the cache forgets is only offered again.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// The last fingerprint seen in each of some slots. The default has none, and takes every state for new.
#[derive(Debug, Default)]
pub(super) struct SeenCache {
    slots: Box<[AtomicU64]>,
    disabled: AtomicBool,
}

impl SeenCache {
    pub(super) fn with_slots(count: usize) -> Self {
        Self {
            slots: (0..count.next_power_of_two())
                .map(|_| AtomicU64::new(0))
                .collect(),
            disabled: AtomicBool::new(false),
        }
    }

    /// `false` only for a fingerprint that it has seen before.
    pub(super) fn is_new(&self, fingerprint: u64) -> bool {
        let at = fingerprint as usize & self.slots.len().wrapping_sub(1);
        let Some(slot) = self.slots.get(at).filter(|_| !self.disabled.load(Relaxed)) else {
            return true;
        };
        let is_new = slot.load(Relaxed) != fingerprint;
        if is_new {
            slot.store(fingerprint, Relaxed);
        }
        is_new
    }

    /// From now on it takes every state for new, as rebuilding a path needs.
    pub(super) fn disable(&self) {
        self.disabled.store(true, Relaxed);
    }
}
