//! What a guest sees after a move that failed.

use std::hash::{Hash, Hasher};
use std::iter::zip;

use backstack_model::{ActivityId, Instance, InstanceId};

use super::ContainerRun;
use crate::domain::Property;
use crate::host::LiveStub;
use crate::support::digest::Digest;

impl ContainerRun {
    /// The plainest way in which the tasks differ, once every stub that can be is paired. Native
    /// instances up to `old` were there before the move.
    pub(super) fn shape_in_words(&self, old: u32) -> String {
        let (native, stubs) = (&self.oracle.native, &self.host.state.stubs);
        let name = |activity: ActivityId| self.installed.name(activity);
        let number = |stub: &LiveStub| stub.stands_for.map_or(u32::MAX, InstanceId::get);
        let native_of = |stub: &LiveStub| native.instance(stub.stands_for?);
        let stub_of = |it: &Instance| self.host.state.standing_for(it.id());

        let extra = stubs.iter().filter(|it| native_of(it).is_none());
        let missing = native.instances().iter().filter(|it| stub_of(it).is_none());
        let (extra, missing) = (
            extra.max_by_key(|it| number(it)),
            missing.max_by_key(|it| it.id()),
        );
        match (extra, missing) {
            (Some(stub), _) if number(stub) > native.instances_created() => {
                let name = name(stub.guest.activity);
                return format!("there is a new {name}, where Android makes none");
            }
            (_, Some(it)) if it.id().get() > old => {
                let name = name(it.activity());
                return format!("there is no new {name}, where Android makes one");
            }
            (Some(stub), _) => {
                let name = name(stub.guest.activity);
                return format!("{name} stays, where Android finishes it");
            }
            (_, Some(it)) => {
                return format!("{} is gone, where Android keeps it", name(it.activity()));
            }
            (None, None) => {}
        }
        let task = |stub: &LiveStub| native.task_of(stub.stands_for?).map(|it| it.id());
        let is_misplaced = |stub: &&LiveStub| {
            (stubs.iter()).any(|it| (it.task == stub.task) != (task(it) == task(stub)))
        };
        if let Some(stub) = stubs
            .iter()
            .filter(is_misplaced)
            .max_by_key(|it| number(it))
        {
            return format!("{} is in the wrong task", name(stub.guest.activity));
        }
        let is_its_place = |(it, stub): (&Instance, &LiveStub)| {
            native.task_of(it.id()).map(|it| it.id()) == task(stub)
        };
        match zip(native.instances(), stubs).all(is_its_place) {
            true => "a task has its activities in the wrong order".to_owned(),
            false => "the tasks stand in the wrong order".to_owned(),
        }
    }

    /// Whether what the last move broke is over, as a lost intent is, so that any later failure is
    /// one of its own. Wrong records last.
    pub(super) fn agrees_again(&self) -> bool {
        use Property::{LifecycleOrder, MatchesReference, ResultsAnsweredOnce};
        let passes = |it| matches!(it, MatchesReference | LifecycleOrder | ResultsAnsweredOnce);
        self.log.failures.iter().all(|it| passes(it.property))
            && self.answer.threw.is_none()
            && self.is_settled()
            && self.host.state.queue.is_empty()
            && self.has_caught_up()
    }

    /// Leaves out every id, and all that only the container can see.
    pub(super) fn digest_guests_view(&self, digest: &mut Digest) {
        let (native, host) = (&self.oracle.native, &self.host.state);
        let place = |id| native.instances().iter().position(|it| Some(it.id()) == id);
        for task in host.tasks() {
            digest.write_usize(task.len());
            for stub in task {
                let guest = stub.guest;
                (guest.user, guest.activity, stub.lifecycle).hash(digest);
                place(stub.stands_for).hash(digest);
            }
        }
        host.behind_home.hash(digest);
        for delivery in &self.host.log.delivered {
            (delivery.guest.activity, delivery.item).hash(digest);
        }
    }
}
