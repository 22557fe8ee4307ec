//! Actions that name no instance, so that they mean the same in any state and on two devices.

use backstack_model::{Action, ActivityId, Caller, Filter, Flags, Start, State};

use super::Stage;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::app) enum Deed {
    Tap(ActivityId),
    Start(ActivityId, Flags, Way),
    Back,
    Home,
    Kill(ActivityId),
}

/// Who starts an activity, and how.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::app) enum Way {
    /// The activity on top, which is of the same app.
    Within,
    ForResult,
    /// The caller then finishes, as a splash screen does.
    Finishing,
    /// The application context of this activity's app, as for a notification.
    Context(ActivityId),
    /// The activity on top, which is of another app.
    Link(Filter),
}

impl Deed {
    pub(in crate::app) fn start(target: ActivityId) -> Self {
        Self::Start(target, Flags::empty(), Way::Within)
    }

    pub(in crate::app) fn notification(target: ActivityId) -> Self {
        Self::Start(target, Flags::NEW_TASK, Way::Context(target))
    }

    /// The activities that must be installed for it.
    pub(in crate::app) fn activities(self) -> impl Iterator<Item = ActivityId> {
        let named = match self {
            Self::Start(target, _, Way::Context(app)) => [Some(target), Some(app)],
            Self::Tap(target) | Self::Start(target, ..) | Self::Kill(target) => {
                [Some(target), None]
            }
            Self::Back | Self::Home => [None, None],
        };
        named.into_iter().flatten()
    }

    /// `None` if nobody could do it now.
    pub(super) fn action(self, stage: &Stage, state: &State) -> Option<Action> {
        let (target, flags, way) = match self {
            Self::Tap(activity) => {
                return stage
                    .has_icon(activity)
                    .then_some(Action::Launch { activity, user: 0 });
            }
            Self::Back => return Some(Action::Back),
            Self::Home => return Some(Action::Home),
            Self::Kill(activity) => return Some(Action::Kill { activity, user: 0 }),
            Self::Start(target, flags, Way::Context(app)) => {
                return Some(Start::new(Caller::Context(app), target, flags).into());
            }
            Self::Start(target, flags, way) => (target, flags, way),
        };
        let top = state.top()?;
        let same_app = stage.activity(top.activity()).package == stage.activity(target).package;
        let mut start = Start::new(Caller::Instance(top.id()), target, flags);
        start.request_code = (way == Way::ForResult).then_some(0);
        start.finish_caller = way == Way::Finishing;
        match way {
            Way::Link(filter) if !same_app => start.intent.filter = filter,
            Way::Link(_) => return None,
            _ if !same_app => return None,
            _ => {}
        }
        Some(start.into())
    }
}
