//! What a container does with whole apps and processes: stopping them, and running out of slots.

use backstack::Slot;
use backstack_model::{self as model, Refusal};
use itertools::Itertools;

use super::ContainerRun;
use super::act::virtual_user;
use crate::domain::{ForceStop, Halt, Move, Property, Removal};
use crate::subject::{ActivityRef, Caller, Event, GuestIntent};

/// Each is started and killed for one move.
const MOST_SLOTS_TO_FILL: u16 = 200;

impl ContainerRun {
    pub(super) fn force_stop(&mut self, step: &Move, stop: ForceStop) -> Result<(), Halt> {
        if !self.is_settled() {
            self.drain()?;
        }
        self.act_natively(step)?;
        (
            self.oracle.unsettled.has_stopped_app,
            self.oracle.has_killed,
        ) = (true, true);
        let (installed, user) = (self.installed.clone(), virtual_user(stop.user));
        let package = installed.app_of(stop.member);
        self.tell(match stop.removal {
            Removal::None => Event::ForceStop { user, package },
            Removal::Package => Event::Uninstall { user, package },
            Removal::User => Event::RemoveUser(user),
        })?;
        let device = &installed.device;
        let stopped = || {
            (device.activities()).filter(|&it| stop.stops(device, it) && !installed.is_outside(it))
        };
        let mut running = (self.host.state.processes.iter()).filter(|it| it.running);
        if running.any(|it| {
            it.user == stop.user && stopped().any(|own| it.process == Some(device.process(own)))
        }) {
            let detail = "a process of an app that was stopped still runs";
            self.log.failures.add(Property::SlotsConsistent, detail);
        }
        if stop.removal == Removal::None {
            return Ok(());
        }
        self.drain()?;
        let intent = model::Intent::launcher(stop.member);
        let intents = &[self.guests.build(GuestIntent { intent, extras: 0 }, false)];
        let caller = Caller::Launcher { user };
        if self.tell(Event::Start { caller, intents })? != Some(Refusal::ActivityNotFound) {
            let detail = format!("{package} is still found after it was removed");
            self.log.failures.add(Property::MatchesReference, detail);
        }
        for package in stopped().map(|it| installed.app_of(it)).unique() {
            self.tell(Event::Install { user, package })?;
        }
        Ok(())
    }

    /// Whether the host has a slot for just those processes that natively run or have instances.
    pub(super) fn can_fill_slots(&self) -> bool {
        let (native, device) = (&self.oracle.native, &self.installed.device);
        let guests =
            (native.instances().iter()).filter(|it| !self.installed.is_outside(it.activity()));
        let saved = guests.map(|it| (device.process(it.activity()), it.user()));
        let natively = native.processes().iter().copied().chain(saved);
        let natively = natively.map(|(process, user)| (Some(process), user));
        let hosted = self
            .host
            .state
            .processes
            .iter()
            .map(|it| (it.process, it.user));
        self.container.about().slots <= MOST_SLOTS_TO_FILL
            && natively.sorted().dedup().eq(hosted.sorted())
    }

    /// Starts services of the caller's app until no slot is free, and gives their slots.
    pub(super) fn fill_slots(&mut self, caller: ActivityRef) -> Result<Vec<Slot>, Halt> {
        let (installed, stub) = (
            self.installed.clone(),
            self.host.stubs().find(|it| it.who() == caller),
        );
        let package = stub.map_or("", |it| installed.app_of(it.guest.activity));
        let slots = |run: &Self| Vec::from_iter(run.host.state.processes.iter().map(|it| it.slot));
        let (before, all) = (slots(self), usize::from(self.container.about().slots));
        for number in before.len()..all {
            let (user, name) = (caller.user, &format!("{package}:service{number}"));
            self.tell(Event::StartService {
                user,
                package,
                name,
            })?;
        }
        let mut taken = slots(self);
        if taken.len() < all {
            let detail = "a service got no slot, though one was free";
            self.log.failures.add(Property::SlotsConsistent, detail);
        }
        taken.retain(|it| !before.contains(it));
        Ok(taken)
    }

    pub(super) fn free_slots(&mut self, slots: Vec<Slot>) -> Result<(), Halt> {
        self.drain()?;
        for slot in slots {
            self.host.end_process(slot);
            self.tell(Event::ProcessDied(slot))?;
        }
        Ok(())
    }
}
