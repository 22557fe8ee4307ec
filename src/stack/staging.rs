//! Makes the host's stubs follow the records.
//!
//! The rules change only the records, and note which tasks moved. At the end of each call, each of
//! those tasks is *filled*: the longest run of stubs from the root that is already in order stays,
//! and the others are raised to the top one by one. New stubs go in before old ones are finished,
//! so that no host task empties and no activity shows by accident.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::Stack;
use super::record::{Exposure, Heard, Hosting, Record, Seat, Shortcut, Times};
use super::state::State;
use crate::{
    ActivityFlags, ActivityId, ActivityResult, Command, Deviation, DeviationKind, Flags,
    HostTaskId, Place, ProxyExtras, TaskId, Time,
};

/// One move for the host. Steps wait in the state only while a new task's id is being asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Step {
    Home,
    /// Fill a task that is new or already in front.
    Fill(TaskId),
    /// Fill a task and bring it to the front.
    Front(TaskId),
    /// Fill a task and send it to the back.
    Back(TaskId),
    Remove(HostTaskId),
}

/// The step cannot go on before the host has named its new task.
struct NeedsTaskId;

impl Stack {
    /// Ends a call: gives every command that can be given now.
    pub(super) fn flush(&mut self, now: Time) -> Vec<Command> {
        while let Some(&step) = self.state.steps.front() {
            if self.take_step(now, step).is_err() {
                self.wants_sync = true;
                break;
            }
            self.state.steps.pop_front();
        }
        if self.state.steps.is_empty() {
            self.deliver_mail();
            self.finish_doomed(now);
        }
        if !self.state.doomed.is_empty() && self.state.without_history > 0 {
            self.state.note_overshadowed();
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
            Step::Fill(task) => self.stage(now, task, None)?,
            Step::Front(task) => self.stage(now, task, Some(Command::MoveTaskToFront))?,
            Step::Back(task) => self.stage(now, task, Some(Command::MoveTaskToBack))?,
        }
        Ok(())
    }

    /// Fills a task and then moves it with `command`.
    fn stage(
        &mut self,
        now: Time,
        task: TaskId,
        command: Option<fn(HostTaskId) -> Command>,
    ) -> Result<(), NeedsTaskId> {
        let Some(place) = self.state.place_of(task) else {
            return Ok(());
        };
        self.fill(now, place)?;
        match self.state.tasks[place].hosting {
            // A new task is looked for while it is in front, where even a cut list has it.
            Hosting::Requested if command.is_some() || self.state.steps.len() > 1 => {
                return Err(NeedsTaskId);
            }
            // Needed even after a start, which the host may drop.
            Hosting::Known(host) => self.commands.extend(command.map(|it| it(host))),
            Hosting::Requested | Hosting::None => {}
        }
        Ok(())
    }

    fn fill(&mut self, now: Time, place: usize) -> Result<(), NeedsTaskId> {
        let task = self.state.tasks[place].id;
        let mut height_beneath = 0;
        for index in 0..self.state.tasks[place].activities.len() {
            let id = self.state.tasks[place].activities[index];
            match &mut self.state.record_mut(id).seat {
                Some(seat) if seat.task == task && seat.height > height_beneath => {
                    seat.reordered = false;
                    height_beneath = seat.height;
                }
                _ => {
                    self.raise(now, place, id)?;
                    height_beneath = self.state.counter;
                }
            }
        }
        Ok(())
    }

    /// Gets a stub for `id` to the top of the task at `place`: its own if the host can move that.
    fn raise(&mut self, now: Time, place: usize, id: ActivityId) -> Result<(), NeedsTaskId> {
        let task = &self.state.tasks[place];
        let destination = match task.hosting {
            Hosting::Requested => return Err(NeedsTaskId),
            Hosting::None => Place::NewTask(task.id),
            Hosting::Known(host) => Place::InTask(host),
        };
        match self.state.record(id).seat {
            None => self.start_stub(now, place, id, destination),
            Some(seat) if seat.task == task.id && self.state.tops_its_class(id, seat) => {
                self.reorder_stub(place, id, seat, destination);
            }
            Some(seat) => {
                let kind = match (seat.task == task.id, seat.reordered) {
                    (false, _) => DeviationKind::ReparentRecreates,
                    (true, true) => DeviationKind::ReorderRecreates,
                    (true, false) => DeviationKind::InsertRecreates,
                };
                let new = self.state.recreate(id);
                self.commands
                    .push(Command::Deviated(Deviation { kind, old: id, new }));
                self.start_stub(now, place, new, destination);
            }
        }
        Ok(())
    }

    fn start_stub(&mut self, now: Time, place: usize, id: ActivityId, destination: Place) {
        self.revive(self.state.record(id).slot);
        let config = &self.setup.config;
        let state = &mut self.state;
        let seat = Seat {
            task: state.tasks[place].id,
            variant: state.pick_variant(place, id, config.extra_stubs + 1),
            height: state.next_number(),
            lifted_from: None,
            confirmed: false,
            reordered: false,
        };
        state.launching.push((id, now.after(config.launch_timeout)));
        let mut flags = Flags::empty();
        if let Place::NewTask(_) = destination {
            let task = &mut state.tasks[place];
            task.hosting = Hosting::Requested;
            flags = Flags::NEW_TASK | Flags::NEW_DOCUMENT | Flags::MULTIPLE_TASK;
            if task.identity.has(Flags::EXCLUDE_FROM_RECENTS)
                || task
                    .identity
                    .activity
                    .has(ActivityFlags::EXCLUDE_FROM_RECENTS)
            {
                flags |= Flags::EXCLUDE_FROM_RECENTS;
            }
        }
        self.seat(id, seat, flags, destination);
    }

