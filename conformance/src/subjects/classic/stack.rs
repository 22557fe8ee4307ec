//! The classic algorithm's records. An activity enters a task only when it has been created.

use std::hash::Hash;

use backstack::{
    ActivityId, ActivityInfo, ComponentName, Flags, HostTaskId, Intent, LaunchMode, RecentTask,
    Renaming, Slot, Token, UserId,
};

use crate::subject::{ActivityRef, CanonicalIds, Fingerprint};

#[derive(Clone, Default)]
pub(super) struct ActivityStack {
    /// Back to front as of the last sync, and then any that are newer.
    pub(super) tasks: Vec<Task>,
    pub(super) launching: Vec<ActivityId>,
    /// By slot: a user, and an activity that names the process. None is ever freed.
    pub(super) processes: Vec<(UserId, ActivityInfo)>,
    /// A record is a binder, so it lasts as long as its stub whether or not a list has it.
    records: Vec<Record>,
    records_made: u64,
}

#[derive(Clone)]
pub(super) struct Task {
    pub(super) id: HostTaskId,
    pub(super) user: UserId,
    /// The activity that gave it its affinity.
    root: ActivityInfo,
    pub(super) root_intent: Intent,
    /// Bottom to top, finished ones included until they are destroyed.
    pub(super) activities: Vec<ActivityId>,
}

#[derive(Clone)]
pub(super) struct Record {
    pub(super) id: ActivityId,
    pub(super) user: UserId,
    pub(super) info: ActivityInfo,
    pub(super) intent: Intent,
    pub(super) slot: Slot,
    pub(super) token: Option<Token>,
    pub(super) finished: bool,
    pub(super) result_to: Option<(Token, u32)>,
}

/// `ComponentUtils.getTaskAffinity`: a `singleInstance` activity's is its own, and none stands for
/// the package. Apps are not told apart.
fn affinity(info: &ActivityInfo) -> (&str, Option<&str>) {
    let name = info.component();
    match info.launch_mode() {
        LaunchMode::SingleInstance => (name.package(), Some(name.class())),
        _ => (info.task_affinity().unwrap_or(name.package()), None),
    }
}

impl ActivityStack {
    /// Keeps the tasks that the host lists, in its order, whether or not its list was cut.
    pub(super) fn synchronize(&mut self, front_first: &[RecentTask]) {
        let depth = |task: &Task| front_first.iter().position(|it| it.id == task.id);
        self.tasks.retain(|task| depth(task).is_some());
        self.tasks
            .sort_by_key(|task| std::cmp::Reverse(depth(task)));
    }

    pub(super) fn next_id(&mut self) -> ActivityId {
        self.records_made += 1;
        ActivityId(self.records_made)
    }

    pub(super) fn launch(&mut self, record: Record) {
        self.launching.push(record.id);
        self.records.push(record);
    }

    pub(super) fn created(&mut self, who: ActivityRef) {
        self.launching.retain(|&id| id != who.record);
        let Some(record) = self.records.iter_mut().find(|it| it.id == who.record) else {
            return;
        };
        record.token = Some(who.token);
        match self.tasks.iter_mut().find(|task| task.id == who.task) {
            Some(task) => task.activities.push(record.id),
            None => self.tasks.push(Task {
                id: who.task,
                user: record.user,
                root: record.info.clone(),
                root_intent: record.intent.clone(),
                activities: vec![record.id],
            }),
        }
    }

    pub(super) fn resumed(&mut self, who: ActivityRef) {
        if let Some((task, id)) = self.take_out(who) {
            task.activities.push(id);
        }
    }

    pub(super) fn destroyed(&mut self, who: ActivityRef) {
        self.take_out(who);
        let is_listed = |task: &Task| task.activities.contains(&who.record);
        if !self.tasks.iter().any(is_listed) {
            self.records.retain(|it| it.id != who.record);
        }
    }

    fn take_out(&mut self, who: ActivityRef) -> Option<(&mut Task, ActivityId)> {
        let (task, record) = self.by_token(who)?;
        let (task, id) = (task.id, record.id);
        let task = self.tasks.iter_mut().find(|it| it.id == task)?;
        let place = task.activities.iter().position(|&it| it == id)?;
        task.activities.remove(place);
        Some((task, id))
    }

