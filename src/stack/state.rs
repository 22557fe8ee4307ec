//! Everything that changes, and the small edits that the rules are written in.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::delivery::Delivery;
use super::finish::Undestroyed;
use super::level::Level;
use super::reconcile::Step;
use super::record::{Process, Record, Task};
use super::starters::StarterPool;
use crate::content::shared::is_default;
use crate::{ActivityId, Error, TaskId, Time, Token};

/// The records, as Android would have them once every command has been run.
///
/// Each record is in exactly one of: a task, `awaiting_finish`, `awaiting_destroy`. No map is
/// iterated where the order could show.
#[derive(Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct State {
    /// From the configuration.
    #[serde(skip)]
    pub(super) level: Level,
    /// Back to front, over all users.
    pub(super) tasks: Vec<Task>,
    /// How many of the tasks are behind home.
    pub(super) behind_home: usize,
    #[serde(serialize_with = "super::snapshot::in_key_order")]
    pub(super) records: FxHashMap<ActivityId, Record>,
    #[serde(skip)]
    pub(super) tokens: FxHashMap<Token, ActivityId>,
    /// How many records are `noHistory`. Mostly none, and then nothing has to look for them.
    #[serde(skip)]
    pub(super) no_history_count: usize,
    /// By slot, without trailing free ones.
    pub(super) processes: Vec<Option<Process>>,
    /// The starts that await `created`, with their deadlines.
    pub(super) launching: Vec<(ActivityId, Time)>,
    /// Finished records whose stubs have yet to be finished, mostly for want of a token.
    #[serde(rename = "doomed")]
    pub(super) awaiting_finish: Vec<ActivityId>,
    /// Finished records that await `destroyed`, with their deadlines.
    #[serde(rename = "leaving")]
    pub(super) awaiting_destroy: BTreeMap<ActivityId, Time>,
    /// What the call under way has finished. Empty between calls.
    #[serde(skip)]
    pub(super) undestroyed: Vec<Undestroyed>,
    /// The activities from outside that the call under way has reparented. Empty between calls.
    #[serde(skip)]
    pub(super) reparented_outside: Vec<ActivityId>,
    #[serde(rename = "mail")]
    pub(super) deliveries: Vec<Delivery>,
    /// Moves that the host has yet to be asked for.
    pub(super) steps: VecDeque<Step>,
    /// The next list of tasks answers a `Sync` command, so the host may not have settled.
    pub(super) asked_for_sync: bool,
    /// What was visible when the host was last idle, top first. Some may have finished since.
    #[serde(rename = "showed")]
    pub(super) last_visible: Vec<ActivityId>,
    /// The `noHistory` activities that have stopped, and finish with the next list of tasks.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) stopped_no_history: Vec<ActivityId>,
    /// What was on top after the last call, so that its pause can be timed.
    pub(super) last_top: Option<ActivityId>,
    /// When the move was made that the host's list has yet to show.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) transition_began: Option<Time>,
    /// The first task of the last list, unless the stack has given commands since.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) last_used: Option<TaskId>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) is_screen_off: bool,
    /// The last list was truncated and lacked the front task, so nothing is known of what shows.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) is_front_unlisted: bool,
    /// The front task was uncovered, and nothing has been started into it since. It is not
    /// `TaskDisplayArea.mPreferredTopFocusableRootTask`, so it loses the focus when it is emptied.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) is_front_uncovered: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    #[serde(alias = "hasRaisedInstance")]
    pub(super) starters: StarterPool,
    /// The last number given to a record, a task or a z-order.
    pub(super) counter: u64,
}

// A model checker overwrites one state for every transition, which derived code would allocate anew.
impl Clone for State {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        copy.clone_from(self);
        copy
    }

    fn clone_from(&mut self, source: &Self) {
        macro_rules! copy {
            ($($field:ident)*) => {
                let Self { $($field),* } = self;
                $($field.clone_from(&source.$field);)*
            };
        }
        copy!(
            level tasks behind_home records tokens no_history_count processes launching
            awaiting_finish awaiting_destroy undestroyed deliveries steps asked_for_sync
            last_visible last_top transition_began last_used is_screen_off is_front_unlisted
            is_front_uncovered starters reparented_outside stopped_no_history counter
        );
    }
}

