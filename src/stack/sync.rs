//! Learns from the host's list of tasks what no callback tells: new task ids, dropped starts,
//! swiped tasks, stubs that died with their process, and the user's presses of Home and Recents.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Stack;
use super::record::{CachedFlag, Hosting, ReportedState, Task};
use super::state::State;
use crate::{ActivityId, Command, RecentTask, Recents, Stub, TaskId, Time};

/// The entry of a known task in the host's list.
#[derive(Clone, Copy)]
struct Listed {
    task: TaskId,
    /// Its index in the list, and so its distance from the front.
    depth: usize,
    visible: bool,
}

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
        let (mut listings, unknown_tasks) = state.listings(recents.tasks);
        let mut lost = Vec::new();
        for (place, listing) in listings.iter().enumerate() {
            let requested = state.tasks[place].hosting == Hosting::Requested;
            match listing {
                Some(listing) => {
                    let listed = &recents.tasks[listing.depth];
                    let task = &mut state.tasks[place];
                    task.hosting = Hosting::Known(listed.id);
                    let most = task.activities.len() + state.awaiting_finish.len();
                    if caught_up && task.confirmed.0 && listed.activities >= most {
                        task.missing_stubs = 0;
                    } else if caught_up {
                        state.compare_stubs(place, listed, &mut lost);
                    }
                }
                // A task that was just asked for is in front, so truncation cannot hide it.
                None if !recents.cut || (requested && !settled && !recents.tasks.is_empty()) => {
                    state.tasks[place].hosting = Hosting::None;
                    lost.extend(state.ids_of_stubs_in(place));
                }
                None => {}
            }
        }
        if caught_up {
            state.adopt_host_order(&mut listings);
            self.commands
                .extend(unknown_tasks.iter().map(|it| Command::RemoveTask(it.id)));
        }
        lost.into_iter().for_each(|id| state.handle_stub_gone(id));
        if settled && caught_up {
            state.handle_idle();
            // The host restarts the process of a saved stub that shows, before any callback says so.
            for index in 0..self.state.last_visible.len() {
                let record = self.state.record(self.state.last_visible[index]);
                if record.reported == ReportedState::ProcessDied {
                    self.ensure_running(record.slot);
                }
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
                        depth,
                        visible: listed.visible,
                    });
                    expected = place;
                }
                None => unknown_tasks.push(*listed),
            }
        }
        (listings, unknown_tasks)
    }

    /// Whether a listed id already stands for another task, which only a faulty list can cause.
    fn is_claimed(&self, listed: &RecentTask, earlier: &[RecentTask]) -> bool {
        earlier.iter().any(|it| it.id == listed.id)
            || self.tasks.iter().any(|it| it.host() == Some(listed.id))
    }

    /// Explains a host task that has fewer activities than it was given stubs: first by dropped
    /// starts, then by a dead process, which takes the stubs without saved state. Anything
    /// else is left to `destroyed`. If only some of several starts were dropped, `created` tells which.
    fn compare_stubs(&mut self, place: usize, listed: &RecentTask, lost: &mut Vec<ActivityId>) {
        let (mut expected, mut any_reordered) = (0usize, false);
        let mut unconfirmed = SmallVec::<[_; 4]>::new();
        let mut dead = Vec::new();
        for (id, record, position) in self.stubs_in(place) {
            expected += 1;
            any_reordered |= position.previous_z_order.is_some();
            if !position.confirmed {
                unconfirmed.push(id);
            } else if record.reported == ReportedState::ProcessDied {
                dead.push((Reverse((record.lacks_saved_state, position.z_order)), id));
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
            dead.truncate(beyond);
            self.tasks[place].missing_stubs = missing - unconfirmed.len() - dead.len();
            lost.extend(unconfirmed);
            lost.extend(dead.into_iter().map(|(_, id)| id));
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
        if dropped {
            let z_order =
                |id: &ActivityId| self.records[id].position.map(|position| position.z_order);
            self.tasks[place].activities.sort_by_key(z_order);
            self.update_identity(place);
        }
    }

    fn ids_of_stubs_in(&self, place: usize) -> Vec<ActivityId> {
        self.stubs_in(place).map(|(id, ..)| id).collect()
    }

    /// Adopts the host's order, and works out where home is from what shows.
    fn adopt_host_order(&mut self, listings: &mut [Listing]) {
        listings.reverse();
        let in_order = listings.iter().flatten().is_sorted_by_key(|it| it.depth);
        if !in_order {
            listings.sort_unstable_by_key(|it| it.map(|it| it.depth));
        }
        let listed = listings.iter().flatten();
        let Some(first) = listed.clone().next() else {
            return;
        };
        let Some(place) = self.place_of(first.task) else {
            return;
        };
        let overtook = self.tasks[place + 1..].iter().any(|it| it.host().is_some());
        // Recents is reached through home, so a task that the user returned to lies right on it.
        if overtook || (first.visible && place < self.behind_home) {
            self.put_home_in_front();
            self.put_in_front(place);
            if let Some(top) = self.top().filter(|_| self.level.recents_is_launch_source()) {
                self.record_mut(top).set_launch_source(true);
            }
        }
        if !in_order {
            self.sort_hosted(listed.clone().map(|it| (it.task, it.depth)).collect());
        }
        self.place_home(listed.map(|it| (it.task, it.visible)));
    }

    /// Sorts the tasks that the host has. Those that a truncated list lacks go behind the rest.
    fn sort_hosted(&mut self, depths: FxHashMap<TaskId, usize>) {
        let places: Vec<_> = (0..self.tasks.len())
            .filter(|&it| self.tasks[it].host().is_some())
            .collect();
        let mut hosted: Vec<Task> = places.iter().map(|&it| self.tasks[it].clone()).collect();
        hosted.sort_by_key(|task| Reverse(depths.get(&task.id).copied().unwrap_or(usize::MAX)));
        for (place, task) in places.into_iter().zip(hosted) {
            self.tasks[place] = task;
        }
    }

    /// Walks the listed tasks from the front for as long as their stubs let the next one show.
    fn place_home(&mut self, front_first: impl Iterator<Item = (TaskId, bool)>) {
        let mut above = self.tasks.len();
        for (task, visible) in front_first {
            let Some(place) = self.place_of(task) else {
                return;
            };
            if !visible {
                if place >= self.behind_home {
                    self.behind_home = above;
                }
                return;
            }
            self.behind_home = self.behind_home.min(place);
            if !self
                .stubs_in(place)
                .all(|(_, record, _)| record.is_translucent())
            {
                return;
            }
            above = place;
        }
    }
}
