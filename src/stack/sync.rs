//! Learns from the host's list of tasks what no callback tells: new task ids, dropped starts,
//! swiped tasks, and stubs that died with their process.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Stack;
use super::record::{CachedFlag, Hosting, ReportedState};
use super::state::State;
use super::visibility::Listed;
use crate::{ActivityId, ActivityResult, Command, RecentTask, Recents, Stub, TaskId, Time};

type Listing = Option<Listed>;

impl Stack {
    /// Compares the records with the host's tasks. Call it before each guest call, after each batch
    /// of callbacks, and on [`Command::Sync`], each time with a fresh list.
    ///
    /// A task that a complete list lacks is gone, and its pending results are cancelled. A
    /// start that left no stub was dropped, and ends as if its instance had finished.
    /// A tagged task that the stack does not know is removed.
    #[must_use = "nothing happens until the commands are run"]
    pub fn sync(&mut self, now: Time, recents: Recents) -> Vec<Command> {
        let state = &mut self.state;
        let settled = !std::mem::take(&mut state.asked_for_sync);
        // While steps wait, the host lags behind the records, and differences mean nothing.
        let caught_up = state.steps.is_empty();
        let (listings, unknown_tasks) = state.listings(recents.tasks);
        state.is_front_unlisted =
            recents.cut && state.front().is_some() && matches!(listings.last(), Some(None));
        let mut lost = Vec::new();
        for (place, listing) in listings.iter().enumerate() {
            // Truncation hides neither a task that was just asked for, nor one that was resumed.
            let is_first = listing.is_none()
                && !settled
                && (state.tasks[place].hosting == Hosting::Requested
                    || state.has_died_in_front(place));
            match listing {
                Some(listing) => {
                    let listed = &recents.tasks[listing.index];
                    let task = &mut state.tasks[place];
                    task.hosting = Hosting::Known(listed.id);
                    if caught_up && std::mem::take(&mut task.is_being_cleared) {
                        state.confirm_clear_task(place, listed);
                        // What the cleared stubs covered has yet to show.
                        state.note_transition(now, true);
                    }
                    let task = &mut state.tasks[place];
                    let most = task.activities.len() + state.awaiting_finish.len();
                    if caught_up && task.confirmed.0 && listed.activities >= most {
                        task.missing_stubs = 0;
                    } else if caught_up {
                        state.compare_stubs(place, listed, &mut lost);
                    }
                }
                None if !recents.cut || (is_first && !recents.tasks.is_empty()) => {
                    state.tasks[place].hosting = Hosting::None;
                    lost.extend(state.ids_of_stubs_in(place));
                }
                None => {}
            }
        }
        if caught_up {
            let mut listed: SmallVec<[_; 6]> = listings.into_iter().flatten().collect();
            listed.sort_unstable_by_key(|it| it.index);
            state.follow_user(now, &listed, settled);
            self.commands
                .extend(unknown_tasks.iter().map(|it| Command::RemoveTask(it.id)));
        }
        if !lost.is_empty() {
            // A loss behind home moves no task, so the order of use still holds.
            let last_used = state.last_used.filter(|_| state.front().is_none());
            lost.into_iter().for_each(|id| state.handle_stub_gone(id));
            state.note_transition(now, true);
            state.last_used = last_used;
        }
        while let Some(id) = state.stopped_no_history.pop() {
            if !state.is_front_unlisted {
                state.finish_covered_no_history();
            }
            state.finish(id, ActivityResult::CANCELED);
            // Later visits are told from the last task used, which has to be one that lives on.
            let mut tags = recents.tasks.iter().filter_map(|it| it.tag);
            state.last_used =
                (state.last_used).and_then(|_| tags.find(|&it| state.task(it).is_some()));
        }
        if settled && caught_up && !state.is_screen_off && !state.is_front_unlisted {
            state.handle_idle();
            // The host restarts the process of a saved stub that shows, before any callback says so.
            for index in 0..self.state.last_visible.len() {
                self.ensure_running(self.state.record(self.state.last_visible[index]).slot);
            }
        }
        self.flush(now)
    }
}

impl State {
    /// Each task's listing, by place, and the listed tasks of stubs that match no task.
    fn listings(&self, list: &[RecentTask]) -> (SmallVec<[Listing; 6]>, Vec<RecentTask>) {
        let mut listings = smallvec::smallvec![None; self.tasks.len()];
        let mut unknown_tasks = Vec::new();
        // Nearly always the order is the known one, and no index is needed.
        let mut expected = self.tasks.len();
        let mut index: Option<FxHashMap<TaskId, usize>> = None;
        for (depth, listed) in list.iter().enumerate().filter(|(_, it)| it.activities > 0) {
            let Some(tag) = listed.tag else { continue };
            let place = expected
                .checked_sub(1)
                .filter(|&it| self.tasks[it].id == tag)
                .or_else(|| {
                    let places = || {
                        self.tasks
                            .iter()
                            .enumerate()
                            .map(|(at, it)| (it.id, at))
                            .collect()
                    };
                    index.get_or_insert_with(places).get(&tag).copied()
                });
            let fits = |&place: &usize| match self.tasks[place].host() {
                Some(host) => host == listed.id,
                None => !self.is_claimed(listed, &list[..depth]),
            };
            match place.filter(fits) {
                Some(place) => {
                    let listing: &mut Listing = &mut listings[place];
                    listing.get_or_insert(Listed {
                        task: tag,
                        index: depth,
                        visible: listed.visible,
                    });
                    expected = place;
                }
                None => unknown_tasks.push(*listed),
            }
        }
        (listings, unknown_tasks)
    }

