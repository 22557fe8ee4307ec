//! The container's manifest, as the host has it installed.

use std::sync::Arc;

use backstack::{Slot, Stub};
use backstack_model::{ActivityId, Api, Declaration, Device, InstallError, Options};
use parking_lot::Mutex;

use crate::domain::OUTSIDE_PACKAGE;
use crate::subject::About;

pub(super) const PACKAGE: &str = "org.backstack.host";

/// The most that Android allows.
pub(crate) const MAX_RECENTS: u16 = 24;

/// Standard activities of one app and one affinity. Each slot is a process. After them come an
/// opaque and a translucent activity from outside.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct StubSet {
    slots: u16,
    pub(super) pairs: u16,
}

impl StubSet {
    pub(crate) fn new(about: &About) -> Result<Self, InstallError> {
        let (slots, pairs) = (about.slots, u16::from(about.extra_stubs) + 1);
        match 2 * usize::from(slots) * usize::from(pairs) {
            count if count + 2 + usize::from(slots) < ActivityId::UNKNOWN.index() => {
                Ok(Self { slots, pairs })
            }
            count => Err(InstallError::TooMany(count)),
        }
    }

    pub(super) fn outside(&self, translucent: bool) -> ActivityId {
        ActivityId(2 * self.slots * self.pairs + u16::from(translucent))
    }

    pub(super) fn declaration(&self, id: ActivityId) -> Declaration {
        let is_stub = self.stub(id).is_some();
        let package = if is_stub { PACKAGE } else { OUTSIDE_PACKAGE };
        let mut declared = Declaration::new(package, id.0.to_string());
        declared.translucent = id.0 % 2 == 1;
        if is_stub {
            (declared.process, declared.exported) = (Some(self.process(id)), false);
            declared.max_recents = Some(MAX_RECENTS);
        }
        declared
    }

    /// The model with these stubs installed. That takes longer than a short sequence, so it is kept.
    pub(super) fn device(&self, api: Api) -> Result<Arc<Device>, InstallError> {
        static DEVICES: Mutex<Vec<(StubSet, Arc<Device>)>> = Mutex::new(Vec::new());
        let mut devices = DEVICES.lock();
        if let Some((_, known)) = devices.iter().find(|it| it.0 == *self && it.1.api() == api) {
            return Ok(known.clone());
        }
        let mut options = Options::default();
        (options.processes, options.recents, options.deliveries) = (true, true, true);
        options.calls_from_elsewhere = true;
        let device = Arc::new(Device::new(
            api,
            &self.declarations_for_the_model(),
            options,
        )?);
        devices.push((*self, device.clone()));
        Ok(device)
    }

    /// The model starts a process only for an activity or a caller. So it gets one more package
    /// for each slot, which shares the container's uid and has the slot's process as its main one.
    fn declarations_for_the_model(&self) -> Vec<Declaration> {
        let members = (0..self.slots).filter_map(|slot| self.member(Slot(slot)));
        let callers =
            members.map(|it| Declaration::new(self.process(it), format!("caller{}", it.0)));
        let stubs = (0..=self.outside(true).0).map(|id| self.declaration(ActivityId(id)));
        let mut all = Vec::from_iter(stubs.chain(callers));
        for own in all.iter_mut().filter(|it| it.package != OUTSIDE_PACKAGE) {
            own.shared_user_id = Some(PACKAGE.to_owned());
        }
        all
    }

    /// An activity of the package whose context calls from the process of a stub.
    pub(super) fn caller_in_process_of(&self, id: ActivityId) -> ActivityId {
        ActivityId(self.outside(true).0 + 1 + id.0 / 2 / self.pairs)
    }

    /// The stub whose declaration has this name.
    pub(super) fn named(name: &str) -> Option<ActivityId> {
        name.parse().ok().map(ActivityId)
    }

    pub(super) fn process(&self, id: ActivityId) -> String {
        format!("{PACKAGE}.p{}", id.0 / 2 / self.pairs)
    }

    /// `None` if the manifest has no such stub.
    pub(super) fn id(&self, stub: Stub) -> Option<ActivityId> {
        let variant = u16::from(stub.variant);
        (stub.slot.0 < self.slots && variant < self.pairs).then(|| {
            ActivityId(2 * (stub.slot.0 * self.pairs + variant) + u16::from(stub.translucent))
        })
    }

    /// The inverse of [`Self::id`].
    pub(super) fn stub(&self, id: ActivityId) -> Option<Stub> {
        (id < self.outside(false)).then_some(Stub {
            slot: Slot(id.0 / 2 / self.pairs),
            translucent: id.0 % 2 == 1,
            variant: (id.0 / 2 % self.pairs) as u8,
        })
    }

    /// One of the stubs that run in a slot.
    pub(super) fn member(&self, slot: Slot) -> Option<ActivityId> {
        self.id(Stub {
            slot,
            translucent: false,
            variant: 0,
        })
    }
}
