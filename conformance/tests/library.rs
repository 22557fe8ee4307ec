//! The public API, called as a container's own tests call it.

use std::sync::Arc;

use backstack::Time;
use backstack_conformance::subject::*;
use backstack_conformance::{Verdict, Verify};

/// Answers every event with the same thing, and never calls the host.
#[derive(Clone)]
struct Inert(About, Handled);

impl Container for Inert {
    fn about(&self) -> &About {
        &self.0
    }

    fn boot(&self, _: &Arc<Guests>) -> Result<Box<dyn Subject>, Ended> {
        Ok(Box::new(self.clone()))
    }
}

impl Subject for Inert {
    fn handle(&mut self, _: Time, _: &Event, _: &mut dyn Host) -> Handled {
        self.1.clone()
    }
}

fn verify(answer: Handled) -> Verify {
    let mut about = About::new("inert", "1", 2);
    about.features = Features::empty();
    Verify::new(Inert(about, answer))
}

#[test]
fn a_container_that_starts_nothing_fails_and_its_report_is_written() {
    let out = tempfile::tempdir().unwrap();
    let report = verify(Ok(None)).out(out.path()).run().unwrap();
    assert_eq!(report.verdict(), Verdict::Fail);
    assert!(
        report
            .failed()
            .any(|it| it == "matches-reference at task/new"),
        "{report}"
    );
    let stored = std::fs::read_to_string(out.path().join("report.json")).unwrap();
    let stored: serde_json::Value = serde_json::from_str(&stored).unwrap();
    assert_eq!(stored["verdict"], "fail");
    assert_eq!(stored["transitions"], report.transitions());
}

#[test]
fn a_container_that_ends_is_incomplete_and_the_report_says_why() {
    let report = verify(Err(Ended::new("out of disk"))).run().unwrap();
    assert_eq!(report.verdict(), Verdict::Incomplete);
    assert!(report.to_string().contains("out of disk"), "{report}");
}

#[test]
fn unusable_input_is_an_error_that_names_it() {
    let refusal = |verify: Verify| verify.run().unwrap_err().to_string();
    assert!(refusal(verify(Ok(None)).api(7)).contains("API level 7"));
    assert!(refusal(verify(Ok(None)).app("absent.apk")).contains("absent.apk"));
}
