//! Recents: its list, and the way back through it.

use super::Step;
use super::launch::{Launch, Source};
use crate::state::{Marks, Phase, Task, TaskMarks};
use crate::{ActivityType, Flags, Intent, Listing, Refusal, Rule, Switch, TaskId};

impl Step<'_> {
    /// Covering the apps can finish the very task that is picked. It is then started again, if
    /// the list is kept and still has it.
    pub(super) fn return_through_recents(&mut self, id: TaskId) -> Result<(), Refusal> {
        self.known_task(id)?;
        self.show_home_stack(ActivityType::Recents);
        self.settle();
        if let Some(task) = self.state.task_position(id) {
            self.trace.decide(Rule::RecentsReturn);
            let top = self
                .state
                .top_of(task)
                .map(|at| self.state.instances[at].id);
            self.bring_to_front(task);
            self.resume_tops();
            if let Some(top) = top {
                self.rewrite_launch_source(top, Source::Home);
            }
        } else if let Some(listing) = self.listing(id) {
            self.start_again(self.state.recents.listings[listing].task);
        }
        Ok(())
    }

    /// The task comes back with its id and its first affinity, and its intent is started in it.
    fn start_again(&mut self, task: Task) {
        let identity = task.identity;
        let flags = identity.marks.flags() | Flags::LAUNCHED_FROM_HISTORY;
        let mut intent = Intent::new(identity.activity, flags, identity.filter);
        intent.package = identity.package;
        let launch = Launch::new(self.device, intent, Source::Home, task.user);
        let at = self.state.tasks.len();
        self.state.insert_task(at, task);
        self.offer_intent(at, &launch);
        if self.has(Switch::RestartNeedsNewTask)
            && !identity.has(Marks::NEW_TASK)
            && !launch.target.targets_sdk_up_to(34)
        {
            self.state.tasks.remove(at);
            return self.trace.decide(Rule::BackgroundStartDropped);
        }
        self.place(task.id, &launch);
        self.trace.decide(Rule::RecentsRestart);
    }

    pub(super) fn swipe(&mut self, id: TaskId) -> Result<(), Refusal> {
        self.known_task(id)?;
        self.trace.decide(Rule::RecentsSwipe);
        self.remove_task(id);
        self.unlist(id);
        Ok(())
    }

    fn known_task(&self, id: TaskId) -> Result<(), Refusal> {
        let listing = self.listing(id).map(|at| &self.state.recents.listings[at]);
        match listing {
            Some(listing) if !listing.task.is_home() => Ok(()),
            _ => self.live_task(id).map(drop),
        }
    }

    pub(super) fn remove_task(&mut self, id: TaskId) {
        if let Some(task) = self.state.task_position(id) {
            self.finish_all(task);
        }
    }

    /// An instance of the task at `task`, or home, has been resumed.
    pub(super) fn note_resumed_task(&mut self, task: usize) {
        self.note_focused_task();
        self.list(task);
    }

    /// A task that is resumed already becomes the most recent when its display gets the focus.
    pub(super) fn note_focused_task(&mut self) {
        if !self.device.options().recents && !self.has(Switch::FrontOfDisplayStays) {
            return;
        }
        let Some(task) = (0..self.state.tasks.len()).rfind(|&task| self.may_have_focus(task))
        else {
            return;
        };
        let is_resumed = |at: usize| self.state.instances[at].phase == Phase::Resumed;
        let resumed = self.state.tasks[task].span().any(is_resumed)
            || self.state.tasks[task].is_home() && self.in_flight.home_resumed;
        if resumed {
            let top_waits = self.state.top_of(task).is_some_and(|top| !is_resumed(top));
            self.note_used_task(task);
            if top_waits {
                self.state.tasks[task].marks.remove(TaskMarks::HAD_KEYS);
            }
        }
    }

    /// The front task has just been brought there. That counts as its use, even before it resumes.
    pub(super) fn note_raised_task(&mut self) {
        let task = self.state.front_position();
        let (span, top) = (self.state.front().span(), self.state.top_of(task));
        let is_active = |&at: &usize| {
            matches!(
                self.state.instances[at].phase,
                Phase::Resumed | Phase::Pausing
            )
        };
        if !self.has(Switch::RaisingRelists) && span.rev().find(is_active).or(top) == top {
            self.note_used_task(task);
        }
    }

    fn note_used_task(&mut self, task: usize) {
        self.give_keys(task);
        let id = self.state.tasks[task].id;
        if self.in_flight.last_resumed.replace(id) != Some(id)
            && !self.has(Switch::ListedOnlyOnResume)
        {
            self.list(task);
        }
    }

    /// Makes the task at `task` the most recent. One that is new to the list may displace another.
    pub(super) fn list(&mut self, task: usize) {
        if !self.device.options().recents {
            return;
        }
        let listing = Listing {
            task: self.state.tasks[task],
            shown: true,
        };
        if let Some(old) = self.listing(listing.task.id) {
            let new = self.place_when_relisted(old, task);
            self.state.recents.listings[old] = listing;
            self.state.recents.listings[old..=new].rotate_left(1);
        } else {
            self.displace_rival(&listing.task);
            self.state.recents.listings.push(listing);
        }
    }

    fn place_when_relisted(&self, old: usize, task: usize) -> usize {
        let listings = &self.state.recents.listings;
        let mut place = listings.len() - 1;
        if self.has(Switch::RelistedBehindTasksInFront) {
            for at in (old + 1..listings.len()).rev() {
                let id = listings[at].task.id;
                match self.state.tasks.iter().position(|other| other.id == id) {
                    Some(other) if !self.is_running(other) => {}
                    Some(other) if other > task => place = at - 1,
                    _ => break,
                }
            }
        }
        place
    }

    /// The task at `task` has taken an identity, even if the same again.
    pub(super) fn list_anew(&mut self, task: usize) {
        if self.has(Switch::NewIdentityKeepsListing) {
            self.update_listing(task);
        } else if let id = self.state.tasks[task].id
            && (self.unlist(id) || self.trimmed == Some(id))
        {
            self.list(task);
        }
    }

    pub(super) fn update_listing(&mut self, task: usize) {
        if let Some(at) = self.listing(self.state.tasks[task].id) {
            self.state.recents.listings[at].task = self.state.tasks[task];
        }
    }

    pub(super) fn list_as_finished(&mut self, mut task: Task) {
        let Some(at) = self.listing(task.id) else {
            return;
        };
        if task.has(TaskMarks::AUTO_REMOVED) || !task.has(TaskMarks::HAS_SHOWN) {
            self.trace.fire(Rule::RecentsAutoRemove);
            self.unlist(task.id);
        } else {
            task.display = 0;
            self.state.recents.listings[at].task = task;
        }
    }

    pub(super) fn is_listed(&self, id: TaskId) -> bool {
        !self.device.options().recents || self.listing(id).is_some()
    }

    pub(super) fn listing(&self, id: TaskId) -> Option<usize> {
        let listings = &self.state.recents.listings;
        listings.iter().rposition(|listing| listing.task.id == id)
    }

    /// Returns whether it was listed.
    pub(super) fn unlist(&mut self, id: TaskId) -> bool {
        let at = self.listing(id);
        at.map(|at| self.state.recents.listings.remove(at))
            .is_some()
    }
}
