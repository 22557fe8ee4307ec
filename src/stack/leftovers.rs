//! Removes the stubs of activities that finished before the host created them.
//!
//! The host creates a stub only when it shows, so such a *leftover* has no token to be finished by.
//! `REORDER_TO_FRONT` on its class lifts it above the task's top, and `CLEAR_TOP` on the class of
//! that top then finishes it. A stub that may never show gets a class of its own for this.

use smallvec::SmallVec;

use super::Stack;
use super::record::{Record, StubPosition};
use super::state::State;
use crate::{ActivityId, Command, Flags, Place, RecentTask, Stub, Time};

/// `CLEAR_TOP` prevails. The third flag tells the container to swallow the `onNewIntent`.
const CLEAR_ABOVE: Flags = Flags::CLEAR_TOP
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

impl Hosted {
    /// For a stub that the host lacks, `CLEAR_TOP` would start one.
    fn can_be_cleared_to(self) -> bool {
        !self.is_outside && self.position.is_fully_confirmed()
    }
}

impl Record {
    /// Whether the host has it, and its token is neither known nor on its way.
    pub(super) fn is_uncreated(&self) -> bool {
        self.token.is_none() && self.position.is_some_and(|it| !it.awaits_created)
    }
}

impl Stack {
    pub(super) fn clear_leftovers(&mut self, now: Time) {
        self.clear_in_each_task(|stack, place| stack.clear_leftovers_in(now, place));
    }

    /// Clears finished activities from outside while there is still a stub between them and one
    /// that stays.
    pub(super) fn clear_stranded_outside(&mut self, now: Time) {
        self.clear_in_each_task(|stack, place| {
            let stubs = stack.state.stubs_bottom_first(place);
            let kept = stubs
                .iter()
                .rfind(|it| !stack.state.record(it.id).finishing);
            kept.is_some_and(|it| it.is_outside) && stack.clear_outside_on_top(now, place, &stubs)
        });
    }

    /// A start brings its task to the front, so whatever lay above that is put back there.
    fn clear_in_each_task(&mut self, clear: impl Fn(&mut Self, usize) -> bool) {
        if !self.state.has_leftovers() {
            return;
        }
        let mut has_raised = false;
        for place in 0..self.state.tasks.len() {
            if clear(self, place) {
                has_raised = true;
                self.raise_home_if_above(place);
            } else if has_raised {
                self.raise(place);
            }
        }
    }

    /// Whether it has given any command. A leftover that is out of reach stays until it shows.
    fn clear_leftovers_in(&mut self, now: Time, place: usize) -> bool {
        let before = self.commands.len();
        let mut stubs = self.state.stubs_bottom_first(place);
        if !stubs.iter().any(|it| it.is_leftover) {
            return false;
        }
        let top = stubs
            .iter()
            .rposition(|it| !self.state.record(it.id).finishing);
        if top.is_some_and(|it| stubs[it].is_outside) {
            return self.show_leftover(place, &stubs);
        }
        let Some(mut top) = top.filter(|&it| stubs[it].can_be_cleared_to()) else {
            return false;
        };
        // A finished stub would take a flag that is meant for a leftover of its class.
        for at in (0..top).rev() {
            let record = self.state.record(stubs[at].id);
            if let Some(token) = record.token.filter(|_| record.finishing) {
                self.commands.push(Command::Finish(token));
                self.note_cleared(now, stubs.remove(at).id);
                top -= 1;
            }
        }
        loop {
            for at in (0..top).rev() {
                let Hosted { id, stub, .. } = stubs[at];
                let is_topmost = stubs[at + 1..].iter().all(|it| it.stub != stub);
                if stubs[at].is_leftover && !stubs[at].is_outside && is_topmost {
                    self.aim_at_stub(place, id, stub, Flags::REORDER_TO_FRONT);
                    stubs[at..].rotate_left(1);
                    top -= 1;
                }
            }
            let hides = |it: &Hosted| {
                (stubs[..top].iter()).any(|low| low.is_leftover && low.stub == it.stub)
            };
            if !stubs[top + 1..]
                .iter()
                .any(|it| it.is_leftover || hides(it))
            {
                return self.commands.len() > before;
            }
            self.clear_above(now, place, &stubs[top..]);
            stubs.truncate(top + 1);
        }
    }

    /// Beneath an activity from outside there is no stub to clear down to. In the front task, a
    /// leftover is lifted above it instead, where the host creates it. Whether one was.
    fn show_leftover(&mut self, place: usize, stubs: &[Hosted]) -> bool {
        let state = &self.state;
        let is_shown = |it: &Hosted| state.top() == Some(it.id) && it.position.confirmed;
        let can_be_lifted = |it: &&Hosted| {
            it.is_leftover && !it.is_outside && state.is_topmost_of_its_class(it.id, it.position)
        };
        let has_outside_on_top = stubs.last().is_some_and(is_shown) && !state.is_screen_off;
        let Some(it) = stubs
            .iter()
            .rfind(can_be_lifted)
            .filter(|_| has_outside_on_top)
        else {
            return false;
        };
        let position = StubPosition {
            awaits_created: true,
            ..it.position
        };
        self.reorder_stub(place, it.id, position);
        true
    }

