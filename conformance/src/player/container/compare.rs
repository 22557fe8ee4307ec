//! Holding the guest's view against the native one.
//!
//! The harness never asks a subject which instance is which. Where the two sides have the same
//! shape, a new stub is the new native instance at its place, and has to stay that one.

use std::iter::zip;

use backstack_model::{Instance, InstanceId, LaunchMode, TaskView};

use super::records::Audit;
use super::{ContainerRun, Unsettled};
use crate::domain::{Halt, Property};
use crate::host::LiveStub;

enum Mismatch {
    Shape,
    Home,
    Replaced(Instance),
    Kept(Instance),
}

impl ContainerRun {
    /// Lets everything arrive and the launch timeout pass, and checks every property.
    pub(super) fn settle(&mut self) -> Result<(), Halt> {
        self.drain()?;
        if self.host.faults.list_limit.take().is_some() {
            self.drain()?;
        }
        // A user should not have to wait for a timeout, unless the host misbehaved.
        let calm = !self.oracle.unsettled.disturbed;
        let mut matches = !calm || self.compare();
        let is_waiting = self.check_records(if calm {
            Audit::BeforeTimeout
        } else {
            Audit::InFlight
        })?;
        let commands = self.host.log.commands;
        self.pass_timeout()?;
        if !calm || self.host.log.commands != commands {
            self.drain()?;
            matches &= self.compare();
        }
        let strict = calm && self.is_settled() && !self.oracle.unsettled.has_stopped_app;
        if matches {
            self.check_themes();
            self.check_lifecycles(strict);
        }
        // Whether the intent of a dropped reorder arrives is the container's choice.
        if !self.host.faults.drops_reorders {
            self.check_deliveries(strict);
        }
        // If the timeout had nothing to do, the next move's audit is soon enough.
        if is_waiting || !calm || self.host.log.commands != commands {
            self.check_records(Audit::AfterTimeout)?;
        }
        if matches && self.log.failures.is_empty() && !self.log.is_last {
            self.check_details();
        }
        self.oracle.unsettled = Unsettled::default();
        Ok(())
    }

    fn compare(&mut self) -> bool {
        let Some(mismatch) = self.mismatch() else {
            self.pair();
            self.check_launches();
            return true;
        };
        self.check_sharing();
        let old = self.oracle.paired_up_to;
        self.pair_what_can_be();
        self.explain(&mismatch, old);
        false
    }

    pub(super) fn pair_if_matching(&mut self) {
        if self.mismatch().is_none() {
            self.pair();
            self.check_launches();
        }
    }

    /// Whether the stubs are as the native instances are, whatever the container has yet to hear.
    pub(super) fn has_caught_up(&self) -> bool {
        let mut pairs = zip(self.oracle.native.instances(), &self.host.state.stubs);
        self.mismatch().is_none()
            && pairs.all(|(native, stub)| native.lifecycle() == stub.lifecycle)
    }

    fn mismatch(&self) -> Option<Mismatch> {
        let size = |task: TaskView| task.instances().len();
        if !(self.oracle.native.tasks().map(size)).eq(self.host.state.tasks().map(<[_]>::len)) {
            return Some(Mismatch::Shape);
        }
        let mut identity = None;
        for (native, stub) in zip(self.oracle.native.instances(), &self.host.state.stubs) {
            if !is_like(stub, native) {
                return Some(Mismatch::Shape);
            }
            identity = identity.or(match stub.stands_for {
                Some(id) if id == native.id() => None,
                Some(_) => Some(Mismatch::Kept(*native)),
                None => (native.id().get() <= self.oracle.paired_up_to)
                    .then_some(Mismatch::Replaced(*native)),
            });
        }
        let home = self.oracle.native.home_position() != self.host.state.behind_home;
        identity.or(home.then_some(Mismatch::Home))
    }

    fn pair(&mut self) {
        if self.oracle.paired_up_to == self.oracle.native.instances_created() {
            return;
        }
        self.oracle.paired_up_to = self.oracle.native.instances_created();
        for at in 0..self.oracle.native.instances().len() {
            let token = self.host.state.stubs[at].token;
            self.bind(token, self.oracle.native.instances()[at].id());
        }
    }

