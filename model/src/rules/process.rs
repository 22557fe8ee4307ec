//! Processes and their death.

use std::cmp::Reverse;

use super::Step;
use super::delivery::RESULT_CANCELED;
use crate::state::{InstanceMarks, Phase, TaskMarks};
use crate::{ActivityId, Event, ProcessId, Refusal, Rule, Switch, UserId};

impl Step<'_> {
    /// Whether the process of the instance at `at` runs. If not, it is started.
    pub(super) fn ask_for_process(&mut self, at: usize) -> bool {
        if !self.device.options().processes {
            return true;
        }
        let process = (self.activity_at(at).process, self.state.instances[at].user);
        let runs = self.state.processes.contains(&process);
        if !runs {
            let id = self.state.instances[at].id;
            if !self.in_flight.awaited.contains(&id) {
                self.in_flight.awaited.push(id);
            }
            if !self.in_flight.starting.contains(&process) {
                self.in_flight.starting.push(process);
            }
        }
        runs
    }

    pub(super) fn attach_next_process(&mut self) {
        let (process, user) = self.in_flight.starting.remove(0);
        self.attach(process, user);
        let mut any = false;
        let mut ids = self.ids((0..self.state.instances.len()).rev());
        if self.has(Switch::AttachCreatesLastAskedFirst) {
            let awaited = &self.in_flight.awaited;
            ids.sort_by_key(|id| Reverse(awaited.iter().position(|it| it == id)));
        }
        for id in ids {
            let at = self.instance_at(id);
            let instance = &self.state.instances[at];
            if (self.activity_at(at).process, instance.user) == (process, user)
                && self.waits_for_process(at)
            {
                let task = self.state.holder(at);

                let may_resume = self.is_front_of_display(task)
                    || self.has(Switch::CreatedTaskTopResumes)
                    || self.has(Switch::AttachResumesTaskTops);
                self.create(at, may_resume && self.state.top_of(task) == Some(at));
                any = true;
            }
        }
        if !any {
            self.attach_without_instances();
        }
    }

    fn waits_for_process(&self, at: usize) -> bool {
        let instance = &self.state.instances[at];
        let awaited = self.in_flight.awaited.contains(&instance.id);
        let is_due = if self.has(Switch::AttachCreatesOnlyAwaited) {
            awaited
        } else {
            let is_new = instance.phase == Phase::Initializing;
            instance.has(InstanceMarks::VISIBLE)
                || awaited && is_new && self.has(Switch::CreatedTaskTopResumes)
        };
        is_due && instance.is_live() && !instance.phase.is_attached() && self.is_uncovered(at)
    }

    /// Only an app that runs can call, so something has started its process.
    pub(super) fn run_caller(&mut self, process: Option<ProcessId>, user: UserId) {
        if let Some(process) = process.filter(|_| self.device.options().processes)
            && !self.state.processes.contains(&(process, user))
        {
            self.acted = true;
            self.in_flight.starting.retain(|it| *it != (process, user));
            self.attach(process, user);
            self.attach_without_instances();
        }
    }

    /// A process that attaches and has no instance to create makes the system look at what shows.
    fn attach_without_instances(&mut self) {
        if !self.has(Switch::AttachCreatesOnlyAwaited) {
            self.update_visibility();
        }
    }

    pub(super) fn run_process_of(&mut self, at: usize) {
        let own = Some(self.activity_at(at).process);
        let calling = own.filter(|_| !self.device.options().calls_from_elsewhere);
        self.run_caller(calling, self.state.instances[at].user);
    }

    fn attach(&mut self, process: ProcessId, user: UserId) {
        let place = self
            .state
            .processes
            .partition_point(|&it| it < (process, user));
        self.state.processes.insert(place, (process, user));
        self.trace.fire(Rule::ProcessStarts);
        self.trace.note(Event::ProcessStarted(process, user));
    }

    pub(super) fn runs_in(&self, at: usize, process: (ProcessId, UserId)) -> bool {
        let instance = &self.state.instances[at];
        instance.phase.is_attached() && (self.activity_at(at).process, instance.user) == process
    }

    /// The instances in a dead process get no callbacks. Killing one that does not run does nothing.
    pub(super) fn kill(&mut self, member: ActivityId, user: UserId) -> Result<(), Refusal> {
        if !self.device.options().processes {
            return Err(Refusal::ProcessesNotTracked);
        }
        let member = self.device.activities.get(member.index());
        let process = member.ok_or(Refusal::ActivityNotFound)?.process;
        let Ok(place) = self.state.processes.binary_search(&(process, user)) else {
            return Ok(());
        };
        self.state.processes.remove(place);
        self.trace.note(Event::ProcessDied(process, user));

        let mut any_showed = false;
        let all = (0..self.state.instances.len()).rev();
        let lost = self.ids(all.filter(|&at| self.runs_in(at, (process, user))));
        for &id in &lost {
            let at = self.instance_at(id);
            let marks = self.state.instances[at].marks;
            any_showed |= marks.intersects(InstanceMarks::VISIBLE | InstanceMarks::DRAWN);
            self.enter(at, Phase::Destroyed);
        }
        for id in lost {
            self.lose_process(self.instance_at(id));
        }

        let front = self.state.front_position();
        let holds_focus = self.state.tasks[front].has(TaskMarks::HOLDS_FOCUS);
        if holds_focus && !self.is_running(front) && !self.has(Switch::DeadTaskHoldsFocus) {
            let next = (0..front).rfind(|&task| self.is_running(task));
            self.move_to_front(next.expect("home always runs"));
        }
        if any_showed && !self.resume_tops() {
            self.update_visibility();
        }
        Ok(())
    }

    fn lose_process(&mut self, at: usize) {
        self.cancel_stop(at);
        let instance = &mut self.state.instances[at];
        instance
            .marks
            .remove(InstanceMarks::LAST_OF_PROCESS | InstanceMarks::LEFT_DRAWN);
        if !instance.is_live() {
            self.remove(at);
        } else if instance.has(InstanceMarks::SAVED) {
            self.trace.decide(Rule::DeathKeepsSaved);
        } else {
            self.trace.decide(Rule::DeathRemovesUnsaved);
            if instance.has(InstanceMarks::DRAWN) {
                // It stays in its task while it fades out.
                instance.marks.remove(InstanceMarks::VISIBLE);
                self.mark_finishing(at);
                self.answer_request(at, RESULT_CANCELED);
                self.stop_later(at);
            } else {
                self.remove(at);
            }
        }
    }
}
