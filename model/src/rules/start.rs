//! A start from beginning to end.

use super::Step;
use super::choose_task::Choice;
use super::delivery::RESULT_CANCELED;
use super::identity::set_launch_source;
use super::inside_task::Outcome;
use super::launch::{Launch, Sender, Source};
use crate::state::{InstanceMarks, Marks, Phase};
use crate::{
    ActivityId, DisplayId, Flags, InstanceId, Intent, LaunchMode, Refusal, Request, Rule, Start,
    Switch, TaskId, UserId,
};

impl<'a> Step<'a> {
    pub(super) fn tap_icon(&mut self, activity: ActivityId, user: UserId) -> Result<(), Refusal> {
        self.reachable(activity, None)?;
        self.home();
        self.settle();
        let mut launch = Launch::new(self.device, Intent::launcher(activity), Source::Home, user);
        launch.display = Some(0);
        let instance = self.start(&mut launch);
        self.request_transition(&launch, instance);
        Ok(())
    }

    /// `rest`: the further intents of `startActivities`.
    pub(super) fn start_activities(
        &mut self,
        start: &Start,
        rest: Option<&[Intent]>,
    ) -> Result<(), Refusal> {
        let sender = self.admit_call(start, rest.is_some())?;
        let caller = match sender.source {
            Source::Instance(caller) => Some(caller),
            _ => None,
        };
        let display = start.display.filter(|_| !self.has(Switch::NoLaunchDisplay));
        let request =
            Option::zip(caller, start.request_code).map(|(to, code)| Request { to, code });
        let mut intents = rest.unwrap_or_default().iter().chain([&start.intent]);
        if let Some(caller) = caller.filter(|_| start.finish_caller)
            && intents.all(|intent| self.can_reach(intent.target, sender.app))
        {
            // The app has called `finish()` by the time it hears of the start.
            self.note_finish_called(self.instance_at(caller));
        }
        let rest = rest.unwrap_or_default();
        let only_last = self.has(Switch::OnlyLastIntentNamesDisplay);
        let display_of = |number: usize| display.filter(|_| !only_last || number == rest.len());
        let starters = &mut self.take_starters(1 + rest.len());
        let mut reached = self.with_starter(starters, |step| {
            step.start_one((0, start.intent), sender, request, display_of(0))
        })?;
        for (&intent, number) in rest.iter().zip(1..) {
            self.trace.fire(Rule::StartAll);
            self.acted = true;
            reached = self.with_starter(starters, |step| {
                step.start_next((number, intent), sender, reached, display_of(number))
            })?;
        }
        if let Some(caller) =
            caller.filter(|&id| start.finish_caller && self.live_instance(id).is_ok())
        {
            self.trace.fire(Rule::Finish);
            self.finish_on_request(caller, RESULT_CANCELED);
        }
        Ok(())
    }

    /// Only an instance of the calling app can be the caller of the next intent. After another
    /// app's, the first caller starts it, with `NEW_TASK`.
    fn start_next(
        &mut self,
        (place, mut intent): (usize, Intent),
        mut sender: Sender<'a>,
        previous: Reached,
        display: Option<DisplayId>,
    ) -> Result<Reached, Refusal> {
        if previous.uid == sender.app.uid {
            sender.source = previous.instance.map_or(Source::Context, Source::Instance);
        } else {
            intent.flags |= Flags::NEW_TASK;
        }
        if let Source::Instance(caller) = sender.source
            && self.state.position(caller).is_none()
        {
            sender.source = Source::Context;
        }
        self.start_one((place, intent), sender, None, display)
    }

    fn start_one(
        &mut self,
        (place, intent): (usize, Intent),
        sender: Sender<'a>,
        mut request: Option<Request>,
        display: Option<DisplayId>,
    ) -> Result<Reached, Refusal> {
        if let Source::Instance(caller) = sender.source
            && self.state.instances[self.instance_at(caller)]
                .request
                .is_some()
        {
            self.trace.note_flags_read(Flags::FORWARD_RESULT);
            if intent.flags.contains(Flags::FORWARD_RESULT) {
                request = self.forward_request(caller);
            }
        }
        if let Err(refusal) = self.reachable(intent.target, Some(sender.app)) {
            self.cancel_request(request, Rule::ResultCancelledByRefusal);
            return Err(refusal);
        }
        let source = match sender.source {
            Source::Task(task) if !self.is_listed(task) => Source::Context,
            source => source,
        };
        let mut launch = Launch::new(self.device, intent, source, sender.user);
        (launch.request, launch.display, launch.sender) = (request, display, Some(sender));
        launch.place = place;
        launch.in_background = self.is_in_background(sender.app, sender.user);
        self.admit_to_named_task(&launch)?;
        let instance = self.start(&mut launch);
        self.trace.note_flags_read(launch.flags_read());
        self.show_on_new_display(instance.or(launch.receiver));
        self.request_transition(&launch, instance);
        let uid = instance.and_then(|id| self.state.position(id));
        let uid = uid.map_or(launch.target.uid, |at| self.activity_at(at).uid);
        Ok(Reached { instance, uid })
    }

