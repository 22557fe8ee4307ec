//! Scenarios: the file format, and playing one on the model or on a subject.

pub(crate) mod file;

pub(crate) use file::{Activity, Expectation, Scenario, Step};
