use std::collections::BTreeSet;

use backstack_model::{Api, Rule as ModelRule};

use super::rules;
use crate::player::{Choice, Target};
use crate::report::{CheckedOn, RuleResult, RuleStatus};
use crate::scenario::catalogue::{Rule, load};
use crate::scenario::{self, Script, Status};

fn judged(choice: &Choice, api: Api) -> Vec<RuleResult> {
    let target = choice.open().unwrap();
    let judge = |rule: &Rule| rules::check(rule, api, &target).unwrap();
    load(&[]).unwrap().iter().map(judge).collect()
}

#[test]
fn the_stack_fails_no_rule_and_leaves_none_out() {
    for (choice, level) in [(Choice::Stack, 36), (Choice::StackPair, 34)] {
        let results = judged(&choice, Api::new(level).unwrap());
        let amiss: Vec<_> = (results.iter())
            .filter(|it| matches!(it.status, RuleStatus::Failed | RuleStatus::NotExercised))
            .map(|it| (&it.id, it.checked_on, &it.reason))
            .collect();
        assert!(amiss.is_empty(), "{choice}: {amiss:#?}");
        let own = (results.iter()).filter(|it| it.checked_on == CheckedOn::Subject);
        assert!(own.count() >= 110);
    }
}

#[test]
fn every_rule_of_the_model_is_named() {
    let rules = load(&[]).unwrap();
    let named = rules.iter().flat_map(|rule| &rule.statement.model_rules);
    let named: BTreeSet<&str> = named.map(String::as_str).collect();
    let ids = ModelRule::ALL.iter().map(|rule| rule.id());
    let missing: Vec<&str> = ids.filter(|id| !named.contains(id)).collect();
    assert!(missing.is_empty(), "{missing:?}");
}

#[test]
fn a_rule_fires_the_model_rules_that_it_names() {
    let mut silent = Vec::new();
    for rule in load(&[]).unwrap() {
        let mut named = rule.statement.model_rules.clone();
        assert!(!named.is_empty(), "{}", rule.id());
        for script in &rule.scripts {
            for step in scenario::run(script, None, &Target::Model).unwrap().steps {
                let fired = step.outcome.native.rules;
                named.retain(|id| fired.iter().all(|rule| rule.id() != id));
            }
        }
        silent.extend(named.into_iter().map(|id| format!("{}: {id}", rule.id())));
    }
    assert!(silent.is_empty(), "{silent:#?}");
}

/// Otherwise its scenarios would not show the difference that it states.
#[test]
fn a_rule_of_older_levels_fails_at_the_next_level() {
    let mut still_holding = Vec::new();
    for rule in load(&[]).unwrap() {
        let Ok(next) = Api::new(rule.statement.api.range().end() + 1) else {
            continue;
        };
        let fails = |script: &Script| {
            let played = scenario::play(script, next, &Target::Model).unwrap();
            played.status == Status::Failed
        };
        if !rule.scripts.iter().any(fails) {
            still_holding.push(rule.id().to_owned());
        }
    }
    assert!(still_holding.is_empty(), "{still_holding:#?}");
}

#[test]
fn each_counterexample_fails_on_the_faulty_subject_and_holds_on_the_model() {
    let classic = Choice::Classic.open().unwrap();
    let results = judged(&Choice::Classic, Api::DEFAULT);
    let failed: Vec<_> = (results.iter())
        .filter(|it| it.status == RuleStatus::Failed)
        .collect();
    assert!(failed.len() > 20);
    for result in failed {
        let scenario = result.counterexample.clone().unwrap().scenario;
        let script = Script::new(scenario).unwrap();
        let verdict = |on| scenario::run(&script, None, on).unwrap().status;
        assert_eq!(verdict(&classic), Status::Failed, "{}", result.id);
        assert_eq!(verdict(&Target::Model), Status::Passed, "{}", result.id);
    }
}

#[test]
fn a_rule_that_needs_a_missing_feature_is_not_exercised() {
    let results = judged(&Choice::Classic, Api::DEFAULT);
    let restart = results.iter().find(|it| it.id == "container/restart");
    let restart = restart.unwrap();
    assert_eq!(restart.status, RuleStatus::NotExercised);
    assert!(restart.reason.as_ref().unwrap().contains("restart"));
}
