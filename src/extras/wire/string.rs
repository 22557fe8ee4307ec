//! Parcel's two string forms: UTF-16 (`writeString`) and ART's own UTF-8 (`writeString8`).

use super::{NULL, Reader, Result, Wire, Writer};
use crate::extras::{DecodeError, DecodeErrorKind as Kind, JavaString};

/// The bytes of a string whose code units are `unit` bytes wide, or `None` for null.
pub(super) fn raw<'a>(reader: &mut Reader<'a>, unit: usize) -> Result<Option<&'a [u8]>> {
    let count = reader.nullable_count(unit)?;
    count
        .map(|count| reader.padded(count * unit, unit))
        .transpose()
}

pub(super) fn from_utf16_bytes(bytes: &[u8]) -> JavaString {
    let (pairs, _) = bytes.as_chunks();
    let units: Vec<u16> = pairs.iter().copied().map(u16::from_le_bytes).collect();
    JavaString::from_utf16(&units)
}

impl Wire for Option<JavaString> {
    fn read(reader: &mut Reader) -> Result<Self> {
        Ok(raw(reader, 2)?.map(from_utf16_bytes))
    }

    fn write(&self, writer: &mut Writer) {
        match self {
            Some(string) => writer.write(string),
            None => writer.write(&NULL),
        }
    }
}

impl Wire for JavaString {
    fn read(reader: &mut Reader) -> Result<Self> {
        reader.required(Wire::read)
    }

    fn write(&self, writer: &mut Writer) {
        let bytes: Vec<u8> = self.utf16().flat_map(u16::to_le_bytes).collect();
        writer.count(bytes.len() / 2);
        writer.padded(&bytes, 2);
    }
}

pub(super) fn read8(reader: &mut Reader) -> Result<Option<JavaString>> {
    let start = reader.offset();
    let decode =
        |bytes| from_art_utf8(bytes).ok_or_else(|| DecodeError::new(start, Kind::InvalidString));
    raw(reader, 1)?.map(decode).transpose()
}

pub(super) fn write8<'a>(string: impl Into<Option<&'a JavaString>>, writer: &mut Writer) {
    let Some(string) = string.into() else {
        return writer.write(&NULL);
    };
    let bytes = to_art_utf8(string);
    writer.count(bytes.len());
    writer.padded(&bytes, 1);
}

/// UTF-8, except that U+0000 is `C0 80` and that a lone surrogate is encoded like a character.
fn to_art_utf8(string: &JavaString) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(string.as_str().len());
    for character in char::decode_utf16(string.utf16()) {
        match character.map_err(|error| error.unpaired_surrogate()) {
            Ok('\0') => bytes.extend([0xc0, 0x80]),
            Ok(character) => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
            Err(unit) => bytes.extend([0xed, continuation(unit >> 6), continuation(unit)]),
        }
    }
    bytes
}

fn continuation(bits: u16) -> u8 {
    0x80 | (bits & 0x3f) as u8
}

fn from_art_utf8(bytes: &[u8]) -> Option<JavaString> {
    if bytes.contains(&0) {
        return None;
    }
    if let Ok(text) = str::from_utf8(bytes) {
        return Some(text.into());
    }
    let mut units = Vec::new();
    let mut rest = bytes;
    while let Some(chunk) = rest.utf8_chunks().next() {
        units.extend(chunk.valid().encode_utf16());
        rest = match &rest[chunk.valid().len()..] {
            [] => &[],
            [0xc0, 0x80, rest @ ..] => {
                units.push(0);
                rest
            }
            [0xed, high, low, rest @ ..] => {
                units.push(0xd000 | u16::from(high & 0x3f) << 6 | u16::from(low & 0x3f));
                rest
            }
            _ => return None,
        };
    }
    // This refuses each other spelling, such as a surrogate pair written as two halves.
    Some(JavaString::from_utf16(&units)).filter(|string| to_art_utf8(string) == bytes)
}
