//! The `backstack` command, run as a user runs it. One module for each topic.

mod shell;
mod support;
