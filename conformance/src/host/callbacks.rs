//! From what the host does to its stubs, to the callbacks that the container gets.
//!
//! A stub is reported as created as soon as it is started, even if it never shows; such a one is
//! then reported as stopped. There is no callback for a pause.

use backstack::Slot;
use backstack_model::{Action, Callback, Event, InstanceId, Lifecycle};

use super::{LiveStub, SimulatedHost};
use crate::domain::HostCallback;
use crate::subject::{self, ActivityRef};

#[derive(Debug, Clone, Copy)]
pub(crate) struct QueuedCallback {
    pub(crate) callback: HostCallback,
    pub(crate) who: ActivityRef,
}

impl QueuedCallback {
    pub(crate) fn event(self) -> subject::Event<'static> {
        match self.callback {
            HostCallback::Created => subject::Event::Created(self.who),
            HostCallback::Resumed => subject::Event::Resumed(self.who),
            HostCallback::Stopped => subject::Event::Stopped(self.who),
            HostCallback::Destroyed => subject::Event::Destroyed(self.who),
        }
    }
}

impl SimulatedHost {
    /// Changes the tasks. What the host refuses changes nothing, and the caller hears nothing.
    pub(crate) fn apply(&mut self, action: &Action) {
        let _ = (self.stubs.device).apply(&mut self.state.tasks, action, &mut self.trace);
        self.unsettled = true;
    }

    /// Runs the lifecycle, if anything has changed, and queues its callbacks.
    pub(crate) fn settle(&mut self) {
        if !std::mem::take(&mut self.unsettled) {
            return;
        }

        self.stubs
            .device
            .settle(&mut self.state.tasks, &mut self.trace);
        for at in 0..self.trace.events().len() {
            match self.trace.events()[at] {
                Event::Finished(token) => self.edit(token, |stub| stub.finished = true),
                Event::Callback(token, callback) => self.called(token, callback),
                _ => {}
            }
        }
        self.trace.clear();
        self.report_the_unshown_and_the_finished();
    }

    fn called(&mut self, token: InstanceId, callback: Callback) {
        match callback {
            Callback::Create => {
                self.announce(token);
                self.edit(token, |stub| stub.fresh = false);
            }
            Callback::Resume => {
                self.notify(token, HostCallback::Resumed);
                self.log.resumed.push(token);
                self.show_waiting(token);
            }
            Callback::Stop => self.notify(token, HostCallback::Stopped),
            _ => {}
        }
    }

    fn report_the_unshown_and_the_finished(&mut self) {
        let mut any_finished = false;
        for at in 0..self.state.stubs.len() {
            let stub = &mut self.state.stubs[at];
            let (token, finished) = (stub.token, stub.finished);
            if std::mem::take(&mut stub.fresh) {
                self.notify(token, HostCallback::Stopped);
            }
            if finished {
                any_finished = true;
                self.notify(token, HostCallback::Destroyed);
                self.state.deliveries.retain(|it| it.seen || it.to != token);
            }
        }
        if any_finished {
            let state = &mut self.state;
            state.stubs.retain(|stub| !stub.finished);
            state
                .tags
                .retain(|(task, _)| state.tasks.task(*task).is_some());
            self.free_dead_slots();
        }
    }

    /// The stub comes to exist in its slot's process, which the host starts if it has to.
    pub(super) fn announce(&mut self, token: InstanceId) {
        let Some(stub) = self.state.stub_mut(token).filter(|stub| !stub.announced) else {
            return;
        };
        stub.announced = true;
        let slot = stub.slot;
        let process = self.state.processes.iter_mut().find(|it| it.slot == slot);
        process.into_iter().for_each(|it| it.running = true);
        self.notify(token, HostCallback::Created);
    }

    fn notify(&mut self, token: InstanceId, callback: HostCallback) {
        if let Some(stub) = self.state.stub(token).filter(|stub| stub.announced) {
            let who = stub.who();
            self.state.queue.push(QueuedCallback { callback, who });
        }
    }

    /// What waited for a guest to resume: results first, then intents.
    fn show_waiting(&mut self, token: InstanceId) {
        let waiting = self
            .state
            .deliveries
            .iter_mut()
            .filter(|it| it.to == token && !it.seen);
        let first = self.log.delivered.len();
        for delivery in waiting {
            delivery.seen = true;
            self.log.delivered.push(*delivery);
        }
        self.log.delivered[first..].sort_by_key(|it| matches!(it.item, Callback::NewIntent(_)));
    }

    /// A dead process reports nothing more, and what it had yet to pass on is lost.
    pub(crate) fn end_process(&mut self, slot: Slot) {
        let Some(activity) = self.stubs.member(slot) else {
            return;
        };
        self.apply(&Action::Kill { activity, user: 0 });
        let state = &mut self.state;
        for stub in state.stubs.iter_mut().filter(|stub| stub.slot == slot) {
            (stub.announced, stub.fresh) = (false, false);
            state.deliveries.retain(|it| it.seen || it.to != stub.token);
        }
        let process = state.processes.iter_mut().find(|it| it.slot == slot);
        process.into_iter().for_each(|it| it.running = false);
        self.free_dead_slots();
    }

    fn free_dead_slots(&mut self) {
        let state = &mut self.state;
        let is_live = |stub: &LiveStub| state.tasks.instance(stub.token).is_some();
        (state.processes).retain(|process| {
            process.running
                || state
                    .stubs
                    .iter()
                    .any(|it| it.slot == process.slot && is_live(it))
        });
    }

    pub(super) fn lifecycle(&self, token: InstanceId) -> Option<Lifecycle> {
        Some(self.state.tasks.instance(token)?.lifecycle())
    }

    fn edit(&mut self, token: InstanceId, change: impl FnOnce(&mut LiveStub)) {
        self.state.stub_mut(token).map(change);
    }
}
