//! Chunks, string pools and typed values, as `ResourceTypes.h` lays them out.

use std::fmt::Display;

use super::framework_name;
use crate::app::element::{Reference, Value};
use crate::support::error::{Error, Result};

pub(super) const STRING_POOL: u16 = 0x0001;
const HEADER_BYTES: usize = 8;

/// A type, a header and a body. Every read is checked against its size.
#[derive(Clone, Copy)]
pub(super) struct Chunk<'a> {
    bytes: &'a [u8],
    /// From the start of the file.
    pub(super) start: usize,
    pub(super) kind: u16,
    pub(super) header_size: usize,
}

impl<'a> Chunk<'a> {
    pub(super) fn at(file: &'a [u8], start: usize) -> Result<Self> {
        let file = Self {
            bytes: file,
            start: 0,
            kind: 0,
            header_size: 0,
        };
        file.child(start)
    }

    fn child(&self, at: usize) -> Result<Self> {
        let (kind, header_size) = (self.u16(at)?, usize::from(self.u16(at + 2)?));
        let size = self.size(at + 4)?;
        if header_size < HEADER_BYTES || size < header_size {
            return Err(self.damaged(at, "a chunk is smaller than its header"));
        }
        let (bytes, start) = (self.slice(at, size)?, self.start + at);
        Ok(Self {
            bytes,
            start,
            kind,
            header_size,
        })
    }

    /// The chunks of the body, up to and including the first that is damaged.
    pub(super) fn children(self) -> impl Iterator<Item = Result<Self>> {
        let mut at = self.header_size;
        std::iter::from_fn(move || {
            let child = (at < self.len()).then(|| self.child(at))?;
            at += child.as_ref().map_or(self.len(), Self::len);
            Some(child)
        })
    }

    pub(super) fn len(&self) -> usize {
        self.bytes.len()
    }

    pub(super) fn damaged(&self, at: usize, cause: impl Display) -> Error {
        let at = self.start + at.min(self.len());
        Error::new(format!("damaged: {cause}")).at(format!("byte {at}"))
    }

    pub(super) fn slice(&self, at: usize, length: usize) -> Result<&'a [u8]> {
        let slice = self.bytes.get(at..).and_then(|rest| rest.get(..length));
        slice.ok_or_else(|| self.damaged(at, "the data is cut short"))
    }

    pub(super) fn u8(&self, at: usize) -> Result<u8> {
        Ok(self.slice(at, 1)?[0])
    }

    pub(super) fn u16(&self, at: usize) -> Result<u16> {
        self.slice(at, 2).map(|b| u16::from_le_bytes([b[0], b[1]]))
    }

    pub(super) fn u32(&self, at: usize) -> Result<u32> {
        self.slice(at, 4)
            .map(|b| u32::from_le_bytes([b[0], b[1], b[2], b[3]]))
    }

    /// A size, a count or an offset.
    pub(super) fn size(&self, at: usize) -> Result<usize> {
        self.u32(at).map(|size| size as usize)
    }

    /// A `Res_value`.
    pub(super) fn value(&self, at: usize, pool: Pool) -> Result<Value> {
        pool.value(self.u8(at + 3)?, self.u32(at + 4)?)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Pool<'a>(pub(super) Chunk<'a>);

impl Pool<'_> {
    pub(super) fn string(self, index: u32) -> Result<String> {
        const UTF8: u32 = 1 << 8;
        let Self(pool) = self;
        if index >= pool.u32(8)? {
            return Err(pool.damaged(8, format!("there is no string {index}")));
        }
        let at = pool.size(20)? + pool.size(pool.header_size + 4 * index as usize)?;
        if pool.u32(16)? & UTF8 != 0 {
            // The length in characters comes first, then that in bytes.
            let (_, at) = self.length(at, 1)?;
            let (length, at) = self.length(at, 1)?;
            return Ok(String::from_utf8_lossy(pool.slice(at, length)?).into_owned());
        }
        let (length, at) = self.length(at, 2)?;
        let bytes = pool.slice(at, 2 * length)?;
        let (text, _) = encoding_rs::UTF_16LE.decode_without_bom_handling(bytes);
        Ok(text.into_owned())
    }

    /// One unit of `width` bytes, or two if the first has its top bit set; and where it ends.
    fn length(self, at: usize, width: usize) -> Result<(usize, usize)> {
        let unit = |at| match width {
            1 => self.0.u8(at).map(usize::from),
            _ => self.0.u16(at).map(usize::from),
        };
        let (first, top_bit) = (unit(at)?, 1 << (8 * width - 1));
        if first & top_bit == 0 {
            return Ok((first, at + width));
        }
        let length = (first ^ top_bit) << (8 * width) | unit(at + width)?;
        Ok((length, at + 2 * width))
    }

    pub(super) fn value(self, kind: u8, data: u32) -> Result<Value> {
        Ok(match kind {
            0x00 => Value::Null,
            0x01 | 0x07 => reference(data).map_or(Value::Null, Value::Reference),
            0x02 | 0x08 => Value::Literal(format!("?{data:#010x}")),
            0x03 => Value::Literal(self.string(data)?),
            0x12 => Value::Literal((data != 0).to_string()),
            _ => Value::Literal(data.cast_signed().to_string()),
        })
    }
}

pub(super) fn reference(id: u32) -> Option<Reference> {
    (id != 0).then_some(Reference::Id(id))
}

impl Reference {
    /// The framework's resources by name, whether they were typed or compiled.
    pub(in crate::app) fn named(&self) -> Self {
        match self {
            Self::Id(id) if let Some(name) = framework_name(*id) => Self::Name(name.to_owned()),
            _ => self.clone(),
        }
    }
}
