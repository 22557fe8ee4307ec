//! `resources.arsc`.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::attribute_name;
use super::chunk::{Chunk, Pool, STRING_POOL, reference};
use crate::app::resources::{Entry, Style, WINDOW_ATTRIBUTES};
use crate::support::error::Result;

const TABLE: u16 = 0x0002;
const PACKAGE: u16 = 0x0200;
const TYPE: u16 = 0x0201;

/// The resources that hold on every device of an API level: those with no qualifier but a version.
pub(in crate::app) struct Table {
    bytes: Vec<u8>,
    pool: usize,
    /// By the upper half of a resource id; the newest version first.
    types: HashMap<u32, Vec<Variant>>,
}

struct Variant {
    version: u32,
    start: usize,
}

impl Table {
    pub(in crate::app) fn new(bytes: Vec<u8>) -> Result<Self> {
        let table = Chunk::at(&bytes, 0)?;
        if table.kind != TABLE {
            return Err(table.damaged(0, "this is not a resource table"));
        }
        let (mut pool, mut types) = (None, HashMap::new());
        for chunk in table.children() {
            let chunk = chunk?;
            match chunk.kind {
                STRING_POOL => pool = pool.or(Some(chunk.start)),
                PACKAGE => index_package(chunk, &mut types)?,
                _ => {}
            }
        }
        for variants in types.values_mut() {
            variants.sort_by_key(|variant| Reverse(variant.version));
        }
        let pool = pool.ok_or_else(|| table.damaged(0, "there is no string pool"))?;
        Ok(Self { bytes, pool, types })
    }

    pub(in crate::app) fn get(&self, id: u32, api: u32) -> Result<Option<Entry>> {
        let variants = self.types.get(&(id >> 16)).into_iter().flatten();
        for variant in variants.filter(|variant| variant.version <= api) {
            let chunk = Chunk::at(&self.bytes, variant.start)?;
            if let Some(offset) = entry_offset(chunk, id as u16)? {
                let pool = Pool(Chunk::at(&self.bytes, self.pool)?);
                return entry(chunk, chunk.size(16)? + offset, pool).map(Some);
            }
        }
        Ok(None)
    }
}

fn index_package(package: Chunk, types: &mut HashMap<u32, Vec<Variant>>) -> Result<()> {
    let package_id = package.u32(8)? & 0xff;
    for chunk in package.children() {
        let chunk = chunk?;
        if chunk.kind == TYPE
            && let Some(version) = only_version(chunk)?
        {
            let variants = types.entry(package_id << 8 | u32::from(chunk.u8(8)?));
            variants.or_default().push(Variant {
                version,
                start: chunk.start,
            });
        }
    }
    Ok(())
}

/// The version in a type's `ResTable_config`, unless it has any other qualifier.
fn only_version(chunk: Chunk) -> Result<Option<u32>> {
    const CONFIG: usize = 20;
    const VERSION: std::ops::Range<usize> = 24..28;
    let config = chunk.slice(CONFIG, chunk.size(CONFIG)?)?;
    let mut fields = config.iter().enumerate().skip(4);
    if fields.any(|(at, &byte)| byte != 0 && !VERSION.contains(&at)) {
        return Ok(None);
    }
    Ok(Some(chunk.u16(CONFIG + VERSION.start)?.into()))
}

fn entry_offset(chunk: Chunk, entry: u16) -> Result<Option<usize>> {
    const SPARSE: u8 = 1;
    const SHORT_OFFSETS: u8 = 2;
    let (flags, count, index) = (chunk.u8(9)?, chunk.size(12)?, chunk.header_size);
    let in_words = |offset: u16| 4 * usize::from(offset);
    if flags & SPARSE != 0 {
        let (pairs, _) = chunk.slice(index, 4 * count)?.as_chunks::<4>();
        let found = pairs.binary_search_by_key(&entry, |it| u16::from_le_bytes([it[0], it[1]]));
        let offset = |at: usize| chunk.u16(index + 4 * at + 2).map(in_words);
        return found.ok().map(offset).transpose();
    }
    let entry = usize::from(entry);
    Ok(if entry >= count {
        None
    } else if flags & SHORT_OFFSETS != 0 {
        let offset = chunk.u16(index + 2 * entry)?;
        (offset != u16::MAX).then(|| in_words(offset))
    } else {
        let offset = chunk.u32(index + 4 * entry)?;
        (offset != u32::MAX).then_some(offset as usize)
    })
}

fn entry(chunk: Chunk, at: usize, pool: Pool) -> Result<Entry> {
    const COMPLEX: u8 = 1;
    const COMPACT: u8 = 8;
    let (body, flags) = (at + usize::from(chunk.u16(at)?), chunk.u8(at + 2)?);
    if flags & COMPACT != 0 {
        let value = pool.value(chunk.u8(at + 3)?, chunk.u32(at + 4)?);
        return value.map(Entry::Value);
    }
    if flags & COMPLEX == 0 {
        return chunk.value(body, pool).map(Entry::Value);
    }
    let mut style = Style {
        parent: reference(chunk.u32(at + 8)?),
        ..Style::default()
    };
    for item in (0..chunk.size(at + 12)?).map(|index| body + 12 * index) {
        let name = attribute_name(chunk.u32(item)?);
        if let Some(slot) = WINDOW_ATTRIBUTES.iter().position(|&it| Some(it) == name) {
            style.window[slot] = Some(chunk.value(item + 4, pool)?);
        }
    }
    Ok(Entry::Style(style))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::element::Value;

    fn chunk(kind: u16, header: &[u8], body: &[u8]) -> Vec<u8> {
        let header_size = 8 + header.len() as u16;
        let size = u32::from(header_size) + body.len() as u32;
        [
            &kind.to_le_bytes()[..],
            &header_size.to_le_bytes(),
            &size.to_le_bytes(),
            header,
            body,
        ]
        .concat()
    }

    /// A table of one type, with the given index and one compact entry: the integer 7.
    fn table(flags: u8, count: u8, index: &[u8]) -> Table {
        let entries_start = 48 + index.len() as u8;
        let mut header = vec![1, flags, 0, 0, count, 0, 0, 0, entries_start, 0, 0, 0, 28];
        header.resize(40, 0);
        let entry = [0, 0, 8, 0x10, 7, 0, 0, 0];
        let types = chunk(TYPE, &header, &[index, &entry].concat());
        let parts = [
            chunk(STRING_POOL, &[0; 20], &[]),
            chunk(PACKAGE, &[0x7f, 0, 0, 0], &types),
        ];
        Table::new(chunk(TABLE, &[1, 0, 0, 0], &parts.concat())).unwrap()
    }

    #[test]
    fn a_compact_entry_is_found_through_each_kind_of_index() {
        let dense = table(0, 2, &[255, 255, 255, 255, 0, 0, 0, 0]);
        let sparse = table(1, 1, &[1, 0, 0, 0]);
        let short = table(2, 2, &[255, 255, 0, 0]);
        for table in [dense, sparse, short] {
            let found = [0, 1, 2].map(|entry| table.get(0x7f01_0000 + entry, 36).unwrap());
            assert!(
                matches!(&found, [None, Some(Entry::Value(Value::Literal(it))), None] if it == "7")
            );
        }
    }
}
