//! Android and a container side by side: each move is made on both, and they are compared.

mod act;
mod compare;
mod events;
mod ledger;
mod panics;
mod player;
mod records;
mod rig;

use std::hash::{BuildHasher, Hash, Hasher};

use backstack::Time;
use backstack_model::{InstanceId, Rule, State};
use smallvec::SmallVec;

pub(crate) use player::ContainerPlayer;
pub(crate) use rig::Rig;

use crate::host::Phone;
use crate::play::Halt;
use crate::subject::{Container, Names, Subject};
use ledger::Ledger;

pub(crate) struct World {
    pub(crate) native: State,
    pub(crate) phone: Phone,
    subject: Box<dyn Subject>,
    now: Time,
    ledger: Ledger,
    /// Native instances up to this number have had a stub found for them.
    paired_up_to: u32,
    /// What has happened since the two sides were last compared.
    unsettled: Unsettled,
    /// Faults injected so far.
    pub(crate) faults: u8,
    /// The rule that decided the last action, under which a violation is filed.
    pub(crate) rule: Option<Rule>,
}

#[derive(Debug, Clone, Default)]
struct Unsettled {
    /// Actions whose callbacks were held.
    in_flight: u8,
    /// The host misbehaved, so the container has until the launch timeout to recover.
    disturbed: bool,
    /// The instances that Android reordered, and those that it moved to another task.
    reordered: SmallVec<[InstanceId; 2]>,
    reparented: SmallVec<[InstanceId; 2]>,
}

impl Unsettled {
    fn while_in_flight(&self) -> Self {
        match self.in_flight {
            0 => Self::default(),
            _ => self.clone(),
        }
    }
}

impl World {
    pub(crate) fn new(rig: &Rig, container: &dyn Container) -> Result<Self, Halt> {
        let subject = container.boot(&rig.wiring.guests);
        Ok(Self {
            native: rig.installed.device.home(),
            phone: Phone::new(&rig.wiring.stubs),
            subject: subject.map_err(|ended| Halt::Ended(ended.0))?,
            now: Time(0),
            ledger: Ledger::default(),
            unsettled: Unsettled::default(),
            paired_up_to: 0,
            faults: 0,
            rule: None,
        })
    }

    /// `None` if the subject cannot be copied.
    pub(crate) fn fork(&self) -> Option<Self> {
        Some(Self {
            subject: self.subject.fork()?,
            native: self.native.clone(),
            phone: self.phone.clone(),
            ledger: self.ledger.clone(),
            unsettled: self.unsettled.while_in_flight(),
            ..*self
        })
    }

    /// Like [`Self::fork`] of `original`, into memory that is already there.
    pub(crate) fn imitate(&mut self, original: &Self) -> Option<()> {
        let Self {
            native,
            phone,
            subject,
            now,
            ledger,
            paired_up_to,
            unsettled,
            faults,
            rule,
        } = self;
        if !subject.imitate(&*original.subject) {
            *subject = original.subject.fork()?;
        }
        native.clone_from(&original.native);
        phone.clone_from(&original.phone);
        ledger.copy_from(&original.ledger);
        *unsettled = original.unsettled.while_in_flight();
        (*now, *paired_up_to) = (original.now, original.paired_up_to);
        (*faults, *rule) = (original.faults, original.rule);
        Some(())
    }

    pub(crate) fn is_settled(&self) -> bool {
        self.unsettled.in_flight == 0
    }

    pub(crate) fn in_flight(&self) -> u8 {
        self.unsettled.in_flight
    }

    /// Intents and results that wait for their receiver to resume.
    pub(crate) fn waiting(&self) -> usize {
        self.ledger.len()
    }

    /// Equal for worlds that differ only in ids and in the time.
    pub(crate) fn fingerprint(&self) -> u64 {
        let mut hasher = foldhash::quality::FixedState::default().build_hasher();
        let mut names = Names::default();
        let place = |id: Option<InstanceId>| {
            let live = |id| self.native.instances().iter().position(|it| it.id() == id);
            id.map_or(0, |id| live(id).map_or(1, |at| at as u64 + 2))
        };
        self.native.hash(&mut hasher);
        self.phone.fingerprint(place, &mut names, &mut hasher);
        self.ledger.fingerprint(place, &mut hasher);
        let unsettled = &self.unsettled;
        hasher.write_u16(u16::from_le_bytes([self.faults, unsettled.in_flight]));
        if !self.is_settled() {
            let instances = self.native.instances().iter();
            instances.for_each(|it| (it.id().get() <= self.paired_up_to).hash(&mut hasher));
            unsettled.disturbed.hash(&mut hasher);
            for moved in [&unsettled.reordered, &unsettled.reparented] {
                moved.len().hash(&mut hasher);
                moved
                    .iter()
                    .for_each(|&id| place(Some(id)).hash(&mut hasher));
            }
        }
        self.subject.fingerprint(&mut names, &mut hasher);
        hasher.finish()
    }
}
