//! What a subject supports. A move that needs more is not made, and is reported as not exercised.

use backstack_model::{Action, ActivityId, DocumentLaunchMode, Flags, Intent, LaunchMode};

use crate::domain::{Installed, Move};

bitflags::bitflags! {
    /// What a subject supports. All support standard activities, affinities, `NEW_TASK`, icon taps, Back, Home and
    /// `finish()`.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub struct Features: u32 {
        /// The launch mode and the flag.
        const SINGLE_TOP = 1;
        /// The launch mode.
        const SINGLE_TASK = 1 << 1;
        /// The launch mode.
        const SINGLE_INSTANCE = 1 << 2;
        /// The launch mode.
        const SINGLE_INSTANCE_PER_TASK = 1 << 3;
        /// The flag.
        const CLEAR_TOP = 1 << 4;
        /// The flag.
        const CLEAR_TASK = 1 << 5;
        /// The flag.
        const MULTIPLE_TASK = 1 << 6;
        /// The flag.
        const REORDER_TO_FRONT = 1 << 7;
        /// `NEW_DOCUMENT` and `documentLaunchMode`.
        const DOCUMENTS = 1 << 8;
        /// `RESET_TASK_IF_NEEDED` from an app, and the attributes that a reset reads.
        const RESET = 1 << 9;
        /// The flag and the attribute.
        const NO_HISTORY = 1 << 10;
        /// The flag.
        const TASK_ON_HOME = 1 << 11;
        /// The flag.
        const PREVIOUS_IS_TOP = 1 << 12;
        /// `relinquishTaskIdentity`
        const RELINQUISH = 1 << 13;
        /// `<activity-alias>`
        const ALIASES = 1 << 14;
        /// Translucent activities.
        const TRANSLUCENCY = 1 << 15;
        /// `startActivityForResult` and `FORWARD_RESULT`.
        const RESULTS = 1 << 16;
        /// Starts that Android refuses.
        const REFUSALS = 1 << 17;
        /// More than one virtual user.
        const USERS = 1 << 18;
        /// `startActivities`
        const START_ALL = 1 << 19;
        /// A guest moves its task to the front or the back.
        const MOVE_TASKS = 1 << 20;
        /// Returning through Recents, and swiping a task away.
        const RECENTS = 1 << 21;
        /// The death of a guest's process.
        const PROCESS_DEATH = 1 << 22;
        /// Held callbacks.
        const RACES = 1 << 23;
        /// Dropped starts, silent swipes, cut lists, early timeouts and stray callbacks.
        const HOST_FAULTS = 1 << 24;
        /// A restart of the container's own process.
        const RESTART = 1 << 25;
        /// The flag, on one fullscreen display.
        const LAUNCH_ADJACENT = 1 << 26;
        /// `Intent.setPackage` on an explicit intent.
        const INTENT_PACKAGE = 1 << 27;
        /// A guest starts an activity that is installed on the host, which joins its task.
        const OUTSIDE_ACTIVITIES = 1 << 28;
        /// The screen goes off, and comes on again.
        const SCREEN = 1 << 29;
    }
}

const BY_FLAG: [(Flags, Features); 12] = [
    (Flags::SINGLE_TOP, Features::SINGLE_TOP),
    (Flags::CLEAR_TOP, Features::CLEAR_TOP),
    (Flags::CLEAR_TASK, Features::CLEAR_TASK),
    (Flags::MULTIPLE_TASK, Features::MULTIPLE_TASK),
    (Flags::REORDER_TO_FRONT, Features::REORDER_TO_FRONT),
    (Flags::NEW_DOCUMENT, Features::DOCUMENTS),
    (Flags::RESET_TASK_IF_NEEDED, Features::RESET),
    (Flags::NO_HISTORY, Features::NO_HISTORY),
    (Flags::TASK_ON_HOME, Features::TASK_ON_HOME),
    (Flags::PREVIOUS_IS_TOP, Features::PREVIOUS_IS_TOP),
    (Flags::FORWARD_RESULT, Features::RESULTS),
    (Flags::LAUNCH_ADJACENT, Features::LAUNCH_ADJACENT),
];

