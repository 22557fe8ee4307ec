//! Whether a start may go ahead.

use super::Step;
use super::launch::{Launch, Sender, Source};
use crate::installed::Activity;
use crate::{ActivityId, Caller, Flags, Refusal, Rule, Start, Switch};

impl<'a> Step<'a> {
    /// The checks on the call as a whole. `several`: it is `startActivities`.
    pub(super) fn admit_call(
        &mut self,
        start: &Start,
        several: bool,
    ) -> Result<Sender<'a>, Refusal> {
        let sender = self.sender(start)?;
        if sender.source == Source::Context || !self.device.options().calls_from_elsewhere {
            self.run_caller(sender.process, sender.user);
        }
        if sender.source == Source::Context
            && !self.reads(start, Flags::NEW_TASK)
            && (several || self.context_needs_new_task(sender.app))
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

    pub(super) fn can_reach(&self, id: ActivityId, app: &Activity) -> bool {
        let installed = self.device.activities.get(id.index());
        installed.is_some_and(|target| target.enabled && (target.exported || target.uid == app.uid))
    }

    pub(super) fn admit_to_named_task(&mut self, launch: &Launch<'_>) -> Result<(), Refusal> {
        if matches!(launch.source, Source::Task(_))
            && launch.target.mode.is_single_task_or_instance()
        {
            let refusal = if self.has(Switch::NamedTaskRefusalIsGeneric) {
                Refusal::AndroidRuntime
            } else {
                Refusal::IllegalArgument
            };
            return self.refuse(Rule::SingleIntoNamedTask, refusal);
        }
        Ok(())
    }

    fn sender(&mut self, start: &Start) -> Result<Sender<'a>, Refusal> {
        let (app, source, user) = match start.caller {
            Caller::Instance(id) => {
                // Another process may name a finishing instance, which is a source like any other.
                let named = (self.state.position(id))
                    .filter(|_| self.device.options().calls_from_elsewhere);
                let at = named.map_or_else(|| self.live_instance(id), Ok)?;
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
        let process = match source {
            Source::Instance(_) => Some(app.process),
            _ => app.app_process,
        };
        Ok(Sender {
            app,
            process,
            source,
            user,
        })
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
