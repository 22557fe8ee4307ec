//! Every failure of one search or rule, in a form that is small enough to store and to compare.
//!
//! A faulty container fails in millions of moves. They are filed by their *way*, and of each way the
//! ledger has the number of distinct *situations* and a digest of them. `search::findings` says what
//! goes into each.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

/// A hash of the kind of move, the model's rules that it fired, and what went wrong.
pub(crate) type Way = u32;

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Ledger {
    /// How many moves broke nothing.
    pub(crate) agreed: u64,
    /// By the violation's id.
    pub(crate) ways: BTreeMap<String, Ways>,
}

/// Stored as one line of `way:situations:digest`, in hexadecimal.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) struct Ways(BTreeMap<Way, Tally>);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Tally {
    situations: u32,
    digest: u32,
}

impl Ledger {
    /// `situations` are distinct, and may come in any order.
    pub(crate) fn enter(&mut self, id: String, way: Way, situations: impl Iterator<Item = u64>) {
        let (situations, digest) = situations.fold((0u32, 0u32), |(count, sum), it| {
            (count.saturating_add(1), sum.wrapping_add(it as u32))
        });
        let tally = Tally { situations, digest };
        self.ways.entry(id).or_default().0.insert(way, tally);
    }

    pub(super) fn all_ways(&self) -> impl Iterator<Item = Way> {
        self.ways.values().flat_map(|it| it.0.keys().copied())
    }

    /// Whether this older ledger accounts for every failure that `now` has under `id`.
    pub(super) fn excuses_all(&self, now: &Self, is_whole: bool, id: &str) -> bool {
        let excuses = |way: &Way| self.excuses(now, is_whole, id, *way);
        (now.ways.get(id)).is_some_and(|ways| ways.0.keys().all(excuses))
    }

    /// The same for one way. `now` is not whole if its search was cut short.
    pub(super) fn excuses(&self, now: &Self, is_whole: bool, id: &str, way: Way) -> bool {
        let tally = |ledger: &Self| ledger.ways.get(id)?.0.get(&way).copied();
        let (Some(was), Some(is)) = (tally(self), tally(now)) else {
            return false;
        };
        // A new failure ends a search sooner, which can hide more old ones than it adds. Only a fix
        // makes more moves agree.
        was == is || is.situations < was.situations && (now.agreed > self.agreed || !is_whole)
    }
}

impl From<Ways> for String {
    fn from(Ways(ways): Ways) -> Self {
        let entry =
            |(way, it): (Way, Tally)| format!("{way:x}:{:x}:{:x}", it.situations, it.digest);
        ways.into_iter().map(entry).join(" ")
    }
}

impl TryFrom<String> for Ways {
    type Error = &'static str;

    fn try_from(line: String) -> Result<Self, Self::Error> {
        let entry = |entry: &str| {
            let numbers = entry.split(':').map(|it| u32::from_str_radix(it, 16).ok());
            let (way, situations, digest) = numbers.collect_tuple()?;
            let (situations, digest) = (situations?, digest?);
            Some((way?, Tally { situations, digest }))
        };
        let entries: Option<_> = line.split_whitespace().map(entry).collect();
        (entries.map(Self))
            .ok_or("expected entries of three hexadecimal numbers, such as `1f:2:c4`")
    }
}
