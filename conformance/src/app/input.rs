//! Tells from its content what a file is, and opens it.

use std::io::{Cursor, Read, Seek};
use std::path::Path;

use backstack_model::Api;
use serde::Deserialize;
use zip::ZipArchive;
use zip::result::ZipError;

use super::Kind;
use super::binary::{self, Table};
use super::element::{self, Element, Namespace};
use crate::domain::Installed;
use crate::scenario::file::Verb;
use crate::scenario::{self, Activity, Scenario};
use crate::support::error::{Error, Locate, Result};
use crate::support::text::{self, MIB};

pub(super) const MAX_XML_BYTES: u64 = 16 * MIB;
const MAX_TABLE_BYTES: u64 = 128 * MIB;
const MANIFEST: &str = "AndroidManifest.xml";
const TABLE: &str = "resources.arsc";
const ZIP_MAGIC: &[u8] = b"PK";

pub(super) enum Input {
    Manifest(Document),
    Activities(Vec<Activity>),
}

pub(super) struct Document {
    pub(super) root: Element,
    pub(super) origin: Origin,
}

pub(super) enum Origin {
    Text(String),
    Binary,
    Apk(Option<Table>),
}

impl Input {
    pub(super) fn manifest(&self) -> Option<&Document> {
        match self {
            Self::Manifest(document) => Some(document),
            Self::Activities(_) => None,
        }
    }

    pub(super) fn kind(&self) -> Kind {
        match self.manifest().map(|document| &document.origin) {
            Some(Origin::Text(_)) => Kind::SourceManifest,
            Some(Origin::Binary) => Kind::BinaryManifest,
            Some(Origin::Apk(_)) => Kind::Apk,
            None => Kind::Scenario,
        }
    }
}

impl Document {
    pub(super) fn is_source(&self) -> bool {
        matches!(self.origin, Origin::Text(_))
    }

    pub(super) fn package(&self) -> Option<&str> {
        let package = self.root.raw(Namespace::None, "package");
        package.filter(|package| !package.is_empty())
    }

    pub(super) fn locate(&self, error: Error, offset: usize) -> Error {
        match &self.origin {
            Origin::Text(text) => text::at_offset(error, text, offset),
            Origin::Binary => error.at(format!("byte {offset}")),
            Origin::Apk(_) => error.at(format!("{MANIFEST}: byte {offset}")),
        }
    }
}

pub(super) fn read(path: &Path) -> Result<Input> {
    // An APK may be gigabytes of assets, so one on disk is not read whole.
    let input = match zip_on_disk(path) {
        Some(file) => from_zip(std::io::BufReader::new(file)),
        None => from_bytes(text::read_bytes(path, text::MAX_TEXT_BYTES)?),
    };
    input.in_file(path)
}

fn zip_on_disk(path: &Path) -> Option<std::fs::File> {
    let mut file = path.is_file().then(|| text::open(path))?.ok()?;
    let mut magic = [0; 2];
    file.read_exact(&mut magic).ok()?;
    (magic == ZIP_MAGIC).then_some(file)
}

fn from_bytes(bytes: Vec<u8>) -> Result<Input> {
    if bytes.starts_with(ZIP_MAGIC) {
        return from_zip(Cursor::new(bytes));
    }
    if binary::is_xml(&bytes) {
        check_xml_size(bytes.len())?;
        let (root, origin) = (binary::parse_xml(&bytes)?, Origin::Binary);
        return Ok(Input::Manifest(Document { root, origin }));
    }
    let text = text::decode(&bytes)?;
    match text.trim_start().chars().next() {
        Some('<') => from_xml(text),
        Some('{' | '[') => from_json(&text).map(Input::Activities),
        Some(first) => Err(Error::new(format!(
            "not a manifest, an APK or a scenario file: it begins with `{first}`"
        ))
        .help("XML begins with `<`, and JSON with `{` or `[`")),
        None => Err(Error::new(
            "empty, where a manifest, an APK or a scenario was expected",
        )),
    }
}

fn check_xml_size(bytes: usize) -> Result<()> {
    if bytes as u64 > MAX_XML_BYTES {
        return Err(text::too_large(MAX_XML_BYTES));
    }
    Ok(())
}

fn from_xml(text: String) -> Result<Input> {
    check_xml_size(text.len())?;
    let (root, origin) = (element::parse(&text)?, Origin::Text(text));
    Ok(Input::Manifest(Document { root, origin }))
}

