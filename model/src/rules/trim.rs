//! The tasks that Recents displaces, leaves out and destroys.

use std::mem;

use super::Step;
use crate::state::{InstanceMarks, Marks, Task};
use crate::{Rule, Switch, TaskId};

/// `ActivityTaskManager.getMaxRecentTasksStatic`, on a device that is not short of memory.
const LIMIT: usize = 48;

impl Step<'_> {
    /// `new` is about to be listed.
    pub(super) fn displace_rival(&mut self, new: &Task) {
        let trims = self.device.options().recents_trimming;
        self.state.recents.trim_due = trims;
        self.state.recents.displaced.retain(|&id| id != new.id);
        let Some((at, rule)) = self.rival(new) else {
            return;
        };
        self.trace.fire(rule);
        let old = self.state.recents.listings.remove(at).task.id;
        if trims
            && self.state.task_position(old).is_some()
            && !self.has(Switch::DisplacedTaskSurvives)
        {
            self.state.recents.displaced.push(old);
        }
    }

    /// The most recent listing that `new` takes the place of. A document's rivals are documents of
    /// the same activity: an equal one, or the first beyond `maxRecents`.
    fn rival(&self, new: &Task) -> Option<(usize, Rule)> {
        if new.is_home() {
            return None;
        }
        let activity = self.device.activity(new.identity.activity);
        let is_document = new.identity.has(Marks::DOCUMENT);
        let one_of_many = new.identity.has(Marks::MULTIPLE_TASK)
            && (is_document || new.identity.has(Marks::NEW_TASK));
        let mut documents = 1;
        for (at, listing) in self.state.recents.listings.iter().enumerate().rev() {
            let old = &listing.task;
            if old.is_home()
                || old.user != new.user
                || old.identity.has(Marks::DOCUMENT) != is_document
            {
                continue;
            }
            let other = self.device.activity(old.identity.activity);
            let mut same = self.filter_equals(new.identity, old.identity);
            if !is_document {
                same |= activity.affinity.is_some() && activity.affinity == other.affinity;
            } else if activity.counts_as == other.counts_as {
                if documents >= new.max_recents {
                    return Some((at, Rule::RecentsMaxDocuments));
                }
                documents += 1;
            }
            if same && !one_of_many {
                return Some((at, Rule::RecentsDisplace));
            }
        }
        None
    }

    pub(super) fn trim_on_idle(&mut self, home_is_idle: bool) {
        if home_is_idle && !self.state.recents.displaced.is_empty() {
            self.destroy_displaced();
        }
        if mem::take(&mut self.state.recents.trim_due) {
            self.trim();
        }
    }

    fn destroy_displaced(&mut self) {
        let displaced = &self.state.recents.displaced;
        let mut due = displaced[..displaced.len().saturating_sub(self.displaced_spared())].to_vec();
        if !self.has(Switch::TenDisplacedTasksSurvive) {
            due.reverse();
        }
        for id in due {
            if !self.shows(id) {
                self.state.recents.displaced.retain(|&other| other != id);
                if self.state.task_position(id).is_some() {
                    self.trace.fire(Rule::RecentsDestroyDisplaced);
                    self.remove_task(id);
                }
            }
        }
    }

    fn displaced_spared(&self) -> usize {
        if self.has(Switch::TenDisplacedTasksSurvive) {
            10
        } else {
            0
        }
    }

    /// Drops the oldest listings beyond the limit, and the excluded ones that are finished or
    /// behind home.
    fn trim(&mut self) {
        while self.state.recents.listings.len() > LIMIT {
            let listings = &self.state.recents.listings;
            let may_go = |at: &usize| {
                !self.has(Switch::LimitSparesTasksInFront) || self.is_trimmable(&listings[*at].task)
            };
            let Some(at) = (0..listings.len()).find(may_go) else {
                break;
            };
            self.trim_listing(at);
        }
        for at in (0..self.state.recents.listings.len()).rev() {
            let listing = self.state.recents.listings.get(at);
            if listing.is_some_and(|it| self.is_left_out(at) && self.is_trimmable(&it.task)) {
                self.trim_listing(at);
            }
        }
    }

    fn trim_listing(&mut self, at: usize) {
        let id = self.state.recents.listings.remove(at).task.id;
        if self.state.task_position(id).is_some() && !self.has(Switch::NoRecentsTrimming) {
            self.trace.fire(Rule::RecentsTrim);
            self.trimmed = Some(id);
            self.remove_task(id);
            self.trimmed = None;
        }
    }

    fn is_trimmable(&self, task: &Task) -> bool {
        let live = self.state.task(task.id);
        !task.is_home() && live.is_none_or(|task| !task.is_above_home())
    }

    /// Whether the listing at `at` is excluded from Recents, and no longer the current task.
    fn is_left_out(&self, at: usize) -> bool {
        let listings = &self.state.recents.listings;
        let task = &listings[at].task;
        if !task.identity.has(Marks::EXCLUDED_FROM_RECENTS) {
            return false;
        }
        let is_current = if self.has(Switch::ExcludedTaskListedWhileVisible) {
            self.shows(task.id)
        } else {
            at + 1 == listings.len()
        };
        let on_home_display = self.state.task(task.id).is_some_and(|it| it.display() == 0);
        let anywhere = self.has(Switch::ExcludedTaskListedOnAnyDisplay)
            || self.has(Switch::ExcludedTaskListedOnAnyDisplayAgain);
        !(is_current && (on_home_display || anywhere))
    }

    fn shows(&self, id: TaskId) -> bool {
        self.state.task(id).is_some_and(|task| {
            let mut instances = task.instances().iter();
            instances.any(|instance| instance.has(InstanceMarks::VISIBLE))
        })
    }

    pub(super) fn update_shown_listings(&mut self) {
        for at in 0..self.state.recents.listings.len() {
            let shown = !self.state.recents.listings[at].task.is_home() && !self.is_left_out(at);
            self.state.recents.listings[at].shown = shown;
        }
    }

    /// A displaced task that has gone matters only by counting among those that are spared, against
    /// a live one that was displaced before it.
    pub(super) fn forget_finished_displaced(&mut self) {
        let mut displaced = mem::take(&mut self.state.recents.displaced);
        let has_gone = |id: TaskId| self.state.task_position(id).is_none();
        let mut gone = displaced.iter().filter(|&&id| has_gone(id)).count();
        let mut follows_live = false;
        displaced.retain(|&id| {
            if !has_gone(id) {
                follows_live = true;
                return true;
            }
            gone -= 1;
            follows_live && gone < self.displaced_spared()
        });
        self.state.recents.displaced = displaced;
    }
}
