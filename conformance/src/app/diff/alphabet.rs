//! What the user and the app may do in a comparison.

use backstack_model::{ActivityId, Flags};

use crate::app::search::{Deed, Stage, Way};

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

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Alphabet {
    /// Icons, starts with no flags, Back and Home: what any app does.
    Everyday,
    /// Also flags, results, contexts and another app's starts: what some apps do.
    Wide,
}

impl Alphabet {
    /// The last activity of the stages is another app's. Earlier deeds win a tie.
    pub(super) fn deeds(self, stages: &[Stage; 2]) -> Vec<Deed> {
        let mut own = stages[0].device().activities().collect::<Vec<_>>();
        let outsider = own.pop().unwrap_or(ActivityId::UNKNOWN);
        let has_icon = |it: &ActivityId| stages.iter().any(|stage| stage.has_icon(*it));
        let mut deeds: Vec<Deed> = own
            .iter()
            .copied()
            .filter(has_icon)
            .map(Deed::Tap)
            .collect();
        if deeds.is_empty() || self == Self::Wide {
            deeds.extend(own.iter().copied().map(Deed::notification));
        }
        deeds.extend(own.iter().copied().map(Deed::start));
        deeds.extend([Deed::Back, Deed::Home]);
        if self == Self::Everyday {
            return deeds;
        }
        for way in [Way::Finishing, Way::ForResult] {
            deeds.extend(own.iter().map(|&it| Deed::Start(it, Flags::empty(), way)));
        }
        for flags in FLAG_SETS {
            deeds.extend(own.iter().map(|&it| Deed::Start(it, flags, Way::Within)));
        }
        for &it in &own {
            deeds.push(Deed::Start(it, Flags::empty(), Way::Context(it)));
            deeds.push(Deed::Start(it, Flags::NEW_TASK, Way::Context(outsider)));
            deeds.extend(
                stages[0]
                    .device()
                    .options()
                    .processes
                    .then_some(Deed::Kill(it)),
            );
        }
        deeds
    }
}
