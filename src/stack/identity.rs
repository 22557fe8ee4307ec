//! A task's identity: the intent by which starts find it, and how `relinquishTaskIdentity` passes
//! that on. This is `Task.setIntent` and `Task.updateEffectiveIntent`.
//!
//! On Android a task and the activity that gave it its identity hold one `Intent` object, unless
//! that was started through an alias. A flag that is set on either shows on both.

use std::sync::Arc;

use super::record::{AffinityIntent, Launch, Task};
use super::state::State;
use crate::{ActivityFlags, ActivityId, Flags, Intent, Uri};

impl Task {
    pub(super) fn relinquishes(&self) -> bool {
        (self.identity.activity).has(ActivityFlags::RELINQUISH_TASK_IDENTITY)
    }

    /// `Task.rootWasReset`
    pub(super) fn root_was_reset(&self) -> bool {
        self.earlier_root_was_reset || self.identity.has(Flags::RESET_TASK_IF_NEEDED)
    }

    /// Takes the identity of a start of its own app, if the present one relinquishes. `instance` is
    /// the activity that the start created.
    pub(super) fn adopt(&mut self, launch: &Arc<Launch>, instance: Option<ActivityId>) {
        if self.relinquishes() && launch.activity.app == self.identity.activity.app {
            self.earlier_root_was_reset = self.root_was_reset();
            self.identity = launch.clone();
            self.on_home = launch.returns_to_home();
            self.share_intent_with(instance);
        }
    }

    pub(super) fn share_intent_with(&mut self, instance: Option<ActivityId>) {
        self.shares_intent_with = instance.filter(|_| !self.is_alias());
    }

    fn is_alias(&self) -> bool {
        let info = &self.identity.activity.info;
        info.component() != info.real_component()
    }

    /// For a task that a reset has created for `instance`. Mostly the identity stays that very
    /// intent, and there is nothing to keep.
    pub(super) fn keep_affinity_intent(&mut self, instance: ActivityId) {
        self.affinity_intent = (self.relinquishes() || self.is_alias()).then(|| {
            Arc::new(AffinityIntent {
                intent: self.identity.intent.clone(),
                shared_with: instance,
            })
        });
    }

    /// The intent that makes it a document, if any does.
    pub(super) fn document_intent(&self) -> Option<&Intent> {
        let affinity_intent = self.affinity_intent.as_ref().map(|it| &it.intent);
        let mut intents = [&self.identity.intent].into_iter().chain(affinity_intent);
        intents.find(|it| it.flags().contains(Flags::NEW_DOCUMENT))
    }

    /// Whether `RootWindowContainer.FindTaskResult` takes it for the very task of a start.
    pub(super) fn is_ideal_for(&self, launch: &Launch) -> bool {
        let (own, wanted) = (&self.identity.activity, &launch.activity);
        let was_created_for = |it: &Arc<AffinityIntent>| {
            own.user() == wanted.user()
                && it.intent.component() == Some(wanted.info.real_component())
        };
        (own.is(wanted) || self.affinity_intent.as_ref().is_some_and(was_created_for))
            && (self.document_intent().and_then(Intent::data)).map(Uri::as_str) == launch.document()
    }
}

impl State {
    /// The index of a task's root: the lowest activity that does not relinquish the identity to
    /// one of its own app above it.
    pub(super) fn root_index(&self, task: &Task) -> usize {
        let app = &task.identity.activity.app;
        let passes_on = |pair: &&[ActivityId]| {
            let (lower, upper) = (
                self.record(pair[0]).activity(),
                self.record(pair[1]).activity(),
            );
            lower.has(ActivityFlags::RELINQUISH_TASK_IDENTITY)
                && lower.app == *app
                && upper.app == *app
        };
        task.activities.windows(2).take_while(passes_on).count()
    }

    /// After an activity has joined, left or moved in a task, that adopts its root's identity.
    pub(super) fn update_identity(&mut self, place: usize) {
        let task = &self.tasks[place];
        if task.relinquishes()
            && let Some(&root) = task.activities.get(self.root_index(task))
        {
            self.tasks[place].adopt(&self.records[&root].launch, Some(root));
        }
    }

    /// A new intent for the root of the task at `place` is offered to that task as its identity.
    pub(super) fn adopt_if_root(&mut self, place: usize, id: ActivityId, launch: &Arc<Launch>) {
        let task = &self.tasks[place];
        if task.activities.get(self.root_index(task)) == Some(&id) {
            self.tasks[place].adopt(launch, None);
        }
    }

    /// Sets or clears `TASK_ON_HOME`, which counts only on an identity with `NEW_TASK`.
    pub(super) fn mark_on_home(&mut self, place: usize, marked: bool) {
        let task = &mut self.tasks[place];
        task.on_home = marked && task.identity.has(Flags::NEW_TASK);
        Launch::set(&mut task.identity, Flags::TASK_ON_HOME, marked);
        if let Some(record) = (task.shares_intent_with).and_then(|id| self.records.get_mut(&id)) {
            Launch::set(&mut record.launch, Flags::TASK_ON_HOME, marked);
        }
    }

    /// The next reset finishes this activity. The flag is also `NEW_DOCUMENT`, so a task that
    /// shares the intent becomes a document.
    pub(super) fn mark_clear_when_task_reset(&mut self, id: ActivityId) {
        if let Some(record) = self.records.get_mut(&id) {
            Launch::set(&mut record.launch, Flags::NEW_DOCUMENT, true);
        }
        for task in &mut self.tasks {
            if task.shares_intent_with == Some(id) {
                Launch::set(&mut task.identity, Flags::NEW_DOCUMENT, true);
            }
            if let Some(shared) = (task.affinity_intent.as_mut()).filter(|it| it.shared_with == id)
            {
                Arc::make_mut(shared).intent.flags |= Flags::NEW_DOCUMENT;
            }
        }
    }
}
