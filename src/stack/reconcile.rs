//! Makes the host's stubs follow the records.
//!
//! The rules change only the records, and note which tasks moved. At the end of each call, each of
//! those tasks is *reconciled*: the longest run of stubs from the root that is already in order
//! stays, and the others are moved to the top one by one. New stubs go in before old ones are
//! finished, so that no host task empties and no activity shows by accident.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::Stack;
use super::record::{CachedFlag, Hosting, Record, ReportedState, StubPosition, Times, Visibility};
use super::state::State;
use crate::{
    ActivityId, ActivityResult, Command, Deviation, DeviationKind, Flags, HostTaskId, Place,
    ProxyExtras, Stub, TaskId, Time,
};

/// One move for the host. Steps wait in the state only while a new task's id is being asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Step {
    Home,
    /// Reconcile a task that is new or already in front.
    #[serde(rename = "fill")]
    Reconcile(TaskId),
    /// Reconcile a task and bring it to the front.
    Front(TaskId),
    /// Reconcile a task and send it to the back.
    Back(TaskId),
    Remove(HostTaskId),
}

/// The step cannot go on before the host has named its new task.
struct NeedsTaskId;

fn raises_or_lowers_a_task(command: &Command) -> bool {
    matches!(
        command,
        Command::StartStub { .. } | Command::MoveTaskToFront(_) | Command::MoveTaskToBack(_)
    )
}

impl Stack {
    /// Ends a call: gives every command that can be given now.
    pub(super) fn flush(&mut self, now: Time) -> Vec<Command> {
        while let Some(id) = self.state.reparented_outside.pop() {
            self.state.undo_reparenting(id);
        }
        (self.state).finish_no_history_early(self.setup.config.extra_stubs == 0);
        self.state.destroy_finished();
        self.start_processes_for_steps();
        for command in &self.commands {
            if let Command::StartProcess { slot, .. } = *command {
                self.state.note_process_start(slot);
            }
        }
        self.dispatch_urgent();
        while let Some(&step) = self.state.steps.front() {
            if self.take_step(now, step).is_err() {
                self.wants_sync = true;
                break;
            }
            self.state.steps.pop_front();
        }
        if self.state.steps.is_empty() {
            self.dispatch_deliveries();
            self.clear_stranded_outside(now);
            self.finish_stubs(now);
            if !self.wants_sync {
                self.clear_leftovers(now);
            }
        }
        // With home in front, the order of last use has to survive: it tells of the user's visits.
        let moves = |it: &Command| self.state.front().is_some() || raises_or_lowers_a_task(it);
        let awaits_a_move = self.wants_sync && self.state.stopped_no_history.is_empty();
        let has_moved = awaits_a_move || self.commands.iter().any(moves);
        self.state.note_transition(now, has_moved);
        if !self.state.awaiting_finish.is_empty() {
            self.state.mark_beneath_finished_stub();
        }
        if std::mem::take(&mut self.wants_sync) {
            self.state.asked_for_sync = true;
            self.commands.push(Command::Sync);
        } else {
            self.state.time_pause(now);
        }
        std::mem::take(&mut self.commands)
    }

    fn take_step(&mut self, now: Time, step: Step) -> Result<(), NeedsTaskId> {
        match step {
            Step::Home => self.commands.push(Command::StartHome),
            Step::Remove(host) => self.commands.push(Command::RemoveTask(host)),
            Step::Reconcile(task) => _ = self.reconcile_for_step(now, task, false)?,
            Step::Front(task) => {
                // Needed even after a start, which the host may drop.
                if let Some((place, host)) = self.reconcile_for_step(now, task, true)? {
                    self.finish_dead_on_top(now, place);
                    self.commands.push(Command::MoveTaskToFront(host));
                }
            }
            // The host would queue this move, and let the later one overtake it.
            Step::Back(task) if self.state.steps.contains(&Step::Front(task)) => {}
            Step::Back(task) => {
                let before = self.commands.len();
                if let Some((place, host)) = self.reconcile_for_step(now, task, true)? {
                    self.move_to_back(place, host, self.commands.len() > before);
                }
            }
        }
        Ok(())
    }

    /// Reconciles a task, and gives its place and its host task if it has them.
    fn reconcile_for_step(
        &mut self,
        now: Time,
        task: TaskId,
        needs_id: bool,
    ) -> Result<Option<(usize, HostTaskId)>, NeedsTaskId> {
        let Some(place) = self.state.place_of(task) else {
            return Ok(None);
        };
        self.reconcile_task(now, place)?;
        match self.state.tasks[place].hosting {
            // A new task is looked for while it is in front, where even a truncated list has it.
            Hosting::Requested if needs_id || self.state.steps.len() > 1 => Err(NeedsTaskId),
            Hosting::Known(host) => Ok(Some((place, host))),
            Hosting::Requested | Hosting::None => Ok(None),
        }
    }

