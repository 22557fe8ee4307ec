//! What the user and the app may do in a comparison.

use backstack_model::{ActivityId, Flags};

use crate::jobs::app_search::{AppAction, AppDevice, StartKind};

/// The combinations that apps commonly use, simplest first.
const FLAG_SETS: [Flags; 10] = [
    Flags::NEW_TASK,
    Flags::CLEAR_TOP,
    Flags::SINGLE_TOP,
    Flags::REORDER_TO_FRONT,
    Flags::NEW_DOCUMENT,
    Flags::CLEAR_TOP.union(Flags::SINGLE_TOP),
    Flags::NEW_TASK.union(Flags::CLEAR_TOP),
    Flags::NEW_TASK.union(Flags::CLEAR_TASK),
    Flags::NEW_TASK.union(Flags::MULTIPLE_TASK),
    Flags::NEW_TASK
        .union(Flags::CLEAR_TASK)
        .union(Flags::TASK_ON_HOME),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Alphabet {
    /// Icons, a notification for the main screen, starts with no flags, Back and Home: what any app does.
    Everyday,
    /// Also flags, results, contexts and another app's starts: what some apps do.
    Wide,
}

impl Alphabet {
    /// The last activity of the devices is another app's. Earlier actions win a tie.
    pub(super) fn actions(self, devices: &[AppDevice; 2]) -> Vec<AppAction> {
        let mut own = devices[0].model().activities().collect::<Vec<_>>();
        let foreign = own.pop().unwrap_or(ActivityId::UNKNOWN);
        let has_icon = |it: &ActivityId| devices.iter().any(|device| device.has_icon(*it));
        let mut actions = Vec::from_iter(own.iter().copied().filter(has_icon).map(AppAction::Tap));
        let notifies_any = actions.is_empty() || self == Self::Wide;
        let notified = own
            .iter()
            .copied()
            .filter(|it| notifies_any || has_icon(it));
        actions.extend(notified.map(AppAction::notification));
        actions.extend(own.iter().copied().map(AppAction::start));
        actions.extend([AppAction::Back, AppAction::Home]);
        if self == Self::Everyday {
            return actions;
        }
        let kinds = [StartKind::Finishing, StartKind::ForResult].map(|it| (Flags::empty(), it));
        let flag_sets = FLAG_SETS.map(|flags| (flags, StartKind::Within));
        for (flags, kind) in kinds.into_iter().chain(flag_sets) {
            actions.extend(own.iter().map(|&it| AppAction::Start(it, flags, kind)));
        }
        let other_app = StartKind::Context(foreign);
        let can_kill = devices[0].model().options().processes;
        for &it in &own {
            actions.push(AppAction::Start(it, Flags::empty(), StartKind::Context(it)));
            actions.push(AppAction::Start(it, Flags::NEW_TASK, other_app));
            actions.extend(can_kill.then_some(AppAction::Kill(it)));
        }
        actions
    }
}
