//! Getting events to the subject: on time, late, or when they should not come at all.

use backstack::Token;
use backstack_model::{InstanceId, Lifecycle, Refusal};

use super::act::Acted;
use super::{Rig, World};
use crate::host::{Notice, Port};
use crate::play::{Halt, Property};
use crate::scenario::file::{HostCallback, Misdelivery};
use crate::subject::{Event, Who};

/// Callbacks beget commands and commands callbacks, but not for ever.
const MAX_CALLBACKS: usize = 20_000;

impl World {
    pub(super) fn stray(
        &mut self,
        rig: &mut Rig,
        callback: HostCallback,
        target: InstanceId,
        fault: Misdelivery,
    ) -> Result<Notice, Halt> {
        let mut who = self.who(rig, target)?;
        match fault {
            Misdelivery::WrongUser => who.user.0 ^= 1,
            Misdelivery::UnknownToken => {
                (who.token, who.record) = (Token(1 << 40), backstack::ActivityId(1 << 40));
            }
            Misdelivery::Repeated if self.can_repeat(callback, target) => {}
            Misdelivery::Repeated => {
                let why = "only a callback that has arrived, and still holds, can be repeated";
                return Err(Halt::Impossible(why.to_owned()));
            }
        }
        Ok(Notice { callback, who })
    }

    pub(super) fn can_repeat(&self, callback: HostCallback, target: InstanceId) -> bool {
        let stub = self
            .phone
            .stubs
            .iter()
            .find(|it| it.stands_for == Some(target));
        let quiet = stub.filter(|stub| self.phone.queue.iter().all(|it| it.who != stub.who()));
        let instance = quiet.and_then(|stub| self.phone.state.instance(stub.token));
        instance.is_some_and(|it| match callback {
            HostCallback::Created => it.lifecycle().is_attached(),
            HostCallback::Resumed => it.lifecycle() == Lifecycle::Resumed,
            HostCallback::Stopped => it.lifecycle() == Lifecycle::Stopped,
            HostCallback::Destroyed => false,
        })
    }

    /// The stub of a native instance. A container may wait for a callback before it starts one.
    pub(super) fn who(&mut self, rig: &mut Rig, id: InstanceId) -> Result<Who, Halt> {
        for _ in 0..MAX_CALLBACKS {
            if let Some(stub) = self.phone.stubs.iter().find(|it| it.stands_for == Some(id)) {
                return Ok(stub.who());
            }
            if self.phone.queue.is_empty() {
                break;
            }
            self.deliver(rig, 0)?;
            self.tell(rig, Event::Idle)?;
            self.pair_if_alike();
        }
        let why = "the instance that the step names is not live on both sides";
        Err(Halt::Impossible(why.to_owned()))
    }

    /// Nothing happens if there is no such callback: another subject may have caused fewer.
    pub(super) fn deliver(&mut self, rig: &mut Rig, index: usize) -> Acted {
        let Some(token) = self.phone.queue.get(index).map(|notice| notice.who.token) else {
            return Ok(());
        };
        let own = self.phone.queue[..=index]
            .iter()
            .filter(|it| it.who.token == token);
        for _ in 0..own.count() {
            if let Some(at) = self.phone.queue.iter().position(|it| it.who.token == token) {
                let notice = self.phone.queue.remove(at);
                self.tell(rig, notice.event())?;
            }
        }
        Ok(())
    }

    /// Delivers callbacks until there are none and the container has nothing more to do.
    pub(super) fn drain(&mut self, rig: &mut Rig) -> Acted {
        for _ in 0..MAX_CALLBACKS {
            if !self.phone.queue.is_empty() {
                let notice = self.phone.queue.remove(0);
                self.tell(rig, notice.event())?;
                continue;
            }
            let commands = rig.wiring.commands;
            self.tell(rig, Event::Idle)?;
            if rig.wiring.commands == commands {
                return Ok(());
            }
        }
        self.phone.queue.clear();
        let detail = format!("the container is still busy after {MAX_CALLBACKS} callbacks");
        rig.wiring.fault(Property::LaunchesDrain, detail);
        Ok(())
    }

    pub(super) fn pass_timeout(&mut self, rig: &mut Rig) -> Acted {
        self.now.0 += rig.patience;
        self.tell(rig, Event::Tick).map(drop)
    }

    /// Gives the subject an event, and lets the host settle.
    pub(super) fn tell(&mut self, rig: &mut Rig, event: Event) -> Result<Option<Refusal>, Halt> {
        let refusal = self.handle(rig, event)?;
        self.port(rig).settle();
        Ok(refusal)
    }

    pub(super) fn handle(&mut self, rig: &mut Rig, event: Event) -> Result<Option<Refusal>, Halt> {
        let mut port = Port {
            phone: &mut self.phone,
            wiring: &mut rig.wiring,
        };
        let answer = self.subject.handle(self.now, &event, &mut port);
        if !rig.wiring.deviations.is_empty() {
            self.take_deviations(rig);
        }
        answer.map_err(|ended| Halt::Ended(ended.0))
    }

    pub(super) fn port<'a>(&'a mut self, rig: &'a mut Rig) -> Port<'a> {
        Port {
            phone: &mut self.phone,
            wiring: &mut rig.wiring,
        }
    }
}
