//! Resuming the top of each display, which first pauses whatever else is resumed there.

use std::mem;

use super::Step;
use crate::state::{InstanceMarks, Message, Phase};
use crate::{DisplayId, Rule, Switch};

impl Step<'_> {
    /// Returns whether anything was set in motion.
    pub(super) fn resume_tops(&mut self) -> bool {
        self.resume_displays(false)
    }

    /// After a start or a pause, the front task is resumed before any other is looked at.
    pub(super) fn resume_front_first(&mut self) {
        self.resume_displays(true);
    }

    fn resume_displays(&mut self, front_first: bool) -> bool {
        let (mut end, mut any) = (self.state.tasks.len(), false);
        while end > 0 && !self.resume_deferred {
            let display = self.state.tasks[end - 1].display;
            let focused = self.focused_task(display);
            if let Some(task) = focused.filter(|&task| self.may_resume(task)) {
                let top = self.state.top_of(task);
                let is_created_last = !(front_first && end == self.state.tasks.len())
                    && top.is_some_and(|top| !self.state.instances[top].phase.is_attached());
                if is_created_last {
                    self.start_shown_tops(display);
                }
                any |= self.resume_task(task);
                if !is_created_last {
                    self.start_shown_tops(display);
                }
            } else {
                self.start_shown_tops(display);
            }
            end = self.state.tasks_on(display).start;
        }
        any
    }

    /// Starts the top of each task that should show but not resume, and has not heard yet.
    fn start_shown_tops(&mut self, display: DisplayId) {
        for task in self.state.tasks_on(display).rev() {
            if let Some(top) = self.state.top_of(task)
                && self.state.instances[top].phase == Phase::Stopped
                && self.state.instances[top].has(InstanceMarks::VISIBLE)
                && !self.is_behind_opaque_shown_task(task)
                && !(self.is_front_of_display(task) && self.may_resume(task))
            {
                self.enter(top, Phase::Started);
            }
        }
    }

    /// Whether the focused task of a display is one that may be resumed.
    pub(super) fn may_resume(&self, task: usize) -> bool {
        if self.is_asleep(task) {
            false
        } else if task == self.state.front_position() && self.changing_display.is_none() {
            true
        } else if self.has(Switch::OnlyFocusedDisplayResumes) {
            self.has_keys(task)
        } else {
            let top = self.state.top_of(task);
            !top.is_some_and(|top| {
                self.state.instances[top].phase.is_attached() && self.yields_in_process(top)
            })
        }
    }

    /// The other instance that last resumed in the process, if its app resumes one at a time.
    fn last_of_process(&self, at: usize) -> Option<usize> {
        let activity = self.activity_at(at);
        let process = (activity.process, self.state.instances[at].user);
        let mut all = (0..self.state.instances.len()).filter(|_| activity.targets_sdk_up_to(28));
        all.find(|&other| {
            other != at
                && self.state.instances[other].has(InstanceMarks::LAST_OF_PROCESS)
                && self.runs_in(other, process)
        })
    }

    fn yields_in_process(&self, at: usize) -> bool {
        self.last_of_process(at).is_some_and(|last| {
            let is_ahead = match self.changing_display {
                Some((task, left)) if self.state.tasks[self.state.holder(at)].id == task => {
                    let display = self.state.tasks[self.state.holder(last)].display;
                    !self.state.is_display_behind(display, left)
                }
                _ => last > at,
            };
            is_ahead && self.state.instances[last].has(InstanceMarks::VISIBLE)
        })
    }

    fn take_turn_in_process(&mut self, at: usize) {
        if !self.activity_at(at).targets_sdk_up_to(28)
            || self.has(Switch::OnlyFocusedDisplayResumes)
        {
            return;
        }
        if let Some(last) = self.last_of_process(at) {
            self.state.instances[last]
                .marks
                .remove(InstanceMarks::LAST_OF_PROCESS);
            if self.state.instances[last].phase == Phase::Resumed {
                if !self
                    .state
                    .tasks_on(self.state.tasks[self.state.holder(at)].display)
                    .contains(&self.state.holder(last))
                {
                    self.trace.fire(Rule::OneResumedInProcess);
                }
                self.pause(last);
            }
        }
        self.state.instances[at]
            .marks
            .insert(InstanceMarks::LAST_OF_PROCESS);
    }

    /// Nothing resumes while a pause is unanswered. The answer brings the system back here.
    pub(super) fn resume_task(&mut self, task: usize) -> bool {
        let top = self.state.top_of(task);
        if let Some(top) = top.filter(|&top| self.state.instances[top].phase.is_attached()) {
            self.take_turn_in_process(top);
        }
        if self.in_flight.pauses > 0 || !self.is_running(task) {
            return false;
        }
        let is_resumed = |top: usize| self.state.instances[top].phase == Phase::Resumed;
        if top.map_or(self.in_flight.home_resumed, is_resumed) {
            if self.has(Switch::OnlyFocusedDisplayResumes) {
                self.pause_all_but(task, top);
            }
            if !self.has(Switch::ResumedTopLeavesVisibility) {
                self.update_visibility_around(task);
            }
            return false;
        }
        if let Some(top) = top {
            self.cancel_stop(top);
        }
        self.pause_all_but(task, top);
        match top {
            Some(top) if self.in_flight.pauses > 0 => drop(self.ask_for_process(top)),
            Some(top) if self.state.instances[top].phase.is_attached() => self.resume(top),
            Some(top) => self.create(top, true),
            None if self.in_flight.pauses > 0 => {}
            None => self.resume_home(task),
        }
        true
    }

    /// Pauses what is resumed on the display of the task at `task`, other than its `top`.
    fn pause_all_but(&mut self, task: usize, top: Option<usize>) {
        let tasks = if self.has(Switch::OnlyFocusedDisplayResumes) {
            0..self.state.tasks.len()
        } else {
            self.state.tasks_on(self.state.tasks[task].display)
        };
        for other in tasks.rev() {
            if other != task && self.state.tasks[other].is_home() && self.in_flight.home_resumed {
                self.pause_home();
            }
            for at in self.state.tasks[other].span() {
                if self.state.instances[at].phase == Phase::Resumed && Some(at) != top {
                    self.pause(at);
                }
            }
        }
    }

    pub(super) fn pause(&mut self, at: usize) {
        self.enter(at, Phase::Pausing);
        let paused = Message::Paused(self.state.instances[at].id);
        self.in_flight.messages.push(paused);
        self.note_focused_task();
    }

    pub(super) fn pause_home(&mut self) {
        (self.in_flight.home_resumed, self.in_flight.home_stop_due) = (false, false);
        self.in_flight.pauses += 1;
        let is_first = self.has(Switch::HomeAnswersFirst);
        let messages = &mut self.in_flight.messages;
        messages.insert(
            if is_first { 0 } else { messages.len() },
            Message::HomePaused,
        );
    }

    fn resume_home(&mut self, task: usize) {
        (self.in_flight.home_resumed, self.in_flight.home_idle_due) = (true, true);
        self.note_resumed_task(task);
        self.update_visibility_for_resume();
        self.in_flight.home_idle_due |= !self.has(Switch::HomeAnswersFirst);
    }

    /// What shows beneath the instance is started before its own app hears of it.
    fn resume(&mut self, at: usize) {
        let mut from = self.take_phase_in_app(at);
        self.record_resumed(at);
        self.update_visibility_for_resume();
        let id = self.state.instances[at].id;
        if from == Phase::Resumed && self.state.pending(id).next().is_some() {
            self.call_between(at, from, Phase::Paused);
            from = Phase::Paused;
        }
        if self.gets_results_in_place(at) {
            self.deliver_pending_results(at);
        }
        let ready = if from == Phase::Stopped {
            Phase::Started
        } else {
            from
        };
        self.call_between(at, from, ready);
        self.deliver_pending_results(at);
        self.deliver_pending_intents(at);
        self.call_between(at, ready, Phase::Resumed);
    }

    /// Creates the instance at `at` in its process, and leaves it resumed or else paused. What
    /// shows beneath it is created first.
    pub(super) fn create(&mut self, at: usize, resumed: bool) {
        if !self.ask_for_process(at) || self.in_flight.pauses > 0 {
            return;
        }
        let instance = &mut self.state.instances[at];
        let from = mem::replace(&mut instance.phase, Phase::Started);
        (instance.marks).insert(InstanceMarks::VISIBLE | InstanceMarks::FIRST_FRAME_DUE);
        instance.marks.remove(InstanceMarks::NEW_TO_DISPLAY);
        self.launching.push(instance.id);
        if from == Phase::Destroyed {
            self.trace.fire(Rule::Restored);
        }
        let resumed = resumed && !self.yields_in_process(at);
        if resumed {
            self.take_turn_in_process(at);
        }
        let deferred = mem::replace(&mut self.resume_deferred, true);
        self.update_visibility_silently();
        self.resume_deferred = deferred;
        self.call_between(at, from, Phase::Started);
        if !resumed {
            self.trace.fire(Rule::CreatedBeneathTranslucent);
            return self.enter(at, Phase::Paused);
        }
        // The system forgets what it has delivered only once it takes the instance for resumed.
        let inbox = deferred.then(|| self.state.inbox.clone());
        self.deliver_pending_intents(at);
        self.deliver_pending_results(at);
        self.call_between(at, Phase::Started, Phase::Resumed);
        if let Some(inbox) = inbox {
            self.state.inbox = inbox;
            let instance = &mut self.state.instances[at];
            instance.phase = Phase::Paused;
            instance.marks.insert(InstanceMarks::RESUMED_IN_APP);
            instance.marks.remove(InstanceMarks::SAVED);
        } else {
            self.record_resumed(at);
            if !self.has(Switch::CreationLeavesVisibility) {
                self.update_visibility();
            }
        }
    }

    fn record_resumed(&mut self, at: usize) {
        self.cancel_stop(at);
        let task = self.state.holder(at);
        let instance = &mut self.state.instances[at];
        instance.phase = Phase::Resumed;
        instance.marks.insert(InstanceMarks::VISIBLE);
        instance.marks.remove(
            InstanceMarks::SAVED | InstanceMarks::NEW_TO_DISPLAY | InstanceMarks::PAUSE_FORGOTTEN,
        );

        self.note_shown(at);
        self.note_resumed_task(task);
    }
}
