//! `TextUtils.writeToParcel`: a string, and for styled text its spans.

use super::shape::Shape::{
    self, All, Array, Bundle, Optional, Parcelable, Since, String8, String16, Words,
};
use super::{Reader, Result, Wire, Writer, string};
use crate::extras::{DecodeErrorKind as Kind, Layout, Text};

const END_OF_SPANS: i32 = 0;
/// A span's start, end and flags.
const RANGE: Shape = Words(3);
/// A process id and an index.
const TYPEFACE: Shape = Words(2);
const COLOR_STATE_LIST: Shape = All(&[Array(&Array(&Words(1))), Array(&Words(1))]);
const TEXT_APPEARANCE: Shape = All(&[
    String16,
    Words(2),
    Optional(&COLOR_STATE_LIST),
    Optional(&COLOR_STATE_LIST),
    TYPEFACE,
    Words(1),
    Parcelable,
    Words(8),
    String16,
    String16,
]);

/// What each span's `writeToParcelInternal` writes, by the ids in `TextUtils`.
fn shape_of(span: i32, layout: Layout) -> Option<Shape> {
    Some(match span {
        // Strikethrough, underline, superscript, subscript.
        5 | 6 | 14 | 15 => Words(0),
        // Colours, scales, spell check, suggestion range, click, line background and height.
        2 | 3 | 4 | 12 | 20 | 21 | 25 | 27 | 28 => Words(1),
        // Leading margin, absolute size.
        10 | 16 => Words(2),
        // Quote.
        9 => Words(3),
        // Bullet.
        8 => Words(4),
        // Alignment, URL.
        1 | 11 => String16,
        // Style.
        7 => All(&[Words(1), Since(Layout::Api32, &Words(1))]),
        // Typeface.
        13 => All(&[String16, TYPEFACE]),
        17 => TEXT_APPEARANCE,
        // Annotation.
        18 => All(&[String16, String16]),
        // Suggestion.
        19 => All(&[Array(&String16), Words(1), String16, String16, Words(9)]),
        // Easy edit.
        22 => All(&[Parcelable, Words(1)]),
        // Locale.
        23 => String8,
        // Text to speech.
        24 => All(&[String16, Bundle]),
        // Accessibility URL.
        26 => All(&[String16, Words(1)]),
        // Accessibility replacement.
        29 => Shape::Text,
        // Line break configuration.
        30 if layout >= Layout::Api35 => Parcelable,
        // No writing tools.
        31 if layout >= Layout::Api36 => Words(0),
        _ => return None,
    })
}

fn skip_spans(reader: &mut Reader) -> Result<()> {
    loop {
        let span = reader.read()?;
        if span == END_OF_SPANS {
            return Ok(());
        }
        let unknown =
            || reader.bad_word(Kind::UnknownLength(format!("a text span of kind {span}")));
        shape_of(span, reader.layout)
            .ok_or_else(unknown)?
            .skip(reader)?;
        RANGE.skip(reader)?;
    }
}

impl Wire for Text {
    fn read(reader: &mut Reader) -> Result<Self> {
        let is_plain = reader.number("kind of text", |kind| bool::try_from(kind).ok())?;
        let string = string::read8(reader)?;
        let spans = (!is_plain).then(|| reader.nested(|it| it.keep(skip_spans)));
        Ok(Self {
            string,
            spans: spans.transpose()?.map(Box::new),
        })
    }

    fn write(&self, writer: &mut Writer) {
        writer.write(&self.spans.is_none());
        string::write8(&self.string, writer);
        if let Some(spans) = &self.spans {
            writer.nested(|writer| writer.kept(spans));
        }
    }
}
