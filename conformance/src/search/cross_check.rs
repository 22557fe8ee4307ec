//! Holding what a search did on a subject's saved states against replays from a reset.
//!
//! A copy that loses or shares something, or a fingerprint that leaves something out, would let a
//! search skip states and still call itself complete.

use parking_lot::Mutex;

use super::lanes::each_in_a_lane;
use super::shrink::Finding;
use super::{Progress, SearchLog, Space, was_made};
use crate::domain::{Halt, Move};
use crate::player::{Lockstep, Target};
use crate::support::terminal::counted;

/// One in so many arrivals at a state is replayed, and so are a few at the start.
const REPLAY_EVERY: u64 = 251;
/// From one in so many arrivals at a known state, every move is made again.
const EXPAND_EVERY: u64 = 997;

#[derive(Default)]
pub(super) struct Samples {
    arrivals: u64,
    merges: u64,
    taken: Vec<Sample>,
}

struct Sample {
    path: Vec<Move>,
    fingerprint: u64,
    is_expanded: bool,
}

impl Samples {
    /// `is_merged`: the search takes the state for one that it knows.
    pub(super) fn note(
        &mut self,
        fingerprint: u64,
        is_merged: bool,
        path: impl FnOnce() -> Vec<Move>,
    ) {
        self.arrivals += 1;
        self.merges += u64::from(is_merged);
        let is_due = |count: u64, every| count.is_multiple_of(every) || count.is_power_of_two();
        let is_expanded = is_merged && is_due(self.merges, EXPAND_EVERY);
        if is_expanded || is_due(self.arrivals, REPLAY_EVERY) {
            let path = path();
            self.taken.push(Sample {
                path,
                fingerprint,
                is_expanded,
            });
        }
    }

    /// Adds what merged states were hiding to `log`. After an error its findings count for nothing.
    /// Tells whether every sample was checked.
    pub(super) fn check(
        &self,
        space: &Space,
        target: &Target,
        progress: &Progress,
        log: &mut SearchLog,
    ) -> Result<bool, Halt> {
        let shared = &Mutex::new(&mut *log);
        let samples = self.taken.iter().take_while(|_| !progress.is_over());
        each_in_a_lane(target, samples, |it| it.check(space, target, shared))?;
        let is_whole = !progress.is_over();
        each_in_a_lane(target, log.findings.shortest(), |it| confirm(it, target))?;
        Ok(is_whole)
    }
}

impl Sample {
    fn check(
        &self,
        space: &Space,
        target: &Target,
        log: &Mutex<&mut SearchLog>,
    ) -> Result<(), Halt> {
        let mut sides = target.lockstep(&space.installed)?;
        let is_same = replay(&mut *sides, &self.path)? && sides.fingerprint() == self.fingerprint;
        let saved = sides.save();
        // A fingerprint cannot tell that the process has ended, as a reset does.
        let Some(saved) = saved.filter(|_| is_same) else {
            sides.reset()?;
            return Err(distrust("a state has another fingerprint", &self.path));
        };
        let moves = self.is_expanded.then(|| space.moves(sides.position()));
        for step in moves.into_iter().flatten() {
            sides.restore(&saved);
            if was_made(sides.step(&step))? && !sides.log().failures.is_empty() {
                let path = [&self.path[..], &[step]].concat();
                log.lock().keep_findings(&space.installed, &*sides, &path);
            }
        }
        Ok(())
    }
}

fn confirm(finding: &Finding, target: &Target) -> Result<(), Halt> {
    let mut sides = target.lockstep(&finding.installed)?;
    let is_made = replay(&mut *sides, &finding.moves)?;
    let mut failures = sides.log().failures.iter();
    match is_made && failures.any(|it| it.property == finding.failure.property) {
        true => Ok(()),
        false => Err(distrust("a failure does not recur", &finding.moves)),
    }
}

/// Tells whether every move could be made.
fn replay(sides: &mut dyn Lockstep, moves: &[Move]) -> Result<bool, Halt> {
    for step in moves {
        if !was_made(sides.step(step))? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn distrust(what: &str, path: &[Move]) -> Halt {
    let moves = counted(path.len(), "move");
    Halt::Ended(format!(
        "{what} when it is replayed from a `reset`, in {moves}: `save` or `restore` loses or shares \
         something, or the subject or its fingerprint is not deterministic"
    ))
}
