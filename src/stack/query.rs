//! Read access to the records.

use std::cmp::Reverse;
use std::fmt;

use smallvec::SmallVec;

use super::Stack;
use super::record::{Process, Record, ReportedState, Task};
use crate::{
    ActivityId, ActivityInfo, ComponentName, Config, Error, GuestProcess, HostTaskId, Intent,
    Resolution, ResultRequest, Slot, Stub, TaskId, Time, Token, UserId,
};

/// Where an activity is in its lifecycle, as far as the callbacks have told.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Lifecycle {
    /// Started, and not yet created.
    Launching,
    /// Created, and not yet resumed.
    Created,
    /// Resumed, and still on top.
    Resumed,
    /// Resumed, and no longer on top.
    Paused,
    /// Stopped.
    Stopped,
    /// Its process has died, and the host keeps its saved state.
    Saved,
    /// Finished, and not yet destroyed. It is in no task.
    Finishing,
}

/// One instance of a guest's activity.
#[derive(Clone, Copy)]
pub struct ActivityView<'a> {
    stack: &'a Stack,
    id: ActivityId,
    record: &'a Record,
}

/// One of the guests' tasks.
#[derive(Clone, Copy)]
pub struct TaskView<'a> {
    stack: &'a Stack,
    place: usize,
    task: &'a Task,
}

/// A slot that has an owner.
#[derive(Clone, Copy, Debug)]
pub struct ProcessView<'a> {
    slot: Slot,
    process: &'a Process,
}

impl Stack {
    /// The configuration.
    pub fn config(&self) -> &Config {
        &self.setup.config
    }

    /// What `intent` means for this user, to a caller outside the app: `resolveActivity` with
    /// `MATCH_DEFAULT_ONLY`. An explicit intent also finds an activity that is not exported.
    ///
    /// Only an explicit MIME type counts. Look up that of a `content:` URI first.
    pub fn resolve(&self, user: UserId, intent: &Intent) -> Resolution {
        match self
            .setup
            .registry
            .resolve(user, intent, |it| it.info.is_exported())
        {
            Ok(only) => Resolution::One(only.info.clone()),
            Err(none) if none.is_empty() => Resolution::NoMatch,
            Err(several) => Resolution::Several(several.iter().map(|it| it.info.clone()).collect()),
        }
    }

    /// The tasks of all users, back to front.
    pub fn tasks(&self) -> impl DoubleEndedIterator<Item = TaskView<'_>> + ExactSizeIterator {
        let numbered = self.state.tasks.iter().enumerate();
        numbered.map(|(place, task)| TaskView {
            stack: self,
            place,
            task,
        })
    }

    /// Every activity: those in tasks from back to front, and then the finishing ones.
    pub fn activities(&self) -> impl Iterator<Item = ActivityView<'_>> {
        self.state.all_records().filter_map(|id| self.activity(id))
    }

    /// One activity, unless it has been destroyed.
    pub fn activity(&self, id: ActivityId) -> Option<ActivityView<'_>> {
        self.state.guest(id).map(|record| ActivityView {
            stack: self,
            id,
            record,
        })
    }

    /// The activity behind the token of a guest's call.
    ///
    /// # Errors
    ///
    /// If the token is unknown or another user's.
    pub fn activity_by_token(&self, user: UserId, token: Token) -> Result<ActivityView<'_>, Error> {
        let activity = self.view(
            *self
                .state
                .tokens
                .get(&token)
                .ok_or(Error::UnknownToken(token))?,
        );
        if activity.user() == user {
            Ok(activity)
        } else {
            Err(Error::WrongUser(user))
        }
    }

    /// The top of the front task, even if it is still launching. `None` while home or an activity
    /// from outside is in front.
    pub fn top_activity(&self) -> Option<ActivityView<'_>> {
        self.activity(self.state.top()?)
    }

    /// The top activity, once it has reported that it is resumed.
    pub fn resumed_activity(&self) -> Option<ActivityView<'_>> {
        self.top_activity()
            .filter(|it| it.lifecycle() == Lifecycle::Resumed)
    }

    /// A user's live activities that have been resumed, the most recent first.
    pub fn recent_activities(&self, user: UserId) -> Vec<ActivityView<'_>> {
        let live = self.state.front_to_back().map(|id| self.view(id));
        let mut used: Vec<_> = live
            .filter(|it| it.user() == user && it.resumed_at().is_some())
            .collect();
        used.sort_by_key(|it| Reverse(it.resumed_at()));
        used
    }

    /// The starts that have neither been created nor timed out, oldest first.
    pub fn pending_launches(&self) -> impl ExactSizeIterator<Item = ActivityView<'_>> {
        self.state.launching.iter().map(|&(id, _)| self.view(id))
    }

    /// The slots that have an owner, lowest first.
    pub fn processes(&self) -> impl Iterator<Item = ProcessView<'_>> {
        self.state
            .slots()
            .map(|(slot, process)| ProcessView { slot, process })
    }

    #[inline]
    fn view(&self, id: ActivityId) -> ActivityView<'_> {
        ActivityView {
            stack: self,
            id,
            record: self.state.record(id),
        }
    }
}

