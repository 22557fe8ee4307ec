//! One attribute's value, with placeholders and resources resolved.

use strum::VariantArray;

use super::Reader;
use crate::app::element::{Attribute, Element, Namespace, Value};
use crate::app::resources::Window;
use crate::support::error::{Error, Result};
use crate::support::text;

/// An attribute's text, or a stand-in such as `${key}` or `@string/name` that nothing supplies.
struct Text<'e> {
    attribute: &'e Attribute,
    text: String,
    resolved: bool,
}

impl Reader<'_> {
    /// An unresolved name stays as written, so it equals itself and no other.
    pub(super) fn text(&mut self, at: &Element, name: &str) -> Result<Option<String>> {
        Ok(self.resolve(at, name)?.map(|it| it.text))
    }

    pub(super) fn class_name(&mut self, at: &Element, attribute: &str) -> Result<String> {
        let name = self.text(at, attribute)?.unwrap_or_default();
        self.spend(self.namespace.len())?;
        match name.trim() {
            "" => {
                let error = Error::new(format!("<{}> has no android:{attribute}", at.name))
                    .help("the prefix must stand for http://schemas.android.com/apk/res/android");
                Err(self.document.locate(error, at.offset))
            }
            name if name.starts_with('.') => Ok(format!("{}{name}", self.namespace)),
            name if !name.contains('.') => Ok(format!("{}.{name}", self.namespace)),
            name => Ok(name.to_owned()),
        }
    }

    pub(super) fn flag(&mut self, at: &Element, name: &str) -> Result<bool> {
        Ok(self.boolean(at, name)?.unwrap_or(false))
    }

    pub(super) fn boolean(&mut self, at: &Element, name: &str) -> Result<Option<bool>> {
        self.parse(at, name, |word| match word {
            "true" | "True" | "TRUE" => Ok(true),
            "false" | "False" | "FALSE" => Ok(false),
            _ => Err(text::unknown("value", word, ["true", "false"])),
        })
    }

    pub(super) fn integer(&mut self, at: &Element, name: &str) -> Result<Option<i32>> {
        self.parse(at, name, |word| {
            let cause = || format!("`{}` is not a whole number", text::shortened(word));
            number(word).ok_or_else(|| Error::new(cause()))
        })
    }

    /// By name, or by the position that it compiles to.
    pub(super) fn choice<T>(&mut self, at: &Element, name: &str) -> Result<T>
    where
        T: Copy + Default + VariantArray + Into<&'static str>,
    {
        let chosen = self.parse(at, name, |word| {
            let names = T::VARIANTS.iter().map(|&choice| choice.into());
            let by_name = names.clone().position(|name: &str| name == word);
            let position = by_name.or_else(|| usize::try_from(number(word)?).ok());
            let found = position.and_then(|at| T::VARIANTS.get(at).copied());
            found.ok_or_else(|| text::unknown("value", word, names))
        })?;
        Ok(chosen.unwrap_or_default())
    }

    /// `None` without a theme.
    pub(super) fn window(&mut self, at: &Element) -> Result<Option<Window>> {
        let Some(attribute) = at.attribute(Namespace::Android, "theme") else {
            return Ok(None);
        };
        let theme = match self.compile(attribute)? {
            Value::Reference(theme) => theme,
            Value::Null => return Ok(None),
            Value::Typed(other) | Value::Literal(other) => {
                if !other.contains("${") {
                    self.gaps.note(format!(
                        "the theme `{other}` is not a style; it counts as opaque"
                    ));
                }
                return Ok(Some(Window::default()));
            }
        };
        let found = self.resources.window(theme);
        let (window, missing) = found.map_err(|error| self.blame(error, attribute))?;
        self.gaps.themes.extend(missing.map(|it| it.to_string()));
        Ok(Some(window))
    }

    /// An unresolved value counts as absent.
    fn parse<T>(
        &mut self,
        at: &Element,
        name: &str,
        parse: impl FnOnce(&str) -> Result<T>,
    ) -> Result<Option<T>> {
        let found = self.resolve(at, name)?.filter(|it| it.resolved);
        found
            .map(|it| parse(it.text.trim()).map_err(|error| self.blame(error, it.attribute)))
            .transpose()
    }

    fn resolve<'e>(&mut self, at: &'e Element, name: &str) -> Result<Option<Text<'e>>> {
        let Some(attribute) = at.attribute(Namespace::Android, name) else {
            return Ok(None);
        };
        let value = self.compile(attribute)?;
        let found = self.resources.text(value);
        let (resolved, text) = match found.map_err(|error| self.blame(error, attribute))? {
            Ok(None) => return Ok(None),
            Ok(Some(text)) => (!(self.document.is_source() && text.contains("${")), text),
            Err(missing) => {
                self.gaps.resources.insert(missing.to_string());
                (false, format!("@{missing}"))
            }
        };
        self.spend(text.len())?;
        Ok(Some(Text {
            attribute,
            text,
            resolved,
        }))
    }

    fn compile(&mut self, attribute: &Attribute) -> Result<Value> {
        match &attribute.value {
            Value::Typed(typed) => Ok(Value::compile(&self.substitute(typed)?)),
            compiled => Ok(compiled.clone()),
        }
    }

    pub(super) fn substitute(&mut self, mut typed: &str) -> Result<String> {
        let mut text = String::new();
        while let Some((before, after)) = typed.split_once("${")
            && let Some((key, rest)) = after.split_once('}')
        {
            let value = match (self.options.placeholder(key), key) {
                (Some(value), _) => value.to_owned(),
                (None, "applicationId" | "packageName") => self.package.clone(),
                (None, _) => {
                    self.gaps.placeholders.insert(key.to_owned());
                    format!("${{{key}}}")
                }
            };
            self.spend(value.len())?;
            text.extend([before, &value]);
            typed = rest;
        }
        Ok(text + typed)
    }

    pub(super) fn spend(&mut self, bytes: usize) -> Result<()> {
        self.expanded_bytes += bytes;
        if self.expanded_bytes as u64 > text::MAX_TEXT_BYTES {
            let limit = text::too_large(text::MAX_TEXT_BYTES);
            return Err(Error::new(format!("with its values filled in, {limit}")));
        }
        Ok(())
    }

    fn blame(&self, error: Error, attribute: &Attribute) -> Error {
        let error = error.at(format!("android:{}", attribute.name));
        self.document.locate(error, attribute.offset)
    }
}

fn number(word: &str) -> Option<i32> {
    match word.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16).ok().map(u32::cast_signed),
        None => word.parse().ok(),
    }
}
