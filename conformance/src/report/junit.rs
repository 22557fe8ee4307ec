//! `junit.xml`. It holds a failure or an error exactly when the exit status is not 0.

use std::fmt;
use std::path::Path;

use super::case::Case;
use super::markup::Escaped;
use super::outline::grouped;
use super::{CheckedOn, Report, RuleEntry, RuleStatus, Verdict, picture};
use crate::support::terminal::plain;

pub(super) struct Junit<'a>(pub(super) &'a Report);

struct Test {
    name: String,
    outcome: Status,
    message: String,
    /// Lines of detail.
    body: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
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

impl fmt::Display for Junit<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let suites = [
            ("run", self.run()),
            ("properties", self.properties()),
            ("rules", self.rules()),
        ];
        writeln!(f, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        let all = counts(suites.iter().flat_map(|(_, tests)| tests));
        let seconds = self.0.timings.seconds;
        writeln!(
            f,
            r#"<testsuites name="backstack" {all} time="{seconds:.3}">"#
        )?;
        for (suite, tests) in &suites {
            let own = counts(tests.iter());
            let skipped = tests
                .iter()
                .filter(|t| t.outcome == Status::Skipped)
                .count();
            writeln!(
                f,
                r#"  <testsuite name="{suite}" {own} skipped="{skipped}">"#
            )?;
            if *suite == "run" {
                self.facts(f)?;
            }
            for test in tests {
                write_test(f, suite, test)?;
            }
            writeln!(f, "  </testsuite>")?;
        }
        writeln!(f, "</testsuites>")
    }
}

impl Junit<'_> {
    fn facts(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "    <properties>")?;
        for (name, value) in self.0.setting().into_iter().chain(self.0.totals()) {
            let value = Escaped(&value);
            writeln!(f, r#"      <property name="{name}" value="{value}"/>"#)?;
        }
        writeln!(f, "    </properties>")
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
            let message = format!("it {}", lost.loss.words());
            tests.push(Test::new(name, Status::Failure, message));
        }
        tests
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
        for finding in self.0.violations.iter().chain(&self.0.android_violations) {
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
        let mut test = match case.fails() {
            true => Test::new(name, Status::Failure, case.detail),
            false => Test::new(
                name,
                Status::Skipped,
                format!("{}: {}", case.label(), case.detail),
            ),
        };
        test.body = format!("{}\n\n", plain(&case.explanation));
        if let Some(counterexample) = case.counterexample {
            test.body += &picture::draw(&counterexample.frames, "");
        }
        if let Some(command) = case.replay(Path::new(""), &self.0.run) {
            test.body += &format!("\n$ {}\n", plain(&command));
        }
        test
    }
}

fn counts<'a>(tests: impl Iterator<Item = &'a Test> + Clone) -> String {
    let count = |outcome| tests.clone().filter(|t| t.outcome == outcome).count();
    let (failures, errors) = (count(Status::Failure), count(Status::Error));
    let all = tests.count();
    format!(r#"tests="{all}" failures="{failures}" errors="{errors}""#)
}

fn write_test(f: &mut fmt::Formatter<'_>, suite: &str, test: &Test) -> fmt::Result {
    let (name, message) = (Escaped(&test.name), Escaped(&test.message));
    write!(
        f,
        r#"    <testcase classname="backstack.{suite}" name="{name}""#
    )?;
    let element = match test.outcome {
        Status::Passed if test.message.is_empty() => return writeln!(f, "/>"),
        Status::Passed => return writeln!(f, "><system-out>{message}</system-out></testcase>"),
        Status::Skipped => "skipped",
        Status::Failure => "failure",
        Status::Error => "error",
    };
    write!(f, r#"><{element} message="{message}">"#)?;
    for line in test.body.lines() {
        writeln!(f, "{}", Escaped(line))?;
    }
    writeln!(f, "</{element}></testcase>")
}
