use std::fmt::{self, Write};

use serde::{Deserialize, Serialize};

use super::shared::{Shared, is_default};
use super::string::{JavaString, text_of};

/// An `android.net.Uri`.
///
/// Android compares URIs by their text, so compare [`as_str`](Self::as_str). `==` also tells apart
/// two that were built in different ways, since those are different bytes in a Parcel.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Uri(pub(crate) Shared<UriBody>);

#[derive(PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct UriBody {
    pub(crate) text: JavaString,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) kind: UriKind,
    /// How a built URI travelled before API 35.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) parts: Option<UriParts>,
    /// It came as text from a level before 35, whose builds differ in that.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) is_always_text: bool,
}

/// Which subclass of `Uri` it is, with the number that stands for it in a Parcel.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum UriKind {
    #[default]
    Parsed = 1,
    Opaque = 2,
    Hierarchical = 3,
}

#[derive(PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct UriParts {
    pub(crate) scheme: Option<JavaString>,
    /// Scheme-specific part and fragment; or authority, path, query and fragment.
    pub(crate) rest: Vec<UriPart>,
}

#[derive(PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct UriPart {
    pub(crate) encoded: bool,
    pub(crate) text: Option<JavaString>,
}

impl Uri {
    /// The URI with this text. Like `Uri.parse`, it accepts anything.
    pub fn new(text: impl Into<JavaString>) -> Self {
        Self::of_kind(UriKind::Parsed, text.into(), false)
    }

    pub(crate) fn of_kind(kind: UriKind, text: JavaString, is_always_text: bool) -> Self {
        Self(Shared::new(UriBody {
            text,
            kind,
            parts: None,
            is_always_text,
        }))
    }

    pub(crate) fn from_parts(kind: UriKind, parts: UriParts) -> Self {
        let text = parts.to_text().into();
        Self(Shared::new(UriBody {
            text,
            kind,
            parts: Some(parts),
            is_always_text: false,
        }))
    }

    /// The percent-encoded text, as `Uri.toString` gives it.
    pub fn as_str(&self) -> &str {
        self.0.text.as_str()
    }
}

impl UriParts {
    fn to_text(&self) -> String {
        let mut text = text_of(&self.scheme).map_or_else(String::new, |it| format!("{it}:"));
        let mut append = |lead: &str, part: Option<String>| {
            text.extend(part.iter().flat_map(|part| [lead, part]));
        };
        let unless_empty = |part: &UriPart| part.encode("").filter(|it| !it.is_empty());
        match &self.rest[..] {
            [authority, path, query, _] => {
                let (authority, path) = (authority.encode(""), path.encode("/"));
                // Android's reader adds the slash, or the path could lengthen the host name.
                let is_rooted = [text_of(&self.scheme), authority.as_deref()]
                    .iter()
                    .flatten()
                    .any(|it| !it.is_empty());
                let lacks_slash = path
                    .as_ref()
                    .is_some_and(|it| !it.is_empty() && !it.starts_with('/'));
                append("//", authority);
                append(if is_rooted && lacks_slash { "/" } else { "" }, path);
                append("?", unless_empty(query));
            }
            [specific, ..] => append("", specific.encode("")),
            [] => {}
        }
        append("#", self.rest.last().and_then(unless_empty));
        text
    }
}

impl UriPart {
    /// `Uri.encode`, which leaves the unreserved characters and those in `allowed`.
    fn encode(&self, allowed: &str) -> Option<String> {
        let text = self.text.as_ref()?;
        if self.encoded {
            return Some(text.to_string());
        }
        let mut encoded = String::new();
        for character in char::decode_utf16(text.utf16()) {
            // Java's UTF-8 encoder turns a lone surrogate into a question mark.
            let character = character.unwrap_or('?');
            if character.is_ascii_alphanumeric()
                || "_-!.~'()*".contains(character)
                || allowed.contains(character)
            {
                encoded.push(character);
            } else {
                for byte in character.encode_utf8(&mut [0; 4]).bytes() {
                    let _ = write!(encoded, "%{byte:02X}");
                }
            }
        }
        Some(encoded)
    }
}

impl<T: Into<JavaString>> From<T> for Uri {
    fn from(text: T) -> Self {
        Self::new(text)
    }
}

impl fmt::Display for Uri {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

impl fmt::Debug for Uri {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Uri({:?})", self.as_str())
    }
}
