//! A guest in a container on its host, beside the same guest on the model. Each move is
//! made on both, and they are compared.

mod act;
mod compare;
mod deliveries;
mod events;
mod given;
mod outside;
mod panics;
mod player;
mod reach;
mod records;

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use backstack::Time;
use backstack_model::{Api, InstanceId, Refusal, Rule, State, UserId};
use smallvec::SmallVec;

use super::{Lockstep, Position, StepLog};
use crate::domain::{Halt, Installed, Move, Property};
use crate::host::{HostKind, SavedHost, StubHost};
use crate::subject::{CanonicalIds, Container, Features, Fingerprint, Guests, Records, Subject};
use deliveries::ExpectedDeliveries;

/// Containers are held to the behaviour that Android has had since this level.
const OLDEST_LEVEL: u32 = 34;

pub(crate) struct ContainerRun {
    container: Arc<dyn Container>,
    installed: Arc<Installed>,
    guests: Arc<Guests>,
    features: Features,

    /// `None` only during a reset: the old one goes first, so that its process can be used again.
    subject: Option<Box<dyn Subject>>,
    host: StubHost,
    oracle: Oracle,

    log: StepLog,
    answer: Answer,
    /// A buffer for the subject to fill.
    records: Records,
}

/// A copy of everything that a move changes.
pub(crate) struct Snapshot {
    subject: Box<dyn Subject>,
    host: SavedHost,
    oracle: Oracle,
}

/// What the guest should see, and how far the container has been checked against that.
#[derive(Clone)]
struct Oracle {
    native: State,
    deliveries: ExpectedDeliveries,
    now: Time,
    /// Native instances up to this number have had a stub found for them.
    paired_up_to: u32,
    unsettled: Unsettled,
    /// Faults injected so far.
    faults: u8,
    /// A guest's process has died.
    has_killed: bool,
    /// The rule that decided the latest action.
    rule: Option<Rule>,
}

/// What has happened since the two sides were last compared.
#[derive(Clone, Default)]
struct Unsettled {
    /// Actions whose callbacks were held.
    in_flight: u8,
    /// The host misbehaved, so the container has until the launch timeout to recover.
    disturbed: bool,
    /// The instances that Android reordered, and those that it moved to another task.
    reordered: SmallVec<[InstanceId; 2]>,
    reparented: SmallVec<[InstanceId; 2]>,
}

/// How the container answered the call of this move, and whose call it was.
#[derive(Default)]
struct Answer {
    user: Option<UserId>,
    refusal: Option<Refusal>,
    threw: Option<String>,
    /// The stubs that a deviation has put in an instance's place, and that had yet to show.
    uncreated_replacements: SmallVec<[InstanceId; 2]>,
}

impl ContainerRun {
    pub(crate) fn new(
        container: &Arc<dyn Container>,
        host: &HostKind,
        installed: &Arc<Installed>,
    ) -> Result<Self, Halt> {
        if !Self::supports(installed.device.api()) {
            let why = format!("containers are checked at API {OLDEST_LEVEL} and up");
            return Err(Halt::Unsupported(why));
        }
        let guests = Arc::new(Guests::new(installed.clone()));
        Ok(Self {
            host: StubHost::new(host, container.about(), guests.clone())?,
            subject: Some(container.boot(&guests)?),
            oracle: Oracle::new(installed),
            features: container.about().features,
            container: container.clone(),
            installed: installed.clone(),
            guests,
            log: StepLog::default(),
            answer: Answer::default(),
            records: Records::default(),
        })
    }

    pub(crate) fn supports(api: Api) -> bool {
        api.level() >= OLDEST_LEVEL
    }

    fn is_settled(&self) -> bool {
        self.oracle.unsettled.in_flight == 0
    }

    fn begin_move(&mut self) {
        self.host.begin_move();
        self.log.clear();
        self.answer = Answer::default();
    }
}

impl Lockstep for ContainerRun {
    fn reset(&mut self) -> Result<(), Halt> {
        self.subject = None;
        self.subject = Some(self.container.boot(&self.guests)?);
        self.host.reset();
        self.oracle = Oracle::new(&self.installed);
        Ok(())
    }

