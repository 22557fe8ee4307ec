//! Activities from outside the container, such as a chooser, which join a guest's task.

use backstack_model::{Action, Caller, Declaration, InstanceId, LaunchMode, Start, State};

use super::ContainerRun;
use crate::domain::{Conditions, Halt, Installed, Move};
use crate::host::{Call, LiveStub, stub_of};
use crate::subject::{ActivityRef, Event};

/// Refuses a move in which an activity from outside does more than join a task and finish.
pub(super) fn check(step: &Move, native: &State, installed: &Installed) -> Result<(), Halt> {
    let (action, conditions) = match *step {
        Move::Act(ref action, conditions) => (action, conditions),
        // As for its process, the container has no say in it.
        Move::Stop(stop) => (
            &Action::Kill {
                activity: stop.member,
                user: stop.user,
            },
            Conditions::default(),
        ),
        _ => return Ok(()),
    };
    let is_outsider =
        |id| (native.instance(id)).is_some_and(|it| installed.is_outside(it.activity()));
    let calls_from_outside = |start: &Start| match start.caller {
        Caller::Instance(id) => is_outsider(id),
        Caller::Context(member) => installed.is_outside(member),
        _ => false,
    };
    let is_beyond = match action {
        Action::Launch { activity, .. } | Action::Kill { activity, .. } => {
            installed.is_outside(*activity)
        }
        Action::Start(start) if installed.is_outside(start.intent.target) => {
            calls_from_outside(start)
                || conditions.dropped
                || conditions.missed_swaps > 0
                || conditions.slots_full
                || !joins_the_task(start, native, installed)
        }
        Action::Start(start) => calls_from_outside(start),
        Action::StartAll { first, rest } => {
            let mut intents = rest.iter().chain([&first.intent]);
            calls_from_outside(first) || intents.any(|it| installed.is_outside(it.target))
        }
        Action::MoveToFront(task) | Action::MoveToBack(task) => {
            let top = native.task(*task).and_then(|it| it.instances().last());
            top.is_some_and(|it| is_outsider(it.id()))
        }
        Action::Swipe(task) if conditions.by_app => (native.task(*task))
            .is_some_and(|it| it.instances().iter().all(|it| is_outsider(it.id()))),
        _ => false,
    };
    match is_beyond {
        true => Err(Halt::Unsupported(
            "an activity from outside only joins a guest's task, without flags, and finishes"
                .to_owned(),
        )),
        false => Ok(()),
    }
}

fn joins_the_task(start: &Start, native: &State, installed: &Installed) -> bool {
    let declared = &installed.activities[start.intent.target.index()];
    let mut plain = Declaration::new(&*declared.package, &*declared.name);
    plain.translucent = declared.translucent;
    let shares_its_task = |id: InstanceId| {
        let mode = (native.instance(id)).map(|it| installed.attributes(it.activity()).launch_mode);
        start.request_code.is_some() || mode != Some(LaunchMode::SingleInstance)
    };
    *declared == plain
        && start.intent.flags.is_empty()
        && matches!(start.caller, Caller::Instance(id) if shares_its_task(id))
}

impl ContainerRun {
    pub(super) fn is_outside(&self, who: ActivityRef) -> bool {
        let stub = stub_of(who.token).and_then(|token| self.host.state.stub(token));
        stub.is_some_and(|it| it.is_outside())
    }

    /// Makes an action that goes past the container, straight to the host. `false` for any other.
    pub(super) fn act_outside(
        &mut self,
        action: &Action,
        actor: Option<ActivityRef>,
        conditions: Conditions,
    ) -> Result<bool, Halt> {
        let Some((who, token)) = actor.and_then(|who| Some((who, stub_of(who.token)?))) else {
            return Ok(false);
        };
        match *action {
            Action::Start(ref start) if self.installed.is_outside(start.intent.target) => {
                let translucent = self.installed.attributes(start.intent.target).translucent;
                self.handle(Event::StartOutside {
                    who,
                    request_code: start.request_code.map(u32::from),
                    translucent,
                })?;
                self.host.start_outside(who.token, start);
                if start.finish_caller {
                    self.handle(Event::Finish {
                        who,
                        result_code: 0,
                    })?;
                }
            }
            Action::Finish { result_code, .. } if self.is_outside(who) || conditions.silent => {
                self.host.apply(Call::Finish(token, result_code));
            }
            Action::Swipe(_) if conditions.by_app && self.is_outside(who) => {
                let is_guest = |it: &&LiveStub| it.who().task == who.task && !it.is_outside();
                if let Some(guest) = self.host.state.stubs.iter().rfind(is_guest) {
                    self.handle(Event::FinishTask(guest.who()))?;
                }
            }
            Action::Back if self.is_outside(who) => self.host.apply(Call::Finish(token, 0)),
            _ => return Ok(false),
        }
        Ok(true)
    }
}
