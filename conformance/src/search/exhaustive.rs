//! Every move in every state, on two sides that can be copied.

use std::ops::ControlFlow;
use std::sync::Arc;

use foldhash::HashMap;

use super::cross_check::Samples;
use super::engine::{self, Graph, Successors};
use super::lanes::{Lanes, uncopied};
use super::shrink::Finding;
use super::{Progress, SearchLog, Space};
use crate::domain::{Halt, Move, Property};
use crate::player::{Lockstep, Snapshot, Target};

/// Tells whether every state was expanded. `first` is where `sides` stand.
pub(super) fn search(
    space: &Space,
    target: &Target,
    sides: Box<dyn Lockstep>,
    first: Snapshot,
    progress: &Arc<Progress>,
    log: &mut SearchLog,
) -> Result<bool, Halt> {
    let fingerprint = sides.fingerprint();
    let limit = target.about().and_then(|it| it.fingerprint_limit);
    let graph = Exhaustive {
        space: space.clone(),
        lanes: Lanes::new(space, sides, target)?,
        remote: limit.map(Remote::new),
        progress: progress.clone(),
        log: std::mem::take(log),
        halt: None,
    };
    let explored = engine::explore(graph, Arc::new(first), fingerprint);
    *log = explored.graph.log;
    log.findings.extend(explored.violations);
    let mut complete = explored.graph.halt.map_or(Ok(explored.complete), Err);
    if let Some(remote) = explored.graph.remote {
        // The lanes are still there, so the replays are made in the same process.
        let checked = |was| Ok(remote.samples.check(space, target, progress, log)? && was);
        complete = complete.and_then(checked);
        if complete.is_err() {
            log.findings = Default::default();
        }
    }
    complete
}

struct Exhaustive {
    space: Space,
    lanes: Lanes,
    remote: Option<Remote>,
    progress: Arc<Progress>,
    log: SearchLog,
    halt: Option<Halt>,
}

/// What a search keeps about a subject whose copies and fingerprints come from another process.
struct Remote {
    samples: Samples,
    fingerprint_limit: u32,
    /// How many states have each view.
    states: HashMap<u64, u32>,
}

impl Remote {
    fn new(fingerprint_limit: u32) -> Self {
        Self {
            samples: Samples::default(),
            fingerprint_limit,
            states: HashMap::default(),
        }
    }

    /// Counts a new state, unless enough others differ from it in nothing but the subject.
    fn admits(&mut self, sides: &dyn Lockstep) -> bool {
        let count = self
            .states
            .entry(sides.fingerprint_of_the_view())
            .or_default();
        let has_room = *count < self.fingerprint_limit;
        *count += u32::from(has_room);
        has_room
    }
}

impl Graph for Exhaustive {
    type State = Arc<Snapshot>;
    type Action = Move;
    type Violation = Finding;

    fn properties(&self) -> Vec<&'static str> {
        Property::ALL.iter().map(|it| it.name()).collect()
    }

    fn expand(&mut self, state: &Arc<Snapshot>, next: &mut Successors<Self>) -> ControlFlow<()> {
        if self.progress.ends_a_search(!self.log.findings.is_empty()) {
            return ControlFlow::Break(());
        }
        self.halt = self.make_every_move(state, next).err();
        match self.halt {
            Some(_) => ControlFlow::Break(()),
            None => ControlFlow::Continue(()),
        }
    }
}

impl Exhaustive {
    /// Equal successors are dropped only after the subject has made each move: two sets of flags
    /// that mean the same to Android need not to the subject.
    fn make_every_move(
        &mut self,
        state: &Arc<Snapshot>,
        next: &mut Successors<Self>,
    ) -> Result<(), Halt> {
        let (installed, before) = (&self.space.installed, self.log.transitions);
        for moves in self.lanes.moves_in(state)?.chunks(self.lanes.len()) {
            for (lane, step) in self.lanes.make(state, moves).zip(moves) {
                let sides = &*lane.sides;
                if !self.log.taken(lane.is_made.clone()?, sides) {
                    continue;
                }
                (self.log).count(installed, sides.position(), sides.log(), step);
                let path = || next.path_with(step);
                for finding in self.log.findings.first_met(installed, sides, step, path) {
                    next.violates(finding.failure.property.name(), finding);
                }
                let Some(fingerprint) = lane.fingerprint else {
                    continue;
                };
                let is_new = next.is_new(fingerprint);
                if let Some(remote) = &mut self.remote {
                    (remote.samples).note(fingerprint, !is_new, || next.path_with(step));
                }
                if !is_new || !self.log.findings.admits(sides) {
                    continue;
                }
                if self.remote.as_mut().is_none_or(|it| it.admits(sides)) {
                    let saved = sides.save().ok_or_else(uncopied)?;
                    next.add(step.clone(), Arc::new(saved), fingerprint);
                } else {
                    self.log.leave_out("fingerprint-limit");
                }
            }
        }
        self.log.states += 1;
        self.progress.count(self.log.transitions - before);
        Ok(())
    }
}
