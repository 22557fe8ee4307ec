//! What shows: on each display, everything from the top down to home or the first opaque instance.

use std::ops::Range;

use super::Step;
use crate::state::{InstanceMarks, Phase};
use crate::{Rule, Switch};

impl Step<'_> {
    pub(super) fn update_visibility(&mut self) {
        self.walk(0..self.state.tasks.len(), true);
    }

    /// Only on the display of the task at `task`.
    pub(super) fn update_visibility_around(&mut self, task: usize) {
        self.walk(self.state.tasks_on(self.state.tasks[task].display), true);
    }

    /// Instances that exist hear nothing of it yet. Those that do not may be created all the same.
    pub(super) fn update_visibility_silently(&mut self) {
        self.walk(0..self.state.tasks.len(), false);
    }

    fn walk(&mut self, tasks: Range<usize>, tells_apps: bool) {
        if std::mem::replace(&mut self.updating_visibility, true) {
            return;
        }
        let (mut display, mut covered, mut in_front) = (None, false, true);
        for task in tasks.rev() {
            let on = Some(self.state.tasks[task].display);
            if display != on {
                (display, covered, in_front) = (on, self.is_asleep(task), true);
            }
            if self.state.tasks[task].is_home() {
                if in_front && tells_apps && !self.in_flight.home_resumed {
                    self.resume_uncovered(task);
                }
                self.in_flight.home_stop_due = covered && self.in_flight.home_resumed;
                if self.in_flight.home_stop_due && self.has(Switch::HidingPauses) {
                    self.pause_home();
                }
                (covered, in_front) = (true, false);
            }
            let mut above_top = true;
            for at in self.state.tasks[task].span().rev() {
                let is_live = self.state.instances[at].is_live();
                if covered || above_top && !is_live {
                    self.hide(at);
                } else if is_live {
                    self.show(at, in_front.then_some(task), tells_apps);
                    (above_top, in_front) = (false, false);
                    covered = !self.activity_at(at).translucent;
                    if !covered {
                        self.trace.fire(Rule::Translucent);
                    }
                }
            }
        }
        self.updating_visibility = false;
    }

    /// Whether neither home nor an opaque instance is above the instance at `at`.
    pub(super) fn is_uncovered(&self, at: usize) -> bool {
        let task = self.state.holder(at);
        let ahead =
            &self.state.tasks[task..self.state.tasks_on(self.state.tasks[task].display).end];
        let covers = |above: usize| {
            above > at
                && self.state.instances[above].is_live()
                && !self.activity_at(above).translucent
        };
        !ahead
            .iter()
            .any(|task| task.is_home() || task.span().any(covers))
    }

    /// A task that has only just come to the front covers nothing until it shows.
    pub(super) fn is_behind_opaque_shown_task(&self, task: usize) -> bool {
        let end = self.state.tasks_on(self.state.tasks[task].display).end;
        let shows = |at: usize| self.state.instances[at].has(InstanceMarks::VISIBLE);
        let is_opaque =
            |at: usize| self.state.instances[at].is_live() && !self.activity_at(at).translucent;
        let mut ahead = self.state.tasks[task + 1..end].iter();
        ahead.any(|task| task.span().any(shows) && task.span().any(is_opaque))
    }

    /// `front`: its task, if the instance is the top of its display.
    fn show(&mut self, at: usize, front: Option<usize>, tells_app: bool) {
        let front = front.filter(|&task| self.may_resume(task));
        let instance = &mut self.state.instances[at];
        let (phase, was_visible) = (instance.phase, instance.has(InstanceMarks::VISIBLE));
        instance.marks.insert(InstanceMarks::VISIBLE);
        if !phase.is_attached() {
            let tops_task = self.state.top_of(self.state.holder(at)) == Some(at);
            let passed_over = was_visible
                && !tops_task
                && self.has(match phase {
                    Phase::Destroyed => Switch::VisibleDeadStaysDead,
                    _ => Switch::VisibleNewStaysUncreated,
                });
            if !passed_over && (tells_app || !self.has(Switch::NothingCreatedBeneath)) {
                self.create(
                    at,
                    front.is_some() || tops_task && self.has(Switch::CreatedTaskTopResumes),
                );
            }
            return;
        }
        if tells_app {
            instance.marks.remove(InstanceMarks::NEW_TO_DISPLAY);
        }
        if !was_visible {
            self.cancel_stop(at);
            self.note_shown(at);
        }
        match (phase, front) {
            _ if !tells_app => {}
            (Phase::Started | Phase::Paused | Phase::Stopped, Some(task))
                if !self.resume_deferred =>
            {
                self.resume_task(task);
            }
            (Phase::Stopped, _) => self.enter(at, Phase::Started),
            _ => {}
        }
    }

    fn resume_uncovered(&mut self, task: usize) {
        if !self.resume_deferred && self.may_resume(task) {
            self.resume_task(task);
        }
    }

    #[inline]
    pub(super) fn hide(&mut self, at: usize) {
        let instance = &mut self.state.instances[at];
        if instance.has(InstanceMarks::VISIBLE) {
            instance.marks.remove(InstanceMarks::VISIBLE);
            match self.state.instances[at].phase {
                Phase::Stopped | Phase::Destroying | Phase::Destroyed => {}
                Phase::Resumed if self.has(Switch::HidingPauses) => self.pause(at),
                _ => self.stop_later(at),
            }
            self.rank_process_of(at);
        }
    }

    pub(super) fn stop_later(&mut self, at: usize) {
        let id = self.state.instances[at].id;
        if !self.in_flight.stopping.contains(&id) {
            self.in_flight.stopping.push(id);
        }
    }

    pub(super) fn cancel_stop(&mut self, at: usize) {
        let id = self.state.instances[at].id;
        self.in_flight.stopping.retain(|other| *other != id);
    }
}
