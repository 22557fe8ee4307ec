//! Ids that do not depend on how many ids were used up before, so that a search ends.

use std::hash::{BuildHasher, Hasher};

use backstack::{ActivityId, HostTaskId, Renaming, Token};
use foldhash::quality::{FixedState, FoldHasher};
use smallvec::SmallVec;

/// The [`Hasher`] by whose result a search knows a state.
pub struct Fingerprint(FoldHasher<'static>);

impl Fingerprint {
    pub(crate) fn new() -> Self {
        Self(FixedState::default().build_hasher())
    }
}

/// The default methods would take each integer through the slower path for bytes.
macro_rules! forward {
    ($($method:ident: $type:ty),*) => {
        $(#[inline] fn $method(&mut self, value: $type) { self.0.$method(value) })*
    };
}

impl Hasher for Fingerprint {
    forward!(write: &[u8], write_u8: u8, write_u16: u16, write_u32: u32, write_u64: u64, write_usize: usize);

    fn finish(&self) -> u64 {
        self.0.finish()
    }
}

/// Numbers each kind of id in order of appearance, through [`Renaming`].
#[derive(Default)]
pub struct CanonicalIds {
    records: Numbering,
    tokens: Numbering,
    tasks: Numbering,
}

#[derive(Default)]
struct Numbering(SmallVec<[u64; 8]>);

impl Numbering {
    fn of(&mut self, id: u64) -> u64 {
        let known = self.0.iter().position(|&other| other == id);
        known.unwrap_or_else(|| {
            self.0.push(id);
            self.0.len() - 1
        }) as u64
    }
}

impl Renaming for CanonicalIds {
    fn activity(&mut self, id: ActivityId) -> u64 {
        self.records.of(id.0)
    }

    fn token(&mut self, token: Token) -> u64 {
        self.tokens.of(token.0)
    }

    fn host_task(&mut self, id: HostTaskId) -> u64 {
        self.tasks.of(id.0.cast_unsigned().into())
    }
}
