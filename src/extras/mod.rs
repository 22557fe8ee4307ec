//! The extras of a stub's intent, in Android's own Parcel format.
//!
//! A stub is launched with bytes from outside the container's process. The decoder trusts none of
//! them: it never panics, takes time and memory in proportion to its input, and stops at
//! [`MAX_BYTES`] and [`MAX_DEPTH`]. Whatever it accepts encodes to the same bytes and the same
//! binder offsets again, so a guest loses no extra, even of a class that only the guest knows.
//!
//! Start at [`ProxyExtras`].

mod error;
mod layout;
mod parcel;
mod proxy;
mod wire;

pub use crate::content::binder::Binder;
pub use crate::content::bundle::Bundle;
pub use crate::content::clip_data::{ClipData, ClipItem};
pub use crate::content::opaque::Opaque;
pub use crate::content::string::JavaString;
pub use crate::content::value::{Text, Value};
pub use error::{DecodeError, DecodeErrorKind, EncodeError};
pub use layout::{Layout, UnknownLayout};
pub use parcel::{MAX_BYTES, MAX_DEPTH, Parcel};
pub use proxy::{ProxyExtras, ProxyKey, RestoreError};
