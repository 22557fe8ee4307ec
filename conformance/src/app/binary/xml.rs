//! Binary XML, as in an APK.

use super::attribute_name;
use super::chunk::{Chunk, Pool, STRING_POOL};
use crate::app::element::{self, Attribute, Element, MAX_NODES, Namespace, Value};
use crate::support::error::{Error, Result};
use crate::support::text;

const RESOURCE_MAP: u16 = 0x0180;
const START_ELEMENT: u16 = 0x0102;
const END_ELEMENT: u16 = 0x0103;
const NO_STRING: u32 = u32::MAX;

pub(in crate::app) fn is_xml(bytes: &[u8]) -> bool {
    bytes.starts_with(&[3, 0, 8, 0])
}

pub(in crate::app) fn parse_xml(bytes: &[u8]) -> Result<Element> {
    let document = Chunk::at(bytes, 0)?;
    let mut reader = Reader::default();
    let mut open: Vec<Element> = Vec::new();
    for chunk in document.children() {
        let chunk = chunk?;
        match chunk.kind {
            STRING_POOL => reader.pool = reader.pool.or(Some(Pool(chunk))),
            RESOURCE_MAP => reader.attribute_ids = Some(chunk),
            START_ELEMENT if open.len() == text::MAX_NESTING => {
                return Err(text::too_deep().at(format!("byte {}", chunk.start)));
            }
            START_ELEMENT => open.push(reader.element(chunk)?),
            END_ELEMENT => match (open.pop(), open.last_mut()) {
                (Some(element), Some(parent)) => parent.children.push(element),
                (Some(root), None) => return Ok(root),
                (None, _) => return Err(chunk.damaged(0, "an element ends that never began")),
            },
            _ => {}
        }
    }
    Err(document.damaged(document.len(), "the root element never ends"))
}

#[derive(Default)]
struct Reader<'a> {
    pool: Option<Pool<'a>>,
    attribute_ids: Option<Chunk<'a>>,
    elements: u32,
    decoded_bytes: u64,
}

impl Reader<'_> {
    fn element(&mut self, chunk: Chunk) -> Result<Element> {
        let pool = self
            .pool
            .ok_or_else(|| chunk.damaged(0, "there is no string pool"))?;
        self.elements += 1;
        if self.elements > MAX_NODES {
            return Err(element::too_many_nodes());
        }
        let body = chunk.header_size;
        let name = pool.string(chunk.u32(body + 4)?)?;
        self.spend(name.len())?;
        let field = |at| chunk.u16(body + at).map(usize::from);
        let (first, stride, count) = (body + field(8)?, field(10)?, field(12)?);
        let attributes =
            (0..count).map(|index| self.attribute(chunk, first + index * stride, pool));
        Ok(Element {
            name,
            attributes: attributes.collect::<Result<_>>()?,
            children: Vec::new(),
            offset: chunk.start,
        })
    }

    /// Android knows its own attributes by id, and shrinkers blank their names.
    fn attribute(&mut self, chunk: Chunk, at: usize, pool: Pool) -> Result<Attribute> {
        let index = chunk.u32(at + 4)?;
        let id =
            (self.attribute_ids).and_then(|ids| ids.u32(ids.header_size + 4 * index as usize).ok());
        let (namespace, name) = match id.and_then(attribute_name) {
            Some(name) => (Namespace::Android, name.to_owned()),
            None if chunk.u32(at)? == NO_STRING => (Namespace::None, pool.string(index)?),
            None => (Namespace::Other, pool.string(index)?),
        };
        let value = chunk.value(at + 12, pool)?;
        let value_bytes = match &value {
            Value::Literal(text) => text.len(),
            _ => 0,
        };
        self.spend(size_of::<Attribute>() + name.len() + value_bytes)?;
        Ok(Attribute {
            namespace,
            name,
            value,
            offset: chunk.start + at,
        })
    }

    fn spend(&mut self, bytes: usize) -> Result<()> {
        self.decoded_bytes += bytes as u64;
        if self.decoded_bytes > text::MAX_TEXT_BYTES {
            let limit = text::too_large(text::MAX_TEXT_BYTES);
            return Err(Error::new(format!("once decoded, {limit}")));
        }
        Ok(())
    }
}
