use std::path::Path;

use RuleStatus::{Deviated, Failed, NotExercised, Passed};

use super::*;
use crate::support::text::pretty_json;

fn changes(old: &Report, new: &Report) -> (Verdict, Vec<String>) {
    let comparison = Comparison::of(old, new);
    let json = serde_json::to_value(&comparison).unwrap();
    let differences = json["differences"].as_array().unwrap().iter();
    let words = differences.map(|d| format!("{} {}", d["change"], d["id"]).replace('"', ""));
    (comparison.status(), words.collect())
}

#[test]
fn diff_and_the_baseline_agree_on_every_change_of_a_rule() {
    let rules = |status: Option<RuleStatus>| {
        let changing = status.map(|status| rule("a", status));
        Vec::from_iter(changing.into_iter().chain([rule("b", Passed)]))
    };
    for (was, is, change, status) in [
        (Some(Passed), Some(Failed), "newly-fails", Verdict::Fail),
        (None, Some(Failed), "newly-fails", Verdict::Fail),
        (Some(Passed), None, "missing", Verdict::Fail),
        (Some(Failed), None, "missing", Verdict::Fail),
        (
            Some(Failed),
            Some(NotExercised),
            "not-exercised",
            Verdict::Fail,
        ),
        (Some(Failed), Some(Passed), "mended", Verdict::Pass),
        (
            Some(Passed),
            Some(Deviated),
            "newly-deviates",
            Verdict::Fail,
        ),
        (
            Some(Deviated),
            Some(Passed),
            "no-longer-deviates",
            Verdict::Pass,
        ),
        (None, Some(Passed), "newly-exercised", Verdict::Pass),
    ] {
        let old = report(rules(was), vec![]);
        let new = report_of(run(), rules(is), vec![], Some(&old));
        assert_eq!(changes(&old, &new), (status, vec![format!("{change} a")]));
        assert_eq!(new.status(), status, "{was:?} to {is:?}");
    }
}

#[test]
fn a_failure_that_moves_to_the_model_is_lost_rather_than_fixed() {
    let mut on_model = rule("a", Passed);
    on_model.checked_on = CheckedOn::Model;
    let old = report(vec![rule("a", Failed)], vec![]);
    let new = report(vec![on_model], vec![search("modes", 3, vec![])]);
    assert_eq!(
        changes(&old, &new),
        (Verdict::Fail, vec!["model-only a".to_owned()])
    );
}

#[test]
fn a_baseline_accepts_its_own_violations_and_no_other() {
    let old = failing("Main");
    let judged = |at| {
        let searches = vec![search("modes/a", 3, vec![violation(at, "Other", 3)])];
        report_of(run(), vec![rule("a", Failed)], searches, Some(&old)).status()
    };
    assert_eq!(judged("single-top/reuses"), Verdict::Pass);
    assert_eq!(judged("clear-top/reuses"), Verdict::Fail);
    assert_eq!(changes(&old, &old), (Verdict::Pass, vec![]));
}

#[test]
fn a_known_name_in_a_new_search_is_a_new_failure_with_its_own_counterexample() {
    let searches = |more| {
        let known = vec![violation("x", "Known", 2)];
        vec![search("modes/a", 3, known), search("modes/b", 3, more)]
    };
    let both = || searches(vec![violation("x", "New", 5)]);
    let old = report(vec![], searches(vec![]));
    let held = report_of(run(), vec![], both(), Some(&old));
    let unheld = report(vec![], both());

    assert_eq!(held.status(), Verdict::Fail);
    let case = held.cases().next().unwrap();
    assert_eq!(
        (case.label(), case.detail),
        ("failed in a new search", "New was created twice")
    );
    for new in [&held, &unheld] {
        let regression = vec!["newly-fails matches-reference at x".to_owned()];
        assert_eq!(changes(&old, new), (Verdict::Fail, regression));
        let renewed = report_of(run(), vec![], both(), Some(new));
        assert_eq!(renewed.status(), Verdict::Pass);
        assert_eq!(changes(new, &old), (Verdict::Pass, vec![]));
    }
}

