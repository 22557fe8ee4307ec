//! Processes and their death.

use super::Step;
use crate::{ActivityId, Event, Lifecycle, Refusal, Rule, UserId};

impl Step<'_> {
    /// Gives the instance at `at` a process to be created in.
    pub(super) fn attach(&mut self, at: usize) {
        if !self.device.options().processes {
            return;
        }
        let instance = &self.state.instances[at];
        if instance.lifecycle == Lifecycle::Destroyed {
            self.trace.fire(Rule::Restored);
        }
        let (process, user) = (self.activity_at(at).process, instance.user);
        if let Err(place) = self.state.processes.binary_search(&(process, user)) {
            self.state.processes.insert(place, (process, user));
            self.trace.fire(Rule::ProcessStarts);
            self.trace.note(Event::ProcessStarted(process, user));
        }
    }

    /// The instances in a dead process get no callbacks. Killing one that does not run does nothing.
    pub(super) fn kill(&mut self, member: ActivityId, user: UserId) -> Result<(), Refusal> {
        let device = self.device;
        if !device.options().processes {
            return Err(Refusal::ProcessesNotTracked);
        }
        let member = device.activities.get(member.index());
        let process = member.ok_or(Refusal::ActivityNotFound)?.process;
        let Ok(place) = self.state.processes.binary_search(&(process, user)) else {
            return Ok(());
        };
        self.state.processes.remove(place);
        self.trace.note(Event::ProcessDied(process, user));
        let dies = |activity, owner| (device.process(activity), owner) == (process, user);
        self.state
            .closing
            .retain(|closing| !dies(closing.activity, closing.user));
        for instance in &mut self.state.instances {
            if instance.lifecycle.is_attached() && dies(instance.activity(), instance.user) {
                instance.lifecycle = Lifecycle::Destroyed;
                if instance.saved {
                    self.trace.decide(Rule::DeathKeepsSaved);
                }
            }
        }
        self.remove_unsaved_dead();
        Ok(())
    }

    fn remove_unsaved_dead(&mut self) {
        for at in (0..self.state.instances.len()).rev() {
            let instance = &self.state.instances[at];
            if instance.lifecycle == Lifecycle::Destroyed && !instance.saved {
                self.trace.decide(Rule::DeathRemovesUnsaved);
                self.finish(at);
            }
        }
        self.remove_empty_tasks();
    }
}
