//! Follows references to values, and themes to their windows.

mod folder;
mod known_themes;

use std::collections::HashMap;

use itertools::Itertools;

use super::Options;
use super::binary::Table;
use super::document::Origin;
use super::element::{Reference, Value};
use super::sources::Manifest;
use crate::support::error::{Error, Locate, Result};
use crate::support::text::{self, MAX_NESTING};

/// What decides whether a window hides the one beneath (`ActivityRecord.mOccludesParent`), and
/// whether there is one at all.
pub(super) const WINDOW_ATTRIBUTES: [&str; 4] = [
    "windowIsTranslucent",
    "windowIsFloating",
    "windowShowWallpaper",
    "windowNoDisplay",
];

#[derive(Debug, Clone)]
pub(super) enum Entry {
    Value(Value),
    Style(Style),
}

#[derive(Debug, Clone, Default)]
pub(super) struct Style {
    pub(super) parent: Option<Reference>,
    /// Its own values of [`WINDOW_ATTRIBUTES`].
    pub(super) window: [Option<Value>; 4],
}

/// Resources by name or id, each with the API level from which it counts.
#[derive(Default)]
pub(super) struct Values(HashMap<String, Vec<(u32, Entry)>>);

impl Values {
    pub(super) fn add(&mut self, name: &str, version: u32, entry: Entry) {
        self.0
            .entry(name.to_owned())
            .or_default()
            .push((version, entry));
    }

    /// The newest version up to `api`, and of those the one added last.
    fn get(&self, name: &str, api: u32) -> Option<&Entry> {
        let versions = self.0.get(name)?.iter().filter(|it| it.0 <= api);
        versions.max_by_key(|it| it.0).map(|it| &it.1)
    }
}

/// What a theme makes of an activity's window.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Window {
    pub(super) translucent: bool,
    pub(super) no_display: bool,
}

/// The answer, or the resource that it depends on and that nothing supplies.
pub(super) type Resolved<T> = std::result::Result<T, Reference>;

pub(super) struct Resources<'a> {
    options: &'a Options,
    table: Option<&'a Table>,
    values: &'a Values,
    api: u32,
}

impl<'a> Resources<'a> {
    pub(super) fn new(manifest: &'a Manifest, api: u32) -> Self {
        let (table, values) = match &manifest.document.origin {
            Origin::Text(_) | Origin::Binary => (None, &manifest.values),
            Origin::Apk(table) => (table.as_ref(), &manifest.values),
            Origin::Bundle(values) => (None, values),
        };
        Self {
            options: &manifest.options,
            table,
            values,
            api,
        }
    }

    fn get(&self, reference: &Reference) -> Result<Option<Entry>> {
        let name = reference.named().to_string();
        if let Some(given) = self.options.resource(&name) {
            return Ok(Some(Entry::Value(Value::Literal(given.to_owned()))));
        }
        let own = match (reference, self.table) {
            (Reference::Id(id), Some(table)) => (table.get(*id, self.api)).at("resources.arsc")?,
            _ => self.values.get(&name, self.api).cloned(),
        };
        Ok(own.or_else(|| known_themes::theme(&name).map(Entry::Style)))
    }

    /// The text that a value comes to; `None` for `@null`.
    pub(super) fn text(&self, mut value: Value) -> Result<Resolved<Option<String>>> {
        let mut chain = Chain::default();
        loop {
            let reference = match value {
                Value::Typed(text) | Value::Literal(text) => return Ok(Ok(Some(text))),
                Value::Null => return Ok(Ok(None)),
                Value::Reference(reference) => chain.follow(reference)?,
            };
            value = match self.get(reference)? {
                Some(Entry::Value(value)) => value,
                Some(Entry::Style(_)) | None => return Ok(Err(reference.named())),
            };
        }
    }

    /// Also gives a resource that it depends on and that nothing supplies. A style of which that
    /// is so is judged by its name.
    pub(super) fn window(&self, theme: Reference) -> Result<(Window, Option<Reference>)> {
        let (mut window, mut missing) = ([None; 4], None);
        let mut chain = Chain::default();
        let mut next = Some(theme);
        while let Some(theme) = next {
            let theme = chain.follow(theme)?;
            let style = match self.get(theme)? {
                Some(Entry::Style(style)) => style,
                Some(Entry::Value(value)) => stand_in(value)?,
                // A style's own word is enough for translucency, whatever it inherits.
                None if window[..2].contains(&Some(true)) => break,
                None => known_themes::guess(&missing.insert(theme.named()).to_string()),
            };
            for (known, own) in window.iter_mut().zip(style.window) {
                let (None, Some(own)) = (&known, own) else {
                    continue;
                };
                let text = self
                    .text(own)?
                    .unwrap_or_else(|it| missing.replace(it).and(None));
                if text.as_ref().is_some_and(|it| it.starts_with('?')) {
                    missing = Some(theme.named());
                }
                *known = Some(text.is_some_and(|it| it.eq_ignore_ascii_case("true")));
            }
            next = style.parent;
        }
        let [translucent, floating, wallpaper, no_display] = window.map(|it| it == Some(true));
        let translucent = (translucent || floating) && !wallpaper;
        Ok((
            Window {
                translucent,
                no_display,
            },
            missing,
        ))
    }
}

/// A style that is another's alias, or that `--resource` describes in a word.
fn stand_in(value: Value) -> Result<Style> {
    match value {
        Value::Reference(parent) => Ok(Style {
            parent: Some(parent),
            ..Style::default()
        }),
        Value::Null => Ok(Style::default()),
        Value::Typed(word) | Value::Literal(word) => match &*word {
            "translucent" => Ok(Style::with([true, false, false, false])),
            "opaque" => Ok(Style::default()),
            _ => Err(text::unknown(
                "kind of theme",
                &word,
                ["translucent", "opaque"],
            )),
        },
    }
}

impl Style {
    fn with(window: [bool; 4]) -> Self {
        let window = window.map(|on| Some(Value::Literal(on.to_string())));
        Self {
            parent: None,
            window,
        }
    }
}

/// The references followed so far.
#[derive(Default)]
struct Chain(Vec<Reference>);

impl Chain {
    fn follow(&mut self, reference: Reference) -> Result<&Reference> {
        if let Some(first) = self.0.iter().position(|seen| *seen == reference) {
            let cycle = self.0[first..].iter().chain([&reference]);
            let cycle = text::shortened(&cycle.map(|it| format!("@{it}")).join(" -> "));
            let cause = format!("resources refer to each other in a cycle: {cycle}");
            return Err(Error::new(cause));
        }
        if self.0.len() == MAX_NESTING {
            let cause = format!("a chain of resources is longer than the limit of {MAX_NESTING}");
            return Err(Error::new(cause));
        }
        Ok(self.0.push_mut(reference))
    }
}
