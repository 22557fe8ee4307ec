//! Slots, the guest processes in them, and the packages that those run.

use std::sync::Arc;

use super::Stack;
use super::reconcile::Step;
use super::record::{Process, Record, ReportedState, Task, Visibility};
use super::state::State;
use crate::resolve::{Declared, Installed};
use crate::{
    ActivityId, ActivityResult, Command, Error, GuestProcess, InstallError, Package, Slot, Time,
    UserId,
};

/// Below this target SDK, a process has one resumed activity: `ActivityRecord.canResumeByCompat`.
const MULTI_RESUME_SDK: i32 = 29;

impl Stack {
    /// Installs a package for one user. An installed version is first stopped, as by
    /// [`force_stop`](Self::force_stop); otherwise there are no commands.
    ///
    /// # Errors
    ///
    /// If an activity belongs to another package or is declared twice.
    pub fn install(
        &mut self,
        now: Time,
        user: UserId,
        package: Package,
    ) -> Result<Vec<Command>, InstallError> {
        let name = package.name().to_owned();
        let installed = Installed::new(user, package)?;
        let commands = self.force_stop(now, user, &name).unwrap_or_default();
        Arc::make_mut(&mut self.setup)
            .registry
            .insert(name, installed);
        Ok(commands)
    }

    /// Stops a package, as by [`force_stop`](Self::force_stop), and removes it for one user.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownPackage`] if it is not installed for the user.
    pub fn uninstall(
        &mut self,
        now: Time,
        user: UserId,
        package: &str,
    ) -> Result<Vec<Command>, Error> {
        let commands = self.force_stop(now, user, package)?;
        Arc::make_mut(&mut self.setup)
            .registry
            .remove(user, package);
        Ok(commands)
    }

    /// Uninstalls every package of a user.
    #[must_use = "nothing happens until the commands are run"]
    pub fn remove_user(&mut self, now: Time, user: UserId) -> Vec<Command> {
        let mut slots = Vec::new();
        for package in self.setup.registry.package_names(user) {
            slots.extend(self.stop(user, &package).into_iter().flatten());
            Arc::make_mut(&mut self.setup)
                .registry
                .remove(user, &package);
        }
        self.flush_and_kill(now, slots)
    }

    /// Finishes a package's activities and the tasks that have its identity, and kills the
    /// processes of its app.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownPackage`] if it is not installed for the user.
    pub fn force_stop(
        &mut self,
        now: Time,
        user: UserId,
        package: &str,
    ) -> Result<Vec<Command>, Error> {
        let slots = self
            .stop(user, package)
            .ok_or_else(|| Error::UnknownPackage(package.to_owned()))?;
        Ok(self.flush_and_kill(now, slots))
    }

    /// The kills come last: the host would restart a process for a stub that still shows.
    fn flush_and_kill(&mut self, now: Time, slots: Vec<Slot>) -> Vec<Command> {
        let mut commands = self.flush(now);
        self.wants_sync = commands.pop_if(|it| *it == Command::Sync).is_some();
        for slot in slots {
            if self.state.is_running(slot) {
                self.commands.push(Command::KillProcess(slot));
                self.handle_process_died(slot);
            }
        }
        commands.extend(self.flush(now));
        commands
    }

    /// Finishes what a force stop finishes, and gives the slots of the package's app.
    fn stop(&mut self, user: UserId, package: &str) -> Option<Vec<Slot>> {
        let app = self.setup.registry.package(user, package)?.app.clone();
        let state = &mut self.state;
        let stopped = |it: &Declared| it.user() == user && it.info.component().package() == package;
        let to_finish: Vec<_> = (state.tasks.iter())
            .flat_map(|task| task.activities.iter().map(move |&id| (task, id)))
            .filter(|&(task, id)| {
                stopped(&task.identity.activity) || stopped(state.record(id).activity())
            })
            .map(|(_, id)| id)
            .collect();
        for id in to_finish {
            state.finish(id, ActivityResult::CANCELED);
        }
        // Android has killed the receivers by now.
        (state.deliveries).retain(|it| !stopped(state.records[&it.to].activity()));
        for record in state.records.values_mut() {
            record.ended_task.take_if(|it| stopped(&it.activity));
        }
        // Clearing a leftover raises its task, and the user may be in another app.
        let front = state.front().map(|it| it.id);
        for id in state.awaiting_finish.clone() {
            let record = state.record_mut(id);
            if let Some(position) = record.position.as_mut().filter(|it| Some(it.task) != front) {
                position.awaits_created = record.token.is_none();
            }
        }
        let owned = |it: &Process| it.owner.user() == user && it.owner.app() == app.name;
        let slots = state.slots().filter(|(_, it)| owned(it));
        Some(slots.map(|(slot, _)| slot).collect())
    }

