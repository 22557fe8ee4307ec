//! Joins the reports of shards into the report of the whole run.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::{Report, Results, Stop, files};
use crate::support::error::{Error, Result};

/// Reads the shards at `paths`. One that is absent, repeated or from another run is left out,
/// and makes the result incomplete.
pub(crate) fn merge(paths: &[PathBuf]) -> Result<Report> {
    let (mut shards, mut problems) = (Vec::new(), Vec::new());
    for path in paths {
        if files::json_at(path).exists() {
            shards.push((path.as_path(), files::read(path)?));
        } else {
            problems.push(format!("{} holds no report", path.display()));
        }
    }
    join(shards, problems)
}

pub(super) fn join(mut shards: Vec<(&Path, Report)>, mut problems: Vec<String>) -> Result<Report> {
    shards.sort_by_key(|(path, shard)| (shard.place(), *path));
    // The odd one out is blamed, wherever it stands on the command line.
    let peers = |shard: &Report| {
        let others = shards.iter().map(|(_, other)| other);
        others.filter(|it| shard.mismatch(it).is_none()).count()
    };
    let Some((_, lead)) = shards.iter().rev().max_by_key(|(_, shard)| peers(shard)) else {
        return Err(Error::new(problems.join("; "))
            .help("give the folders that `backstack verify --shard I/N --out DIR` wrote"));
    };
    let lead = lead.clone();
    let mut run = lead.run.clone();
    run.shard = None;

    let mut union = Union::default();
    for (path, shard) in shards {
        let (index, count) = shard.place();
        let path = path.display();
        if let Some(what) = lead.mismatch(&shard) {
            problems.push(format!("{path} is from another run: its {what} differs"));
        } else if !union.indexes.insert(index) {
            problems.push(format!("{path} repeats shard {index} of {count}"));
        } else {
            run.warnings.extend(shard.run.warnings.iter().cloned());
            run.stopped.extend(shard.run.stopped.iter().cloned());
            if !union.add(shard)? {
                problems.push(format!("{path} repeats the work of another shard"));
            }
        }
    }
    problems.extend(missing(&union.indexes, lead.place().1));
    let stops = problems.into_iter().map(|message| Stop::Shards { message });
    run.stopped.extend(stops);
    let (plan, baseline) = (lead.plan, lead.baseline);
    Ok(Report::assemble(run, plan, union.results, baseline))
}

fn missing(present: &BTreeSet<u32>, count: u32) -> Option<String> {
    const NAMED: usize = 20;
    let absent = (1..=count).filter(|index| !present.contains(index));
    let mut absent: Vec<_> = absent.take(NAMED + 1).map(|i| i.to_string()).collect();
    if let Some(beyond) = absent.get_mut(NAMED) {
        *beyond = "…".to_owned();
    }
    match absent.as_slice() {
        [] => None,
        [one] => Some(format!("shard {one} of {count} is missing")),
        several => Some(format!(
            "shards {} of {count} are missing",
            several.join(", ")
        )),
    }
}

#[derive(Default)]
struct Union {
    indexes: BTreeSet<u32>,
    rules: BTreeSet<String>,
    searches: BTreeSet<String>,
    results: Results,
}

impl Union {
    /// Undoes `assemble`. Tells whether all of the shard's units were new.
    fn add(&mut self, shard: Report) -> Result<bool> {
        let mut all_new = true;
        for entry in shard.rules.results {
            all_new &= self.rules.insert(entry.result.id.clone());
            self.results.rules.push(entry.result);
        }
        let mut searches = BTreeMap::new();
        for search in shard.searches {
            all_new &= self.searches.insert(search.name.clone());
            searches.insert(search.name.clone(), search);
        }
        for finding in shard.violations.into_iter().chain(shard.android_violations) {
            let Some(search) = searches.get_mut(&finding.search) else {
                let name = finding.search;
                return Err(Error::new(format!(
                    "a violation names the search `{name}`, which its report lacks"
                )));
            };
            search.violations.push(finding.violation);
        }
        self.results.searches.extend(searches.into_values());
        self.results.causes.extend(shard.causes);
        self.results.timings.seconds += shard.timings.seconds;
        self.results.timings.searches.extend(shard.timings.searches);
        Ok(all_new)
    }
}

impl Report {
    /// The shard's index and the number of shards. An unsharded run is its own only shard.
    fn place(&self) -> (u32, u32) {
        (self.run.shard.as_ref()).map_or((1, 1), |shard| (shard.index, shard.count))
    }

    /// The first thing by which two reports cannot be shards of one run.
    fn mismatch(&self, other: &Self) -> Option<&'static str> {
        let (ours, theirs) = (&self.run, &other.run);
        let same_version = ours.harness_version == theirs.harness_version;
        let same_input = ours.apps == theirs.apps && ours.digest == theirs.digest;
        [
            ("harness version", same_version),
            ("subject", ours.subject == theirs.subject),
            ("host", ours.host == theirs.host),
            ("API level", ours.api == theirs.api),
            ("profile", ours.profile == theirs.profile),
            ("`--require`", ours.required == theirs.required),
            ("seed", ours.seed == theirs.seed),
            ("input", same_input),
            ("plan", self.plan == other.plan),
            ("baseline", self.baseline == other.baseline),
            ("number of shards", self.place().1 == other.place().1),
        ]
        .into_iter()
        .find_map(|(what, same)| (!same).then_some(what))
    }
}
