use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::opaque::Opaque;
use super::shared::{Shared, is_default};
use super::string::{JavaString, text_of};
use super::{ActivityFlags, ComponentName};

/// `android:launchMode`. The discriminants are Android's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum LaunchMode {
    /// Each start makes an instance.
    #[default]
    Standard,
    /// An instance on top of the task is reused.
    SingleTop,
    /// An instance in the activity's task is reused, and what is above it finishes.
    SingleTask,
    /// One instance, alone in its task.
    SingleInstance,
    /// One instance in each task, as its root.
    SingleInstancePerTask,
}

/// `android:documentLaunchMode`. The discriminants are Android's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum DocumentLaunchMode {
    /// The intent's flags decide.
    #[default]
    None,
    /// One task for each document.
    IntoExisting,
    /// A new task for each start.
    Always,
    /// Never a document, whatever the flags.
    Never,
}

/// What a manifest says about an activity or an alias: an `android.content.pm.ActivityInfo`.
///
/// ```
/// use backstack::{ActivityFlags, ActivityInfo, ComponentName, LaunchMode};
///
/// let inbox = ActivityInfo::new(ComponentName::new("com.example", "com.example.Inbox"))
///     .with_launch_mode(LaunchMode::SingleTask)
///     .with_task_affinity(":mail")
///     .with_flags(ActivityFlags::CLEAR_TASK_ON_LAUNCH);
///
/// assert_eq!(inbox.task_affinity(), Some("com.example:mail"));
/// assert_eq!(inbox.process_name(), "com.example");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct ActivityInfo(pub(crate) Shared<Attributes>);

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Attributes {
    pub(crate) component: ComponentName,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) target_activity: Option<ComponentName>,
    pub(crate) launch_mode: LaunchMode,
    pub(crate) document_launch_mode: DocumentLaunchMode,
    pub(crate) task_affinity: Option<JavaString>,
    pub(crate) process_name: Option<JavaString>,
    pub(crate) flags: ActivityFlags,
    pub(crate) enabled: bool,
    pub(crate) exported: bool,
    pub(crate) translucent: bool,
    pub(crate) uid: i32,
    pub(crate) target_sdk: i32,
    /// The Parcel's other fields by their Android names, where they differ from a fresh object's.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) kept: BTreeMap<String, Opaque>,
}

/// The newest API level whose behaviour the stack gives its guests.
const DEFAULT_TARGET_SDK: i32 = 36;

impl Attributes {
    pub(crate) fn new(component: ComponentName) -> Self {
        let package = Some(component.0.package.clone());
        Self {
            component,
            target_activity: None,
            launch_mode: LaunchMode::default(),
            document_launch_mode: DocumentLaunchMode::default(),
            task_affinity: package.clone(),
            process_name: package,
            flags: ActivityFlags::empty(),
            enabled: true,
            exported: true,
            translucent: false,
            uid: 0,
            target_sdk: DEFAULT_TARGET_SDK,
            kept: BTreeMap::new(),
        }
    }
}

impl ActivityInfo {
    /// An exported, opaque activity with the manifest's defaults, in an app that targets SDK 36.
    pub fn new(component: ComponentName) -> Self {
        Self(Shared::new(Attributes::new(component)))
    }

    /// An `<activity-alias>` of this activity, with the class name `class` and all its attributes.
    #[must_use]
    pub fn alias(&self, class: impl Into<JavaString>) -> Self {
        self.clone().edit(|it| {
            it.target_activity = Some(self.real_component().clone());
            it.component = ComponentName::new(it.component.0.package.clone(), class);
        })
    }

    /// The name by which it is started: for an alias, the alias's.
    pub fn component(&self) -> &ComponentName {
        &self.0.component
    }

    /// The activity that an alias stands for.
    pub fn target_activity(&self) -> Option<&ComponentName> {
        self.0.target_activity.as_ref()
    }

    /// The class that is instantiated: for an alias, its target.
    pub fn real_component(&self) -> &ComponentName {
        self.target_activity().unwrap_or(self.component())
    }

    /// `android:launchMode`
    pub fn launch_mode(&self) -> LaunchMode {
        self.0.launch_mode
    }