    /// Gives a slot to a process that runs no activity yet, such as one for a service, or finds the
    /// slot that it has. `name` is the full process name.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownPackage`] or [`Error::OutOfSlots`].
    pub fn start_process(
        &mut self,
        now: Time,
        user: UserId,
        package: &str,
        name: &str,
    ) -> Result<(Slot, Vec<Command>), Error> {
        let installed = (self.setup.registry.package(user, package))
            .ok_or_else(|| Error::UnknownPackage(package.to_owned()))?;
        let owner = GuestProcess::new(user, &installed.app.name, name);
        let slot = self.ensure_process(&owner).ok_or(Error::OutOfSlots)?;
        Ok((slot, self.flush(now)))
    }

    /// The process in `slot` has died. Its activities stay as far as the host keeps their stubs,
    /// and come back through [`created`](Self::created). The slot is free once there are none.
    ///
    /// # Errors
    ///
    /// [`Error::NotRunning`] if the stack already counts it as dead.
    pub fn process_died(&mut self, now: Time, slot: Slot) -> Result<Vec<Command>, Error> {
        if !self.state.is_running(slot) {
            return Err(Error::NotRunning(slot));
        }
        self.handle_process_died(slot);
        Ok(self.flush(now))
    }

    fn handle_process_died(&mut self, slot: Slot) {
        let state = &mut self.state;
        if let Some(process) = state.process_mut(slot) {
            process.running = false;
        }
        let in_process: Vec<_> = state
            .all_records()
            .filter(|&id| state.record(id).slot == slot)
            .collect();
        for id in in_process {
            if state.awaiting_destroy.contains_key(&id) {
                state.remove_record(id);
                continue;
            }
            let record = state.record_mut(id);
            // The host would keep a stub that was never on top, where Android drops the instance.
            let has_passed = record.reported == ReportedState::Resumed && record.created_covered;
            let was_never_resumed = matches!(
                record.reported,
                ReportedState::Launching | ReportedState::Created
            );
            let must_finish = record.lacks_saved_state && (has_passed || was_never_resumed);
            (record.lacks_saved_state, record.resumes_on_attach) = (record.is_unsaved(), false);
            record.reported = ReportedState::ProcessDied;
            if record.visibility == Visibility::Shown {
                record.visibility = Visibility::ProcessDied;
            }
            if let Some(position) = &mut record.position {
                position.awaits_created = false;
            }
            state.redirect_deliveries(id, id);
            if must_finish {
                state.finish_dead(id);
            }
            // Only the host knows which stubs had saved their state.
            self.wants_sync = true;
        }
        state.free_if_unused(slot);
    }

    /// The slot that `owner` has, or else the lowest free one.
    pub(super) fn slot_for(&self, owner: &GuestProcess) -> Option<Slot> {
        let processes = &self.state.processes;
        let own = processes
            .iter()
            .position(|it| it.as_ref().is_some_and(|it| it.owner == *owner));
        let index = own.or_else(|| processes.iter().position(Option::is_none));
        let index = u16::try_from(index.unwrap_or(processes.len())).ok()?;
        (index < self.setup.config.slots).then_some(Slot(index))
    }

    /// Sees to it that `owner` has a slot and runs in it.
    pub(super) fn ensure_process(&mut self, owner: &GuestProcess) -> Option<Slot> {
        let slot = self.slot_for(owner)?;
        let processes = &mut self.state.processes;
        if usize::from(slot.0) == processes.len() {
            processes.push(None);
        }
        processes[usize::from(slot.0)].get_or_insert_with(|| Process {
            owner: owner.clone(),
            running: false,
            records: 0,
        });
        self.ensure_running(slot);
        Some(slot)
    }

