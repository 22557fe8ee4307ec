//! The Android values that a container passes around: intents, components and their attributes.
//!
//! All are immutable and shared, so cloning or hashing one takes the same few nanoseconds however
//! much it holds. Each keeps what it was decoded from, so that it encodes to the same bytes.

pub(crate) mod activity_info;
pub(crate) mod binder;
pub(crate) mod bundle;
pub(crate) mod clip_data;
pub(crate) mod component;
pub(crate) mod flags;
pub(crate) mod intent;
pub(crate) mod opaque;
pub(crate) mod shared;
pub(crate) mod string;
pub(crate) mod uri;
pub(crate) mod user;
pub(crate) mod value;

pub use activity_info::{ActivityInfo, DocumentLaunchMode, LaunchMode};
pub use component::ComponentName;
pub use flags::{ActivityFlags, Flags};
pub use intent::Intent;
pub use uri::Uri;
pub use user::UserId;
