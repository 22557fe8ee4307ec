//! Ids that do not depend on how many ids were used up before, so that a search ends.

use backstack::{ActivityId, HostTaskId, Renaming, Token};
use smallvec::SmallVec;

pub(crate) type Fingerprint = foldhash::quality::FoldHasher<'static>;

/// Numbers each kind of id in order of appearance.
#[derive(Default)]
pub(crate) struct CanonicalIds {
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