    /// Starts the processes of the stubs that the steps will ask for. That takes long enough for
    /// the host to show a stub that the next command is meant to cover.
    pub(super) fn start_processes_for_steps(&mut self) {
        let state = &self.state;
        let mut slots = Vec::new();
        for &step in &state.steps {
            let (Step::Reconcile(task) | Step::Front(task) | Step::Back(task)) = step else {
                continue;
            };
            let members = state.task(task).into_iter().flat_map(|it| &it.activities);
            let needs_process =
                |it: &&Record| it.position_in(task).is_none() && !state.is_running(it.slot);
            slots.extend(
                members
                    .map(|&id| state.record(id))
                    .filter(needs_process)
                    .map(|it| it.slot),
            );
        }
        slots.into_iter().for_each(|slot| self.ensure_running(slot));
    }

    pub(super) fn ensure_running(&mut self, slot: Slot) {
        if let Some(process) = self.state.process_mut(slot).filter(|it| !it.running) {
            process.running = true;
            self.commands.push(Command::StartProcess {
                slot,
                process: process.owner.clone(),
            });
        }
    }
}

impl State {
    /// The front task, if an activity that should show beneath its top may not. Android leaves one
    /// dead or stopped until something makes it look again.
    pub(super) fn front_over_unstarted(&self) -> Option<&Task> {
        let is_left = |id| match self.record(id).reported {
            ReportedState::ProcessDied => self.level.leaves_dead_beneath_top(),
            ReportedState::Stopped => self.level.leaves_stopped_beneath_top(),
            _ => false,
        };
        self.front()
            .filter(|_| self.visible_activities().skip(1).any(is_left))
    }

    /// Has the host move the front task once more, if that may bring back what should show.
    pub(super) fn restart_beneath_top(&mut self) {
        if let Some(step) = self.front_over_unstarted().map(|it| Step::Front(it.id))
            && self.steps.back() != Some(&step)
        {
            self.steps.push_back(step);
        }
    }

    /// Notes which activities Android would resume as the process in `slot` attaches. The host does
    /// that only if it has had to wait for the process, and the container starts it beforehand.
    pub(super) fn note_process_start(&mut self, slot: Slot) {
        if !self.level.attach_resumes_covered_tops() {
            return;
        }
        let attaches = |&id: &ActivityId| self.record(id).slot == slot;
        let mut resumed = Vec::from_iter(self.visible_activities().filter(attaches));
        if self.level.attach_resumes_only_last_asked() {
            // It is asked for the first start of a call at once, and for the others from the top down.
            let is_new = |&id: &ActivityId| self.record(id).position.is_none();
            let first = self.front_to_back().filter(is_new).min();
            resumed.sort_by_key(|&id| Some(id) != first);
            resumed.drain(..resumed.len().saturating_sub(1));
        }
        resumed.retain(|&id| self.is_task_top(id));
        let top = self.top();
        for (index, id) in resumed.into_iter().enumerate() {
            let record = self.record_mut(id);
            let may_resume = index == 0 || record.activity().info.target_sdk() >= MULTI_RESUME_SDK;
            if may_resume && Some(id) != top {
                record.resumes_on_attach = true;
                record.lacks_saved_state |= record.position.is_none();
            }
        }
    }

    /// The same for a stub that the host has created in a dead process. It shows, even if a
    /// truncated list has yet to tell that the task above it has gone.
    pub(super) fn note_restart_by_host(&mut self, id: ActivityId) {
        let slot = self.record(id).slot;
        if self.level.attach_resumes_covered_tops()
            && !self.is_running(slot)
            && self.is_task_top(id)
            && self.top() != Some(id)
            && !self.is_behind_home(id)
        {
            self.record_mut(id).resumes_on_attach = true;
        }
    }

    fn is_task_top(&self, id: ActivityId) -> bool {
        self.task(self.record(id).task).and_then(Task::top) == Some(id)
    }

    pub(super) fn slots(&self) -> impl Iterator<Item = (Slot, &Process)> {
        let numbered = (0..=u16::MAX).map(Slot).zip(&self.processes);
        numbered.filter_map(|(slot, process)| Some((slot, process.as_ref()?)))
    }

    fn is_running(&self, slot: Slot) -> bool {
        matches!(self.processes.get(usize::from(slot.0)), Some(Some(it)) if it.running)
    }

    pub(super) fn process_mut(&mut self, slot: Slot) -> Option<&mut Process> {
        self.processes.get_mut(usize::from(slot.0))?.as_mut()
    }

    pub(super) fn free_if_unused(&mut self, slot: Slot) {
        if let Some(entry) = self.processes.get_mut(usize::from(slot.0)) {
            entry.take_if(|it| !it.running && it.records == 0);
        }
        while self.processes.last().is_some_and(Option::is_none) {
            self.processes.pop();
        }
    }
}