    /// After a mismatch, so that a scenario can go on and its pictures make sense.
    fn pair_what_can_be(&mut self) {
        let known = std::mem::replace(
            &mut self.oracle.paired_up_to,
            self.oracle.native.instances_created(),
        );
        for at in (0..self.oracle.native.instances().len()).rev() {
            let native = self.oracle.native.instances()[at];
            let free = |stub: &&LiveStub| stub.stands_for.is_none() && is_like(stub, &native);
            let token = self.host.state.stubs.iter().rfind(free).map(|it| it.token);
            if let Some(token) = token.filter(|_| native.id().get() > known) {
                self.bind(token, native.id());
            }
        }
        for stub in &mut self.host.state.stubs {
            stub.stands_for.get_or_insert(unmatched_id(stub.token));
        }
    }

    fn bind(&mut self, token: InstanceId, native: InstanceId) {
        if let Some(stub) = self.host.state.stub_mut(token) {
            stub.stands_for = Some(native);
        }
        for delivery in &mut self.host.state.deliveries {
            if delivery.to == token {
                delivery.stands_for = Some(native);
            }
        }
    }

    #[cold]
    fn check_sharing(&mut self) {
        self.check_single_instances();
        for task in self.host.state.tasks() {
            if task.iter().any(|it| it.guest.user != task[0].guest.user) {
                let detail = "one task holds activities of two users".to_owned();
                self.log.failures.add(Property::UsersIsolated, detail);
            }
        }
        let (stubs, settled) = (&self.host.state.stubs, self.is_settled());
        for stub in stubs.iter().filter(|it| settled && it.stands_for.is_none()) {
            if self.answer.user.is_some_and(|user| user != stub.guest.user) {
                let name = self.installed.name(stub.guest.activity);
                let detail = format!("{name} was started for another user than the one who asked");
                self.log.failures.add(Property::UsersIsolated, detail);
            }
        }
    }

    #[cold]
    fn explain(&mut self, mismatch: &Mismatch, old: u32) {
        let name = |instance: &Instance| self.installed.name(instance.activity());
        let detail = match mismatch {
            Mismatch::Shape => {
                let how = self.shape_in_words(old);
                format!("the tasks are not those of Android: {how}")
            }
            Mismatch::Home => "home is not where Android has it".to_owned(),
            Mismatch::Replaced(it) => format!(
                "{} is a new instance, where Android keeps the old one",
                name(it)
            ),
            Mismatch::Kept(it) => {
                format!("{} is not the instance that Android has there", name(it))
            }
        };
        self.log.failures.add(Property::MatchesReference, detail);
    }

    /// Android lets a start for a result bend these rules, so only what goes beyond it counts.
    fn check_single_instances(&mut self) {
        let installed = self.installed.clone();
        let device = &installed.device;
        let is_single =
            |activity| installed.attributes(activity).launch_mode == LaunchMode::SingleInstance;
        let (stubs, failures) = (&self.host.state.stubs, &mut self.log.failures);
        for stub in stubs.iter().filter(|it| is_single(it.guest.activity)) {
            let key = (stub.guest.user, device.target(stub.guest.activity));
            let (count, shares) = census(self.host.state.tasks(), |it| {
                (it.guest.user, device.target(it.guest.activity)) == key
            });
            let tasks = self.oracle.native.tasks().map(TaskView::instances);
            let (native_count, shares_natively) =
                census(tasks, |it| (it.user(), device.target(it.activity())) == key);
            let name = installed.name(stub.guest.activity);
            if count > native_count.max(1) {
                let detail = format!("singleInstance activity {name} has {count} instances");
                failures.add(Property::SingleInstanceUnique, detail);
            }
            if shares && !shares_natively {
                let detail = format!("singleInstance activity {name} shares its task");
                failures.add(Property::SingleInstanceAlone, detail);
            }
        }
    }
}

fn is_like(stub: &LiveStub, native: &Instance) -> bool {
    let guest = stub.guest;
    (guest.user, guest.activity, guest.intent.intent.filter)
        == (native.user(), native.activity(), native.filter())
}

/// How many instances are meant, and whether any of them shares its task.
fn census<'a, T: 'a>(
    tasks: impl Iterator<Item = &'a [T]>,
    is_meant: impl Fn(&T) -> bool,
) -> (usize, bool) {
    tasks.fold((0, false), |(count, shares), task| {
        let meant = task.iter().filter(|it| is_meant(it)).count();
        (count + meant, shares || meant > 0 && task.len() > 1)
    })
}

/// An id for a stub that stands for no native instance. Android's own never get this high.
pub(super) fn unmatched_id(token: InstanceId) -> InstanceId {
    InstanceId::new(token.get().saturating_add(1_000_000)).unwrap_or(token)
}
