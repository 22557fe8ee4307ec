//! The `backstack` command, run as a user runs it. One module for each topic.

#[cfg(unix)]
mod android;
mod android_fixtures;
#[cfg(unix)]
mod android_launcher;
#[cfg(unix)]
mod android_support;
mod app_projects;
mod app_refusals;
mod app_support;
mod audit;
mod audit_output;
mod classic;
mod corpus;
mod deviations;
mod diff_apps;
mod exec;
#[cfg(unix)]
mod exec_states;
mod explain;
mod explore;
mod extras;
mod inspect;
mod regressions;
mod reports;
mod rules;
mod run;
mod run_refusals;
mod schema;
mod shell;
mod support;
mod typed;
mod verify;
