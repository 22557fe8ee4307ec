//! Holding what a subject has inferred about tasks and processes against the two sides. A wrong
//! inference may take many more moves to reach a guest.

use std::iter::zip;

use backstack::{Flags, Lifecycle as Recorded};
use backstack_model::Lifecycle;

use super::ContainerRun;
use crate::domain::Property;
use crate::host::host_task_id;
use crate::subject::Details;

impl ContainerRun {
    /// Only while the two sides have one shape, and the records are the latest.
    pub(super) fn check_details(&mut self) {
        let Some(details) = &self.records.details else {
            return;
        };
        let found = [
            (Property::NoOrphanTask, self.wrong_order(details)),
            (Property::MatchesReference, self.wrong_identity(details)),
            (Property::LifecycleOrder, self.wrong_lifecycle(details)),
            (Property::SlotsConsistent, self.wrong_process(details)),
        ];
        for (property, detail) in found {
            if let Some(detail) = detail {
                self.log.failures.add(property, detail);
            }
        }
    }

    fn wrong_order(&self, details: &Details) -> Option<String> {
        let host = &self.host.state;
        let hosted = host.tasks().map(|it| Some(host_task_id(it[0].task)));
        let is_right = self.records.tasks.iter().map(|it| it.host).eq(hosted)
            && details.behind_home == host.behind_home;
        (!is_right).then(|| "the tasks and home are recorded in another order".to_owned())
    }

    /// A guest reads it from `AppTask.getTaskInfo`.
    fn wrong_identity(&self, details: &Details) -> Option<String> {
        let pairs = zip(self.oracle.native.tasks(), self.host.state.tasks());
        pairs.into_iter().find_map(|(native, stubs)| {
            let host = Some(host_task_id(stubs[0].task));
            let place = self.records.tasks.iter().position(|it| it.host == host)?;
            let intent = details.base_intents.get(place)?;
            let seen = self.guests.read(intent).intent;
            let has = |flags| intent.flags().contains(flags);
            let part = match () {
                () if seen.target != native.identity() => "component",
                () if seen.filter != native.filter() => "action or data",
                () if has(Flags::NEW_DOCUMENT) != native.is_document() => "NEW_DOCUMENT",
                () if has(Flags::NEW_TASK | Flags::TASK_ON_HOME) != native.is_marked_on_home() => {
                    "TASK_ON_HOME"
                }
                () => return None,
            };
            let name = self.installed.name(native.identity());
            Some(format!(
                "the base intent of the task of {name} differs in its {part}"
            ))
        })
    }

    fn wrong_lifecycle(&self, details: &Details) -> Option<String> {
        self.host.state.stubs.iter().find_map(|stub| {
            let &(_, recorded) =
                (details.lifecycles.iter()).find(|it| it.0 == stub.guest.record)?;
            let fits = match stub.lifecycle {
                Lifecycle::Destroyed => recorded == Recorded::Saved,
                Lifecycle::Stopped => matches!(recorded, Recorded::Stopped | Recorded::Created),
                state => recorded != Recorded::Saved || !state.is_attached(),
            };
            let (name, state) = (
                self.installed.name(stub.guest.activity),
                stub.lifecycle.name(),
            );
            (!fits).then(|| format!("{name} is {state}, and is recorded as {recorded:?}"))
        })
    }

    fn wrong_process(&self, details: &Details) -> Option<String> {
        let running = self.host.state.processes.iter().filter(|it| it.running);
        (!running.map(|it| &it.slot).eq(&details.running))
            .then(|| "other processes run than are recorded".to_owned())
    }
}