impl Features {
    /// Such as `clear-top`.
    pub(crate) fn names(self) -> impl Iterator<Item = String> {
        (self.iter_names()).map(|(name, _)| name.to_lowercase().replace('_', "-"))
    }

    /// The flags that a subject with these features does not support.
    pub(crate) fn flags_left_out(self) -> Flags {
        let lacking = BY_FLAG.into_iter().filter(|&(_, it)| !self.contains(it));
        lacking.map(|(flag, _)| flag).collect()
    }

    /// All but [`Self::REFUSALS`], which shows only when the move is made.
    pub(crate) fn needed_by(step: &Move, installed: &Installed) -> Self {
        let (action, conditions) = match step {
            Move::Act(action, conditions) => (action, conditions),
            Move::Deliver(_) | Move::Settle => return Self::RACES,
            Move::Timeout | Move::Misdeliver { .. } => return Self::HOST_FAULTS,
            Move::Restart => return Self::RESTART,
            Move::Stop(stop) => return Self::USERS.when(stop.user != 0),
        };
        let mut needed = match action {
            Action::Launch { activity, user } => {
                Self::of_activity(*activity, installed) | Self::USERS.when(*user != 0)
            }
            Action::StartAll { rest, .. } => (rest.iter())
                .map(|intent| Self::of_intent(intent, installed))
                .fold(Self::START_ALL, Self::union),
            Action::Return(_) | Action::Swipe(_) => Self::RECENTS,
            Action::MoveToFront(_) | Action::MoveToBack(_) => Self::MOVE_TASKS,
            Action::ScreenOff | Action::ScreenOn => Self::SCREEN,
            Action::Kill { .. } => Self::PROCESS_DEATH,
            _ => Self::empty(),
        };
        if let Some(start) = step.start() {
            needed |= Self::of_intent(&start.intent, installed)
                | Self::RESULTS.when(start.request_code.is_some())
                | Self::USERS.when(start.user.is_some_and(|user| user != 0));
        }
        let misbehaves =
            conditions.dropped || conditions.silent || conditions.cut_recents.is_some();
        needed | Self::RACES.when(conditions.hold) | Self::HOST_FAULTS.when(misbehaves)
    }

    fn of_intent(intent: &Intent, installed: &Installed) -> Self {
        let by_flag = BY_FLAG.map(|(flag, feature)| feature.when(intent.flags.contains(flag)));
        Self::from_iter(by_flag)
            | Self::INTENT_PACKAGE.when(installed.intent_package(intent).is_some())
            | Self::of_activity(intent.target, installed)
    }

    pub(crate) fn of_activity(id: ActivityId, installed: &Installed) -> Self {
        let Some(declared) = installed.activities.get(id.index()) else {
            return Self::empty();
        };
        let it = installed.attributes(id);
        let by_mode = match it.launch_mode {
            LaunchMode::SingleTop => Self::SINGLE_TOP,
            LaunchMode::SingleTask => Self::SINGLE_TASK,
            LaunchMode::SingleInstance => Self::SINGLE_INSTANCE,
            LaunchMode::SingleInstancePerTask => Self::SINGLE_INSTANCE_PER_TASK,
            _ => Self::empty(),
        };
        let resets =
            it.allow_task_reparenting || it.clear_task_on_launch || it.finish_on_task_launch;
        by_mode
            | Self::DOCUMENTS.when(it.document_launch_mode != DocumentLaunchMode::None)
            | Self::RESET.when(resets)
            | Self::NO_HISTORY.when(it.no_history)
            | Self::RELINQUISH.when(it.relinquish_task_identity)
            | Self::ALIASES.when(declared.target_activity.is_some())
            | Self::TRANSLUCENCY.when(it.translucent)
            | Self::OUTSIDE_ACTIVITIES.when(installed.is_outside(id))
    }

    pub(crate) fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::empty() }
    }
}
