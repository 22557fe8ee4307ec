//! Tells from its content what a file is, and opens it.

use std::io::{Cursor, Read, Seek};
use std::path::Path;

use backstack_model::Api;
use serde::Deserialize;
use zip::ZipArchive;
use zip::result::ZipError;

use super::binary::{self, Table};
use super::bundle;
use super::document::{Document, MANIFEST, MAX_XML_BYTES, Origin, check_xml_size};
use super::resources::Values;
use crate::domain::Installed;
use crate::scenario::file::Verb;
use crate::scenario::{self, Activity, Scenario};
use crate::support::error::{Error, Locate, Result};
use crate::support::jsonc;
use crate::support::text::{self, MIB};

const MAX_TABLE_BYTES: u64 = 128 * MIB;
const BASE_MANIFEST: &str = "base/manifest/AndroidManifest.xml";
const TABLE: &str = "resources.arsc";
const ZIP_MAGIC: &[u8] = b"PK";

pub(super) enum Input {
    Manifest(Document),
    Activities(Vec<Activity>),
    /// It is opened once the options for it are known.
    Folder,
}

impl Input {
    pub(super) fn manifest(&self) -> Option<&Document> {
        match self {
            Self::Manifest(document) => Some(document),
            Self::Activities(_) | Self::Folder => None,
        }
    }
}

pub(super) fn read(path: &Path) -> Result<Input> {
    if path.is_dir() {
        let manifest = path.join(MANIFEST);
        return match manifest.is_file() && !super::gradle::is_project(path) {
            true => read(&manifest),
            false => Ok(Input::Folder),
        };
    }
    // An APK may be gigabytes of assets, so one on disk is not read whole.
    let input = match zip_on_disk(path) {
        Some(file) => from_zip(std::io::BufReader::new(file)),
        None => from_bytes(text::read_bytes(path, text::MAX_TEXT_BYTES)?, path),
    };
    input.in_file(path)
}

fn zip_on_disk(path: &Path) -> Option<std::fs::File> {
    let mut file = path.is_file().then(|| text::open(path))?.ok()?;
    let mut magic = [0; 2];
    file.read_exact(&mut magic).ok()?;
    (magic == ZIP_MAGIC).then_some(file)
}

fn from_bytes(bytes: Vec<u8>, path: &Path) -> Result<Input> {
    if bytes.starts_with(ZIP_MAGIC) {
        return from_zip(Cursor::new(bytes));
    }
    if binary::is_xml(&bytes) {
        check_xml_size(bytes.len())?;
        return Document::new(binary::parse_xml(&bytes)?, Origin::Binary).map(Input::Manifest);
    }
    let text = text::decode(&bytes)?;
    match text.trim_start().chars().next() {
        Some('<') => Document::parse(text, Some(path)).map(Input::Manifest),
        _ if is_gradle_script(path) => Err(Error::new(
            "this is a Gradle script, not a manifest, an APK or a scenario file",
        )
        .help("give the folder that holds it")),
        Some(first) if first == '#' || jsonc::begins(&text) => {
            from_json(&jsonc::to_json(&text)?).map(Input::Activities)
        }
        Some(first) => Err(Error::new(format!(
            "not a manifest, an APK or a scenario file: it begins with `{first}`"
        ))
        .help("XML begins with `<`, and JSON with `{` or `[`")),
        None => Err(Error::new(
            "empty, where a manifest, an APK or a scenario was expected",
        )),
    }
}

fn is_gradle_script(path: &Path) -> bool {
    path.extension()
        .is_some_and(|it| it == "gradle" || it == "kts")
}

fn from_zip(source: impl Read + Seek) -> Result<Input> {
    let mut archive = ZipArchive::new(source)
        .map_err(|error| Error::new(format!("not a readable APK: {error}")))?;
    if archive.index_for_name(BASE_MANIFEST).is_some() {
        return from_bundle(archive).map(Input::Manifest);
    }
    let Some(manifest) = entry(&mut archive, MANIFEST, MAX_XML_BYTES)? else {
        return Err(
            Error::new(format!("this archive has no {MANIFEST} at its root"))
                .help("for a set of split APKs, give the base APK or the app bundle"),
        );
    };
    if !binary::is_xml(&manifest) {
        // A library archive (AAR) holds its manifest as text.
        let library = text::decode(&manifest).and_then(|it| Document::parse(it, None));
        return library.map(Input::Manifest).at(MANIFEST);
    }
    let root = binary::parse_xml(&manifest).at(MANIFEST)?;
    let table = entry(&mut archive, TABLE, MAX_TABLE_BYTES)?.map(Table::new);
    let origin = Origin::Apk(table.transpose().at(TABLE)?);
    Document::new(root, origin).map(Input::Manifest)
}