impl State {
    pub(super) fn count_no_history(&self) -> usize {
        let launches = self.records.values().map(|record| &record.launch);
        launches.filter(|it| it.is_no_history()).count()
    }

    pub(super) fn next_number(&mut self) -> u64 {
        self.counter += 1;
        self.counter
    }

    /// The record of an id that came from the state itself.
    #[inline]
    pub(super) fn record(&self, id: ActivityId) -> &Record {
        &self.records[&id]
    }

    #[inline]
    pub(super) fn record_mut(&mut self, id: ActivityId) -> &mut Record {
        self.records
            .get_mut(&id)
            .expect("the state refers only to records that it holds")
    }

    #[inline]
    pub(super) fn live(&self, id: ActivityId) -> Option<&Record> {
        self.records.get(&id).filter(|record| !record.finishing)
    }

    /// The record of an id that came from the container, which knows none from outside.
    pub(super) fn guest(&self, id: ActivityId) -> Option<&Record> {
        self.records.get(&id).filter(|record| !record.is_outside())
    }

    /// [`Self::current`], if that is a guest that has not finished.
    pub(super) fn live_guest(&self, id: ActivityId) -> Result<(ActivityId, &Record), Error> {
        let id = self.current(id);
        let record = self.guest(id).filter(|record| !record.finishing);
        Ok((id, record.ok_or(Error::UnknownActivity(id))?))
    }

    /// The record that stands for `id` now, which is another if it has been re-created.
    pub(super) fn current(&self, mut id: ActivityId) -> ActivityId {
        let replacement = |id| self.records.get(&id)?.replacement;
        while let Some(next) = replacement(id).filter(|it| self.records.contains_key(it)) {
            id = next;
        }
        id
    }

    /// The place of a task in the order. Most calls concern the front, so the search starts there.
    pub(super) fn place_of(&self, task: TaskId) -> Option<usize> {
        self.tasks.iter().rposition(|it| it.id == task)
    }

    pub(super) fn task(&self, id: TaskId) -> Option<&Task> {
        self.place_of(id).map(|place| &self.tasks[place])
    }

    pub(super) fn task_mut(&mut self, id: TaskId) -> Option<&mut Task> {
        self.place_of(id).map(|place| &mut self.tasks[place])
    }

    pub(super) fn is_behind_home(&self, id: ActivityId) -> bool {
        (self.place_of(self.record(id).task)).is_some_and(|place| place < self.behind_home)
    }

    /// The task in front, unless home is.
    #[inline]
    pub(super) fn front(&self) -> Option<&Task> {
        self.tasks[self.behind_home..].last()
    }

    #[inline]
    pub(super) fn top(&self) -> Option<ActivityId> {
        self.front()?.top()
    }