    /// As soon as the task is raised, the host would launch a dead stub that is about to finish, or
    /// launch a dead top as paused beneath translucent ones.
    fn finish_dead_on_top(&mut self, now: Time, place: usize) {
        let is_dead = |it: &Record| it.reported == ReportedState::ProcessDied;
        let top = self.state.tasks[place].top();
        let stubs = self.state.stubs_bottom_first(place);
        let mut above_top = stubs.iter().rev().take_while(|it| Some(it.id) != top);
        let shows_dead_top = top.is_some_and(|it| is_dead(self.state.record(it)))
            && above_top.all(|it| it.stub.translucent);
        for it in stubs.iter().rev() {
            let record = self.state.record(it.id);
            let goes_first = record.finishing && (shows_dead_top || is_dead(record));
            let Some(token) = record.token.filter(|_| goes_first) else {
                return;
            };
            self.commands.push(Command::Finish(token));
            self.note_cleared(now, it.id);
        }
    }

    /// `moveTaskToBack` takes a stub's token. A task without one has the others raised instead.
    fn move_to_back(&mut self, place: usize, host: HostTaskId, was_raised: bool) {
        let state = &self.state;
        let has_token =
            |at| (state.stubs_in(at)).any(|(_, it, _)| it.token.is_some() && !it.finishing);
        // The host queues this move, so it would overtake the raises for a task that goes behind.
        let goes_behind = |at: usize| state.steps.contains(&Step::Back(state.tasks[at].id));
        if has_token(place) && (0..place).filter(|&at| goes_behind(at)).all(has_token) {
            self.commands.push(Command::MoveTaskToBack(host));
            // Until that move has played, the task would show beneath a translucent one.
            if was_raised
                && self
                    .state
                    .top()
                    .is_some_and(|it| self.state.record(it).is_translucent())
            {
                self.raise_visible_tasks();
            }
        } else {
            self.raise_home_if_above(place);
            (place + 1..self.state.tasks.len()).for_each(|above| self.raise(above));
        }
    }

    fn raise_visible_tasks(&mut self) {
        let last = self
            .state
            .visible_activities()
            .last()
            .map(|id| self.state.record(id));
        let first = last.and_then(|it| self.state.place_of(it.task));
        if last.is_some_and(Record::is_translucent) {
            self.commands.push(Command::StartHome);
        }
        let end = self.state.tasks.len();
        (first.unwrap_or(end)..end).for_each(|place| self.raise(place));
    }

    /// Puts a task in front on the host alone, and home if that lies right on it.
    pub(super) fn raise(&mut self, place: usize) {
        let host = self.state.tasks[place].host();
        self.commands.extend(host.map(Command::MoveTaskToFront));
        self.raise_home_if_above(place);
    }

    pub(super) fn raise_home_if_above(&mut self, place: usize) {
        if place + 1 == self.state.behind_home {
            self.commands.push(Command::StartHome);
        }
    }

    fn reconcile_task(&mut self, now: Time, place: usize) -> Result<(), NeedsTaskId> {
        let task = self.state.tasks[place].id;
        let hidden = match self.setup.config.extra_stubs {
            0 => self.state.hidden_by_one_pair(place),
            extra => self.state.hidden_once_classes_run_out(place, extra + 1),
        };
        for id in hidden {
            self.deviate(task, id);
        }
        // The stub of an activity that has left is a leftover, or takes a flag that is meant for one.
        for id in self.state.reparented_from(task) {
            self.deviate(self.state.record(id).task, id);
        }
        self.clear_before_starts(now, place);
        let (mut z_order_beneath, mut is_in_order) = (0, true);
        for index in 0..self.state.tasks[place].activities.len() {
            let id = self.state.tasks[place].activities[index];
            let record = self.state.record_mut(id);
            let is_outside = record.is_outside();
            match &mut record.position {
                Some(position) if position.task == task && position.z_order > z_order_beneath => {
                    position.reordered = false;
                    z_order_beneath = position.z_order;
                }
                // Nothing moves it, so here the records have to follow the host.
                _ if is_outside => is_in_order = false,
                _ => {
                    self.move_stub_to_top(now, place, id)?;
                    z_order_beneath = self.state.counter;
                }
            }
        }
        if !is_in_order {
            self.state.sort_by_z_order(place);
        }
        Ok(())
    }