    /// Returns the instance that Android takes for the one that was started.
    fn start(&mut self, launch: &mut Launch<'_>) -> Option<InstanceId> {
        if launch.target.is_alias {
            self.trace.fire(Rule::Alias);
        }
        self.fix_up_flags(launch);
        let chosen = self.choose_task(launch);
        let task = chosen.map(|(task, _)| task);
        if launch.in_background && !self.may_join_from_background(task, launch) {
            self.trace.decide(Rule::BackgroundStartDropped);
            return None;
        }
        let display = self.choose_display(launch, task);
        let rule = match chosen {
            None => Rule::NewTask,
            Some((_, Choice::Callers))
                if self.has(Switch::CallersTaskHeedsFlagsOnly)
                    && self.reuse_top(launch, display) =>
            {
                return launch.receiver;
            }
            Some((task, choice)) => match self.enter_task(task, choice, display, launch) {
                Ok(rule) => rule,
                Err(reached) => return reached,
            },
        };
        let tried_top = self.has(Switch::CallersTaskHeedsFlagsOnly)
            && chosen.is_some_and(|(_, choice)| choice == Choice::Callers);
        if !tried_top && self.reuse_top(launch, display) {
            self.drop_if_empty(task);
            return launch
                .receiver
                .filter(|_| self.has(Switch::ReusedTopIsNextCaller));
        }
        self.trace.decide(rule);
        launch.changes_top = true;
        Some(match task {
            Some(task) => self.place(task, launch),
            None => self.place_in_new_task(display, launch),
        })
    }

    /// Android does not wait for a pause to show an instance on a display that is new to it.
    fn show_on_new_display(&mut self, reached: Option<InstanceId>) {
        let reached = reached.and_then(|id| self.state.position(id));
        let top = reached.and_then(|at| self.state.top_of(self.state.holder(at)));
        let is_new_there =
            |&top: &usize| self.state.instances[top].has(InstanceMarks::NEW_TO_DISPLAY);
        if let Some(top) = top.filter(is_new_there) {
            self.state.instances[top]
                .marks
                .remove(InstanceMarks::NEW_TO_DISPLAY);
            self.update_visibility_silently();
            if self.state.instances[top].phase.is_attached() || self.in_flight.pauses > 0 {
                self.update_visibility();
            }
            let instance = &self.state.instances[top];
            if instance.phase == Phase::Stopped && instance.has(InstanceMarks::VISIBLE) {
                self.enter(top, Phase::Started);
            }
        }
    }

    fn may_join_from_background(&mut self, task: Option<TaskId>, launch: &Launch<'_>) -> bool {
        let is_callers = |at| {
            launch
                .sender
                .is_some_and(|it| it.app.uid == self.activity_at(at).uid)
        };
        let joins =
            task.is_some_and(|id| self.state.tasks[self.task_at(id)].span().any(is_callers));
        if joins {
            self.trace.fire(Rule::BackgroundStartJoins);
        }
        joins
    }

    /// `Ok`: the rule by which a new instance is wanted. `Err`: the start is over, at this instance.
    fn enter_task(
        &mut self,
        task: TaskId,
        choice: Choice,
        display: DisplayId,
        launch: &mut Launch<'_>,
    ) -> Result<Rule, Option<InstanceId>> {
        let Some(top) = self.state.top_of(self.task_at(task)) else {
            // Only a finishing source leads to a task with nothing live, which the start revives.
            return (choice == Choice::Callers)
                .then_some(Rule::Push)
                .ok_or(None);
        };
        let top = self.state.instances[top].id;
        self.destroy_rival(task, launch);
        if !self.has(Switch::OnlyReuseRewritesLaunchSource) {
            self.rewrite_launch_source(top, launch.source);
        }
        let moved = self.bring_forward_for_start(task, choice, display, launch);
        let outcome = match choice {
            Choice::Found => self.enter_found_task(task, launch),
            Choice::Named => self.enter_named_task(task, launch),
            Choice::Callers if !self.has(Switch::CallersTaskHeedsFlagsOnly) => {
                self.enter_callers_task(task, launch)
            }
            Choice::Callers if launch.has(Flags::CLEAR_TOP) => self.clear_top(task, launch),
            Choice::Callers => self.reorder(task, launch).unwrap_or(Outcome::PUSH),
        };
        if matches!(outcome, Outcome::Raised(_)) {
            launch.changes_top = true;
            self.state.raised_starters |= u8::from(self.has(Switch::StarterRemembersRaise));
        }
        let reached = match outcome {
            Outcome::WantsInstance(rule) => return Ok(rule),
            Outcome::Raised(raised) if self.has(Switch::RaisedIsNextCaller) => Some(raised),
            _ if self.live_instance(top).is_ok() => Some(top),
            _ => (self.state.top_of(self.task_at(task))).map(|at| self.state.instances[at].id),
        };
        if let Some(reached) = reached.filter(|_| self.has(Switch::OnlyReuseRewritesLaunchSource)) {
            self.rewrite_launch_source(reached, launch.source);
        }
        if !launch.in_background {
            if !moved {
                self.move_to_front(self.task_at(task));
            }
            self.resume_front_first();
        }
        Err(reached)
    }

