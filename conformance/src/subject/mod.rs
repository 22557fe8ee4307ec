//! What a container implements in order to be checked.
//!
//! The harness plays the guests and the host. It gives a [`Subject`] one [`Event`] at a time, and
//! the subject answers by calling the [`Host`], which offers only what an unprivileged app can do.

mod event;
mod features;
mod guests;
mod ids;
mod intents;
mod more_features;
mod records;

use std::any::Any;
use std::sync::Arc;
use std::time::Duration;

use backstack::{
    ActivityResult, Command, Deviation, Flags, HostTaskId, Intent, Place, ProxyExtras,
    ResultRequest, Slot, Stub, Time, Token, UserId,
};

pub use backstack_model::Refusal;
pub use event::{ActivityRef, Caller, Event};

pub use features::Features;
pub use guests::Guests;
pub use ids::{CanonicalIds, Fingerprint};
pub(crate) use intents::{DISTINCT_EXTRAS, GuestIntent, request_with_who, result_with_data};
pub use more_features::MoreFeatures;
pub(crate) use more_features::feature_names;
pub(crate) use records::Details;
pub use records::{ActivityRecord, RecordState, Records, TaskRecord};

use crate::domain::Halt;

/// The closed list of deviations.
pub(crate) const DEVIATIONS: [&str; 3] = [
    "reorder-recreates",
    "reparent-recreates",
    "insert-recreates",
];

/// What a start that was refused throws at its caller; `Ok(None)` for every other event.
pub type Handled = Result<Option<Refusal>, Ended>;

/// A kind of subject, from which fresh ones are made.
pub trait Container: Send + Sync {
    /// Its name, its stubs and what it supports.
    fn about(&self) -> &About;

    /// A subject with these guests installed and nothing running.
    ///
    /// # Errors
    ///
    /// If there can be none, which ends the run.
    fn boot(&self, guests: &Arc<Guests>) -> Result<Box<dyn Subject>, Ended>;
}

/// What the harness has to know of a container.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct About {
    /// For reports.
    pub name: String,
    /// For reports.
    pub version: String,
    /// The host installs an opaque and a translucent stub for each slot and variant.
    pub slots: u16,
    /// Variants beside the classic one, which is 0.
    pub extra_stubs: u8,
    /// How long it waits for a started stub to be created.
    pub launch_timeout: Duration,
    /// Moves that need any other feature are left out, and the report says so.
    pub features: Features,
    /// The same for the further features.
    pub more_features: MoreFeatures,
    /// Its subjects have [`Subject::fork`]. Those of other containers get smaller searches.
    pub forks: bool,
    /// Given if the copies are in another process: from how many states a search goes on that
    /// differ in the subject's fingerprint alone.
    pub(crate) fingerprint_limit: Option<u32>,
}

impl About {
    /// With the classic pair of stubs, a launch timeout of 2 s and all [`Features`], and without
    /// [`MoreFeatures`] or forks.
    pub fn new(name: impl Into<String>, version: impl Into<String>, slots: u16) -> Self {
        Self {
            name: name.into(),
            version: version.into(),
            slots,
            extra_stubs: 0,
            launch_timeout: Duration::from_secs(2),
            features: Features::all(),
            more_features: MoreFeatures::empty(),
            forks: false,
            fingerprint_limit: None,
        }
    }
}

/// One running container.
pub trait Subject: Any + Send + Sync {
    /// Does what `event` calls for. A panic is reported as a violation.
    ///
    /// # Errors
    ///
    /// If the subject cannot go on at all, which ends the run.
    fn handle(&mut self, now: Time, event: &Event, host: &mut dyn Host) -> Handled;

    /// Fills `records`, which comes empty. `false` if the subject does not show them.
    ///
    /// # Errors
    ///
    /// As for [`Self::handle`].
    fn records(&mut self, _records: &mut Records) -> Result<bool, Ended> {
        Ok(false)
    }

    /// An independent copy. Without one, searches reset the subject and replay.
    fn fork(&self) -> Option<Box<dyn Subject>> {
        None
    }

    /// Becomes a copy of `original` in its own memory, which is faster than a fork. `false` if it cannot.
    fn copy_from(&mut self, _original: &dyn Subject) -> bool {
        false
    }

    /// Hashes all that decides its future, with ids passed through `ids`. Whatever it leaves out,
    /// a search treats as making no difference.
    fn fingerprint(&self, _ids: &mut CanonicalIds, _hasher: &mut Fingerprint) {}
}

/// The subject cannot go on: for one, its process crashed, hung or broke the protocol.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Ended(pub(crate) String);

impl Ended {
    /// With the reason that the report gives.
    pub fn new(reason: impl ToString) -> Self {
        Self(reason.to_string())
    }
}

impl From<Ended> for Halt {
    fn from(ended: Ended) -> Self {
        Self::Ended(ended.0)
    }
}

