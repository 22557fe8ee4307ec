//! Searches summed up by the part of their name before the first `/`.

use itertools::Itertools;

use super::{Bounds, CheckedOn, Report, SearchResult, sum};

pub(super) struct Family<'a> {
    pub(super) name: &'a str,
    /// The searches that were begun.
    pub(super) searches: Vec<&'a SearchResult>,
    planned: usize,
}

impl Report {
    /// In the order of the plan. A family of which nothing ran is listed too.
    pub(super) fn families(&self) -> Vec<Family<'_>> {
        let own_share = self.run.shard.as_ref().map(|shard| &shard.units);
        let mut families = Vec::new();
        for name in &own_share.unwrap_or(&self.plan).searches {
            family_of(&mut families, name).planned += 1;
        }
        for search in &self.searches {
            family_of(&mut families, &search.name).searches.push(search);
        }
        families
    }
}

fn family_of<'f, 'a>(families: &'f mut Vec<Family<'a>>, search: &'a str) -> &'f mut Family<'a> {
    let name = search.split_once('/').map_or(search, |(head, _)| head);
    let index = families.iter().rposition(|family| family.name == name);
    let index = index.unwrap_or_else(|| {
        families.push(Family {
            name,
            searches: Vec::new(),
            planned: 0,
        });
        families.len() - 1
    });
    &mut families[index]
}

type Bound = fn(&Bounds) -> Option<u32>;

const BOUNDS: [(&str, Bound); 8] = [
    ("live activities", |bounds| bounds.live_activities),
    ("tasks", |bounds| bounds.tasks),
    ("users", |bounds| bounds.users),
    ("starts in flight", |bounds| bounds.starts_in_flight),
    ("faults", |bounds| bounds.faults),
    ("stubs per slot", |bounds| bounds.stubs_per_slot),
    ("sequences", |bounds| bounds.sequences),
    ("length", |bounds| bounds.length),
];

impl Family<'_> {
    fn finished(&self) -> usize {
        self.searches.iter().filter(|s| s.complete).count()
    }

    pub(super) fn is_complete(&self) -> bool {
        self.finished() >= self.planned.max(self.searches.len())
    }

    /// `12/15`.
    pub(super) fn progress(&self) -> String {
        let total = self.planned.max(self.searches.len());
        format!("{}/{total}", self.finished())
    }

    pub(super) fn states(&self) -> u64 {
        sum(self.searches.iter().map(|search| search.states))
    }

    pub(super) fn transitions(&self) -> u64 {
        sum(self.searches.iter().map(|search| search.transitions))
    }

    /// How many distinct violations its searches found.
    pub(super) fn violations(&self) -> usize {
        let ids = self.searches.iter().flat_map(|search| &search.found);
        ids.unique().count()
    }

    pub(super) fn method(&self) -> String {
        let methods = self.searches.iter().map(|search| search.method());
        methods.sorted().dedup().join(", ")
    }

    pub(super) fn bounds(&self) -> String {
        bounds_in_words(&self.searches)
    }
}

impl SearchResult {
    pub(super) fn method(&self) -> String {
        match self.checked_on {
            CheckedOn::Subject => self.kind.to_string(),
            CheckedOn::Model => format!("{} (model)", self.kind),
        }
    }
}

/// A bound that varies is given as a range: the largest alone would claim too much.
pub(super) fn bounds_in_words(searches: &[&SearchResult]) -> String {
    let range = |(name, bound): &(&str, Bound)| {
        let values = || searches.iter().filter_map(|search| bound(&search.bounds));
        Some(match (values().min()?, values().max()?) {
            (least, most) if least == most => format!("{name} {most}"),
            (least, most) => format!("{name} {least}–{most}"),
        })
    };
    BOUNDS.iter().filter_map(range).join(", ")
}
