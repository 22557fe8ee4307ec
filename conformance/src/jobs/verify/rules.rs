//! Holding the model, and then a container or Android, to one rule.

use backstack_model::Api;

use crate::player::Target;
use crate::report::{self, Baseline, CheckedOn, Counterexample, RuleResult, RuleStatus};
use crate::scenario::catalogue::Rule;
use crate::scenario::{self, Expectation, Played, Scenario, Script, Status, Step};
use crate::search::{Findings, Progress};
use crate::support::digest::Digest;
use crate::support::error::Result;

/// `Err` says how the subject's process ended, which leaves the rule without a result.
pub(super) fn check(rule: &Rule, api: Api, target: &Target) -> Result<RuleResult, String> {
    // The model goes first, so that no container is blamed for a rule that is itself wrong.
    let mut result = passed(rule);
    for script in &rule.scripts {
        let played = scenario::run(script, None, &Target::Model);
        result.take_in(played.map(|played| (script.scenario.clone(), played)));
    }
    let scripts: Vec<&Script> = match target {
        Target::Model => Vec::new(),
        Target::Android(_) => rule.scripts_at(api).collect(),
        Target::Container(..) => rule.scripts_for_container(api).collect(),
    };
    if scripts.is_empty() || result.status != RuleStatus::Passed {
        return Ok(result);
    }
    result.checked_on = CheckedOn::Subject;
    for script in scripts {
        match scenario::play(script, api, target) {
            Ok(played) if played.subject_ended => {
                return Err(played.reason.unwrap_or_default());
            }
            // Android breaks some properties itself, and a rule may show just that.
            played if target.is_android() => {
                result.take_in(played.map(|it| (script.scenario.clone(), it)))
            }
            played => result.take_in(played.map(|it| up_to_first_failure(&script.scenario, it))),
        }
    }
    Ok(result)
}

/// Gives a rule that has failed its ledger and its causes. All its scenarios count, and not only
/// the one that the report shows.
pub(super) fn examine(
    result: &mut RuleResult,
    (rule, api, target): (&Rule, Api, &Target),
    baseline: &Baseline,
    progress: &Progress,
) {
    let mut findings = Findings::default();
    if result.checked_on == CheckedOn::Subject && target.is_container() {
        let scripts = rule.scripts_for_container(api);
        for (installed, moves) in scripts.filter_map(|it| scenario::moves_for_a_container(it, api))
        {
            findings.play(&installed, &moves, target);
        }
    }
    let mut ledger = findings.ledger();
    if findings.is_empty() {
        // No property is broken, so the reason is all that tells this failure from another.
        let reason = [Digest::of(&result.reason)];
        ledger.enter("expectation".to_owned(), 0, reason.into_iter());
    }
    result.failures = Some(ledger);
    result.causes = findings.causes(target, &progress.knowing(baseline.for_rule(result)));
    for cause in &mut result.causes {
        cause.rules.insert(result.id.clone());
    }
}

fn passed(rule: &Rule) -> RuleResult {
    let statement = &rule.statement;
    RuleResult {
        id: statement.id.clone(),
        status: RuleStatus::Passed,
        checked_on: CheckedOn::Model,
        reason: None,
        sentence: statement.sentence.clone(),
        refuted: statement.refuted,
        source: statement.source.clone(),
        levels: statement.api.range().collect(),
        model_rules: statement.model_rules.clone(),
        ..RuleResult::default()
    }
}

impl RuleResult {
    /// A rule has the status of the first among its worst scenarios.
    fn take_in(&mut self, played: Result<(Scenario, Played)>) {
        let (status, reason) = match &played {
            Ok((_, played)) => (status_of(played.status), played.reason.clone()),
            Err(error) => (RuleStatus::Failed, Some(error.to_string())),
        };
        if severity(status) <= severity(self.status) {
            return;
        }
        (self.status, self.reason) = (status, reason);
        let failure = played.ok().filter(|_| status == RuleStatus::Failed);
        self.counterexample = failure.map(|(scenario, played)| Counterexample {
            frames: report::frames(&played),
            scenario: at_the_level_played(scenario, &played, self.checked_on),
        });
    }
}

fn status_of(status: Status) -> RuleStatus {
    match status {
        Status::Passed => RuleStatus::Passed,
        Status::Deviated => RuleStatus::Deviated,
        Status::Skipped => RuleStatus::NotExercised,
        Status::Failed => RuleStatus::Failed,
    }
}

/// A rule of which a part was left out has not passed.
fn severity(status: RuleStatus) -> u8 {
    match status {
        RuleStatus::Passed => 0,
        RuleStatus::Deviated => 1,
        RuleStatus::NotExercised => 2,
        RuleStatus::Failed => 3,
    }
}

/// A container is not played at older levels, so its counterexample does not name them.
fn at_the_level_played(mut scenario: Scenario, played: &Played, on: CheckedOn) -> Scenario {
    if on == CheckedOn::Subject {
        scenario.api = Some(vec![played.installed.device.api().level()]);
    }
    scenario
}

/// A broken property fails a rule even if no expectation asks about it. The scenario then ends
/// with one that does, so that `run` fails it too.
fn up_to_first_failure(scenario: &Scenario, mut played: Played) -> (Scenario, Played) {
    let mut scenario = scenario.clone();
    let mut steps = played.steps.iter().enumerate();
    let first = steps.find_map(|(at, step)| Some((at, step, step.outcome.failures.first()?)));
    let Some((at, step, failure)) = first else {
        return (scenario, played);
    };
    let steps = scenario.steps.iter().enumerate();
    let mut actions = steps.filter(|(_, step)| matches!(step, Step::Do(_)));
    if let Some((next_action, _)) = actions.nth(at + 1) {
        scenario.steps.truncate(next_action);
    }
    scenario.steps.push(Step::from(Expectation {
        holds: Some(vec![failure.property.name().to_owned()]),
        ..Expectation::default()
    }));
    played.status = Status::Failed;
    played.reason = Some(format!(
        "`{}` breaks {}: {}",
        step.words, failure.property, failure.detail
    ));
    played.steps.truncate(at + 1);
    (scenario, played)
}
