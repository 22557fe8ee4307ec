//! Subjects: the containers under test, behind one trait.
//!
//! The harness plays the guests and the host. It gives a [`Subject`] one [`Event`] at a time, and
//! the subject answers by calling the [`Host`], which offers only what an unprivileged app can do.

mod event;
mod features;
mod guests;
mod ids;
mod records;

use std::any::Any;
use std::sync::Arc;
use std::time::Duration;

use backstack::{
    Deviation, Flags, HostTaskId, Intent, Place, ProxyExtras, Slot, Stub, Time, Token, UserId,
};
use backstack_model::Refusal;

pub(crate) use event::{ActivityRef, Caller, Event};

pub(crate) use features::Features;
pub(crate) use guests::Guests;
pub(crate) use ids::{CanonicalIds, Fingerprint};
pub(crate) use records::{ActivityRecord, RecordState, Records, TaskRecord};

use crate::domain::Halt;

/// The closed list of deviations.
pub(crate) const DEVIATIONS: [&str; 3] = [
    "reorder-recreates",
    "reparent-recreates",
    "insert-recreates",
];

/// A kind of subject, from which fresh ones are made.
pub(crate) trait Container: Send + Sync {
    fn about(&self) -> &About;

    /// A subject with these guests installed and nothing running.
    fn boot(&self, guests: &Arc<Guests>) -> Result<Box<dyn Subject>, Ended>;
}

#[derive(Debug, Clone)]
pub(crate) struct About {
    pub(crate) name: String,
    pub(crate) version: String,
    /// The host installs an opaque and a translucent stub for each slot and variant.
    pub(crate) slots: u16,
    /// Variants beside the classic one, which is 0.
    pub(crate) extra_stubs: u8,
    pub(crate) launch_timeout: Duration,
    pub(crate) features: Features,
    /// Its subjects can be copied. Those of other containers get smaller searches.
    pub(crate) forks: bool,
}

pub(crate) trait Subject: Any + Send + Sync {
    /// Gives what a refused start throws at its caller.
    fn handle(
        &mut self,
        now: Time,
        event: &Event,
        host: &mut dyn Host,
    ) -> Result<Option<Refusal>, Ended>;

    /// Fills `records`, which comes empty. `false` if the subject does not show them.
    fn records(&mut self, records: &mut Records) -> Result<bool, Ended>;

    /// An independent copy. Without one, searches reset the subject and replay.
    fn fork(&self) -> Option<Box<dyn Subject>> {
        None
    }

    /// Becomes a copy of `original` in its own memory, which is faster than a fork. `false` if it cannot.
    fn copy_from(&mut self, _original: &dyn Subject) -> bool {
        false
    }

    /// Hashes all that decides its future, with ids passed through `names`. Needed with `fork`.
    fn fingerprint(&self, _names: &mut CanonicalIds, _hasher: &mut Fingerprint) {}
}

/// The subject's process crashed, hung or broke the protocol, as the text says.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Ended(pub(crate) String);

impl From<Ended> for Halt {
    fn from(ended: Ended) -> Self {
        Self::Ended(ended.0)
    }
}

/// As on a phone, a call that names a token or a task that has gone does nothing. Tasks change at
/// once; activities pause, resume and stop only after the event has been handled.
pub(crate) trait Host {
    /// Binds a slot to a guest's process. `app` is its package, or `shared:` and its shared user id.
    fn start_process(&mut self, slot: Slot, user: UserId, app: &str, name: &str);
    fn kill_process(&mut self, slot: Slot);
    /// `flags` act on the stub's class. The host encodes `extras`, and reads the guest from the bytes.
    fn start_stub(&mut self, stub: Stub, flags: Flags, extras: &ProxyExtras, place: Place);
    fn start_home(&mut self);
    fn finish(&mut self, token: Token);
    fn deliver_intent(&mut self, token: Token, intent: &Intent);
    fn deliver_result(&mut self, token: Token, request_code: u32, result_code: i32);
    fn move_to_front(&mut self, task: HostTaskId);
    fn move_to_back(&mut self, task: HostTaskId);
    fn remove_task(&mut self, task: HostTaskId);
    /// The container's tasks, front first.
    fn recent_tasks(&mut self) -> backstack::Recents<'_>;
    /// Declares that an instance is re-created where Android keeps it.
    fn deviate(&mut self, deviation: Deviation);
}
