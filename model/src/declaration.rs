//! What a manifest says about an activity.

/// `android:launchMode`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LaunchMode {
    /// `standard`
    #[default]
    Standard,
    /// `singleTop`
    SingleTop,
    /// `singleTask`
    SingleTask,
    /// `singleInstance`
    SingleInstance,
    /// `singleInstancePerTask`
    SingleInstancePerTask,
}

impl LaunchMode {
    pub(crate) fn is_single_task_or_instance(self) -> bool {
        matches!(self, Self::SingleTask | Self::SingleInstance)
    }

    /// Whether a start clears the task down to an existing instance without being asked to.
    pub(crate) fn clears_top(self) -> bool {
        !matches!(self, Self::Standard | Self::SingleTop)
    }
}

/// `android:documentLaunchMode`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DocumentLaunchMode {
    /// `none`
    #[default]
    None,
    /// `intoExisting`
    IntoExisting,
    /// `always`
    Always,
    /// `never`
    Never,
}

/// An `<activity>` or `<activity-alias>`. An alias has its own `name`, `exported`, `enabled` and
/// `launcher`, and takes everything else from its target.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Declaration {
    /// Unique on the device.
    pub name: String,
    /// The app that it belongs to.
    pub package: String,
    /// Makes this an alias of the activity with that name.
    pub target_activity: Option<String>,
    /// `launchMode`
    pub launch_mode: LaunchMode,
    /// `taskAffinity`. `None`: the package. Empty: no affinity. `:x`: the package and `:x`.
    pub task_affinity: Option<String>,
    /// `documentLaunchMode`
    pub document_launch_mode: DocumentLaunchMode,
    /// `noHistory`
    pub no_history: bool,
    /// `allowTaskReparenting`
    pub allow_task_reparenting: bool,
    /// `clearTaskOnLaunch`
    pub clear_task_on_launch: bool,
    /// `finishOnTaskLaunch`
    pub finish_on_task_launch: bool,
    /// `alwaysRetainTaskState`. No rule reads it: the idle timeout that it guarded is zero or gone.
    pub always_retain_task_state: bool,
    /// `relinquishTaskIdentity`
    pub relinquish_task_identity: bool,
    /// `excludeFromRecents`
    pub exclude_from_recents: bool,
    /// `autoRemoveFromRecents`
    pub auto_remove_from_recents: bool,
    /// `maxRecents`: how many of its documents Recents keeps. `None`: the device's default.
    pub max_recents: Option<u16>,
    /// `process`. `None`: the package. `:x`: the package and `:x`.
    pub process: Option<String>,
    /// Its theme is translucent.
    pub translucent: bool,
    /// `exported`
    pub exported: bool,
    /// `enabled`
    pub enabled: bool,
    /// It has a launcher icon.
    pub launcher: bool,
    /// The `targetSdkVersion` of its app. `None`: the newest.
    pub target_sdk: Option<u32>,
    /// The `sharedUserId` of its app.
    pub shared_user_id: Option<String>,
}

impl Declaration {
    /// An exported activity with no other attribute.
    pub fn new(package: impl Into<String>, name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            package: package.into(),
            target_activity: None,
            launch_mode: LaunchMode::Standard,
            task_affinity: None,
            document_launch_mode: DocumentLaunchMode::None,
            no_history: false,
            allow_task_reparenting: false,
            clear_task_on_launch: false,
            finish_on_task_launch: false,
            always_retain_task_state: false,
            relinquish_task_identity: false,
            exclude_from_recents: false,
            auto_remove_from_recents: false,
            max_recents: None,
            process: None,
            translucent: false,
            exported: true,
            enabled: true,
            launcher: false,
            target_sdk: None,
            shared_user_id: None,
        }
    }

    pub(crate) fn affinity_name(&self) -> Option<String> {
        Some(self.qualified(self.task_affinity.as_deref())).filter(|name| !name.is_empty())
    }

    pub(crate) fn process_name(&self) -> String {
        self.qualified(self.process.as_deref().filter(|name| !name.is_empty()))
    }

    fn qualified(&self, name: Option<&str>) -> String {
        match name {
            None => self.package.clone(),
            Some(name) if name.starts_with(':') => format!("{}{name}", self.package),
            Some(name) => name.to_owned(),
        }
    }
}
