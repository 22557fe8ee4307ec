//! Covering every transition when a side cannot be copied, only reset and played on.
//!
//! A walk makes a new move wherever it stands. Where there is none, it goes by moves that were made
//! before to a state that has one: from where it is if that is near, or else from a reset. Those
//! moves are compared again, but not counted again. States are told apart by the fingerprint, to
//! which the other side's own state is out of sight.

use std::collections::{BTreeMap, VecDeque};

use foldhash::{HashMap, HashSet};

use super::{Progress, SearchLog, Space, was_made};
use crate::domain::{Halt, Move};
use crate::player::Lockstep;

/// Keeps the path to a violation short enough to shrink.
const LONGEST_WALK: usize = 64;

/// A state within the bounds. Its moves go by their indexes among those on offer.
struct Node {
    moves: usize,
    moves_made: usize,
    /// For each state that it leads to, a move on which the sides agreed.
    edges: BTreeMap<usize, usize>,
    /// The shortest known way from a reset.
    shortcut: Vec<Edge>,
    /// How it was found, in case what the other side hides makes the shortcut end elsewhere.
    history: Vec<Move>,
}

/// The state that a move should lead to, and the move.
type Edge = (usize, usize);

struct Walker<'a> {
    space: &'a Space,
    sides: &'a mut dyn Lockstep,
    log: &'a mut SearchLog,
    /// Home is the first.
    nodes: Vec<Node>,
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
    let mut walker = Walker {
        space,
        sides,
        log,
        nodes: Vec::new(),
        by_fingerprint: HashMap::default(),
        history: Vec::new(),
    };
    let mut goal = walker.arrive(Vec::new());
    while let Some(node) = walker.nodes.get(goal) {
        if node.is_done() {
            walker.log.states += 1;
            goal += 1;
        } else if progress.ends_a_search(!walker.log.findings.is_empty()) {
            return Ok(false);
        } else {
            let before = walker.log.transitions;
            walker.return_to(goal)?;
            walker.walk_from(goal)?;
            progress.count(walker.log.transitions - before);
        }
    }
    Ok(true)
}

impl Node {
    fn is_done(&self) -> bool {
        self.moves_made == self.moves
    }
}

impl Walker<'_> {
    fn return_to(&mut self, goal: usize) -> Result<(), Halt> {
        self.reset()?;
        if self.follow(0, self.nodes[goal].shortcut.clone())?.is_some() {
            return Ok(());
        }
        self.reset()?;
        for step in self.nodes[goal].history.clone() {
            if !self.make_uncounted(step)? {
                break;
            }
        }
        let changed =
            || Halt::Ended("after a reset it answered the same events differently".into());
        (self.here() == Some(goal))
            .then_some(())
            .ok_or_else(changed)
    }

    fn reset(&mut self) -> Result<(), Halt> {
        self.log.walks += 1;
        self.history.clear();
        self.sides.reset()
    }

    fn walk_from(&mut self, start: usize) -> Result<(), Halt> {
        let (mut at, end) = (Some(start), self.history.len() + LONGEST_WALK);
        while let Some(here) = at.filter(|_| self.history.len() < end) {
            at = match self.detour(here) {
                Some(route) if route.is_empty() => self.make_new_move(here)?,
                Some(route) => self.follow(here, route)?,
                None => None,
            };
        }
        Ok(())
    }

    /// Gives the state from which the walk goes on, if it can.
    fn make_new_move(&mut self, from: usize) -> Result<Option<usize>, Halt> {
        let index = self.nodes[from].moves_made;
        self.nodes[from].moves_made += 1;
        let step = self.move_at(index);
        let Some(step) = step.filter(|it| self.log.taken(self.sides.can_make(it), self.sides))
        else {
            return Ok(Some(from));
        };
        if !self.make(step)? || !(self.log).note(&self.space.installed, self.sides, &self.history) {
            return Ok(None);
        }
        if !self.space.goes_on_from(self.sides.position()) {
            return self.return_within_bounds();
        }
        if self.here().is_none() && !self.log.findings.admits(self.sides) {
            return Ok(None);
        }
        let to = self.here().unwrap_or(self.nodes.len());
        self.nodes[from].edges.entry(to).or_insert(index);
        let shortcut = [&self.nodes[from].shortcut[..], &[(to, index)]].concat();
        Ok(Some(self.arrive(shortcut)))
    }

    fn follow(&mut self, mut at: usize, route: Vec<Edge>) -> Result<Option<usize>, Halt> {
        for (to, index) in route {
            let agreed = self.move_at(index).map(|step| self.make_uncounted(step));
            if agreed.transpose()? != Some(true) || self.here() != Some(to) {
                self.nodes[at].edges.remove(&to);
                return Ok(None);
            }
            at = to;
        }
        Ok(Some(at))
    }

    /// By one move that starts nothing, if one is known to lead near a new move.
    fn return_within_bounds(&mut self) -> Result<Option<usize>, Halt> {
        if self.sides.moves_per_reset() == 0 {
            return Ok(None);
        }
        let moves = self.space.moves(self.sides.position()).into_iter();
        let ways = moves.filter(|it| it.start().is_none()).filter_map(|step| {
            let to = *(self.by_fingerprint).get(&self.sides.fingerprint_after(&step)?)?;
            Some((self.detour(to)?.len(), step, to))
        });
        match ways.min_by_key(|way| way.0) {
            Some((_, step, to)) => Ok(self.make_uncounted(step)?.then_some(to)),
            None => Ok(None),
        }
    }

    /// Tells whether it was made, and the sides agree.
    fn make_uncounted(&mut self, step: Move) -> Result<bool, Halt> {
        Ok(self.make(step)?
            && (self.log).keep_findings(&self.space.installed, self.sides, &self.history))
    }

    fn make(&mut self, step: Move) -> Result<bool, Halt> {
        let made = was_made(self.sides.step(&step));
        self.history.push(step);
        made
    }

    fn move_at(&self, index: usize) -> Option<Move> {
        let moves = self.space.moves(self.sides.position());
        moves.into_iter().nth(index)
    }

    fn here(&self) -> Option<usize> {
        self.by_fingerprint.get(&self.sides.fingerprint()).copied()
    }

    fn arrive(&mut self, shortcut: Vec<Edge>) -> usize {
        let known = self.by_fingerprint.entry(self.sides.fingerprint());
        let at = *known.or_insert(self.nodes.len());
        match self.nodes.get_mut(at) {
            Some(node) if shortcut.len() < node.shortcut.len() => node.shortcut = shortcut,
            Some(_) => {}
            None => self.nodes.push(Node {
                moves: self.space.moves(self.sides.position()).len(),
                moves_made: 0,
                edges: BTreeMap::new(),
                shortcut,
                history: self.history.clone(),
            }),
        }
        at
    }

    /// The shortest way to a state with a move left to make, unless a reset costs less.
    fn detour(&self, from: usize) -> Option<Vec<Edge>> {
        let mut seen = HashSet::from_iter([from]);
        let mut queue = VecDeque::from([(from, Vec::new())]);
        while let Some((at, route)) = queue.pop_front() {
            if !self.nodes[at].is_done() {
                return Some(route);
            }
            for (&to, &index) in &self.nodes[at].edges {
                if route.len() < self.sides.moves_per_reset() && seen.insert(to) {
                    queue.push_back((to, [&route[..], &[(to, index)]].concat()));
                }
            }
        }
        None
    }
}
