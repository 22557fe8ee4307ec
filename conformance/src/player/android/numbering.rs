//! Which of Android's instances and tasks are which of the model's.

use std::collections::BTreeMap;

use backstack_model::{ActivityId, Event, InstanceId, TaskId};

use crate::domain::{Move, Observation, View};

#[derive(Default)]
pub(super) struct Numbering {
    /// From Android's to the model's. A pair is made when both are new, and lasts.
    instances: BTreeMap<InstanceId, InstanceId>,
    /// The model's and Android's, by their places after the last move.
    tasks: Vec<(TaskId, TaskId)>,
}

impl Numbering {
    pub(super) fn for_android(&self, step: &Move) -> Option<Move> {
        step.renumbered(
            |id| Some(*self.instances.iter().find(|it| *it.1 == id)?.0),
            |id| Some(self.tasks.iter().find(|it| it.0 == id)?.1),
        )
    }

    /// Gives `android` the model's numbers. An instance that the model lacks gets one above
    /// `created`, which is how many the model has had.
    pub(super) fn translate(
        &mut self,
        android: &mut Observation,
        model: &Observation,
        created: u32,
    ) {
        self.pair_new_instances(android, model, created);
        self.tasks = tasks(&model.view).zip(tasks(&android.view)).collect();
        for event in &mut android.events {
            if let Event::Created(id, _) | Event::Callback(id, _) = event {
                *id = self.instances[id];
            }
        }
        let tasks = android.view.tasks.iter_mut();
        for instance in tasks.flat_map(|it| &mut it.instances) {
            instance.id = self.instances[&instance.id];
        }
    }

    fn pair_new_instances(&mut self, android: &Observation, model: &Observation, mut created: u32) {
        let mut unpaired = new_instances(model);
        // One that came and went without a callback cannot be seen on Android.
        unpaired.retain(|&(id, _)| {
            model.view.find(id).is_some() || model.callbacks().any(|(to, _)| to == id)
        });
        for (id, activity) in new_instances(android) {
            let is_live = android.view.find(id).is_some();
            let alike = |&(other, of): &(InstanceId, ActivityId)| {
                of == activity && model.view.find(other).is_some() == is_live
            };
            let partner = match unpaired.iter().position(alike) {
                Some(at) => unpaired.remove(at).0,
                None => {
                    created += 1;
                    InstanceId::new(created).expect("one was added")
                }
            };
            self.instances.insert(id, partner);
        }
    }
}

/// The live ones from back to front, and then the others in the order of their first callbacks.
fn new_instances(side: &Observation) -> Vec<(InstanceId, ActivityId)> {
    let mut created = Vec::from_iter(side.created());
    created.sort_by_key(|&(id, _)| {
        let live = side.view.instances().map(|it| it.id);
        (live.chain(side.callbacks().map(|(to, _)| to))).position(|it| it == id)
    });
    created
}

fn tasks(view: &View) -> impl Iterator<Item = TaskId> {
    let live = view.tasks.iter().map(|task| task.id);
    live.chain(view.recents.iter().map(|listed| listed.id))
}
