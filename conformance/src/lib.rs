//! Checks an Android app container's back stack against a model of Android.
//!
//! To check a container that is written in Rust, implement [`subject::Container`] and
//! [`subject::Subject`], and give it to [`Verify`]. `examples/own_container.rs` does so.

#![forbid(unsafe_code)]

// In the order of `tests/layers.rs`: a module imports only from those above it.
mod support;

mod domain;

pub mod subject;

mod subjects;

mod host;

mod player;

mod scenario;

mod report;

mod app;

mod search;

mod jobs;

mod cli;

pub use cli::main;
pub use jobs::verify::{Profile, Verify};
pub use player::HostChoice;
pub use report::{Report, Verdict};
pub use support::error::Error;

/// For the fuzz targets.
#[doc(hidden)]
pub mod fuzzing {
    pub use crate::search::check_sequence;
}
