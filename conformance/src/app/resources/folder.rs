//! The values in a source tree's `res` folders.

use std::path::{Path, PathBuf};

use roxmltree::Node;

use super::{Entry, Style, Values, WINDOW_ATTRIBUTES};
use crate::app::document::MAX_XML_BYTES;
use crate::app::element::{self, Reference, Value};
use crate::support::error::{Locate, Result};
use crate::support::text;

impl Values {
    /// By `type/name`. Within a version, a later folder wins.
    pub(in crate::app) fn of_folders(folders: &[PathBuf]) -> Result<Self> {
        let mut values = Self::default();
        for folder in folders {
            let listed = text::list(folder)?.into_iter();
            for (version, inner) in listed.filter_map(|path| Some((version(&path)?, path))) {
                for file in text::list(&inner)? {
                    if file.extension().is_some_and(|extension| extension == "xml") {
                        read_file(&file, version, &mut values).in_file(&file)?;
                    }
                }
            }
        }
        Ok(values)
    }
}

fn version(folder: &Path) -> Option<u32> {
    match folder.file_name()?.to_str()? {
        "values" => Some(0),
        name => name.strip_prefix("values-v")?.parse().ok(),
    }
}

fn read_file(file: &Path, version: u32, values: &mut Values) -> Result<()> {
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
        values.add(&format!("{kind}/{name}"), version, entry);
    }
    Ok(())
}

fn value(node: Node) -> Value {
    let parts = node.descendants().filter(Node::is_text);
    let typed: String = parts.filter_map(|part| part.text()).collect();
    let typed = typed.trim();
    let opened = typed.strip_prefix('"');
    let unquoted = opened.and_then(|rest| rest.strip_suffix('"'));
    Value::compile(unquoted.unwrap_or(typed))
}

fn style(node: Node, name: &str) -> Style {
    let implied = || Some(name.rsplit_once('.')?.0);
    let parent = node.attribute("parent").map(str::trim).or_else(implied);
    let parent = parent.filter(|parent| !matches!(*parent, "" | "@null"));
    let item = |attribute| {
        let name = format!("android:{attribute}");
        let mut items = node.children();
        items.find(|item| item.attribute("name") == Some(&name))
    };
    Style {
        parent: parent.map(parent_reference),
        window: WINDOW_ATTRIBUTES.map(|it| item(it).map(value)),
    }
}

/// A parent may be written without `@` and without `style/`.
fn parent_reference(typed: &str) -> Reference {
    let name = typed.rsplit([':', '/', '@']).next().unwrap_or(typed);
    Reference::Name(match typed.contains("android:") {
        true => format!("android:style/{name}"),
        false => format!("style/{name}"),
    })
}
