//! A world as the player of a scenario.

use std::sync::Arc;

use backstack_model::{InstanceId, State};

use super::compare::stranger;
use super::{Rig, World};
use crate::play::{Halt, Installed, Move, Outcome, Player, Seen, SeenTask, View};
use crate::subject::Container;

pub(crate) struct ContainerPlayer {
    rig: Rig,
    world: World,
}

impl ContainerPlayer {
    pub(crate) fn new(installed: Arc<Installed>, container: &dyn Container) -> Result<Self, Halt> {
        let rig = Rig::new(installed, container.about())?;
        let world = World::new(&rig, container)?;
        Ok(Self { rig, world })
    }

    fn native_id(&self, token: InstanceId) -> InstanceId {
        let paired = self
            .world
            .phone
            .stub(token)
            .and_then(|stub| stub.stands_for);
        paired.unwrap_or(stranger(token))
    }
}

impl Player for ContainerPlayer {
    fn play(&mut self, step: &Move) -> Result<Outcome, Halt> {
        self.world.step(&mut self.rig, step)?;
        let rig = &self.rig;
        let shown = rig.wiring.shown.iter();
        let deviations = rig.deviations.iter();
        Ok(Outcome {
            refusal: rig.refusal,
            delivered: shown
                .map(|it| (it.stands_for.unwrap_or(self.native_id(it.to)), it.item))
                .collect(),
            deviations: deviations.copied().collect(),
            faults: rig.faults().to_vec(),
            threw: rig.threw.clone(),
            native_refusal: rig.native_refusal,
            native_trace: rig.native_trace.clone(),
        })
    }

    fn view(&self) -> View {
        let phone = &self.world.phone;
        let tasks = phone.state.tasks().map(|task| {
            let stubs = (task.instances().iter()).filter_map(|it| Some((it, phone.stub(it.id())?)));
            SeenTask {
                user: stubs.clone().next().map_or(0, |(_, stub)| stub.guest.user),
                above_home: task.is_above_home(),
                instances: stubs
                    .map(|(instance, stub)| Seen {
                        id: self.native_id(stub.token),
                        activity: stub.guest.activity,
                        lifecycle: instance.lifecycle(),
                    })
                    .collect(),
            }
        });
        View {
            tasks: tasks.collect(),
        }
    }

    fn native(&self) -> &State {
        &self.world.native
    }

    fn is_settled(&self) -> bool {
        self.world.is_settled()
    }
}
