//! What is installed for each user.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::{IntentFilter, Package};
use crate::content::shared::Shared;
use crate::{
    ActivityFlags, ActivityInfo, ComponentName, GuestProcess, InstallError, Intent, LaunchMode,
    UserId,
};

/// What a uid is on Android: an app, as installed for one user.
#[derive(Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct App {
    pub(crate) user: UserId,
    pub(crate) name: String,
}

/// An affinity with its owner. The host cannot keep guests' affinities apart, as they share a uid.
#[derive(Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Affinity {
    app: Shared<App>,
    single_instance: Option<ComponentName>,
    pub(crate) name: String,
}

impl Affinity {
    /// Whether both are one name in one app, even if one is that of a `singleInstance` activity.
    pub(crate) fn has_same_name(&self, other: &Self) -> bool {
        self.app == other.app && self.name == other.name
    }
}

/// An activity or alias as installed for one user.
#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Declared {
    pub(crate) info: ActivityInfo,
    pub(crate) app: Shared<App>,
    pub(crate) affinity: Option<Shared<Affinity>>,
    pub(crate) process: GuestProcess,
    /// Its place in the manifest, which spreads an app's activities over the stub classes.
    pub(crate) ordinal: usize,
}

impl Declared {
    fn new(info: ActivityInfo, app: &Shared<App>, ordinal: usize) -> Self {
        let single_instance = info.launch_mode() == LaunchMode::SingleInstance;
        let affinity = info.task_affinity().map(|name| {
            Shared::new(Affinity {
                app: app.clone(),
                single_instance: single_instance.then(|| info.real_component().clone()),
                name: name.to_owned(),
            })
        });
        let process = GuestProcess::new(app.user, &app.name, info.process_name());
        Self {
            info,
            app: app.clone(),
            affinity,
            process,
            ordinal,
        }
    }

    /// An activity that is installed on the host. No Java name is like its own.
    pub(crate) fn outside(user: UserId, translucent: bool) -> Self {
        let name = "(outside)".to_owned();
        let class = if translucent {
            "(translucent)"
        } else {
            "(opaque)"
        };
        let info =
            ActivityInfo::new(ComponentName::new(&name, class)).with_translucent(translucent);
        Self::new(info, &Shared::new(App { user, name }), 0)
    }

    pub(crate) fn user(&self) -> UserId {
        self.app.user
    }

    pub(crate) fn mode(&self) -> LaunchMode {
        self.info.launch_mode()
    }

    pub(crate) fn has(&self, attribute: ActivityFlags) -> bool {
        self.info.flags().contains(attribute)
    }

    /// Whether both are one activity of one user. An alias counts as its target.
    pub(crate) fn is(&self, other: &Self) -> bool {
        self.info.real_component() == other.info.real_component() && self.user() == other.user()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Installed {
    pub(crate) app: Shared<App>,
    /// The app's `targetSdkVersion`, which only its activities tell, disabled ones included.
    pub(crate) target_sdk: Option<i32>,
    activities: Vec<(Arc<Declared>, Vec<IntentFilter>)>,
}

impl Installed {
    /// Checks `package` and prepares it for [`Registry::insert`].
    pub(crate) fn new(user: UserId, package: Package) -> Result<Self, InstallError> {
        let mut seen = FxHashSet::default();
        for (info, _) in &package.activities {
            let component = info.component();
            if component.package() != package.name {
                return Err(InstallError::ForeignActivity(component.clone()));
            }
            if !seen.insert(component) {
                return Err(InstallError::DuplicateActivity(component.clone()));
            }
        }
        let name = package
            .shared_user_id
            .map_or(package.name, |id| format!("shared:{id}"));
        let app = Shared::new(App { user, name });
        let target_sdk = package
            .activities
            .first()
            .map(|(info, _)| info.target_sdk());
        let activities = (package.activities.into_iter().enumerate())
            .filter(|(_, (info, _))| info.is_enabled())
            .map(|(at, (info, filters))| (Arc::new(Declared::new(info, &app, at)), filters))
            .collect();
        Ok(Self {
            app,
            target_sdk,
            activities,
        })
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Registry {
    packages: BTreeMap<UserId, BTreeMap<String, Installed>>,
    by_name: FxHashMap<ComponentName, BTreeMap<UserId, Arc<Declared>>>,
}

impl Registry {
    pub(crate) fn insert(&mut self, name: String, package: Installed) {
        let user = package.app.user;
        self.remove(user, &name);
        for (activity, _) in &package.activities {
            let name = activity.info.component().clone();
            self.by_name
                .entry(name)
                .or_default()
                .insert(user, activity.clone());
        }
        self.packages.entry(user).or_default().insert(name, package);
    }

    pub(crate) fn remove(&mut self, user: UserId, name: &str) {
        let Some(packages) = self.packages.get_mut(&user) else {
            return;
        };
        for (activity, _) in packages
            .remove(name)
            .into_iter()
            .flat_map(|it| it.activities)
        {
            if let Entry::Occupied(mut users) =
                self.by_name.entry(activity.info.component().clone())
            {
                users.get_mut().remove(&user);
                if users.get().is_empty() {
                    users.remove();
                }
            }
        }
        if packages.is_empty() {
            self.packages.remove(&user);
        }
    }

    pub(crate) fn package(&self, user: UserId, name: &str) -> Option<&Installed> {
        self.packages.get(&user)?.get(name)
    }

    pub(crate) fn package_names(&self, user: UserId) -> Vec<String> {
        self.packages
            .get(&user)
            .into_iter()
            .flat_map(BTreeMap::keys)
            .cloned()
            .collect()
    }

    pub(crate) fn named(&self, user: UserId, name: &ComponentName) -> Option<&Arc<Declared>> {
        self.by_name.get(name)?.get(&user)
    }

    /// The one activity that `intent` means, or else all the candidates: none or several.
    /// `reachable` says which activities the caller may get through their filters.
    pub(crate) fn resolve(
        &self,
        user: UserId,
        intent: &Intent,
        reachable: impl Fn(&Declared) -> bool,
    ) -> Result<&Arc<Declared>, Vec<&Arc<Declared>>> {
        let intent = match intent.component() {
            None => intent.selector().unwrap_or(intent),
            Some(_) => intent,
        };
        if let Some(name) = intent.component() {
            return self.named(user, name).ok_or_else(Vec::new);
        }
        let mut matches: Vec<_> = (self.packages.get(&user).into_iter().flatten())
            .filter(|(name, _)| intent.package().is_none_or(|only| only == *name))
            .flat_map(|(_, package)| &package.activities)
            .filter(|(activity, _)| reachable(activity))
            .filter_map(|(activity, filters)| {
                // The first filter that is found stands for the activity, though a later one may rank higher.
                let matches = filters.iter().filter_map(|it| it.match_for_start(intent));
                Some((matches.min_by_key(|&(lookup, _)| lookup)?, activity))
            })
            .collect();
        matches.sort_by_key(|&((lookup, rank), activity)| {
            (Reverse(rank), activity.info.component().package(), lookup)
        });
        match matches[..] {
            [(_, only)] => Ok(only),
            [((_, first), best), ((_, second), _), ..] if first.priority > second.priority => {
                Ok(best)
            }
            _ => Err(matches.into_iter().map(|(_, activity)| activity).collect()),
        }
    }
}
