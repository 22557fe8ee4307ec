//! Checks an Android app container's back stack against a model of Android.
//!
//! The product is the `backstack` command; this library is its body.

#![forbid(unsafe_code)]

mod app;
mod cli;
mod error;
mod report;
mod scenario;
mod terminal;
mod text;

pub use cli::main;
