//! Whether an app is in the background, where it may bring nothing to the front.

use super::Step;
use crate::installed::Activity;
use crate::state::InstanceMarks;
use crate::{Switch, UserId};

impl Step<'_> {
    /// An app is in the background unless one of its running instances is in a task that shows.
    pub(super) fn is_in_background(&self, app: &Activity, user: UserId) -> bool {
        if !self.restricts_background() {
            return false;
        }
        let mut own = (0..self.state.instances.len()).filter(|&at| {
            let instance = &self.state.instances[at];
            instance.phase.is_attached()
                && (self.activity_at(at).uid, instance.user) == (app.uid, user)
        });
        !own.any(|at| {
            let mut task = self.state.tasks[self.state.holder(at)].span();
            let marks = self.state.instances[at].marks;
            marks.intersects(InstanceMarks::LEFT_DRAWN | InstanceMarks::KEEPS_FOREGROUND)
                || task.any(|other| {
                    let other = &self.state.instances[other];
                    other.has(InstanceMarks::VISIBLE)
                        || other.has(InstanceMarks::DRAWN) && !other.has(InstanceMarks::LEFT_DRAWN)
                })
        })
    }

    fn restricts_background(&self) -> bool {
        self.device.options().blocks_background_starts && !self.has(Switch::NoBackgroundRestriction)
    }

    fn keeps_stale_ranks(&self) -> bool {
        self.restricts_background() && self.has(Switch::HiddenTaskKeepsForeground)
    }

    /// The tasks that an instance hides by resuming after a pause are not ranked again. Only the
    /// processes that showed in them hear of it.
    pub(super) fn update_visibility_for_resume(&mut self) {
        if !self.settling || !self.keeps_stale_ranks() {
            return self.update_visibility();
        }
        let shows = |step: &Self, at: usize| step.state.instances[at].has(InstanceMarks::VISIBLE);
        let showed = self.ids((0..self.state.instances.len()).filter(|&at| shows(self, at)));
        self.update_visibility();
        let showed: Vec<usize> = showed
            .iter()
            .filter_map(|&id| self.state.position(id))
            .collect();
        for &at in &showed {
            let span = self.state.tasks[self.state.holder(at)].span();
            if !span.clone().any(|other| shows(self, other)) {
                for instance in &mut self.state.instances[span] {
                    let runs = instance.phase.is_attached();
                    instance.marks.set(InstanceMarks::KEEPS_FOREGROUND, runs);
                }
            }
        }
        for at in showed {
            if !shows(self, at) {
                self.rank_process_of(at);
            }
        }
    }

    pub(super) fn note_shown(&mut self, at: usize) {
        if self.keeps_stale_ranks() {
            for other in self.state.tasks[self.state.holder(at)].span() {
                self.rank_process_of(other);
            }
        }
    }

    /// The system looks again at where the instances of that process are.
    #[inline]
    pub(super) fn rank_process_of(&mut self, at: usize) {
        if !self.keeps_stale_ranks() {
            return;
        }
        let process = (self.activity_at(at).process, self.state.instances[at].user);
        for other in 0..self.state.instances.len() {
            if other == at || self.runs_in(other, process) {
                (self.state.instances[other].marks).remove(InstanceMarks::KEEPS_FOREGROUND);
            }
        }
    }
}
