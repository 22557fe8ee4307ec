//! Android's back stack for app containers.
//!
//! A container runs guest apps behind its own stub activities, so Android applies launch modes,
//! affinities and intent flags to the stubs and not to the guests. [`Stack`] applies them to the
//! guests, and tells the container which [`Command`]s make the host's tasks of stubs look the same.
//!
//! - [`Stack`] gives the calling order, and `examples/embed.rs` shows it at work.
//! - [`Config`] names the stubs and prints their manifest entries.
//! - [`Package`] and [`IntentFilter`] describe a guest.
//! - [`extras`] reads and writes the bytes that a stub's intent carries.

#![forbid(unsafe_code)]

mod config;
mod content;
mod error;
pub mod extras;
mod host;
mod ids;
mod resolve;
mod stack;

pub use config::{Config, ConfigError, Stub};
pub use content::{
    ActivityFlags, ActivityInfo, ComponentName, DocumentLaunchMode, Flags, Intent, LaunchMode, Uri,
    UserId,
};
pub use error::{BrokenInvariant, Error, InstallError, SnapshotError, StartError};
pub use extras::ProxyExtras;
pub use host::{
    ActivityResult, Command, Deviation, DeviationKind, GuestProcess, Place, RecentTask, Recents,
    ResultRequest,
};
pub use ids::{ActivityId, HostTaskId, Slot, TaskId, Time, Token};
pub use resolve::{
    IntentFilter, Package, Pattern, PatternError, Resolution, UriRelativeFilterGroup,
};
pub use stack::{
    ActivityView, Attempt, Caller, Created, Lifecycle, Outcome, ProcessView, Renaming, Restored,
    Stack, Started, TaskView,
};
