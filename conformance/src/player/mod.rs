//! What moves are played on: the model alone, or a container on its host beside the model.

mod container;
mod lockstep;
mod model;
mod target;

pub(crate) use container::{ContainerRun, Snapshot};
pub(crate) use lockstep::{Lockstep, Position, StepLog};
pub(crate) use model::{ModelPlayer, advance, advance_if_possible, can_be_dropped};
pub(crate) use target::{Choice, Target};
