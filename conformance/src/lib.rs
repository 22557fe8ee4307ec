//! Checks an Android app container's back stack against a model of Android.
//!
//! The product is the `backstack` command; this library is its body.

#![forbid(unsafe_code)]

// In the order of `tests/layers.rs`: a module imports only from those above it.
mod support;

mod domain;

mod subject;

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

/// For the fuzz targets.
#[doc(hidden)]
pub mod fuzzing {
    pub use crate::search::check_sequence;
}
