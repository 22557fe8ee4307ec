//! Whoever plays moves, and what comes of each.

use std::collections::BTreeSet;

use backstack_model::{
    ActivityId, Callback, Device, Event, GivenTask, InstanceId, Refusal, Rule, RuleSet, State,
    Trace,
};

use super::{Failure, Move, View, lasting_flags};

/// One device with the activities installed, natively or in a container. It is all that
/// scenarios, recordings and explanations know of what they run on.
pub(crate) trait Player {
    /// Sets up these tasks. Called once, before the first move.
    fn begin(&mut self, given: &[GivenTask]) -> Result<Outcome, Halt>;

    fn play(&mut self, step: &Move) -> Result<Outcome, Halt>;
}

/// What one move did.
#[derive(Debug, Clone, Default)]
pub(crate) struct Outcome {
    pub(crate) native: Observation,
    /// The side that is held against the native one, if there is one. Its instances go by their
    /// native ids.
    pub(crate) subject: Option<Observation>,
    pub(crate) failures: Vec<Failure>,
    /// Each deviation that was declared, with the instance that it re-created.
    pub(crate) deviations: Vec<(&'static str, Option<InstanceId>)>,
    /// The message of the subject's panic or exception.
    pub(crate) threw: Option<String>,
    /// Callbacks are being held, so the two sides need not agree yet.
    pub(crate) callbacks_held: bool,
}

/// What one side shows of a move.
#[derive(Debug, Clone, Default)]
pub(crate) struct Observation {
    /// The tasks afterwards.
    pub(crate) view: View,
    /// What the move threw at its caller.
    pub(crate) refusal: Option<Refusal>,
    /// A bug of Android's threw a `NullPointerException` at the caller. The model has no such bugs.
    pub(crate) crashed: bool,
    /// In order. A native side gives at least [`Event::Created`] and [`Event::Callback`].
    pub(crate) events: Vec<Event>,
    /// Only the model has rules.
    pub(crate) rules: RuleSet,
    pub(crate) deciding_rule: Option<Rule>,
}

/// Why a move has no outcome.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Halt {
    /// The move lies outside what this player supports.
    #[error("{0}")]
    Unsupported(String),
    /// The move makes no sense here, such as a call from an instance that has gone.
    #[error("{0}")]
    Impossible(String),
    /// The player's process crashed, hung or broke its protocol.
    #[error("{0}")]
    Ended(String),
}

impl Outcome {
    /// The side under test.
    pub(crate) fn actual(&self) -> &Observation {
        self.subject.as_ref().unwrap_or(&self.native)
    }
}

impl Observation {
    pub(crate) fn of_model(
        device: &Device,
        state: &State,
        trace: &Trace,
        refusal: Option<Refusal>,
    ) -> Self {
        let mut view = View::of(device, state);
        for instance in view.tasks.iter_mut().flat_map(|task| &mut task.instances) {
            let creation = (trace.intents().iter()).find(|it| it.creates && it.to == instance.id);
            instance.created_with = creation.and_then(|it| lasting_flags(it.intent.flags));
        }
        Self {
            view,
            refusal,
            crashed: false,
            events: trace.events().to_vec(),
            rules: trace.fired(),
            deciding_rule: trace.deciding_rule(),
        }
    }

    pub(crate) fn created(&self) -> impl Iterator<Item = (InstanceId, ActivityId)> {
        self.events.iter().filter_map(|event| match *event {
            Event::Created(id, activity) => Some((id, activity)),
            _ => None,
        })
    }

    /// The instance may have come and gone within the move.
    pub(crate) fn activity_of(&self, id: InstanceId, before: &View) -> Option<ActivityId> {
        let created = self.created().find(|it| it.0 == id).map(|it| it.1);
        created.or_else(|| Some(before.find(id)?.activity))
    }

    pub(crate) fn callbacks(&self) -> impl Iterator<Item = (InstanceId, Callback)> {
        self.events.iter().filter_map(|event| match *event {
            Event::Callback(to, callback) => Some((to, callback)),
            _ => None,
        })
    }

    /// Each instance's callbacks, with the instances in the order of their first ones.
    pub(crate) fn callbacks_by_instance(&self) -> Vec<(InstanceId, Vec<Callback>)> {
        let mut lists: Vec<(InstanceId, Vec<Callback>)> = Vec::new();
        for (to, callback) in self.callbacks() {
            match lists.iter_mut().find(|(id, _)| *id == to) {
                Some((_, list)) => list.push(callback),
                None => lists.push((to, vec![callback])),
            }
        }
        lists
    }

    /// The receiver of each result, with its request code and its result code.
    pub(crate) fn results(&self) -> impl Iterator<Item = (InstanceId, (u16, i32))> {
        self.callbacks()
            .filter_map(|(to, callback)| match callback {
                Callback::Result {
                    request_code,
                    result_code,
                } => Some((to, (request_code, result_code))),
                _ => None,
            })
    }

    /// The instances that got a new intent, by number.
    pub(crate) fn intent_receivers(&self) -> BTreeSet<InstanceId> {
        let is_intent = |it: &(_, Callback)| matches!(it.1, Callback::NewIntent(_));
        self.callbacks().filter(is_intent).map(|it| it.0).collect()
    }

    /// The new intents and results among the callbacks.
    pub(crate) fn deliveries(&self) -> impl Iterator<Item = (InstanceId, Callback)> {
        self.callbacks()
            .filter(|(_, it)| matches!(it, Callback::NewIntent(_) | Callback::Result { .. }))
    }
}
