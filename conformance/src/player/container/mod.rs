//! A guest in a container on its host, beside the same guest on the model. Each move is
//! made on both, and they are compared.

mod act;
mod compare;
mod deliveries;
mod details;
mod deviations;
mod events;
mod given;
mod intents;
mod lifecycles;
mod mismatch;
mod monitor;
mod outside;
mod packages;
mod player;
mod preconditions;
mod reach;
mod records;

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use backstack::Time;
use backstack_model::{
    ActivityId, Api, GivenTask, InstanceId, Refusal, Rule, State, TaskId, UserId,
};
use smallvec::SmallVec;

use super::{Lockstep, Position, StepLog};
use crate::domain::{Halt, Installed, Move, Property};
use crate::host::{HostKind, LiveStub, SavedHost, StubHost};
use crate::subject::{
    CanonicalIds, Container, Features, Fingerprint, Guests, MoreFeatures, Records, Subject,
};
use crate::support::digest::Digest;
use deliveries::ExpectedDeliveries;
use monitor::History;
pub(crate) use monitor::{Monitor, SubjectPanic, message_of};

/// Containers are held to the behaviour that Android has had since this level.
const OLDEST_LEVEL: u32 = 34;

pub(crate) struct ContainerRun {
    container: Arc<dyn Container>,
    installed: Arc<Installed>,
    guests: Arc<Guests>,
    features: Features,
    more_features: MoreFeatures,

    /// `Err`: the message of its panic at boot, which the first move reports.
    subject: Result<Box<dyn Subject>, String>,
    host: StubHost,
    oracle: Oracle,

    log: StepLog,
    answer: Answer,
    /// A buffer for the subject to fill.
    records: Records,
    /// The stubs before the current event, if that may bring a deviation.
    stubs_before: Vec<LiveStub>,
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
    intents_sent: usize,
    /// Those that have asked for a result, with their activities.
    askers: SmallVec<[(InstanceId, ActivityId); 2]>,
    history: History,
}

/// What has happened since the two sides were last compared.
#[derive(Clone, Default)]
struct Unsettled {
    /// Actions whose callbacks were held.
    in_flight: u8,
    /// The host misbehaved, so the container has until the launch timeout to recover.
    disturbed: bool,
    /// The user has moved between tasks since the container last synced.
    is_unsynced: bool,
    /// The host's task that had been used last by then.
    last_used: Option<TaskId>,
    /// No order of callbacks is known for a force stop.
    has_stopped_app: bool,
    /// The instances that Android reordered, and those that it moved to another task.
    reordered: SmallVec<[InstanceId; 2]>,
    reparented: SmallVec<[(InstanceId, TaskId); 2]>,
}

/// How the container answered the call of this move, and whose call it was.
#[derive(Default)]
struct Answer {
    user: Option<UserId>,
    refusal: Option<Refusal>,
    /// The start has to be refused, in whatever way.
    finds_no_slot: bool,
    threw: Option<String>,
    /// The stubs whose state was not that of their instance before the move.
    apart: SmallVec<[InstanceId; 2]>,
    /// A stub had yet to be created before the move.
    had_uncreated: bool,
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
        let mut run = Self {
            host: StubHost::new(host, container.about(), guests.clone())?,
            subject: Err(String::new()),
            oracle: Oracle::new(installed),
            features: container.about().features,
            more_features: container.about().more_features,
            container: container.clone(),
            installed: installed.clone(),
            guests,
            log: StepLog::default(),
            answer: Answer::default(),
            records: Records::default(),
            stubs_before: Vec::new(),
        };
        run.boot()?;
        Ok(run)
    }

    fn boot(&mut self) -> Result<(), Halt> {
        // The old one goes first, so that its process can be used again.
        monitor::blaming(|| self.subject = Err(String::new()));
        self.oracle.history.publish(&self.installed);
        self.subject = match monitor::catching(|| self.container.boot(&self.guests)) {
            Ok(booted) => Ok(booted?),
            Err(message) => Err(message),
        };
        Ok(())
    }

    fn note_panic(&mut self, message: String) {
        self.log.failures.append(&mut self.host.log.failures);
        let detail = format!("the subject threw: {message}");
        self.log.failures.add(Property::MatchesReference, detail);
        self.answer.threw = Some(message);
    }

    /// The moves by which a container is brought into a scenario's `given` state.
    pub(crate) fn moves_to(installed: &Installed, given: &[GivenTask]) -> Option<Vec<Move>> {
        let actions = given::actions_to(&installed.device, given)?;
        Some(actions.into_iter().map(Move::from).collect())
    }

    pub(crate) fn supports(api: Api) -> bool {
        api.level() >= OLDEST_LEVEL
    }

    fn is_settled(&self) -> bool {
        self.oracle.unsettled.in_flight == 0
    }

    fn note_left_out(&mut self, made: Result<(), Halt>) -> Result<(), Halt> {
        self.log.left_out = self.log.left_out.or(match made {
            Err(Halt::Unsupported(_)) => Some("unsupported"),
            Err(Halt::Impossible(_)) => Some("impossible"),
            _ => None,
        });
        made
    }

    /// Everything but the subject.
    fn hash_the_view(&self) -> (CanonicalIds, Fingerprint) {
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
            (unsettled.disturbed, unsettled.is_unsynced).hash(&mut hasher);
            (unsettled.reordered.len(), unsettled.reparented.len()).hash(&mut hasher);
            let reparented = unsettled.reparented.iter().map(|(id, _)| id);
            for &id in unsettled.reordered.iter().chain(reparented) {
                place(Some(id)).hash(&mut hasher);
            }
        }
        (ids, hasher)
    }

    fn begin_move(&mut self) {
        self.host.begin_move();
        self.log.clear();
        self.answer = Answer::default();
    }
}

