//! Covering every transition when a side cannot be copied.
//!
//! States are told apart by the model's side and the host's; the subject's own is out of sight. The
//! tour makes a new move wherever it stands, and resets the sides only when there is none left.

use foldhash::HashMap;

use super::{Progress, SearchLog, Space, was_made};
use crate::domain::{Halt, Move};
use crate::player::{Lockstep, Position};

/// Keeps the path to a violation short enough to shrink.
const LONGEST_TOUR: usize = 64;

struct Visited {
    fingerprint: u64,
    /// From a reset, by each move's index among those on offer.
    shortcut: Vec<usize>,
    /// How it was found, in case what the subject hides makes the shortcut end elsewhere.
    history: Vec<Move>,
    moves_made: usize,
}

struct Tour<'a> {
    space: &'a Space,
    sides: &'a mut dyn Lockstep,
    states: Vec<Visited>,
    by_fingerprint: HashMap<u64, usize>,
    /// The moves since the last reset.
    history: Vec<Move>,
}

/// Tells whether every move was made in every state.
pub(super) fn search(
    space: &Space,
    sides: &mut dyn Lockstep,
    progress: &Progress,
    log: &mut SearchLog,
) -> Result<bool, Halt> {
    let mut tour = Tour {
        space,
        sides,
        states: Vec::new(),
        by_fingerprint: HashMap::default(),
        history: Vec::new(),
    };
    tour.arrive(Vec::new());
    let mut at = 0;
    while at < tour.states.len() {
        if progress.is_stopped() {
            return Ok(false);
        }
        tour.return_to(at)?;
        let (before, on_offer) = (log.transitions, space.moves(tour.sides.position()).len());
        tour.walk_from(at, log)?;
        progress.count(log.transitions - before);
        if tour.states[at].moves_made >= on_offer {
            log.states += 1;
            at += 1;
        }
    }
    Ok(true)
}

impl Tour<'_> {
    fn walk_from(&mut self, mut at: usize, log: &mut SearchLog) -> Result<(), Halt> {
        for _ in 0..LONGEST_TOUR {
            let Some((index, step)) = self.next_move(at) else {
                break;
            };
            if !was_made(self.sides.step(&step))? {
                break;
            }
            self.history.push(step);
            if !log.note(&self.space.installed, self.sides, &self.history)
                || !self.space.goes_on_from(self.sides.position())
            {
                break;
            }
            at = self.arrive([&self.states[at].shortcut[..], &[index]].concat());
        }
        Ok(())
    }

    fn next_move(&mut self, at: usize) -> Option<(usize, Move)> {
        let made = &mut self.states[at].moves_made;
        let moves = self.space.moves(self.sides.position());
        moves.into_iter().enumerate().skip(*made).find(|(_, step)| {
            *made += 1;
            self.sides.can_make(step)
        })
    }

    fn arrive(&mut self, shortcut: Vec<usize>) -> usize {
        let fingerprint = self.sides.fingerprint();
        let at = *self
            .by_fingerprint
            .entry(fingerprint)
            .or_insert(self.states.len());
        match self.states.get_mut(at) {
            Some(known) if shortcut.len() < known.shortcut.len() => known.shortcut = shortcut,
            Some(_) => {}
            None => self.states.push(Visited {
                fingerprint,
                shortcut,
                history: self.history.clone(),
                moves_made: 0,
            }),
        }
        at
    }

    fn return_to(&mut self, at: usize) -> Result<(), Halt> {
        let (space, state) = (self.space, &self.states[at]);
        let (goal, shortcut) = (state.fingerprint, state.shortcut.clone());
        let by_index =
            |position: Position, n: usize| space.moves(position).get(shortcut[n]).cloned();
        if self.replay(goal, shortcut.len(), by_index)? {
            return Ok(());
        }
        let history = self.states[at].history.clone();
        match self.replay(goal, history.len(), |_, n| Some(history[n].clone()))? {
            true => Ok(()),
            false => Err(Halt::Ended(
                "after a reset it answered the same events differently".into(),
            )),
        }
    }

    /// Tells whether the moves led to `goal`.
    fn replay(
        &mut self,
        goal: u64,
        length: usize,
        nth: impl Fn(Position, usize) -> Option<Move>,
    ) -> Result<bool, Halt> {
        self.sides.reset()?;
        self.history.clear();
        for n in 0..length {
            match nth(self.sides.position(), n) {
                Some(step) if was_made(self.sides.step(&step))? => self.history.push(step),
                _ => return Ok(false),
            }
        }
        Ok(self.sides.fingerprint() == goal)
    }
}
