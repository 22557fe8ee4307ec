//! `Parcel.writeValue`: a tag, for some tags a length, and the value.

use super::primitives::{read_bytes, write_bytes};
use super::{Reader, Result, Wire, Writer, parcelable};
use crate::extras::{DecodeErrorKind as Kind, Layout, Value};

pub(super) mod tag {
    pub const NULL: i32 = -1;
    pub const STRING: i32 = 0;
    pub const INT: i32 = 1;
    pub const MAP: i32 = 2;
    pub const BUNDLE: i32 = 3;
    pub const PARCELABLE: i32 = 4;
    pub const SHORT: i32 = 5;
    pub const LONG: i32 = 6;
    pub const FLOAT: i32 = 7;
    pub const DOUBLE: i32 = 8;
    pub const BOOLEAN: i32 = 9;
    pub const TEXT: i32 = 10;
    pub const LIST: i32 = 11;
    pub const SPARSE_ARRAY: i32 = 12;
    pub const BYTE_ARRAY: i32 = 13;
    pub const STRING_ARRAY: i32 = 14;
    pub const BINDER: i32 = 15;
    pub const PARCELABLE_ARRAY: i32 = 16;
    pub const OBJECT_ARRAY: i32 = 17;
    pub const INT_ARRAY: i32 = 18;
    pub const LONG_ARRAY: i32 = 19;
    pub const BYTE: i32 = 20;
    pub const SERIALIZABLE: i32 = 21;
    pub const SPARSE_BOOLEAN_ARRAY: i32 = 22;
    pub const BOOLEAN_ARRAY: i32 = 23;
    pub const TEXT_ARRAY: i32 = 24;
    pub const PERSISTABLE_BUNDLE: i32 = 25;
    pub const SIZE: i32 = 26;
    pub const SIZE_F: i32 = 27;
    pub const DOUBLE_ARRAY: i32 = 28;
    pub const CHAR: i32 = 29;
    pub const SHORT_ARRAY: i32 = 30;
    pub const CHAR_ARRAY: i32 = 31;
    pub const FLOAT_ARRAY: i32 = 32;
}

use tag::*;

fn first_layout_with(tag: i32) -> Layout {
    if tag >= CHAR {
        Layout::Api33
    } else {
        Layout::Api31
    }
}

/// `Parcel.isLengthPrefixed`
pub(super) fn has_length(tag: i32, layout: Layout) -> bool {
    layout >= Layout::Api33
        && matches!(
            tag,
            MAP | PARCELABLE | LIST | SPARSE_ARRAY | PARCELABLE_ARRAY | OBJECT_ARRAY | SERIALIZABLE
        )
}

/// Reads what follows `tag`, within its length if it has one.
pub(super) fn framed<T>(
    reader: &mut Reader,
    tag: i32,
    read: impl FnOnce(&mut Reader) -> Result<T>,
) -> Result<T> {
    if !has_length(tag, reader.layout) {
        return read(reader);
    }
    let length = reader.count(1)?;
    reader.within(length, read)
}

/// Writes `tag`, a length if it has one, and the value.
fn tagged(writer: &mut Writer, tag: i32, write: impl FnOnce(&mut Writer)) {
    writer.require(
        first_layout_with(tag),
        "a char, or an array of short, char or float",
    );
    writer.write(&tag);
    if has_length(tag, writer.layout) {
        writer.with_length(0, write);
    } else {
        write(writer);
    }
}

fn plain(writer: &mut Writer, tag: i32, value: &impl Wire) {
    tagged(writer, tag, |writer| writer.write(value));
}

fn container(writer: &mut Writer, tag: i32, items: &impl Wire) {
    tagged(writer, tag, |writer| writer.nested(|it| it.write(items)));
}

impl Wire for Value {
    fn read(reader: &mut Reader) -> Result<Self> {
        let tag = reader.read()?;
        if reader.layout < first_layout_with(tag) {
            return Err(reader.bad_word(Kind::UnknownTag(tag)));
        }
        if !has_length(tag, reader.layout) {
            return read_body(reader, tag);
        }
        framed(reader, tag, |reader| {
            match reader.unless_unknown(|it| read_body(it, tag))? {
                Some(value) => Ok(value),
                None => Ok(Self::Unread {
                    tag,
                    body: Box::new(reader.keep_rest()?),
                }),
            }
        })
    }

