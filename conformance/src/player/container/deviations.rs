//! Whether a declared deviation was unavoidable, for the very instance that it names.

use backstack::{Deviation, DeviationKind};
use backstack_model::{InstanceId, Lifecycle};

use super::ContainerRun;
use super::compare::unmatched_id;
use super::intents::ExpectedIntent;
use crate::domain::Property;
use crate::host::LiveStub;

impl ContainerRun {
    /// Keeps the order of the stubs before an event, if that may bring a deviation.
    pub(super) fn remember_order(&mut self) {
        let unsettled = &self.oracle.unsettled;
        self.stubs_before.clear();
        if !(unsettled.reordered.is_empty() && unsettled.reparented.is_empty()) {
            self.stubs_before.extend(&self.host.state.stubs);
        }
    }

    /// The stub of the new record takes over what the old one stood for.
    pub(super) fn take_deviations(&mut self) {
        for deviation in std::mem::take(&mut self.host.log.deviations) {
            let of = |record| {
                self.host
                    .stubs()
                    .find(|it| it.guest.record == record)
                    .copied()
            };
            let (old, new) = (of(deviation.old), of(deviation.new));
            let name = deviation.kind.name();
            if let Some(objection) = self.objection(deviation, old, new) {
                let detail = format!("it declared {name} {objection}");
                self.log.failures.add(Property::MatchesReference, detail);
            }
            let native = old.and_then(|it| it.stands_for);
            for stub in self
                .host
                .state
                .stubs
                .iter_mut()
                .chain(&mut self.host.finishing)
            {
                if stub.guest.record == deviation.old {
                    stub.stands_for = Some(unmatched_id(stub.token));
                } else if stub.guest.record == deviation.new {
                    stub.stands_for = native;
                }
            }
            self.log.deviations.push((name, native));
        }
    }

    fn objection(
        &self,
        deviation: Deviation,
        old: Option<LiveStub>,
        new: Option<LiveStub>,
    ) -> Option<String> {
        let (unsettled, native) = (&self.oracle.unsettled, old.and_then(|it| it.stands_for));
        let is_it = |id: InstanceId| native.is_none_or(|it| it == id);
        let task = native.and_then(|id| self.oracle.native.task_of(id));
        let mut reparented = unsettled.reparented.iter();
        let is_moved = match deviation.kind {
            DeviationKind::ReorderRecreates => unsettled.reordered.iter().copied().any(is_it),
            DeviationKind::ReparentRecreates => reparented.any(|&(id, _)| is_it(id)),
            DeviationKind::InsertRecreates => {
                reparented.any(|&(_, into)| task.is_none_or(|it| it.id() == into))
            }
        };
        if !is_moved {
            return Some("where Android moves nothing of the kind".to_owned());
        }
        let old = old?;
        let name = self.installed.name(old.guest.activity);
        let expected = ExpectedIntent::at_launch(old.guest.intent);
        if let Some(new) = new.filter(|it| !expected.is_met_by(it.guest.intent)) {
            let how = expected.difference(new.guest.intent);
            return Some(format!("for {name}, whose new intent {how}"));
        }
        // One that was never created has nothing to lose.
        let is_unavoidable = deviation.kind == DeviationKind::ReparentRecreates
            || old.lifecycle == Lifecycle::Initializing
            || self.is_beneath_its_class(&old, new);
        (!is_unavoidable).then(|| format!("for {name}, which the host could have moved"))
    }

    /// Whether `REORDER_TO_FRONT` would have found another stub, which had to share its class.
    fn is_beneath_its_class(&self, old: &LiveStub, new: Option<LiveStub>) -> bool {
        let before = &self.stubs_before;
        let above = before.iter().skip_while(|it| it.token != old.token);
        let started =
            (self.host.stubs()).filter(|it| before.iter().all(|was| was.token != it.token));
        let target = |it: &LiveStub| self.installed.device.target(it.guest.activity);
        above.chain(started).any(|it| {
            (it.task, it.class) == (old.task, old.class)
                && it.token != old.token
                && new.is_none_or(|new| it.token != new.token)
                && (it.had_no_free_class || old.had_no_free_class || target(it) == target(old))
        })
    }
}