    pub(super) fn mark_finished(&mut self, ids: &[ActivityId]) {
        for record in &mut self.records {
            record.finished |= ids.contains(&record.id);
        }
    }

    pub(super) fn record(&self, id: ActivityId) -> Option<&Record> {
        self.records.iter().find(|it| it.id == id)
    }

    pub(super) fn record_mut(&mut self, id: ActivityId) -> Option<&mut Record> {
        self.records.iter_mut().find(|it| it.id == id)
    }

    pub(super) fn members<'a>(
        &'a self,
        task: &'a Task,
    ) -> impl DoubleEndedIterator<Item = &'a Record> {
        task.activities.iter().filter_map(|&id| self.record(id))
    }

    pub(super) fn top<'a>(&'a self, task: &'a Task) -> Option<&'a Record> {
        self.members(task).rfind(|it| !it.finished)
    }

    /// The rearmost task with the activity's affinity.
    pub(super) fn by_affinity(&self, user: UserId, info: &ActivityInfo) -> Option<&Task> {
        self.tasks
            .iter()
            .find(|task| task.user == user && affinity(&task.root) == affinity(info))
    }

    pub(super) fn by_token(&self, who: ActivityRef) -> Option<(&Task, &Record)> {
        self.search(who.user, |record| record.token == Some(who.token))
    }

    pub(super) fn by_component(
        &self,
        user: UserId,
        name: &ComponentName,
    ) -> Option<(&Task, &Record)> {
        self.search(user, |record| record.info.component() == name)
    }

    /// The lowest match in the frontmost of the user's tasks that has one.
    fn search(&self, user: UserId, matches: impl Fn(&Record) -> bool) -> Option<(&Task, &Record)> {
        let mut tasks = self.tasks.iter().rev().filter(|task| task.user == user);
        tasks.find_map(|task| Some((task, self.members(task).find(|it| matches(it))?)))
    }

    pub(super) fn is_launching(&self, name: &ComponentName) -> bool {
        let mut launching = self.launching.iter().filter_map(|&id| self.record(id));
        launching.any(|it| !it.finished && it.info.component() == name)
    }

    /// A created record that no task has is left out. Either its stub has gone and nothing can
    /// reach it, or a property is already broken and the search goes no further.
    pub(super) fn fingerprint(&self, ids: &mut CanonicalIds, hasher: &mut Fingerprint) {
        self.processes.hash(hasher);
        self.tasks.len().hash(hasher);
        for task in &self.tasks {
            let flags = compared_flags(&task.root_intent);
            let intent = task.root_intent.clone().with_flags(flags);
            let id = ids.host_task(task.id);
            (id, task.user, intent, task.activities.len()).hash(hasher);
            // Only the flags that a task is created with are ever looked at again.
            self.members(task)
                .for_each(|it| it.fingerprint(Flags::empty(), ids, hasher));
        }
        for record in self.records.iter().filter(|it| it.token.is_none()) {
            self.launching.contains(&record.id).hash(hasher);
            record.fingerprint(compared_flags(&record.intent), ids, hasher);
        }
    }
}

/// A root intent's flags are compared only with those of a start that has none of these three,
/// so all that have one are as good as equal.
fn compared_flags(intent: &Intent) -> Flags {
    let never_equal = Flags::SINGLE_TOP | Flags::CLEAR_TOP | Flags::CLEAR_TASK;
    match intent.flags().intersects(never_equal) {
        true => never_equal,
        false => intent.flags(),
    }
}

impl Record {
    fn fingerprint(&self, flags: Flags, ids: &mut CanonicalIds, hasher: &mut Fingerprint) {
        let token = self.token.map(|it| ids.token(it));
        let result_to = self.result_to.map(|(asker, code)| (ids.token(asker), code));
        let intent = self.intent.clone().with_flags(flags);
        let id = ids.activity(self.id);
        (id, token, self.user, intent, self.finished, result_to).hash(hasher);
    }
}
