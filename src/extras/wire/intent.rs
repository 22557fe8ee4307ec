//! `Intent.writeToParcel`

use super::shape::Shape::{self, All, Array, Binder, String8, Words};
use super::string::{read8, write8};
use super::{NULL, Reader, Result, Wire, Writer};
use crate::content::intent::IntentBody;
use crate::content::shared::Shared;
use crate::extras::{ClipData, JavaString, Layout};
use crate::{ComponentName, Flags, Intent};

/// `UserHandle.USER_CURRENT`
const CURRENT_USER: i32 = -2;
/// The token that names the intent's creator, and the kind, key and index of each nested intent.
const CREATOR_TOKEN: Shape = All(&[Binder, Array(&All(&[Words(1), String8, Words(1)]))]);

impl Wire for Intent {
    fn read(reader: &mut Reader) -> Result<Self> {
        reader.nested(read_fields)
    }

    fn write(&self, writer: &mut Writer) {
        writer.nested(|writer| write_fields(self, writer));
    }
}

fn read_fields(reader: &mut Reader) -> Result<Intent> {
    let mut body = IntentBody {
        action: reader.field("action", read8)?,
        data: reader.field("data", Wire::read)?,
        mime_type: reader.field("type", read8)?,
        identifier: reader.field("identifier", read8)?,
        ..IntentBody::default()
    };
    let flags = Flags::from_bits_retain(reader.field("flags", Wire::read)?);
    if reader.layout >= Layout::Api35 {
        body.extended_flags = reader.field("extendedFlags", Wire::read)?;
    }
    body.package = reader.field("package", read8)?;
    let component = reader.field("component", Wire::read)?;
    body.source_bounds = reader.field("sourceBounds", |it| it.optional(read_rect))?;
    body.categories = reader.field("categories", |it| it.list(|it| it.required(read8)))?;
    body.selector = reader.field("selector", |it| it.optional(Intent::read))?;
    body.clip_data = reader.field("clipData", |it| it.optional(ClipData::read))?;
    let content_user = reader.field("contentUserHint", Wire::read)?;
    body.content_user = Some(content_user).filter(|&user| user != CURRENT_USER);
    body.extras = reader.field("extras", Wire::read)?;
    if reader.layout >= Layout::Api33 {
        body.original = reader.field("originalIntent", |it| it.optional(Intent::read))?;
    }
    if reader.layout >= Layout::Api36 {
        let read_token = |it: &mut Reader| it.keep(|it| CREATOR_TOKEN.skip(it)).map(Box::new);
        body.creator_token = reader.field("creatorTokenInfo", |it| it.optional(read_token))?;
    }
    Ok(Intent {
        component,
        flags,
        body: Shared::new(body),
    })
}

fn write_fields(intent: &Intent, writer: &mut Writer) {
    let body = &intent.body;
    write8(&body.action, writer);
    writer.write(&body.data);
    write8(&body.mime_type, writer);
    write8(&body.identifier, writer);
    writer.write(&intent.flags.bits());
    if writer.layout >= Layout::Api35 || body.extended_flags != 0 {
        writer.require(Layout::Api35, "an intent's extended flags");
        writer.write(&body.extended_flags);
    }
    write8(&body.package, writer);
    writer.write(&intent.component);
    writer.optional(&body.source_bounds, |rect, it| {
        rect.iter().for_each(|edge| it.write(edge))
    });
    writer.list(&body.categories, |category, it| write8(category, it));
    writer.optional(&body.selector, Intent::write);
    writer.optional(&body.clip_data, ClipData::write);
    writer.write(&body.content_user.unwrap_or(CURRENT_USER));
    writer.write(&body.extras);
    if writer.layout >= Layout::Api33 || body.original.is_some() {
        writer.require(Layout::Api33, "an original intent");
        writer.optional(&body.original, Intent::write);
    }
    if writer.layout >= Layout::Api36 || body.creator_token.is_some() {
        writer.require(Layout::Api36, "an intent's creator token");
        writer.optional(&body.creator_token, |token, writer| writer.kept(token));
    }
}

fn read_rect(reader: &mut Reader) -> Result<[i32; 4]> {
    Ok([
        reader.read()?,
        reader.read()?,
        reader.read()?,
        reader.read()?,
    ])
}

impl Wire for Option<ComponentName> {
    fn read(reader: &mut Reader) -> Result<Self> {
        let Some(package) = reader.read::<Option<JavaString>>()? else {
            return Ok(None);
        };
        Ok(Some(ComponentName::new(
            package,
            reader.read::<JavaString>()?,
        )))
    }

    fn write(&self, writer: &mut Writer) {
        let Some(component) = self else {
            return writer.write(&NULL);
        };
        writer.write(&component.0.package);
        writer.write(&component.0.class);
    }
}