    pub(super) fn rewrite_launch_source(&mut self, id: InstanceId, source: Source) {
        if self.has(Switch::StartRewritesLaunchSource) {
            let at = self.instance_at(id);
            let instance = &mut self.state.instances[at];
            let was_from_home = instance.has(InstanceMarks::FROM_HOME);
            set_launch_source(instance, source);
            if instance.has(InstanceMarks::FROM_HOME) != was_from_home {
                self.trace.fire(Rule::LaunchSourceRewritten);
            }
        }
    }

    fn destroy_rival(&mut self, task: TaskId, launch: &Launch<'_>) {
        let task = self.task_at(task);
        if launch.target.mode == LaunchMode::SingleInstance
            && !self.has(Switch::RivalSingleInstanceSurvives)
            && self.callers_task(launch) == Some(task)
            && let Some(rival) = self.frontmost_instance(launch)
            && self.state.holder(rival) != task
        {
            self.trace.fire(Rule::RivalDestroyed);
            self.destroy(self.state.instances[rival].id);
        }
    }

    /// Hands the intent to the top of the focused task, if that is a running single-top target.
    fn reuse_top(&mut self, launch: &mut Launch<'_>, display: DisplayId) -> bool {
        let Some(top) = self.top_for_start(launch, display) else {
            return false;
        };
        let instance = &self.state.instances[top];
        let single_task = launch.target.mode == LaunchMode::SingleTask;
        let reusable = launch.aims_at(self.activity_at(top))
            && instance.user == launch.user
            && instance.phase.is_attached()
            && !(launch.request.is_some() && self.has(Switch::NoTopReuseForResult))
            && (single_task && self.has(Switch::TopReuseCoversSingleTask)
                || launch.is_single_top());
        if reusable {
            self.trace.decide(Rule::TopReused);
            if !launch.in_background {
                self.resume_tops();
            }
            self.cancel_request(launch.request.take(), Rule::ResultCancelledByTopReuse);
            self.send_intent(top, launch);
        }
        reusable
    }

    /// The top of the display's focused task, past the caller if the start says so.
    pub(super) fn top_for_start(
        &mut self,
        launch: &Launch<'_>,
        display: DisplayId,
    ) -> Option<usize> {
        let span = self.state.tasks[self.focused_task(display)?].span();
        let mut from_top = span.rev().filter(|&at| self.state.instances[at].is_live());
        let top = from_top.next()?;
        if launch.caller() == Some(self.state.instances[top].id)
            && !self.has(Switch::NoPreviousIsTop)
            && launch.has(Flags::PREVIOUS_IS_TOP)
        {
            let beneath = from_top.next();
            self.trace.fire(Rule::PreviousIsTop);
            return beneath;
        }
        Some(top)
    }

    fn drop_if_empty(&mut self, task: Option<TaskId>) {
        let task = task.and_then(|id| self.state.task_position(id));
        if let Some(task) = task.filter(|&task| self.state.tasks[task].span().is_empty()) {
            self.remove_empty_task(task);
        }
    }

    pub(super) fn place(&mut self, task: TaskId, launch: &Launch<'_>) -> InstanceId {
        self.trace.fire(Rule::Push);
        let instance = self.push(self.task_at(task), launch);
        if !launch.in_background {
            self.move_to_front(self.task_at(task));
            self.resume_front_first();
        }
        self.list(self.task_at(task));
        instance
    }

    fn place_in_new_task(&mut self, display: DisplayId, launch: &Launch<'_>) -> InstanceId {
        if launch.display.is_some_and(|display| display != 0) {
            self.trace.fire(Rule::OnDisplay);
        }
        let (task, instance) = self.begin_task(display, launch);
        if self.has(Switch::OnHomeLeavesNoMark) && launch.asks_for_home_beneath() {
            self.put_home_beneath(self.task_at(task), Rule::TaskOnHome);
        }
        if launch.has(Flags::RESET_TASK_IF_NEEDED) {
            self.reset(task, launch);
        }
        self.resume_front_first();
        self.list(self.task_at(task));
        instance
    }

    /// Makes a task in front, with the start's instance in it.
    pub(super) fn begin_task(
        &mut self,
        display: DisplayId,
        launch: &Launch<'_>,
    ) -> (TaskId, InstanceId) {
        let mut kept = self.device.marks_of_identity;
        if self.has(Switch::OnHomeLeavesNoMark) {
            kept.remove(Marks::ON_HOME);
        }
        self.note_focused_task();
        self.focus(display);
        let at = self.state.tasks.len();
        let task = self.create_task(at, launch.origin(kept), launch.user, display);
        let instance = self.push(at, launch);
        self.share_intent(self.state.instances.len() - 1);
        self.move_to_front(at);
        (task, instance)
    }
}

/// Where one intent of `startActivities` ended.
#[derive(Clone, Copy)]
struct Reached {
    /// `None` if Android is left with the record of an instance that it never placed.
    instance: Option<InstanceId>,
    uid: u16,
}
