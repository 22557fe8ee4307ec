//! Whether a start may go ahead. Nothing here changes the state.

use super::Step;
use super::launch::Source;
use crate::installed::Activity;
use crate::{ActivityId, Caller, Flags, Intent, Refusal, Rule, Start, Switch, UserId};

/// The caller of a start, looked up.
pub(super) struct Sender<'a> {
    /// Any activity of the calling app.
    pub(super) app: &'a Activity,
    pub(super) source: Source,
    pub(super) user: UserId,
}

impl<'a> Step<'a> {
    pub(super) fn admit(&mut self, start: &Start, rest: &[Intent]) -> Result<Sender<'a>, Refusal> {
        let sender = self.sender(start)?;

        if sender.source == Source::Context
            && !self.reads(start, Flags::NEW_TASK)
            && self.context_needs_new_task(sender.app)
        {
            return self.refuse(Rule::ContextNeedsNewTask, Refusal::AndroidRuntime);
        }
        if start.user.is_some_and(|user| user != sender.user) {
            return self.refuse(Rule::OtherUser, Refusal::Security);
        }
        let from_instance = matches!(sender.source, Source::Instance(_));
        if from_instance && start.request_code.is_some() && self.reads(start, Flags::FORWARD_RESULT)
        {
            return self.refuse(Rule::ForwardAndRequest, Refusal::AndroidRuntime);
        }
        let target = self.reachable(start.intent.target, Some(sender.app))?;
        if matches!(sender.source, Source::Task(_)) && target.mode.is_single_task_or_instance() {
            return self.refuse(Rule::SingleIntoNamedTask, Refusal::IllegalArgument);
        }
        for intent in rest {
            self.reachable(intent.target, Some(sender.app))?;
        }
        Ok(sender)
    }

    /// The activity, if `app` may start it. `None` is the launcher.
    pub(super) fn reachable(
        &mut self,
        id: ActivityId,
        app: Option<&Activity>,
    ) -> Result<&'a Activity, Refusal> {
        let installed = self.device.activities.get(id.index());
        let Some(target) = installed.filter(|target| target.enabled) else {
            return self.refuse(Rule::NotFound, Refusal::ActivityNotFound);
        };
        if !target.exported && app.is_none_or(|app| app.uid != target.uid) {
            return self.refuse(Rule::NotExported, Refusal::Security);
        }
        Ok(target)
    }

    /// An app is in the background unless it shows, or has an instance in the front task.
    pub(super) fn is_blocked_in_background(&self, sender: &Sender<'_>) -> bool {
        let vouches = |at: usize| {
            let instance = &self.state.instances[at];
            (instance.lifecycle.is_visible() || self.state.front().span().contains(&at))
                && (self.activity_at(at).uid, instance.user) == (sender.app.uid, sender.user)
        };
        self.device.options().blocks_background_starts
            && !self.has(Switch::NoBackgroundRestriction)
            && !(0..self.state.instances.len()).any(vouches)
    }

    fn sender(&mut self, start: &Start) -> Result<Sender<'a>, Refusal> {
        let (app, source, user) = match start.caller {
            Caller::Instance(id) => {
                let at = self.live_instance(id)?;
                let user = self.state.instances[at].user;
                (self.activity_at(at), Source::Instance(id), user)
            }
            Caller::Task(id) => {
                let task = self.live_task(id)?;
                let user = self.state.tasks[task].user;
                (self.identity_of(task), Source::Task(id), user)
            }
            Caller::Context(member) => match self.device.activities.get(member.index()) {
                Some(app) => (app, Source::Context, start.user.unwrap_or(0)),
                None => return self.refuse(Rule::NotFound, Refusal::ActivityNotFound),
            },
        };
        Ok(Sender { app, source, user })
    }

    /// A bug let such starts through on API 24 to 27, and apps built for those levels rely on it.
    fn context_needs_new_task(&self, app: &Activity) -> bool {
        let lenient_levels = Switch::ContextNeverNeedsNewTask.levels();
        let exempt = app
            .target_sdk
            .is_some_and(|sdk| lenient_levels.contains(&sdk));
        self.has(Switch::ContextAlwaysNeedsNewTask)
            || !(self.has(Switch::ContextNeverNeedsNewTask) || exempt)
    }

    fn reads(&mut self, start: &Start, flag: Flags) -> bool {
        self.trace.note_flags_read(flag);
        start.intent.flags.contains(flag)
    }

    fn refuse<T>(&mut self, rule: Rule, refusal: Refusal) -> Result<T, Refusal> {
        self.trace.decide(rule);
        Err(refusal)
    }
}
