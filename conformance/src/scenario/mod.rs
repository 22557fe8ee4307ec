//! Scenarios and rules: their file formats, playing one, and recording moves as one.

pub(crate) mod catalogue;
mod expect;
pub(crate) mod file;
mod resolve;

mod flags;

mod load;
mod record;
mod run;
mod script;
mod transcript;

pub(crate) use expect::thrown;
pub(crate) use file::{Activity, Expectation, Scenario, Step};

pub(crate) use flags::parse as parse_flags;
pub(crate) use load::{check_version, files, load, parse};
pub(crate) use record::record;
pub(crate) use run::{Played, Status, moves_for_a_container, observe, play, run};
pub(crate) use script::Script;
pub(crate) use transcript::{Detail, transcribe};
