//! Scenarios from files and folders.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::file::FORMAT;
use super::{Scenario, Script};
use crate::support::error::{Error, Locate, Result};
use crate::support::{jsonc, text};

/// Every scenario in `paths`. A folder stands for the `.json` and `.jsonl` files beneath it.
pub(crate) fn load(paths: &[PathBuf]) -> Result<Vec<Script>> {
    let mut first_seen: BTreeMap<String, PathBuf> = BTreeMap::new();
    let mut scripts = Vec::new();
    for file in files(paths, "scenario")? {
        for script in parse(&text::read(&file)?).in_file(&file)? {
            let id = &script.scenario.id;
            if let Some(first) = first_seen.insert(id.clone(), file.clone()) {
                let id = text::shortened(id);
                let cause = format!("the id `{id}` is already used in {}", first.display());
                return Err(Error::new(cause).in_file(&file));
            }
            scripts.push(script);
        }
    }
    match paths.first() {
        Some(path) if scripts.is_empty() => Err(Error::new("no scenario found").in_file(path)),
        _ => Ok(scripts),
    }
}

/// Each file of `paths` once. A folder with none is refused, lest it pass for checked.
pub(crate) fn files(paths: &[PathBuf], kind: &str) -> Result<Vec<PathBuf>> {
    let (mut all, mut taken) = (Vec::new(), BTreeSet::new());
    for path in paths {
        let mut files = Vec::new();
        collect(path, &mut BTreeSet::new(), &mut files)?;
        if files.is_empty() {
            let error = Error::new(format!("no {kind} found")).in_file(path);
            return Err(error.help("a folder stands for the .json and .jsonl files beneath it"));
        }
        let real = |file: &PathBuf| fs::canonicalize(file).unwrap_or_else(|_| file.clone());
        all.extend(files.into_iter().filter(|file| taken.insert(real(file))));
    }
    Ok(all)
}

fn collect(path: &Path, visited: &mut BTreeSet<PathBuf>, files: &mut Vec<PathBuf>) -> Result<()> {
    // Links may lead in a circle.
    if fs::canonicalize(path).is_ok_and(|real| !visited.insert(real)) {
        return Ok(());
    }
    if !path.is_dir() {
        files.push(path.to_owned());
        return Ok(());
    }
    for entry in text::list(path)? {
        let name = entry.file_name().unwrap_or_default().to_string_lossy();
        let name = name.to_lowercase();
        let wanted = entry.is_dir() || name.ends_with(".json") || name.ends_with(".jsonl");
        if wanted && !name.starts_with('.') {
            collect(&entry, visited, files)?;
        }
    }
    Ok(())
}

/// One scenario, an array of them, or one on each line. The content tells which.
pub(crate) fn parse(typed: &str) -> Result<Vec<Script>> {
    let content = &jsonc::to_json(typed)?;
    // A line that was cut out of an array keeps its comma.
    let lines = || {
        content
            .lines()
            .map(|line| line.trim_end().trim_end_matches(','))
    };
    let lines = || lines().filter(|line| !line.is_empty());
    let is_whole = |line: &str| line.trim().starts_with('{') && line.trim().ends_with('}');
    let scenarios: Vec<Scenario> = if content.trim_start().starts_with('[') {
        let versions: Vec<Version> = text::json(content)?;
        versions.iter().try_for_each(Version::check)?;
        text::json(content)?
    } else if lines().next().is_some_and(is_whole) {
        (lines().map(|line| parse_one(content, line))).collect::<Result<_>>()?
    } else {
        vec![parse_one(content, content)?]
    };
    scenarios.into_iter().map(Script::new).collect()
}

fn parse_one(content: &str, part: &str) -> Result<Scenario> {
    text::json_within::<Version>(content, part)?.check()?;
    text::json_within(content, part)
}

/// Read first, so that a newer file is called newer and not misspelt.
#[derive(Deserialize)]
#[serde(expecting = "a scenario")]
struct Version {
    format: Option<u32>,
}

impl Version {
    fn check(&self) -> Result<()> {
        check_version(self.format, FORMAT)
    }
}

/// A missing `format` is left to the reader of the whole, which names the place.
pub(crate) fn check_version(format: Option<u32>, newest: u32) -> Result<()> {
    match format {
        Some(format) if !(1..=newest).contains(&format) => {
            let cause = format!("version {format} is unknown; this build reads up to {newest}");
            Err(Error::new(cause).at("format"))
        }
        _ => Ok(()),
    }
}
