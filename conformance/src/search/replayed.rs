//! Covering every transition with a subject that cannot be copied.
//!
//! States are told apart by Android's side and the host's; the subject's own is out of sight. The
//! tour makes a new move wherever it stands, and resets the subject only when there is none left.

use foldhash::HashMap;

use super::{Pulse, Space, Tally, was_made};
use crate::play::{Halt, Move};
use crate::subject::Container;
use crate::world::{Rig, World};

/// Keeps the way to a violation short enough to shrink.
const LONGEST_TOUR: usize = 64;

struct Stop {
    fingerprint: u64,
    /// From a fresh subject, by each move's place among those on offer.
    shortcut: Vec<usize>,
    /// The way it was found, in case what the subject hides makes the shortcut end elsewhere.
    history: Vec<Move>,
    moves_made: usize,
}

struct Tour<'a> {
    space: &'a Space,
    container: &'a dyn Container,
    rig: &'a mut Rig,
    stops: Vec<Stop>,
    places: HashMap<u64, usize>,
    history: Vec<Move>,
}

/// Whether every move was made in every state.
pub(super) fn search(
    space: &Space,
    rig: &mut Rig,
    first: World,
    container: &dyn Container,
    pulse: &Pulse,
    tally: &mut Tally,
) -> Result<bool, Halt> {
    let mut tour = Tour {
        space,
        container,
        rig,
        stops: Vec::new(),
        places: HashMap::default(),
        history: Vec::new(),
    };
    tour.arrive(&first, Vec::new());
    drop(first);
    let mut at = 0;
    while at < tour.stops.len() {
        if pulse.is_stopped() {
            return Ok(false);
        }
        let (before, world) = (tally.transitions, tour.return_to(at)?);
        let on_offer = space.moves(&world).len();
        tour.wander(world, at, tally)?;
        pulse.count(tally.transitions - before);
        if tour.stops[at].moves_made >= on_offer {
            tally.states += 1;
            at += 1;
        }
    }
    Ok(true)
}

impl Tour<'_> {
    fn wander(&mut self, mut world: World, mut at: usize, tally: &mut Tally) -> Result<(), Halt> {
        let limit = self.history.len() + LONGEST_TOUR;
        while self.history.len() < limit {
            let Some((place, step)) = self.next_move(&world, at) else {
                break;
            };
            if !was_made(world.step(self.rig, &step))? {
                break;
            }
            self.history.push(step.clone());
            let held = tally.note(self.rig, &world, &step, || self.history.clone());
            if !held || !self.space.goes_on_from(&world) {
                break;
            }
            at = self.arrive(&world, [&self.stops[at].shortcut[..], &[place]].concat());
        }
        Ok(())
    }

    fn next_move(&mut self, world: &World, at: usize) -> Option<(usize, Move)> {
        let made = &mut self.stops[at].moves_made;
        let mut left = self.space.moves(world).into_iter().enumerate().skip(*made);
        left.find(|(_, step)| {
            *made += 1;
            world.can_make(self.rig, step)
        })
    }

    fn arrive(&mut self, world: &World, shortcut: Vec<usize>) -> usize {
        let fingerprint = world.fingerprint();
        let at = *self.places.entry(fingerprint).or_insert(self.stops.len());
        match self.stops.get_mut(at) {
            Some(stop) if shortcut.len() < stop.shortcut.len() => stop.shortcut = shortcut,
            Some(_) => {}
            None => self.stops.push(Stop {
                fingerprint,
                shortcut,
                history: self.history.clone(),
                moves_made: 0,
            }),
        }
        at
    }

    fn return_to(&mut self, at: usize) -> Result<World, Halt> {
        let (space, stop) = (self.space, &self.stops[at]);
        let (goal, shortcut) = (stop.fingerprint, stop.shortcut.clone());
        let by_place = |world: &World, n: usize| space.moves(world).get(shortcut[n]).cloned();
        if let Some(world) = self.replay(goal, shortcut.len(), by_place)? {
            return Ok(world);
        }
        let history = self.stops[at].history.clone();
        let world = self.replay(goal, history.len(), |_, n| Some(history[n].clone()))?;
        world.ok_or_else(|| {
            Halt::Ended("after a reset it answered the same events differently".into())
        })
    }

    fn replay(
        &mut self,
        goal: u64,
        length: usize,
        nth: impl Fn(&World, usize) -> Option<Move>,
    ) -> Result<Option<World>, Halt> {
        let mut world = World::new(self.rig, self.container)?;
        self.history.clear();
        for n in 0..length {
            let Some(step) = nth(&world, n) else {
                return Ok(None);
            };
            if !was_made(world.step(self.rig, &step))? {
                return Ok(None);
            }
            self.history.push(step);
        }
        Ok((world.fingerprint() == goal).then_some(world))
    }
}
