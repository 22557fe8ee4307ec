//! Causes and baselines on real searches: of `classic`, which fails a lot, and of worse forms of it.

use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use backstack::Time;
use backstack_model::Api;
use serde_json::Value;

use super::plan::{Unit, Work, names};
use super::watch::Budget;
use super::workers::{Settings, perform_all};
use crate::player::Target;
use crate::report::{self, Baseline, Comparison, Report, Run, Shard, Verdict};
use crate::scenario::catalogue;
use crate::search::{Batch, Depth, Setting, builtin_spaces};
use crate::subject::{
    About, CanonicalIds, Container, Ended, Event, Fingerprint, Guests, Handled, Host, Records,
    Subject,
};
use crate::subjects::ClassicContainer;

/// The events that `classic` gets in the place of each.
type Change = for<'a> fn(&Event<'a>) -> Vec<Event<'a>>;

const UNCHANGED: Change = |event| vec![*event];

/// A tick empties the set of what is launching.
const NO_DOUBLE_TAP_GUARD: Change = |event| match event {
    Event::Start { .. } => vec![Event::Tick, *event],
    _ => vec![*event],
};

struct Changed<T>(T, Change);

impl Container for Changed<ClassicContainer> {
    fn about(&self) -> &About {
        self.0.about()
    }

    fn boot(&self, guests: &Arc<Guests>) -> Result<Box<dyn Subject>, Ended> {
        Ok(Box::new(Changed(self.0.boot(guests)?, self.1)))
    }
}

impl Subject for Changed<Box<dyn Subject>> {
    fn handle(&mut self, now: Time, event: &Event, host: &mut dyn Host) -> Handled {
        let answers = self.1(event).into_iter();
        (answers
            .map(|it| self.0.handle(now, &it, host))
            .reduce(|_, last| last))
        .unwrap_or(Ok(None))
    }

    fn records(&mut self, records: &mut Records) -> Result<bool, Ended> {
        self.0.records(records)
    }

    fn fork(&self) -> Option<Box<dyn Subject>> {
        Some(Box::new(Self(self.0.fork()?, self.1)))
    }

    fn fingerprint(&self, ids: &mut CanonicalIds, hasher: &mut Fingerprint) {
        self.0.fingerprint(ids, hasher);
    }
}

/// The rules, and the first search, that each of `wanted` begins the name of.
fn units(change: Change, wanted: &[&str]) -> Vec<Arc<Unit>> {
    let container: Arc<dyn Container> = Arc::new(Changed(ClassicContainer::new(), change));
    let (target, api) = (Target::from(container), Api::DEFAULT);
    let (rules, spaces) = (catalogue::load(&[]), builtin_spaces(api, Depth::Shallow));
    let (rules, spaces, mut units) = (rules.unwrap(), spaces.unwrap(), Vec::new());
    for &start in wanted {
        let before = units.len();
        for rule in rules.iter().filter(|it| it.id().starts_with(start)) {
            let work = Work::Rule(Box::new(rule.clone()), api, target.clone());
            units.push((rule.id().to_owned(), work));
        }
        if let Some(space) = spaces.iter().find(|it| it.name.starts_with(start)) {
            let work = Work::Search(Box::new(space.clone()), target.clone());
            units.push((space.name.clone(), work));
        }
        if start == "random" {
            let batch = Batch {
                setting: Setting::Combined,
                api,
                seed: (0, 1),
                sequences: 4,
                activities: None,
            };
            units.push((start.to_owned(), Work::Random(batch, target.clone())));
        }
        assert!(units.len() > before, "{start}");
    }
    let unit = |(name, work)| Arc::new(Unit { name, work });
    units.into_iter().map(unit).collect()
}

fn perform(run: Run, all: &[Arc<Unit>], own: &[Arc<Unit>], baseline: Option<&Report>) -> Report {
    let baseline = baseline.map(|it| Baseline::read(written(it).path(), None).unwrap());
    let settings = Settings {
        threads: NonZeroUsize::MIN,
        budget: Budget::new(None, usize::MAX, Duration::ZERO),
        longest_move: Duration::MAX,
        baseline: baseline.clone().unwrap_or_default(),
        fails_fast: false,
    };
    let mut results = perform_all(own.to_vec(), settings).results;
    results.timings = Default::default();
    Report::assemble(run, names(all), results, baseline)
}

fn check(change: Change, wanted: &[&str], baseline: Option<&Report>) -> Report {
    let units = units(change, wanted);
    perform(Run::default(), &units, &units, baseline)
}

fn written(report: &Report) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    report::write(report, folder.path()).unwrap();
    folder
}

fn causes(report: &Report) -> Vec<Value> {
    let json = serde_json::to_value(report).unwrap();
    json["causes"].as_array().unwrap().clone()
}

/// As a release without ledgers wrote it.
fn without_ledgers(report: &Report) -> Report {
    let mut json = serde_json::to_value(report).unwrap();
    for units in ["/searches", "/rules/results"] {
        for unit in json.pointer_mut(units).unwrap().as_array_mut().unwrap() {
            unit.as_object_mut().unwrap().remove("failures");
        }
    }
    json.as_object_mut().unwrap().remove("causes");
    serde_json::from_value(json).unwrap()
}