    /// Whether the task is in front, and its top has died while it was resumed.
    fn has_died_in_front(&self, place: usize) -> bool {
        let top = self.top().filter(|_| place + 1 == self.tasks.len());
        top.map(|id| self.record(id))
            .is_some_and(|it| it.reported == ReportedState::ProcessDied && it.lacks_saved_state)
    }

    /// Whether a listed id already stands for another task, which only a faulty list can cause.
    fn is_claimed(&self, listed: &RecentTask, earlier: &[RecentTask]) -> bool {
        earlier.iter().any(|it| it.id == listed.id)
            || self.tasks.iter().any(|it| it.host() == Some(listed.id))
    }

    /// Explains a host task that has fewer activities than it was given stubs: first by dropped
    /// starts, then by a dead process, which takes the stubs without saved state, then by
    /// activities from outside. Anything else is left to `destroyed`. If only some of several
    /// starts were dropped, `created` tells which.
    fn compare_stubs(&mut self, place: usize, listed: &RecentTask, lost: &mut Vec<ActivityId>) {
        let (mut expected, mut any_reordered) = (0usize, false);
        let mut unconfirmed = SmallVec::<[_; 4]>::new();
        let mut dead = Vec::new();
        // Whatever lay above the highest that could be the listed top has gone.
        let tops = self.stubs_in(place).filter(|(_, it, position)| {
            listed.top == (!it.is_outside()).then(|| it.stub(position.variant))
        });
        let tops: SmallVec<[_; 4]> = tops.map(|(.., position)| position.z_order).collect();
        let top_z_order = tops.iter().copied().max();
        for (id, record, position) in self.stubs_in(place) {
            expected += 1;
            any_reordered |= position.previous_z_order.is_some();
            if !position.confirmed {
                unconfirmed.push(id);
            } else if record.reported == ReportedState::ProcessDied {
                let likelihood = match top_z_order {
                    Some(top) if position.z_order > top => (true, true),
                    Some(_) if tops[..] == [position.z_order] => (false, false),
                    _ => (record.token.is_some(), record.lacks_saved_state),
                };
                dead.push((Reverse((likelihood, position.z_order)), id));
            }
        }
        let missing = expected.saturating_sub(listed.activities);
        let fresh = missing.saturating_sub(self.tasks[place].missing_stubs);
        if fresh == 0 {
            for id in unconfirmed {
                self.record_mut(id)
                    .position
                    .iter_mut()
                    .for_each(|position| position.confirmed = true);
            }
            self.tasks[place].missing_stubs = missing;
            self.tasks[place].confirmed = CachedFlag(true);
        } else if let Some(beyond) = fresh.checked_sub(unconfirmed.len()) {
            dead.sort_unstable();
            let unsaved = dead.partition_point(|(Reverse((it, _)), _)| *it == (true, true));
            let mut gone: Vec<_> = dead.into_iter().map(|(_, id)| id).collect();
            let mut outside = self.finished_outside_activities(place, listed);
            outside.retain(|it| !unconfirmed.contains(it));
            gone.splice(unsaved..unsaved, outside);
            gone.truncate(beyond);
            self.tasks[place].missing_stubs = missing - unconfirmed.len() - gone.len();
            lost.extend(unconfirmed);
            lost.extend(gone);
        }
        if any_reordered {
            self.confirm_reorders(place, listed.top);
        }
    }

    /// Undoes the reorders in a task if the host shows another stub on top: it dropped them.
    fn confirm_reorders(&mut self, place: usize, top: Option<Stub>) {
        let highest = self
            .stubs_in(place)
            .max_by_key(|(.., position)| position.z_order);
        let dropped = highest
            .zip(top)
            .is_some_and(|((_, record, position), top)| {
                position.previous_z_order.is_some() && record.stub(position.variant) != top
            });
        for id in self.ids_of_stubs_in(place) {
            if let Some(position) = &mut self.record_mut(id).position
                && let Some(before) = position.previous_z_order.take().filter(|_| dropped)
            {
                position.z_order = before;
            }
        }
        self.sort_by_z_order(place);
    }

    pub(super) fn sort_by_z_order(&mut self, place: usize) {
        let z_order = |id: &ActivityId| self.records[id].position.map(|it| it.z_order);
        self.tasks[place].activities.sort_by_key(z_order);
        self.update_identity(place);
    }

    fn ids_of_stubs_in(&self, place: usize) -> Vec<ActivityId> {
        self.stubs_in(place).map(|(id, ..)| id).collect()
    }
}