    /// The live activities from the top of the front task to the root of the rearmost.
    pub(super) fn front_to_back(&self) -> impl Iterator<Item = ActivityId> + '_ {
        self.tasks
            .iter()
            .rev()
            .flat_map(|task| task.activities.iter().rev().copied())
    }

    /// What is visible, top first: everything down to an opaque activity or to home.
    pub(super) fn visible_activities(&self) -> impl Iterator<Item = ActivityId> + '_ {
        let above_home = self.tasks[self.behind_home..].iter().rev();
        let mut covered = false;
        (above_home.flat_map(|task| task.activities.iter().rev().copied())).take_while(move |&id| {
            !std::mem::replace(&mut covered, !self.record(id).is_translucent())
        })
    }

    /// Every record, in an order that does not depend on the maps' history.
    pub(super) fn all_records(&self) -> impl Iterator<Item = ActivityId> + '_ {
        let live = self.tasks.iter().flat_map(|task| &task.activities);
        live.chain(&self.awaiting_finish)
            .chain(self.awaiting_destroy.keys())
            .copied()
    }

    pub(super) fn take_task(&mut self, place: usize) -> Task {
        if place < self.behind_home {
            self.behind_home -= 1;
        }
        self.tasks.remove(place)
    }

    pub(super) fn put_in_front(&mut self, place: usize) {
        self.is_front_uncovered &= place + 1 == self.tasks.len();
        let task = self.take_task(place);
        self.tasks.push(task);
    }

    pub(super) fn put_at_back(&mut self, task: Task) {
        self.tasks.insert(0, task);
        self.behind_home += 1;
    }

    pub(super) fn put_home_in_front(&mut self) {
        (self.behind_home, self.is_front_uncovered) = (self.tasks.len(), false);
    }

    /// Brings a task to the front, here and on the host, with home beneath it if it is marked.
    pub(super) fn bring_to_front(&mut self, id: TaskId) {
        let Some(place) = self.place_of(id) else {
            return;
        };
        let in_front = self.front().is_some_and(|task| task.id == id);
        let needs_home = self.tasks[place].on_home && !(in_front && self.behind_home == place);
        if needs_home {
            self.put_home_in_front();
            self.steps.push_back(Step::Home);
        }
        self.put_in_front(place);
        self.steps.push_back(if in_front && !needs_home {
            Step::Reconcile(id)
        } else {
            Step::Front(id)
        });
    }

    /// Android moves the front task to the front once more, which matters if it has gained a mark.
    pub(super) fn put_home_beneath_marked_front(&mut self) {
        if let Some(task) = self.front().filter(|it| it.on_home) {
            self.bring_to_front(task.id);
        }
    }

    pub(super) fn send_to_back(&mut self, id: TaskId) {
        let Some(place) = self.place_of(id) else {
            return;
        };
        self.is_front_uncovered |= place + 1 == self.tasks.len() && place > self.behind_home;
        let task = self.take_task(place);
        self.put_at_back(task);
        self.steps.push_back(Step::Back(id));
    }

    /// The place of a live record's task, and its index there.
    pub(super) fn locate(&self, id: ActivityId) -> Option<(usize, usize)> {
        let place = self.place_of(self.live(id)?.task)?;
        let index = (self.tasks[place].activities.iter()).rposition(|&it| it == id)?;
        Some((place, index))
    }

    /// Takes a live record out of its task.
    pub(super) fn detach(&mut self, id: ActivityId) {
        if let Some((place, index)) = self.locate(id) {
            self.tasks[place].activities.remove(index);
            self.update_identity(place);
        }
    }

    /// Puts a record that is in no task at `index` of the task at `place`.
    pub(super) fn attach(&mut self, id: ActivityId, place: usize, index: usize) {
        self.record_mut(id).task = self.tasks[place].id;
        let task = &mut self.tasks[place];
        if Arc::ptr_eq(&task.identity, &self.records[&id].launch) {
            task.share_intent_with(Some(id));
        }
        task.activities.insert(index, id);
        self.update_identity(place);
    }

    pub(super) fn add_record(&mut self, record: Record) -> ActivityId {
        let id = ActivityId(self.next_number());
        if let Some(process) = self.process_mut(record.slot) {
            process.records += 1;
        }
        self.no_history_count += usize::from(record.launch.is_no_history());
        self.records.insert(id, record);
        id
    }

    /// Drops a finished record.
    pub(super) fn remove_record(&mut self, id: ActivityId) {
        let Some(record) = self.records.remove(&id) else {
            return;
        };
        self.no_history_count -= usize::from(record.launch.is_no_history());
        self.deliveries.retain(|delivery| delivery.to != id);
        if let Some(token) = record.token {
            self.tokens.remove(&token);
        }
        self.awaiting_destroy.remove(&id);
        self.awaiting_finish.retain(|&it| it != id);
        if let Some(process) = self.process_mut(record.slot) {
            process.records -= 1;
        }
        self.free_if_unused(record.slot);
    }

    pub(super) fn is_launching(&self, id: ActivityId) -> bool {
        self.launching.iter().any(|&(it, _)| it == id)
    }

    pub(super) fn stop_waiting_for(&mut self, id: ActivityId) {
        self.launching.retain(|&(it, _)| it != id);
    }
}
