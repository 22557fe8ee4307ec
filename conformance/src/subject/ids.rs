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

impl CanonicalIds {
    /// The ids of records, tokens and tasks that have been numbered, in order.
    pub(crate) fn lists(&self) -> (Vec<ActivityId>, Vec<Token>, Vec<HostTaskId>) {
        let task = |&id: &u64| HostTaskId((id as u32).cast_signed());
        (
            self.records.0.iter().copied().map(ActivityId).collect(),
            self.tokens.0.iter().copied().map(Token).collect(),
            self.tasks.0.iter().map(task).collect(),
        )
    }

    /// The inverse of [`Self::lists`].
    pub(crate) fn from_lists(
        records: &[ActivityId],
        tokens: &[Token],
        tasks: &[HostTaskId],
    ) -> Self {
        let task = |id: &HostTaskId| id.0.cast_unsigned().into();
        Self {
            records: Numbering(records.iter().map(|it| it.0).collect()),
            tokens: Numbering(tokens.iter().map(|it| it.0).collect()),
            tasks: Numbering(tasks.iter().map(task).collect()),
        }
    }
}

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
