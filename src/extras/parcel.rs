//! The way in and out: `decode` and `encode` for each value that travels in a Parcel of its own.

use super::wire::{Reader, Wire, Writer};
use super::{Bundle, DecodeError, EncodeError, Layout, ProxyExtras};
use crate::{ActivityInfo, Intent};

/// The largest Parcel that is read or written: 1 MiB, the size of a process's Binder buffer.
pub const MAX_BYTES: usize = 1 << 20;

/// How deep Bundles, intents, lists and the like may lie within one another.
///
/// In proxy extras the guest's own extras are at depth 3.
pub const MAX_DEPTH: usize = 32;

/// The contents of an `android.os.Parcel`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Parcel {
    /// The data.
    pub bytes: Vec<u8>,
    /// The objects table: the offset of each binder in `bytes`, in ascending order.
    pub binders: Vec<usize>,
}

macro_rules! parcelled {
    ($($value:ty: $writer:literal,)*) => {$(
        impl $value {
            #[doc = concat!("Reads what `", $writer, "` wrote. `binders` is the Parcel's objects table.")]
            ///
            /// # Errors
            ///
            /// Unless the bytes and the table are exactly one such value in this layout, and
            /// within the limits. [`DecodeErrorKind`](super::DecodeErrorKind) lists the causes.
            pub fn decode(bytes: &[u8], binders: &[usize], layout: Layout) -> Result<Self, DecodeError> {
                Reader::whole(bytes, binders, layout, Self::read)
            }

            #[doc = concat!("Writes what `", $writer, "` would.")]
            ///
            /// # Errors
            ///
            /// If it is beyond the limits, or holds something that `layout` cannot express.
            pub fn encode(&self, layout: Layout) -> Result<Parcel, EncodeError> {
                Writer::whole(layout, self)
            }
        }
    )*};
}

parcelled! {
    ProxyExtras: "Bundle.writeToParcel",
    Bundle: "Bundle.writeToParcel",
    Intent: "Intent.writeToParcel",
    ActivityInfo: "ActivityInfo.writeToParcel",
}
