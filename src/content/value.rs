use serde::{Deserialize, Serialize};

use super::binder::Binder;
use super::bundle::Bundle;
use super::clip_data::ClipData;
use super::opaque::Opaque;
use super::string::JavaString;
use super::{ActivityInfo, Intent, Uri};

/// Anything that a [`Bundle`] can hold: one variant for each of Parcel's value tags.
///
/// Floating-point numbers are held as their bits, so that values compare and hash exactly.
/// `From<f32>` and `From<f64>` make them.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Value {
    /// A null of any type.
    Null,
    /// `boolean`
    Boolean(bool),
    /// `byte`
    Byte(i8),
    /// `char`. Before API 33 there is no tag for it, nor for arrays of `short`, `char` or `float`.
    Char(u16),
    /// `short`
    Short(i16),
    /// `int`
    Int(i32),
    /// `long`
    Long(i64),
    /// The bits of a `float`.
    Float(u32),
    /// The bits of a `double`.
    Double(u64),
    /// `String`
    String(JavaString),
    /// Any other `CharSequence`.
    Text(Text),
    /// `Size`: width and height.
    Size(i32, i32),
    /// `SizeF`: the bits of width and height.
    SizeF(u32, u32),
    /// `IBinder`
    Binder(Binder),
    /// `Bundle`
    Bundle(Bundle),
    /// `PersistableBundle`
    PersistableBundle(Bundle),
    /// `Intent`
    Intent(Intent),
    /// `Uri`
    Uri(Uri),
    /// `ClipData`
    ClipData(ClipData),
    /// `ActivityInfo`
    ActivityInfo(ActivityInfo),
    /// Any other `Parcelable`: its class and its body.
    Parcelable(JavaString, Box<Opaque>),
    /// A `Serializable`: its class and its Java serialization stream, which is never read.
    Serializable(JavaString, Vec<u8>),
    /// `boolean[]`
    BooleanArray(Vec<bool>),
    /// `byte[]`
    ByteArray(Vec<u8>),
    /// `char[]`
    CharArray(Vec<u16>),
    /// `short[]`
    ShortArray(Vec<i16>),
    /// `int[]`
    IntArray(Vec<i32>),
    /// `long[]`
    LongArray(Vec<i64>),
    /// The bits of each `float` in an array.
    FloatArray(Vec<u32>),
    /// The bits of each `double` in an array.
    DoubleArray(Vec<u64>),
    /// `String[]`
    StringArray(Vec<Option<JavaString>>),
    /// `CharSequence[]`
    TextArray(Vec<Text>),
    /// `Parcelable[]`: each item is null, a Bundle or one of the Parcelable variants.
    ParcelableArray(Vec<Value>),
    /// `Object[]`
    ObjectArray(Vec<Value>),
    /// `List`
    List(Vec<Value>),
    /// `Map`, in the order in which it was written.
    Map(Vec<(Value, Value)>),
    /// `SparseArray`
    SparseArray(Vec<(i32, Value)>),
    /// `SparseBooleanArray`
    SparseBooleanArray(Vec<(i32, bool)>),
    /// A value that holds something of unknown length, and so is kept whole.
    #[non_exhaustive]
    Unread {
        /// Parcel's tag for its type.
        tag: i32,
        /// What follows the tag and the length.
        body: Box<Opaque>,
    },
}

/// A `CharSequence`, which may be null and may carry styling.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Text {
    pub(crate) string: Option<JavaString>,
    /// The spans of a `Spanned`, with the zero that ends them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) spans: Option<Box<Opaque>>,
}

impl Text {
    /// Text without styling.
    pub fn plain(string: impl Into<JavaString>) -> Self {
        Self {
            string: Some(string.into()),
            spans: None,
        }
    }

    /// The characters, unless the text is null.
    pub fn as_str(&self) -> Option<&str> {
        super::string::text_of(&self.string)
    }
}

macro_rules! value_from {
    ($($source:ty => $make:expr,)*) => {$(
        impl From<$source> for Value {
            fn from(source: $source) -> Self {
                $make(source)
            }
        }
    )*};
}

value_from! {
    bool => Value::Boolean,
    i32 => Value::Int,
    i64 => Value::Long,
    f32 => |number: f32| Value::Float(number.to_bits()),
    f64 => |number: f64| Value::Double(number.to_bits()),
    &str => |text: &str| Value::String(text.into()),
    String => |text: String| Value::String(text.into()),
    Vec<u8> => Value::ByteArray,
    Binder => Value::Binder,
    Bundle => Value::Bundle,
    Intent => Value::Intent,
    Uri => Value::Uri,
    ActivityInfo => Value::ActivityInfo,
}
