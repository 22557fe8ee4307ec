//! Settling: the old instance pauses, the new one is created and resumed, the old one stops.

use smallvec::SmallVec;

use super::Step;
use crate::state::Marks;
use crate::{Callback, Lifecycle, Rule, Switch};

/// An instance that the user can see, by position.
#[derive(Clone, Copy)]
struct Shown {
    at: usize,
    resumed: bool,
}

/// Frontmost first.
type Screen = SmallVec<[Shown; 4]>;

impl Step<'_> {
    pub(crate) fn settle(&mut self) {
        self.trim_recents();
        let mut screen = self.screen();
        if self.finish_covered_no_history(&screen) {
            screen = self.screen();
        }
        self.show(&screen);
    }

    /// Runs the callbacks and nothing else.
    pub(super) fn show_as_it_is(&mut self) {
        let screen = self.screen();
        self.show(&screen);
    }

    fn show(&mut self, screen: &[Shown]) {
        self.pause_all_but_resumed(screen);
        for &Shown { at, resumed } in screen {
            self.make_visible(at);
            if resumed {
                self.resume(at);
            }
        }
        self.stop_all_but(screen);
        self.destroy_closing();
        if !self.device.options().deliveries {
            self.state.inbox.clear();
        }
    }

    /// On each display, everything from the top down to home or the first opaque instance.
    fn screen(&mut self) -> Screen {
        let mut screen = Screen::new();
        let focused = self.state.focused_display();
        for tasks in self
            .state
            .tasks
            .chunk_by(|a, b| a.display == b.display)
            .rev()
        {
            let mut resumed =
                tasks[0].display == focused || !self.has(Switch::OnlyFocusedDisplayResumes);
            let above_home = tasks.iter().rev().take_while(|task| !task.is_home());
            for at in above_home.flat_map(|task| task.span().rev()) {
                screen.push(Shown { at, resumed });
                resumed = false;
                if !self.activity_at(at).translucent {
                    break;
                }
                self.trace.fire(Rule::Translucent);
            }
        }
        screen
    }

    fn finish_covered_no_history(&mut self, screen: &[Shown]) -> bool {
        let before = self.state.instances.len();
        for at in (0..before).rev() {
            if self.state.instances[at].origin.has(Marks::NO_HISTORY) && !shows(screen, at) {
                self.trace.fire(Rule::NoHistory);
                self.finish(at);
            }
        }
        let any = self.state.instances.len() < before;
        if any {
            self.remove_empty_tasks();
        }
        any
    }

    fn pause_all_but_resumed(&mut self, screen: &[Shown]) {
        for closing in &mut self.state.closing {
            if closing.lifecycle == Lifecycle::Resumed {
                closing.lifecycle = Lifecycle::Paused;
                self.trace.call(closing.id, Callback::Pause);
            }
        }
        for at in 0..self.state.instances.len() {
            if self.state.instances[at].lifecycle == Lifecycle::Resumed
                && !screen.iter().any(|shown| shown.at == at && shown.resumed)
            {
                self.pause(at);
            }
        }
    }

    pub(super) fn pause(&mut self, at: usize) {
        let instance = &mut self.state.instances[at];
        if instance.lifecycle == Lifecycle::Resumed {
            instance.lifecycle = Lifecycle::Paused;
            self.trace.call(instance.id, Callback::Pause);
        }
    }

    fn make_visible(&mut self, at: usize) {
        let first = match self.state.instances[at].lifecycle {
            Lifecycle::Resumed | Lifecycle::Paused => return,
            Lifecycle::Stopped => Callback::Restart,
            _ => {
                self.attach(at);
                Callback::Create
            }
        };
        let instance = &mut self.state.instances[at];
        instance.lifecycle = Lifecycle::Paused;
        self.trace.call(instance.id, first);
        self.trace.call(instance.id, Callback::Start);
    }

    fn resume(&mut self, at: usize) {
        let instance = &mut self.state.instances[at];
        if instance.lifecycle != Lifecycle::Resumed {
            instance.lifecycle = Lifecycle::Resumed;
            instance.saved = false;
            let id = instance.id;
            self.deliver_pending(id);
            self.trace.call(id, Callback::Resume);
        }
    }

    fn stop_all_but(&mut self, screen: &[Shown]) {
        for (at, instance) in self.state.instances.iter_mut().enumerate().rev() {
            if instance.lifecycle == Lifecycle::Paused && !shows(screen, at) {
                instance.lifecycle = Lifecycle::Stopped;
                instance.saved = self.device.options().processes;
                self.trace.call(instance.id, Callback::Stop);
            }
        }
    }

    fn destroy_closing(&mut self) {
        for closing in &self.state.closing {
            if closing.lifecycle == Lifecycle::Paused {
                self.trace.call(closing.id, Callback::Stop);
            }
            self.trace.call(closing.id, Callback::Destroy);
        }
        self.state.closing.clear();
    }
}

fn shows(screen: &[Shown], at: usize) -> bool {
    screen.iter().any(|shown| shown.at == at)
}
