//! Back, Home, the screen, `finish()`, and an app bringing its task to the front.

use super::Step;
use super::delivery::RESULT_CANCELED;
use crate::state::{InstanceMarks, Phase, TaskMarks};
use crate::{ActivityType, Event, InstanceId, Rule, Switch};

impl Step<'_> {
    pub(super) fn home(&mut self) {
        self.show_home_stack(ActivityType::Home);
    }

    pub(super) fn show_home_stack(&mut self, screen: ActivityType) {
        self.trace.decide(Rule::Home);
        self.trace.note(Event::Shown(screen));
        self.raise(self.state.home_position());
        // A home that is resumed already gets the intent, and is idle again after it.
        self.in_flight.home_idle_due |= self.in_flight.home_resumed;
        self.resume_tops();
    }

    pub(super) fn turn_screen_off(&mut self) {
        self.trace.decide(Rule::ScreenOff);
        self.state.screen_off = true;
        self.in_flight.home_resumed = false;
        for task in self.state.tasks_on(0) {
            for at in self.state.tasks[task].span() {
                if self.state.instances[at].phase == Phase::Resumed {
                    self.pause(at);
                }
            }
        }
    }

    pub(super) fn turn_screen_on(&mut self) {
        if std::mem::take(&mut self.state.screen_off) {
            self.trace.decide(Rule::ScreenOn);
            self.resume_tops();
            self.update_visibility();
        }
    }

    /// Whether the task at `task` is on a display that is asleep.
    pub(super) fn is_asleep(&self, task: usize) -> bool {
        self.state.screen_off && self.state.tasks[task].display == 0
    }

    pub(super) fn back(&mut self) {
        let task = (0..self.state.tasks.len()).rfind(|&task| self.is_running(task));
        match task.and_then(|task| Some((task, self.state.top_of(task)?))) {
            None => self.trace.decide(Rule::BackOnHome),
            Some((task, top)) if self.is_launcher_root(task, top) => {
                self.trace.decide(Rule::BackKeepsRoot);
                self.move_to_back(task);
            }
            Some((_, top)) => {
                self.trace.decide(Rule::BackFinishes);
                self.finish_on_request(self.state.instances[top].id, RESULT_CANCELED);
            }
        }
    }

    fn is_launcher_root(&self, task: usize, top: usize) -> bool {
        let (activity, identity) = (self.activity_at(top), self.identity_of(task));
        let from_icon = self.state.instances[top].has(InstanceMarks::FROM_HOME)
            || activity.has_icon && self.has(Switch::IconIsEnoughForBack);
        let excepted = self.has(Switch::BackAlwaysFinishes)
            || identity.is_alias && self.has(Switch::BackFinishesAliasTask);
        from_icon
            && !excepted
            && activity.counts_as == identity.counts_as
            && self.root(task) == Some(top)
    }

    /// An instance finishes because its app or the user asks, not as part of a start.
    pub(super) fn finish_on_request(&mut self, id: InstanceId, result_code: i32) {
        let front = self.state.front_position();
        let shows_home = self.state.front().has(TaskMarks::TOP_TAKEN_FOR_ROOT)
            && self.state.top_of(front) == self.state.position(id)
            && self.state.home_position() + 1 == front;
        self.note_finish_called(self.instance_at(id));
        self.finish_with(id, result_code);
        if shows_home {
            self.trace.fire(Rule::FalseRootShowsHome);
            self.raise(self.state.home_position());
        }
    }

    /// The task's top instance asks.
    pub(super) fn move_to_back_on_request(&mut self, task: usize) {
        self.run_process_of(self.state.top_of(task).expect("the task is live"));
        self.trace.decide(Rule::MoveToBack);
        self.move_to_back(task);
    }

    /// The task's top instance asks.
    pub(super) fn move_to_front_on_request(&mut self, task: usize) {
        let top = self.state.top_of(task).expect("the task is live");
        self.run_process_of(top);
        if self.is_in_background(self.activity_at(top), self.state.tasks[task].user) {
            return self.trace.decide(Rule::BackgroundStartDropped);
        }
        self.trace.decide(Rule::MoveToFront);
        self.bring_to_front(task);
        self.resume_tops();
    }
}
