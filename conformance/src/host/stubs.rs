//! The container's manifest, as the host has it installed.

use backstack::{Slot, Stub};
use backstack_model::{ActivityId, Api, Declaration, Device, InstallError, Options};

use crate::subject::About;

/// Standard activities of one app and one affinity. Each slot is a process.
pub(crate) struct StubSet {
    pub(crate) device: Device,
    slots: u16,
    pairs: u16,
}

impl StubSet {
    pub(crate) fn new(about: &About, api: Api) -> Result<Self, InstallError> {
        let pairs = u16::from(about.extra_stubs) + 1;
        let per_slot = 2 * usize::from(pairs);
        let count = usize::from(about.slots) * per_slot;
        if count >= ActivityId::UNKNOWN.index() {
            return Err(InstallError::TooMany(count));
        }
        let declarations = (0..count).map(|number| {
            let mut stub = Declaration::new("host", number.to_string());
            stub.process = Some(format!(":p{}", number / per_slot));
            stub.translucent = number % 2 == 1;
            stub
        });
        let mut options = Options::default();
        options.processes = true;
        Ok(Self {
            device: Device::new(api, &declarations.collect::<Vec<_>>(), options)?,
            slots: about.slots,
            pairs,
        })
    }

    /// `None` if the manifest has no such stub.
    pub(super) fn id(&self, stub: Stub) -> Option<ActivityId> {
        let variant = u16::from(stub.variant);
        (stub.slot.0 < self.slots && variant < self.pairs).then(|| {
            ActivityId(2 * (stub.slot.0 * self.pairs + variant) + u16::from(stub.translucent))
        })
    }

    /// The inverse of [`Self::id`].
    pub(super) fn stub(&self, id: ActivityId) -> Stub {
        Stub {
            slot: Slot(id.0 / 2 / self.pairs),
            translucent: Self::is_translucent(id),
            variant: (id.0 / 2 % self.pairs) as u8,
        }
    }

    /// One of the stubs that run in a slot.
    pub(super) fn member(&self, slot: Slot) -> Option<ActivityId> {
        self.id(Stub {
            slot,
            translucent: false,
            variant: 0,
        })
    }

    pub(super) fn is_translucent(stub: ActivityId) -> bool {
        stub.0 % 2 == 1
    }
}
