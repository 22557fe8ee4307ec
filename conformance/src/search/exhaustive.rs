//! Stateright's breadth-first search over Android and a container that can be copied.
//!
//! It runs on one thread, where stateright goes level by level, so the first violation of each kind
//! is a shortest one. Stateright keeps one discovery for each property, stops when it has them all,
//! and calls a search done that was cut short; so violations and completeness are tracked here.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, PoisonError};

use foldhash::HashSet;
use stateright::{Checker, Model, Property};

use super::{Pulse, Space, Tally, was_made};
use crate::play::{Halt, Move};
use crate::world::{Rig, World};

/// Takes two copies of the first world, and tells whether every state was expanded.
pub(super) fn search(
    space: &Space,
    rig: Rig,
    (world, scratch): (World, World),
    pulse: &Arc<Pulse>,
    tally: &mut Tally,
) -> Result<bool, Halt> {
    let fingerprint = world.fingerprint();
    let product = Product {
        space: space.clone(),
        first: Node::new(fingerprint, world, None),
        pulse: pulse.clone(),
        desk: Mutex::new(Desk {
            rig,
            tally: Tally::default(),
            scratch,
            seen: HashSet::from_iter([fingerprint]),
            halt: None,
        }),
    };
    let checker = product.checker().threads(1).spawn_bfs().join();
    let mut desk = checker
        .model()
        .desk
        .lock()
        .unwrap_or_else(PoisonError::into_inner);
    *tally = std::mem::take(&mut desk.tally);
    match desk.halt.take() {
        Some(halt) => Err(halt),
        None => Ok(tally.states == checker.unique_state_count() as u64),
    }
}

struct Product {
    space: Space,
    first: Node,
    pulse: Arc<Pulse>,
    desk: Mutex<Desk>,
}

struct Desk {
    rig: Rig,
    tally: Tally,
    /// Where each move is made. Most lead nowhere new, and are never copied out of it.
    scratch: World,
    seen: HashSet<u64>,
    halt: Option<Halt>,
}

#[derive(Clone)]
struct Node {
    fingerprint: u64,
    world: Arc<World>,
    trail: Option<Arc<Trail>>,
}

struct Trail {
    last: Move,
    before: Option<Arc<Trail>>,
}

impl Node {
    fn new(fingerprint: u64, world: World, trail: Option<Arc<Trail>>) -> Self {
        let world = Arc::new(world);
        Self {
            fingerprint,
            world,
            trail,
        }
    }

    fn path_with(&self, last: &Move) -> Vec<Move> {
        let earlier = std::iter::successors(self.trail.as_deref(), |trail| trail.before.as_deref());
        let mut path: Vec<Move> = [last]
            .into_iter()
            .chain(earlier.map(|it| &it.last))
            .cloned()
            .collect();
        path.reverse();
        path
    }
}

impl Hash for Node {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.fingerprint);
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.fingerprint == other.fingerprint
    }
}

impl Product {
    /// Equal successors are dropped only after the subject has made each move: two sets of flags
    /// that mean the same to Android need not to the subject.
    fn expand(&self, node: &Node, desk: &mut Desk, successors: &mut Vec<Node>) -> Result<(), Halt> {
        let before = desk.tally.transitions;
        let uncopied = || Halt::Ended("it can no longer be copied".into());
        let world = &mut desk.scratch;
        for step in self.space.moves(&node.world) {
            world.imitate(&node.world).ok_or_else(uncopied)?;
            if !was_made(world.step(&mut desk.rig, &step))? {
                continue;
            }
            let held = desk
                .tally
                .note(&desk.rig, world, &step, || node.path_with(&step));
            if !held || !self.space.goes_on_from(world) {
                continue;
            }
            let fingerprint = world.fingerprint();
            if desk.seen.insert(fingerprint) {
                let world = world.fork().ok_or_else(uncopied)?;
                let trail = Trail {
                    last: step,
                    before: node.trail.clone(),
                };
                successors.push(Node::new(fingerprint, world, Some(Arc::new(trail))));
            }
        }
        desk.tally.states += 1;
        self.pulse.count(desk.tally.transitions - before);
        Ok(())
    }
}

impl Model for Product {
    type State = Node;
    /// Telling which moves lead somewhere new takes making them, so an action is its outcome.
    type Action = Node;

    fn init_states(&self) -> Vec<Node> {
        vec![self.first.clone()]
    }

    fn actions(&self, node: &Node, successors: &mut Vec<Node>) {
        let mut desk = self.desk.lock().unwrap_or_else(PoisonError::into_inner);
        if desk.halt.is_none() && !self.pulse.is_stopped() {
            desk.halt = self.expand(node, &mut desk, successors).err();
        }
    }

    fn next_state(&self, _: &Node, successor: Node) -> Option<Node> {
        Some(successor)
    }

    fn properties(&self) -> Vec<Property<Self>> {
        // Without a property that is still open, stateright stops at the first state.
        vec![Property::always("the search goes on", |_, _| true)]
    }
}
