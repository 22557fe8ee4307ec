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

    pub(super) fn rows(&self) -> Rows<'_> {
        let left = u64::MAX >> (u64::BITS as usize - self.sets.len());
        Rows { table: self, left }
    }
}

/// The sets that no run has accounted for yet.
pub(super) struct Rows<'a> {
    table: &'a FlagTable,
    left: u64,
}

impl Rows<'_> {
    pub(super) fn first(&self) -> Option<Flags> {
        self.table
            .sets
            .get(self.left.trailing_zeros() as usize)
            .copied()
    }

    /// Removes the sets that agree with `flags` on those `read`, and returns how many.
    pub(super) fn remove_matching(&mut self, flags: Flags, read: Flags) -> u64 {
        let mut matching = self.left;
        for &(flag, rows) in &self.table.columns {
            if read.contains(flag) {
                matching &= if flags.contains(flag) { rows } else { !rows };
            }
        }
        self.left &= !matching;
        matching.count_ones().into()
    }
}
