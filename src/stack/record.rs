//! The stack's records: activities, tasks and processes.
//!
//! These types are the snapshot format too. A new key must be optional, and any other change needs a
//! new format version, so a `serde(rename)` gives the key of format 1 where the field's name differs.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHasher;
use serde::{Deserialize, Serialize};

use super::request::is_main_intent;
use crate::content::shared::{Shared, is_default};
use crate::resolve::{Affinity, Declared};
use crate::{
    ActivityFlags, ActivityId, ComponentName, Flags, GuestProcess, HostTaskId, Intent,
    ResultRequest, Slot, Stub, TaskId, Time, Token, Uri,
};

/// One start, once resolved. It outlives its instance as the identity of a task.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Launch {
    pub(super) activity: Arc<Declared>,
    /// With the component and the flags that Android would have filled in.
    pub(super) intent: Intent,
    /// It has the intent of an icon, and home as its launch source, which a later start may change.
    #[serde(rename = "byIcon")]
    pub(super) from_launcher_icon: bool,
    /// The package that sent it, unless the launcher did.
    pub(super) sender: Option<Arc<str>>,
    /// A digest of what counts if it is, or becomes, the identity of a task. Set by `with_digest`.
    #[serde(skip)]
    pub(super) digest: u64,
}

impl Launch {
    pub(super) fn has(&self, flags: Flags) -> bool {
        self.intent.flags().contains(flags)
    }

    /// Copies the launch only if that changes it.
    pub(super) fn set(this: &mut Arc<Self>, flag: Flags, value: bool) {
        if this.has(flag) != value {
            let mut changed = Self::clone(this);
            changed.intent.flags.set(flag, value);
            *this = Arc::new(changed.with_digest());
        }
    }

    /// `Task.returnsToHomeRootTask`, for a task with this identity.
    pub(super) fn returns_to_home(&self) -> bool {
        self.has(Flags::NEW_TASK | Flags::TASK_ON_HOME)
    }

    /// `CLEAR_WHEN_TASK_RESET` is the older name of the bit of `NEW_DOCUMENT`.
    pub(super) fn clears_when_task_reset(&self) -> bool {
        self.has(Flags::NEW_DOCUMENT)
    }

    pub(super) fn is_document(&self) -> bool {
        self.has(Flags::NEW_DOCUMENT)
    }

    pub(super) fn document(&self) -> Option<&str> {
        self.intent
            .data()
            .filter(|_| self.is_document())
            .map(Uri::as_str)
    }

    pub(super) fn is_no_history(&self) -> bool {
        self.has(Flags::NO_HISTORY) || self.activity.has(ActivityFlags::NO_HISTORY)
    }

    /// `Intent.filterEquals`. An alias differs from its target.
    pub(super) fn filter_equals(&self, other: &Self) -> bool {
        let (a, b) = (&self.intent, &other.intent);
        a.component() == b.component()
            && a.package() == b.package()
            && self.activity.user() == other.activity.user()
            && a.is_alike(b)
    }

    pub(super) fn with_digest(self) -> Self {
        let mut hasher = FxHasher::default();
        let activity = (self.activity.user(), self.activity.info.component());
        (activity, self.is_document(), filter_texts(&self.intent)).hash(&mut hasher);
        self.intent.categories().for_each(|it| it.hash(&mut hasher));
        Self {
            digest: hasher.finish(),
            ..self
        }
    }
}

fn filter_texts(intent: &Intent) -> [Option<&str>; 5] {
    [
        intent.package(),
        intent.action(),
        intent.data().map(Uri::as_str),
        intent.mime_type(),
        intent.identifier(),
    ]
}

