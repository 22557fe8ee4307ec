use std::fmt;

use serde::{Deserialize, Serialize};

/// A Java string. Unlike a `str` it can hold half of a surrogate pair, as text that an app has cut
/// in the middle of an emoji does.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(from = "Stored", into = "Stored")]
pub struct JavaString {
    text: Box<str>,
    /// Present only if `text` cannot express the string.
    ill_formed: Option<Box<[u16]>>,
}

impl JavaString {
    /// The string made of these UTF-16 code units.
    pub fn from_utf16(units: &[u16]) -> Self {
        String::from_utf16(units).map_or_else(
            |_| Self {
                text: String::from_utf16_lossy(units).into(),
                ill_formed: Some(units.into()),
            },
            Self::from,
        )
    }

    /// The text, with U+FFFD in place of each lone surrogate.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The exact UTF-16 code units.
    pub fn utf16(&self) -> impl Iterator<Item = u16> + '_ {
        let (text, units) = match &self.ill_formed {
            Some(units) => ("", &**units),
            None => (&*self.text, &[][..]),
        };
        text.encode_utf16().chain(units.iter().copied())
    }

    /// The text, unless it has a lone surrogate.
    pub(crate) fn well_formed(&self) -> Option<&str> {
        self.ill_formed.is_none().then_some(&self.text)
    }

    /// `String.hashCode`, by which Android orders a Bundle's keys and an intent's categories.
    pub(crate) fn hash_code(&self) -> i32 {
        self.utf16().fold(0, |hash: i32, unit| {
            hash.wrapping_mul(31).wrapping_add(unit.into())
        })
    }
}

impl From<String> for JavaString {
    fn from(text: String) -> Self {
        Self {
            text: text.into(),
            ill_formed: None,
        }
    }
}

impl From<&str> for JavaString {
    fn from(text: &str) -> Self {
        Self {
            text: text.into(),
            ill_formed: None,
        }
    }
}

impl From<&String> for JavaString {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl PartialEq<str> for JavaString {
    fn eq(&self, other: &str) -> bool {
        self.well_formed() == Some(other)
    }
}

impl fmt::Debug for JavaString {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.fmt(f)
    }
}

impl fmt::Display for JavaString {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.fmt(f)
    }
}

/// The text of a string that may be null.
pub(crate) fn text_of(string: &Option<JavaString>) -> Option<&str> {
    string.as_ref().map(JavaString::as_str)
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Stored {
    Text(String),
    Units(Vec<u16>),
}

impl From<Stored> for JavaString {
    fn from(stored: Stored) -> Self {
        match stored {
            Stored::Text(text) => text.into(),
            Stored::Units(units) => Self::from_utf16(&units),
        }
    }
}

impl From<JavaString> for Stored {
    fn from(string: JavaString) -> Self {
        match string.ill_formed {
            Some(units) => Self::Units(units.into()),
            None => Self::Text(string.text.into()),
        }
    }
}
