//! The rules. A start reads, in order: [`admit`], [`fix_up`], [`choose_task`], [`inside_task`] with
//! [`reset`], and [`start`], which ties them together. Every action ends in [`lifecycle`].
//!
//! Tasks and instances are addressed by position. A position is good only until the next change.

mod admit;
mod choose_task;
mod delivery;
mod fix_up;
mod given;
mod inside_task;
mod launch;
mod lifecycle;
mod membership;
mod navigate;
mod order;
mod process;
mod recents;
mod reset;
mod start;

use crate::installed::Activity;
use crate::{Action, Device, InstanceId, Refusal, Rule, State, Switch, TaskId, Trace};

/// One action being carried out.
pub(crate) struct Step<'a> {
    device: &'a Device,
    state: &'a mut State,
    trace: &'a mut Trace,
    /// The instance that the last start created or gave its intent to.
    reached: Option<InstanceId>,
}

impl<'a> Step<'a> {
    pub(crate) fn new(device: &'a Device, state: &'a mut State, trace: &'a mut Trace) -> Self {
        Self {
            device,
            state,
            trace,
            reached: None,
        }
    }

    pub(crate) fn apply(&mut self, action: &Action) -> Result<(), Refusal> {
        match *action {
            Action::Launch { activity, user } => self.tap_icon(activity, user)?,
            Action::Start(ref start) => self.start_activities(start, &[])?,
            Action::StartAll {
                ref first,
                ref rest,
            } => self.start_activities(first, rest)?,
            Action::Back => self.back(),
            Action::Home => self.home(),
            Action::Finish {
                instance,
                result_code,
            } => {
                let at = self.live_instance(instance)?;
                self.trace.decide(Rule::Finish);
                self.finish_on_request(at, result_code);
            }
            Action::Return(task) => self.return_through_recents(task)?,
            Action::Swipe(task) => self.swipe(task)?,
            Action::Kill { activity, user } => self.kill(activity, user)?,
            Action::MoveToFront(task) => {
                let task = self.live_task(task)?;
                self.trace.decide(Rule::MoveToFront);
                self.bring_to_front(task);
            }
            Action::MoveToBack(task) => {
                let task = self.live_task(task)?;
                self.trace.decide(Rule::MoveToBack);
                self.send_to_back(task);
            }
        }
        Ok(())
    }

    fn live_instance(&self, id: InstanceId) -> Result<usize, Refusal> {
        self.state.position(id).ok_or(Refusal::NoSuchInstance)
    }

    fn live_task(&self, id: TaskId) -> Result<usize, Refusal> {
        self.state.task_position(id).ok_or(Refusal::NoSuchTask)
    }

    fn has(&self, switch: Switch) -> bool {
        self.device.has(switch)
    }

    /// The activity of the instance at `at`.
    fn activity_at(&self, at: usize) -> &'a Activity {
        self.device.activity(self.state.instances[at].activity())
    }

    /// The activity that is the identity of the app's task at `task`.
    fn identity_of(&self, task: usize) -> &'a Activity {
        self.device
            .activity(self.state.tasks[task].identity.activity)
    }
}
