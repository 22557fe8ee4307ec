//! Follows references to values, and themes to their translucency.

mod folder;
mod framework;

use std::collections::HashMap;

use itertools::Itertools;

use super::Options;
use super::binary::Table;
use super::element::{Reference, Value};
use super::input::{Document, Origin};
use crate::support::error::{Error, Locate, Result};
use crate::support::text::{self, MAX_NESTING};

/// What decides whether a window hides the one beneath (`ActivityRecord.mOccludesParent`).
pub(super) const WINDOW_ATTRIBUTES: [&str; 3] = [
    "windowIsTranslucent",
    "windowIsFloating",
    "windowShowWallpaper",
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
    pub(super) window: [Option<Value>; 3],
}

/// The answer, or the resource that it depends on and that nothing supplies.
pub(super) type Resolved<T> = std::result::Result<T, Reference>;

pub(super) struct Resources<'a> {
    options: &'a Options,
    table: Option<&'a Table>,
    folders: HashMap<String, Entry>,
    api: u32,
}

impl<'a> Resources<'a> {
    pub(super) fn new(document: &'a Document, options: &'a Options, api: u32) -> Result<Self> {
        let (table, folders) = match &document.origin {
            Origin::Text(_) => (None, folder::read_all(&options.res, api)?),
            Origin::Binary => (None, HashMap::new()),
            Origin::Apk(table) => (table.as_ref(), HashMap::new()),
        };
        Ok(Self {
            options,
            table,
            folders,
            api,
        })
    }

    fn get(&self, reference: &Reference) -> Result<Option<Entry>> {
        let name = reference.named().to_string();
        if let Some(given) = self.options.resource(&name) {
            return Ok(Some(Entry::Value(Value::Literal(given.to_owned()))));
        }
        let own = match (reference, self.table) {
            (Reference::Id(id), Some(table)) => (table.get(*id, self.api)).at("resources.arsc")?,
            _ => self.folders.get(&name).cloned(),
        };
        Ok(own.or_else(|| framework::theme(&name).map(Entry::Style)))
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

    pub(super) fn is_translucent(&self, theme: Reference) -> Result<Resolved<bool>> {
        let mut window = [None; 3];
        let mut chain = Chain::default();
        let mut next = Some(theme);
        while let Some(theme) = next {
            let theme = chain.follow(theme)?;
            let style = match self.get(theme)? {
                Some(Entry::Style(style)) => style,
                Some(Entry::Value(value)) => stand_in(value)?,
                // A style's own word is enough for translucency, whatever it inherits.
                None if window[..2].contains(&Some(true)) => break,
                None => return Ok(Err(theme.named())),
            };
            for (known, own) in window.iter_mut().zip(style.window) {
                let (None, Some(own)) = (&known, own) else {
                    continue;
                };
                *known = match self.text(own)? {
                    Ok(Some(text)) if text.starts_with('?') => return Ok(Err(theme.named())),
                    Ok(text) => Some(text.is_some_and(|it| it.eq_ignore_ascii_case("true"))),
                    Err(missing) => return Ok(Err(missing)),
                };
            }
            next = style.parent;
        }
        let [translucent, floating, wallpaper] = window.map(|it| it == Some(true));
        Ok(Ok((translucent || floating) && !wallpaper))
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
            "translucent" => Ok(Style::with([true, false, false])),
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
    fn with(window: [bool; 3]) -> Self {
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
