//! From what the platform does to the stubs, to the callbacks that the container gets.
//!
//! A stub that never shows is never created, so the container never learns its token. There is no
//! callback for a pause.

use backstack::Slot;
use backstack_model::{Callback, InstanceId, Lifecycle};

use super::platform::{Call, Pace};
use super::{Delivery, LiveStub, StubHost};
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

impl StubHost {
    /// Changes the tasks. What the platform refuses changes nothing, and the caller hears nothing.
    pub(crate) fn apply(&mut self, call: Call) {
        self.has_changed = true;
        self.platform.call(call);
        self.follow_the_order();
    }

    /// Runs what was posted, then the lifecycle if anything has changed, and queues its callbacks.
    pub(crate) fn settle(&mut self) {
        for (token, result_code) in std::mem::take(&mut self.posted_finishes) {
            if (self.state.stub(token)).is_some_and(|it| it.lifecycle.is_attached()) {
                self.apply(Call::Finish(token, result_code));
            }
        }
        if self.has_changed {
            self.run();
        }
    }

    /// Lets a transition go on. `false` if there is none.
    pub(crate) fn proceed(&mut self) -> bool {
        let is_busy = self.platform.is_busy();
        if is_busy {
            self.run();
        }
        is_busy
    }

    fn run(&mut self) {
        self.has_changed = false;
        let pace = match self.faults.is_late {
            true => Pace::ToRest,
            false => Pace::Stepwise,
        };
        let mut callbacks = std::mem::take(&mut self.callbacks);
        self.platform.proceed(pace, &mut callbacks);
        self.follow_the_order();
        for (token, callback) in callbacks.drain(..) {
            self.called(token, callback);
        }
        self.callbacks = callbacks;
        if !self.finishing.is_empty() && !self.platform.is_busy() {
            for stub in std::mem::take(&mut self.finishing) {
                (self.state.deliveries).retain(|it| it.seen || it.to != stub.token);
            }
            self.free_dead_slots();
        }
    }

    /// Puts the stubs in the platform's order, and sets aside those that have left their tasks.
    pub(super) fn follow_the_order(&mut self) {
        self.placed.clear();
        self.state.behind_home = self.platform.stubs(&mut self.placed);
        let (stubs, mut sorted) = (&mut self.state.stubs, 0);
        for placed in &self.placed {
            let rest = &mut stubs[sorted..];
            if let Some(at) = rest.iter().position(|it| it.token == placed.token) {
                rest[..=at].rotate_right(1);
                rest[0].task = placed.task;
                sorted += 1;
            }
        }
        self.finishing.extend(stubs.drain(sorted..));
    }

    fn called(&mut self, token: InstanceId, callback: Callback) {
        let is_finishing = self.finishing.iter().any(|it| it.token == token);
        let (lifecycle, reported) = match callback {
            Callback::Create => (Lifecycle::Stopped, Some(HostCallback::Created)),
            Callback::Start | Callback::Pause => (Lifecycle::Paused, None),
            Callback::Resume => (Lifecycle::Resumed, Some(HostCallback::Resumed)),
            Callback::Stop => (Lifecycle::Stopped, Some(HostCallback::Stopped)),
            Callback::Destroy => (
                Lifecycle::Destroyed,
                is_finishing.then_some(HostCallback::Destroyed),
            ),
            Callback::Restart => (Lifecycle::Stopped, None),
            Callback::Result { .. } => return self.routed(token, callback),
            // The container swallows it, and the guest is only paused for a moment.
            Callback::NewIntent(_) => return self.log.calls.push((token, callback)),
            _ => return,
        };
        let mut stubs = self.state.stubs.iter_mut().chain(&mut self.finishing);
        let Some(stub) = stubs.rfind(|it| it.token == token) else {
            return;
        };
        // What was on its way to a process that has since died never arrives.
        if !stub.lifecycle.is_attached() && callback != Callback::Create {
            return;
        }
        stub.lifecycle = lifecycle;
        let (who, slot) = (stub.who(), stub.slot);
        let is_new = callback == Callback::Create && stub.stands_for.is_none();
        if is_new && self.faults.missed_swaps > 0 {
            self.faults.missed_swaps -= 1;
            stub.is_unswapped = true;
        }
        let is_lost = |&it: &HostCallback| {
            Some(it) == self.faults.loses && (is_new || it != HostCallback::Created)
        };
        let reported = reported.filter(|it| !stub.is_outside() && !is_lost(it));
        (self.state.queue).extend(reported.map(|callback| QueuedCallback { callback, who }));
        match callback {
            // The platform starts the slot's process if it has to.
            Callback::Create => self.set_running(slot, true),
            Callback::Resume => self.show_waiting(token),
            _ => {}
        }
        self.log.calls.push((token, callback));
    }

    /// A result that the platform gives the stub itself.
    fn routed(&mut self, token: InstanceId, item: Callback) {
        let mut stubs = self.state.stubs.iter().chain(&self.finishing);
        if let Some(stub) = stubs.rfind(|it| it.token == token) {
            let delivery = Delivery {
                to: token,
                stands_for: stub.stands_for,
                guest: stub.guest,
                item,
                intent: None,
                seen: true,
            };
            self.log.calls.push((token, item));
            self.state.deliveries.push(delivery);
            self.log.delivered.push(delivery);
        }
    }

    /// What waited for a guest to resume: results first, then intents.
    fn show_waiting(&mut self, token: InstanceId) {
        let waiting = (self.state.deliveries.iter_mut()).filter(|it| it.to == token && !it.seen);
        let first = self.log.delivered.len();
        for delivery in waiting {
            delivery.seen = true;
            self.log.delivered.push(*delivery);
        }
        self.log.delivered[first..].sort_by_key(|it| matches!(it.item, Callback::NewIntent(_)));
        (self.log.calls).extend(
            self.log.delivered[first..]
                .iter()
                .map(|it| (token, it.item)),
        );
    }

    /// Only a running process can call. One that has died is started first, as it is natively.
    pub(crate) fn revive_caller(&mut self, slot: Slot) {
        let is_dead = (self.state.processes.iter()).any(|it| it.slot == slot && !it.running);
        if let Some(member) = self.stubs.member(slot).filter(|_| is_dead) {
            self.apply(Call::StartProcess(member));
        }
    }

    /// A dead process reports nothing more, and what it had yet to pass on is lost.
    pub(crate) fn end_process(&mut self, slot: Slot) {
        let Some(member) = self.stubs.member(slot) else {
            return;
        };
        self.apply(Call::Kill(member));
        let stubs = self.state.stubs.iter_mut().chain(&mut self.finishing);
        for stub in stubs.filter(|stub| stub.slot == slot && stub.lifecycle.is_attached()) {
            stub.lifecycle = Lifecycle::Destroyed;
            (self.state.deliveries).retain(|it| it.seen || it.to != stub.token);
        }
        self.set_running(slot, false);
        self.free_dead_slots();
    }

    fn set_running(&mut self, slot: Slot, running: bool) {
        let process = self.state.processes.iter_mut().find(|it| it.slot == slot);
        process.into_iter().for_each(|it| it.running = running);
    }

    fn free_dead_slots(&mut self) {
        let stubs = &self.state.stubs;
        let is_used = |slot| stubs.iter().any(|it: &LiveStub| it.slot == slot);
        (self.state.processes).retain(|process| process.running || is_used(process.slot));
    }
}
