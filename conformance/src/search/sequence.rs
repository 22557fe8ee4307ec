//! Playing one sequence of moves on two sides.

use std::sync::Arc;

use parking_lot::Mutex;

use super::{Progress, SearchLog, generator, was_made};
use crate::domain::{Halt, Installed, Move};
use crate::player::{Lockstep, Position, Target};

pub(super) struct SequencePlayer<'a, 'log> {
    pub(super) target: &'a Target,
    pub(super) progress: &'a Progress,
    pub(super) log: &'a Mutex<&'log mut SearchLog>,
}

impl SequencePlayer<'_, '_> {
    /// Plays the move of each place below `length`, and then lets whatever is in flight arrive.
    ///
    /// One that leaves the two sides apart is taken back, so that a fault which most sequences meet
    /// early does not hide the others. That takes a replay of the moves before it, and the sequence
    /// ends where its replays would outnumber its own moves.
    pub(super) fn play(
        &self,
        installed: &Arc<Installed>,
        length: usize,
        step_at: impl Fn(usize, Position) -> Option<Move>,
    ) -> Result<(), Halt> {
        let Self {
            target,
            progress,
            log,
        } = self;
        let (mut sides, mut history) = (target.lockstep(installed)?, Vec::new());
        // The moves up to the last state in which the sides agreed, with nothing in flight.
        let (mut agreed, mut replays_left) = (0, length);
        for place in 0..=length {
            let step = match sides.position() {
                position if place < length => step_at(place, position),
                position => (!position.is_settled()).then_some(Move::Settle),
            };
            let Some(step) = step.map(|step| generator::narrowed(step, target.features())) else {
                continue;
            };
            if !log.lock().taken(sides.can_make(&step), &*sides) {
                // No move can follow it, but it may break the subject's own invariants.
                if place + 1 == length && sides.log().is_beyond_reach {
                    if was_made(sides.step(&step))? {
                        history.push(step);
                        log.lock().keep_findings(installed, &*sides, &history);
                    }
                    break;
                }
                continue;
            }
            // Other sequences run during a step, so the log is locked only afterwards.
            let is_made = was_made(sides.step(&step))?;
            let is_made = log.lock().taken(is_made, &*sides);
            // An instance that cannot be found while callbacks are held shows once they arrive.
            history.push(match is_made {
                true => step,
                false => sides.step(&Move::Settle).map(|()| Move::Settle)?,
            });
            let goes_on = log.lock().note(installed, &*sides, &history);
            let has_failed = !sides.log().failures.is_empty();
            if has_failed && (progress.ends_a_search(true) || progress.known.ends_at_failures) {
                break;
            } else if goes_on && sides.position().is_settled() {
                agreed = history.len();
            } else if !goes_on {
                // A reset counts as a move.
                let Some(left) = replays_left.checked_sub(agreed + 1).filter(|_| has_failed) else {
                    break;
                };
                replays_left = left;
                history.truncate(agreed);
                if !replay(&mut *sides, &history)? {
                    break;
                }
            }
        }
        Ok(())
    }
}

/// Tells whether every move could be made again.
fn replay(sides: &mut dyn Lockstep, moves: &[Move]) -> Result<bool, Halt> {
    sides.reset()?;
    for step in moves {
        if !was_made(sides.step(step))? || !sides.log().can_go_on() {
            return Ok(false);
        }
    }
    Ok(true)
}
