//! `BaseBundle.writeToParcelInner` and `Parcel.writeArrayMapInternal`.

use std::collections::HashSet;

use super::{NULL, Reader, Result, WORD, Wire, Writer, string};
use crate::content::bundle::{BundleBody, Entry, Header, Unread, hash_code};
use crate::content::shared::Shared;
use crate::content::string::text_of;
use crate::extras::{Bundle, DecodeError, DecodeErrorKind as Kind, JavaString, Layout, Value};

const JAVA_MAGIC: u32 = 0x4c44_4e42;
const NATIVE_MAGIC: u32 = 0x4c44_4e44;
/// A null key and a null value.
const SMALLEST_ENTRY: usize = 2 * WORD;

/// Reads a Bundle that may be null, with each value read by `read_value`, which is told the key.
pub(super) fn read_with(
    reader: &mut Reader,
    read_value: impl FnMut(&mut Reader, &Option<JavaString>) -> Result<Value>,
) -> Result<Option<Bundle>> {
    let Some(length) = reader.nullable_count(1)? else {
        return Ok(None);
    };
    if length == 0 {
        return Ok(Some(Bundle::new()));
    }
    let magic = reader.read()?;
    if !matches!(magic, JAVA_MAGIC | NATIVE_MAGIC) {
        return Err(reader.bad_word(Kind::WrongMagic(magic)));
    }
    let mut body =
        reader.nested(|reader| reader.within(length, |it| read_entries(it, read_value)))?;
    body.header = match magic {
        NATIVE_MAGIC => Header::Native,
        _ if length == WORD => Header::JavaEmpty,
        _ => Header::Java,
    };
    if reader.layout >= Layout::Api36 {
        body.set_has_intent(reader.field("hasIntent", Wire::read)?);
    }
    Ok(Some(Bundle(Shared::new(body))))
}

fn read_entries(
    reader: &mut Reader,
    mut read_value: impl FnMut(&mut Reader, &Option<JavaString>) -> Result<Value>,
) -> Result<BundleBody> {
    let count = reader.count(SMALLEST_ENTRY)?;
    let mut body = BundleBody::default();
    let mut seen = SeenKeys::default();
    for index in 0..count {
        let start = reader.offset();
        let spelling = string::raw(reader, 2)?;
        let key = spelling.map(string::from_utf16_bytes);
        let name = text_of(&key).unwrap_or("null");
        if !seen.insert(spelling, hash_code(&key)) {
            return Err(DecodeError::new(start, Kind::DuplicateKey).under(name));
        }
        match reader.field(name, |reader| {
            reader.unless_unknown(|it| read_value(it, &key))
        })? {
            Some(value) => body.entries.push(Entry { key, value }),
            None => {
                let rest = reader.field(name, Reader::keep_rest)?;
                body.unread = Some(Unread {
                    key,
                    entries: count - index,
                    rest,
                });
                break;
            }
        }
    }
    Ok(body)
}

/// Android writes keys by ascending hash, which shows that they differ. Only after a tie, or a key
/// out of order, is a set needed.
#[derive(Default)]
struct SeenKeys<'a> {
    last_hash: Option<i32>,
    ascending: Vec<Option<&'a [u8]>>,
    set: HashSet<Option<&'a [u8]>>,
}

impl<'a> SeenKeys<'a> {
    /// Tells whether the key is new.
    fn insert(&mut self, spelling: Option<&'a [u8]>, hash: i32) -> bool {
        if self.set.is_empty() && self.last_hash.replace(hash) < Some(hash) {
            self.ascending.push(spelling);
            return true;
        }
        self.set.extend(self.ascending.drain(..));
        self.set.insert(spelling)
    }
}

impl Wire for Option<Bundle> {
    fn read(reader: &mut Reader) -> Result<Self> {
        read_with(reader, |reader, _| reader.read())
    }

    fn write(&self, writer: &mut Writer) {
        match self {
            Some(bundle) => writer.write(bundle),
            None => writer.write(&NULL),
        }
    }
}

impl Wire for Bundle {
    fn read(reader: &mut Reader) -> Result<Self> {
        reader.required(Wire::read)
    }

    fn write(&self, writer: &mut Writer) {
        let magic = match self.0.header {
            Header::Java if self.is_empty() => return writer.write(&0),
            Header::Java | Header::JavaEmpty => JAVA_MAGIC,
            Header::Native => NATIVE_MAGIC,
        };
        writer.nested(|writer| {
            writer.with_length(WORD, |writer| {
                writer.write(&magic);
                writer.count(self.len());
                for entry in &self.0.entries {
                    writer.write(&entry.key);
                    writer.write(&entry.value);
                }
                if let Some(unread) = &self.0.unread {
                    writer.write(&unread.key);
                    writer.kept(&unread.rest);
                }
            });
        });
        if writer.layout >= Layout::Api36 {
            writer.write(&self.0.has_intent.unwrap_or_else(|| self.0.holds_intent()));
        }
    }
}
