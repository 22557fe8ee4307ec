//! A start from beginning to end.

use super::Step;
use super::admit::Sender;
use super::choose_task::Destination;
use super::inside_task::Outcome;
use super::launch::{Launch, Source};
use crate::state::TaskMarks;
use crate::{
    ActivityId, Flags, Intent, LaunchMode, Lifecycle, Refusal, Request, Rule, Start, Switch, UserId,
};

impl Step<'_> {
    pub(super) fn tap_icon(&mut self, activity: ActivityId, user: UserId) -> Result<(), Refusal> {
        self.reachable(activity, None)?;
        self.home();
        self.settle();
        let mut launch = Launch::new(self.device, Intent::launcher(activity), Source::Home, user);
        launch.display = Some(0);
        self.start(launch);
        Ok(())
    }

    pub(super) fn start_activities(
        &mut self,
        start: &Start,
        rest: &[Intent],
    ) -> Result<(), Refusal> {
        let sender = self.admit(start, rest)?;
        let mut launch = Launch::new(self.device, start.intent, sender.source, sender.user);
        let caller = launch.caller();
        if self.is_blocked_in_background(&sender) {
            self.trace.decide(Rule::BackgroundStartDropped);
        } else {
            launch.display = start.display.filter(|_| !self.has(Switch::NoLaunchDisplay));
            launch.request =
                Option::zip(caller, start.request_code).map(|(to, code)| Request { to, code });
            self.start(launch);
            for &intent in rest {
                self.start_next(intent, &sender);
            }
        }
        if start.finish_caller
            && let Some(at) = caller.and_then(|caller| self.state.position(caller))
        {
            self.trace.fire(Rule::Finish);
            self.finish_on_request(at, super::delivery::RESULT_CANCELED);
        }
        Ok(())
    }

    /// Only an instance of the calling app can be the caller of the next intent.
    fn start_next(&mut self, intent: Intent, sender: &Sender<'_>) {
        self.trace.fire(Rule::StartAll);
        let reached = self.reached.take().and_then(|id| self.state.position(id));
        let previous = reached.or(self.state.front().top());
        let source = match previous.filter(|&at| self.activity_at(at).uid == sender.app.uid) {
            Some(at) => Source::Instance(self.state.instances[at].id),
            None => Source::Context,
        };
        self.start(Launch::new(self.device, intent, source, sender.user));
    }

    fn start(&mut self, mut launch: Launch<'_>) {
        self.resolve(&mut launch);
        self.trace.note_flags_read(launch.flags_read());
    }

    fn resolve(&mut self, launch: &mut Launch<'_>) {
        if launch.target.is_alias {
            self.trace.fire(Rule::Alias);
        }
        self.forward_request(launch);
        self.fix_up_flags(launch);
        let outcome = match self.choose_task(launch) {
            Destination::New => return self.start_in_new_task(launch),
            Destination::Found(task) => self.enter_found_task(task, launch),
            Destination::Named(task) => self.enter_named_task(task, launch),
            Destination::Callers(task) if self.has(Switch::CallersTaskHeedsFlagsOnly) => {
                return self.start_by_flags_only(task, launch);
            }
            Destination::Callers(task) => self.enter_callers_task(task, launch),
        };
        if let Outcome::WantsInstance(rule) = outcome
            && !self.reuse_top(launch)
        {
            self.place(launch, rule);
        }
    }

    fn start_in_new_task(&mut self, launch: &mut Launch<'_>) {
        if self.reuse_top(launch) {
            return;
        }
        self.trace.decide(Rule::NewTask);
        let beside_caller = || Some(self.state.tasks[self.callers_task(launch)?].display);
        let display = launch.display.or_else(beside_caller).unwrap_or(0);
        if launch.display.is_some_and(|display| display != 0) {
            self.trace.fire(Rule::OnDisplay);
        }
        self.focus(display);
        let task = self.state.tasks.len();
        self.create_task(
            task,
            launch.origin(self.device.options()),
            launch.user,
            display,
        );
        self.push(launch);
        self.list_new_task(task, launch);
        if launch.asks_for_home_beneath() {
            let lasts = !self.has(Switch::OnHomeLeavesNoMark);
            self.state.tasks[task].marks.set(TaskMarks::ON_HOME, lasts);
            self.put_home_beneath_front();
        }
        if launch.has(Flags::RESET_TASK_IF_NEEDED) {
            self.reset(launch);
        }
    }

    /// The older way into the caller's task: the top is tried before that task comes forward.
    fn start_by_flags_only(&mut self, task: usize, launch: &mut Launch<'_>) {
        if self.reuse_top(launch) {
            return;
        }
        self.bring_forward_for_start(task);
        let outcome = if launch.has(Flags::CLEAR_TOP) {
            self.clear_top(launch)
        } else {
            self.reorder(launch).unwrap_or(Outcome::PUSH)
        };
        if let Outcome::WantsInstance(rule) = outcome {
            self.place(launch, rule);
        }
    }

    /// Hands the intent to the top of the front task, if that is a single-top target.
    fn reuse_top(&mut self, launch: &mut Launch<'_>) -> bool {
        let Some(top) = self.top_for_reuse(launch) else {
            return false;
        };
        let instance = &self.state.instances[top];
        let single_task = launch.target.mode == LaunchMode::SingleTask;
        let reusable = launch.aims_at(self.activity_at(top))
            && instance.user == launch.user
            && instance.lifecycle != Lifecycle::Destroyed
            && !(launch.request.is_some() && self.has(Switch::NoTopReuseForResult))
            && (single_task && self.has(Switch::TopReuseCoversSingleTask)
                || launch.is_single_top());
        if reusable {
            self.trace.decide(Rule::TopReused);
            self.cancel_request(launch, Rule::ResultCancelledByTopReuse);
            self.send_intent(top, launch);
        }
        reusable
    }

    fn top_for_reuse(&mut self, launch: &Launch<'_>) -> Option<usize> {
        let mut from_top = self.state.front().span().rev();
        let top = from_top.next()?;
        if launch.caller() == Some(self.state.instances[top].id)
            && !self.has(Switch::NoPreviousIsTop)
            && launch.has(Flags::PREVIOUS_IS_TOP)
        {
            self.trace.fire(Rule::PreviousIsTop);
            return from_top.next();
        }
        Some(top)
    }

    /// Creates the instance in the front task. `rule` says why one was wanted.
    fn place(&mut self, launch: &Launch<'_>, rule: Rule) {
        self.trace.decide(rule);
        self.trace.fire(Rule::Push);
        let rival = (launch.target.mode == LaunchMode::SingleInstance
            && !self.has(Switch::RivalSingleInstanceSurvives))
        .then(|| self.single_instance(launch));
        self.push(launch);
        if let Some(rival) = rival.flatten() {
            self.trace.fire(Rule::RivalDestroyed);
            self.finish(rival);
            self.remove_empty_tasks();
        }
    }
}