/// A stub's own intent, for [`Host::start_stubs`].
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct StubStart<'a> {
    /// Its class.
    pub stub: Stub,
    /// They act on that class.
    pub flags: Flags,
    /// They name the guest.
    pub extras: &'a ProxyExtras,
    /// Its action.
    pub action: Option<&'a str>,
    /// Its data URI. The tag of [`Place::NewTask`] takes its place.
    pub data: Option<&'a str>,
    /// Its MIME type.
    pub mime_type: Option<&'a str>,
}

impl<'a> StubStart<'a> {
    /// With no action, data or type.
    pub fn new(stub: Stub, flags: Flags, extras: &'a ProxyExtras) -> Self {
        Self {
            stub,
            flags,
            extras,
            action: None,
            data: None,
            mime_type: None,
        }
    }
}

/// What an unprivileged app can do. The harness implements it.
///
/// As on a phone, a call that names a token or a task that has gone does nothing, but a start from
/// a destroyed activity is made with `NEW_TASK`. Tasks change at once; activities pause, resume and stop
/// only after the event has been handled.
pub trait Host {
    /// Binds a slot to a guest's process. `app` is its package, or `shared:` and its shared user id.
    fn start_process(&mut self, slot: Slot, user: UserId, app: &str, name: &str);
    /// Kills the slot's process.
    fn kill_process(&mut self, slot: Slot);
    /// `flags` act on the stub's class. The host encodes `extras`, and reads the guest from the bytes.
    fn start_stub(&mut self, stub: Stub, flags: Flags, extras: &ProxyExtras, place: Place);
    /// `startActivity`, or with several stubs `startActivities`, which [`Place::InTask`] lacks.
    /// Without a place the application context calls, and sets no tag. The host routes the result
    /// of a `request`, which takes one stub and [`Place::From`].
    fn start_stubs(
        &mut self,
        starts: &[StubStart],
        place: Option<Place>,
        _request: Option<&ResultRequest>,
    ) {
        let place = place.unwrap_or(Place::NewTask(backstack::TaskId(0)));
        for it in starts {
            self.start_stub(it.stub, it.flags, it.extras, place);
        }
    }
    /// Brings home to the front.
    fn start_home(&mut self);
    /// Finishes a stub, without a result.
    fn finish(&mut self, token: Token);
    /// The same with a result, which the host gives to the stub that asked it for one.
    fn finish_with_result(&mut self, token: Token, _result: &ActivityResult) {
        self.finish(token);
    }
    /// The same on the guest's main thread: after the event's other calls, if its process lives.
    fn post_finish(&mut self, token: Token, result: &ActivityResult) {
        self.finish_with_result(token, result);
    }
    /// Calls the guest's `onNewIntent`: now if it is visible, or else before it resumes.
    fn deliver_intent(&mut self, token: Token, intent: &Intent);
    /// Calls the guest's `onActivityResult`: now if it is resumed, or else before it resumes.
    fn deliver_result(&mut self, token: Token, request_code: u32, result_code: i32);
    /// The same with the request's `resultWho` and the result's data.
    fn deliver_result_with_data(
        &mut self,
        token: Token,
        request: &ResultRequest,
        result: &ActivityResult,
    ) {
        self.deliver_result(token, request.code, result.code);
    }
    /// The extras of a stub that is being created, if the host can give them. A subject that takes
    /// them has to [`swap`](Self::swap) the guest in, unless they are forged or it has finished.
    fn stub_extras(&mut self, _who: ActivityRef) -> Option<ProxyExtras> {
        None
    }
    /// Launches the guest in its stub's place, with this intent.
    fn swap(&mut self, _who: ActivityRef, _intent: &Intent) {}
    /// `ActivityManager.moveTaskToFront`
    fn move_to_front(&mut self, task: HostTaskId);
    /// `Activity.moveTaskToBack`
    fn move_to_back(&mut self, task: HostTaskId);
    /// `AppTask.finishAndRemoveTask`
    fn remove_task(&mut self, task: HostTaskId);
    /// The container's tasks, front first.
    fn recent_tasks(&mut self) -> backstack::Recents<'_>;
    /// Declares that an instance is re-created where Android keeps it.
    fn deviate(&mut self, deviation: Deviation);

    /// Makes the call for a command of [`backstack::Stack`]. [`Command::Sync`] is left to the caller.
    fn execute(&mut self, command: &Command) {
        match *command {
            Command::StartProcess { slot, ref process } => {
                self.start_process(slot, process.user(), process.app(), process.name());
            }
            Command::KillProcess(slot) => self.kill_process(slot),
            Command::StartStub {
                stub,
                flags,
                ref extras,
                place,
            } => self.start_stub(stub, flags, extras, place),
            Command::StartHome => self.start_home(),
            Command::Finish(token) => self.finish(token),
            Command::DeliverNewIntent { token, ref intent } => self.deliver_intent(token, intent),
            Command::DeliverResult {
                token,
                ref request,
                ref result,
            } => self.deliver_result_with_data(token, request, result),
            Command::MoveTaskToFront(task) => self.move_to_front(task),
            Command::MoveTaskToBack(task) => self.move_to_back(task),
            Command::RemoveTask(task) => self.remove_task(task),
            Command::Deviated(deviation) => self.deviate(deviation),
            Command::Sync => {}
        }
    }
}
