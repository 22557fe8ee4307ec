//! The `backstack` command, run as a user runs it. One module for each topic.

mod app_refusals;
mod app_support;
mod audit;
mod classic;
mod deviations;
mod diff_apps;
mod exec;
mod extras;
mod inspect;
mod reports;
mod shell;
mod support;
mod verify;
