//! `junit.xml`. It holds a failure or an error exactly when the exit status is not 0.

use askama::Template;
use itertools::Itertools;

use super::outline::grouped;
use super::{Case, Cause, CheckedOn, Report, RuleEntry, RuleStatus, Verdict};
use crate::support::terminal::plain;

#[derive(Template)]
#[template(path = "junit.xml")]
pub(super) struct Junit<'a>(pub(super) &'a Report);

#[derive(Clone)]
struct Test {
    name: String,
    outcome: Status,
    message: String,
    /// Lines of detail.
    body: String,
}

/// But for `Passed`, each is the name of its element.
#[derive(Clone, Copy, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
enum Status {
    Passed,
    Skipped,
    Failure,
    Error,
}

impl Test {
    fn new(name: impl Into<String>, outcome: Status, message: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            outcome,
            message: message.into(),
            body: String::new(),
        }
    }
}

impl Junit<'_> {
    fn suites(&self) -> [(&'static str, Vec<Test>); 4] {
        [
            ("run", self.run()),
            ("properties", self.properties()),
            ("rules", self.rules()),
            ("causes", self.causes()),
        ]
    }

    fn run(&self) -> Vec<Test> {
        let report = self.0;
        let covered = match (report.complete, report.status()) {
            (true, _) => Status::Passed,
            (false, Verdict::Pass) => Status::Skipped,
            (false, Verdict::Fail) if report.run.stopped.is_empty() => Status::Skipped,
            (false, _) => Status::Error,
        };
        let gaps = report.gaps().join("; ");
        let mut tests = vec![Test::new("the stated bounds are covered", covered, gaps)];
        for lost in &report.lost_rules {
            let name = format!("the baseline's rule {} is exercised", lost.id);
            let message = format!("it {}", lost.loss);
            tests.push(Test::new(name, Status::Failure, message));
        }
        for more in &report.more_deviations {
            let name = format!("{} is no more frequent than in the baseline", more.id);
            tests.push(Test::new(name, Status::Failure, format!("it {more}")));
        }
        for feature in report.run.unmet() {
            let name = format!("the subject supports {feature}");
            tests.push(Test::new(name, Status::Failure, "it does not declare it"));
        }
        tests
    }

    fn causes(&self) -> Vec<Test> {
        let test = |cause: &Cause| {
            let mut case = self.0.cause_case(cause);
            case.detail = &cause.sentence;
            let mut test = self.failed(case.title.clone(), &case);
            test.body += &format!(
                "\nIt explains:\n{}",
                case.explains
                    .iter()
                    .flatten()
                    .map(|it| plain(it))
                    .join("\n")
            );
            test
        };
        self.0.causes.iter().map(test).collect()
    }

    fn properties(&self) -> Vec<Test> {
        let mut tests = Vec::new();
        for property in self.0.properties() {
            let reached = format!("its case was reached {} times", grouped(property.reached));
            match property.status() {
                RuleStatus::Passed => tests.push(Test::new(property.name, Status::Passed, reached)),
                RuleStatus::Failed => {}
                _ => tests.push(Test::new(property.name, Status::Skipped, reached)),
            }
        }
        for finding in self.0.findings() {
            let case = self.0.finding_case(finding);
            let name = match finding.violation.androids_own {
                true => format!("{} (on Android itself)", case.title),
                false => case.title.clone(),
            };
            tests.push(self.failed(name, &case));
        }
        tests
    }

    fn rules(&self) -> Vec<Test> {
        let test = |entry: &RuleEntry| {
            let rule = &entry.result;
            let name = match rule.checked_on {
                CheckedOn::Subject => rule.id.clone(),
                CheckedOn::Model => format!("{} (on the model)", rule.id),
            };
            let outcome = match rule.status {
                RuleStatus::Failed => return self.failed(name, &self.0.rule_case(entry)),
                RuleStatus::Passed | RuleStatus::Deviated => Status::Passed,
                RuleStatus::NotExercised => Status::Skipped,
            };
            let reason = rule.reason.as_ref();
            let message = reason.map(|reason| format!("{}: {reason}", rule.status));
            Test::new(name, outcome, message.unwrap_or_default())
        };
        self.0.rules.results.iter().map(test).collect()
    }

    fn failed(&self, name: String, case: &Case) -> Test {
        let (outcome, message) = match case.fails() {
            true => (Status::Failure, case.detail.to_owned()),
            false => (
                Status::Skipped,
                format!("{}: {}", case.label(), case.detail),
            ),
        };
        let (explanation, drawing) = (plain(&case.explanation), case.drawing(&self.0.run));
        Test {
            body: format!("{explanation}\n\n{drawing}"),
            ..Test::new(name, outcome, message)
        }
    }
}

fn all(suites: &[(&str, Vec<Test>)]) -> Vec<Test> {
    suites.iter().flat_map(|it| it.1.clone()).collect()
}

fn count(tests: &[Test], outcome: Status) -> usize {
    tests.iter().filter(|test| test.outcome == outcome).count()
}
