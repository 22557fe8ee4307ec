//! A start on its way through the rules.

use std::cell::Cell;

use crate::installed::Activity;
use crate::state::{Marks, Origin};
use crate::{
    ActivityId, Device, DisplayId, Filter, Flags, InstanceId, Intent, LaunchMode, Options, Request,
    TaskId, UserId,
};

/// Where a start comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    Home,
    Context,
    Instance(InstanceId),
    Task(TaskId),
}

pub(super) struct Launch<'a> {
    /// The name that was started, which may be an alias.
    activity: ActivityId,
    pub(super) filter: Filter,
    /// Private, so that no rule reads a flag without `flags_read` knowing.
    flags: Flags,
    flags_read: Cell<Flags>,
    /// Those that no rule has overwritten, and so still say something about the intent.
    flags_as_sent: Flags,
    pub(super) target: &'a Activity,
    pub(super) source: Source,
    pub(super) user: UserId,
    pub(super) request: Option<Request>,
    pub(super) display: Option<DisplayId>,
}

impl<'a> Launch<'a> {
    pub(super) fn new(device: &'a Device, intent: Intent, source: Source, user: UserId) -> Self {
        Self {
            activity: intent.target,
            filter: intent.filter,
            flags: intent.flags,
            flags_read: Cell::default(),
            flags_as_sent: Flags::all(),
            target: device.activity(intent.target),
            source,
            user,
            request: None,
            display: None,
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

    /// What is remembered of this start: no more than `options` ask for.
    pub(super) fn origin(&self, options: Options) -> Origin {
        let mut marks = Marks::empty();
        marks.set(Marks::DOCUMENT, self.has(Flags::NEW_DOCUMENT));
        marks.set(Marks::FROM_HOME, self.source == Source::Home);
        let no_history = self.has(Flags::NO_HISTORY) || self.target.no_history;
        marks.set(Marks::NO_HISTORY, no_history);
        if options.recents {
            let excluded =
                self.has(Flags::EXCLUDE_FROM_RECENTS) || self.target.excluded_from_recents;
            marks.set(Marks::EXCLUDED_FROM_RECENTS, excluded);
            marks.set(
                Marks::RETAINED_IN_RECENTS,
                self.has(Flags::RETAIN_IN_RECENTS),
            );
        }
        if options.launch_flags {
            marks.set(Marks::BROUGHT_TO_FRONT, self.has(Flags::BROUGHT_TO_FRONT));
            marks.set(Marks::FROM_HISTORY, self.has(Flags::LAUNCHED_FROM_HISTORY));
        }
        Origin {
            activity: self.activity,
            filter: self.filter,
            marks,
        }
    }
}
