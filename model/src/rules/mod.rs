//! The rules. A start reads, in order: [`admit`], [`fix_up`], [`choose_task`], [`inside_task`] with
//! [`reset`], and [`start`], which ties them together. The system does that much within the app's
//! call, and asks for the first [`callbacks`]. It does the rest as the apps answer: [`settle`] takes
//! their answers in turn, and [`resume`] and [`visibility`] react.
//!
//! A position is good only until the next change. Across one, rules hold an id.

mod admit;
mod background;
mod callbacks;
mod choose_task;
mod delivery;
mod finish;
mod fix_up;
mod focus;
mod given;
mod identity;
mod inside_task;
mod launch;
mod navigate;
mod order;
mod process;
mod recents;
mod reset;
mod resume;
mod settle;
mod start;
mod starters;
mod transition;
mod trim;
mod visibility;

use self::finish::Ids;
use crate::installed::Activity;
use crate::state::InFlight;
use crate::{Action, Device, DisplayId, InstanceId, Refusal, Rule, State, Switch, TaskId, Trace};

/// One action being carried out.
pub(crate) struct Step<'a> {
    device: &'a Device,
    state: &'a mut State,
    trace: &'a mut Trace,
    in_flight: InFlight,
    /// The task that a start is clearing or resetting. It stays, and keeps the focus, when empty.
    reused: Option<TaskId>,
    /// The task that Recents is destroying. Until that is done it counts as listed.
    trimmed: Option<TaskId>,
    /// Nothing is resumed while several instances are being removed.
    resume_deferred: bool,
    updating_visibility: bool,
    /// A task that is waking its new display, and the display that it still counts as being on.
    changing_display: Option<(TaskId, DisplayId)>,
    /// The instances that their apps have been asked to create, and have yet to.
    launching: Ids,
    /// An earlier intent of this call has begun a transition, which the later ones join.
    in_transition: bool,
    /// The call has returned, and the system is taking the apps' answers.
    settling: bool,
    /// Something has changed that a later refusal does not undo.
    acted: bool,
}

impl<'a> Step<'a> {
    pub(crate) fn new(device: &'a Device, state: &'a mut State, trace: &'a mut Trace) -> Self {
        Self {
            in_flight: state.reopen(),
            device,
            state,
            trace,
            reused: None,
            trimmed: None,
            resume_deferred: false,
            updating_visibility: false,
            changing_display: None,
            launching: Ids::new(),
            in_transition: false,
            settling: false,
            acted: false,
        }
    }

    pub(crate) fn apply(&mut self, action: &Action) -> Result<(), Refusal> {
        if self.state.screen_off && *action != Action::ScreenOn {
            return Err(Refusal::ScreenIsOff);
        }
        match *action {
            Action::Launch { activity, user } => self.tap_icon(activity, user)?,
            Action::Start(ref start) => self.start_activities(start, None)?,
            Action::StartAll {
                ref first,
                ref rest,
            } => self.start_activities(first, Some(rest))?,
            Action::ScreenOff => self.turn_screen_off(),
            Action::ScreenOn => self.turn_screen_on(),
            Action::Back => self.back(),
            Action::Home => self.home(),
            Action::Finish {
                instance,
                result_code,
            } => {
                self.run_process_of(self.live_instance(instance)?);
                self.trace.decide(Rule::Finish);
                self.finish_on_request(instance, result_code);
            }
            Action::Return(task) => self.return_through_recents(task)?,
            Action::Swipe(task) => self.swipe(task)?,
            Action::Kill { activity, user } => self.kill(activity, user)?,
            Action::MoveToFront(task) => self.move_to_front_on_request(self.live_task(task)?),
            Action::MoveToBack(task) => self.move_to_back_on_request(self.live_task(task)?),
        }
        Ok(())
    }

    pub(crate) fn has_acted(&self) -> bool {
        self.acted
    }

    /// Leaves what is in flight in the state, for a later step to go on with.
    pub(crate) fn suspend(self) {
        if !self.in_flight.is_empty() {
            self.state.suspend(self.in_flight);
        }
    }

    fn live_instance(&self, id: InstanceId) -> Result<usize, Refusal> {
        let position = self.state.position(id);
        let live = position.filter(|&at| self.state.instances[at].is_live());
        live.ok_or(Refusal::NoSuchInstance)
    }

    fn live_task(&self, id: TaskId) -> Result<usize, Refusal> {
        let position = self.state.task_position(id);
        let live = position.filter(|&task| self.state.top_of(task).is_some());
        live.ok_or(Refusal::NoSuchTask)
    }

    /// The position of a task that the rule at hand keeps from being removed.
    fn task_at(&self, id: TaskId) -> usize {
        let position = self.state.task_position(id);
        position.expect("a task in use is not removed")
    }

    /// The position of an instance that the rule at hand keeps from being removed.
    fn instance_at(&self, id: InstanceId) -> usize {
        let position = self.state.position(id);
        position.expect("an instance in use is not removed")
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