impl<'a> ActivityView<'a> {
    /// The stack's name for it.
    pub fn id(self) -> ActivityId {
        self.id
    }

    /// The virtual user.
    pub fn user(self) -> UserId {
        self.record.activity().user()
    }

    /// The activity or alias that was started.
    pub fn info(self) -> &'a ActivityInfo {
        &self.record.activity().info
    }

    /// The intent that created it.
    pub fn intent(self) -> &'a Intent {
        &self.record.launch.intent
    }

    /// Its task, unless it is finishing.
    pub fn task(self) -> Option<TaskId> {
        (!self.record.finishing).then_some(self.record.task)
    }

    /// The slot of its process.
    pub fn slot(self) -> Slot {
        self.record.slot
    }

    /// The stub that stands for it on the host, once that has been asked for.
    pub fn stub(self) -> Option<Stub> {
        self.record
            .position
            .map(|position| self.record.stub(position.variant))
    }

    /// Its token, once it has been created.
    pub fn token(self) -> Option<Token> {
        self.record.token
    }

    /// Where it is in its lifecycle.
    #[inline]
    pub fn lifecycle(self) -> Lifecycle {
        match self.record.reported {
            _ if self.record.finishing => Lifecycle::Finishing,
            ReportedState::Launching => Lifecycle::Launching,
            ReportedState::Created => Lifecycle::Created,
            ReportedState::Resumed if self.stack.state.top() == Some(self.id) => Lifecycle::Resumed,
            ReportedState::Resumed => Lifecycle::Paused,
            ReportedState::Stopped => Lifecycle::Stopped,
            ReportedState::ProcessDied => Lifecycle::Saved,
        }
    }

    /// Android's `resultTo`: the activity that gets its result, which may have finished, and the
    /// request.
    pub fn result_to(self) -> Option<(ActivityId, &'a ResultRequest)> {
        self.record
            .pending_result
            .as_ref()
            .map(|pending| (pending.to, &pending.request))
    }

    /// `Activity.getCallingActivity`: who gets its result.
    pub fn calling_activity(self) -> Option<&'a ComponentName> {
        self.record
            .pending_result
            .as_ref()
            .map(|pending| &pending.calling_activity)
    }

    /// `Activity.getCallingPackage`: the package of the calling activity.
    pub fn calling_package(self) -> Option<&'a str> {
        self.calling_activity().map(ComponentName::package)
    }

    /// The package that started it, for a result or not. `None` if the launcher did.
    pub fn launched_from_package(self) -> Option<&'a str> {
        self.record.launch.sender.as_deref()
    }

    /// When it was last created.
    pub fn created_at(self) -> Option<Time> {
        self.record.times.created
    }

    /// When it was last resumed.
    pub fn resumed_at(self) -> Option<Time> {
        self.record.times.last_resumed()
    }

    /// When it last left the top after being resumed.
    pub fn paused_at(self) -> Option<Time> {
        self.record.times.paused
    }
}

impl<'a> TaskView<'a> {
    /// The stack's name for it.
    pub fn id(self) -> TaskId {
        self.task.id
    }

    /// The host's task, once it is known.
    pub fn host_id(self) -> Option<HostTaskId> {
        self.task.host()
    }

    /// The virtual user.
    pub fn user(self) -> UserId {
        self.task.identity.activity.user()
    }

    /// The intent that gives it its identity.
    pub fn base_intent(self) -> &'a Intent {
        &self.task.identity.intent
    }

    /// The affinity that it was created with, by which starts find it.
    pub fn affinity(self) -> Option<&'a str> {
        self.task.root_affinity.as_ref().map(|it| it.name.as_str())
    }

    /// Whether home covers it, as of the last [`Stack::sync`].
    pub fn is_behind_home(self) -> bool {
        self.place < self.stack.state.behind_home
    }

    /// Its live guests, root first. There is at least one, unless [`Stack::start_outside`] is used.
    pub fn activities(
        self,
    ) -> impl DoubleEndedIterator<Item = ActivityView<'a>> + ExactSizeIterator {
        let guests = (self.task.activities.iter()).filter_map(|&id| self.stack.activity(id));
        guests.collect::<SmallVec<[_; 8]>>().into_iter()
    }
}

impl<'a> ProcessView<'a> {
    /// The slot.
    pub fn slot(self) -> Slot {
        self.slot
    }

    /// Whose it is.
    pub fn owner(self) -> &'a GuestProcess {
        &self.process.owner
    }

    /// `false` if it has died, and keeps the slot for its saved activities.
    pub fn is_running(self) -> bool {
        self.process.running
    }
}

impl fmt::Debug for ActivityView<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} {:?} {:?}",
            self.id,
            self.info().component(),
            self.lifecycle()
        )
    }
}

impl fmt::Debug for TaskView<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ", self.id())?;
        f.debug_list().entries(self.activities()).finish()
    }
}
