//! An audit in SARIF 2.1.0, for code scanning.

use std::path::Path;

use itertools::Itertools;
use serde_json::{Value, json};

use super::{Audit, Finding, Hazard};
use crate::app::Place;

/// Notes and accepted findings are left out, since code scanning raises an alert for every result.
pub(crate) fn sarif(audit: &Audit) -> Value {
    let rule =
        |hazard: Hazard| json!({"id": hazard, "shortDescription": {"text": hazard.summary()}});
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {
                "name": "backstack",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": Hazard::all().map(rule).collect_vec(),
            }},
            "invocations": [{"executionSuccessful": audit.extent.complete}],
            "results": audit.findings.iter().map(result).collect_vec(),
        }],
    })
}

fn result(finding: &Finding) -> Value {
    let mut lines = vec![
        finding.explanation.clone(),
        format!("It happens {}.", finding.when),
    ];
    lines.extend(
        (1..)
            .zip(&finding.steps)
            .map(|(number, step)| format!("{number}. {step}")),
    );
    lines.push(format!("Assumes: {}", finding.assumes));
    lines.extend(finding.remedies.iter().map(|it| format!("Remedy: {it}")));
    lines.extend(finding.confirmation.iter().map(ToString::to_string));
    json!({
        "ruleId": finding.id,
        "level": "warning",
        "message": {"text": escaped(&lines.join("\n"))},
        "locations": [{
            "physicalLocation": finding.location.as_ref().map(location),
            "logicalLocations": [{"fullyQualifiedName": finding.activity, "kind": "type"}],
        }],
        "partialFingerprints": {"hazardAndActivity/v1": format!("{}:{}", finding.id, finding.activity)},
        "properties": {"apiLevels": finding.levels},
    })
}

/// In a message, square brackets make a link and braces a placeholder.
fn escaped(text: &str) -> String {
    let text = text
        .replace('\\', "\\\\")
        .replace('[', "\\[")
        .replace(']', "\\]");
    text.replace('{', "{{").replace('}', "}}")
}

/// Code scanning wants a line even of a compiled file.
fn location(place: &Place) -> Value {
    json!({
        "artifactLocation": {"uri": uri(Path::new(&place.file))},
        "region": {"startLine": place.line.unwrap_or(1)},
    })
}

/// Relative to the current folder, which is the repository's root in a workflow, if it lies there.
fn uri(path: &Path) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    let path = (path.strip_prefix(here).or(path.strip_prefix("."))).unwrap_or(path);
    let text = path
        .to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/");
    let encoded = text.bytes().map(|byte| match byte {
        _ if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) => {
            char::from(byte).to_string()
        }
        _ => format!("%{byte:02X}"),
    });
    let encoded: String = encoded.collect();
    match path.is_absolute() {
        true => format!("file:///{}", encoded.trim_start_matches('/')),
        false => encoded,
    }
}
