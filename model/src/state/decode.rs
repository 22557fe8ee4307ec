//! A settled state back from its words, so that a search need keep only those.

use super::canonical::{GONE, INSTANCE_GOES_ON, TASK_GOES_ON};
use super::{Delivery, InstanceMarks, Marks, Origin, Phase, State, Task, TaskMarks};
use crate::installed::Affinity;
use crate::{
    ActivityId, Callback, Filter, Instance, InstanceId, IntentPackage, Listing, ProcessId, Request,
    TaskId,
};

struct Words<'a>(std::slice::Iter<'a, u64>);

impl Words<'_> {
    fn next(&mut self) -> u64 {
        *self.0.next().expect("the words came from `encode`")
    }

    fn next_if(&mut self, present: bool) -> u64 {
        if present { self.next() } else { 0 }
    }

    fn next_halves(&mut self) -> (u64, u64) {
        let word = self.next();
        (word >> 32, word & u64::from(u32::MAX))
    }
}

impl State {
    /// The inverse of [`words`](Self::words). Instances and tasks are numbered by position.
    pub(crate) fn from_words(words: &[u64]) -> Self {
        let words = &mut Words(words.iter());
        let mut state = Self::home();
        state.tasks.clear();
        let header = words.next();
        state.tasks.reserve((header >> 2) as usize);
        for _ in 0..header >> 2 {
            let mut task = state.read_task(words);
            task.start = state.tasks.last().map_or(0, |behind| behind.end);
            state.tasks.push(task);
        }
        state.instances_created = state.front().end;
        state.instances.reserve(state.instances_created as usize);
        for task in 0..state.tasks.len() {
            for at in state.tasks[task].span() {
                state.read_instance(words, task, at);
            }
        }
        state.screen_off = header & 2 != 0;
        if header & 1 != 0 {
            state.read_surroundings(words);
        }
        state
    }

    fn read_task(&mut self, words: &mut Words<'_>) -> Task {
        let (first, second) = (words.next(), words.next());
        let rest = words.next_if(second & TASK_GOES_ON != 0);
        Task {
            id: self.new_task_id(),
            start: 0,
            end: ((second & !TASK_GOES_ON) >> 40) as u32,
            identity: origin(first, (rest >> 16) as u16, first as u16),
            first_affinity: Affinity::new((second >> 16) as u16),
            made_for: ActivityId((rest >> 32) as u16 ^ ActivityId::UNKNOWN.0),
            user: second as u16,
            display: rest as u8,
            max_recents: (rest >> 8) as u8,
            marks: TaskMarks::from_bits_retain((second >> 32) as u8),
        }
    }

    fn read_instance(&mut self, words: &mut Words<'_>, task: usize, at: usize) {
        let word = words.next();
        let rest = words.next_if(word & INSTANCE_GOES_ON != 0);
        let to = match rest >> 40 {
            0 => None,
            GONE => Some(self.new_instance_id()),
            number => Some(id_at(number - 1)),
        };
        let code = (rest >> 24) as u16;
        let marks = (rest as u16 & 0x3f) << 4 | word as u16 >> 12;
        let own_marks =
            InstanceMarks::from_bits_retain(word as u16 >> 4 & 0xff | ((rest >> 6) as u16) << 8);
        self.instances.push(Instance {
            id: id_at(at as u64),
            origin: origin(word, (rest >> 14) as u16 & 0x1ff, marks),
            request: to.map(|to| Request { to, code }),
            user: self.tasks[task].user,
            phase: Phase::ALL[(word >> 1 & 7) as usize],
            marks: own_marks,
            shares_intent_with: own_marks
                .contains(InstanceMarks::SHARES_INTENT)
                .then_some(self.tasks[task].id),
            last_display: words.next_if(own_marks.contains(InstanceMarks::NEW_TO_DISPLAY)) as u8,
        });
    }

    fn read_surroundings(&mut self, words: &mut Words<'_>) {
        let (processes, inbox) = words.next_halves();
        let (listings, displaced) = words.next_halves();
        for _ in 0..inbox {
            let (to, callback) = (id_at(words.next()), payload(words.next()));
            self.inbox.push(Delivery { to, callback });
        }
        for _ in 0..processes {
            let word = words.next();
            self.processes
                .push((ProcessId((word >> 16) as u16), word as u16));
        }
        for _ in 0..listings {
            let word = words.next();
            let task = match word >> 1 {
                0 => self.read_task(words),
                number => self.tasks[number as usize - 1],
            };
            let shown = word & 1 != 0;
            self.recents.listings.push(Listing { task, shown });
        }
        self.recents.trim_due = displaced & 1 != 0;
        self.recents.front_is_unnoticed = displaced & 2 != 0;
        for _ in 0..displaced >> 2 {
            let task = match words.next() {
                0 => self.new_task_id(),
                number => TaskId(number as u32),
            };
            self.recents.displaced.push(task);
        }
        let (raised, displays) = words.next_halves();
        self.raised_starters = raised as u8;
        self.display_order = (0..displays).map(|_| words.next() as u8).collect();
    }
}

fn id_at(position: u64) -> InstanceId {
    InstanceId(std::num::NonZeroU32::MIN.saturating_add(position as u32))
}

fn origin(names: u64, package: u16, marks: u16) -> Origin {
    Origin {
        activity: ActivityId((names >> 48) as u16),
        filter: filter(names >> 16),
        package: match package {
            0 => IntentPackage::None,
            1 => IntentPackage::Own,
            other => IntentPackage::Other((other - 2) as u8),
        },
        marks: Marks::from_bits_retain(marks),
    }
}

fn filter(word: u64) -> Filter {
    Filter {
        kind: (word >> 16) as u16,
        data: word as u16,
    }
}

fn payload(word: u64) -> Callback {
    match word >> 48 {
        0 => Callback::NewIntent(filter(word)),
        _ => Callback::Result {
            request_code: (word >> 32) as u16,
            result_code: (word as u32).cast_signed(),
        },
    }
}