    /// Gets a stub for `id` to the top of the task at `place`: its own if the host can move that.
    fn move_stub_to_top(
        &mut self,
        now: Time,
        place: usize,
        id: ActivityId,
    ) -> Result<(), NeedsTaskId> {
        let task = &self.state.tasks[place];
        let destination = match task.hosting {
            Hosting::Requested => return Err(NeedsTaskId),
            Hosting::None => Place::NewTask(task.id),
            Hosting::Known(host) => Place::InTask(host),
        };
        match self.state.record(id).position {
            None => self.start_stub(now, place, id, destination),
            Some(position)
                if position.task == task.id && self.state.is_topmost_of_its_class(id, position) =>
            {
                self.reorder_stub(place, id, position);
            }
            Some(_) => {
                let new = self.deviate(task.id, id);
                self.start_stub(now, place, new, destination);
            }
        }
        Ok(())
    }

    /// Re-creates an instance whose stub cannot get to its place in `task`, and says so.
    fn deviate(&mut self, task: TaskId, old: ActivityId) -> ActivityId {
        let kind = match self.state.record(old).position_in(task) {
            None => DeviationKind::ReparentRecreates,
            Some(position) if position.reordered => DeviationKind::ReorderRecreates,
            Some(_) => DeviationKind::InsertRecreates,
        };
        let new = self.state.recreate(old);
        (self.commands).push(Command::Deviated(Deviation { kind, old, new }));
        new
    }

    fn start_stub(&mut self, now: Time, place: usize, id: ActivityId, destination: Place) {
        self.ensure_running(self.state.record(id).slot);
        let config = &self.setup.config;
        let state = &mut self.state;
        let variant = state.pick_variant(place, id, config.extra_stubs + 1);
        let position = StubPosition::new(state.tasks[place].id, variant, state.next_number());
        state.launching.push((id, now.after(config.launch_timeout)));
        let mut flags = Flags::empty();
        if let Place::NewTask(_) = destination {
            let task = &mut state.tasks[place];
            task.hosting = Hosting::Requested;
            flags = Flags::NEW_TASK | Flags::NEW_DOCUMENT | Flags::MULTIPLE_TASK;
            flags |= task.identity.intent.flags() & Flags::EXCLUDE_FROM_RECENTS;
        } else if state.needs_clear_task(
            place,
            state.record(id).stub(variant),
            config.extra_stubs + 1,
        ) {
            state.tasks[place].is_being_cleared = true;
            flags = Flags::NEW_TASK | Flags::CLEAR_TASK;
        }
        self.expect_stub(id, position);
        let stub = self.state.record(id).stub(variant);
        self.request_stub(id, stub, flags, destination);
    }

    pub(super) fn reorder_stub(&mut self, place: usize, id: ActivityId, position: StubPosition) {
        let moved = StubPosition {
            z_order: self.state.next_number(),
            previous_z_order: position.previous_z_order.or(Some(position.z_order)),
            reordered: false,
            ..position
        };
        self.expect_stub(id, moved);
        let stub = self.state.record(id).stub(position.variant);
        self.aim_at_stub(place, id, stub, Flags::REORDER_TO_FRONT);
    }

    /// Starts the class of an existing stub in its task, with flags that reuse that stub.
    pub(super) fn aim_at_stub(&mut self, place: usize, id: ActivityId, stub: Stub, flags: Flags) {
        let task = &self.state.tasks[place];
        let stubs = (task.activities.iter().rev()).map(|&id| self.state.record(id));
        let caller = stubs
            .filter(|it| it.position_in(task.id).is_some())
            .find_map(|it| it.token);
        match (caller, task.host()) {
            (Some(token), _) => self.request_stub(id, stub, flags, Place::From(token)),
            // Without `NEW_TASK`, `AppTask.startActivity` always adds an instance.
            (None, Some(host)) => {
                self.request_stub(id, stub, flags | Flags::NEW_TASK, Place::InTask(host))
            }
            (None, None) => {}
        }
    }

    /// Notes where a stub is about to be, for the next list to confirm.
    fn expect_stub(&mut self, id: ActivityId, position: StubPosition) {
        self.wants_sync = true;
        if let Some(task) = self.state.task_mut(position.task) {
            task.confirmed = CachedFlag(false);
        }
        self.state.record_mut(id).position = Some(position);
    }

    pub(super) fn request_stub(&mut self, id: ActivityId, stub: Stub, flags: Flags, place: Place) {
        let record = self.state.record(id);
        let (activity, intent) = (record.activity(), &record.launch.intent);
        self.commands.push(Command::StartStub {
            stub,
            flags: flags | (intent.flags() & (Flags::NO_ANIMATION | Flags::NO_USER_ACTION)),
            extras: ProxyExtras::new(
                activity.user(),
                id.binder(),
                intent.clone(),
                activity.info.clone(),
            ),
            place,
        });
    }

