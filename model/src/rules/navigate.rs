//! Back, Home and `finish()`.

use super::Step;
use super::delivery::RESULT_CANCELED;
use crate::state::{Marks, TaskMarks};
use crate::{ActivityType, Event, Rule, Switch};

impl Step<'_> {
    pub(super) fn home(&mut self) {
        self.trace.decide(Rule::Home);
        self.show_home_stack(ActivityType::Home);
    }

    pub(super) fn show_home_stack(&mut self, screen: ActivityType) {
        self.trace.note(Event::Shown(screen));
        self.raise(self.state.home_position());
    }

    pub(super) fn back(&mut self) {
        match self.state.front().top() {
            None => self.trace.decide(Rule::BackOnHome),
            Some(top) if self.is_launcher_root(top) => {
                self.trace.decide(Rule::BackKeepsRoot);
                self.send_to_back(self.state.front_position());
            }
            Some(top) => {
                self.trace.decide(Rule::BackFinishes);
                self.finish_on_request(top, RESULT_CANCELED);
            }
        }
    }

    fn is_launcher_root(&self, top: usize) -> bool {
        let task = self.state.front_position();
        let (activity, identity) = (self.activity_at(top), self.identity_of(task));
        let from_icon = self.state.instances[top].origin.has(Marks::FROM_HOME)
            || activity.has_icon && self.has(Switch::IconIsEnoughForBack);
        let excepted = self.has(Switch::BackAlwaysFinishes)
            || identity.is_alias && self.has(Switch::BackFinishesAliasTask);
        from_icon
            && !excepted
            && activity.counts_as == identity.counts_as
            && self.root(task) == Some(top)
    }

    /// An instance finishes because its app or the user asks, not as part of a start.
    pub(super) fn finish_on_request(&mut self, at: usize, result_code: i32) {
        let front = self.state.front();
        let shows_home = front.has(TaskMarks::TOP_TAKEN_FOR_ROOT)
            && front.top() == Some(at)
            && self.state.home_position() + 1 == self.state.front_position();
        self.finish_with(at, result_code);
        self.remove_empty_tasks();
        if shows_home {
            self.trace.fire(Rule::FalseRootShowsHome);
            self.raise(self.state.home_position());
        }
    }
}
