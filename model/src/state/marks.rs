//! The bits that instances and tasks carry, and the intents that they remember.

use crate::{ActivityId, Filter, Flags, IntentPackage};

bitflags::bitflags! {
    /// The flags of a remembered intent that later rules read.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub(crate) struct Marks: u16 {
        /// `NEW_DOCUMENT`, which is also `CLEAR_WHEN_TASK_RESET`.
        const DOCUMENT = 1;
        const NO_HISTORY = 1 << 1;
        const NEW_TASK = 1 << 2;
        const ON_HOME = 1 << 3;
        const MULTIPLE_TASK = 1 << 4;
        const EXCLUDED_FROM_RECENTS = 1 << 5;
        const RETAINED_IN_RECENTS = 1 << 6;
        const BROUGHT_TO_FRONT = 1 << 7;
        const FROM_HISTORY = 1 << 8;
        const RESET = 1 << 9;
    }

    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub(crate) struct InstanceMarks: u16 {
        /// It has the launcher's intent, and home was the last to start it.
        const FROM_HOME = 1;
        /// The system wants it to show.
        const VISIBLE = 1 << 1;
        /// It showed when the system last settled.
        const DRAWN = 1 << 2;
        /// It has not been resumed since it last saved its state. Kept only with processes.
        const SAVED = 1 << 3;
        /// It shares its own task's intent, where that often matters. Only then does equality see it.
        const SHARES_INTENT = 1 << 4;
        /// It stays in its task until it has been destroyed, but no longer counts as live.
        const FINISHING = 1 << 5;
        /// It has called `finish()`, so its app resumes it no more.
        const CALLED_FINISH = 1 << 6;
        /// It has called `finish()`, and has no `onPause` to come.
        const PAUSED_FOR_GOOD = 1 << 7;
        /// It has called `finish()`, and has no `onStop` to come.
        const STOPPED_FOR_GOOD = 1 << 8;
        /// It was the last of its process to resume. Kept only for apps that resume one at a time.
        const LAST_OF_PROCESS = 1 << 9;
        /// Its app has resumed it, though the system takes it for paused.
        const RESUMED_IN_APP = 1 << 10;
        /// It has not shown on the display that it is on. A new instance counts as from display 0.
        const NEW_TO_DISPLAY = 1 << 11;
        /// It has been created, and its window has yet to draw.
        const FIRST_FRAME_DUE = 1 << 12;
        /// It was covered without a transition, so it counts as drawn until it next shows.
        const LEFT_DRAWN = 1 << 13;
        /// It left its task while it was pausing, so the system no longer waits for the answer.
        const PAUSE_FORGOTTEN = 1 << 14;
        /// Its process has not been told that its task was hidden.
        const KEEPS_FOREGROUND = 1 << 15;
    }

    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub(crate) struct TaskMarks: u8 {
        const HOME = 1;
        const RELINQUISHES = 1 << 1;
        /// One of its identities had `RESET_TASK_IF_NEEDED`. Kept only while it relinquishes.
        const WAS_RESET = 1 << 2;
        const TOP_TAKEN_FOR_ROOT = 1 << 3;
        /// It was moved to the front of its display, not just uncovered, so it keeps the focus even
        /// while a start has emptied it.
        const HOLDS_FOCUS = 1 << 4;
        /// It has shown. Kept only with Recents.
        const HAS_SHOWN = 1 << 5;
        /// It leaves Recents when it finishes. Kept only with Recents.
        const AUTO_REMOVED = 1 << 6;
        /// It holds the instance that last had the keys on its display. Kept only where it is read.
        const HAD_KEYS = 1 << 7;
    }
}

impl Marks {
    const FLAGS: [(Self, Flags); 10] = [
        (Self::DOCUMENT, Flags::NEW_DOCUMENT),
        (Self::NO_HISTORY, Flags::NO_HISTORY),
        (Self::NEW_TASK, Flags::NEW_TASK),
        (Self::ON_HOME, Flags::TASK_ON_HOME),
        (Self::MULTIPLE_TASK, Flags::MULTIPLE_TASK),
        (Self::EXCLUDED_FROM_RECENTS, Flags::EXCLUDE_FROM_RECENTS),
        (Self::RETAINED_IN_RECENTS, Flags::RETAIN_IN_RECENTS),
        (Self::BROUGHT_TO_FRONT, Flags::BROUGHT_TO_FRONT),
        (Self::FROM_HISTORY, Flags::LAUNCHED_FROM_HISTORY),
        (Self::RESET, Flags::RESET_TASK_IF_NEEDED),
    ];

    pub(crate) fn of(flags: Flags) -> Self {
        let present = Self::FLAGS.iter().filter(|(_, flag)| flags.contains(*flag));
        present.fold(Self::empty(), |marks, (mark, _)| marks | *mark)
    }

    pub(crate) fn flags(self) -> Flags {
        let present = Self::FLAGS.iter().filter(|(mark, _)| self.contains(*mark));
        present.fold(Flags::empty(), |flags, (_, flag)| flags | *flag)
    }
}

/// The intent that created an instance, or that gave a task its identity.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Origin {
    /// The name that was started, which may be an alias.
    pub(crate) activity: ActivityId,
    pub(crate) filter: Filter,
    pub(crate) package: IntentPackage,
    pub(crate) marks: Marks,
}

impl Origin {
    pub(crate) fn keeping(self, marks: Marks) -> Self {
        let marks = self.marks & marks;
        Self { marks, ..self }
    }

    pub(crate) fn has(self, marks: Marks) -> bool {
        self.marks.contains(marks)
    }

    /// The data URI of a `NEW_DOCUMENT` intent, and otherwise none.
    pub(crate) fn document(self) -> u16 {
        if self.has(Marks::DOCUMENT) {
            self.filter.data
        } else {
            Filter::PLAIN.data
        }
    }
}
