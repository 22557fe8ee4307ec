//! The guests' installed activities, and which of them an intent means.

mod filter;
mod group;
mod mime_type;
mod pattern;
mod registry;
mod uri_parts;

pub use filter::IntentFilter;
pub use group::UriRelativeFilterGroup;
pub use pattern::{Pattern, PatternError};
pub(crate) use registry::{Affinity, App, Declared, Installed, Registry};

use crate::ActivityInfo;

/// A guest app's manifest, as far as activities go.  No intent reaches a disabled one.
///
/// ```
/// use backstack::{ActivityInfo, ComponentName, IntentFilter, Package};
///
/// let viewer = ActivityInfo::new(ComponentName::new("com.example", "com.example.Viewer"));
/// let images = IntentFilter::new("android.intent.action.VIEW")
///     .with_category(IntentFilter::CATEGORY_DEFAULT)
///     .with_mime_type("image/*");
/// let package = Package::new("com.example").with_filtered_activity(viewer, [images]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Package {
    name: String,
    shared_user_id: Option<String>,
    activities: Vec<(ActivityInfo, Vec<IntentFilter>)>,
}

impl Package {
    /// A package without activities.
    pub fn new(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            shared_user_id: None,
            activities: Vec::new(),
        }
    }

    /// This package with one more activity or alias, which only explicit intents reach.
    #[must_use]
    pub fn with_activity(self, activity: ActivityInfo) -> Self {
        self.with_filtered_activity(activity, [])
    }

    /// This package with one more activity or alias, and its `<intent-filter>` elements.
    #[must_use]
    pub fn with_filtered_activity(
        mut self,
        activity: ActivityInfo,
        filters: impl IntoIterator<Item = IntentFilter>,
    ) -> Self {
        self.activities
            .push((activity, filters.into_iter().collect()));
        self
    }

    /// This package with an `android:sharedUserId`. Packages that share one count as one app: they
    /// share affinities and processes, and reach each other's unexported activities. The container
    /// has to check their signatures.
    #[must_use]
    pub fn with_shared_user_id(mut self, id: &str) -> Self {
        self.shared_user_id = Some(id.to_owned());
        self
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }
}

/// What an intent resolves to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Resolution {
    /// No activity of this user.
    NoMatch,
    /// The only match, or the one whose filter has the highest priority.
    One(ActivityInfo),
    /// Android would ask the user. The highest priority and then the closest match come first.
    Several(Vec<ActivityInfo>),
}
