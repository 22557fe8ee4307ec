//! The features beyond those that [`Features`] has room for.

use itertools::Itertools;

use super::{About, Features};
use backstack_model::Action;

use crate::domain::{Misdelivery, Move};
use crate::support::error::Result;
use crate::support::text;

bitflags::bitflags! {
    /// Further things that a subject supports. Each is off until it is declared.
    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub struct MoreFeatures: u64 {
        /// A guest's intent has exactly the flags that Android gives it, such as `BROUGHT_TO_FRONT`.
        const SYSTEM_FLAGS = 1;
        /// Intents have extras.
        const EXTRAS = 1 << 1;
        /// Results have data, and requests a `resultWho`.
        const RESULT_DATA = 1 << 2;
        /// The records tell each activity's calling activity and package.
        const CALLING_ACTIVITY = 1 << 3;
        /// Intents without a component.
        const IMPLICIT_INTENTS = 1 << 4;
        /// A guest removes its own task.
        const FINISH_TASK = 1 << 5;
        /// A guest is stopped or uninstalled, or a user removed.
        const FORCE_STOP = 1 << 6;
        /// Services take slots, until a start finds none.
        const FULL_SLOTS = 1 << 7;
        /// A stub's own `onCreate` runs.
        const MISSED_SWAPS = 1 << 8;
        /// Callbacks that never arrive, name the wrong task or outlive their process, and visits to tasks between two syncs.
        const LOST_CALLBACKS = 1 << 9;
        /// The host ignores a reorder.
        const DROPPED_REORDERS = 1 << 10;
    }
}

impl MoreFeatures {
    /// Such as `force-stop`.
    pub(crate) fn names(self) -> impl Iterator<Item = String> {
        (self.iter_names()).map(|(name, _)| name.to_lowercase().replace('_', "-"))
    }

    /// All but [`Self::DROPPED_REORDERS`], which shows only when the move is made.
    pub(crate) fn needed_by(step: &Move) -> Self {
        let it = match step {
            Move::Act(_, conditions) => conditions,
            Move::Stop { .. } => return Self::FORCE_STOP,
            Move::Misdeliver { fault, .. } if Misdelivery::FURTHER.contains(fault) => {
                return Self::LOST_CALLBACKS;
            }
            _ => return Self::empty(),
        };
        let is_silent_finish = it.silent && matches!(step, Move::Act(Action::Finish { .. }, _));
        let needs = [
            (it.implicit, Self::IMPLICIT_INTENTS),
            (it.by_app, Self::FINISH_TASK),
            (it.slots_full, Self::FULL_SLOTS),
            (it.missed_swaps > 0, Self::MISSED_SWAPS),
            (
                it.lost.is_some() || it.unsynced || is_silent_finish,
                Self::LOST_CALLBACKS,
            ),
        ];
        (needs.into_iter().filter(|it| it.0).map(|it| it.1)).collect()
    }
}

/// Every feature of both kinds, by name.
pub(crate) fn feature_names() -> Vec<String> {
    (Features::all().names().chain(MoreFeatures::all().names())).collect()
}

impl About {
    pub(crate) fn declared(&self) -> impl Iterator<Item = String> {
        self.features.names().chain(self.more_features.names())
    }

    pub(crate) fn lacking(&self) -> impl Iterator<Item = String> {
        (self.features.complement().names()).chain(self.more_features.complement().names())
    }

    pub(crate) fn declare(&mut self, name: &str) -> Result<()> {
        if let Some(it) = (Features::all().iter()).find(|it| it.names().contains(name)) {
            self.features |= it;
        } else if let Some(it) = (MoreFeatures::all().iter()).find(|it| it.names().contains(name)) {
            self.more_features |= it;
        } else {
            let known = feature_names();
            return Err(text::unknown("feature", name, known.iter().map(|it| &**it)));
        }
        Ok(())
    }
}
