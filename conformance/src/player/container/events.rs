//! Getting events to the subject: on time, late, or when they should not come at all.

use backstack::Token;
use backstack_model::{InstanceId, Lifecycle, Refusal};

use super::ContainerRun;
use crate::domain::{Halt, HostCallback, Misdelivery, Property};
use crate::host::QueuedCallback;
use crate::subject::{ActivityRef, Event};

/// Callbacks cause commands and commands callbacks, but not for ever.
const MAX_CALLBACKS: usize = 20_000;

impl ContainerRun {
    pub(super) fn misdelivered(
        &mut self,
        callback: HostCallback,
        target: InstanceId,
        fault: Misdelivery,
    ) -> Result<QueuedCallback, Halt> {
        let mut who = self.who(target)?;
        if self.is_outside(who) {
            return Err(Halt::Impossible(
                "an activity from outside reports nothing".to_owned(),
            ));
        }
        self.check_misdelivery(callback, target, fault)?;
        match fault {
            Misdelivery::WrongUser => who.user.0 ^= 1,
            Misdelivery::UnknownToken => {
                (who.token, who.record) = (Token(1 << 40), backstack::ActivityId(1 << 40));
            }
            Misdelivery::WrongTask => who.task.0 += 1 << 20,
            Misdelivery::Repeated | Misdelivery::AfterDeath => {}
        }
        Ok(QueuedCallback { callback, who })
    }

    pub(super) fn check_misdelivery(
        &self,
        callback: HostCallback,
        target: InstanceId,
        fault: Misdelivery,
    ) -> Result<(), Halt> {
        let stub = self
            .host
            .state
            .standing_for(target)
            .filter(|_| self.is_settled());
        let is_possible = match (fault, stub.map(|it| it.lifecycle)) {
            (Misdelivery::Repeated, _) => return self.check_repeat(callback, target),
            // Only `created` tells a container of the task.
            (Misdelivery::WrongTask, state) => callback == HostCallback::Created && state.is_some(),
            (Misdelivery::AfterDeath, state) => {
                state == Some(Lifecycle::Destroyed)
                    && matches!(callback, HostCallback::Resumed | HostCallback::Stopped)
            }
            _ => true,
        };
        let why = "that callback cannot have that fault here";
        is_possible
            .then_some(())
            .ok_or_else(|| Halt::Impossible(why.to_owned()))
    }

    fn check_repeat(&self, callback: HostCallback, target: InstanceId) -> Result<(), Halt> {
        let stub = self.host.state.standing_for(target);
        let quiet = stub.filter(|stub| self.host.state.queue.iter().all(|it| it.who != stub.who()));
        let holds = quiet.is_some_and(|it| match callback {
            HostCallback::Created => it.lifecycle.is_attached(),
            HostCallback::Resumed => it.lifecycle == Lifecycle::Resumed,
            HostCallback::Stopped => it.lifecycle == Lifecycle::Stopped,
            HostCallback::Destroyed => false,
        });
        let why = "only a callback that has arrived, and still holds, can be repeated";
        holds
            .then_some(())
            .ok_or_else(|| Halt::Impossible(why.to_owned()))
    }

    /// The stub of a native instance. A container may wait for a callback before it starts one.
    pub(super) fn who(&mut self, id: InstanceId) -> Result<ActivityRef, Halt> {
        for _ in 0..MAX_CALLBACKS {
            if let Some(stub) = self.host.state.standing_for(id) {
                return Ok(stub.who());
            }
            if self.host.state.queue.is_empty() {
                break;
            }
            self.deliver(0)?;
            self.tell(Event::Idle)?;
            self.pair_if_matching();
        }
        let why = "the instance that the step names is not live on both sides";
        Err(Halt::Impossible(why.to_owned()))
    }

    /// Nothing happens if there is no such callback: another subject may have caused fewer.
    pub(super) fn deliver(&mut self, index: usize) -> Result<(), Halt> {
        let queue = &self.host.state.queue;
        let Some(token) = queue.get(index).map(|queued| queued.who.token) else {
            return Ok(());
        };
        let is_own = |queued: &QueuedCallback| queued.who.token == token;
        for _ in 0..queue[..=index].iter().filter(|it| is_own(it)).count() {
            if let Some(at) = self.host.state.queue.iter().position(is_own) {
                let queued = self.host.state.queue.remove(at);
                self.tell(queued.event())?;
            }
        }
        Ok(())
    }

    /// Delivers callbacks until there are none and the container has nothing more to do.
    pub(super) fn drain(&mut self) -> Result<(), Halt> {
        for _ in 0..MAX_CALLBACKS {
            if !self.host.state.queue.is_empty() {
                let queued = self.host.state.queue.remove(0);
                self.tell(queued.event())?;
                continue;
            }
            let commands = self.host.log.commands;
            self.tell(Event::Idle)?;
            let is_quiet = self.host.log.commands == commands && self.host.state.queue.is_empty();
            if is_quiet && !self.host.proceed() {
                return Ok(());
            }
        }
        self.host.state.queue.clear();
        let detail = format!("the container is still busy after {MAX_CALLBACKS} callbacks");
        self.log.failures.add(Property::LaunchesDrain, detail);
        Ok(())
    }

    pub(super) fn deliver_without_a_sync(&mut self) -> Result<(), Halt> {
        for _ in 0..MAX_CALLBACKS {
            if self.host.state.queue.is_empty() && !self.host.proceed() {
                break;
            }
            self.deliver(0)?;
        }
        Ok(())
    }

    pub(super) fn pass_timeout(&mut self) -> Result<(), Halt> {
        let timeout = self.container.about().launch_timeout.as_millis();
        self.oracle.now.0 += u64::from(u32::try_from(timeout).unwrap_or(u32::MAX)) + 1;
        self.tell(Event::Tick).map(drop)
    }

    /// Gives the subject an event, and lets the host settle.
    pub(super) fn tell(&mut self, event: Event) -> Result<Option<Refusal>, Halt> {
        let refusal = self.handle(event)?;
        self.host.settle();
        Ok(refusal)
    }

    pub(super) fn handle(&mut self, event: Event) -> Result<Option<Refusal>, Halt> {
        self.remember_order();
        let is_missed =
            |who: ActivityRef| (self.host.stubs()).any(|it| it.is_unswapped && it.who() == who);
        let event = match event {
            Event::Created(who) if self.host.faults.misses_swaps && is_missed(who) => {
                Event::CreatedUnswapped(who)
            }
            event => event,
        };
        let subject = match &mut self.subject {
            Ok(subject) => subject,
            Err(message) => std::panic::resume_unwind(Box::new(message.clone())),
        };
        self.oracle.unsettled.is_unsynced &= event != Event::Idle;
        let answer = subject.handle(self.oracle.now, &event, &mut self.host);
        if !self.host.log.failures.is_empty() {
            self.log.failures.append(&mut self.host.log.failures);
        }
        if !self.host.log.deviations.is_empty() {
            self.take_deviations();
        }
        Ok(answer?)
    }
}