    fn write(&self, writer: &mut Writer) {
        match self {
            Self::Null => writer.write(&NULL),
            Self::Boolean(it) => plain(writer, BOOLEAN, it),
            Self::Byte(it) => plain(writer, BYTE, it),
            Self::Char(it) => plain(writer, CHAR, it),
            Self::Short(it) => plain(writer, SHORT, it),
            Self::Int(it) => plain(writer, INT, it),
            Self::Long(it) => plain(writer, LONG, it),
            Self::Float(it) => plain(writer, FLOAT, it),
            Self::Double(it) => plain(writer, DOUBLE, it),
            Self::String(it) => plain(writer, STRING, it),
            Self::Text(it) => plain(writer, TEXT, it),
            Self::Size(width, height) => plain(writer, SIZE, &(*width, *height)),
            Self::SizeF(width, height) => plain(writer, SIZE_F, &(*width, *height)),
            Self::Binder(it) => plain(writer, BINDER, it),
            Self::Bundle(it) => plain(writer, BUNDLE, it),
            Self::PersistableBundle(it) => plain(writer, PERSISTABLE_BUNDLE, it),
            Self::Intent(_)
            | Self::Uri(_)
            | Self::ClipData(_)
            | Self::ActivityInfo(_)
            | Self::Parcelable(..) => {
                tagged(writer, PARCELABLE, |it| parcelable::write(self, it));
            }
            Self::Serializable(class, stream) => tagged(writer, SERIALIZABLE, |writer| {
                writer.write(class);
                write_bytes(stream, writer);
            }),
            Self::BooleanArray(it) => plain(writer, BOOLEAN_ARRAY, it),
            Self::ByteArray(it) => tagged(writer, BYTE_ARRAY, |writer| write_bytes(it, writer)),
            Self::CharArray(it) => plain(writer, CHAR_ARRAY, it),
            Self::ShortArray(it) => plain(writer, SHORT_ARRAY, it),
            Self::IntArray(it) => plain(writer, INT_ARRAY, it),
            Self::LongArray(it) => plain(writer, LONG_ARRAY, it),
            Self::FloatArray(it) => plain(writer, FLOAT_ARRAY, it),
            Self::DoubleArray(it) => plain(writer, DOUBLE_ARRAY, it),
            Self::StringArray(it) => plain(writer, STRING_ARRAY, it),
            Self::TextArray(it) => plain(writer, TEXT_ARRAY, it),
            Self::ParcelableArray(items) => tagged(writer, PARCELABLE_ARRAY, |writer| {
                writer.nested(|it| it.list(items, parcelable::write));
            }),
            Self::ObjectArray(it) => container(writer, OBJECT_ARRAY, it),
            Self::List(it) => container(writer, LIST, it),
            Self::Map(it) => container(writer, MAP, it),
            Self::SparseArray(it) => container(writer, SPARSE_ARRAY, it),
            Self::SparseBooleanArray(it) => plain(writer, SPARSE_BOOLEAN_ARRAY, it),
            Self::Unread { tag, body } => tagged(writer, *tag, |it| it.kept(body)),
        }
    }
}

fn read_body(reader: &mut Reader, tag: i32) -> Result<Value> {
    match tag {
        NULL => Ok(Value::Null),
        BOOLEAN => reader.read().map(Value::Boolean),
        BYTE => reader.read().map(Value::Byte),
        CHAR => reader.read().map(Value::Char),
        SHORT => reader.read().map(Value::Short),
        INT => reader.read().map(Value::Int),
        LONG => reader.read().map(Value::Long),
        FLOAT => reader.read().map(Value::Float),
        DOUBLE => reader.read().map(Value::Double),
        STRING => reader.read().map(Value::String),
        TEXT => reader.read().map(Value::Text),
        SIZE => Ok(Value::Size(reader.read()?, reader.read()?)),
        SIZE_F => Ok(Value::SizeF(reader.read()?, reader.read()?)),
        BINDER => reader.read().map(Value::Binder),
        BUNDLE => reader.read().map(Value::Bundle),
        PERSISTABLE_BUNDLE => reader.read().map(Value::PersistableBundle),
        PARCELABLE => parcelable::read_tagged(reader),
        SERIALIZABLE => Ok(Value::Serializable(reader.read()?, read_bytes(reader)?)),
        BOOLEAN_ARRAY => reader.read().map(Value::BooleanArray),
        BYTE_ARRAY => read_bytes(reader).map(Value::ByteArray),
        CHAR_ARRAY => reader.read().map(Value::CharArray),
        SHORT_ARRAY => reader.read().map(Value::ShortArray),
        INT_ARRAY => reader.read().map(Value::IntArray),
        LONG_ARRAY => reader.read().map(Value::LongArray),
        FLOAT_ARRAY => reader.read().map(Value::FloatArray),
        DOUBLE_ARRAY => reader.read().map(Value::DoubleArray),
        STRING_ARRAY => reader.read().map(Value::StringArray),
        TEXT_ARRAY => reader.read().map(Value::TextArray),
        PARCELABLE_ARRAY => reader
            .nested(|it| it.list(parcelable::read_item))
            .map(Value::ParcelableArray),
        OBJECT_ARRAY => reader.nested(Wire::read).map(Value::ObjectArray),
        LIST => reader.nested(Wire::read).map(Value::List),
        MAP => reader.nested(Wire::read).map(Value::Map),
        SPARSE_ARRAY => reader.nested(Wire::read).map(Value::SparseArray),
        SPARSE_BOOLEAN_ARRAY => reader.read().map(Value::SparseBooleanArray),
        _ => Err(reader.bad_word(Kind::UnknownTag(tag))),
    }
}
