//! How each value lies in a Parcel. Every file holds the reading and the writing of one thing.

mod activity_fields;
mod activity_info;
mod binder;
mod bundle;
mod clip_data;
mod intent;
mod parcelable;
mod primitives;
mod proxy;
mod reader;
mod shape;
mod string;
mod text;
mod uri;
mod value;
mod writer;

pub(super) use reader::Reader;
pub(super) use writer::Writer;

type Result<T> = std::result::Result<T, super::DecodeError>;

/// A value with one form in a Parcel. `write` gives back exactly the bytes that `read` took.
pub(super) trait Wire: Sized {
    fn read(reader: &mut Reader) -> Result<Self>;
    fn write(&self, writer: &mut Writer);
}

/// The length or the count of a null.
const NULL: i32 = -1;
/// Everything in a Parcel is padded to a multiple of this many bytes.
const WORD: usize = 4;
