//! What a search sees of the two sides that it compares.

use backstack_model::{InstanceId, Refusal, Rule, State, Trace};

use super::Snapshot;
use crate::domain::{Failures, Halt, Move};
use crate::host::QueuedCallback;
use crate::support::digest::Digest;

/// The model and another side, which make the same moves and are compared after each.
pub(crate) trait Lockstep: Send {
    /// Takes both sides back to home, with nothing running. They begin there.
    fn reset(&mut self) -> Result<(), Halt>;

    fn position(&self) -> Position<'_>;

    /// Whether [`Self::step`] takes this move, as far as can be told without making it.
    fn can_make(&mut self, step: &Move) -> bool;

    /// After an error the sides have to be reset or restored.
    fn step(&mut self, step: &Move) -> Result<(), Halt>;

    /// What the last step did.
    fn log(&self) -> &StepLog;

    /// Equal for positions that differ only in ids and in the time.
    fn fingerprint(&self) -> u64;

    /// What the other side shows after a move that failed, for telling one failure from another.
    fn digest_subject(&self, _digest: &mut Digest) {}

    /// The same, leaving out a container's own state.
    fn fingerprint_of_the_view(&self) -> u64 {
        self.fingerprint()
    }

    /// The fingerprint that a move would lead to, if that can be told without making it.
    fn fingerprint_after(&self, _step: &Move) -> Option<u64> {
        None
    }

    /// How many moves it is worth making to be spared a reset.
    fn moves_per_reset(&self) -> usize {
        0
    }

    /// `None` if a side cannot be copied. A search then resets and replays.
    fn save(&self) -> Option<Snapshot> {
        None
    }

    fn restore(&mut self, _snapshot: &Snapshot) -> Option<()> {
        None
    }
}

/// All that the choice of the next move depends on.
#[derive(Clone, Copy)]
pub(crate) struct Position<'a> {
    pub(crate) model: &'a State,
    /// Callbacks on their way to a container, oldest first.
    pub(crate) held: &'a [QueuedCallback],
    /// Actions whose callbacks are held.
    pub(crate) in_flight: u8,
    /// The user has moved between tasks since the container last synced.
    pub(crate) is_unsynced: bool,
    /// Faults injected so far.
    pub(crate) faults: u8,
    /// Intents and results that wait for their receiver to resume.
    pub(crate) waiting: usize,
    /// Guests' processes that have a slot.
    pub(crate) processes: usize,
}

impl<'a> Position<'a> {
    /// With no container beside the model.
    pub(crate) fn of_model(model: &'a State) -> Self {
        Self {
            model,
            held: &[],
            in_flight: 0,
            is_unsynced: false,
            faults: 0,
            waiting: 0,
            processes: 0,
        }
    }

    pub(crate) fn is_settled(&self) -> bool {
        self.in_flight == 0
    }
}

/// Reused from step to step, so that a search allocates nothing for it.
#[derive(Default)]
pub(crate) struct StepLog {
    /// What the model did.
    pub(crate) trace: Trace,
    pub(crate) refusal: Option<Refusal>,
    /// The rule that decided the latest action, under which a violation is filed.
    pub(crate) rule: Option<Rule>,
    pub(crate) failures: Failures,
    /// Each with the native instance that it re-created, if that is known.
    pub(crate) deviations: Vec<(&'static str, Option<InstanceId>)>,
    pub(crate) at_stake: AtStake,
    /// The move was not made: the name of the reason.
    pub(crate) left_out: Option<&'static str>,
    /// It was left out because no command of a container can follow it.
    pub(crate) is_beyond_reach: bool,
    /// Android crashed halfway, and has left a state that the model is not held to.
    pub(crate) is_void: bool,
    /// A fault has left the container unable to follow any further move.
    pub(crate) is_last: bool,
    /// Callbacks were being held when the move began.
    pub(crate) was_racing: bool,
    /// The move failed, but has left both sides in one state.
    pub(crate) agrees_again: bool,
}

/// Which checks a step has made on something that could have been wrong.
#[derive(Default)]
pub(crate) struct AtStake {
    pub(crate) records: bool,
    /// The records have lifecycle states.
    pub(crate) record_states: bool,
    /// The subject has checked its own invariants.
    pub(crate) invariants: bool,
    pub(crate) lifecycles: bool,
    /// A launch was pending until the timeout.
    pub(crate) pending_launch: bool,
}

impl StepLog {
    /// Whether a search can go on from here.
    pub(crate) fn can_go_on(&self) -> bool {
        (self.failures.is_empty() || self.agrees_again) && !self.is_void && !self.is_last
    }

    pub(crate) fn clear(&mut self) {
        self.trace.clear();
        self.failures.clear();
        self.deviations.clear();
        (self.left_out, self.is_beyond_reach, self.is_void) = (None, false, false);
        (self.refusal, self.rule, self.at_stake, self.is_last) = Default::default();
    }
}
