//! A hash of everything that decides the stack's future commands, and of nothing else.

use std::hash::{Hash, Hasher};

use super::Stack;
use super::delivery::Payload;
use super::reconcile::Step;
use super::record::{Hosting, Record, Task};
use super::state::State;
use crate::{ActivityFlags, ActivityId, Flags, HostTaskId, TaskId, Token, Uri};

/// Gives ids names that do not depend on how many were used up before.
///
/// A model checker implements it so that two states that differ only in ids get the same hash.
pub trait Renaming {
    /// The name of a record. It is asked only for records that the stack holds.
    fn activity(&mut self, id: ActivityId) -> u64;
    /// The name of a token.
    fn token(&mut self, token: Token) -> u64;
    /// The name of a host task.
    fn host_task(&mut self, id: HostTaskId) -> u64;
}

struct Unchanged;

impl Renaming for Unchanged {
    fn activity(&mut self, id: ActivityId) -> u64 {
        id.0
    }

    fn token(&mut self, token: Token) -> u64 {
        token.0
    }

    fn host_task(&mut self, id: HostTaskId) -> u64 {
        id.0.cast_unsigned().into()
    }
}

impl Hash for Stack {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.hash_canonical(&mut Unchanged, hasher);
    }
}

impl Stack {
    /// Hashes what the stack's decisions depend on, with ids passed through `names`.
    ///
    /// It leaves out the configuration and the packages, times and counters, and what is only
    /// passed through to a guest: extras, and flags that have had their effect.
    pub fn hash_canonical(&self, names: &mut impl Renaming, hasher: &mut impl Hasher) {
        let state = &self.state;
        let lengths = [
            state.tasks.len(),
            state.behind_home,
            state.awaiting_finish.len(),
            state.awaiting_destroy.len(),
        ];
        hasher.write_u64(pack(lengths));
        let waiting = [
            state.deliveries.len(),
            state.steps.len(),
            state.last_visible.len() << 1 | usize::from(state.asked_for_sync),
        ];
        hasher.write_u64(pack([
            state.processes.len(),
            waiting[0],
            waiting[1],
            waiting[2],
        ]));
        hasher.write_u64(pack([
            (state.last_used.and_then(|it| state.place_of(it))).map_or(0, |it| it + 1),
            state.transition_began.is_some().into(),
            (bits(state.starters.0) << 2 | bits([state.is_screen_off, state.is_front_unlisted]))
                .into(),
            (state.is_front_uncovered && state.tasks.len() > state.behind_home + 1).into(),
        ]));
        for task in &state.tasks {
            let (hosting, host) = match task.hosting {
                Hosting::None => (0, 0),
                Hosting::Requested => (1, 0),
                Hosting::Known(id) => (2, names.host_task(id)),
            };
            hasher.write_u64(pack([
                task.activities.len(),
                hosting,
                identity_facts(task).into(),
                task.missing_stubs,
            ]));
            hasher.write_u64(host);
            task.root_affinity.hash(hasher);
            hasher.write_u64(task.identity.digest);
            let sharing =
                (task.activities.iter()).position(|&it| Some(it) == task.shares_intent_with);
            sharing.hash(hasher);
            if let Some(kept) = &task.affinity_intent {
                let (intent, shared_with) = (&kept.intent, kept.shared_with);
                let sharing = state.live(shared_with).map(|_| names.activity(shared_with));
                let is_document = intent.flags().contains(Flags::NEW_DOCUMENT);
                let data = intent.data().map(Uri::as_str);
                (intent.component(), data, is_document, sharing).hash(hasher);
            }
        }
        // Between steps the stubs of a task lie in the order of its records.
        let in_order = state.steps.is_empty();
        for id in state.all_records() {
            let record = state.record(id);
            state.hash_record(id, record, names, hasher);
            if record.finishing || !in_order {
                state.hash_position(id, record, names, hasher);
            }
        }
        for process in &state.processes {
            process
                .as_ref()
                .map(|it| (&it.owner, it.running))
                .hash(hasher);
        }
        state.hash_queues(names, hasher);
    }
}

impl State {
    /// The flags that count only if a task adopts the record's intent: its own, or one that a reset
    /// moves it to.
    fn adoptable_flags(&self, record: &Record) -> u8 {
        let adoptable = record.activity().has(ActivityFlags::ALLOW_TASK_REPARENTING)
            || record.pending_result.is_some()
            || self.task(record.task).is_some_and(Task::relinquishes);
        let flags = [
            Flags::NEW_TASK,
            Flags::TASK_ON_HOME,
            Flags::RESET_TASK_IF_NEEDED,
        ];
        bits(flags.map(|it| adoptable && record.launch.has(it)))
    }

