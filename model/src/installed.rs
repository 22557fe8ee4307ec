//! Declarations as the package manager resolves them at one level, with names turned into numbers.

use std::collections::HashMap;
use std::hash::Hash;
use std::num::NonZeroU16;

use crate::levels::Switches;
use crate::{Declaration, DocumentLaunchMode, LaunchMode, Switch};

/// An activity or alias, by its place among the device's declarations.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ActivityId(pub u16);

impl ActivityId {
    /// An activity that no device has.
    pub const UNKNOWN: Self = Self(u16::MAX);

    /// Its place among the declarations.
    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// A process name within one uid. Each user has its own process of that name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ProcessId(pub(crate) u16);

/// Equal for two activities when this level lets their affinities match.
pub(crate) type Affinity = NonZeroU16;

/// Why declarations cannot be installed.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InstallError {
    /// There are more declarations than [`ActivityId`]s.
    #[error("{0} activities are too many: the limit is {MAX_ACTIVITIES}")]
    TooMany(usize),
    /// Two declarations have this name.
    #[error("activity `{0}` is declared twice")]
    Duplicate(String),
    /// The target of an alias is missing, or is an alias itself.
    #[error("alias `{alias}` names `{target}`, which is not an activity")]
    BadAlias {
        /// The alias.
        alias: String,
        /// Its `targetActivity`.
        target: String,
    },
}

const MAX_ACTIVITIES: usize = ActivityId::UNKNOWN.0 as usize;

/// What the rules read about an activity or alias.
#[derive(Debug, Clone)]
pub(crate) struct Activity {
    /// The activity that it counts as: its target, if it is an alias.
    pub(crate) counts_as: ActivityId,
    pub(crate) is_alias: bool,
    pub(crate) uid: u16,
    pub(crate) process: ProcessId,
    /// The default process of its app, if any activity runs there.
    pub(crate) app_process: Option<ProcessId>,
    pub(crate) affinity: Option<Affinity>,
    pub(crate) mode: LaunchMode,
    pub(crate) document_mode: DocumentLaunchMode,
    pub(crate) no_history: bool,
    pub(crate) reparents: bool,
    pub(crate) clears_on_launch: bool,
    pub(crate) finishes_on_launch: bool,
    pub(crate) relinquishes: bool,
    pub(crate) excluded_from_recents: bool,
    pub(crate) auto_removed_from_recents: bool,
    pub(crate) max_recents: u8,
    pub(crate) translucent: bool,
    pub(crate) exported: bool,
    pub(crate) enabled: bool,
    pub(crate) has_icon: bool,
    pub(crate) target_sdk: Option<u32>,
}

impl Activity {
    pub(crate) fn targets_sdk_up_to(&self, level: u32) -> bool {
        self.target_sdk.is_some_and(|sdk| sdk <= level)
    }
}

/// The declaration that each one takes its attributes from.
pub(crate) fn targets(declarations: &[Declaration]) -> Result<Vec<ActivityId>, InstallError> {
    if declarations.len() > MAX_ACTIVITIES {
        return Err(InstallError::TooMany(declarations.len()));
    }
    let mut ids = HashMap::new();
    for (declaration, id) in declarations.iter().zip((0..=u16::MAX).map(ActivityId)) {
        if ids.insert(&declaration.name, id).is_some() {
            return Err(InstallError::Duplicate(declaration.name.clone()));
        }
    }
    let target_of = |declaration: &Declaration| {
        let name = declaration.target_activity.as_ref();
        let name = name.unwrap_or(&declaration.name);
        let is_activity = |id: &ActivityId| declarations[id.index()].target_activity.is_none();
        let id = ids.get(name).copied().filter(is_activity);
        id.ok_or_else(|| InstallError::BadAlias {
            alias: declaration.name.clone(),
            target: name.clone(),
        })
    };
    declarations.iter().map(target_of).collect()
}

pub(crate) fn resolve(
    declarations: &[Declaration],
    targets: &[ActivityId],
    switches: Switches,
) -> Vec<Activity> {
    let (mut uids, mut affinities) = Default::default();
    let mut processes = HashMap::new();
    let ids = (0..=u16::MAX).map(ActivityId);
    let resolve_one = |((own, &target), id): ((&Declaration, &ActivityId), ActivityId)| {
        let declared = &declarations[target.index()];
        let owner = declared.shared_user_id.as_ref().ok_or(&declared.package);
        let uid = number(&mut uids, owner);
        let mode = launch_mode(declared, switches);
        let distinct = switches.has(Switch::AliasIsDistinct) && !mode.clears_top();
        let affinity = declared.affinity_name().and_then(|name| {
            let scope = affinity_scope(uid, target, mode, switches);
            Affinity::new(number(&mut affinities, (name, scope)) + 1)
        });
        Activity {
            counts_as: if distinct { id } else { target },
            is_alias: id != target,
            uid,
            process: ProcessId(number(&mut processes, (uid, declared.process_name()))),
            app_process: None,
            affinity,
            mode,
            document_mode: declared.document_launch_mode,
            no_history: declared.no_history,
            reparents: declared.allow_task_reparenting,
            clears_on_launch: declared.clear_task_on_launch,
            finishes_on_launch: declared.finish_on_task_launch,
            relinquishes: declared.relinquish_task_identity,
            excluded_from_recents: declared.exclude_from_recents,
            auto_removed_from_recents: declared.auto_remove_from_recents,
            max_recents: max_recents(declared),
            translucent: declared.translucent,
            exported: own.exported,
            enabled: own.enabled,
            has_icon: own.launcher,
            target_sdk: declared.target_sdk,
        }
    };
    let entries = declarations.iter().zip(targets).zip(ids);
    let mut activities: Vec<_> = entries.map(resolve_one).collect();
    for (activity, target) in activities.iter_mut().zip(targets) {
        let name = declarations[target.index()].package.clone();
        activity.app_process = processes.get(&(activity.uid, name)).copied().map(ProcessId);
    }
    activities
}

fn launch_mode(declared: &Declaration, switches: Switches) -> LaunchMode {
    match declared.launch_mode {
        LaunchMode::SingleInstancePerTask if switches.has(Switch::NoSingleInstancePerTask) => {
            LaunchMode::Standard
        }
        mode => mode,
    }
}

/// Of the list's 48 entries, an activity gets a sixth by default and half at most.
fn max_recents(declared: &Declaration) -> u8 {
    declared
        .max_recents
        .map_or(8, |asked| asked.clamp(1, 24) as u8)
}

/// Among whom an affinity's name means the same.
#[derive(PartialEq, Eq, Hash)]
enum Scope {
    Device,
    App(u16),
    Activity(ActivityId),
}

fn affinity_scope(uid: u16, activity: ActivityId, mode: LaunchMode, switches: Switches) -> Scope {
    let ordinary = mode != LaunchMode::SingleInstance
        || switches.has(Switch::SingleInstanceAffinityOrdinary)
        || switches.has(Switch::SingleInstanceAffinityOrdinaryAgain);
    if switches.has(Switch::AffinitySharedByApps) {
        Scope::Device
    } else if ordinary {
        Scope::App(uid)
    } else {
        Scope::Activity(activity)
    }
}

/// Numbers keys in order of appearance. There is at most one key for each declaration.
fn number<K: Eq + Hash>(numbers: &mut HashMap<K, u16>, key: K) -> u16 {
    let next = numbers.len() as u16;
    *numbers.entry(key).or_insert(next)
}
