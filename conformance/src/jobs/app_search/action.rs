//! Actions that name no instance, so that they mean the same in any state and on two devices.

use backstack_model::{Action, ActivityId, Caller, Filter, Flags, Start, State};

use super::AppDevice;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum AppAction {
    Tap(ActivityId),
    Start(ActivityId, Flags, StartKind),
    Back,
    Home,
    Kill(ActivityId),
}

/// Who starts an activity, and how.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum StartKind {
    /// The activity on top, which is of the same app.
    Within,
    ForResult,
    /// The caller then finishes, as a splash screen does.
    Finishing,
    /// The application context of this activity's app, as for a notification.
    Context(ActivityId),
    /// The activity on top, which is of another app.
    Link(Filter),
    /// The activity on top opens one of another app, such as a browser tab.
    Outward,
}

impl AppAction {
    pub(crate) fn start(target: ActivityId) -> Self {
        Self::Start(target, Flags::empty(), StartKind::Within)
    }

    pub(crate) fn notification(target: ActivityId) -> Self {
        Self::Start(target, Flags::NEW_TASK, StartKind::Context(target))
    }

    /// The activities that must be installed for it.
    pub(crate) fn activities(self) -> impl Iterator<Item = ActivityId> {
        let named = match self {
            Self::Start(target, _, StartKind::Context(app)) => [Some(target), Some(app)],
            Self::Tap(target) | Self::Start(target, ..) | Self::Kill(target) => {
                [Some(target), None]
            }
            Self::Back | Self::Home => [None, None],
        };
        named.into_iter().flatten()
    }

    /// `None` if nobody could do it now.
    pub(super) fn action(self, device: &AppDevice, state: &State) -> Option<Action> {
        let (target, flags, kind) = match self {
            Self::Tap(activity) => {
                let launch = Action::Launch { activity, user: 0 };
                return device.has_icon(activity).then_some(launch);
            }
            Self::Back => return Some(Action::Back),
            Self::Home => return Some(Action::Home),
            Self::Kill(activity) => return Some(Action::Kill { activity, user: 0 }),
            Self::Start(target, flags, StartKind::Context(app)) => {
                return Some(Start::new(Caller::Context(app), target, flags).into());
            }
            Self::Start(target, flags, kind) => (target, flags, kind),
        };
        let top = state.top()?;
        let same_app = device.activity(top.activity()).package == device.activity(target).package;
        let mut start = Start::new(Caller::Instance(top.id()), target, flags);
        start.request_code = (kind == StartKind::ForResult).then_some(0);
        start.finish_caller = kind == StartKind::Finishing;
        match kind {
            StartKind::Link(filter) if !same_app => start.intent.filter = filter,
            StartKind::Link(_) => return None,
            _ if same_app == (kind == StartKind::Outward) => return None,
            _ => {}
        }
        Some(start.into())
    }
}
