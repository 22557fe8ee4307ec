//! Scenarios: the file format, and playing one on the model or on a subject.

mod cast;
mod expect;
pub(crate) mod file;
mod film;
mod flags;
mod given;
mod load;
mod record;
mod run;
mod script;

pub(crate) use expect::thrown;
pub(crate) use file::{Activity, Expectation, Scenario, Step};
pub(crate) use film::film;
pub(crate) use flags::parse as parse_flags;
pub(crate) use load::{check_version, files, load, parse};
pub(crate) use record::record;
pub(crate) use run::{Beat, Played, Verdict, play, run};
pub(crate) use script::Script;
