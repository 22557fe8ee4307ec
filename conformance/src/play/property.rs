//! The properties that a container must keep.

use std::fmt;

use backstack_model::Api;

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

    /// Any other break by the model is a fault in the reference, and nothing can pass against that.
    pub(crate) fn is_broken_by_android(self, api: Api) -> bool {
        match self {
            Self::SingleInstanceUnique => api.level() <= 33,
            Self::SingleInstanceAlone => api.level() <= 30,
            _ => false,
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

impl Fault {
    /// The model broke `property` by itself.
    pub(crate) fn of_the_model(property: backstack_model::Property, api: Api) -> Self {
        let property = Property::from_name(property.name()).unwrap_or(Property::MatchesReference);
        let detail = match property.is_broken_by_android(api) {
            true => format!("Android itself does this at API {api}"),
            false => format!("the model does this at API {api}, which Android is not known to"),
        };
        Self { property, detail }
    }
}
