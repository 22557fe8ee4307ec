//! Android's rules for merging manifests, as far as they bear on activities.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::document::{self, Document, Origin, SourceFile};
use super::element::{Attribute, Element, Namespace, Value};
use super::manifest::ATTRIBUTES;
use crate::support::error::{Error, Result};
use crate::support::text;

const NODE_MARKERS: [&str; 7] = [
    "merge",
    "mergeOnlyAttributes",
    "merge-only-attributes",
    "remove",
    "removeAll",
    "replace",
    "strict",
];

/// One source manifest of an app.
pub(super) struct Layer {
    pub(super) document: Document,
    /// What its relative class names resolve against, if that is known.
    pub(super) namespace: Option<String>,
    /// A library adds components, and says nothing of the app's SDK levels or identity.
    pub(super) is_library: bool,
}

/// The highest priority comes first.
pub(super) fn merge(layers: Vec<Layer>) -> Result<Document> {
    let (mut files, mut merged) = (Vec::new(), None::<Element>);
    for layer in layers {
        let Document { mut root, origin } = layer.document;
        let start = files.iter().map(|it: &SourceFile| it.text.len()).sum();
        if start as u64 > text::MAX_TEXT_BYTES {
            return Err(text::too_large(text::MAX_TEXT_BYTES).at("the manifests together"));
        }
        if let Origin::Text(own) = origin {
            files.extend(own);
        }
        let namespace = layer.namespace.as_deref();
        let merger = Merger {
            files: &files,
            namespace,
        };
        merger.prepare(&mut root, start)?;
        if layer.is_library {
            root.attributes.clear();
            root.children.retain(|it| it.name != "uses-sdk");
        }
        match &mut merged {
            Some(higher) => merger.merge(higher, root)?,
            None => merged = Some(root),
        }
    }
    Document::new(merged.unwrap_or_default(), Origin::Text(files))
}

/// Merges one manifest into those of higher priority.
struct Merger<'a> {
    files: &'a [SourceFile],
    namespace: Option<&'a str>,
}

