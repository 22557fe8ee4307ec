//! Learns what the user did to the order of tasks: Home, and returns through Recents.
//!
//! The host's list is in order of last use, which is not the order on the screen, and its `visible`
//! follows a move only as the transition plays. So the records keep the order. The list counts only
//! where it has changed since the last one, in a way that the records do not explain.

use std::time::Duration;

use smallvec::SmallVec;

use super::Stack;
use super::record::{Hosting, ReportedState};
use super::state::State;
use crate::{ActivityId, TaskId, Time};

/// Android gives up waiting for a transition's windows after 5 s.
const TRANSITION_TIMEOUT: Duration = Duration::from_secs(6);

/// The entry of a known task in the host's list.
#[derive(Clone, Copy)]
pub(super) struct Listed {
    pub(super) task: TaskId,
    /// Its index in the list, which has the most recently used first.
    pub(super) index: usize,
    pub(super) visible: bool,
}

impl Stack {
    /// Says whether the screen is on and unlocked, as it is at first. Repeating it changes nothing.
    ///
    /// While it is not, the host stops the top activity and calls every task invisible. Without
    /// this call the stack takes that for Home, and finishes a `noHistory` guest that Android
    /// keeps. The broadcast may come after `onStop`, so ask `PowerManager.isInteractive` and
    /// `KeyguardManager.isKeyguardLocked` before each [`stopped`](Self::stopped) and
    /// [`sync`](Self::sync).
    pub fn set_screen_on(&mut self, now: Time, is_on: bool) {
        let state = &mut self.state;
        if std::mem::replace(&mut state.is_screen_off, !is_on) != is_on {
            return;
        }
        if is_on {
            state.tasks.iter_mut().for_each(|it| it.is_shown = false);
            state.note_transition(now, true);
        } else {
            for id in std::mem::take(&mut state.last_visible) {
                if let Some(record) = state.records.get_mut(&id) {
                    record.ignores_next_stop |=
                        record.launch.is_no_history() && record.reported != ReportedState::Stopped;
                }
            }
        }
    }
}

impl State {
    /// The place from which on the tasks are visible, once the host has caught up.
    fn first_visible_place(&self) -> usize {
        let covers = |&place: &usize| self.stubs_in(place).any(|(_, it, _)| !it.is_translucent());
        (self.behind_home..self.tasks.len())
            .rfind(covers)
            .unwrap_or(self.behind_home)
    }

    /// Notes whether the list has yet to show a move. `has_moved` if one has just been made.
    pub(super) fn note_transition(&mut self, now: Time, has_moved: bool) {
        let (hidden, visible) = self.tasks.split_at(self.first_visible_place());
        let lags = hidden.iter().any(|it| it.is_shown) || visible.iter().any(|it| !it.is_shown);
        let began = self.transition_began.filter(|_| !has_moved);
        self.transition_began = lags.then(|| began.unwrap_or(now));
        if has_moved {
            self.last_used = None;
        }
    }

    /// A top that has resumed and stopped since its move did show, whether or not a list saw that.
    /// Any other stop may be a late one, from before the move.
    pub(super) fn note_stop(&mut self, id: ActivityId) {
        let resumed = self.record(id).times.resumed;
        if self.transition_began.is_some_and(|it| resumed >= Some(it))
            && !self.is_screen_off
            && self.top() == Some(id)
            && let Some(front) = self.tasks.last_mut()
        {
            front.is_shown = true;
        }
    }

    /// The user has left the guests.
    fn leave_for_home(&mut self) {
        let above_home = &mut self.tasks[self.behind_home..];
        above_home.iter_mut().for_each(|it| it.is_shown = false);
        self.put_home_in_front();
    }

    /// `listed` has the most recently used first. `is_settled` unless it answers a `Sync`.
    pub(super) fn follow_user(&mut self, now: Time, listed: &[Listed], is_settled: bool) {
        if self.is_screen_off {
            return;
        }
        if (self.transition_began).is_none_or(|it| it.after(TRANSITION_TIMEOUT) <= now) {
            let first = self.first_visible_place();
            for (place, task) in self.tasks.iter_mut().enumerate() {
                task.is_shown = place >= first;
            }
        }
        self.follow_home(listed);
        if self.front().is_none() {
            self.follow_recents(listed);
        }
        let first = self.first_visible_place();
        let mut by_task: SmallVec<[_; 6]> = (listed.iter().filter(|it| it.visible))
            .map(|it| it.task)
            .collect();
        by_task.sort_unstable();
        for (place, task) in self.tasks.iter_mut().enumerate() {
            // One that appears beside the front task counts as a return once that has gone.
            task.is_shown = match by_task.binary_search(&task.id) {
                Ok(_) => task.is_shown || place >= first,
                Err(_) => task.is_shown && listed.iter().all(|it| it.task != task.id),
            };
        }
        self.note_transition(now, false);
        let latest = listed.first().map(|it| it.task);
        let has_caught_up = self.front().is_none_or(|it| Some(it.id) == latest);
        if is_settled && has_caught_up && self.transition_began.is_none() {
            self.last_used = latest;
        }
    }

    /// Home lies on the frontmost task that has stopped showing for no reason in the records.
    fn follow_home(&mut self, listed: &[Listed]) {
        let mut above = self.tasks.len();
        for place in (self.first_visible_place()..self.tasks.len()).rev() {
            let task = &self.tasks[place];
            match listed.iter().find(|it| it.task == task.id) {
                None if task.hosting == Hosting::None => {}
                Some(it) if it.visible => above = place,
                Some(_) if task.is_shown && above == self.tasks.len() => {
                    return self.leave_for_home();
                }
                Some(_) if task.is_shown => return self.behind_home = above,
                _ => return,
            }
        }
    }

    /// With home in front, only the user can have used a task or made one visible.
    fn follow_recents(&mut self, listed: &[Listed]) {
        let used = listed.iter().position(|it| Some(it.task) == self.last_used);
        for it in listed[..used.unwrap_or(0)].iter().rev() {
            self.return_to(it.task);
            self.put_home_in_front();
            self.last_used = Some(it.task);
        }
        let has_appeared =
            |it: &&Listed| it.visible && self.task(it.task).is_some_and(|it| !it.is_shown);
        if let Some(it) = listed.iter().find(has_appeared) {
            self.return_to(it.task);
        }
    }

    /// Recents is reached through home, so the task lies right on that.
    fn return_to(&mut self, task: TaskId) {
        let Some(place) = self.place_of(task) else {
            return;
        };
        self.put_in_front(place);
        if let Some(top) = self.top().filter(|_| self.level.recents_is_launch_source()) {
            self.record_mut(top).set_launch_source(true);
        }
    }
}
