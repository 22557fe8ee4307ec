//! Covering every transition of the model on Android, which can only be reset and played on.
//!
//! A reset costs as much as several moves. So a walk makes a new move wherever it stands, and where
//! there is none it goes by moves that were already compared to the nearest state that has one.
//! Those are compared again, but not counted again.

use std::collections::{BTreeMap, VecDeque};

use backstack_model::{State, Trace};
use foldhash::{HashMap, HashSet};

use super::{Progress, SearchLog, Space};
use crate::domain::{Halt, Move};
use crate::player::{Lockstep, Position, advance};

/// Keeps the path to a difference short enough to shrink.
const LONGEST_WALK: usize = 60;
/// A longer way to the next new move costs more than a reset.
const LONGEST_DETOUR: usize = 6;

/// A state within the bounds. Its moves go by their indexes among those on offer.
struct Node {
    moves: usize,
    moves_made: usize,
    /// For each state that it leads to, a move on which the sides agreed.
    edges: BTreeMap<usize, usize>,
}

/// The state that a move should lead to, and the move.
type Edge = (usize, usize);

struct Walker<'a> {
    space: &'a Space,
    sides: &'a mut dyn Lockstep,
    log: &'a mut SearchLog,
    /// Home is the first.
    nodes: Vec<Node>,
    by_state: HashMap<State, usize>,
    /// The moves since the last reset.
    history: Vec<Move>,
}

/// Tells whether every move was made in every state, but for those beyond a difference.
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
        by_state: HashMap::default(),
        history: Vec::new(),
    };
    walker.arrive();
    while let Some(route) = walker.route(0, usize::MAX) {
        if progress.is_stopped() {
            return Ok(false);
        }
        let before = walker.log.transitions;
        walker.walk(route)?;
        progress.count(walker.log.transitions - before);
    }
    Ok(walker.nodes.iter().all(Node::is_done) || !walker.log.findings.is_empty())
}

impl Node {
    fn is_done(&self) -> bool {
        self.moves_made == self.moves
    }
}

impl Walker<'_> {
    /// From a reset, by `route` at first.
    fn walk(&mut self, route: Vec<Edge>) -> Result<(), Halt> {
        self.sides.reset()?;
        self.history.clear();
        self.log.walks += 1;
        let mut at = self.follow(0, route)?;
        let end = self.history.len() + LONGEST_WALK;
        while let Some(here) = at.filter(|_| self.history.len() < end) {
            at = match self.route(here, LONGEST_DETOUR) {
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
        self.log.states += u64::from(self.nodes[from].is_done());
        let step = self.move_at(index);
        self.sides.step(&step)?;
        self.history.push(step);
        if !(self.log).note(&self.space.installed, self.sides, &self.history) {
            return Ok(None);
        }
        if !self.space.contains(self.sides.position()) {
            return self.return_within_bounds();
        }
        let to = self.arrive();
        self.nodes[from].edges.entry(to).or_insert(index);
        Ok(Some(to))
    }

    fn follow(&mut self, mut at: usize, route: Vec<Edge>) -> Result<Option<usize>, Halt> {
        for (to, index) in route {
            let step = self.move_at(index);
            // Android may remember what the model forgets, and differ only this time.
            if !self.make_uncounted(step)? || self.known(self.sides.position().model) != Some(to) {
                self.nodes[at].edges.remove(&to);
                return Ok(None);
            }
            at = to;
        }
        Ok(Some(at))
    }

    /// By one move that starts nothing, if the model has one that leads near a new move.
    fn return_within_bounds(&mut self) -> Result<Option<usize>, Halt> {
        let (device, model) = (&self.space.installed.device, self.sides.position().model);
        let moves = self.space.moves(Position::of_model(model)).into_iter();
        let ways = moves.filter(|it| it.start().is_none()).filter_map(|step| {
            let mut after = model.clone();
            advance(device, &mut after, &step, &mut Trace::rules_only()).ok()?;
            let to = self.known(&after)?;
            Some((self.route(to, LONGEST_DETOUR)?.len(), step, to))
        });
        match ways.min_by_key(|way| way.0) {
            Some((_, step, to)) => Ok(self.make_uncounted(step)?.then_some(to)),
            None => Ok(None),
        }
    }

    /// Tells whether the sides agree.
    fn make_uncounted(&mut self, step: Move) -> Result<bool, Halt> {
        self.sides.step(&step)?;
        self.history.push(step);
        Ok((self.log).keep_findings(&self.space.installed, self.sides, &self.history))
    }

    fn move_at(&self, index: usize) -> Move {
        self.space.moves(self.sides.position()).swap_remove(index)
    }

    fn known(&self, state: &State) -> Option<usize> {
        self.by_state.get(state).copied()
    }

    fn arrive(&mut self) -> usize {
        let position = self.sides.position();
        self.known(position.model).unwrap_or_else(|| {
            self.by_state
                .insert(position.model.clone(), self.nodes.len());
            self.nodes.push(Node {
                moves: self.space.moves(position).len(),
                moves_made: 0,
                edges: BTreeMap::new(),
            });
            self.nodes.len() - 1
        })
    }

    /// The shortest to a state with a move left to make, if it has at most `longest` moves.
    fn route(&self, from: usize, longest: usize) -> Option<Vec<Edge>> {
        let mut seen = HashSet::from_iter([from]);
        let mut queue = VecDeque::from([(from, Vec::new())]);
        while let Some((at, route)) = queue.pop_front() {
            if !self.nodes[at].is_done() {
                return Some(route);
            }
            for (&to, &index) in &self.nodes[at].edges {
                if route.len() < longest && seen.insert(to) {
                    queue.push_back((to, [&route[..], &[(to, index)]].concat()));
                }
            }
        }
        None
    }
}
