//! Settling: the system takes the apps' answers in turn, until nothing is in flight.
//!
//! Answers come first, then the processes that attach, then idleness, and only then are covered
//! instances stopped. That is the order of a phone whose apps answer at once.

use std::mem;

use super::Step;
use crate::state::{InstanceMarks, Marks, Message, Phase, TaskMarks};
use crate::{Instance, InstanceId, Rule, Switch};

impl Step<'_> {
    pub(crate) fn settle(&mut self) {
        self.settle_sparing(Marks::empty());
    }

    /// Whether more than `limit` instances will be live after settling, which can finish some.
    pub(crate) fn must_end_with_more_than(&self, limit: usize) -> bool {
        let lasts = |it: &&Instance| it.is_live() && !it.origin.has(Marks::NO_HISTORY);
        self.state.instances.len() > limit
            && !self.device.options().recents_trimming
            && self.state.instances.iter().filter(lasts).count() > limit
    }

    /// Settles as if no instance had the marks `ignored`.
    pub(super) fn settle_sparing(&mut self, ignored: Marks) {
        loop {
            if !self.in_flight.messages.is_empty() {
                for message in mem::take(&mut self.in_flight.messages) {
                    self.receive(message);
                }
            } else if !self.in_flight.starting.is_empty() {
                self.attach_next_process();
            } else if self.in_flight.is_empty() {
                break;
            } else {
                self.draw();
                self.idle();
                for id in mem::take(&mut self.in_flight.stopping) {
                    self.stop(id, ignored);
                }
            }
        }
        self.draw();
        if self.device.options().recents {
            self.update_shown_listings();
            self.forget_finished_displaced();
        }
        if !self.device.options().deliveries {
            self.state.inbox.clear();
        }
    }

    fn receive(&mut self, message: Message) {
        match message {
            Message::Paused(id) => self.complete_pause(id),
            Message::HomePaused => {
                self.in_flight.pauses -= 1;
                self.resume_tops();
                self.update_visibility();
            }
            Message::Destroyed(id) => {
                if let Some(at) = self.state.position(id) {
                    self.remove(at);
                    self.resume_tops();
                }
            }
            Message::Result {
                request,
                result_code,
            } => self.send_result(request, result_code),
        }
    }

    pub(super) fn complete_pause(&mut self, id: InstanceId) {
        if let Some(at) = self.state.position(id)
            && self.state.instances[at].phase == Phase::Pausing
        {
            self.enter(at, Phase::Paused);
            let instance = &self.state.instances[at];
            if !instance.is_live() || !instance.has(InstanceMarks::VISIBLE) {
                self.stop_later(at);
            }
        }
        self.resume_tops();
        self.update_visibility();
    }

    /// The screen catches up with what the system wants to show.
    fn draw(&mut self) {
        for instance in &mut self.state.instances {
            let visible = instance.has(InstanceMarks::VISIBLE);
            instance.marks.set(InstanceMarks::DRAWN, visible);
            if visible {
                instance.marks.remove(InstanceMarks::NEW_TO_DISPLAY);
            }
        }
        if self.device.options().recents {
            for task in &mut self.state.tasks {
                let mut instances = self.state.instances[task.span()].iter();
                if instances.any(|instance| instance.has(InstanceMarks::DRAWN)) {
                    task.marks.insert(TaskMarks::HAS_SHOWN);
                }
            }
        }
    }

    fn idle(&mut self) {
        let home = mem::take(&mut self.in_flight.home_idle_due);
        let any = mem::take(&mut self.in_flight.app_idle_due) || home;
        if self.every_display_has_resumed() {
            if any {
                self.trim_on_idle(home && self.in_flight.home_resumed);
            }
            if !self.has(Switch::IdleLeavesVisibility) {
                self.update_visibility();
            }
        }
    }

    fn every_display_has_resumed(&self) -> bool {
        let is_resumed = |at: usize| self.state.instances[at].phase == Phase::Resumed;
        let is_waiting = |task: usize| {
            !self.state.tasks[task].is_home() && !self.state.tasks[task].span().any(is_resumed)
        };
        !(0..self.state.tasks.len()).any(|task| is_waiting(task) && self.has_focus_on_display(task))
    }

    fn stop(&mut self, id: InstanceId, ignored: Marks) {
        let Some(at) = self.state.position(id) else {
            return;
        };
        let is_asleep = self.state.screen_off && self.is_asleep(self.state.holder(at));
        let instance = &mut self.state.instances[at];
        if instance.phase == Phase::Destroying {
            return;
        }
        if instance.phase == Phase::Resumed {
            // It was covered by a task that was resumed already, so nothing has paused it yet.
            self.pause(at);
        } else if instance.phase == Phase::Destroyed && !instance.is_live() {
            self.remove(at);
        } else if !instance.is_live() {
            self.destroy(id);
        } else if (instance.origin.marks - ignored).contains(Marks::NO_HISTORY) && !is_asleep {
            self.trace.fire(Rule::NoHistory);
            self.finish(id);
        } else if instance.phase.is_attached() {
            let saves = self.device.options().processes;
            instance.marks.set(InstanceMarks::SAVED, saves);
            self.enter(at, Phase::Stopped);
        }
    }
}
