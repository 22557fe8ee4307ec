//! Settling: the system takes the apps' answers in turn, until nothing is in flight.
//!
//! Answers come first, then the processes that attach, then idleness, and only then are covered
//! instances stopped. That is the order of a phone whose apps answer at once.

use std::mem;

use super::Step;
use crate::state::{InstanceMarks, Marks, Message, Phase};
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
        self.settling = true;
        loop {
            self.launching.clear();
            if !self.in_flight.messages.is_empty() {
                for message in mem::take(&mut self.in_flight.messages) {
                    self.receive(message);
                }
            } else if let Some(id) = self.take_stop_at_once() {
                self.stop(id, ignored);
            } else if !self.in_flight.starting.is_empty() {
                self.attach_next_process();
            } else if self.in_flight.is_empty() {
                break;
            } else if self.in_flight.is_at_rest() {
                self.in_flight.messages = mem::take(&mut self.in_flight.timeouts);
            } else {
                self.draw();
                self.idle();
                self.stop_covered_home();
                for id in mem::take(&mut self.in_flight.stopping) {
                    self.stop(id, ignored);
                }
            }
        }
        self.draw();
        (self.in_transition, self.settling) = (false, false);
        self.state.forget_rear_displays();
        if self.device.options().recents {
            self.state.recents.front_is_unnoticed = !self.has(Switch::ListedOnlyOnResume)
                && self.in_flight.last_resumed != Some(self.state.front().id);
            self.update_shown_listings();
            self.forget_finished_displaced();
        }
        if !self.device.options().deliveries {
            self.state.inbox.clear();
        }
    }

    fn take_stop_at_once(&mut self) -> Option<InstanceId> {
        let (stopping, at_once) = (
            &mut self.in_flight.stopping,
            &mut self.in_flight.stop_at_once,
        );
        at_once.retain(|id| stopping.contains(id));
        let is_pausing = |id| {
            self.state
                .instance(id)
                .is_some_and(|it| it.phase == Phase::Pausing)
        };
        let place = stopping
            .iter()
            .position(|&id| at_once.contains(&id) && !is_pausing(id))?;
        Some(stopping.remove(place))
    }

    fn receive(&mut self, message: Message) {
        match message {
            Message::Paused(id) => self.complete_pause(id),
            Message::HomePaused => {
                self.in_flight.pauses -= 1;
                self.resume_front_first();
                self.update_visibility();
            }
            Message::StopAtOnce => {
                // It is an idle report, which catches up on what the start left undone.
                if self.has(Switch::ResumedTopLeavesVisibility) && self.every_display_has_resumed()
                {
                    self.update_visibility();
                }
                while let Some(id) = self.take_stop_at_once() {
                    self.stop(id, Marks::empty());
                }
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
        self.resume_front_first();
        self.update_visibility();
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
        if self.has(Switch::IdleWaitsForNewTopsOnly) {
            let mut tops = (0..self.state.tasks.len()).filter_map(|task| self.state.top_of(task));
            return !tops.any(|top| {
                let top = &self.state.instances[top];
                top.phase == Phase::Initializing && top.has(InstanceMarks::VISIBLE)
            });
        }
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
        let is_paused_first = self.is_paused_by_transition(&self.state.instances[at]);
        let instance = &mut self.state.instances[at];
        if instance.phase == Phase::Destroying {
            return;
        }
        if is_paused_first {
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
