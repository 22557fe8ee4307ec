//! `Uri.writeToParcel`: a kind, and the text or a built URI's parts.
//!
//! Parts went out of use during API 34, whose builds differ. So before 35 either form is read.

use super::{Reader, Result, Wire, Writer, string};
use crate::Uri;
use crate::content::uri::{UriKind, UriPart, UriParts};
use crate::extras::Layout;

const NULL_URI: i32 = 0;
const ENCODED: i32 = 1;
const DECODED: i32 = 2;

impl UriKind {
    fn from_id(id: i32) -> Option<Self> {
        [Self::Parsed, Self::Opaque, Self::Hierarchical]
            .into_iter()
            .find(|&kind| kind as i32 == id)
    }

    fn class(self) -> &'static str {
        match self {
            Self::Parsed => "android.net.Uri$StringUri",
            Self::Opaque => "android.net.Uri$OpaqueUri",
            Self::Hierarchical => "android.net.Uri$HierarchicalUri",
        }
    }

    /// How many parts follow the scheme, if it travels in parts.
    fn parts(self, layout: Layout) -> Option<usize> {
        match self {
            Self::Opaque if layout < Layout::Api35 => Some(2),
            Self::Hierarchical if layout < Layout::Api35 => Some(4),
            _ => None,
        }
    }
}

/// A built URI from API 35 or later has no parts to write, and goes as one that was parsed: every
/// build reads that.
fn kind_in(uri: &Uri, layout: Layout) -> UriKind {
    match (uri.0.kind.parts(layout), &uri.0.parts) {
        (Some(_), None) if !uri.0.is_always_text => UriKind::Parsed,
        _ => uri.0.kind,
    }
}

pub(super) fn class_of(uri: &Uri, layout: Layout) -> &'static str {
    kind_in(uri, layout).class()
}

/// The class of the URI that starts here, if the next word is a kind of URI.
pub(super) fn class_ahead(reader: &Reader) -> Option<&'static str> {
    let id = i32::read(&mut reader.clone()).ok()?;
    UriKind::from_id(id).map(UriKind::class)
}

fn read_parts(reader: &mut Reader, count: usize) -> Result<UriParts> {
    Ok(UriParts {
        scheme: string::read8(reader)?,
        rest: reader.items(count, UriPart::read)?,
    })
}

impl Wire for Option<Uri> {
    fn read(reader: &mut Reader) -> Result<Self> {
        let kind = reader.number("kind of URI", |id| match id {
            NULL_URI => Some(None),
            _ => UriKind::from_id(id).map(Some),
        })?;
        let Some(kind) = kind else { return Ok(None) };
        let count = kind.parts(reader.layout);
        let mut ahead = *reader;
        if let Some(parts) = count.and_then(|count| read_parts(&mut ahead, count).ok()) {
            *reader = ahead;
            return Ok(Some(Uri::from_parts(kind, parts)));
        }
        let text = reader.required(string::read8)?;
        Ok(Some(Uri::of_kind(kind, text, count.is_some())))
    }

    fn write(&self, writer: &mut Writer) {
        match self {
            Some(uri) => writer.write(uri),
            None => writer.write(&NULL_URI),
        }
    }
}

impl Wire for Uri {
    fn read(reader: &mut Reader) -> Result<Self> {
        reader.required(Wire::read)
    }

    fn write(&self, writer: &mut Writer) {
        let kind = kind_in(self, writer.layout);
        writer.write(&(kind as i32));
        match (kind.parts(writer.layout), &self.0.parts) {
            (Some(_), Some(parts)) => {
                string::write8(&parts.scheme, writer);
                parts.rest.iter().for_each(|part| writer.write(part));
            }
            _ => string::write8(&self.0.text, writer),
        }
    }
}

impl Wire for UriPart {
    fn read(reader: &mut Reader) -> Result<Self> {
        let encoded = reader.number("form of a URI's part", |form| {
            matches!(form, ENCODED | DECODED).then_some(form == ENCODED)
        })?;
        Ok(Self {
            encoded,
            text: string::read8(reader)?,
        })
    }

    fn write(&self, writer: &mut Writer) {
        writer.write(&if self.encoded { ENCODED } else { DECODED });
        string::write8(&self.text, writer);
    }
}
