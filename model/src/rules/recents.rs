//! Recents: its list, the way back through it, and the tasks that it destroys.

use super::Step;
use super::launch::{Launch, Source};
use crate::state::{Marks, Task, TaskMarks};
use crate::{
    ActivityType, DocumentLaunchMode, Flags, Intent, Listing, Refusal, Rule, Switch, TaskId,
};

/// `ActivityTaskManager.getMaxRecentTasksStatic`, on a device that is not short of memory.
const LIMIT: usize = 48;

impl Step<'_> {
    /// Covering the apps can finish the very task that is picked. It is then started again, if
    /// the list is kept and still has it.
    pub(super) fn return_through_recents(&mut self, id: TaskId) -> Result<(), Refusal> {
        self.known_task(id)?;
        self.trace.decide(Rule::Home);
        self.show_home_stack(ActivityType::Recents);
        self.settle();
        if let Some(task) = self.state.task_position(id) {
            self.trace.decide(Rule::RecentsReturn);
            self.bring_to_front(task);
        } else if let Some(listing) = self.unlist(id) {
            self.start_again(listing);
        }
        Ok(())
    }

    fn start_again(&mut self, Listing { identity, user, .. }: Listing) {
        self.trace.decide(Rule::RecentsRestart);
        let mut flags = Flags::NEW_TASK | Flags::LAUNCHED_FROM_HISTORY;
        flags.set(Flags::NEW_DOCUMENT, identity.has(Marks::DOCUMENT));
        flags.set(
            Flags::RETAIN_IN_RECENTS,
            identity.has(Marks::RETAINED_IN_RECENTS),
        );
        flags.set(
            Flags::EXCLUDE_FROM_RECENTS,
            identity.has(Marks::EXCLUDED_FROM_RECENTS),
        );
        let intent = Intent::new(identity.activity, flags, identity.filter);
        let launch = Launch::new(self.device, intent, Source::Context, user);
        let task = self.state.tasks.len();
        self.create_task(task, identity, user, 0);
        self.push(&launch);
        self.list_as_most_recent();
    }

    pub(super) fn swipe(&mut self, id: TaskId) -> Result<(), Refusal> {
        self.known_task(id)?;
        self.trace.decide(Rule::RecentsSwipe);
        self.remove_task(id);
        Ok(())
    }

    fn known_task(&self, id: TaskId) -> Result<(), Refusal> {
        match self.listing(id) {
            Some(_) => Ok(()),
            None => self.live_task(id).map(drop),
        }
    }

    fn remove_task(&mut self, id: TaskId) {
        self.unlist(id);
        if let Some(task) = self.state.task_position(id) {
            let span = self.state.tasks[task].span();
            span.clone().for_each(|_| self.finish(span.start));
            self.remove_empty_tasks();
        }
    }

    /// Lists the front task last.
    pub(super) fn list_as_most_recent(&mut self) {
        if self.device.options().recents {
            let front = self.state.front_position();
            self.state.tasks[front].marks.remove(TaskMarks::DISPLACED);
            self.unlist(self.state.tasks[front].id);
            self.state.recents.push(listing_of(self.state.front()));
        }
    }

    pub(super) fn list_as_oldest(&mut self, task: usize) {
        if self.device.options().recents {
            self.state
                .recents
                .insert(0, listing_of(&self.state.tasks[task]));
        }
    }

    pub(super) fn list_new_task(&mut self, task: usize, launch: &Launch<'_>) {
        if !self.device.options().recents {
            return;
        }
        let new = listing_of(&self.state.tasks[task]);
        let may_displace_live =
            self.device.options().recents_trimming && !self.has(Switch::DisplacedTaskSurvives);
        let displaced = self.state.recents.iter().rfind(|old| {
            (may_displace_live || self.state.task_position(old.task).is_none())
                && self.are_rivals(&new, old)
        });
        if let Some(&Listing { task: old, .. }) =
            displaced.filter(|_| !launch.has(Flags::MULTIPLE_TASK))
        {
            self.trace.fire(Rule::RecentsDisplace);
            self.unlist(old);
            if let Some(old) = self.state.task_position(old) {
                self.state.tasks[old].marks.insert(TaskMarks::DISPLACED);
            }
        }
        self.list_as_most_recent();
    }

    /// A document's only rival is the same document.
    fn are_rivals(&self, new: &Listing, old: &Listing) -> bool {
        let [a, b] = [new, old].map(|listing| self.device.activity(listing.identity.activity));
        let alike = a.counts_as == b.counts_as && new.identity.filter == old.identity.filter;
        let rivals = match [new, old].map(|listing| listing.identity.has(Marks::DOCUMENT)) {
            [true, true] => alike,
            [false, false] => alike || a.affinity.is_some() && a.affinity == b.affinity,
            _ => false,
        };
        rivals && new.user == old.user
    }

    pub(super) fn relist_identity(&mut self, task: usize) {
        if let Some(at) = self.listing(self.state.tasks[task].id) {
            self.state.recents[at].identity = self.state.tasks[task].identity;
        }
    }

    pub(super) fn list_as_finished(&mut self, task: &Task) {
        let (identity, activity) = (task.identity, self.device.activity(task.identity.activity));
        let passing_document = identity.has(Marks::DOCUMENT)
            && !identity.has(Marks::RETAINED_IN_RECENTS)
            && activity.document_mode == DocumentLaunchMode::None;
        if (activity.auto_removed_from_recents || passing_document)
            && self.unlist(task.id).is_some()
        {
            self.trace.fire(Rule::RecentsAutoRemove);
        }
    }

    pub(super) fn trim_recents(&mut self) {
        if !self.device.options().recents {
            return;
        }
        self.note_uncovered_task();
        let is_displaced = |task: &&Task| task.has(TaskMarks::DISPLACED) && task.display == 0;
        while self.state.front().is_home()
            && let Some(task) = self.state.tasks.iter().find(is_displaced)
        {
            self.trace.fire(Rule::RecentsDestroyDisplaced);
            self.remove_task(task.id);
        }
        while let Some(id) = self.task_to_trim() {
            if self.state.task_position(id).is_some() {
                self.trace.fire(Rule::RecentsTrim);
            }
            self.remove_task(id);
        }
    }

    /// A task also becomes the most recent when the one in front of it goes.
    fn note_uncovered_task(&mut self) {
        if !self.state.front().is_home() {
            self.list_as_most_recent();
        }
    }

    fn task_to_trim(&self) -> Option<TaskId> {
        let trims_live =
            self.device.options().recents_trimming && !self.has(Switch::NoRecentsTrimming);
        let mut by_age = self.state.recents.iter().rev().enumerate();
        let (_, listing) = by_age.find(|&(age, listing)| {
            let unwanted =
                age >= LIMIT || age > 0 && listing.identity.has(Marks::EXCLUDED_FROM_RECENTS);
            let task = self.state.task(listing.task);
            unwanted && task.is_none_or(|task| trims_live && !task.is_above_home())
        })?;
        Some(listing.task)
    }

    fn listing(&self, id: TaskId) -> Option<usize> {
        self.state
            .recents
            .iter()
            .position(|listing| listing.task == id)
    }

    fn unlist(&mut self, id: TaskId) -> Option<Listing> {
        self.listing(id).map(|at| self.state.recents.remove(at))
    }
}

fn listing_of(task: &Task) -> Listing {
    Listing {
        task: task.id,
        identity: task.identity,
        user: task.user,
    }
}