    fn finish_stubs(&mut self, now: Time) {
        let mut ids: SmallVec<[_; 4]> = self.state.awaiting_finish.drain(..).collect();
        // While the old top is there, the host would launch a new one that is uncovered as paused.
        let state = &self.state;
        let awaits_launch = state
            .top()
            .is_some_and(|it| !state.record(it).is_attached());
        ids.sort_by_key(|id| awaits_launch && state.last_visible.first() != Some(id));
        for id in ids {
            let record = self.state.record(id);
            match (record.position, record.token) {
                (Some(_), Some(token)) => {
                    self.commands.push(Command::Finish(token));
                    self.await_destroy(now, id);
                }
                (Some(position), None) if self.state.task(position.task).is_some() => {
                    self.state.awaiting_finish.push(id)
                }
                _ => self.state.remove_record(id),
            }
        }
    }

    /// The host has been told to finish this record's stub.
    pub(super) fn await_destroy(&mut self, now: Time, id: ActivityId) {
        let record = self.state.record(id);
        // Without a process there is nobody to report `destroyed`. For a stub that shows, the host
        // may be starting one, which needs the slot.
        let shows = record.visibility == Visibility::Shown || record.lacks_saved_state;
        let is_dead = record.reported == ReportedState::ProcessDied && !shows;
        if is_dead || record.is_outside() {
            self.state.remove_record(id);
        } else {
            let deadline = now.after(self.setup.config.launch_timeout);
            self.state.awaiting_destroy.insert(id, deadline);
        }
    }
}

impl State {
    /// The records whose stubs the host may have in the task at `place`, finishing ones included.
    pub(super) fn stubs_in(
        &self,
        place: usize,
    ) -> impl Iterator<Item = (ActivityId, &Record, StubPosition)> {
        let task = &self.tasks[place];
        task.activities
            .iter()
            .chain(&self.awaiting_finish)
            .filter_map(|&id| {
                let record = self.record(id);
                Some((id, record, record.position_in(task.id)?))
            })
    }

    /// The guests that a reset has taken out of `task`, and whose stubs are still there.
    fn reparented_from(&self, task: TaskId) -> Vec<ActivityId> {
        let has_left =
            |it: &Record| it.task != task && it.position_in(task).is_some() && !it.is_outside();
        (self.front_to_back().filter(|&id| has_left(self.record(id)))).collect()
    }

    /// Puts a new record in the place of a live one, and finishes that without a result.
    pub(super) fn recreate(&mut self, old: ActivityId) -> ActivityId {
        let stays_visible = self.visible_activities().any(|it| it == old);
        let (is_covered, was_visible) = (self.top() != Some(old), self.last_visible.contains(&old));
        let record = self.record_mut(old);
        let replacement = Record {
            pending_result: record.pending_result.take(),
            position: None,
            token: None,
            reported: ReportedState::Launching,
            // Otherwise Android stops the instance or has stopped it, which saves its state.
            lacks_saved_state: stays_visible
                && (record.lacks_saved_state || was_visible && record.is_unsaved()),
            created_covered: is_covered,
            ignores_next_stop: false,
            times: Times::default(),
            ..record.clone()
        };
        let new = self.add_record(replacement);
        // A task shares its intent with an activity even once a reset has taken that elsewhere.
        let ids = (self.tasks.iter_mut())
            .flat_map(|it| it.activities.iter_mut().chain(&mut it.shares_intent_with));
        ids.filter(|it| **it == old).for_each(|it| *it = new);
        let kept = (self.tasks.iter_mut()).filter_map(|it| it.affinity_intent.as_mut());
        kept.filter(|it| it.shared_with == old)
            .for_each(|it| Arc::make_mut(it).shared_with = new);
        let pending_results = self
            .records
            .values_mut()
            .filter_map(|it| it.pending_result.as_mut());
        pending_results
            .filter(|pending| pending.to == old)
            .for_each(|pending| Arc::make_mut(pending).to = new);
        self.record_mut(old).replacement = Some(new);
        self.redirect_deliveries(old, new);
        self.make_finishing(old, ActivityResult::CANCELED);
        new
    }

    /// A finished stub that the host still has may cover what is visible in the records.
    fn mark_beneath_finished_stub(&mut self) {
        for id in self.visible_activities().collect::<Vec<_>>() {
            let record = self.record_mut(id);
            record.ignores_next_stop |= record.launch.is_no_history();
        }
    }

    /// The host reports no pause, so it is timed when the activity stops being on top.
    fn time_pause(&mut self, now: Time) {
        let top = self.top();
        let old = std::mem::replace(&mut self.last_top, top);
        if old == top {
            return;
        }
        if let Some(record) = old.and_then(|id| self.records.get_mut(&id)) {
            record.times.pause(now);
        }
        if let Some(record) = top.map(|id| self.record_mut(id))
            && record.reported == ReportedState::Resumed
        {
            record.times.uncovered = Some(now);
        }
    }
}
