//! Transitions, by which the screen catches up with what the system wants to show.

use super::Step;
use super::launch::Launch;
use crate::state::{InstanceMarks, Message, Phase, TaskMarks};
use crate::{Instance, InstanceId, Switch};

impl Step<'_> {
    /// A start that only delivers its intent has no transition. Whatever it has covered stops at
    /// once, and where transitions hide windows, its window stays.
    pub(super) fn request_transition(&mut self, launch: &Launch<'_>, reached: Option<InstanceId>) {
        let reached = reached.and_then(|id| self.state.instance(id));
        self.in_transition |= launch.changes_top
            || self.state.raised_starters & 1 != 0
            || launch.left_display.is_some()
                && !self.has(Switch::DisplayChangeNeedsNoTransition)
                && reached.is_some_and(|it| it.has(InstanceMarks::VISIBLE));
        if self.in_transition {
            return;
        }
        if std::mem::take(&mut self.in_flight.home_stop_due) {
            self.in_flight.home_resumed = false;
        }
        self.in_flight.stop_at_once = self.in_flight.stopping.clone();
        let is_delayed = self.has(Switch::StopWaitsForAnswers)
            || self.has(Switch::EmptiedDisplayDelaysStop)
                && launch
                    .left_display
                    .is_some_and(|left| self.state.tasks_on(left).is_empty());
        if !is_delayed && !self.in_flight.stopping.is_empty() {
            self.in_flight.messages.push(Message::StopAtOnce);
        }
        if self.has(Switch::ShellTransitions) {
            for instance in &mut self.state.instances {
                if self.in_flight.stopping.contains(&instance.id)
                    && instance.is_live()
                    && instance.has(InstanceMarks::DRAWN)
                {
                    instance.marks.insert(InstanceMarks::LEFT_DRAWN);
                }
            }
        }
    }

    /// Whether the end of the transition pauses it. It was covered by a task that was resumed
    /// already, so nothing else has.
    pub(super) fn is_paused_by_transition(&self, instance: &Instance) -> bool {
        instance.phase == Phase::Resumed
            && self.has(Switch::ShellTransitions)
            && !instance.has(InstanceMarks::LEFT_DRAWN)
    }

    pub(super) fn stop_covered_home(&mut self) {
        if !std::mem::take(&mut self.in_flight.home_stop_due) {
            return;
        }
        if self.has(Switch::ShellTransitions) {
            self.pause_home();
        } else {
            self.in_flight.home_resumed = false;
        }
    }

    pub(super) fn draw(&mut self) {
        if self.device.options().recents {
            // A new window draws once even if it is covered first.
            let draws = |it: &Instance| {
                it.has(InstanceMarks::VISIBLE)
                    || it.has(InstanceMarks::FIRST_FRAME_DUE) && it.phase != Phase::Destroying
            };
            for task in &mut self.state.tasks {
                if self.state.instances[task.span()].iter().any(draws) {
                    task.marks.insert(TaskMarks::HAS_SHOWN);
                }
            }
        }
        for instance in &mut self.state.instances {
            instance.marks.remove(InstanceMarks::FIRST_FRAME_DUE);
            if instance.has(InstanceMarks::VISIBLE) {
                instance.marks.insert(InstanceMarks::DRAWN);
                (instance.marks).remove(InstanceMarks::NEW_TO_DISPLAY | InstanceMarks::LEFT_DRAWN);
            } else if !instance.has(InstanceMarks::LEFT_DRAWN) {
                instance.marks.remove(InstanceMarks::DRAWN);
            }
        }
    }
}
