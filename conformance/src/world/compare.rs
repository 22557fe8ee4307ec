//! Holding the guest's view against the native one.
//!
//! The harness never asks a subject which instance is which. Where the two sides have the same
//! shape, a new stub is the new native instance at its place, and has to stay that one.

use backstack::DeviationKind;
use backstack_model::{Callback, Instance, InstanceId, Lifecycle, State, TaskView};

use super::{Rig, Unsettled, World};
use crate::host::LiveStub;
use crate::play::{Halt, Property};
use crate::scenario::file::LaunchMode;

enum Mismatch {
    Shape,
    Home,
    Replaced(Instance),
    Kept(Instance),
}

impl World {
    /// Lets everything arrive and the launch timeout pass, and checks every property.
    pub(super) fn settle(&mut self, rig: &mut Rig) -> Result<(), Halt> {
        self.drain(rig)?;
        rig.wiring.list_limit = None;
        // A user should not have to wait for a timeout, unless the host misbehaved.
        let calm = !self.unsettled.disturbed;
        let mut alike = !calm || self.compare(rig);
        let commands = rig.wiring.commands;
        self.pass_timeout(rig)?;
        if !calm || rig.wiring.commands != commands {
            self.drain(rig)?;
            alike &= self.compare(rig);
        }
        if alike {
            self.check_lifecycles(rig, calm && self.is_settled());
        }
        let strict = calm && self.is_settled();
        self.ledger
            .reconcile(&self.native, &mut self.phone, rig, strict);
        self.check_records(rig)?;
        self.unsettled = Unsettled::default();
        Ok(())
    }

    fn compare(&mut self, rig: &mut Rig) -> bool {
        let Some(mismatch) = self.mismatch() else {
            self.pair();
            return true;
        };
        self.explain(&mismatch, rig);
        self.pair_what_can_be();
        false
    }

    pub(super) fn pair_if_alike(&mut self) {
        if self.mismatch().is_none() {
            self.pair();
        }
    }

    fn mismatch(&self) -> Option<Mismatch> {
        let size = |task: TaskView| task.instances().len();
        if !(self.native.tasks().map(size)).eq(self.phone.state.tasks().map(size)) {
            return Some(Mismatch::Shape);
        }
        let mut identity = None;
        for (native, stub) in self.native.instances().iter().zip(self.phone.in_order()) {
            if !is_like(stub, native) {
                return Some(Mismatch::Shape);
            }
            identity = identity.or(match stub.stands_for {
                Some(id) if id == native.id() => None,
                Some(_) => Some(Mismatch::Kept(*native)),
                None => {
                    (native.id().get() <= self.paired_up_to).then_some(Mismatch::Replaced(*native))
                }
            });
        }
        let home = self.native.home_position() != self.phone.state.home_position();
        identity.or(home.then_some(Mismatch::Home))
    }

    fn pair(&mut self) {
        if self.paired_up_to == self.native.instances_created() {
            return;
        }
        self.paired_up_to = self.native.instances_created();
        for at in 0..self.native.instances().len() {
            let token = self.phone.state.instances()[at].id();
            self.bind(token, self.native.instances()[at].id());
        }
    }

    /// After a mismatch, so that a scenario can go on and its pictures make sense.
    fn pair_what_can_be(&mut self) {
        let known = std::mem::replace(&mut self.paired_up_to, self.native.instances_created());
        for at in (0..self.native.instances().len()).rev() {
            let native = self.native.instances()[at];
            let free = |stub: &&LiveStub| stub.stands_for.is_none() && is_like(stub, &native);
            let token = self
                .phone
                .in_order()
                .filter(free)
                .last()
                .map(|stub| stub.token);
            if let Some(token) = token.filter(|_| native.id().get() > known) {
                self.bind(token, native.id());
            }
        }
        for stub in &mut self.phone.stubs {
            stub.stands_for.get_or_insert(stranger(stub.token));
        }
    }

    fn bind(&mut self, token: InstanceId, native: InstanceId) {
        if let Some(stub) = self.phone.stub_mut(token) {
            stub.stands_for = Some(native);
        }
        let handed = self.phone.handed.iter_mut().filter(|it| it.to == token);
        handed.for_each(|it| it.stands_for = Some(native));
    }

    /// The stub of the new record takes over what the old one stood for. That is allowed only
    /// where Android moved an instance in a way that no host command can.
    pub(super) fn take_deviations(&mut self, rig: &mut Rig) {
        for deviation in std::mem::take(&mut rig.wiring.deviations) {
            let stubs = &mut self.phone.stubs;
            let old = stubs.iter_mut().find(|it| it.guest.record == deviation.old);
            let native = old.and_then(|old| old.stands_for.replace(stranger(old.token)));
            let Unsettled {
                reordered,
                reparented,
                ..
            } = &self.unsettled;
            let moved = |ids: &[InstanceId]| ids.iter().any(|&id| native.is_none_or(|it| it == id));
            let (kind, name) = (deviation.kind, deviation.kind.name());
            let is_due = match kind {
                DeviationKind::ReorderRecreates => moved(reordered),
                DeviationKind::ReparentRecreates => moved(reparented),
                DeviationKind::InsertRecreates => !reparented.is_empty(),
            };
            if !is_due {
                let detail = format!("it declared {name} where Android moves nothing of the kind");
                rig.wiring.fault(Property::MatchesReference, detail);
            }
            if let Some(new) = stubs.iter_mut().find(|it| it.guest.record == deviation.new) {
                new.stands_for = native;
            }
            rig.deviations.push((name, native));
        }
    }

