//! The extras of a stub's intent, in Android's own Parcel format.

mod layout;
mod proxy;

pub use crate::content::binder::Binder;
pub use crate::content::bundle::Bundle;
pub use crate::content::clip_data::{ClipData, ClipItem};
pub use crate::content::opaque::Opaque;
pub use crate::content::string::JavaString;
pub use crate::content::value::{Text, Value};
pub use layout::{Layout, UnknownLayout};
pub use proxy::{ProxyExtras, ProxyKey, RestoreError};
