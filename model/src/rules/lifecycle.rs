//! Settling: the old instance pauses, the new one is created and resumed, the old one stops.

use std::ops::Range;

use super::Step;
use crate::state::Marks;
use crate::{Callback, Lifecycle, Rule, Switch};

/// What one display shows.
struct View {
    /// The positions of the visible instances.
    visible: Range<usize>,
    /// The position of the resumed one.
    resumed: Option<usize>,
}

/// What every display shows. Nearly always there is only the focused one.
struct Screen {
    focused: View,
    others: Vec<View>,
}

impl Screen {
    fn shows(&self, at: usize) -> bool {
        self.any(|view| view.visible.contains(&at))
    }

    fn resumes(&self, at: usize) -> bool {
        self.any(|view| view.resumed == Some(at))
    }

    fn any(&self, test: impl Fn(&View) -> bool) -> bool {
        test(&self.focused) || self.others.iter().any(test)
    }
}

impl Step<'_> {
    pub(crate) fn settle(&mut self) {
        self.trim_recents();
        let mut screen = self.screen();
        if self.finish_covered_no_history(&screen) {
            screen = self.screen();
        }
        self.show(&screen);
    }

    /// Whether [`settle`](Self::settle) may finish instances, and not only call them.
    pub(crate) fn settling_may_finish(&self) -> bool {
        let mut instances = self.state.instances.iter();
        self.device.options().recents || instances.any(|it| it.origin.has(Marks::NO_HISTORY))
    }

    /// Runs the callbacks and nothing else.
    pub(super) fn show_as_it_is(&mut self) {
        let screen = self.screen();
        self.show(&screen);
    }

    fn show(&mut self, screen: &Screen) {
        self.pause_all_but_resumed(screen);
        self.show_view(&screen.focused);
        for view in &screen.others {
            self.show_view(view);
        }
        self.stop_all_but(screen);
        self.destroy_closing();
        if !self.device.options().deliveries {
            self.state.inbox.clear();
        }
    }

    fn show_view(&mut self, view: &View) {
        for at in view.visible.clone().rev() {
            self.make_visible(at);
            if view.resumed == Some(at) {
                self.resume(at);
            }
        }
    }

    fn screen(&mut self) -> Screen {
        let mut end = self.state.rear_of_focused_display();
        let focused = self.view(end..self.state.tasks.len(), true);
        let mut others = Vec::new();
        while end > 0 {
            let start = self.state.rear_of_display(end - 1);
            others.push(self.view(start..end, !self.has(Switch::OnlyFocusedDisplayResumes)));
            end = start;
        }
        Screen { focused, others }
    }

    fn view(&mut self, tasks: Range<usize>, resumes: bool) -> View {
        let visible = self.visible_in(tasks);
        let resumed = visible.clone().next_back().filter(|_| resumes);
        View { visible, resumed }
    }

    /// Of one display's tasks, everything from the top down to home or the first opaque instance.
    fn visible_in(&mut self, tasks: Range<usize>) -> Range<usize> {
        let tasks = &self.state.tasks[tasks];
        let end = tasks[tasks.len() - 1].span().end;
        for task in tasks.iter().rev() {
            if task.is_home() {
                return task.span().end..end;
            }
            for at in task.span().rev() {
                if !self.activity_at(at).translucent {
                    return at..end;
                }
                self.trace.fire(Rule::Translucent);
            }
        }
        tasks[0].span().start..end
    }

    fn finish_covered_no_history(&mut self, screen: &Screen) -> bool {
        let before = self.state.instances.len();
        for at in (0..before).rev() {
            if self.state.instances[at].origin.has(Marks::NO_HISTORY) && !screen.shows(at) {
                self.trace.fire(Rule::NoHistory);
                // It finishes when it would stop, so its result finds the old top already paused.
                if self.state.instances.len() == before {
                    self.pause_all_but_resumed(screen);
                }
                self.finish(at);
            }
        }
        let any = self.state.instances.len() < before;
        if any {
            self.remove_empty_tasks();
        }
        any
    }

    fn pause_all_but_resumed(&mut self, screen: &Screen) {
        for closing in &mut self.state.closing {
            if closing.lifecycle == Lifecycle::Resumed {
                closing.lifecycle = Lifecycle::Paused;
                self.trace.call(closing.id, Callback::Pause);
            }
        }
        for (at, instance) in self.state.instances.iter_mut().enumerate() {
            if instance.lifecycle == Lifecycle::Resumed && !screen.resumes(at) {
                instance.lifecycle = Lifecycle::Paused;
                self.trace.call(instance.id, Callback::Pause);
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

    fn stop_all_but(&mut self, screen: &Screen) {
        for (at, instance) in self.state.instances.iter_mut().enumerate().rev() {
            if instance.lifecycle == Lifecycle::Paused && !screen.shows(at) {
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