    fn hash_record(
        &self,
        id: ActivityId,
        record: &Record,
        names: &mut impl Renaming,
        hasher: &mut impl Hasher,
    ) {
        hasher.write_u64(names.activity(id));
        hasher.write_u64(record.token.map_or(u64::MAX, |token| names.token(token)));
        hasher.write_u64(record.launch.digest);
        let position = record.position.map_or([0; 2], |it| {
            [
                it.variant,
                bits([
                    true,
                    it.confirmed,
                    it.reordered,
                    it.awaits_created,
                    it.previous_z_order.is_some(),
                ]),
            ]
        });
        let facts = bits([
            record.launch.from_launcher_icon,
            record.launch.is_no_history(),
            record.is_retry,
            record.lacks_saved_state,
            record.ignores_next_stop,
            record.pending_result.is_some(),
            record.ended_task.is_some(),
            self.is_launching(id),
        ]);
        let [low, high] = record.slot.0.to_le_bytes();
        hasher.write_u64(u64::from_le_bytes([
            position[0],
            position[1],
            facts,
            record.reported as u8,
            low,
            high,
            (record.visibility as u8) << 3
                | bits([
                    record.created_covered,
                    record.resumes_on_attach,
                    record.was_visible_requested,
                ]),
            self.adoptable_flags(record),
        ]));
        if let Some(pending) = &record.pending_result {
            self.live(pending.to)
                .map(|_| (names.activity(pending.to), &pending.request))
                .hash(hasher);
            record.is_routed_by_host(id).hash(hasher);
        }
        if let Some(identity) = &record.ended_task {
            hasher.write_u64(identity.digest);
        }
    }

    /// Hashes a record's task, its replacement, and how many stubs are below its own.
    fn hash_position(
        &self,
        id: ActivityId,
        record: &Record,
        names: &mut impl Renaming,
        hasher: &mut impl Hasher,
    ) {
        self.place_of(record.task).hash(hasher);
        (self.current(id) != id)
            .then(|| names.activity(self.current(id)))
            .hash(hasher);
        let position = record
            .position
            .filter(|_| !self.awaiting_destroy.contains_key(&id));
        let stub = position.and_then(|position| {
            let place = self.place_of(position.task)?;
            Some((
                place,
                self.stubs_in(place)
                    .filter(|(.., it)| it.z_order < position.z_order)
                    .count(),
            ))
        });
        stub.hash(hasher);
    }

    fn hash_queues(&self, names: &mut impl Renaming, hasher: &mut impl Hasher) {
        for &id in self.last_visible.iter().chain(&self.stopped_no_history) {
            hasher.write_u64(self.live(id).map_or(u64::MAX, |_| names.activity(id)));
        }
        for delivery in &self.deliveries {
            (
                names.activity(delivery.to),
                delivery.dispatched,
                delivery.immediate,
                delivery.deferred,
                delivery.redirected,
                delivery.held_by_host,
            )
                .hash(hasher);
            match &delivery.payload {
                Payload::NewIntent(_) => None,
                Payload::Result(request, result) => Some((request, result.code)),
            }
            .hash(hasher);
        }
        let place = |task: TaskId| self.place_of(task).map(|it| it as u64);
        for &step in &self.steps {
            match step {
                Step::Home => (0u8, None),
                Step::Reconcile(task) => (1, place(task)),
                Step::Front(task) => (2, place(task)),
                Step::Back(task) => (3, place(task)),
                Step::Remove(host) => (4, Some(names.host_task(host))),
            }
            .hash(hasher);
        }
    }
}

fn identity_facts(task: &Task) -> u8 {
    bits([
        task.on_home,
        task.is_shown,
        task.is_being_cleared,
        task.identity.has(Flags::NEW_TASK),
        task.relinquishes() && task.root_was_reset(),
    ])
}

fn pack(counts: [usize; 4]) -> u64 {
    counts
        .iter()
        .fold(0, |word, &count| word.rotate_left(16) ^ count as u64)
}

fn bits<const N: usize>(facts: [bool; N]) -> u8 {
    facts
        .iter()
        .fold(0, |byte, &fact| byte << 1 | u8::from(fact))
}
