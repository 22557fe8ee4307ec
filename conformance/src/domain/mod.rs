//! The plain types that the other layers share, with no file format in them. An activity is the
//! model's [`Declaration`](backstack_model::Declaration).

mod filters;
mod installed;
mod modes;
mod moves;
mod outcome;
mod property;
mod view;
mod words;

pub(crate) use filters::{FilterParts, Filters};
pub(crate) use installed::{Installed, OUTSIDE_PACKAGE};
pub(crate) use modes::{DocumentLaunchMode, LaunchMode};
pub(crate) use moves::{Conditions, ForceStop, HostCallback, Misdelivery, Move, Removal};
pub(crate) use outcome::{Halt, Observation, Outcome, Player};
pub(crate) use property::{Failure, Failures, Property};
pub(crate) use view::{InstanceView, REWRITTEN_FLAGS, RecentTask, TaskView, View, lasting_flags};
pub(crate) use words::{describe, flag_names};
