//! `Parcel.writeParcelable`: a class name, and a body whose length only that class knows.

use super::shape::Shape::{self, All, Binder, Bundle, String8, String16, Words};
use super::value::{has_length, tag};
use super::{NULL, Reader, Result, Writer, uri};
use crate::extras::error::shown;
use crate::extras::{DecodeErrorKind as Kind, EncodeError, JavaString, Value};

pub(super) const INTENT: &str = "android.content.Intent";
pub(super) const ACTIVITY_INFO: &str = "android.content.pm.ActivityInfo";
const CLIP_DATA: &str = "android.content.ClipData";
const BUNDLE: &str = "android.os.Bundle";

/// Framework classes that are not interpreted, but can be passed over where no length is given.
fn shape_of(class: &str) -> Option<Shape> {
    Some(match class {
        "android.accounts.Account" => All(&[String16, String16, String16]),
        "android.content.ComponentName" => All(&[String16, String16]),
        "android.content.pm.VersionedPackage" => All(&[String8, Words(2)]),
        "android.graphics.Point" | "android.graphics.PointF" | "android.util.SizeF" => Words(2),
        "android.graphics.Rect" | "android.graphics.RectF" | "android.os.ParcelUuid" => Words(4),
        "android.graphics.text.LineBreakConfig" => Words(3),
        "android.os.LocaleList" => String8,
        "android.os.UserHandle" => Words(1),
        BUNDLE | "android.os.PersistableBundle" => Bundle,
        "android.app.PendingIntent"
        | "android.content.IntentSender"
        | "android.os.Messenger"
        | "android.os.ResultReceiver" => Binder,
        _ => return None,
    })
}

/// Reads the Parcelable behind a value tag. From API 33 that has a length, so any class will do.
pub(super) fn read_tagged(reader: &mut Reader) -> Result<Value> {
    let class = reader.read()?;
    read_body(reader, class, has_length(tag::PARCELABLE, reader.layout))
}

/// Reads a Parcelable that has no length and may be null, as in an array.
pub(super) fn read_item(reader: &mut Reader) -> Result<Value> {
    match reader.read::<Option<JavaString>>()? {
        None => Ok(Value::Null),
        Some(class) if class == *BUNDLE => reader.read().map(Value::Bundle),
        Some(class) => read_body(reader, class, false),
    }
}

fn read_body(reader: &mut Reader, class: JavaString, fills_the_rest: bool) -> Result<Value> {
    let body = match class.as_str() {
        INTENT => return reader.read().map(Value::Intent),
        ACTIVITY_INFO => return reader.read().map(Value::ActivityInfo),
        CLIP_DATA => return reader.read().map(Value::ClipData),
        name if uri::class_ahead(reader) == Some(name) => return reader.read().map(Value::Uri),
        _ if fills_the_rest => reader.keep_rest()?,
        name => {
            let unknown = || Kind::UnknownLength(format!("the Parcelable {}", shown(name)));
            let shape = shape_of(name).ok_or_else(|| reader.error(unknown()))?;
            reader.keep(|reader| shape.skip(reader))?
        }
    };
    Ok(Value::Parcelable(class, Box::new(body)))
}

pub(super) fn write(value: &Value, writer: &mut Writer) {
    let named = |class: &str| JavaString::from(class);
    match value {
        Value::Null => writer.write(&NULL),
        Value::Bundle(it) => writer.write(&(named(BUNDLE), it.clone())),
        Value::Intent(it) => writer.write(&(named(INTENT), it.clone())),
        Value::ActivityInfo(it) => writer.write(&(named(ACTIVITY_INFO), it.clone())),
        Value::ClipData(it) => writer.write(&(named(CLIP_DATA), it.clone())),
        Value::Uri(it) => writer.write(&(named(uri::class_of(it, writer.layout)), it.clone())),
        Value::Parcelable(class, body) => {
            writer.write(class);
            writer.kept(body);
        }
        _ => writer.fail(EncodeError::Inexpressible(
            "a value that is no Parcelable in an array of them",
        )),
    }
}
