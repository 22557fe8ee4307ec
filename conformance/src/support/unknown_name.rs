//! Which key or value of a JSON text a type does not know, and which it does.
//!
//! `serde_json` keeps only a message. So what it has refused is read again by a deserializer whose
//! errors keep the names.

use serde::de::{self, DeserializeOwned};
use serde_json::Value;
use serde_path_to_error::{Path, Segment};
use serde_value::DeserializerError;

use super::error::Error;
use super::text;

pub(super) enum UnknownName {
    Key(String, &'static [&'static str]),
    Value(String, &'static [&'static str]),
}

impl UnknownName {
    /// `None` if `T` refused `value` at `path` for another reason.
    pub(super) fn find<T: DeserializeOwned>(mut value: Value, path: &Path) -> Option<Self> {
        keep_only(&mut value, path);
        match T::deserialize(serde_value::to_value(value).ok()?).err()? {
            DeserializerError::UnknownField(typed, known) => Some(Self::Key(typed, known)),
            DeserializerError::UnknownVariant(typed, known) => Some(Self::Value(typed, known)),
            _ => None,
        }
    }
}

impl From<UnknownName> for Error {
    fn from(name: UnknownName) -> Self {
        match name {
            UnknownName::Key(typed, known) => text::unknown("key", &typed, known.to_vec()),
            UnknownName::Value(typed, known) => text::unknown("value", &typed, known.to_vec()),
        }
    }
}

/// For a `Deserialize` that looks at a value before it knows its type. An unknown name stays one.
pub(crate) fn from_value<T: DeserializeOwned, E: de::Error>(value: Value) -> Result<T, E> {
    serde_path_to_error::deserialize(&value).map_err(|error| {
        match UnknownName::find::<T>(value.clone(), error.path()) {
            Some(UnknownName::Key(typed, known)) => E::unknown_field(&typed, known),
            Some(UnknownName::Value(typed, known)) => E::unknown_variant(&typed, known),
            None => E::custom(error),
        }
    })
}

/// Removes all that is not on `path`, so that no other mistake is met first.
fn keep_only(value: &mut Value, path: &Path) -> Option<()> {
    path.iter()
        .try_fold(value, |value, segment| match (segment, value) {
            (Segment::Map { key } | Segment::Enum { variant: key }, Value::Object(keys)) => {
                keys.retain(|known, _| known == key);
                keys.get_mut(key)
            }
            (Segment::Seq { index }, Value::Array(items)) if *index < items.len() => {
                items.drain(..index);
                items.first_mut()
            }
            _ => None,
        })?;
    Some(())
}
