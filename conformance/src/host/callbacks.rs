//! From what the host does to its stubs, to the callbacks that the container gets.
//!
//! A stub is reported as created as soon as it is started, even if it never shows; such a one is
//! then reported as stopped. There is no callback for a pause.

use backstack::Slot;
use backstack_model::{Action, Callback, Event, InstanceId, Lifecycle};

use super::{LiveStub, Port};
use crate::scenario::file::HostCallback;
use crate::subject::{self, Who};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Notice {
    pub(crate) callback: HostCallback,
    pub(crate) who: Who,
}

impl Notice {
    pub(crate) fn event(self) -> subject::Event<'static> {
        match self.callback {
            HostCallback::Created => subject::Event::Created(self.who),
            HostCallback::Resumed => subject::Event::Resumed(self.who),
            HostCallback::Stopped => subject::Event::Stopped(self.who),
            HostCallback::Destroyed => subject::Event::Destroyed(self.who),
        }
    }
}

impl Port<'_> {
    /// Changes the tasks. What the host refuses changes nothing, and the caller hears nothing.
    pub(crate) fn apply(&mut self, action: &Action) {
        let Self { phone, wiring, .. } = self;
        let _ = (wiring.stubs.device).apply(&mut phone.state, action, &mut wiring.trace);
        wiring.unsettled = true;
    }

    /// Runs the lifecycle, if anything has changed, and queues its callbacks.
    pub(crate) fn settle(&mut self) {
        if !std::mem::take(&mut self.wiring.unsettled) {
            return;
        }
        let Self { phone, wiring, .. } = self;
        wiring
            .stubs
            .device
            .settle(&mut phone.state, &mut wiring.trace);
        for at in 0..self.wiring.trace.events().len() {
            match self.wiring.trace.events()[at] {
                Event::Finished(token) => self.edit(token, |stub| stub.finished = true),
                Event::Callback(token, callback) => self.called(token, callback),
                _ => {}
            }
        }
        self.wiring.trace.clear();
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
                self.wiring.resumed.push(token);
                self.show_handed(token);
            }
            Callback::Stop => self.notify(token, HostCallback::Stopped),
            _ => {}
        }
    }

    fn report_the_unshown_and_the_finished(&mut self) {
        let mut any_finished = false;
        for at in 0..self.phone.stubs.len() {
            let stub = &mut self.phone.stubs[at];
            let (token, finished) = (stub.token, stub.finished);
            if std::mem::take(&mut stub.fresh) {
                self.notify(token, HostCallback::Stopped);
            }
            if finished {
                any_finished = true;
                self.notify(token, HostCallback::Destroyed);
                self.phone.handed.retain(|it| it.seen || it.to != token);
            }
        }
        if any_finished {
            let phone = &mut *self.phone;
            phone.stubs.retain(|stub| !stub.finished);
            phone
                .tags
                .retain(|(task, _)| phone.state.task(*task).is_some());
            self.free_dead_slots();
        }
    }

    /// The stub comes to exist in its slot's process, which the host starts if it has to.
    pub(super) fn announce(&mut self, token: InstanceId) {
        let Some(stub) = self.phone.stub_mut(token).filter(|stub| !stub.announced) else {
            return;
        };
        stub.announced = true;
        let slot = stub.slot;
        let process = self.phone.processes.iter_mut().find(|it| it.slot == slot);
        process.into_iter().for_each(|it| it.running = true);
        self.notify(token, HostCallback::Created);
    }

    fn notify(&mut self, token: InstanceId, callback: HostCallback) {
        if let Some(stub) = self.phone.stub(token).filter(|stub| stub.announced) {
            let who = stub.who();
            self.phone.queue.push(Notice { callback, who });
        }
    }

    /// What waited for a guest to resume: results first, then intents.
    fn show_handed(&mut self, token: InstanceId) {
        let waiting = self
            .phone
            .handed
            .iter_mut()
            .filter(|it| it.to == token && !it.seen);
        let first = self.wiring.shown.len();
        for handed in waiting {
            handed.seen = true;
            self.wiring.shown.push(*handed);
        }
        self.wiring.shown[first..].sort_by_key(|it| matches!(it.item, Callback::NewIntent(_)));
    }

    /// A dead process reports nothing more, and what it had yet to pass on is lost.
    pub(crate) fn bury(&mut self, slot: Slot) {
        let Some(activity) = self.wiring.stubs.member(slot) else {
            return;
        };
        self.apply(&Action::Kill { activity, user: 0 });
        let phone = &mut *self.phone;
        for stub in phone.stubs.iter_mut().filter(|stub| stub.slot == slot) {
            (stub.announced, stub.fresh) = (false, false);
            phone.handed.retain(|it| it.seen || it.to != stub.token);
        }
        let process = phone.processes.iter_mut().find(|it| it.slot == slot);
        process.into_iter().for_each(|it| it.running = false);
        self.free_dead_slots();
    }

    fn free_dead_slots(&mut self) {
        let phone = &mut *self.phone;
        let is_live = |stub: &LiveStub| phone.state.instance(stub.token).is_some();
        (phone.processes).retain(|process| {
            process.running
                || phone
                    .stubs
                    .iter()
                    .any(|it| it.slot == process.slot && is_live(it))
        });
    }

    pub(super) fn lifecycle(&self, token: InstanceId) -> Option<Lifecycle> {
        Some(self.phone.state.instance(token)?.lifecycle())
    }

    fn edit(&mut self, token: InstanceId, change: impl FnOnce(&mut LiveStub)) {
        self.phone.stub_mut(token).map(change);
    }
}
