//! A state without the numbers of its instances and tasks: what equality and hashing see.

use std::hash::{BuildHasher, Hash, Hasher};

use super::{Instance, InstanceMarks, Origin, State, Task, TaskId};
use crate::{ActivityId, Callback, IntentPackage};

/// In the second word of a task: a third follows.
pub(super) const TASK_GOES_ON: u64 = 1 << 63;
/// In the first word of an instance: a second follows.
pub(super) const INSTANCE_GOES_ON: u64 = 1;
/// Stands for the position of an instance that asked for a result and has gone.
pub(super) const GONE: u64 = 0xff_ffff;

impl State {
    /// Writes the state as words, with each reference to an instance or a task as its position.
    /// Each list is preceded by its length, so that different states give different words.
    fn encode(&self, mut write: impl FnMut(u64)) {
        let recents = &self.recents;
        let has_more = [
            self.inbox.len(),
            self.processes.len(),
            recents.listings.len(),
            self.display_order.len(),
        ] != [0; 4];
        write(
            (self.tasks.len() as u64) << 2 | u64::from(self.screen_off) << 1 | u64::from(has_more),
        );
        for task in &self.tasks {
            encode_task(task, u64::from(task.end), &mut write);
        }
        for instance in &self.instances {
            self.encode_instance(instance, &mut write);
        }
        if has_more {
            self.encode_surroundings(&mut write);
        }
        if let Some(unsettled) = &self.unsettled {
            // Searches keep only settled states, so here the numbers may stay in.
            write(foldhash::quality::FixedState::default().hash_one(&unsettled.in_flight));
            for (task, height, instance) in &unsettled.finishing {
                write((*task as u64) << 32 | *height as u64);
                self.encode_instance(instance, &mut write);
            }
            for (at, task) in &unsettled.emptied {
                encode_task(task, *at as u64, &mut write);
            }
        }
    }

    /// Most instances fit in one word.
    fn encode_instance(&self, instance: &Instance, write: &mut impl FnMut(u64)) {
        let marks = u64::from(instance.origin.marks.bits());
        let request = instance.request.map_or(0, |request| {
            let live = self.position(request.to);
            live.map_or(GONE << 16, |to| {
                (to as u64 + 1) << 16 | u64::from(request.code)
            })
        });
        let own_marks = u64::from(instance.marks.bits());
        let rest =
            request << 24 | package(instance.origin) << 14 | own_marks >> 8 << 6 | marks >> 4;
        write(
            names(instance.origin)
                | (marks & 0xf) << 12
                | (own_marks & 0xff) << 4
                | (instance.phase as u64) << 1
                | u64::from(rest != 0),
        );
        if rest != 0 {
            write(rest);
        }
        if instance.has(InstanceMarks::NEW_TO_DISPLAY) {
            write(instance.last_display.into());
        }
    }

    fn encode_surroundings(&self, write: &mut impl FnMut(u64)) {
        let recents = &self.recents;
        write((self.processes.len() as u64) << 32 | self.inbox.len() as u64);
        write(
            (recents.listings.len() as u64) << 32
                | (recents.displaced.len() as u64) << 2
                | u64::from(recents.front_is_unnoticed) << 1
                | u64::from(recents.trim_due),
        );
        for (at, instance) in self.instances.iter().enumerate() {
            for callback in self.pending(instance.id) {
                write(at as u64);
                write(payload(callback));
            }
        }
        for &(process, user) in &self.processes {
            write(u64::from(process.0) << 16 | u64::from(user));
        }
        for listing in &recents.listings {
            let number = self.task_number(listing.task.id);
            write(number << 1 | u64::from(listing.shown));
            if number == 0 {
                encode_task(&listing.task, 0, write);
            }
        }
        for &task in &recents.displaced {
            write(self.task_number(task));
        }
        let raised = u8::from(!self.display_order.is_empty()) * self.raised_starters;
        write(u64::from(raised) << 32 | self.display_order.len() as u64);
        for &display in &self.display_order {
            write(display.into());
        }
    }

    /// Its position from 1, or 0 if it has gone.
    fn task_number(&self, id: TaskId) -> u64 {
        let position = self.tasks.iter().position(|task| task.id == id);
        position.map_or(0, |at| at as u64 + 1)
    }

    pub(crate) fn words(&self) -> Vec<u64> {
        let mut words = Vec::with_capacity(1 + 2 * self.tasks.len() + self.instances.len());
        self.encode(|word| words.push(word));
        words
    }

    /// Equal for equal states, and in every run.
    pub(crate) fn fingerprint(&self) -> u64 {
        foldhash::quality::FixedState::default().hash_one(self)
    }
}

fn encode_task(task: &Task, end: u64, write: &mut impl FnMut(u64)) {
    let made_for = u64::from(task.made_for.0 ^ ActivityId::UNKNOWN.0);
    let rest = made_for << 32
        | package(task.identity) << 16
        | u64::from(task.max_recents) << 8
        | u64::from(task.display);
    let affinity = task.first_affinity.map_or(0, |affinity| affinity.get());
    write(names(task.identity) | u64::from(task.identity.marks.bits()));
    write(
        if rest == 0 { 0 } else { TASK_GOES_ON }
            | end << 40
            | u64::from(task.marks.bits()) << 32
            | u64::from(affinity) << 16
            | u64::from(task.user),
    );
    if rest != 0 {
        write(rest);
    }
}

/// Leaves the low 16 bits free.
fn names(origin: Origin) -> u64 {
    u64::from(origin.activity.0) << 48
        | u64::from(origin.filter.kind) << 32
        | u64::from(origin.filter.data) << 16
}

fn package(origin: Origin) -> u64 {
    match origin.package {
        IntentPackage::None => 0,
        IntentPackage::Own => 1,
        IntentPackage::Other(number) => 2 + u64::from(number),
    }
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
        self.encode(|word| hasher.write_u64(word));
    }
}
