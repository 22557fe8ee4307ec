//! Android's pool of `ActivityStarter`s, each of which remembers whether it has raised an instance.

use super::Step;
use crate::Refusal;

const POOL_SIZE: usize = 3;

/// The starters of one call. Each mask has a bit for a starter, the next to be taken lowest.
pub(super) struct Starters {
    /// Taken from the pool before the first start, one for each intent.
    taken: u8,
    unused: usize,
    pool: u8,
    room: usize,
}

impl Starters {
    fn put_back(&mut self, has_raised: u8) {
        (self.taken, self.unused) = (self.taken >> 1, self.unused - 1);
        if self.room > 0 {
            (self.pool, self.room) = (self.pool << 1 | has_raised, self.room - 1);
        }
    }
}

impl Step<'_> {
    pub(super) fn take_starters(&self, intents: usize) -> Starters {
        let (taken, room) = (self.state.raised_starters, intents.min(POOL_SIZE));
        Starters {
            taken,
            unused: intents,
            pool: taken >> room,
            room,
        }
    }

    /// Makes one start with the next starter, which is the lowest bit of the state's meanwhile.
    pub(super) fn with_starter<T>(
        &mut self,
        starters: &mut Starters,
        start: impl FnOnce(&mut Self) -> Result<T, Refusal>,
    ) -> Result<T, Refusal> {
        self.state.raised_starters = starters.taken & 1;
        let outcome = start(self);
        starters.put_back(self.state.raised_starters);
        // After an exception nobody puts the others back.
        while matches!(outcome, Err(Refusal::ActivityNotFound)) && starters.unused > 0 {
            starters.put_back(starters.taken & 1);
        }
        self.state.raised_starters = starters.pool;
        outcome
    }
}
