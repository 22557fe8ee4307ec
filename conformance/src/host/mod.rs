//! What a container runs on: its guests' processes and a queue of callbacks that can be late, over a
//! platform that keeps the tasks of stubs. That is the model, or [`android`] itself.

pub(crate) mod android;
mod callbacks;
mod commands;
mod extras;
mod platform;
mod simulated;
mod starts;
mod state;
mod stubs;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use backstack::{Deviation, RecentTask};
use backstack_model::{Callback, InstanceId};

use android::{Android, AndroidPlatform};
pub(crate) use callbacks::QueuedCallback;
pub(crate) use commands::stub_of;
use extras::{ExtrasDecoder, Guest};
pub(crate) use platform::Call;
use platform::{Listed, Placed, Platform};
use simulated::{SavedPlatform, SimulatedPlatform};
pub(crate) use state::{Delivery, HostState, LiveStub, host_task_id, task_of};
use state::{GuestProcess, token_of};
pub(crate) use stubs::MAX_RECENTS;
use stubs::StubSet;

use crate::domain::{Failures, Halt, HostCallback};
use crate::subject::{About, CanonicalIds, Fingerprint, Guests, MoreFeatures};

/// The value of `--host`, once opened.
#[derive(Clone)]
pub(crate) enum HostKind {
    Simulated,
    Android(Arc<Android>),
}

pub(crate) struct StubHost {
    stubs: StubSet,
    guests: Arc<Guests>,
    has_result_data: bool,
    platform: Box<dyn Platform>,
    pub(crate) state: HostState,
    pub(crate) faults: HostFaults,
    pub(crate) log: HostLog,
    /// Stubs that have left their tasks, until the platform is at rest.
    pub(crate) finishing: Vec<LiveStub>,
    /// With their result codes, until the container's turn ends.
    posted_finishes: Vec<(InstanceId, i32)>,
    /// Since the lifecycle last ran.
    has_changed: bool,
    decoder: ExtrasDecoder,

    // Buffers, so that a search allocates nothing for them.
    callbacks: Vec<(InstanceId, Callback)>,
    placed: Vec<Placed>,
    listed: Vec<Listed>,
    task_list: Vec<RecentTask>,
}

/// All that a search saves and restores.
pub(crate) struct SavedHost {
    state: HostState,
    platform: SavedPlatform,
}

/// How the host misbehaves in this move.
#[derive(Default)]
pub(crate) struct HostFaults {
    /// It ignores starts that would create a stub.
    pub(crate) drops_starts: bool,
    pub(crate) drops_reorders: bool,
    /// Callbacks of this kind never arrive: `created` of new stubs, or `destroyed`.
    pub(crate) loses: Option<HostCallback>,
    pub(crate) misses_swaps: bool,
    /// How many new stubs are yet to be created as themselves.
    pub(crate) missed_swaps: u8,
    /// It lists at most this many recent tasks.
    pub(crate) list_limit: Option<usize>,
    /// A transition has ended before the container hears of it.
    pub(crate) is_late: bool,
}

/// What the host has seen in this move.
#[derive(Default)]
pub(crate) struct HostLog {
    /// What the container's commands broke.
    pub(crate) failures: Failures,
    pub(crate) deviations: Vec<Deviation>,
    /// Each method that was called on a guest, with its stub.
    pub(crate) calls: Vec<(InstanceId, Callback)>,
    /// The new intents and results among those.
    pub(crate) delivered: Vec<Delivery>,
    /// How many commands have had an effect.
    pub(crate) commands: usize,
}

impl HostKind {
    fn open(&self, stubs: StubSet, api: backstack_model::Api) -> Result<Box<dyn Platform>, Halt> {
        Ok(match self {
            Self::Simulated => Box::new(SimulatedPlatform::new(&stubs, api).map_err(ended)?),
            Self::Android(android) => {
                let lease = android.lease(api).map_err(ended)?;
                Box::new(AndroidPlatform::new(lease, stubs))
            }
        })
    }
}

impl StubHost {
    pub(crate) fn new(kind: &HostKind, about: &About, guests: Arc<Guests>) -> Result<Self, Halt> {
        let api = guests.installed.device.api();
        let stubs = StubSet::new(about).map_err(ended)?;
        Ok(Self {
            platform: kind.open(stubs, api)?,
            state: HostState::default(),
            stubs,
            guests,
            has_result_data: about.more_features.contains(MoreFeatures::RESULT_DATA),
            faults: HostFaults::default(),
            log: HostLog::default(),
            finishing: Vec::new(),
            posted_finishes: Vec::new(),
            has_changed: false,
            decoder: ExtrasDecoder::new(api),
            callbacks: Vec::new(),
            placed: Vec::new(),
            listed: Vec::new(),
            task_list: Vec::new(),
        })
    }

    /// Back to home, with nothing running.
    pub(crate) fn reset(&mut self) {
        self.platform.reset();
        self.state = HostState::default();
    }

    pub(crate) fn begin_move(&mut self) {
        (self.has_changed, self.faults) = Default::default();
        self.finishing.clear();
        self.posted_finishes.clear();
        self.log.failures.clear();
        self.log.deviations.clear();
        self.log.calls.clear();
        self.log.delivered.clear();
    }

    /// The live ones, and then those that are finishing.
    pub(crate) fn stubs(&self) -> impl Iterator<Item = &LiveStub> {
        self.state.stubs.iter().chain(&self.finishing)
    }

    /// `None` for an activity from outside.
    pub(crate) fn is_translucent(&self, stub: &LiveStub) -> Option<bool> {
        self.stubs.stub(stub.class).map(|it| it.translucent)
    }

    /// The task that was used last.
    pub(crate) fn last_used(&mut self) -> Option<backstack_model::TaskId> {
        self.listed.clear();
        self.platform.list(&mut self.listed);
        self.listed.first().map(|it| it.task)
    }

    /// The results and intents that the platform keeps for stubs, beyond those that a right
    /// container may cause on its way. Misrouted ones pile up, and would keep a search from ending.
    pub(crate) fn piled_up(&self) -> usize {
        self.platform.waiting().saturating_sub(2)
    }

    /// An error if the platform has broken down.
    pub(crate) fn check(&self) -> Result<(), Halt> {
        self.platform.check()
    }

    /// `native` names a native instance independently of its number.
    pub(crate) fn fingerprint(
        &self,
        native: impl Fn(Option<InstanceId>) -> u64,
        ids: &mut CanonicalIds,
        hasher: &mut Fingerprint,
    ) {
        self.platform.fingerprint(hasher);
        self.state.fingerprint(native, ids, hasher);
    }

    /// `None` if the platform cannot be copied.
    pub(crate) fn save(&self) -> Option<SavedHost> {
        Some(SavedHost {
            platform: self.platform.save()?,
            state: self.state.clone(),
        })
    }

    pub(crate) fn restore(&mut self, saved: &SavedHost) {
        self.platform.restore(&saved.platform);
        self.state.clone_from(&saved.state);
    }
}

fn ended(error: impl ToString) -> Halt {
    Halt::Ended(error.to_string())
}