    #[cold]
    fn explain(&self, mismatch: &Mismatch, rig: &mut Rig) {
        self.check_single_instances(rig);
        for task in self.phone.state.tasks() {
            let mut stubs = task
                .instances()
                .iter()
                .filter_map(|it| self.phone.stub(it.id()));
            let first = stubs.next().map(|stub| stub.guest.user);
            if stubs.any(|stub| Some(stub.guest.user) != first) {
                let detail = "one task holds activities of two users".to_owned();
                rig.wiring.fault(Property::UsersIsolated, detail);
            }
        }
        let started = self.phone.stubs.iter().filter(|it| it.stands_for.is_none());
        for stub in started.filter(|_| self.is_settled()) {
            if rig.acting_user.is_some_and(|user| user != stub.guest.user) {
                let name = rig.installed.name(stub.guest.activity);
                let detail = format!("{name} was started for another user than the one who asked");
                rig.wiring.fault(Property::UsersIsolated, detail);
            }
        }
        let name = |instance: &Instance| rig.installed.name(instance.activity());
        let detail = match mismatch {
            Mismatch::Shape => "the tasks are not those of Android".to_owned(),
            Mismatch::Home => "home is not where Android has it".to_owned(),
            Mismatch::Replaced(it) => format!(
                "{} is a new instance, where Android keeps the old one",
                name(it)
            ),
            Mismatch::Kept(it) => {
                format!("{} is not the instance that Android has there", name(it))
            }
        };
        rig.wiring.fault(Property::MatchesReference, detail);
    }

    /// Android lets a start for a result bend these rules, so only what goes beyond it counts.
    fn check_single_instances(&self, rig: &mut Rig) {
        let installed = rig.installed.clone();
        let device = &installed.device;
        let is_single =
            |activity| installed.attributes(activity).launch_mode == LaunchMode::SingleInstance;
        for stub in self
            .phone
            .in_order()
            .filter(|it| is_single(it.guest.activity))
        {
            let key = (stub.guest.user, device.target(stub.guest.activity));
            let in_container = census(&self.phone.state, |it| {
                let guest = self.phone.stub(it.id()).map(|stub| stub.guest);
                guest.is_some_and(|it| (it.user, device.target(it.activity)) == key)
            });
            let natively = census(&self.native, |it| {
                (it.user(), device.target(it.activity())) == key
            });
            let name = installed.name(stub.guest.activity);
            if in_container.0 > natively.0.max(1) {
                let detail = format!(
                    "singleInstance activity {name} has {} instances",
                    in_container.0
                );
                rig.wiring.fault(Property::SingleInstanceUnique, detail);
            }
            if in_container.1 && !natively.1 {
                let detail = format!("singleInstance activity {name} shares its task");
                rig.wiring.fault(Property::SingleInstanceAlone, detail);
            }
        }
    }

    /// In a race or after a fault, an activity may show for a moment; `strict` rules that out.
    fn check_lifecycles(&self, rig: &mut Rig, strict: bool) {
        let shown = |state: Lifecycle| state.is_visible().then_some(state);
        for (native, stub) in self
            .native
            .instances()
            .iter()
            .zip(self.phone.state.instances())
        {
            let resumed_in_passing = strict
                && native.lifecycle() != Lifecycle::Resumed
                && rig.wiring.resumed.contains(&stub.id())
                && !(rig.native_trace.callbacks()).any(|it| it == (native.id(), Callback::Resume));
            let wrong = if shown(native.lifecycle()) != shown(stub.lifecycle()) {
                let (own, right) = (stub.lifecycle().name(), native.lifecycle().name());
                format!("is {own}, where on Android it is {right}")
            } else if resumed_in_passing {
                "resumed in passing, which it does not on Android".to_owned()
            } else {
                continue;
            };
            let name = rig.installed.name(native.activity());
            rig.wiring
                .fault(Property::LifecycleOrder, format!("{name} {wrong}"));
        }
    }
}

fn is_like(stub: &LiveStub, native: &Instance) -> bool {
    let guest = stub.guest;
    (guest.user, guest.activity, guest.filter)
        == (native.user(), native.activity(), native.filter())
}

/// How many instances are meant, and whether any of them shares its task.
fn census(state: &State, is_meant: impl Fn(&Instance) -> bool) -> (usize, bool) {
    let shared = state.tasks().filter(|task| task.instances().len() > 1);
    (
        state.instances().iter().filter(|it| is_meant(it)).count(),
        shared.flat_map(TaskView::instances).any(&is_meant),
    )
}

/// An id for a stub that stands for no native instance. Android's own never get this high.
pub(super) fn stranger(token: InstanceId) -> InstanceId {
    InstanceId::new(token.get().saturating_add(1_000_000)).unwrap_or(token)
}
