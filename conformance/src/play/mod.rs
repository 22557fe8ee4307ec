//! Moves, and whoever plays them: the model alone, or a container beside it.

mod filters;
mod installed;
mod moves;
mod native;
mod property;
mod view;
mod words;

use backstack_model::{Callback, InstanceId, Refusal, State, Trace};

pub(crate) use filters::{FilterParts, Filters};
pub(crate) use installed::Installed;
pub(crate) use moves::{Conditions, Move};
pub(crate) use native::{ModelPlayer, advance, advance_if_possible, can_be_dropped};
pub(crate) use property::{Fault, Property};
pub(crate) use view::{Seen, SeenTask, View};
pub(crate) use words::{describe, flag_names};

pub(crate) trait Player {
    fn play(&mut self, step: &Move) -> Result<Outcome, Halt>;

    /// What the guest sees.
    fn view(&self) -> View;

    /// What it would see if it were installed natively.
    fn native(&self) -> &State;

    /// No callback is being held, so the two views should agree.
    fn is_settled(&self) -> bool;
}

/// What one move did. Instances go by their native ids.
#[derive(Debug, Clone, Default)]
pub(crate) struct Outcome {
    pub(crate) refusal: Option<Refusal>,
    /// The new intents and results that the guests saw, in order.
    pub(crate) delivered: Vec<(InstanceId, Callback)>,
    /// Each deviation that was declared, with the instance that it re-created.
    pub(crate) deviations: Vec<(&'static str, Option<InstanceId>)>,
    pub(crate) faults: Vec<Fault>,
    /// The message of the subject's panic or exception.
    pub(crate) threw: Option<String>,
    pub(crate) native_refusal: Option<Refusal>,
    pub(crate) native_trace: Trace,
}

/// Why a move has no outcome.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Halt {
    /// The move lies outside what this player takes on.
    Unsupported(String),
    /// The move makes no sense here, such as a call from an instance that has gone.
    Impossible(String),
    /// The subject's process crashed, hung or broke the protocol.
    Ended(String),
}
