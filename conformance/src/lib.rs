//! Checks an Android app container's back stack against a model of Android.
//!
//! The product is the `backstack` command; this library is its body.

#![forbid(unsafe_code)]

mod app;
mod catalogue;
mod cli;
mod error;
mod explain;
mod host;
mod play;
mod report;
mod scenario;
mod search;
mod subject;
mod terminal;
mod text;
mod verify;
mod world;

pub use cli::main;

/// For the fuzz targets.
#[doc(hidden)]
pub mod fuzzing {
    pub use crate::search::check_sequence;
}
