//! Instances entering tasks, and a task's identity.

use super::Step;
use super::launch::{Launch, Source};
use crate::state::{InstanceMarks, Marks, Origin, Phase, Task, TaskMarks};
use crate::{
    DisplayId, DocumentLaunchMode, Event, Filter, Instance, InstanceId, IntentPackage, Rule,
    Switch, TaskId, UserId,
};

impl Step<'_> {
    /// Makes an empty task at position `at`.
    pub(super) fn create_task(
        &mut self,
        at: usize,
        identity: Origin,
        user: UserId,
        display: DisplayId,
    ) -> TaskId {
        let mut task = Task::new(self.state.new_task_id(), identity, user, display);
        task.first_affinity = self.device.activity(identity.activity).affinity;
        self.state.insert_task(at, task);
        self.set_identity(at, identity);
        task.id
    }

    /// Creates an instance on top of the task at `task`.
    pub(super) fn push(&mut self, task: usize, launch: &Launch<'_>) -> InstanceId {
        let options = self.device.options();
        let mut kept = options.marks_of_instance();
        if launch.target.reparents || self.device.any_relinquishes {
            kept |= self.device.marks_of_identity;
        }
        let mut instance = Instance {
            id: self.state.new_instance_id(),
            origin: launch.origin(kept),
            request: launch.request,
            user: launch.user,
            phase: Phase::Initializing,
            marks: InstanceMarks::empty(),
            last_display: 0,
            shares_intent_with: None,
        };
        instance.marks.set(InstanceMarks::SAVED, options.processes);
        instance.marks.set(
            InstanceMarks::NEW_TO_DISPLAY,
            self.state.tasks[task].display != 0,
        );
        set_launch_source(&mut instance, launch.source);
        self.state.tasks[task].marks.remove(TaskMarks::HAD_KEYS);
        self.note_intent(instance.id, launch, true);
        self.insert(task, self.state.tasks[task].span().len(), instance);
        instance.id
    }

    /// Moves the instance at `at` into the task at `task`, with `height` instances beneath it.
    pub(super) fn reparent(&mut self, at: usize, task: usize, height: usize) {
        let old_task = self.state.holder(at);
        let mut instance = self.state.remove_instance(old_task, at);
        instance.marks.remove(InstanceMarks::SHARES_INTENT);
        if instance.phase == Phase::Resumed {
            self.state.tasks[old_task].marks.remove(TaskMarks::HAD_KEYS);
        }
        if instance.is_awaited() {
            instance.marks.insert(InstanceMarks::PAUSE_FORGOTTEN);
            self.in_flight.pauses -= 1;
        }
        self.after_change(old_task);
        self.insert(task, height, instance);
        if self.device.options().recents
            && instance.has(InstanceMarks::DRAWN | InstanceMarks::VISIBLE)
        {
            self.state.tasks[task].marks.insert(TaskMarks::HAS_SHOWN);
        }
        if instance.is_live() {
            self.trace
                .note(Event::Reparented(instance.id, self.state.tasks[task].id));
        }
    }

    fn insert(&mut self, task: usize, height: usize, instance: Instance) {
        if self.device.options().recents && self.state.tasks[task].span().is_empty() {
            let activity = self.device.activity(instance.activity());
            self.state.tasks[task].max_recents = activity.max_recents;
        }
        self.state.insert_instance(task, height, instance);
        self.after_change(task);
    }

    /// A task that relinquishes follows its root.
    pub(super) fn after_change(&mut self, task: usize) {
        let marks = &mut self.state.tasks[task].marks;
        marks.remove(TaskMarks::TOP_TAKEN_FOR_ROOT);
        if marks.contains(TaskMarks::RELINQUISHES)
            && let Some(root) = self.root(task)
            && self.offer_identity(task, self.state.instances[root].origin, Rule::Relinquish)
        {
            self.share_intent(root);
        }
    }

    /// A task that relinquishes takes the intent of a start that empties it or reaches its root.
    pub(super) fn offer_intent(&mut self, task: usize, launch: &Launch<'_>) {
        if self.state.tasks[task].has(TaskMarks::RELINQUISHES) {
            let identity = launch.origin(self.device.marks_of_identity);
            self.offer_identity(task, identity, Rule::TakesNewIntent);
        }
    }

    fn offer_identity(&mut self, task: usize, identity: Origin, rule: Rule) -> bool {
        let uid = self.device.activity(identity.activity).uid;
        if uid != self.identity_of(task).uid && !self.has(Switch::IdentityCrossesApps) {
            return false;
        }
        let identity = identity.keeping(self.device.marks_of_identity);
        if identity != self.state.tasks[task].identity {
            self.trace.fire(rule);
        }
        let id = Some(self.state.tasks[task].id);
        let instances = self.state.instances.iter_mut();
        instances
            .filter(|it| it.shares_intent_with == id)
            .for_each(Instance::stop_sharing_intent);
        self.set_identity(task, identity);
        self.list_anew(task);
        true
    }

    fn set_identity(&mut self, task: usize, identity: Origin) {
        let activity = self.device.activity(identity.activity);
        let for_ever = self.has(Switch::RelinquishesForEver);
        let task = &mut self.state.tasks[task];
        let relinquishes = activity.relinquishes || for_ever && task.has(TaskMarks::RELINQUISHES);
        let was_reset = task.has(TaskMarks::WAS_RESET) || identity.has(Marks::RESET);
        let passing_document = identity.has(Marks::DOCUMENT)
            && !identity.has(Marks::RETAINED_IN_RECENTS)
            && activity.document_mode == DocumentLaunchMode::None;
        let auto_removed = activity.auto_removed_from_recents || passing_document;
        task.identity = identity.keeping(self.device.marks_of_identity - Marks::RESET);
        task.marks.set(TaskMarks::RELINQUISHES, relinquishes);
        task.marks
            .set(TaskMarks::WAS_RESET, relinquishes && was_reset);
        task.marks.set(
            TaskMarks::AUTO_REMOVED,
            auto_removed && self.device.options().recents,
        );
    }

    /// Notes that the task has just taken its intent from the instance at `at`. That of an alias
    /// it copies.
    pub(super) fn share_intent(&mut self, at: usize) {
        let kept = self.device.options().launch_flags || self.device.any_relinquishes;
        let shares = !self.activity_at(at).is_alias;
        let task = self.state.tasks[self.state.holder(at)].id;
        let instance = &mut self.state.instances[at];
        instance.shares_intent_with = shares.then_some(task);
        instance
            .marks
            .set(InstanceMarks::SHARES_INTENT, shares && kept);
    }

    /// The lowest live instance that does not relinquish, or else the last before a change of app,
    /// or else the top one. With no live instance, the lowest.
    pub(super) fn root(&self, task: usize) -> Option<usize> {
        let span = self.state.tasks[task].span();
        let is_foreign = |at| {
            !self.has(Switch::IdentityCrossesApps)
                && self.activity_at(at).uid != self.identity_of(task).uid
        };
        let mut live = span
            .clone()
            .filter(|&at| self.state.instances[at].is_live());
        let Some(mut root) = live.next() else {
            return span.min();
        };
        for above in live {
            if !self.activity_at(root).relinquishes || is_foreign(root) || is_foreign(above) {
                break;
            }
            root = above;
        }
        Some(root)
    }

    /// `Intent.filterEquals`, to which an alias is a component of its own.
    pub(super) fn filter_equals(&self, a: Origin, b: Origin) -> bool {
        a.activity == b.activity && a.filter == b.filter && self.packages_equal(a, b)
    }

    pub(super) fn packages_equal(&self, a: Origin, b: Origin) -> bool {
        let is_implied = |it: Origin| !matches!(it.package, IntentPackage::Other(_));
        a.package == b.package
            || self.has(Switch::OwnPackageEqualsNone) && is_implied(a) && is_implied(b)
    }
}

/// Only Back asks where an instance came from, and only of one with the launcher's intent.
pub(super) fn set_launch_source(instance: &mut Instance, source: Source) {
    let from_home = source == Source::Home && instance.filter() == Filter::LAUNCHER;
    instance.marks.set(InstanceMarks::FROM_HOME, from_home);
}
