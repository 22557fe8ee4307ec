//! An installed activity, with the manifest's spellings and defaults.

use backstack_model::Declaration;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::is_default;
pub(crate) use crate::domain::{DocumentLaunchMode, LaunchMode};
use crate::support::copy_fields;

pub(crate) const DEFAULT_PACKAGE: &str = "com.example";

/// An `<activity>` or `<activity-alias>`. Keys named like manifest attributes mean the same.
#[serde_with::apply(
    Option => #[serde(default, skip_serializing_if = "is_default")],
    bool => #[serde(default, skip_serializing_if = "is_default")],
)]
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(crate) struct Activity {
    /// Unique in the scenario.
    pub(crate) name: String,
    /// The app that it belongs to.
    #[serde(
        default = "default_package",
        skip_serializing_if = "is_default_package"
    )]
    pub(crate) package: String,
    /// Makes this an alias, with all the attributes of the activity named.
    pub(crate) target_activity: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) launch_mode: LaunchMode,
    /// Absent: the package. Empty: none.
    pub(crate) task_affinity: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) document_launch_mode: DocumentLaunchMode,
    pub(crate) no_history: bool,
    pub(crate) allow_task_reparenting: bool,
    pub(crate) clear_task_on_launch: bool,
    pub(crate) finish_on_task_launch: bool,
    pub(crate) always_retain_task_state: bool,
    pub(crate) relinquish_task_identity: bool,
    pub(crate) exclude_from_recents: bool,
    /// Absent: Android's default, which is true for documents only.
    pub(crate) auto_remove_from_recents: Option<bool>,
    /// How many of its documents Recents keeps. Absent: 8. Android holds it between 1 and 24.
    pub(crate) max_recents: Option<u16>,
    pub(crate) process: Option<String>,
    /// Its theme is translucent.
    pub(crate) translucent: bool,
    #[serde_with(skip_apply)]
    #[serde(default = "yes", skip_serializing_if = "is_true")]
    pub(crate) exported: bool,
    #[serde_with(skip_apply)]
    #[serde(default = "yes", skip_serializing_if = "is_true")]
    pub(crate) enabled: bool,
    /// It has a launcher icon. A `launch` step or a `launcher` task that names it implies this.
    pub(crate) launcher: bool,
    /// The `targetSdkVersion` of its app. Absent: the newest.
    pub(crate) target_sdk: Option<u32>,
    /// The `sharedUserId` of its app.
    pub(crate) shared_user_id: Option<String>,
    /// Read by `audit`. Steps name their target, so they do not depend on these.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) intent_filters: Vec<IntentFilter>,
}

impl Activity {
    /// An activity of the default package with no attribute set.
    pub(crate) fn new(name: impl Into<String>) -> Self {
        let named = serde_json::json!({"name": name.into()});
        Self::deserialize(named).expect("every other key has a default")
    }

    pub(crate) fn opens_documents(&self) -> bool {
        use DocumentLaunchMode::{Always, IntoExisting};
        matches!(self.document_launch_mode, IntoExisting | Always)
    }
}

/// The attributes that a scenario and the model spell and type in the same way.
macro_rules! copy_attributes {
    ($from:ident => $to:ident) => {
        copy_fields!($from => $to: package target_activity task_affinity no_history
            allow_task_reparenting clear_task_on_launch finish_on_task_launch
            always_retain_task_state relinquish_task_identity exclude_from_recents max_recents
            process translucent exported enabled launcher target_sdk shared_user_id);
        $to.launch_mode = $from.launch_mode.into();
        $to.document_launch_mode = $from.document_launch_mode.into();
    };
}

impl From<&Activity> for Declaration {
    fn from(activity: &Activity) -> Self {
        let mut declared = Self::new(&activity.package, &activity.name);
        copy_attributes!(activity => declared);
        let auto_remove = activity.auto_remove_from_recents;
        declared.auto_remove_from_recents = auto_remove.unwrap_or(activity.opens_documents());
        declared
    }
}

impl From<&Declaration> for Activity {
    fn from(declared: &Declaration) -> Self {
        let mut activity = Self::new(&declared.name);
        copy_attributes!(declared => activity);
        let auto_remove = Some(declared.auto_remove_from_recents);
        activity.auto_remove_from_recents =
            auto_remove.filter(|&it| it != activity.opens_documents());
        activity
    }
}

/// An `<intent-filter>`.
#[serde_with::apply(_ => #[serde(default, skip_serializing_if = "is_default")])]
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(crate) struct IntentFilter {
    pub(crate) actions: Vec<String>,
    pub(crate) categories: Vec<String>,
    pub(crate) data: Vec<FilterData>,
    pub(crate) priority: i32,
}

/// A `<data>` element of an intent filter.
#[serde_with::apply(_ => #[serde(default, skip_serializing_if = "is_default")])]
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(crate) struct FilterData {
    pub(crate) scheme: Option<String>,
    pub(crate) host: Option<String>,
    pub(crate) port: Option<String>,
    pub(crate) path: Option<String>,
    pub(crate) path_prefix: Option<String>,
    pub(crate) path_suffix: Option<String>,
    pub(crate) path_pattern: Option<String>,
    pub(crate) path_advanced_pattern: Option<String>,
    pub(crate) ssp: Option<String>,
    pub(crate) ssp_prefix: Option<String>,
    pub(crate) ssp_pattern: Option<String>,
    pub(crate) mime_type: Option<String>,
}

fn default_package() -> String {
    DEFAULT_PACKAGE.to_owned()
}

fn is_default_package(package: &str) -> bool {
    package == DEFAULT_PACKAGE
}

fn yes() -> bool {
    true
}

fn is_true(value: &bool) -> bool {
    *value
}
