//! The first half of a start: who asks, for what, and whether they may.

use std::sync::Arc;

use super::record::{Launch, PendingResult};
use super::request::{early_flags, is_main_intent, late_flags};
use super::{Caller, Stack};
use crate::content::shared::Shared;
use crate::resolve::{App, Declared};
use crate::{ActivityId, ActivityResult, Flags, Intent, ResultRequest, StartError, UserId};

/// A caller that the stack knows.
#[derive(Clone)]
pub(super) struct Origin {
    pub(super) user: UserId,
    /// `None` for the launcher.
    pub(super) sender: Option<Sender>,
    pub(super) activity: Option<ActivityId>,
    pub(super) request: Option<ResultRequest>,
    /// How many intents of its call come before this one.
    pub(super) starter: usize,
}

impl Origin {
    pub(super) fn is_context(&self) -> bool {
        self.sender.is_some() && self.activity.is_none()
    }
}

#[derive(Clone)]
pub(super) struct Sender {
    pub(super) app: Shared<App>,
    package: Arc<str>,
    target_sdk: Option<i32>,
}

/// A start that will take place.
pub(super) struct PreparedStart {
    pub(super) launch: Arc<Launch>,
    pub(super) caller: Option<ActivityId>,
    /// Its launch source is home, and no app.
    pub(super) from_home: bool,
    pub(super) pending_result: Option<Arc<PendingResult>>,
    /// As [`Origin::starter`].
    pub(super) starter: usize,
}

/// From this target SDK on, an implicit intent reaches only exported activities, even in its app.
const EXPORTED_ONLY_FROM_SDK: i32 = 34;

impl Stack {
    /// Identifies the caller. `first` is the first intent of its call.
    pub(super) fn origin(&self, caller: Caller, first: &Intent) -> Result<Origin, StartError> {
        let (id, request) = match caller {
            Caller::Activity(id) => (id, None),
            Caller::ForResult(id, request) => (id, Some(request)),
            Caller::Context(user, package) => return self.context_origin(user, package, first),
            Caller::Launcher(user) => {
                return Ok(Origin {
                    user,
                    sender: None,
                    activity: None,
                    request: None,
                    starter: 0,
                });
            }
        };
        if request.is_some() && first.flags().contains(Flags::FORWARD_RESULT) {
            return Err(StartError::ForwardsAndRequests);
        }
        let id = self.state.current(id);
        let record = self.state.guest(id).ok_or(StartError::UnknownCaller(id))?;
        let activity = record.activity();
        let sender = Sender {
            app: activity.app.clone(),
            package: activity.info.component().package().into(),
            target_sdk: Some(activity.info.target_sdk()),
        };
        Ok(Origin {
            user: activity.user(),
            sender: Some(sender),
            activity: Some(id),
            // A finishing activity can no longer receive a result.
            request: request.filter(|_| !record.finishing),
            starter: 0,
        })
    }

    fn context_origin(
        &self,
        user: UserId,
        package: &str,
        first: &Intent,
    ) -> Result<Origin, StartError> {
        let installed = (self.setup.registry.package(user, package))
            .ok_or_else(|| StartError::UnknownPackage(package.to_owned()))?;
        let target_sdk = installed.target_sdk;
        // Android 7 and 8 lost the check by accident, and apps that target them stay exempt.
        if !first.flags().contains(Flags::NEW_TASK) && !matches!(target_sdk, Some(24..=27)) {
            return Err(StartError::NeedsNewTask);
        }
        let sender = Sender {
            app: installed.app.clone(),
            package: package.into(),
            target_sdk,
        };
        Ok(Origin {
            user,
            sender: Some(sender),
            activity: None,
            request: None,
            starter: 0,
        })
    }

    /// The activity that `intent` means, if the caller may start it.
    pub(super) fn target(
        &self,
        origin: &Origin,
        intent: &Intent,
    ) -> Result<Arc<Declared>, StartError> {
        let sender = origin.sender.as_ref();
        let own = |it: &Declared| sender.is_some_and(|sender| sender.app == it.app);
        let old = sender
            .and_then(|it| it.target_sdk)
            .is_some_and(|it| it < EXPORTED_ONLY_FROM_SDK);
        let reachable = |it: &Declared| it.info.is_exported() || (old && own(it));
        match self.setup.registry.resolve(origin.user, intent, reachable) {
            Ok(target) if target.info.is_exported() || own(target) => Ok(target.clone()),
            Ok(target) => Err(StartError::NotExported(target.info.component().clone())),
            Err(none) if none.is_empty() => Err(StartError::NoMatch),
            Err(several) => Err(StartError::Ambiguous(
                several
                    .iter()
                    .map(|it| it.info.component().clone())
                    .collect(),
            )),
        }
    }

    /// Fixes up the flags and decides who, if anyone, gets the result.
    pub(super) fn prepare(
        &mut self,
        origin: Origin,
        target: Arc<Declared>,
        intent: Intent,
    ) -> PreparedStart {
        let Origin {
            sender,
            activity: caller,
            request,
            starter,
            ..
        } = origin;
        let from_home = sender.is_none();
        let from_launcher_icon = from_home && is_main_intent(&intent);
        if from_home {
            self.state.put_home_in_front();
        }
        let mut pending_result =
            caller.and_then(|caller| self.pending_result_of_start(caller, request, &intent));
        let flags = early_flags(intent.flags(), &target.info);
        if let Some(pending) = pending_result.take_if(|_| flags.contains(Flags::NEW_TASK)) {
            self.state.send_result(&pending, ActivityResult::CANCELED);
        }
        let caller_mode = caller.map(|id| self.state.record(id).activity().mode());
        let flags = late_flags(flags, &target.info, caller_mode, pending_result.is_some());
        let intent = match intent.component() {
            Some(_) => intent.with_flags(flags),
            None => intent
                .with_flags(flags)
                .with_component(target.info.component().clone()),
        };
        let sender = sender.map(|it| it.package);
        let launch = Arc::new(
            Launch {
                activity: target,
                intent,
                from_launcher_icon,
                sender,
                digest: 0,
            }
            .with_digest(),
        );
        PreparedStart {
            launch,
            caller,
            from_home,
            pending_result,
            starter,
        }
    }

    /// Android cancels the result of a start whose target is missing or private, be it asked for or
    /// forwarded.
    pub(super) fn refuse(&mut self, origin: Origin, intent: &Intent, error: &StartError) {
        if matches!(error, StartError::NoMatch | StartError::NotExported(_))
            && let Some(caller) = origin.activity
            && let Some(pending) = self.pending_result_of_start(caller, origin.request, intent)
        {
            self.state.send_result(&pending, ActivityResult::CANCELED);
        }
    }

    fn pending_result_of_start(
        &mut self,
        caller: ActivityId,
        request: Option<ResultRequest>,
        intent: &Intent,
    ) -> Option<Arc<PendingResult>> {
        let record = self.state.record_mut(caller);
        if intent.flags().contains(Flags::FORWARD_RESULT) {
            return record
                .pending_result
                .take()
                .filter(|pending| self.state.live(pending.to).is_some());
        }
        let request = request?;
        let calling_activity = record.activity().info.component().clone();
        Some(Arc::new(PendingResult {
            to: caller,
            calling_activity,
            request,
        }))
    }
}
