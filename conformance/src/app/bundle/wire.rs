//! Protocol Buffers' wire format. A message is decoded only when a field of it is asked for, since
//! a generated decoder would build the whole of a hostile file before any limit could apply.

use crate::support::error::{Error, Result};

#[derive(Clone, Copy, Default)]
pub(super) struct Message<'a>(pub(super) &'a [u8]);

enum Field<'a> {
    Number(u64),
    Bytes(&'a [u8]),
}

impl<'a> Message<'a> {
    /// Each value of a repeated field.
    pub(super) fn all(self, number: u64) -> impl Iterator<Item = Result<Self>> {
        self.fields(number).map(|field| match field? {
            Field::Bytes(bytes) => Ok(Self(bytes)),
            Field::Number(_) => Err(damaged("a number stands where a message belongs")),
        })
    }

    pub(super) fn optional(self, number: u64) -> Result<Option<Self>> {
        self.all(number).last().transpose()
    }

    /// Empty if it is absent.
    pub(super) fn message(self, number: u64) -> Result<Self> {
        Ok(self.optional(number)?.unwrap_or_default())
    }

    pub(super) fn text(self, number: u64) -> Result<String> {
        Ok(String::from_utf8_lossy(self.message(number)?.0).into_owned())
    }

    /// Of 32 bits, as all of Android's are.
    pub(super) fn number(self, number: u64) -> Result<Option<u32>> {
        match self.fields(number).last().transpose()? {
            Some(Field::Number(value)) => Ok(Some(value as u32)),
            Some(Field::Bytes(_)) => Err(damaged("a message stands where a number belongs")),
            None => Ok(None),
        }
    }

    pub(super) fn has_only(mut self, number: u64) -> Result<bool> {
        while !self.0.is_empty() {
            if self.next_field()?.0 != number {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Up to and including the first error.
    fn fields(mut self, wanted: u64) -> impl Iterator<Item = Result<Field<'a>>> {
        std::iter::from_fn(move || {
            while !self.0.is_empty() {
                match self.next_field() {
                    Ok((number, field)) if number == wanted => return Some(Ok(field)),
                    Ok(_) => {}
                    Err(error) => {
                        self.0 = &[];
                        return Some(Err(error));
                    }
                }
            }
            None
        })
    }

    fn next_field(&mut self) -> Result<(u64, Field<'a>)> {
        let key = self.varint()?;
        let length = match key & 7 {
            0 => return Ok((key >> 3, Field::Number(self.varint()?))),
            1 => 8,
            2 => usize::try_from(self.varint()?).unwrap_or(usize::MAX),
            5 => 4,
            _ => return Err(damaged("a field has an unknown type")),
        };
        let bytes = self.0.split_off(..length).ok_or_else(cut_short)?;
        Ok((key >> 3, Field::Bytes(bytes)))
    }

    fn varint(&mut self) -> Result<u64> {
        let mut value = 0;
        for shift in (0..u64::BITS).step_by(7) {
            let &byte = self.0.split_off_first().ok_or_else(cut_short)?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(damaged("a number never ends"))
    }
}

fn cut_short() -> Error {
    damaged("the data is cut short")
}

fn damaged(cause: &str) -> Error {
    Error::new(format!("damaged: {cause}"))
}
