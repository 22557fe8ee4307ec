//! Every move in every state, on two sides that can be copied.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::engine::{self, Graph, Successors};
use super::shrink::Finding;
use super::{Progress, SearchLog, Space, was_made};
use crate::domain::{Halt, Move, Property};
use crate::player::{Lockstep, Snapshot};

/// Tells whether every state was expanded. `first` is where `sides` stand.
pub(super) fn search(
    space: &Space,
    sides: Box<dyn Lockstep>,
    first: Snapshot,
    progress: &Arc<Progress>,
    log: &mut SearchLog,
) -> Result<bool, Halt> {
    let fingerprint = sides.fingerprint();
    let graph = Exhaustive {
        space: space.clone(),
        sides,
        progress: progress.clone(),
        log: SearchLog::default(),
        halt: None,
    };
    let explored = engine::explore(graph, first, fingerprint);
    *log = explored.graph.log;
    log.findings.extend(explored.violations);
    explored.graph.halt.map_or(Ok(explored.complete), Err)
}

struct Exhaustive {
    space: Space,
    sides: Box<dyn Lockstep>,
    progress: Arc<Progress>,
    log: SearchLog,
    halt: Option<Halt>,
}

impl Graph for Exhaustive {
    type State = Snapshot;
    type Action = Move;
    type Violation = Finding;

    fn properties(&self) -> Vec<&'static str> {
        Property::ALL.iter().map(|it| it.name()).collect()
    }

    fn expand(&mut self, state: &Snapshot, next: &mut Successors<Self>) -> ControlFlow<()> {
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
        state: &Snapshot,
        next: &mut Successors<Self>,
    ) -> Result<(), Halt> {
        let (space, sides, before) = (&self.space, &mut *self.sides, self.log.transitions);
        let uncopied = || Halt::Ended("it can no longer be copied".into());
        sides.restore(state).ok_or_else(uncopied)?;
        for step in space.moves(sides.position()) {
            sides.restore(state).ok_or_else(uncopied)?;
            if !self.log.taken(was_made(sides.step(&step))?, sides) {
                continue;
            }
            let (position, log) = (sides.position(), sides.log());
            self.log.count(&space.installed, position, log, &step);
            let path = || next.path_with(&step);
            for finding in (self.log.findings).first_met(&space.installed, sides, &step, path) {
                next.violates(finding.failure.property.name(), finding);
            }
            if log.can_go_on() && space.goes_on_from(position) {
                let fingerprint = sides.fingerprint();
                if next.is_new(fingerprint) && self.log.findings.admits(sides) {
                    next.add(step, sides.save().ok_or_else(uncopied)?, fingerprint);
                }
            }
        }
        self.log.states += 1;
        self.progress.count(self.log.transitions - before);
        Ok(())
    }
}