type Situations<'a> = &'a [(Way, &'a [u64])];

/// A search in which one name fails in these ways and situations.
fn with_ledger(agreed: u64, ways: Situations, baseline: Option<&Report>) -> Report {
    let found = violation("x", "Main", 2);
    let mut ledger = Ledger {
        agreed,
        ..Ledger::default()
    };
    for &(way, situations) in ways {
        ledger.enter(found.id(), way, situations.iter().copied());
    }
    let mut search = search("modes/a", 3, vec![found]);
    search.failures = Some(ledger);
    let report = report_of(run(), vec![], vec![search], baseline);
    files::parse(&pretty_json(&report).unwrap()).unwrap()
}

#[test]
fn a_known_name_excuses_only_the_failures_that_it_had() {
    use Verdict::{Fail, Pass};
    let old = with_ledger(100, &[(1, &[10, 20, 30]), (2, &[40])], None);
    let cases: [(_, _, Situations, _); 8] = [
        ("the same", 100, &[(1, &[30, 20, 10]), (2, &[40])], Pass),
        (
            "other hidden state",
            70,
            &[(1, &[10, 20, 30]), (2, &[40])],
            Pass,
        ),
        ("a way is fixed", 101, &[(1, &[10, 20, 30])], Pass),
        (
            "a situation is fixed",
            101,
            &[(1, &[10, 20]), (2, &[40])],
            Pass,
        ),
        ("another way", 100, &[(1, &[10, 20, 30]), (3, &[40])], Fail),
        (
            "one more situation",
            99,
            &[(1, &[10, 20, 30, 50]), (2, &[40])],
            Fail,
        ),
        (
            "another situation",
            100,
            &[(1, &[10, 20, 50]), (2, &[40])],
            Fail,
        ),
        (
            "a new one hides two",
            90,
            &[(1, &[10, 50]), (2, &[40])],
            Fail,
        ),
    ];
    for (change, agreed, ways, verdict) in cases {
        let new = with_ledger(agreed, ways, Some(&old));
        assert_eq!(
            (new.verdict, changes(&old, &new).0),
            (verdict, verdict),
            "{change}"
        );
    }
}

#[test]
fn a_damaged_ledger_is_refused_with_its_place() {
    let json = pretty_json(&with_ledger(1, &[(1, &[10])], None)).unwrap();
    let error = files::parse(&json.replace("1:1:a", "1:a"))
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("failures") && error.contains("hexadecimal"),
        "{error}"
    );
}

#[test]
fn diff_notes_a_property_that_is_no_longer_at_stake() {
    let mut old = passing();
    old.coverage.reached.insert("no-orphan-task".to_owned(), 7);
    let text = Comparison::of(&old, &passing()).to_string();
    assert!(text.contains("no-orphan-task any more"), "{text}");
}

#[test]
fn a_partial_run_neither_passes_the_gate_nor_mends_a_violation() {
    let (status, changes_seen) = changes(&failing("Main"), &interrupted());
    assert_eq!(
        (status, changes_seen),
        (Verdict::Incomplete, vec!["mended a".to_owned()])
    );
    assert_eq!(changes(&interrupted(), &passing()).0, Verdict::Incomplete);
}

#[test]
fn rules_alone_are_no_pass_for_an_app() {
    let status = |transitions| {
        let (mut run, mut search) = (run(), search("random/1", 3, vec![]));
        run.apps.push("org.notes".to_owned());
        search.transitions = transitions;
        report_of(run, vec![rule("a", Passed)], vec![search], None).status()
    };
    assert_eq!((status(0), status(1)), (Verdict::Incomplete, Verdict::Pass));
}

/// The work of one run, with one fault found thrice: long, short, and as short again.
fn work(faulty: bool) -> (Vec<RuleResult>, Vec<SearchResult>) {
    let found = |name, actions| Vec::from_iter(faulty.then(|| violation("x", name, actions)));
    let status = if faulty { Failed } else { Passed };
    let searches = vec![
        search("c", 3, found("Long", 4)),
        search("b", 3, found("First", 2)),
        search("a", 3, found("Second", 2)),
    ];
    (vec![rule("r", Passed), rule("q", status)], searches)
}

fn shard(index: u32, count: u32, faulty: bool, baseline: Option<&Report>) -> Report {
    fn deal<T>(all: Vec<T>, index: u32, count: u32) -> Vec<T> {
        let rest = all.into_iter().skip(index as usize - 1);
        rest.step_by(count as usize).collect()
    }
    let (rules, searches) = work(faulty);
    let plan = units(&rules, &searches);
    let results = Results {
        rules: deal(rules, index, count),
        searches: deal(searches, index, count),
        ..Results::default()
    };
    let mut run = run();
    let units = units(&results.rules, &results.searches);
    run.shard = Some(Shard {
        index,
        count,
        units,
    });
    let report = Report::assemble(run, plan, results, baseline.map(Baseline::of));
    files::parse(&pretty_json(&report).unwrap()).unwrap()
}

fn joined(shards: impl IntoIterator<Item = Report>) -> Report {
    let named = shards.into_iter().map(|shard| (Path::new("dir"), shard));
    merge::join(named.collect(), Vec::new()).unwrap()
}

#[test]
fn merged_shards_give_the_report_of_an_unsharded_run() {
    let (rules, mut searches) = work(true);
    let knows_all = report(rules.clone(), searches.clone());
    searches[0].violations.clear();
    let knows_the_short_ones = report(rules, searches);
    for (faulty, baseline, status) in [
        (false, None, Verdict::Pass),
        (true, None, Verdict::Fail),
        (true, Some(&knows_all), Verdict::Pass),
        (true, Some(&knows_the_short_ones), Verdict::Fail),
    ] {
        let (rules, searches) = work(faulty);
        let whole = report_of(run(), rules, searches, baseline);
        assert_eq!(whole.status(), status);
        let whole = pretty_json(&whole).unwrap();
        for count in 1..=4 {
            let shards = (1..=count)
                .rev()
                .map(|index| shard(index, count, faulty, baseline));
            assert_eq!(pretty_json(&joined(shards)).unwrap(), whole);
        }
    }
}

#[test]
fn a_missing_repeated_or_mismatched_shard_makes_the_merge_incomplete() {
    let of_four =
        |indexes: &[u32]| Vec::from_iter(indexes.iter().map(|&i| shard(i, 4, false, None)));
    let mut reseeded = of_four(&[1, 2, 3, 4]);
    reseeded[0].run.seed = 7;
    for (shards, gap) in [
        // The fourth was given no work, and is missed all the same.
        (of_four(&[1, 2, 3]), "shard 4 of 4 is missing"),
        (of_four(&[1, 2, 2, 3, 4]), "dir repeats shard 2 of 4"),
        (reseeded, "dir is from another run: its seed differs"),
    ] {
        assert!(shards.iter().all(|shard| shard.status() == Verdict::Pass));
        let report = joined(shards);
        assert_eq!(report.status(), Verdict::Incomplete);
        assert!(
            report.gaps().contains(&gap.to_owned()),
            "{:?}",
            report.gaps()
        );
    }
}

fn deviating(times: u64, run: Run, baseline: Option<&Report>) -> Report {
    let mut search = search("reorder/a", 3, vec![]);
    (search.coverage.deviations).insert("reorder-recreates".to_owned(), times);
    report_of(run, vec![], vec![search], baseline)
}

#[test]
fn more_deviations_than_the_baseline_has_fail_the_gate_and_fewer_do_not() {
    let old = deviating(689, run(), None);
    for (times, verdict) in [
        (688, Verdict::Pass),
        (689, Verdict::Pass),
        (690, Verdict::Fail),
    ] {
        let new = deviating(times, run(), Some(&old));
        assert_eq!((new.verdict, changes(&old, &new).0), (verdict, verdict));
    }
    let words = deviating(35_132, run(), Some(&old)).to_string();
    assert!(words.contains("declared 35,132 times in `reorder/a`, where the baseline has 689"));
}

#[test]
fn deviations_of_another_release_are_not_compared_and_the_report_says_so() {
    let (old, later) = (
        deviating(1, run(), None),
        Run {
            revision: 7,
            ..run()
        },
    );
    let new = deviating(2, later, Some(&old));
    assert_eq!(new.verdict, Verdict::Pass);
    assert!(new.to_string().contains("deviations were not compared"));
}

#[test]
fn a_narrow_pass_says_what_was_left_out_and_fails_if_that_is_required() {
    let mut run = run();
    run.subject.unsupported = ["results", "users"].map(str::to_owned).into();
    run.searches_left_out = 65;
    let verdict = |run: &Run| {
        let rules = vec![rule("a", RuleStatus::NotExercised)];
        report_of(run.clone(), rules, vec![search("modes/a", 3, vec![])], None)
    };
    let narrow = verdict(&run);
    assert_eq!(narrow.verdict, Verdict::Pass);
    assert!(
        (narrow.headline()).ends_with("Left out: 2 features, 65 of 66 searches, 1 of 1 rules.")
    );

    run.required = ["screen".to_owned()].into();
    assert_eq!(verdict(&run).verdict, Verdict::Pass);
    run.required.insert("users".to_owned());
    assert_eq!(verdict(&run).verdict, Verdict::Fail);
}
