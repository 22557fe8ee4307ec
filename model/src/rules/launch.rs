//! A start on its way through the rules.

use std::cell::Cell;

use crate::installed::Activity;
use crate::state::{Marks, Origin};
use crate::{
    ActivityId, Device, DisplayId, Filter, Flags, InstanceId, Intent, IntentPackage, LaunchMode,
    ProcessId, ReceivedIntent, Request, TaskId, UserId,
};

/// Where a start comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    Home,
    Context,
    Instance(InstanceId),
    Task(TaskId),
}

/// The caller of a start, looked up.
#[derive(Clone, Copy)]
pub(super) struct Sender<'a> {
    /// An activity of the calling app.
    pub(super) app: &'a Activity,
    /// `None`: one in which no activity runs.
    pub(super) process: Option<ProcessId>,
    pub(super) source: Source,
    pub(super) user: UserId,
}

pub(super) struct Launch<'a> {
    /// The name that was started, which may be an alias.
    activity: ActivityId,
    pub(super) filter: Filter,
    package: IntentPackage,
    /// Private, so that no rule reads a flag without `flags_read` knowing.
    flags: Flags,
    flags_read: Cell<Flags>,
    /// Those that no rule has overwritten, and so still say something about the intent.
    flags_as_sent: Flags,
    pub(super) target: &'a Activity,
    pub(super) source: Source,
    pub(super) user: UserId,
    pub(super) request: Option<Request>,
    /// The display that the caller asked for.
    pub(super) display: Option<DisplayId>,
    /// `None`: the launcher calls.
    pub(super) sender: Option<Sender<'a>>,
    /// The caller is in the background, so nothing comes to the front.
    pub(super) in_background: bool,
    /// The instance that was given the intent. No second one is.
    pub(super) receiver: Option<InstanceId>,
    /// It has made an instance, or brought a task or an instance to the top.
    pub(super) changes_top: bool,
    /// The display from which it has moved its task.
    pub(super) left_display: Option<DisplayId>,
    /// Among the intents of `startActivities`.
    pub(super) place: usize,
}

impl<'a> Launch<'a> {
    pub(super) fn new(device: &'a Device, intent: Intent, source: Source, user: UserId) -> Self {
        Self {
            activity: intent.target,
            filter: intent.filter,
            package: intent.package,
            flags: intent.flags,
            flags_read: Cell::default(),
            flags_as_sent: Flags::all(),
            target: device.activity(intent.target),
            source,
            user,
            request: None,
            display: None,
            sender: None,
            in_background: false,
            receiver: None,
            changes_top: false,
            left_display: None,
            place: 0,
        }
    }

    /// Whether any of `flags` is set.
    pub(super) fn has(&self, flags: Flags) -> bool {
        self.flags_read
            .set(self.flags_read.get() | flags & self.flags_as_sent);
        self.flags.intersects(flags)
    }

    pub(super) fn set(&mut self, flags: Flags, on: bool) {
        self.flags.set(flags, on);
        self.flags_as_sent.remove(flags);
    }

    /// The intent's flags on which the outcome so far can depend. The rules test a flag last among
    /// their conditions, to keep this small.
    pub(super) fn flags_read(&self) -> Flags {
        self.flags_read.get()
    }

    pub(super) fn caller(&self) -> Option<InstanceId> {
        match self.source {
            Source::Instance(caller) => Some(caller),
            _ => None,
        }
    }

    pub(super) fn aims_at(&self, activity: &Activity) -> bool {
        self.target.counts_as == activity.counts_as
    }

    pub(super) fn is_single_top(&self) -> bool {
        self.target.mode == LaunchMode::SingleTop || self.has(Flags::SINGLE_TOP)
    }

    pub(super) fn clears_task(&self) -> bool {
        self.has(Flags::NEW_TASK) && self.has(Flags::CLEAR_TASK)
    }

    pub(super) fn asks_for_home_beneath(&self) -> bool {
        self.has(Flags::NEW_TASK) && self.has(Flags::TASK_ON_HOME)
    }

    pub(super) fn reopens_document(&self) -> bool {
        self.has(Flags::NEW_DOCUMENT) && !self.has(Flags::MULTIPLE_TASK)
    }

    /// `drops_adjacent`: `LAUNCH_ADJACENT` stays only with `NEW_TASK` and a calling activity.
    pub(super) fn received_by(
        &self,
        to: InstanceId,
        creates: bool,
        drops_adjacent: bool,
    ) -> ReceivedIntent {
        let mut intent = Intent::new(self.activity, self.flags, self.filter);
        intent.package = self.package;
        if self.target.excluded_from_recents {
            intent.flags |= Flags::EXCLUDE_FROM_RECENTS;
        }
        if drops_adjacent && (self.caller().is_none() || !self.flags.contains(Flags::NEW_TASK)) {
            intent.flags -= Flags::LAUNCH_ADJACENT;
        }
        ReceivedIntent {
            to,
            intent,
            creates,
            place: self.place,
        }
    }

    /// Its intent, with no flags but those of `kept`.
    pub(super) fn origin(&self, kept: Marks) -> Origin {
        self.has(kept.flags());
        let mut marks = Marks::of(self.flags);
        if self.target.no_history {
            marks |= Marks::NO_HISTORY;
        }
        if self.target.excluded_from_recents {
            marks |= Marks::EXCLUDED_FROM_RECENTS;
        }
        Origin {
            activity: self.activity,
            filter: self.filter,
            package: self.package,
            marks: marks & kept,
        }
    }
}
