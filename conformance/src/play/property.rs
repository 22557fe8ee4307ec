//! The properties that a container must keep.

use std::fmt;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Property {
    MatchesReference,
    SingleInstanceUnique,
    SingleInstanceAlone,
    NoOrphanTask,
    NoOrphanActivity,
    UsersIsolated,
    SlotsConsistent,
    LaunchesDrain,
    ResultsAnsweredOnce,
    OneResumed,
    LifecycleOrder,
}

impl Property {
    pub(crate) const ALL: [Self; 11] = [
        Self::MatchesReference,
        Self::SingleInstanceUnique,
        Self::SingleInstanceAlone,
        Self::NoOrphanTask,
        Self::NoOrphanActivity,
        Self::UsersIsolated,
        Self::SlotsConsistent,
        Self::LaunchesDrain,
        Self::ResultsAnsweredOnce,
        Self::OneResumed,
        Self::LifecycleOrder,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::MatchesReference => "matches-reference",
            Self::SingleInstanceUnique => "single-instance-unique",
            Self::SingleInstanceAlone => "single-instance-alone",
            Self::NoOrphanTask => "no-orphan-task",
            Self::NoOrphanActivity => "no-orphan-activity",
            Self::UsersIsolated => "users-isolated",
            Self::SlotsConsistent => "slots-consistent",
            Self::LaunchesDrain => "launches-drain",
            Self::ResultsAnsweredOnce => "results-answered-once",
            Self::OneResumed => "one-resumed",
            Self::LifecycleOrder => "lifecycle-order",
        }
    }

    pub(crate) fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|known| known.name() == name)
    }
}

impl fmt::Display for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A property that a move broke.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Fault {
    pub(crate) property: Property,
    /// What went wrong, in a sentence.
    pub(crate) detail: String,
}
