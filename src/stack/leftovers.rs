//! Removes the stubs of activities that finished before the host created them.
//!
//! The host creates a stub only when it shows, so such a *leftover* has no token to be finished by.
//! `REORDER_TO_FRONT` on its class lifts it above the task's top, and `CLEAR_TOP` on the class of
//! that top then finishes it. A stub that may never show gets a class of its own for this.

use smallvec::SmallVec;

use super::Stack;
use super::record::{Record, StubPosition};
use super::state::State;
use crate::{ActivityId, Command, Flags, RecentTask, Stub, Time};

/// `CLEAR_TOP` prevails. The third flag tells the container to swallow the `onNewIntent`.
pub(super) const CLEAR_ABOVE: Flags = Flags::CLEAR_TOP
    .union(Flags::SINGLE_TOP)
    .union(Flags::REORDER_TO_FRONT);

/// What the host has in a task: a stub, or an activity from outside.
#[derive(Clone, Copy)]
pub(super) struct Hosted {
    pub(super) id: ActivityId,
    pub(super) stub: Stub,
    pub(super) position: StubPosition,
    is_leftover: bool,
    is_outside: bool,
}

impl Record {
    /// Whether the host has it, and its token is neither known nor on its way.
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
        let mut stubs = self.state.stubs_bottom_first(place);
        let top = self.state.tasks[place].top();
        let Some(mut at) = stubs.iter().position(|it| Some(it.id) == top) else {
            return false;
        };
        let top = stubs[at];
        let is_reachable = |stubs: &[Hosted], at: usize| {
            !stubs[at].is_outside && stubs[at + 1..].iter().all(|it| it.stub != stubs[at].stub)
        };
        // For a stub that the host lacks, `CLEAR_TOP` would start one.
        if !top.position.is_fully_confirmed() || !is_reachable(&stubs, at) {
            return false;
        }
        let before = self.commands.len();
        loop {
            for beneath in (0..at).rev() {
                if stubs[beneath].is_leftover && is_reachable(&stubs, beneath) {
                    self.aim_at_stub(place, stubs[beneath].id, Flags::REORDER_TO_FRONT);
                    stubs[beneath..].rotate_left(1);
                    at -= 1;
                }
            }
            if !stubs[at + 1..].iter().any(|it| it.is_leftover) {
                return self.commands.len() > before;
            }
            self.aim_at_stub(place, top.id, CLEAR_ABOVE);
            (stubs.drain(at + 1..)).for_each(|it| self.note_cleared(now, it.id));
        }
    }

    pub(super) fn note_cleared(&mut self, now: Time, id: ActivityId) {
        self.state.awaiting_finish.retain(|&it| it != id);
        self.await_destroy(now, id);
    }
}

impl State {
    pub(super) fn stubs_bottom_first(&self, place: usize) -> SmallVec<[Hosted; 8]> {
        let hosted = self.stubs_in(place).map(|(id, record, position)| Hosted {
            id,
            stub: record.stub(position.variant),
            position,
            is_leftover: record.finishing && record.is_uncreated(),
            is_outside: record.is_outside(),
        });
        let mut stubs: SmallVec<[_; 8]> = hosted.collect();
        stubs.sort_unstable_by_key(|it| it.position.z_order);
        stubs
    }

    /// Whether the task keeps no stub, and has a leftover that `first` would put out of reach.
    pub(super) fn needs_clear_task(&self, place: usize, first: Stub) -> bool {
        let is_blocked = |(_, record, position): (_, &Record, StubPosition)| {
            record.is_outside() || (record.is_uncreated() && record.stub(position.variant) == first)
        };
        self.stubs_in(place).all(|(_, it, _)| it.finishing) && self.stubs_in(place).any(is_blocked)
    }

    /// Drops the leftovers of a task if its entry shows that the host has cleared it.
    pub(super) fn confirm_clear_task(&mut self, place: usize, listed: &RecentTask) {
        let stubs = self.stubs_bottom_first(place);
        let has_new_top = match listed.top {
            Some(top) => stubs.last().is_some_and(|it| it.stub == top),
            None => !stubs.iter().any(|it| it.is_outside),
        };
        if has_new_top && listed.activities == self.tasks[place].activities.len() {
            for it in &stubs {
                if self.record(it.id).finishing {
                    self.remove_record(it.id);
                }
            }
        }
    }
}
