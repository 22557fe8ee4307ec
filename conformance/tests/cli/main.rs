//! The `backstack` command, run as a user runs it. One module for each topic.

mod app_refusals;
mod app_support;
mod classic;
mod exec;
mod audit;
mod diff_apps;
mod extras;
mod inspect;
mod shell;
mod support;
