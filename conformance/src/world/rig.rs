//! What many worlds share: the setup, and room to note what one move did.

use std::sync::Arc;

use backstack_model::{InstanceId, Refusal, Trace, UserId};

use crate::host::{StubSet, Wiring};
use crate::play::{Fault, Halt, Installed};
use crate::subject::{About, Features, Guests, Records};

/// Containers are held to the behaviour that Android has had since this level.
const OLDEST_LEVEL: u32 = 34;

pub(crate) struct Rig {
    pub(crate) installed: Arc<Installed>,
    pub(crate) features: Features,
    /// In milliseconds: enough for every launch to time out.
    pub(super) patience: u64,
    pub(super) wiring: Wiring,
    pub(super) records: Records,
    pub(crate) native_trace: Trace,
    pub(crate) native_refusal: Option<Refusal>,
    pub(super) refusal: Option<Refusal>,
    pub(super) threw: Option<String>,
    pub(super) acting_user: Option<UserId>,
    /// Each with the native instance that it re-created, if that is known.
    pub(crate) deviations: Vec<(&'static str, Option<InstanceId>)>,
    /// The subject showed its records, and they were checked.
    pub(crate) saw_records: bool,
}

impl Rig {
    pub(crate) fn new(installed: Arc<Installed>, about: &About) -> Result<Self, Halt> {
        let api = installed.device.api();
        if !Self::takes(api) {
            let why = format!("containers are checked at API {OLDEST_LEVEL} and up");
            return Err(Halt::Unsupported(why));
        }
        let stubs = StubSet::new(about, api).map_err(|error| Halt::Ended(error.to_string()))?;
        let guests = Guests::new(installed.clone());
        let timeout = u32::try_from(about.launch_timeout.as_millis()).unwrap_or(u32::MAX);
        Ok(Self {
            installed,
            features: about.features,
            patience: u64::from(timeout) + 1,
            wiring: Wiring::new(Arc::new(stubs), Arc::new(guests)),
            records: Records::default(),
            native_trace: Trace::new(),
            native_refusal: None,
            refusal: None,
            threw: None,
            acting_user: None,
            deviations: Vec::new(),
            saw_records: false,
        })
    }

    pub(crate) fn takes(api: backstack_model::Api) -> bool {
        api.level() >= OLDEST_LEVEL
    }

    /// What the last move broke.
    pub(crate) fn faults(&self) -> &[Fault] {
        &self.wiring.faults
    }

    pub(super) fn begin_move(&mut self) {
        self.wiring.begin_move();
        self.native_trace.clear();
        self.deviations.clear();
        (self.native_refusal, self.refusal, self.acting_user) = (None, None, None);
        (self.saw_records, self.threw) = (false, None);
    }
}
