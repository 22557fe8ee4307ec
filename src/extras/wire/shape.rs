//! Descriptions of what is not interpreted, just detailed enough to find where it ends.

use super::{Reader, Result, WORD, binder, parcelable, string};
use crate::extras::{Bundle, Layout, Text, Value};

#[derive(Clone, Copy)]
pub(super) enum Shape {
    /// So many 32-bit words.
    Words(usize),
    String8,
    String16,
    Text,
    Binder,
    /// A Bundle or null.
    Bundle,
    /// A class name and its body, or null.
    Parcelable,
    /// A tag and its value.
    Value,
    /// One after the other.
    All(&'static [Shape]),
    /// A count and the items, or null.
    Array(&'static Shape),
    /// A 0, or a 1 and the shape.
    Optional(&'static Shape),
    /// Nothing in older layouts.
    Since(Layout, &'static Shape),
    /// A shape that contains itself, and so counts towards the depth.
    Recursive(fn() -> Shape),
}

impl Shape {
    pub(super) fn skip(self, reader: &mut Reader) -> Result<()> {
        match self {
            Self::Words(count) => reader.take(count * WORD).map(drop),
            Self::String8 => string::raw(reader, 1).map(drop),
            Self::String16 => string::raw(reader, 2).map(drop),
            Self::Text => reader.read::<Text>().map(drop),
            Self::Binder => binder::skip(reader),
            Self::Bundle => reader.read::<Option<Bundle>>().map(drop),
            Self::Parcelable => parcelable::read_item(reader).map(drop),
            Self::Value => reader.read::<Value>().map(drop),
            Self::All(parts) => parts.iter().try_for_each(|part| part.skip(reader)),
            Self::Array(item) => {
                let count = reader.nullable_count(WORD)?.unwrap_or(0);
                reader.items(count, |reader| item.skip(reader)).map(drop)
            }
            Self::Optional(shape) => reader.optional(|reader| shape.skip(reader)).map(drop),
            Self::Since(layout, _) if reader.layout < layout => Ok(()),
            Self::Since(_, shape) => shape.skip(reader),
            Self::Recursive(shape) => reader.nested(|reader| shape().skip(reader)),
        }
    }
}