impl Merger<'_> {
    /// Moves its offsets behind those of the earlier files, and writes its class names in full.
    fn prepare(&self, element: &mut Element, start: usize) -> Result<()> {
        element.offset += start;
        let is_component = element.name.starts_with("activity");
        for attribute in &mut element.attributes {
            attribute.offset += start;
            let Value::Typed(value) = &mut attribute.value else {
                continue;
            };
            match (attribute.namespace, &*attribute.name) {
                (Namespace::Android, "name" | "targetActivity") if is_component => {
                    *value = self.qualified(value.trim());
                }
                (Namespace::Tools, "node") if !NODE_MARKERS.contains(&value.trim()) => {
                    let error = text::unknown("tools:node", value, NODE_MARKERS);
                    return Err(document::locate(self.files, error, attribute.offset));
                }
                _ => {}
            }
        }
        (element.children.iter_mut()).try_for_each(|child| self.prepare(child, start))
    }

    fn qualified(&self, name: &str) -> String {
        let namespace = self.namespace.unwrap_or("");
        match name.find(['.', '$']) {
            None if !name.is_empty() => format!("{namespace}.{name}"),
            Some(0) if name.starts_with('.') => format!("{namespace}{name}"),
            _ => name.to_owned(),
        }
    }

    /// A marker of `higher`, unless its `tools:selector` names another library.
    fn marker<'e>(&self, higher: &'e Element, name: &str) -> Option<&'e str> {
        let selector = higher.raw(Namespace::Tools, "selector");
        let applies = selector.is_none() || selector == self.namespace;
        higher.raw(Namespace::Tools, name).filter(|_| applies)
    }

    fn merge(&self, higher: &mut Element, lower: Element) -> Result<()> {
        let node = self.marker(higher, "node").unwrap_or("merge").to_owned();
        if matches!(&*node, "remove" | "removeAll" | "replace") {
            return Ok(());
        }
        for attribute in lower.attributes {
            self.merge_attribute(higher, attribute, node == "strict")?;
        }
        // Two filters with one key are the same filter.
        if matches!(&*node, "merge" | "strict") && higher.name != "intent-filter" {
            self.merge_children(higher, lower.children)?;
        }
        Ok(())
    }

    fn merge_children(&self, higher: &mut Element, lower: Vec<Element>) -> Result<()> {
        let (mut index, mut all_removed) = (HashMap::new(), HashSet::new());
        for (at, child) in higher.children.iter().enumerate() {
            match self.marker(child, "node") {
                Some("removeAll") => drop(all_removed.insert(child.name.clone())),
                None if child.is_removal() => {}
                _ => index.extend(key(child).map(|key| (key, at))),
            }
        }
        for child in lower {
            match key(&child).and_then(|key| index.get(&key)) {
                _ if all_removed.contains(&child.name) => {}
                // It goes on hiding what has lower priority still.
                _ if child.is_removal() => higher.children.push(child),
                Some(&at) => self.merge(&mut higher.children[at], child)?,
                None => higher.children.push(child),
            }
        }
        Ok(())
    }

    fn merge_attribute(&self, higher: &mut Element, lower: Attribute, strict: bool) -> Result<()> {
        let lists = |marker| {
            let names = self.marker(higher, marker).unwrap_or("").split(',');
            let mut names = names.filter_map(|it| it.trim().rsplit(':').next());
            lower.namespace == Namespace::Android && names.any(|it| it == lower.name)
        };
        let (is_removed, is_replaced) = (lists("remove"), lists("replace"));
        let is_read = lower.namespace == Namespace::Android
            && lower.name != "name"
            && ATTRIBUTES.contains(&&*lower.name);
        let is_same = |it: &Attribute| it.namespace == lower.namespace && it.name == lower.name;
        let own = higher.attributes.iter().position(is_same);
        match (own, lower.namespace, &*lower.name) {
            (_, Namespace::Tools, "node" | "selector") => {}
            _ if is_removed => {}
            (Some(own), Namespace::Tools, _) => {
                let own = &mut higher.attributes[own];
                own.value = Value::Typed(format!("{},{}", typed(own), typed(&lower)));
            }
            (Some(own), ..)
                if is_read && !is_replaced && differ(&higher.attributes[own], &lower) =>
            {
                return Err(self.conflict(&higher.attributes[own], &lower));
            }
            (Some(_), ..) => {}
            (None, ..) if strict && is_read => {
                let cause = format!(
                    "android:{} is added to an element that has tools:node=\"strict\"",
                    lower.name
                );
                return Err(document::locate(
                    self.files,
                    Error::new(cause),
                    lower.offset,
                ));
            }
            (None, ..) => higher.attributes.push(lower),
        }
        Ok(())
    }

    fn conflict(&self, higher: &Attribute, lower: &Attribute) -> Error {
        let name = &lower.name;
        let [ours, theirs] = [higher, lower].map(|it| text::shortened(typed(it)));
        let there = document::place(self.files, lower.offset);
        let there = there.map_or("another manifest".to_owned(), |it| it.to_string());
        let error = Error::new(format!(
            "android:{name} is `{ours}` here, and `{theirs}` in {there}"
        ))
        .help(format!(
            "a build refuses that too; add tools:replace=\"android:{name}\" here"
        ));
        document::locate(self.files, error, higher.offset)
    }
}

fn typed(attribute: &Attribute) -> &str {
    match &attribute.value {
        Value::Typed(text) => text.trim(),
        _ => "",
    }
}

/// Placeholders are filled in later, so they may yet turn out equal.
fn differ(a: &Attribute, b: &Attribute) -> bool {
    typed(a) != typed(b) && !typed(a).contains("${") && !typed(b).contains("${")
}

/// Elements with equal keys are one. Those that are not read need none.
fn key(element: &Element) -> Option<(String, String)> {
    let own = match &*element.name {
        "application" | "uses-sdk" => String::new(),
        "activity" | "activity-alias" => element.raw(Namespace::Android, "name")?.to_owned(),
        "intent-filter" => {
            let attributes = element.children.iter().flat_map(|it| &it.attributes);
            let own = attributes.filter(|it| it.namespace == Namespace::Android);
            own.map(|it| format!("{}={}", it.name, typed(it)))
                .sorted()
                .join(" ")
        }
        _ => return None,
    };
    Some((element.name.clone(), own))
}