#[test]
fn rules_that_fail_for_one_reason_are_one_cause_and_back_comes_first() {
    let report = check(
        UNCHANGED,
        &["reorder/moves", "reorder/topmost", "back/keeps"],
        None,
    );
    let found = Vec::from_iter(causes(&report).into_iter().map(|it| {
        let (actions, rules) = (&it["actions"], it["rules"].as_array().unwrap().len());
        format!(
            "{} {actions} steps, {rules} rules",
            it["sentence"].as_str().unwrap()
        )
    }));
    assert_eq!(
        found,
        [
            "With Back, Main is gone, where Android keeps it. 2 steps, 2 rules",
            "With `REORDER_TO_FRONT`, there is a new Main, where Android makes none. 2 steps, 2 rules"
        ]
    );
}

#[test]
fn an_unchanged_container_passes_against_its_baseline_old_or_new() {
    let wanted = ["container/launching", "races/", "random"];
    let first = check(UNCHANGED, &wanted, None);
    assert_eq!(first.verdict(), Verdict::Fail);
    let second = check(UNCHANGED, &wanted, Some(&first));
    assert_eq!(second.verdict(), Verdict::Pass, "{second}");
    assert!(causes(&second).iter().all(|it| it["standing"] == "known"));
    assert_eq!(causes(&second).len(), causes(&first).len());

    let by_name = check(UNCHANGED, &wanted, Some(&without_ledgers(&first)));
    assert_eq!(by_name.verdict(), Verdict::Pass, "{by_name}");
    assert!(by_name.to_string().contains("only by name"));
    // The release that wrote such a baseline ended a sequence at its first failure.
    assert!(by_name.transitions() < first.transitions());
    let held_to_that = check(UNCHANGED, &wanted, Some(&by_name));
    assert_eq!(held_to_that.verdict(), Verdict::Pass, "{held_to_that}");
}

/// The sentence of the first cause, with which `change` fails the gate.
#[track_caller]
fn regression(change: Change, wanted: &str) -> String {
    let old = check(UNCHANGED, &[wanted], None);
    let new = check(change, &[wanted], Some(&old));
    assert_eq!(new.verdict(), Verdict::Fail);
    let mut known_names = new
        .failed()
        .filter(|name| old.failed().any(|it| it == *name));
    assert!(known_names.next().is_some(), "{new}");
    let unheld = check(change, &[wanted], None);
    assert_eq!(Comparison::of(&old, &unheld).status(), Verdict::Fail);
    let first = &causes(&new)[0];
    assert_eq!(first["standing"], "new");
    first["sentence"].as_str().unwrap().to_owned()
}

#[test]
fn a_lost_double_tap_guard_does_not_hide_behind_the_failure_that_the_guard_had() {
    assert_eq!(
        regression(NO_DOUBLE_TAP_GUARD, "container/launching-single-top"),
        "With late callbacks and single-top, there is a new Second, where Android makes none."
    );
}

#[test]
fn ignoring_back_does_not_hide_behind_finishing_the_root() {
    let ignores_back: Change = |event| match event {
        Event::Back(_) => Vec::new(),
        _ => vec![*event],
    };
    assert_eq!(
        regression(ignores_back, "home/"),
        "With Back, home is not where Android has it."
    );
}

#[test]
fn an_older_baseline_still_tells_when_a_rule_ends_otherwise() {
    let wanted = ["container/launching-single-top"];
    let old = without_ledgers(&check(UNCHANGED, &wanted, None));
    let new = check(NO_DOUBLE_TAP_GUARD, &wanted, Some(&old));
    assert_eq!(new.verdict(), Verdict::Fail);
}

#[test]
fn merged_shards_have_the_causes_of_an_unsharded_run() {
    let all = units(UNCHANGED, &["clear-top/", "races/", "random"]);
    let folders = [1, 2].map(|index| {
        let own = Vec::from_iter(all.iter().skip(index - 1).step_by(2).cloned());
        let shard = Some(Shard {
            index: index as u32,
            count: 2,
            units: names(&own),
        });
        written(&perform(
            Run {
                shard,
                ..Run::default()
            },
            &all,
            &own,
            None,
        ))
    });
    let paths = folders.each_ref().map(|it| Path::to_owned(it.path()));
    let whole = causes(&perform(Run::default(), &all, &all, None));
    assert!(whole.len() > 3);
    assert_eq!(causes(&report::merge(&paths).unwrap()), whole);
}

#[test]
fn a_random_sequence_goes_on_without_the_move_that_failed() {
    let json = serde_json::to_value(check(UNCHANGED, &["random"], None)).unwrap();
    let search = &json["searches"][0];
    let count = |value: &Value| value.as_u64().unwrap();
    let failed = count(&search["transitions"]) - count(&search["failures"]["agreed"]);
    assert!(
        failed > 2 * count(&search["bounds"]["sequences"]),
        "{failed}"
    );
}
