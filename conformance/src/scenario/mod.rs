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

pub(crate) use file::{Activity, Expectation, Scenario, Step};
pub(crate) use film::film;
pub(crate) use load::{load, parse};
pub(crate) use record::record;
pub(crate) use run::{Played, Verdict, play, run};
pub(crate) use script::Script;
