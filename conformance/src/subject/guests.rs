//! The installed activities as a container's package manager has them.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use backstack::{
    self as android, ActivityFlags as Flag, ActivityInfo, ComponentName, IntentFilter, Package,
    UserId,
};
use backstack_model::{ActivityId, Declaration, DocumentLaunchMode, Filter, LaunchMode, ProcessId};

use super::intents::{WithEachExtras, with_each_extras};
use crate::domain::Installed;

/// The apps that a container is to install.
pub struct Guests {
    pub(crate) installed: Arc<Installed>,
    /// By [`ActivityId`].
    pub(crate) infos: Vec<ActivityInfo>,
    ids: HashMap<ComponentName, ActivityId>,
    /// Building one hashes its strings, so each is built once.
    pub(super) intents: Vec<(Filter, WithEachExtras)>,
    pub(super) absent: ComponentName,
}

impl Guests {
    pub(crate) fn new(installed: Arc<Installed>) -> Self {
        let device = &installed.device;
        let infos: Vec<ActivityInfo> = device.activities().map(|id| info(&installed, id)).collect();
        let components = infos.iter().map(|info| info.component().clone());
        let filters = installed.filters.all();
        Self {
            ids: components.zip(device.activities()).collect(),
            intents: (filters
                .map(|id| (id, with_each_extras(&installed.filters.parts(id).intent()))))
            .collect(),
            absent: ComponentName::new("not.installed", "NotInstalled"),
            infos,
            installed,
        }
    }

    /// The API level of the device, whose behaviour the guests expect.
    pub fn api_level(&self) -> u32 {
        self.installed.device.api().level()
    }

    /// Every activity and alias.
    pub fn activities(&self) -> &[ActivityInfo] {
        &self.infos
    }

    /// The same by app, with its shared user id and its intent filters.
    pub fn packages(&self) -> Vec<Package> {
        let names = BTreeSet::from_iter(self.infos.iter().map(|it| it.component().package()));
        names.into_iter().map(|name| self.package(name)).collect()
    }

    /// One of those. It is empty if no guest has this name.
    pub fn package(&self, name: &str) -> Package {
        let mut package = match self.shared_user_id(name) {
            Some(id) => Package::new(name).with_shared_user_id(id),
            None => Package::new(name),
        };
        let all = self.infos.iter().zip(self.installed.device.activities());
        for (info, id) in all.filter(|(info, _)| info.component().package() == name) {
            let filters = (self.actions(id))
                .map(|it| IntentFilter::new(it).with_category("android.intent.category.DEFAULT"));
            package = package.with_filtered_activity(info.clone(), filters);
        }
        package
    }

    /// The virtual users. Each has every app installed.
    pub fn users(&self) -> impl Iterator<Item = UserId> {
        self.installed.users.iter().map(|&user| UserId(user.into()))
    }

    /// The actions that an activity has an intent filter for.
    pub(crate) fn actions(&self, id: ActivityId) -> impl Iterator<Item = &str> {
        let own = self.installed.actions.iter().filter(move |it| *it.1 == id);
        own.map(|(action, _)| action.as_str())
    }

    pub(crate) fn activity(&self, component: &ComponentName) -> Option<ActivityId> {
        self.ids.get(component).copied()
    }

    /// See [`Host::start_process`](super::Host::start_process).
    pub(crate) fn process(&self, app: &str, name: &str) -> Option<ProcessId> {
        let device = &self.installed.device;
        let shared = app.strip_prefix("shared:");
        let mut members = device.activities().filter(|&id| {
            let activity = self.installed.attributes(id);
            self.infos[id.index()].process_name() == name
                && (activity.package == app
                    || shared.is_some() && shared == self.shared_user_id(&activity.package))
        });
        members.next().map(|id| device.process(id))
    }

    pub(crate) fn shared_user_id(&self, package: &str) -> Option<&str> {
        let own = (self.installed.activities.iter()).filter(|it| it.package == package);
        own.into_iter().find_map(|it| it.shared_user_id.as_deref())
    }
}

fn info(installed: &Installed, id: ActivityId) -> ActivityInfo {
    let declared = &installed.activities[id.index()];
    let target = attributes(installed.attributes(id));
    let info = match declared.target_activity {
        Some(_) => target.alias(declared.name.as_str()),
        None => target,
    };
    info.with_exported(declared.exported)
        .with_enabled(declared.enabled)
}

fn attributes(it: &Declaration) -> ActivityInfo {
    let mut flags = Flag::empty();
    flags.set(Flag::NO_HISTORY, it.no_history);
    flags.set(Flag::ALLOW_TASK_REPARENTING, it.allow_task_reparenting);
    flags.set(Flag::CLEAR_TASK_ON_LAUNCH, it.clear_task_on_launch);
    flags.set(Flag::FINISH_ON_TASK_LAUNCH, it.finish_on_task_launch);
    flags.set(Flag::ALWAYS_RETAIN_TASK_STATE, it.always_retain_task_state);
    flags.set(Flag::RELINQUISH_TASK_IDENTITY, it.relinquish_task_identity);
    flags.set(Flag::EXCLUDE_FROM_RECENTS, it.exclude_from_recents);
    let mut info = ActivityInfo::new(ComponentName::new(it.package.as_str(), it.name.as_str()))
        .with_flags(flags)
        .with_translucent(it.translucent)
        .with_launch_mode(match it.launch_mode {
            LaunchMode::SingleTop => android::LaunchMode::SingleTop,
            LaunchMode::SingleTask => android::LaunchMode::SingleTask,
            LaunchMode::SingleInstance => android::LaunchMode::SingleInstance,
            LaunchMode::SingleInstancePerTask => android::LaunchMode::SingleInstancePerTask,
            _ => android::LaunchMode::Standard,
        })
        .with_document_launch_mode(match it.document_launch_mode {
            DocumentLaunchMode::IntoExisting => android::DocumentLaunchMode::IntoExisting,
            DocumentLaunchMode::Always => android::DocumentLaunchMode::Always,
            DocumentLaunchMode::Never => android::DocumentLaunchMode::Never,
            _ => android::DocumentLaunchMode::None,
        });
    if let Some(affinity) = &it.task_affinity {
        info = info.with_task_affinity(affinity);
    }
    if let Some(process) = it.process.as_deref().filter(|name| !name.is_empty()) {
        info = info.with_process(process);
    }
    match it.target_sdk {
        Some(sdk) => info.with_target_sdk(sdk.try_into().unwrap_or(i32::MAX)),
        None => info,
    }
}
