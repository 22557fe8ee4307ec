//! The properties that a container must keep.

use std::ops::Deref;

use backstack_model::Api;

#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    strum::Display,
    strum::EnumString,
    strum::IntoStaticStr,
    strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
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
    InvariantsHold,
    /// Of the Android runner, and of no container.
    RunnerAnswers,
}

impl Property {
    /// Those of a container.
    pub(crate) const ALL: &[Self] = <Self as strum::VariantArray>::VARIANTS
        .split_at(Self::RunnerAnswers as usize)
        .0;

    pub(crate) fn name(self) -> &'static str {
        self.into()
    }

    /// Any other break by the model is a bug in the reference, and nothing can pass against that.
    pub(crate) fn is_broken_by_android(self, api: Api) -> bool {
        match self {
            Self::SingleInstanceUnique => api.level() <= 33,
            Self::SingleInstanceAlone => api.level() != 34,
            Self::OneResumed | Self::ResultsAnsweredOnce => api.level() == 35,
            _ => false,
        }
    }
}

/// A property that a move broke.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Failure {
    pub(crate) property: Property,
    /// What went wrong, in a sentence.
    pub(crate) detail: String,
}

impl Failure {
    /// The model broke `property` by itself.
    pub(crate) fn of_the_model(property: backstack_model::Property, api: Api) -> Self {
        let property = property
            .name()
            .parse()
            .unwrap_or(Property::MatchesReference);
        let detail = match property.is_broken_by_android(api) {
            true => format!("Android itself does this at API {api}"),
            false => format!("the model does this at API {api}, which Android is not known to"),
        };
        Self { property, detail }
    }
}

/// The first failure of each property, in order.
#[derive(Debug, Default)]
pub(crate) struct Failures(Vec<Failure>);

impl Failures {
    #[cold]
    pub(crate) fn add(&mut self, property: Property, detail: impl Into<String>) {
        if self.iter().all(|known| known.property != property) {
            let detail = detail.into();
            self.0.push(Failure { property, detail });
        }
    }

    pub(crate) fn append(&mut self, later: &mut Self) {
        for Failure { property, detail } in later.0.drain(..) {
            self.add(property, detail);
        }
    }

    pub(crate) fn keep_only(&mut self, property: Property) {
        self.0.retain(|it| it.property == property);
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }
}

impl Deref for Failures {
    type Target = [Failure];

    fn deref(&self) -> &[Failure] {
        &self.0
    }
}
