//! A hash of everything that decides the stack's future commands, and of nothing else.

use std::hash::{Hash, Hasher};

use super::Stack;
use super::mail::Content;
use super::record::{Hosting, Record};
use super::staging::Step;
use super::state::State;
use crate::{ActivityId, HostTaskId, TaskId, Token};

/// Gives ids names that do not depend on how many were used up before.
///
/// A model checker implements it so that two states that differ only in their ids hash alike.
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
            state.doomed.len(),
            state.leaving.len(),
        ];
        hasher.write_u64(pack(lengths));
        let waiting = [
            state.mail.len(),
            state.steps.len(),
            state.showed.len() << 1 | usize::from(state.asked_for_sync),
        ];
        hasher.write_u64(pack([
            state.processes.len(),
            waiting[0],
            waiting[1],
            waiting[2],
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
                task.on_home.into(),
                task.shortfall,
            ]));
            hasher.write_u64(host);
            task.first_affinity.hash(hasher);
            hasher.write_u64(task.identity.digest);
        }
        // Between steps the stubs of a task lie in the order of its records.
        let in_order = state.steps.is_empty();
        for id in state.all_records() {
            let record = state.record(id);
            state.hash_record(id, record, names, hasher);
            if record.finishing || !in_order {
                state.hash_whereabouts(id, record, names, hasher);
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
        let seat = record.seat.map_or([0; 2], |it| {
            [
                it.variant,
                bits([true, it.confirmed, it.reordered, it.lifted_from.is_some()]),
            ]
        });
        let facts = bits([
            record.launch.by_icon,
            record.launch.keeps_no_history(),
            record.second_try,
            record.unsaved,
            record.overshadowed,
            record.owes.is_some(),
            record.ended.is_some(),
            self.is_launching(id),
        ]);
        let [low, high] = record.slot.0.to_le_bytes();
        hasher.write_u64(u64::from_le_bytes([
            seat[0],
            seat[1],
            facts,
            record.heard as u8,
            low,
            high,
            record.exposure as u8,
            0,
        ]));
        if let Some(debt) = &record.owes {
            self.live(debt.to)
                .map(|_| (names.activity(debt.to), &debt.request))
                .hash(hasher);
        }
        if let Some(identity) = &record.ended {
            hasher.write_u64(identity.digest);
        }
    }

    /// Hashes which task a record belongs to, who stands for it, and how many stubs lie beneath its own.
    fn hash_whereabouts(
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
        let seat = record.seat.filter(|_| !self.leaving.contains_key(&id));
        let stub = seat.and_then(|seat| {
            let place = self.place_of(seat.task)?;
            Some((
                place,
                self.seated(place)
                    .filter(|(.., it)| it.height < seat.height)
                    .count(),
            ))
        });
        stub.hash(hasher);
    }

    fn hash_queues(&self, names: &mut impl Renaming, hasher: &mut impl Hasher) {
        for &id in &self.showed {
            hasher.write_u64(self.live(id).map_or(u64::MAX, |_| names.activity(id)));
        }
        for letter in &self.mail {
            (
                names.activity(letter.to),
                letter.handed_over,
                letter.at_once,
                letter.belated,
            )
                .hash(hasher);
            match &letter.content {
                Content::NewIntent(_) => None,
                Content::Result(request, result) => Some((request, result.code)),
            }
            .hash(hasher);
        }
        let place = |task: TaskId| self.place_of(task).map(|it| it as u64);
        for &step in &self.steps {
            match step {
                Step::Home => (0u8, None),
                Step::Fill(task) => (1, place(task)),
                Step::Front(task) => (2, place(task)),
                Step::Back(task) => (3, place(task)),
                Step::Remove(host) => (4, Some(names.host_task(host))),
            }
            .hash(hasher);
        }
    }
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
