//! A report's folder: writing it safely, and reading `report.json` back.

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde::Deserialize;

use super::junit::Junit;
use super::markdown::Markdown;
use super::{Counterexample, FORMAT, Report, html};
use crate::support::error::{Error, Locate, Result};
use crate::support::text::pretty_json;
use crate::support::{terminal, text};

pub(super) const JSON: &str = "report.json";
pub(super) const HTML: &str = "report.html";
const MARKDOWN: &str = "report.md";
const JUNIT: &str = "junit.xml";
const COUNTEREXAMPLES: &str = "counterexamples";
/// With the file's stem after it, the scenario id by which we know a file that we wrote.
const OUR_ID: &str = "counterexample/";
const MAX_STEM: usize = 100;

/// Gives out file names that are distinct and safe on every file system.
#[derive(Default)]
pub(super) struct FileNames(BTreeSet<String>);

impl FileNames {
    /// Names a counterexample after `words`, and returns its path within the report's folder.
    pub(super) fn give(&mut self, words: &[&str], counterexample: &mut Counterexample) -> String {
        let words = words.iter().filter(|word| !word.is_empty());
        let mut wanted = words.map(|word| slug(word)).join("--");
        wanted.truncate(MAX_STEM);
        let mut stem = wanted.clone();
        for number in 2.. {
            if self.0.insert(stem.clone()) {
                break;
            }
            stem = format!("{wanted}-{number}");
        }
        counterexample.scenario.id = format!("{OUR_ID}{stem}");
        format!("{COUNTEREXAMPLES}/{stem}.json")
    }
}

fn slug(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric());
    match words.filter(|word| !word.is_empty()).join("-") {
        slug if slug.is_empty() => "unnamed".to_owned(),
        slug => slug.to_ascii_lowercase(),
    }
}

impl Report {
    /// Each with its path.
    fn counterexamples(&self) -> impl Iterator<Item = (&str, &Counterexample)> {
        let findings = self.findings().map(|it| self.finding_case(it));
        let rules = self.rules.results.iter().map(|it| self.rule_case(it));
        let causes = self.causes.iter().map(|it| self.cause_case(it));
        (findings.chain(rules).chain(causes)).filter_map(|case| case.path.zip(case.counterexample))
    }
}

/// Writes every format and the counterexamples to `folder`, and removes the counterexamples of
/// earlier runs. Each file is replaced in one step, `report.json` last.
pub(crate) fn write(report: &Report, folder: &Path) -> Result<()> {
    let examples = make_folders(folder)?;
    let mut current = BTreeSet::new();
    for (path, counterexample) in report.counterexamples() {
        let path = folder.join(path);
        replace(&path, &pretty_json(&counterexample.scenario)?)?;
        current.insert(path);
    }
    remove_stale(&examples, &current).in_file(&examples)?;
    replace(&folder.join(HTML), &html::render(report)?)?;
    replace(&folder.join(MARKDOWN), &Markdown(report).to_string())?;
    replace(&folder.join(JUNIT), &Junit(report).to_string())?;
    replace(&folder.join(JSON), &pretty_json(report)?)
}

/// Gives the one for the counterexamples.
fn make_folders(folder: &Path) -> Result<PathBuf> {
    let examples = folder.join(COUNTEREXAMPLES);
    for folder in [folder, &examples] {
        fs::create_dir_all(folder).map_err(|error| {
            Error::new(format!("cannot make the report's folder: {error}")).in_file(folder)
        })?;
    }
    Ok(examples)
}

/// Fails if [`write`] would, as far as can be told without replacing an earlier report.
pub(crate) fn check_writable(folder: &Path) -> Result<()> {
    for folder in [folder, &make_folders(folder)?] {
        let written = tempfile::tempfile_in(folder).and_then(|mut it| it.write_all(b"\n"));
        written.map_err(|error| Error::new(format!("cannot write: {error}")).in_file(folder))?;
    }
    let mut files = [HTML, MARKDOWN, JUNIT, JSON]
        .into_iter()
        .map(|it| folder.join(it));
    match files.find(|it| it.is_dir()) {
        Some(path) => Err(Error::new("cannot write: it is a folder").in_file(&path)),
        None => Ok(()),
    }
}

fn replace(path: &Path, text: &str) -> Result<()> {
    let attempt = || -> io::Result<()> {
        let mut builder = tempfile::Builder::new();
        // A temporary file is private by default, and a report is there to be served and shared.
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut file = builder.tempfile_in(path.parent().unwrap_or(Path::new(".")))?;
        file.write_all(text.as_bytes())?;
        file.persist(path)?;
        Ok(())
    };
    attempt().map_err(|error| Error::new(format!("cannot write: {error}")).in_file(path))
}

fn remove_stale(folder: &Path, current: &BTreeSet<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let path = entry.path();
        if current.contains(&path) || path.extension().is_none_or(|ending| ending != "json") {
            continue;
        }
        if entry.file_type()?.is_file() && is_ours(&path) {
            fs::remove_file(&path)?;
        } else {
            let path = path.display();
            terminal::warn(format!("{path} is not part of this report, and was kept"));
        }
    }
    Ok(())
}

/// A copy that somebody saved under another name is theirs.
fn is_ours(path: &Path) -> bool {
    #[derive(Deserialize)]
    struct Head {
        id: String,
    }
    let stem = path.file_stem().and_then(|stem| stem.to_str());
    text::read_json(path).is_ok_and(|Head { id }| stem.is_some() && id.strip_prefix(OUR_ID) == stem)
}

/// Reads a `report.json`, or the one in a folder.
pub(crate) fn read(path: &Path) -> Result<Report> {
    let path = json_at(path);
    parse(&text::read(&path)?).in_file(&path)
}

pub(super) fn json_at(path: &Path) -> PathBuf {
    match path.is_dir() {
        true => path.join(JSON),
        false => path.to_owned(),
    }
}

/// Whether `path` is meant as a report, perhaps a damaged one. `None` for a pipe, which can be
/// read only once.
pub(crate) fn is_report(path: &Path) -> Result<Option<bool>> {
    if path.is_dir() {
        return Ok(Some(true));
    }
    if path == Path::new("-") || (path.exists() && !path.is_file()) {
        return Ok(None);
    }
    let mut bytes = Vec::new();
    let mut file = text::open(path)?.take(text::MAX_TEXT_BYTES);
    (file.read_to_end(&mut bytes)).in_file(path)?;
    let has_verdict = |json: String| match serde_json::from_str::<serde_json::Value>(&json) {
        Ok(value) => value.get("verdict").is_some(),
        Err(_) => json.trim_start().starts_with('{') && json.contains("\"verdict\""),
    };
    Ok(Some(text::decode(&bytes).is_ok_and(has_verdict)))
}

pub(super) fn parse(json: &str) -> Result<Report> {
    // The version comes first: a newer report may differ in everything else.
    let head: serde_json::Value = text::json(json)?;
    if head.get("verdict").is_none() {
        return Err(Error::new("not a report: it has no `verdict`")
            .help("give the report.json that `backstack verify` wrote"));
    }
    match head["format"].as_u64() {
        Some(format) if format == u64::from(FORMAT) => text::json(json),
        Some(format @ 1..) => Err(Error::new(format!(
            "report format {format} is newer than {FORMAT}, which this version reads"
        ))
        .help("upgrade backstack")),
        _ => Err(Error::new(format!("expected the number {FORMAT}")).at("format")),
    }
}