fn from_zip(source: impl Read + Seek) -> Result<Input> {
    let mut archive = ZipArchive::new(source)
        .map_err(|error| Error::new(format!("not a readable APK: {error}")))?;
    let Some(manifest) = entry(&mut archive, MANIFEST, MAX_XML_BYTES)? else {
        return Err(
            Error::new(format!("this archive has no {MANIFEST} at its root"))
                .help("for an app bundle or a set of split APKs, give the base or universal APK"),
        );
    };
    if !binary::is_xml(&manifest) {
        // A library archive (AAR) holds its manifest as text.
        let library = text::decode(&manifest).and_then(from_xml);
        return library.at(MANIFEST);
    }
    let root = binary::parse_xml(&manifest).at(MANIFEST)?;
    let table = entry(&mut archive, TABLE, MAX_TABLE_BYTES)?.map(Table::new);
    let origin = Origin::Apk(table.transpose().at(TABLE)?);
    Ok(Input::Manifest(Document { root, origin }))
}

fn entry(
    archive: &mut ZipArchive<impl Read + Seek>,
    name: &str,
    limit: u64,
) -> Result<Option<Vec<u8>>> {
    let bytes = match archive.by_name(name) {
        Err(ZipError::FileNotFound) => return Ok(None),
        Err(error) => Err(Error::new(error)),
        Ok(entry) if entry.size() > limit => Err(text::too_large(limit)),
        Ok(entry) => text::read_bounded(entry, limit),
    };
    bytes.map(Some).at(name)
}

/// A scenario, or any object with `activities` and no steps, such as what `inspect` prints.
fn from_json(json: &str) -> Result<Vec<Activity>> {
    #[derive(Deserialize)]
    struct Listing {
        activities: Vec<Activity>,
    }
    #[derive(Deserialize)]
    struct Shape {
        steps: Option<serde::de::IgnoredAny>,
    }

    if json.trim_start().starts_with('{')
        && let Ok(Shape { steps: None }) = serde_json::from_str(json)
    {
        let Listing { activities } = text::json(json)?;
        let (filters, options) = Default::default();
        Installed::new(&activities, filters, Api::DEFAULT, options).at("activities")?;
        return Ok(activities);
    }
    let scripts = scenario::parse(json)?;
    let scenarios: Vec<&Scenario> = scripts.iter().map(|script| &script.scenario).collect();
    let Some(first) = scenarios.first() else {
        return Err(Error::new("this file holds no scenario"));
    };
    let differs = |it: &&&Scenario| it.activities != first.activities;
    if let Some(other) = scenarios.iter().find(differs) {
        let (first, other) = (&first.id, &other.id);
        let cause = format!("`{first}` and `{other}` install different activities");
        return Err(Error::new(cause).help("to stand for an app, keep one scenario in the file"));
    }
    let mut activities = first.activities.clone();
    for activity in &mut activities {
        activity.launcher |= scenarios.iter().any(|it| taps(it, &activity.name));
    }
    Ok(activities)
}

fn taps(scenario: &Scenario, name: &str) -> bool {
    let mut launches = scenario.actions().filter(|it| it.verb == Verb::Launch);
    launches.any(|launch| launch.activity.as_deref() == Some(name))
        || (scenario.given.iter()).any(|task| task.launcher && task.root == name)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::options::Identity;
    use crate::app::{Options, manifest};

    fn read_apk(manifest: &[u8], table: &[u8]) -> Result<usize> {
        let root = binary::parse_xml(manifest)?;
        let origin = Origin::Apk(Some(Table::new(table.to_vec())?));
        let document = Document { root, origin };
        let (activities, _) =
            manifest::read(&document, Identity::default(), &Options::default(), 36)?;
        Ok(activities.len())
    }

    #[test]
    fn damage_anywhere_in_an_apk_is_an_error_or_harmless() {
        let apk = include_bytes!("../../tests/fixtures/app/mail.apk");
        let mut archive = ZipArchive::new(Cursor::new(apk)).unwrap();
        let files = [MANIFEST, TABLE].map(|name| entry(&mut archive, name, MIB).unwrap().unwrap());
        assert_eq!(read_apk(&files[0], &files[1]), Ok(7));
        for file in 0..2 {
            let damaged = (0..files[file].len()).step_by(3).map(|at| {
                let mut files = files.clone();
                files[file][at] ^= 0xff;
                read_apk(&files[0], &files[1])
            });
            assert!(damaged.filter(Result::is_err).count() > 20);
        }
    }
}
