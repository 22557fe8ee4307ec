//! An audit as one page that needs nothing else, with each scenario drawn.

use askama::Template;

use super::{Audit, Finding};
use crate::player::Target;
use crate::report::{self, Steps, Verdict};
use crate::scenario::{self, Script};
use crate::support::error::{Error, Result};
use crate::support::terminal::counted;

#[derive(Template)]
#[template(path = "audit.html")]
struct Page<'a> {
    audit: &'a Audit,
    packages: String,
    verdict: Verdict,
    sections: [Section<'a>; 3],
}

struct Section<'a> {
    title: &'static str,
    /// A class of `report.css`.
    colour: &'static str,
    /// Each with its steps as HTML.
    findings: Vec<(&'a Finding, String)>,
}

pub(crate) fn page(audit: &Audit, packages: &[String]) -> Result<String> {
    let page = Page {
        audit,
        packages: packages.join(", "),
        verdict: audit.extent.verdict(audit.findings.len()),
        sections: [
            section("Findings", "failed", &audit.findings)?,
            section("Accepted", "deviated", &audit.accepted)?,
            section("True of nearly every app", "not-exercised", &audit.notes)?,
        ],
    };
    page.render().map_err(Error::new)
}

fn section<'a>(
    title: &'static str,
    colour: &'static str,
    findings: &'a [Finding],
) -> Result<Section<'a>> {
    let drawn = findings.iter().map(|it| Ok((it, drawing(it)?)));
    let findings = drawn.collect::<Result<_>>()?;
    Ok(Section {
        title,
        colour,
        findings,
    })
}

fn drawing(finding: &Finding) -> Result<String> {
    let script = Script::new(finding.scenario.clone())?;
    let mut frames = report::frames(&scenario::run(&script, None, &Target::Model)?);
    for (frame, step) in frames.iter_mut().zip(&finding.steps) {
        frame.step.clone_from(step);
        frame.rules.clear();
    }
    Ok(Steps::of(&frames).to_string())
}
