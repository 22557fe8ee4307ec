//! An installed activity, with the manifest's spellings and defaults.

use backstack_model::Declaration;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::is_default;
use crate::support::{copy_fields, mirror_enum};

pub(crate) const DEFAULT_PACKAGE: &str = "com.example";

/// An `<activity>` or `<activity-alias>`. Keys named like manifest attributes mean the same.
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
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) target_activity: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) launch_mode: LaunchMode,
    /// Absent: the package. Empty: none.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) task_affinity: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) document_launch_mode: DocumentLaunchMode,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) no_history: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) allow_task_reparenting: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) clear_task_on_launch: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) finish_on_task_launch: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) always_retain_task_state: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) relinquish_task_identity: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) exclude_from_recents: bool,
    /// Absent: Android's default, which is true for documents only.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) auto_remove_from_recents: Option<bool>,
    /// How many of its documents Recents keeps. Absent: 8. Android holds it between 1 and 24.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) max_recents: Option<u16>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) process: Option<String>,
    /// Its theme is translucent.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) translucent: bool,
    #[serde(default = "yes", skip_serializing_if = "is_true")]
    pub(crate) exported: bool,
    #[serde(default = "yes", skip_serializing_if = "is_true")]
    pub(crate) enabled: bool,
    /// It has a launcher icon. A `launch` step or a `launcher` task that names it implies this.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) launcher: bool,
    /// The `targetSdkVersion` of its app. Absent: the newest.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) target_sdk: Option<u32>,
    /// The `sharedUserId` of its app.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) shared_user_id: Option<String>,
    /// Read by `audit`. Steps name their target, so they do not depend on these.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) intent_filters: Vec<IntentFilter>,
}

impl Activity {
    /// An activity of the default package with no attribute set.
    pub(crate) fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            package: default_package(),
            target_activity: None,
            launch_mode: LaunchMode::default(),
            task_affinity: None,
            document_launch_mode: DocumentLaunchMode::default(),
            no_history: false,
            allow_task_reparenting: false,
            clear_task_on_launch: false,
            finish_on_task_launch: false,
            always_retain_task_state: false,
            relinquish_task_identity: false,
            exclude_from_recents: false,
            auto_remove_from_recents: None,
            max_recents: None,
            process: None,
            translucent: false,
            exported: true,
            enabled: true,
            launcher: false,
            target_sdk: None,
            shared_user_id: None,
            intent_filters: Vec::new(),
        }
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

mirror_enum! {
    #[derive(Default, JsonSchema)]
    #[serde(rename_all = "camelCase")]
    pub(crate) enum LaunchMode = backstack_model::LaunchMode {
        #[default] Standard, SingleTop, SingleTask, SingleInstance, SingleInstancePerTask,
    } else Standard
}

mirror_enum! {
    #[derive(Default, JsonSchema)]
    #[serde(rename_all = "camelCase")]
    pub(crate) enum DocumentLaunchMode = backstack_model::DocumentLaunchMode {
        #[default] None, IntoExisting, Always, Never,
    } else None
}

/// An `<intent-filter>`.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(crate) struct IntentFilter {
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) actions: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) categories: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) data: Vec<FilterData>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) priority: i32,
}

/// A `<data>` element of an intent filter.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(crate) struct FilterData {
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) scheme: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) host: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) port: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) path: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) path_prefix: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) path_suffix: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) path_pattern: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) path_advanced_pattern: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) ssp: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) ssp_prefix: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) ssp_pattern: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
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
