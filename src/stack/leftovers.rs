//! Removes the stubs of activities that finished before the host created them.
//!
//! The host creates a stub only when it shows, so such a *leftover* has no token to be finished by.
//! `REORDER_TO_FRONT` on its class lifts it above the task's top, and `CLEAR_TOP` on the class of
//! that top then finishes it. A stub that may never show gets a class of its own for this.

use smallvec::SmallVec;

use super::Stack;
use super::record::{Record, StubPosition};
use crate::{ActivityId, Command, Flags, Stub, Time};

/// `CLEAR_TOP` prevails. The third flag tells the container to swallow the `onNewIntent`.
const CLEAR_ABOVE: Flags = Flags::CLEAR_TOP
    .union(Flags::SINGLE_TOP)
    .union(Flags::REORDER_TO_FRONT);

#[derive(Clone, Copy)]
struct Placed {
    id: ActivityId,
    stub: Stub,
    position: StubPosition,
    is_leftover: bool,
}

impl Record {
    /// Whether it has a stub whose token is neither known nor on its way.
    pub(super) fn is_uncreated(&self) -> bool {
        self.token.is_none() && self.position.is_some_and(|it| !it.awaits_created)
    }
}

impl Stack {
    /// A start brings its task to the front, so whatever lay above that is put back there.
    pub(super) fn clear_leftovers(&mut self, now: Time) {
        let is_leftover = |&id: &ActivityId| self.state.record(id).is_uncreated();
        if !self.state.awaiting_finish.iter().any(is_leftover) {
            return;
        }
        let mut has_raised = false;
        for place in 0..self.state.tasks.len() {
            if self.clear_leftovers_in(now, place) {
                has_raised = true;
            } else if has_raised {
                let host = self.state.tasks[place].host();
                self.commands.extend(host.map(Command::MoveTaskToFront));
            }
            if has_raised && place + 1 == self.state.behind_home {
                self.commands.push(Command::StartHome);
            }
        }
    }

    /// Whether it has given any command. A leftover that is out of reach stays until it shows.
    fn clear_leftovers_in(&mut self, now: Time, place: usize) -> bool {
        let mut stubs: SmallVec<[_; 8]> = (self.state.stubs_in(place))
            .map(|(id, record, position)| Placed {
                id,
                stub: record.stub(position.variant),
                position,
                is_leftover: record.finishing && record.is_uncreated(),
            })
            .collect();
        stubs.sort_unstable_by_key(|it| it.position.z_order);
        let top = self.state.tasks[place].top();
        let Some(mut at) = stubs.iter().position(|it| Some(it.id) == top) else {
            return false;
        };
        let top = stubs[at];
        let is_topmost = |stubs: &[Placed], at: usize| {
            stubs[at + 1..].iter().all(|it| it.stub != stubs[at].stub)
        };
        // For a stub that the host lacks, `CLEAR_TOP` would start one.
        if !top.position.is_fully_confirmed() || !is_topmost(&stubs, at) {
            return false;
        }
        let before = self.commands.len();
        loop {
            for beneath in (0..at).rev() {
                if stubs[beneath].is_leftover && is_topmost(&stubs, beneath) {
                    self.aim_at_stub(place, stubs[beneath].id, Flags::REORDER_TO_FRONT);
                    stubs[beneath..].rotate_left(1);
                    at -= 1;
                }
            }
            if !stubs[at + 1..].iter().any(|it| it.is_leftover) {
                return self.commands.len() > before;
            }
            self.aim_at_stub(place, top.id, CLEAR_ABOVE);
            for cleared in stubs.drain(at + 1..) {
                self.state.awaiting_finish.retain(|&it| it != cleared.id);
                self.await_destroy(now, cleared.id);
            }
        }
    }
}
