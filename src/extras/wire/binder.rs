//! The kernel's `flat_binder_object`, and the stability word that libbinder puts after it.

use super::{Reader, Result, Wire, Writer};
use crate::extras::{Binder, DecodeError, DecodeErrorKind as Kind, Layout};

const LOCAL: i32 = 0x7362_2a85;
const HANDLE: i32 = 0x7368_2a85;

fn usual_stability(layout: Layout) -> u32 {
    if layout < Layout::Api33 {
        0x0c00_0001
    } else {
        0x0c
    }
}

impl Wire for Binder {
    fn read(reader: &mut Reader) -> Result<Self> {
        let start = reader.offset();
        let is_listed = reader.claim_binder();
        let is_handle = reader.number("binder type", |word| {
            matches!(word, LOCAL | HANDLE).then_some(word == HANDLE)
        })?;
        let binder = Self {
            is_handle,
            flags: reader.read()?,
            target: reader.read()?,
            cookie: reader.read()?,
            stability: Some(reader.read()?).filter(|&word| word != usual_stability(reader.layout)),
        };
        // libbinder lists every object but the null one.
        match (is_listed, binder.is_null()) {
            (false, false) => Err(DecodeError::new(start, Kind::UnlistedBinder)),
            (true, true) => Err(DecodeError::new(start, Kind::MisplacedBinder)),
            _ => Ok(binder),
        }
    }

    fn write(&self, writer: &mut Writer) {
        if !self.is_null() {
            writer.list_binder();
        }
        writer.write(&if self.is_handle { HANDLE } else { LOCAL });
        writer.write(&self.flags);
        writer.write(&self.target);
        writer.write(&self.cookie);
        writer.write(&self.stability.unwrap_or(usual_stability(writer.layout)));
    }
}

pub(super) fn skip(reader: &mut Reader) -> Result<()> {
    Binder::read(reader).map(drop)
}
