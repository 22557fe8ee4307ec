//! Reports made from invented results. `tests/cli/reports.rs` has those of real runs.

mod formats;
mod gate;

use super::*;
use crate::scenario::{Activity, Scenario};

const HOSTILE: &str = "<script>&\"|";

fn task(instances: &[(&str, u32)]) -> Layer {
    let instance = |&(name, number): &(&str, u32)| Instance {
        name: name.to_owned(),
        number,
        marks: Vec::new(),
    };
    Layer::Task {
        user: 0,
        instances: instances.iter().map(instance).collect(),
    }
}

/// Starts `name` `actions` times. In the end the subject has one instance too many.
fn counterexample(name: &str, actions: usize) -> Counterexample {
    let stacks = |instances: &[_]| Stacks {
        layers: vec![Layer::Home, task(instances)],
        notes: Vec::new(),
    };
    let (one, two) = (
        stacks(&[(name, 1)]),
        stacks(&[(name, 1), (name, 1_000_001)]),
    );
    let frame = |step| Frame {
        step: format!("start {name}"),
        rules: vec!["single-top/reuses".to_owned()],
        expected: one.clone(),
        actual: Some(if step == actions { &two } else { &one }.clone()),
    };
    Counterexample {
        scenario: Scenario::new("found", vec![Activity::new(name)]),
        frames: (1..=actions).map(frame).collect(),
    }
}

fn violation(rule: &str, name: &str, actions: usize) -> Violation {
    Violation {
        container: None,
        property: "matches-reference".to_owned(),
        rule: rule.to_owned(),
        explanation: "The top instance is reused.".to_owned(),
        detail: format!("{name} was created twice"),
        actions,
        androids_own: false,
        counterexample: counterexample(name, actions),
    }
}

fn rule(id: &str, status: RuleStatus) -> RuleResult {
    let failed = status == RuleStatus::Failed;
    RuleResult {
        id: id.to_owned(),
        status,
        reason: failed.then(|| "the tasks differ".to_owned()),
        levels: vec![23, 34, 35, 36],
        counterexample: failed.then(|| counterexample("Main", 2)),
        ..RuleResult::default()
    }
}

fn search(name: &str, live_activities: u32, violations: Vec<Violation>) -> SearchResult {
    let mut search = SearchResult {
        name: name.to_owned(),
        complete: true,
        states: 1000,
        transitions: 20_000,
        violations,
        ..SearchResult::default()
    };
    search.bounds.live_activities = Some(live_activities);
    let reached = &mut search.coverage.reached;
    reached.insert("matches-reference".to_owned(), 20_000);
    search
}

fn units(rules: &[RuleResult], searches: &[SearchResult]) -> Units {
    Units {
        rules: rules.iter().map(|rule| rule.id.clone()).collect(),
        searches: searches.iter().map(|search| search.name.clone()).collect(),
    }
}

fn run() -> Run {
    let mut run = Run {
        api: 36,
        ..Run::default()
    };
    run.subject.name = "mine".to_owned();
    run.subject.argument = "exec:java Mine".to_owned();
    run
}

fn report(rules: Vec<RuleResult>, searches: Vec<SearchResult>) -> Report {
    report_of(run(), rules, searches, None)
}

fn report_of(
    run: Run,
    rules: Vec<RuleResult>,
    searches: Vec<SearchResult>,
    baseline: Option<&Report>,
) -> Report {
    let plan = units(&rules, &searches);
    let results = Results {
        rules,
        searches,
        ..Results::default()
    };
    Report::assemble(run, plan, results, baseline.map(Baseline::of))
}

fn passing() -> Report {
    let searches = vec![search("modes/a", 3, vec![]), search("modes/b", 4, vec![])];
    report(vec![rule("a", RuleStatus::Passed)], searches)
}

fn failing(name: &str) -> Report {
    let found = vec![violation("single-top/reuses", name, 2)];
    report(
        vec![rule("a", RuleStatus::Failed)],
        vec![search("modes/a", 3, found)],
    )
}

fn interrupted() -> Report {
    let mut run = run();
    run.stopped.insert(Stop::Interrupted);
    report_of(run, vec![rule("a", RuleStatus::Passed)], vec![], None)
}