    fn reorder_stub(&mut self, place: usize, id: ActivityId, seat: Seat, in_task: Place) {
        let state = &mut self.state;
        let height = state.next_number();
        let task = &state.tasks[place];
        let stubs = task.activities.iter().rev().map(|&id| state.record(id));
        let caller = stubs
            .filter(|it| it.seat_in(task.id).is_some())
            .find_map(|it| it.token);
        // Without `NEW_TASK`, `AppTask.startActivity` always adds an instance.
        let (flags, destination) = match caller {
            Some(token) => (Flags::REORDER_TO_FRONT, Place::From(token)),
            None => (Flags::REORDER_TO_FRONT | Flags::NEW_TASK, in_task),
        };
        let lifted_from = seat.lifted_from.or(Some(seat.height));
        self.seat(
            id,
            Seat {
                height,
                lifted_from,
                reordered: false,
                ..seat
            },
            flags,
            destination,
        );
    }

    fn seat(&mut self, id: ActivityId, seat: Seat, flags: Flags, place: Place) {
        self.wants_sync = true;
        if let Some(task) = self.state.task_mut(seat.task) {
            task.confirmed = Shortcut(false);
        }
        let record = self.state.record_mut(id);
        record.seat = Some(seat);
        let (activity, intent) = (record.activity(), &record.launch.intent);
        self.commands.push(Command::StartStub {
            stub: record.stub(seat.variant),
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

    fn finish_doomed(&mut self, now: Time) {
        let state = &mut self.state;
        if state.doomed.is_empty() {
            return;
        }
        for id in state.doomed.drain(..).collect::<SmallVec<[_; 4]>>() {
            let record = state.record(id);
            match (record.seat, record.token) {
                (Some(_), Some(token)) => {
                    self.commands.push(Command::Finish(token));
                    // Without a process there is nobody to report `destroyed`.
                    if record.heard == Heard::ProcessDied && record.exposure != Exposure::Shown {
                        state.forget(id);
                    } else {
                        state
                            .leaving
                            .insert(id, now.after(self.setup.config.launch_timeout));
                    }
                }
                (Some(seat), None) if state.task(seat.task).is_some() => state.doomed.push(id),
                _ => state.forget(id),
            }
        }
    }
}

impl State {
    /// The records whose stubs the host may have in the task at `place`, doomed ones included.
    pub(super) fn seated(&self, place: usize) -> impl Iterator<Item = (ActivityId, &Record, Seat)> {
        let task = &self.tasks[place];
        task.activities
            .iter()
            .chain(&self.doomed)
            .filter_map(|&id| {
                let record = self.record(id);
                Some((id, record, record.seat_in(task.id)?))
            })
    }

    /// Whether the host's `REORDER_TO_FRONT`, which knows only classes, would move this stub.
    fn tops_its_class(&self, id: ActivityId, seat: Seat) -> bool {
        let stub = self.record(id).stub(seat.variant);
        // The task's own list would miss a stub whose record has just moved to another task.
        !self.records.iter().any(|(other, record)| {
            let above = record
                .seat_in(seat.task)
                .filter(|it| it.height > seat.height);
            above.is_some_and(|it| record.stub(it.variant) == stub)
                && !self.leaving.contains_key(other)
        })
    }

    /// The stub class for a new instance: the one that its activity already has in the task, or
    /// else one that no other activity has there, while the pool lasts.
    fn pick_variant(&self, place: usize, id: ActivityId, pool: u8) -> u8 {
        let (task, record) = (&self.tasks[place], self.record(id));
        let mut taken = 0u64;
        for other in task.activities.iter().rev().map(|&it| self.record(it)) {
            let Some(seat) = other.seat_in(task.id) else {
                continue;
            };
            if other.activity().is(record.activity()) {
                return seat.variant;
            }
            if other.stub(0) == record.stub(0) {
                taken |= 1 << seat.variant;
            }
        }
        let usual = (record.activity().ordinal % usize::from(pool)) as u8;
        (usual..pool)
            .chain(0..usual)
            .find(|it| taken & (1 << it) == 0)
            .unwrap_or(usual)
    }

    /// Puts a new record in the place of a live one, and finishes that without a result.
    pub(super) fn recreate(&mut self, old: ActivityId) -> ActivityId {
        let record = self.record_mut(old);
        let successor = Record {
            owes: record.owes.take(),
            seat: None,
            token: None,
            heard: Heard::Nothing,
            unsaved: record.unsaved || record.heard == Heard::Resumed,

            overshadowed: false,
            times: Times::default(),
            ..record.clone()
        };
        let task = successor.task;
        let new = self.add_record(successor);
        let activities = self
            .task_mut(task)
            .into_iter()
            .flat_map(|it| &mut it.activities);
        activities.filter(|it| **it == old).for_each(|it| *it = new);
        let debts = self.records.values_mut().filter_map(|it| it.owes.as_mut());
        debts
            .filter(|debt| debt.to == old)
            .for_each(|debt| Arc::make_mut(debt).to = new);
        self.record_mut(old).successor = Some(new);
        self.readdress(old, new);
        self.doom(old, ActivityResult::CANCELED);
        new
    }

    /// A stub that lingers may cover on the host what shows in the records.
    fn note_overshadowed(&mut self) {
        for id in self.showing().collect::<Vec<_>>() {
            let record = self.record_mut(id);
            record.overshadowed |= record.launch.keeps_no_history();
        }
    }

    /// The host reports no pause, so it is timed when the activity stops being on top.
    fn time_pause(&mut self, now: Time) {
        let top = self.top();
        let old = std::mem::replace(&mut self.last_top, top).filter(|&it| Some(it) != top);
        if let Some(record) = old.and_then(|id| self.records.get_mut(&id)) {
            record.times.pause(now);
        }
    }
}