impl Lockstep for ContainerRun {
    fn reset(&mut self) -> Result<(), Halt> {
        self.host.reset();
        self.oracle = Oracle::new(&self.installed);
        self.boot()
    }

    fn position(&self) -> Position<'_> {
        Position {
            model: &self.oracle.native,
            held: &self.host.state.queue,
            in_flight: self.oracle.unsettled.in_flight,
            is_unsynced: self.oracle.unsettled.is_unsynced,
            faults: self.oracle.faults,
            waiting: self.oracle.deliveries.len().max(self.host.piled_up()),
            processes: self.host.state.processes.len(),
        }
    }

    fn can_make(&mut self, step: &Move) -> bool {
        self.begin_move();
        let checked = self
            .is_supported(step)
            .and_then(|()| self.is_possible(step));
        self.note_left_out(checked).is_ok()
    }

    fn step(&mut self, step: &Move) -> Result<(), Halt> {
        self.begin_move();
        let supported = self.is_supported(step);
        self.note_left_out(supported)?;
        self.oracle.faults = self.oracle.faults.saturating_add(step.is_fault().into());
        self.log.was_racing = !self.is_settled();
        self.oracle.history.push(step);
        self.oracle.history.publish(&self.installed);
        let made = monitor::catching(|| self.make(step)).unwrap_or_else(|message| {
            self.note_panic(message);
            Ok(())
        });
        self.log.rule = self.oracle.rule;
        self.log.agrees_again = !self.log.failures.is_empty() && self.agrees_again();
        self.note_left_out(self.host.check().and(made))
    }

    fn log(&self) -> &StepLog {
        &self.log
    }

    fn digest_subject(&self, digest: &mut Digest) {
        self.digest_guests_view(digest);
    }

    fn fingerprint_of_the_view(&self) -> u64 {
        self.hash_the_view().1.finish()
    }

    fn fingerprint(&self) -> u64 {
        let (mut ids, mut hasher) = self.hash_the_view();
        if let Ok(subject) = &self.subject {
            monitor::blaming(|| subject.fingerprint(&mut ids, &mut hasher));
        }
        hasher.finish()
    }

    fn save(&self) -> Option<Snapshot> {
        Some(Snapshot {
            subject: monitor::blaming(|| self.subject.as_ref().ok()?.fork())?,
            host: self.host.save()?,
            oracle: self.oracle.clone(),
        })
    }

    fn restore(&mut self, snapshot: &Snapshot) -> Option<()> {
        let (subject, saved) = (self.subject.as_mut().ok()?, &*snapshot.subject);
        monitor::blaming(|| match subject.copy_from(saved) {
            true => Some(()),
            false => saved.fork().map(|copy| *subject = copy),
        })?;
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
            intents_sent: 0,
            askers: SmallVec::new(),
            history: History::default(),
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
            intents_sent,
            askers,
            history,
        } = self;
        *intents_sent = saved.intents_sent;
        askers.clone_from(&saved.askers);
        history.clone_from(&saved.history);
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
