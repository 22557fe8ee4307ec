//! Running a start once for all the sets of flags that the rules cannot tell apart.
//!
//! A start reads only some of its flags: once `CLEAR_TASK` has decided, nothing asks about
//! `CLEAR_TOP`. Every set that agrees on the flags that were read would run the very same code.

use crate::Flags;

/// Up to 64 sets of flags. A `u64` is a selection of them.
#[derive(Debug)]
pub(super) struct FlagTable {
    sets: Vec<Flags>,
    /// Each flag that some set has, and the sets that have it.
    columns: Vec<(Flags, u64)>,
}

impl FlagTable {
    pub(super) fn all(sets: &[Flags]) -> Vec<Self> {
        sets.chunks(u64::BITS as usize).map(Self::new).collect()
    }

    fn new(sets: &[Flags]) -> Self {
        let having = |flag| {
            let rows = sets
                .iter()
                .enumerate()
                .filter(|(_, set)| set.contains(flag));
            rows.fold(0, |rows, (row, _)| rows | 1 << row)
        };
        let columns = Flags::all().iter().map(|flag| (flag, having(flag)));
        Self {
            sets: sets.to_vec(),
            columns: columns.filter(|&(_, rows)| rows != 0).collect(),
        }
    }

    /// Calls `run`, which returns the flags that it read, until every set is accounted for.
    pub(super) fn cover(&self, mut run: impl FnMut(Flags) -> Flags) {
        let mut left = u64::MAX >> (u64::BITS as usize - self.sets.len());
        while left != 0 {
            let flags = self.sets[left.trailing_zeros() as usize];
            let read = run(flags);
            let mut differing = 0;
            for &(flag, rows) in &self.columns {
                if read.contains(flag) {
                    differing |= if flags.contains(flag) { !rows } else { rows };
                }
            }
            left &= differing;
        }
    }
}
