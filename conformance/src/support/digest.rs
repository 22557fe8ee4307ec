//! Hashes that are stored in reports.

use std::hash::{Hash, Hasher};

/// The same in every run and on every machine, which the standard hashers do not promise.
#[derive(Default)]
pub(crate) struct Digest(fnv::FnvHasher);

impl Digest {
    pub(crate) fn of(value: impl Hash) -> u64 {
        let mut digest = Self::default();
        value.hash(&mut digest);
        digest.finish()
    }
}

impl Hasher for Digest {
    fn write(&mut self, bytes: &[u8]) {
        self.0.write(bytes);
    }

    fn write_usize(&mut self, number: usize) {
        self.write(&(number as u64).to_le_bytes());
    }

    /// FNV's low bits depend on little, and callers keep only those.
    fn finish(&self) -> u64 {
        let hash = self.0.finish();
        hash ^ hash >> 32
    }
}
