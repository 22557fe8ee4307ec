//! What activities run on: [`android`] itself, and the simulated host.
//!
//! The simulated host is the model again, with only the container's stubs installed, plus the guests'
//! processes and a queue of callbacks that can be late.

pub(crate) mod android;
mod callbacks;
mod commands;
mod extras;
mod state;
mod stubs;

use std::sync::Arc;

use backstack::{Deviation, RecentTask};
use backstack_model::{InstallError, InstanceId, Trace};

pub(crate) use callbacks::QueuedCallback;
use extras::{ExtrasDecoder, Guest};
pub(crate) use state::{Delivery, HostState, LiveStub, host_task_id, task_of};
use state::{GuestProcess, token_of};
use stubs::StubSet;

use crate::domain::{Failures, View};
use crate::subject::{About, Guests};

pub(crate) struct SimulatedHost {
    stubs: StubSet,
    guests: Arc<Guests>,
    /// All that a search saves and restores.
    pub(crate) state: HostState,
    pub(crate) faults: HostFaults,
    pub(crate) log: HostLog,
    /// What has happened to the stubs since the lifecycle last ran.
    trace: Trace,
    unsettled: bool,
    decoder: ExtrasDecoder,
    task_list: Vec<RecentTask>,
}

/// How the host misbehaves in this move.
#[derive(Default)]
pub(crate) struct HostFaults {
    /// It ignores starts that would create a stub.
    pub(crate) drops_starts: bool,
    /// It lists at most this many recent tasks.
    pub(crate) list_limit: Option<usize>,
}

/// What the host has seen in this move.
#[derive(Default)]
pub(crate) struct HostLog {
    /// What the container's commands broke.
    pub(crate) failures: Failures,
    pub(crate) deviations: Vec<Deviation>,
    /// The stubs that were resumed.
    pub(crate) resumed: Vec<InstanceId>,
    /// What guests saw, in order.
    pub(crate) delivered: Vec<Delivery>,
    /// How many commands have had an effect.
    pub(crate) commands: usize,
}

impl SimulatedHost {
    pub(crate) fn new(about: &About, guests: Arc<Guests>) -> Result<Self, InstallError> {
        let api = guests.installed.device.api();
        let stubs = StubSet::new(about, api)?;
        Ok(Self {
            state: HostState::new(&stubs),
            stubs,
            guests,
            faults: HostFaults::default(),
            log: HostLog::default(),
            trace: Trace::new(),
            unsettled: false,
            decoder: ExtrasDecoder::new(api),
            task_list: Vec::new(),
        })
    }

    /// Back to home, with nothing running.
    pub(crate) fn reset(&mut self) {
        self.state = HostState::new(&self.stubs);
    }

    pub(crate) fn begin_move(&mut self) {
        (self.unsettled, self.faults) = Default::default();
        self.trace.clear();
        self.log.failures.clear();
        self.log.deviations.clear();
        self.log.resumed.clear();
        self.log.delivered.clear();
    }

    pub(crate) fn view(&self) -> View {
        View::of(&self.stubs.device, &self.state.tasks)
    }
}