/// The limits of size hold for all of its modules together.
fn from_bundle(mut archive: ZipArchive<impl Read + Seek>) -> Result<Document> {
    let names = archive.file_names().filter_map(|it| it.ok());
    let features = names.filter_map(|it| Some(it.strip_suffix(&BASE_MANIFEST[4..])?.to_owned()));
    let features = Vec::from_iter(features.filter(|it| it != "base"));
    let (mut root, mut values) = (None, Values::default());
    let (mut xml_bytes, mut table_bytes) = (0, 0);
    for module in ["base"]
        .into_iter()
        .chain(features.iter().map(String::as_str))
    {
        let name = format!("{module}/manifest/{MANIFEST}");
        let xml = entry(&mut archive, &name, MAX_XML_BYTES)?.unwrap_or_default();
        xml_bytes += xml.len();
        let own = check_xml_size(xml_bytes)
            .and_then(|()| bundle::parse_xml(&xml))
            .at(name)?;
        match &mut root {
            Some(base) => bundle::add_feature(base, own),
            None => root = Some(own),
        }
        let name = format!("{module}/resources.pb");
        let table = entry(&mut archive, &name, MAX_TABLE_BYTES)?.unwrap_or_default();
        table_bytes += table.len() as u64;
        if table_bytes > MAX_TABLE_BYTES {
            return Err(text::too_large(MAX_TABLE_BYTES).at(name));
        }
        bundle::read_table(&table, &mut values).at(name)?;
    }
    Document::new(root.unwrap_or_default(), Origin::Bundle(values))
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
    use crate::app::sources::Manifest;
    use crate::app::{Options, manifest};

    fn count_activities(document: Document) -> Result<usize> {
        let manifest = Manifest::new(document, Identity::default(), Options::default())?;
        Ok(manifest::read(&manifest.document, &manifest, 36)?
            .activities
            .len())
    }

    fn read_apk(manifest: &[u8], table: &[u8]) -> Result<usize> {
        let origin = Origin::Apk(Some(Table::new(table.to_vec())?));
        count_activities(Document::new(binary::parse_xml(manifest)?, origin)?)
    }

    fn read_bundle(manifest: &[u8], table: &[u8]) -> Result<usize> {
        let mut values = Values::default();
        bundle::read_table(table, &mut values)?;
        count_activities(Document::new(
            bundle::parse_xml(manifest)?,
            Origin::Bundle(values),
        )?)
    }

    #[test]
    fn damage_anywhere_in_an_apk_is_an_error_or_harmless() {
        let apk = include_bytes!("../../tests/fixtures/app/mail.apk");
        damage(apk, [MANIFEST, TABLE], read_apk);
    }

    #[test]
    fn damage_anywhere_in_a_bundle_is_an_error_or_harmless() {
        let bundle = include_bytes!("../../tests/fixtures/app/mail.aab");
        damage(bundle, [BASE_MANIFEST, "base/resources.pb"], read_bundle);
    }

    fn damage(zip: &[u8], names: [&str; 2], read: fn(&[u8], &[u8]) -> Result<usize>) {
        let mut archive = ZipArchive::new(Cursor::new(zip)).unwrap();
        let files = names.map(|name| entry(&mut archive, name, MIB).unwrap().unwrap());
        assert_eq!(read(&files[0], &files[1]), Ok(7));
        for file in 0..2 {
            let damaged = (0..files[file].len()).step_by(3).map(|at| {
                let mut files = files.clone();
                files[file][at] ^= 0xff;
                read(&files[0], &files[1])
            });
            assert!(damaged.filter(Result::is_err).count() > 20);
        }
    }
}
