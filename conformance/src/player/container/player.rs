//! A container as the player of a scenario.

use backstack_model::{Event, Flags, GivenTask, InstanceId};

use super::compare::unmatched_id;
use super::{ContainerRun, given, monitor};
use crate::domain::{Halt, InstanceView, Move, Observation, Outcome, Player, TaskView, View};
use crate::host::LiveStub;
use crate::player::Lockstep;
use crate::subject::{CanonicalIds, Fingerprint};

impl Player for ContainerRun {
    fn begin(&mut self, given: &[GivenTask]) -> Result<Outcome, Halt> {
        let unreachable = || Halt::Unsupported("no actions lead to the given tasks".to_owned());
        for action in given::actions_to(&self.installed.device, given).ok_or_else(unreachable)? {
            self.step(&action.into())?;
            if let Some(failure) = self.log.failures.first() {
                let why = format!("on the way to the given tasks: {}", failure.detail);
                return Err(Halt::Impossible(why));
            }
        }
        self.begin_move();
        Ok(self.outcome())
    }

    fn play(&mut self, step: &Move) -> Result<Outcome, Halt> {
        self.step(step)?;
        // A search makes these calls between moves, so a panic in one has to replay too.
        if let (Ok(subject), None) = (&mut self.subject, &self.answer.threw)
            && let Err(message) = monitor::catching(|| {
                subject.fingerprint(&mut CanonicalIds::default(), &mut Fingerprint::new());
                subject.fork().map(|copy| subject.copy_from(&*copy))
            })
        {
            self.note_panic(message);
        }
        Ok(self.outcome())
    }
}

impl ContainerRun {
    fn outcome(&self) -> Outcome {
        let (device, log) = (&self.installed.device, &self.log);
        let delivered = (self.host.log.delivered.iter())
            .map(|it| Event::Callback(it.stands_for.unwrap_or(self.native_id(it.to)), it.item));
        Outcome {
            native: Observation::of_model(device, &self.oracle.native, &log.trace, log.refusal),
            subject: Some(Observation {
                view: self.guest_view(),
                refusal: self.answer.refusal,
                events: delivered.collect(),
                ..Observation::default()
            }),
            failures: log.failures.to_vec(),
            deviations: log.deviations.clone(),
            threw: self.answer.threw.clone(),
            callbacks_held: !self.is_settled(),
        }
    }

    /// The host's tasks, with each stub as its guest. What only the system knows is left out.
    fn guest_view(&self) -> View {
        let instance = |stub: &LiveStub| InstanceView {
            id: self.native_id(stub.token),
            activity: stub.guest.activity,
            lifecycle: stub.lifecycle,
            process: None,
            launch_flags: Flags::empty(),
            created_with: None,
            result_to: None,
        };
        let host = &self.host.state;
        let tasks = host.tasks().enumerate().map(|(at, stubs)| TaskView {
            id: stubs[0].task,
            user: stubs[0].guest.user,
            display: 0,
            above_home: at >= host.behind_home,
            root: stubs[0].guest.activity,
            document: None,
            instances: stubs.iter().map(instance).collect(),
        });
        View {
            tasks: tasks.collect(),
            ..View::default()
        }
    }

    fn native_id(&self, token: InstanceId) -> InstanceId {
        let paired = self.host.state.stub(token).and_then(|stub| stub.stands_for);
        paired.unwrap_or(unmatched_id(token))
    }
}
