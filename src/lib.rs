//! Android's back stack for app containers.

#![forbid(unsafe_code)]

mod content;
pub mod extras;

pub use content::{
    ActivityFlags, ActivityInfo, ComponentName, DocumentLaunchMode, Flags, Intent, LaunchMode, Uri,
    UserId,
};
pub use extras::ProxyExtras;