/// One instance of a guest's activity, or of one from outside.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Record {
    pub(super) launch: Arc<Launch>,
    /// The task that it is in, or was in when it finished.
    pub(super) task: TaskId,
    pub(super) slot: Slot,
    #[serde(rename = "owes")]
    pub(super) pending_result: Option<Arc<PendingResult>>,
    /// `None` until a stub has been asked for.
    #[serde(rename = "seat")]
    pub(super) position: Option<StubPosition>,
    pub(super) token: Option<Token>,
    #[serde(rename = "heard")]
    pub(super) reported: ReportedState,
    /// It has no saved state: its process died between a resume and a stop, or Android has it
    /// resumed where its stub never was, and it has not been stopped since.
    #[serde(rename = "unsaved")]
    pub(super) lacks_saved_state: bool,
    /// It was created beneath a translucent activity and has not been on top since. Its `resumed`
    /// came in passing, and cost it no saved state.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) created_covered: bool,
    /// Its process was started while it was a task's top beneath a translucent task, and it has not
    /// been stopped since. Android resumes it for good, even if the host does so only in passing.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) resumes_on_attach: bool,
    /// It is `noHistory`, and has been visible without being created, beneath a restarted top.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) was_visible_requested: bool,
    #[serde(rename = "exposure")]
    pub(super) visibility: Visibility,
    /// It was visible when the screen went off, or while the host still had a finished stub. Either
    /// may cause its next `stopped`, which then does not mean that it is covered.
    #[serde(rename = "overshadowed")]
    pub(super) ignores_next_stop: bool,
    pub(super) finishing: bool,
    /// The identity of the task that ended with it, for a start that it makes after `finish()`.
    #[serde(rename = "ended")]
    pub(super) ended_task: Option<Arc<Launch>>,
    /// The record that was re-created in its place, and that its last calls are meant for.
    #[serde(rename = "successor")]
    pub(super) replacement: Option<ActivityId>,
    /// It replaces a stub that was never swapped for the guest, and gets no third try.
    #[serde(rename = "secondTry")]
    pub(super) is_retry: bool,
    pub(super) times: Times,
}

impl Record {
    pub(super) fn new(launch: Arc<Launch>, task: TaskId, slot: Slot) -> Self {
        Self {
            launch,
            task,
            slot,
            pending_result: None,
            position: None,
            token: None,
            reported: ReportedState::Launching,
            lacks_saved_state: false,
            created_covered: false,
            resumes_on_attach: false,
            was_visible_requested: false,
            visibility: Visibility::NeverShown,
            ignores_next_stop: false,
            finishing: false,
            ended_task: None,
            replacement: None,
            is_retry: false,
            times: Times::default(),
        }
    }

    pub(super) fn activity(&self) -> &Declared {
        &self.launch.activity
    }

    /// `ActivityRecord.attachedToProcess`
    pub(super) fn is_attached(&self) -> bool {
        self.visibility == Visibility::Shown
    }

    /// Whether it would have no saved state if its process died now.
    pub(super) fn is_unsaved(&self) -> bool {
        self.lacks_saved_state || (self.reported == ReportedState::Resumed && !self.created_covered)
    }

    pub(super) fn set_launch_source(&mut self, is_home: bool) {
        let from_launcher_icon = is_home && is_main_intent(&self.launch.intent);
        if self.launch.from_launcher_icon != from_launcher_icon {
            Arc::make_mut(&mut self.launch).from_launcher_icon = from_launcher_icon;
        }
    }

    pub(super) fn is_translucent(&self) -> bool {
        self.activity().info.is_translucent()
    }

    /// Its stub's position, if that is in `task`.
    pub(super) fn position_in(&self, task: TaskId) -> Option<StubPosition> {
        self.position.filter(|position| position.task == task)
    }

    pub(super) fn stub(&self, variant: u8) -> Stub {
        Stub {
            slot: self.slot,
            translucent: self.is_translucent(),
            variant,
        }
    }
}

/// A result that an activity has yet to return: Android's `resultTo` and `requestCode`. It stays
/// pending when the caller finishes, as on Android.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct PendingResult {
    pub(super) to: ActivityId,
    #[serde(rename = "asker")]
    pub(super) calling_activity: ComponentName,
    pub(super) request: ResultRequest,
}

/// Where a record's stub is on the host.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct StubPosition {
    pub(super) task: TaskId,
    pub(super) variant: u8,
    /// When it was last put on top. Of two stubs in a task, the later one lies higher.
    #[serde(rename = "height")]
    pub(super) z_order: u64,
    /// Its z-order before a reorder that no list of tasks has confirmed yet.
    #[serde(rename = "liftedFrom")]
    pub(super) previous_z_order: Option<u64>,
    /// A callback or a list of tasks has shown that the host took the start.
    pub(super) confirmed: bool,
    /// `REORDER_TO_FRONT` has moved the record, and the stub has yet to follow.
    pub(super) reordered: bool,
    /// It has no token yet, and if it finishes, the stack waits for one. Mostly it has been visible.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) awaits_created: bool,
}

impl StubPosition {
    pub(super) fn new(task: TaskId, variant: u8, z_order: u64) -> Self {
        Self {
            task,
            variant,
            z_order,
            previous_z_order: None,
            confirmed: false,
            reordered: false,
            awaits_created: false,
        }
    }

    pub(super) fn is_fully_confirmed(self) -> bool {
        self.confirmed && self.previous_z_order.is_none()
    }
}

/// Whether Android would have an activity running. Unlike [`ReportedState`], it waits for no
/// callback.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Visibility {
    NeverShown,
    Shown,
    /// Its process has died since it was last visible.
    #[serde(rename = "dormant")]
    ProcessDied,
}