    fn position(&self) -> Position<'_> {
        Position {
            model: &self.oracle.native,
            held: &self.host.state.queue,
            in_flight: self.oracle.unsettled.in_flight,
            faults: self.oracle.faults,
            waiting: self.oracle.deliveries.len(),
            processes: self.host.state.processes.len(),
        }
    }

    fn can_make(&mut self, step: &Move) -> bool {
        self.begin_move();
        self.is_supported(step).is_ok() && self.is_possible(step)
    }

    fn step(&mut self, step: &Move) -> Result<(), Halt> {
        self.begin_move();
        self.is_supported(step)?;
        self.oracle.faults = self.oracle.faults.saturating_add(step.is_fault().into());
        let made = panics::catching(|| self.make(step)).unwrap_or_else(|message| {
            let (failures, detail) = (
                &mut self.log.failures,
                format!("the subject threw: {message}"),
            );
            failures.append(&mut self.host.log.failures);
            failures.add(Property::MatchesReference, detail);
            self.answer.threw = Some(message);
            Ok(())
        });
        self.log.rule = self.oracle.rule;
        self.host.check().and(made)
    }

    fn log(&self) -> &StepLog {
        &self.log
    }

    fn fingerprint(&self) -> u64 {
        let Oracle {
            native, unsettled, ..
        } = &self.oracle;
        let mut hasher = Fingerprint::new();
        let mut ids = CanonicalIds::default();
        let place = |id: Option<InstanceId>| {
            let live = |id| native.instances().iter().position(|it| it.id() == id);
            id.map_or(0, |id| live(id).map_or(1, |at| at as u64 + 2))
        };
        native.hash(&mut hasher);
        self.host.fingerprint(place, &mut ids, &mut hasher);
        self.oracle.deliveries.fingerprint(place, &mut hasher);
        hasher.write_u16(u16::from_le_bytes([
            self.oracle.faults,
            unsettled.in_flight << 1 | u8::from(self.oracle.has_killed),
        ]));
        if !self.is_settled() {
            for instance in native.instances() {
                (instance.id().get() <= self.oracle.paired_up_to).hash(&mut hasher);
            }
            unsettled.disturbed.hash(&mut hasher);
            for moved in [&unsettled.reordered, &unsettled.reparented] {
                moved.len().hash(&mut hasher);
                for &id in moved {
                    place(Some(id)).hash(&mut hasher);
                }
            }
        }
        if let Some(subject) = &self.subject {
            subject.fingerprint(&mut ids, &mut hasher);
        }
        hasher.finish()
    }

    fn save(&self) -> Option<Snapshot> {
        Some(Snapshot {
            subject: self.subject.as_ref()?.fork()?,
            host: self.host.save()?,
            oracle: self.oracle.clone(),
        })
    }

    fn restore(&mut self, snapshot: &Snapshot) -> Option<()> {
        let subject = self.subject.as_mut()?;
        if !subject.copy_from(&*snapshot.subject) {
            *subject = snapshot.subject.fork()?;
        }
        self.host.restore(&snapshot.host);
        self.oracle.copy_from(&snapshot.oracle);
        Some(())
    }
}

impl Oracle {
    fn new(installed: &Installed) -> Self {
        Self {
            native: installed.device.home(),
            deliveries: ExpectedDeliveries::default(),
            now: Time(0),
            paired_up_to: 0,
            unsettled: Unsettled::default(),
            faults: 0,
            has_killed: false,
            rule: None,
        }
    }

    /// A search does this for every transition, and a derived `clone_from` would allocate anew.
    fn copy_from(&mut self, saved: &Self) {
        let Self {
            native,
            deliveries,
            now,
            paired_up_to,
            unsettled,
            faults,
            has_killed,
            rule,
        } = self;
        native.clone_from(&saved.native);
        deliveries.copy_from(&saved.deliveries);
        *unsettled = match saved.unsettled.in_flight {
            0 => Unsettled::default(),
            _ => saved.unsettled.clone(),
        };
        (*now, *paired_up_to) = (saved.now, saved.paired_up_to);
        (*faults, *has_killed, *rule) = (saved.faults, saved.has_killed, saved.rule);
    }
}
