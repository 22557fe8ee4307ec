//! Jobs that take turns on one thread, so that they can wait for another process together.
//!
//! Each runs on a stack of its own, and so is written as if it were alone.

use std::collections::VecDeque;
use std::panic::{self, AssertUnwindSafe};

use generator::{Generator, Gn};

/// Only the pages that a job touches take memory.
const STACK_WORDS: usize = (1 << 20) / size_of::<usize>();

/// Keeps the stacks from one call to the next.
#[derive(Default)]
pub(crate) struct Interleaver<'a> {
    idle: Vec<Generator<'a, (), ()>>,
}

impl<'a> Interleaver<'a> {
    /// Runs `width` jobs at a time. They go on in the order in which they called [`take_turns`].
    /// A panic is passed on once the jobs that have begun are over.
    pub(crate) fn run(
        &mut self,
        width: usize,
        jobs: impl IntoIterator<Item = impl FnOnce() + Send + 'a>,
    ) {
        if width == 1 {
            return jobs.into_iter().for_each(|job| job());
        }
        let (mut jobs, mut waiting, mut panicked) = (jobs.into_iter(), VecDeque::new(), None);
        loop {
            let has_room = waiting.len() < width && panicked.is_none();
            let begun = has_room.then(|| jobs.next()).flatten();
            let Some(mut job) = (begun.map(|it| self.begin(it))).or_else(|| waiting.pop_front())
            else {
                break;
            };
            match panic::catch_unwind(AssertUnwindSafe(|| job.resume())) {
                Err(payload) => panicked = panicked.or(Some(payload)),
                Ok(_) if job.is_done() => self.idle.push(job),
                Ok(_) => waiting.push_back(job),
            }
        }
        if let Some(payload) = panicked {
            panic::resume_unwind(payload);
        }
    }

    fn begin(&mut self, job: impl FnOnce() + Send + 'a) -> Generator<'a, (), ()> {
        match self.idle.pop() {
            Some(mut used) => {
                used.init_code(job);
                used
            }
            None => Gn::new_opt(STACK_WORDS, job),
        }
    }
}

/// Lets the other jobs run, if this is one of several. The caller must hold no lock.
pub(crate) fn take_turns() {
    if generator::is_generator() {
        #[allow(
            deprecated,
            reason = "the other form needs a handle passed down every call"
        )]
        generator::yield_with(());
    }
}

#[cfg(test)]
mod tests {
    use parking_lot::Mutex;

    use super::*;

    fn turns(width: usize, failing: Option<char>) -> (String, bool) {
        let log = &Mutex::new(String::new());
        let jobs = [('a', 3), ('b', 1), ('c', 2)].map(|(name, turns)| {
            move || {
                for _ in 0..turns {
                    log.lock().push(name);
                    take_turns();
                    if failing == Some(name) {
                        panic::resume_unwind(Box::new(()));
                    }
                }
            }
        });
        let ran = panic::catch_unwind(AssertUnwindSafe(|| Interleaver::default().run(width, jobs)));
        (log.lock().clone(), ran.is_ok())
    }

    #[test]
    fn a_job_begins_when_another_has_ended() {
        assert_eq!(turns(1, None), ("aaabcc".to_owned(), true));
        assert_eq!(turns(2, None), ("abacac".to_owned(), true));
    }

    #[test]
    fn after_a_panic_the_jobs_under_way_end_and_no_other_begins() {
        assert_eq!(turns(2, Some('b')), ("abaa".to_owned(), false));
    }
}
