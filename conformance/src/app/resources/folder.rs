//! The values in a source tree's `res` folders.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use roxmltree::Node;

use super::{Entry, Style, WINDOW_ATTRIBUTES};
use crate::app::element::{self, Reference, Value};
use crate::app::input::MAX_XML_BYTES;
use crate::support::error::{Locate, Result};
use crate::support::text;

/// By `type/name`. A newer version wins, up to `api`, and then a later folder.
pub(super) fn read_all(folders: &[PathBuf], api: u32) -> Result<HashMap<String, Entry>> {
    let mut versions = Vec::new();
    for folder in folders {
        let listed = list(folder)?.into_iter();
        versions.extend(listed.filter_map(|path| Some((version(&path)?, path))));
    }
    versions.sort_by_key(|&(version, _)| version);
    let mut entries = HashMap::new();
    for (_, values) in versions.iter().filter(|(version, _)| *version <= api) {
        for file in list(values)? {
            if file.extension().is_some_and(|extension| extension == "xml") {
                read_file(&file, &mut entries).in_file(&file)?;
            }
        }
    }
    Ok(entries)
}

fn list(folder: &Path) -> Result<Vec<PathBuf>> {
    let listed = folder
        .read_dir()
        .and_then(|entries| entries.map(|it| Ok(it?.path())).collect());
    let mut paths: Vec<PathBuf> = listed.in_file(folder)?;
    paths.sort();
    Ok(paths)
}

fn version(folder: &Path) -> Option<u32> {
    match folder.file_name()?.to_str()? {
        "values" => Some(0),
        name => name.strip_prefix("values-v")?.parse().ok(),
    }
}

fn read_file(file: &Path, entries: &mut HashMap<String, Entry>) -> Result<()> {
    let xml = text::decode(&text::read_bytes(file, MAX_XML_BYTES)?)?;
    // Translations often declare entities. What such a file holds is reported as missing.
    if xml.contains("<!DOCTYPE") {
        return Ok(());
    }
    let (document, _) = element::parse_document(&xml)?;
    for node in document.root_element().children() {
        let kind = node.attribute("type").unwrap_or(node.tag_name().name());
        let Some(name) = node.attribute("name") else {
            continue;
        };
        let entry = match kind {
            "style" if node.has_tag_name("style") => Entry::Style(style(node, name)),
            "string" | "bool" | "integer" | "style" => Entry::Value(value(node)),
            _ => continue,
        };
        entries.insert(format!("{kind}/{name}"), entry);
    }
    Ok(())
}

fn value(node: Node) -> Value {
    let parts = node.descendants().filter(Node::is_text);
    let typed: String = parts.filter_map(|part| part.text()).collect();
    let typed = typed.trim();
    let unquoted = typed
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    Value::compile(unquoted.unwrap_or(typed))
}

fn style(node: Node, name: &str) -> Style {
    let implied = || Some(name.rsplit_once('.')?.0);
    let parent = node.attribute("parent").map(str::trim).or_else(implied);
    let item = |attribute| {
        let named = |item: &Node| {
            item.attribute("name")?
                .strip_prefix("android:")
                .map(|it| it == attribute)
        };
        node.children()
            .find(|item| named(item) == Some(true))
            .map(value)
    };
    Style {
        parent: parent
            .filter(|parent| !matches!(*parent, "" | "@null"))
            .map(parent_reference),
        window: WINDOW_ATTRIBUTES.map(item),
    }
}

/// A parent may be written without `@` and without `style/`.
fn parent_reference(typed: &str) -> Reference {
    let name = typed.rsplit([':', '/', '@']).next().unwrap_or(typed);
    let package = if typed.contains("android:") {
        "android:"
    } else {
        ""
    };
    Reference::Name(format!("{package}style/{name}"))
}
