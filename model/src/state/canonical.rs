//! A state without the numbers of its instances and tasks: what equality and hashing see.

use std::hash::{BuildHasher, Hash, Hasher};

use super::{Origin, State};
use crate::Callback;

impl State {
    /// Writes the state as words, with each reference to an instance or a task as its position.
    /// Each list is preceded by its length, so that different states give different words.
    fn spell(&self, mut write: impl FnMut(u64)) {
        let lengths = [self.closing.len(), self.inbox.len(), self.processes.len()];
        let has_more = lengths != [0; 3] || !self.recents.is_empty();
        write((self.tasks.len() as u64) << 1 | u64::from(has_more));
        for task in &self.tasks {
            write(origin(task.identity) | u64::from(task.marks.bits()));
            let affinity = task.first_affinity.map_or(0, |affinity| affinity.get());
            write(
                u64::from(task.end) << 40
                    | u64::from(task.display) << 32
                    | u64::from(affinity) << 16
                    | u64::from(task.user),
            );
        }
        for instance in &self.instances {
            let owes = u64::from(instance.request.is_some());
            let saved = u64::from(instance.saved);
            write(origin(instance.origin) | (instance.lifecycle as u64) << 2 | saved << 1 | owes);
            if let Some(request) = instance.request {
                let live = self.position(request.to);
                write(live.map_or(u64::MAX, |to| (to as u64) << 16 | u64::from(request.code)));
            }
        }
        if has_more {
            self.spell_surroundings(write);
        }
    }

    fn spell_surroundings(&self, mut write: impl FnMut(u64)) {
        write((self.closing.len() as u64) << 32 | self.inbox.len() as u64);
        write((self.processes.len() as u64) << 32 | self.recents.len() as u64);
        for closing in &self.closing {
            let (activity, user) = (u64::from(closing.activity.0), u64::from(closing.user));
            write(activity << 32 | user << 16 | closing.lifecycle as u64);
        }
        for (at, instance) in self.instances.iter().enumerate() {
            for callback in self.pending(instance.id) {
                write(at as u64);
                write(payload(callback));
            }
        }
        for &(process, user) in &self.processes {
            write(u64::from(process.0) << 16 | u64::from(user));
        }
        for listing in &self.recents {
            write(origin(listing.identity));
            let live = self.task_position(listing.task).map_or(0, |at| at + 1);
            write((live as u64) << 16 | u64::from(listing.user));
        }
    }

    pub(crate) fn words(&self) -> Vec<u64> {
        let mut words = Vec::with_capacity(1 + 2 * self.tasks.len() + self.instances.len());
        self.spell(|word| words.push(word));
        words
    }

    /// Equal for equal states, and in every run.
    pub(crate) fn fingerprint(&self) -> u64 {
        foldhash::quality::FixedState::default().hash_one(self)
    }
}

/// Leaves the low byte free.
fn origin(origin: Origin) -> u64 {
    u64::from(origin.activity.0) << 48
        | u64::from(origin.filter.kind) << 32
        | u64::from(origin.filter.data) << 16
        | u64::from(origin.marks.bits()) << 8
}

fn payload(callback: Callback) -> u64 {
    match callback {
        Callback::NewIntent(filter) => u64::from(filter.kind) << 16 | u64::from(filter.data),
        Callback::Result {
            request_code,
            result_code,
        } => 1 << 48 | u64::from(request_code) << 32 | u64::from(result_code.cast_unsigned()),
        _ => unreachable!("only intents and results wait"),
    }
}

impl PartialEq for State {
    fn eq(&self, other: &Self) -> bool {
        self.instances.len() == other.instances.len() && self.words() == other.words()
    }
}

impl Eq for State {}

impl Hash for State {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.spell(|word| hasher.write_u64(word));
    }
}
