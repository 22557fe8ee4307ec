//! What moves are played on: the model, Android, or a container on its host beside the model.

mod android;
mod container;
mod faults;
mod force_stop;
mod lockstep;
mod model;
mod target;

pub(crate) use android::{AndroidPlayer, COMPARED, Difference, ModelBesideAndroid};
pub(crate) use container::{ContainerRun, Monitor, Snapshot, SubjectPanic, message_of};
pub(crate) use faults::{adds_one_instance, objection};
pub(crate) use lockstep::{Lockstep, Position, StepLog};
pub(crate) use model::{ModelPlayer, advance, advance_if_possible};
pub use target::HostChoice;
pub(crate) use target::{Choice, Target};