    /// `android:documentLaunchMode`
    pub fn document_launch_mode(&self) -> DocumentLaunchMode {
        self.0.document_launch_mode
    }

    /// The full affinity, or `None` if the activity has none.
    pub fn task_affinity(&self) -> Option<&str> {
        text_of(&self.0.task_affinity)
    }

    /// The full name of the process that it runs in.
    pub fn process_name(&self) -> &str {
        self.declared_process_name()
            .unwrap_or(self.component().package())
    }

    /// `ComponentInfo.processName` as it is. Only a decoded one can lack it.
    pub fn declared_process_name(&self) -> Option<&str> {
        text_of(&self.0.process_name)
    }

    /// The yes-or-no attributes.
    pub fn flags(&self) -> ActivityFlags {
        self.0.flags
    }

    /// Whether it can be started at all.
    pub fn is_enabled(&self) -> bool {
        self.0.enabled
    }

    /// Whether other apps may start it.
    pub fn is_exported(&self) -> bool {
        self.0.exported
    }

    /// Whether what lies beneath it stays visible.
    ///
    /// A Parcel names the theme but does not describe it. So a decoded activity is translucent
    /// only if its theme is `Theme.Translucent` itself; for an app's own, call
    /// [`with_translucent`](Self::with_translucent).
    pub fn is_translucent(&self) -> bool {
        self.0.translucent
    }

    /// The app's uid, or 0 if none was given.
    pub fn uid(&self) -> i32 {
        self.0.uid
    }

    /// The app's `targetSdkVersion`.
    pub fn target_sdk(&self) -> i32 {
        self.0.target_sdk
    }

    /// This activity with a launch mode.
    #[must_use]
    pub fn with_launch_mode(self, mode: LaunchMode) -> Self {
        self.edit(|it| it.launch_mode = mode)
    }

    /// This activity with a document launch mode.
    #[must_use]
    pub fn with_document_launch_mode(self, mode: DocumentLaunchMode) -> Self {
        self.edit(|it| it.document_launch_mode = mode)
    }

    /// This activity with an affinity, spelt as in a manifest: `""` is none, and `:x` is the
    /// package followed by `:x`.
    #[must_use]
    pub fn with_task_affinity(self, affinity: &str) -> Self {
        let affinity = self.full_name(affinity);
        self.edit(|it| it.task_affinity = affinity)
    }

    /// This activity in a process, spelt as in a manifest: `""` is the package, and `:x` is the
    /// package followed by `:x`.
    #[must_use]
    pub fn with_process(self, process: &str) -> Self {
        let process = self.full_name(process);
        self.edit(|it| it.process_name = process.or_else(|| Some(it.component.0.package.clone())))
    }

    /// This activity with exactly these yes-or-no attributes.
    #[must_use]
    pub fn with_flags(self, flags: ActivityFlags) -> Self {
        self.edit(|it| it.flags = flags)
    }

    /// This activity, enabled or not.
    #[must_use]
    pub fn with_enabled(self, enabled: bool) -> Self {
        self.edit(|it| it.enabled = enabled)
    }

    /// This activity, exported or not.
    #[must_use]
    pub fn with_exported(self, exported: bool) -> Self {
        self.edit(|it| it.exported = exported)
    }

    /// This activity with a translucent theme or an opaque one.
    #[must_use]
    pub fn with_translucent(self, translucent: bool) -> Self {
        self.edit(|it| it.translucent = translucent)
    }

    /// This activity in an app with this uid.
    #[must_use]
    pub fn with_uid(self, uid: i32) -> Self {
        self.edit(|it| it.uid = uid)
    }

    /// This activity in an app with this `targetSdkVersion`.
    #[must_use]
    pub fn with_target_sdk(self, target_sdk: i32) -> Self {
        self.edit(|it| it.target_sdk = target_sdk)
    }

    fn full_name(&self, name: &str) -> Option<JavaString> {
        match name {
            "" => None,
            _ if name.starts_with(':') => {
                Some(format!("{}{name}", self.component().package()).into())
            }
            _ => Some(name.into()),
        }
    }

    fn edit(self, change: impl FnOnce(&mut Attributes)) -> Self {
        Self(self.0.edit(change))
    }
}
