//! Checks an Android app container's back stack against a model of Android.
//!
//! The product is the `backstack` command; this library is its body.

#![forbid(unsafe_code)]

mod app;
mod cli;
mod error;
mod host;
mod play;
mod report;
mod scenario;
mod subject;
mod terminal;
mod text;
mod world;

pub use cli::main;
