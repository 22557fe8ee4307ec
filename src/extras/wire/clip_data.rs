//! `ClipData.writeToParcel` and `ClipDescription.writeToParcel`. Neither has a length.

use super::shape::Shape::{self, All, Array, Bundle, Optional, String16, Words};
use super::{Reader, Result, Wire, Writer, string};
use crate::content::clip_data::ClipBody;
use crate::content::shared::Shared;
use crate::extras::{ClipData, ClipItem, DecodeErrorKind as Kind, Layout};

/// Scores by entity, a start, an end and extras.
const TEXT_LINK: Shape = All(&[Array(&All(&[String16, Words(1)])), Words(2), Bundle]);
const TEXT_LINKS: Shape = All(&[String16, Array(&Optional(&TEXT_LINK)), Bundle]);

impl Wire for ClipData {
    fn read(reader: &mut Reader) -> Result<Self> {
        reader.nested(|reader| {
            let mut body = ClipBody {
                label: reader.field("label", Wire::read)?,
                mime_types: reader.field("mimeTypes", Wire::read)?,
                extras: reader.field("extras", Wire::read)?,
                timestamp: reader.field("timestamp", Wire::read)?,
                is_styled: reader.field("isStyledText", Wire::read)?,
                classification: reader.field("classificationStatus", Wire::read)?,
                confidences: reader.field("confidences", Wire::read)?,
                items: Vec::new(),
            };
            // No public method sets an icon, and a Bitmap's layout is native code's own.
            if reader.field("icon", bool::read)? {
                return Err(reader
                    .error(Kind::UnknownLength("a Bitmap".into()))
                    .under("icon"));
            }
            body.items = reader.field("items", Wire::read)?;
            Ok(Self(Shared::new(body)))
        })
    }

    fn write(&self, writer: &mut Writer) {
        let has_icon = false;
        writer.nested(|writer| {
            writer.write(&self.0.label);
            writer.write(&self.0.mime_types);
            writer.write(&self.0.extras);
            writer.write(&self.0.timestamp);
            writer.write(&self.0.is_styled);
            writer.write(&self.0.classification);
            writer.write(&self.0.confidences);
            writer.write(&has_icon);
            writer.write(&self.0.items);
        });
    }
}

impl Wire for ClipItem {
    fn read(reader: &mut Reader) -> Result<Self> {
        let read_links = |it: &mut Reader| it.keep(|it| TEXT_LINKS.skip(it)).map(Box::new);
        Ok(Self {
            text: reader.field("text", Wire::read)?,
            html: reader.field("htmlText", string::read8)?,
            intent: reader.field("intent", |it| it.optional(Wire::read))?,
            intent_sender: if reader.layout >= Layout::Api35 {
                reader.field("intentSender", |it| it.optional(Wire::read))?
            } else {
                None
            },
            uri: reader.field("uri", |it| it.optional(Wire::read))?,
            activity: reader.field("activityInfo", |it| it.optional(Wire::read))?,
            text_links: reader.field("textLinks", |it| it.optional(read_links))?,
        })
    }

    fn write(&self, writer: &mut Writer) {
        writer.write(&self.text);
        string::write8(&self.html, writer);
        writer.optional(&self.intent, Wire::write);
        if writer.layout >= Layout::Api35 || self.intent_sender.is_some() {
            writer.require(Layout::Api35, "an IntentSender in a clip");
            writer.optional(&self.intent_sender, Wire::write);
        }
        writer.optional(&self.uri, Wire::write);
        writer.optional(&self.activity, Wire::write);
        writer.optional(&self.text_links, |links, writer| writer.kept(links));
    }
}