/// An activity's state as the container last reported it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum ReportedState {
    #[serde(rename = "nothing")]
    Launching,
    Created,
    Resumed,
    Stopped,
    /// Also one that was never created, and that a death has uncovered: Android launches neither.
    ProcessDied,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Times {
    pub(super) created: Option<Time>,
    pub(super) resumed: Option<Time>,
    pub(super) paused: Option<Time>,
    /// When it became the top again with no `stopped` in between, so that no `resumed` need follow.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) uncovered: Option<Time>,
}

impl Times {
    pub(super) fn last_resumed(self) -> Option<Time> {
        self.resumed.max(self.uncovered)
    }

    pub(super) fn pause(&mut self, now: Time) {
        if self.resumed.is_some() && self.last_resumed() >= self.paused {
            self.paused = Some(now);
        }
    }
}

/// One task as the guests see it. It always holds a live activity.
#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Task {
    pub(super) id: TaskId,
    pub(super) hosting: Hosting,
    pub(super) identity: Arc<Launch>,
    /// The activity whose intent is the identity's own, and no copy. It may have finished.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) shares_intent_with: Option<ActivityId>,
    /// An identity that it has relinquished had `RESET_TASK_IF_NEEDED`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) earlier_root_was_reset: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) affinity_intent: Option<Arc<AffinityIntent>>,
    #[serde(rename = "firstAffinity")]
    pub(super) root_affinity: Option<Shared<Affinity>>,
    /// Marked by `TASK_ON_HOME`. The host is not told, since it could never be told otherwise.
    pub(super) on_home: bool,
    /// How many stubs the last list lacked for no known reason: their `destroyed` is on its way.
    #[serde(rename = "shortfall")]
    pub(super) missing_stubs: usize,
    /// Whether the host calls it visible, as far as lists and callbacks have told.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) is_shown: bool,
    /// A stub was started with `CLEAR_TASK`, and no list has told yet whether the host took that.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) is_being_cleared: bool,
    /// Root first.
    pub(super) activities: Vec<ActivityId>,
    /// A list has confirmed every start and reorder in it, so the next need only be counted.
    #[serde(skip)]
    pub(super) confirmed: CachedFlag,
}

/// `Task.affinityIntent`: the intent of the activity for which a reset created a task. Starts find
/// the task by it, whatever its identity has become.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct AffinityIntent {
    pub(super) intent: Intent,
    /// It holds the same object, and may have finished.
    pub(super) shared_with: ActivityId,
}

/// A flag that only saves work. Clearing it changes nothing, so it is neither stored nor compared.
#[derive(Clone, Copy, Debug, Default, Eq)]
pub(super) struct CachedFlag(pub(super) bool);

impl PartialEq for CachedFlag {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Clone for Task {
    fn clone(&self) -> Self {
        self.copy_with(self.activities.clone())
    }

    fn clone_from(&mut self, source: &Self) {
        let mut activities = std::mem::take(&mut self.activities);
        activities.clone_from(&source.activities);
        *self = source.copy_with(activities);
    }
}

impl Task {
    fn copy_with(&self, activities: Vec<ActivityId>) -> Self {
        Self {
            identity: self.identity.clone(),
            affinity_intent: self.affinity_intent.clone(),
            root_affinity: self.root_affinity.clone(),
            activities,
            ..*self
        }
    }

    pub(super) fn new(id: TaskId, identity: Arc<Launch>) -> Self {
        Self {
            id,
            hosting: Hosting::None,
            root_affinity: identity.activity.affinity.clone(),
            on_home: identity.returns_to_home(),
            identity,
            shares_intent_with: None,
            earlier_root_was_reset: false,
            affinity_intent: None,
            missing_stubs: 0,
            is_shown: false,
            is_being_cleared: false,
            activities: Vec::new(),
            confirmed: CachedFlag(false),
        }
    }

    pub(super) fn top(&self) -> Option<ActivityId> {
        self.activities.last().copied()
    }

    pub(super) fn host(&self) -> Option<HostTaskId> {
        match self.hosting {
            Hosting::Known(id) => Some(id),
            Hosting::None | Hosting::Requested => None,
        }
    }
}

/// The host task behind a guest's task.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Hosting {
    /// None has been asked for yet.
    None,
    Requested,
    Known(HostTaskId),
}

/// The owner of a slot. A dead one keeps it while it has stubs, which come back in that slot.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Process {
    pub(super) owner: GuestProcess,
    pub(super) running: bool,
    /// How many records run in it, finishing ones included.
    pub(super) records: usize,
}
