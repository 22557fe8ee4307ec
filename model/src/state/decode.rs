//! A settled state back from its words, so that a search need keep only those.

use super::{Delivery, Marks, Origin, State, Task, TaskMarks};
use crate::installed::Affinity;
use crate::{
    ActivityId, Callback, Filter, Instance, InstanceId, Lifecycle, Listing, ProcessId, Request,
    TaskId,
};

struct Words<'a>(std::slice::Iter<'a, u64>);

impl Words<'_> {
    fn next(&mut self) -> u64 {
        *self.0.next().expect("the words came from `spell`")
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
        state.tasks.reserve((header >> 1) as usize);
        for _ in 0..header >> 1 {
            state.read_task(words);
        }
        state.instances_created = state.front().end;
        state.instances.reserve(state.instances_created as usize);
        for task in 0..state.tasks.len() {
            for at in state.tasks[task].span() {
                state.read_instance(words, task, at);
            }
        }
        if header & 1 != 0 {
            state.read_surroundings(words);
        }
        state
    }

    fn read_task(&mut self, words: &mut Words<'_>) {
        let (first, second) = (words.next(), words.next());
        let task = Task {
            id: self.new_task_id(),
            start: self.tasks.last().map_or(0, |behind| behind.end),
            end: (second >> 40) as u32,
            identity: origin(first),
            first_affinity: Affinity::new((second >> 16) as u16),
            user: second as u16,
            display: (second >> 32) as u8,
            marks: TaskMarks::from_bits_retain(first as u8),
        };
        self.tasks.push(task);
    }

    fn read_instance(&mut self, words: &mut Words<'_>, task: usize, at: usize) {
        let word = words.next();
        let request = (word & 1 != 0).then(|| match words.next() {
            u64::MAX => Request {
                to: self.new_instance_id(),
                code: 0,
            },
            live => Request {
                to: id_at(live >> 16),
                code: live as u16,
            },
        });
        self.instances.push(Instance {
            id: id_at(at as u64),
            origin: origin(word),
            request,
            user: self.tasks[task].user,
            lifecycle: Lifecycle::ALL[usize::from(word as u8 >> 2)],
            saved: word & 2 != 0,
        });
    }

    fn read_surroundings(&mut self, words: &mut Words<'_>) {
        let (closing, inbox) = words.next_halves();
        let (processes, recents) = words.next_halves();
        assert_eq!(closing, 0, "the state was settled");
        for _ in 0..inbox {
            let (to, callback) = (id_at(words.next()), payload(words.next()));
            self.inbox.push(Delivery { to, callback });
        }
        for _ in 0..processes {
            let word = words.next();
            self.processes
                .push((ProcessId((word >> 16) as u16), word as u16));
        }
        for _ in 0..recents {
            let (identity, place) = (origin(words.next()), words.next());
            let task = match place >> 16 {
                0 => self.new_task_id(),
                number => TaskId(number as u32),
            };
            let user = place as u16;
            self.recents.push(Listing {
                task,
                identity,
                user,
            });
        }
    }
}

fn id_at(position: u64) -> InstanceId {
    InstanceId(std::num::NonZeroU32::MIN.saturating_add(position as u32))
}

fn origin(word: u64) -> Origin {
    Origin {
        activity: ActivityId((word >> 48) as u16),
        filter: filter(word >> 16),
        marks: Marks::from_bits_retain((word >> 8) as u8),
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