    /// Clears what new stubs would put out of reach: finished activities from outside, and
    /// leftovers if the classes may run out. Otherwise it is better to wait for the new top, since
    /// the stub that is uncovered here may resume for a moment.
    pub(super) fn clear_before_starts(&mut self, now: Time, place: usize) {
        let state = &self.state;
        let (task, stubs) = (&state.tasks[place], state.stubs_bottom_first(place));
        let is_new = |id: &&ActivityId| state.record(**id).position_in(task.id).is_none();
        let new = task.activities.iter().filter(is_new).count();
        let may_run_out = stubs.len() + new > usize::from(self.setup.config.extra_stubs) + 1;
        self.clear_outside_on_top(now, place, &stubs);
        if may_run_out && new > 0 {
            self.clear_leftovers_in(now, place);
        }
    }

    /// Clears the finished activities from outside above the task's top. Whether there were any.
    fn clear_outside_on_top(&mut self, now: Time, place: usize, stubs: &[Hosted]) -> bool {
        let kept = stubs
            .iter()
            .rposition(|it| !self.state.record(it.id).finishing);
        let outside = (kept.map_or(0, |it| it + 1)..stubs.len()).find(|&at| stubs[at].is_outside);
        let beneath = outside.and_then(|it| it.checked_sub(1));
        let beneath = beneath.filter(|&it| stubs[it].can_be_cleared_to());
        beneath
            .inspect(|&it| self.clear_above(now, place, &stubs[it..]))
            .is_some()
    }

    /// Leaves only the first of `stubs`, which are the top of the task at `place`.
    fn clear_above(&mut self, now: Time, place: usize, stubs: &[Hosted]) {
        let (kept, above) = (stubs[0], &stubs[1..]);
        let mut alike = SmallVec::<[_; 4]>::new();
        for it in above {
            match self.state.record(it.id).token {
                Some(token) => self.commands.push(Command::Finish(token)),
                None if it.stub == kept.stub => alike.push(it.id),
                None => {}
            }
        }
        // These would take the `CLEAR_TOP` for themselves. Each is cleared off a temporary stub.
        if let Some((&first, host)) = alike.first().zip(self.state.tasks[place].host()) {
            let temporary = Stub {
                translucent: !kept.stub.translucent,
                ..kept.stub
            };
            self.request_stub(first, temporary, Flags::SINGLE_TOP, Place::InTask(host));
            for id in alike {
                self.aim_at_stub(place, id, kept.stub, Flags::REORDER_TO_FRONT);
                self.aim_at_stub(place, first, temporary, CLEAR_ABOVE);
            }
        }
        self.aim_at_stub(place, kept.id, kept.stub, CLEAR_ABOVE);
        above.iter().for_each(|it| self.note_cleared(now, it.id));
    }

    pub(super) fn note_cleared(&mut self, now: Time, id: ActivityId) {
        self.state.awaiting_finish.retain(|&it| it != id);
        self.await_destroy(now, id);
    }
}

impl State {
    pub(super) fn has_leftovers(&self) -> bool {
        (self.awaiting_finish.iter()).any(|&id| self.record(id).is_uncreated())
    }

    /// Whether an opaque stub that has yet to be finished covers this one on the host.
    pub(super) fn is_beneath_finished_stub(&self, id: ActivityId) -> bool {
        let height = |id| {
            let position = self.record(id).position?;
            Some((self.place_of(position.task)?, position.z_order))
        };
        (self.awaiting_finish.iter())
            .any(|&it| !self.record(it).is_translucent() && height(it) > height(id))
    }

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

    /// Whether the task keeps no stub, and has a leftover that a new one may put out of reach.
    pub(super) fn needs_clear_task(&self, place: usize, first: Stub, pool: u8) -> bool {
        let later = || (self.tasks[place].activities.iter()).map(|&id| self.record(id).stub(0));
        let runs_out = |kind| {
            let leftovers =
                (self.stubs_in(place)).filter(|(_, it, _)| it.is_uncreated() && it.stub(0) == kind);
            let free = usize::from(pool).saturating_sub(leftovers.count());
            later().filter(|&it| it == kind).count() > free
        };
        let is_blocked = |(_, record, position): (_, &Record, StubPosition)| {
            record.is_outside()
                || (record.is_uncreated()
                    && (record.stub(position.variant) == first || runs_out(record.stub(0))))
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
