//! Activities, installed on the model.

use std::collections::BTreeSet;

use backstack_model::{self as model, ActivityId, Api, Declaration, Device, Options, UserId};

use super::Filters;
use crate::error::{Error, Result};
use crate::scenario::Activity;
use crate::scenario::file::{DocumentLaunchMode, LaunchMode};

/// What a move's numbers stand for. An [`ActivityId`] is a place in `activities`.
#[derive(Debug, Clone)]
pub(crate) struct Installed {
    pub(crate) activities: Vec<Activity>,
    pub(crate) filters: Filters,
    pub(crate) device: Device,
    /// Whom a container installs the activities for.
    pub(crate) users: BTreeSet<UserId>,
}

impl Installed {
    pub(crate) fn new(
        activities: Vec<Activity>,
        filters: Filters,
        api: Api,
        options: Options,
    ) -> Result<Self> {
        let declarations: Vec<Declaration> = activities.iter().map(declaration).collect();
        let device = Device::new(api, &declarations, options).map_err(Error::new)?;
        Ok(Self {
            activities,
            filters,
            device,
            users: [0].into(),
        })
    }

    /// For a device that was set up in the model's own terms.
    pub(crate) fn of_device(device: Device, filters: Filters) -> Self {
        Self {
            activities: device.declarations().iter().map(activity).collect(),
            filters,
            device,
            users: [0].into(),
        }
    }

    pub(crate) fn name(&self, activity: ActivityId) -> &str {
        let known = self.activities.get(activity.index());
        known.map_or("NotInstalled", |activity| &activity.name)
    }

    /// The attributes of an activity, which for an alias are its target's.
    pub(crate) fn attributes(&self, activity: ActivityId) -> &Activity {
        &self.activities[self.device.target(activity).index()]
    }
}

const MODES: [(LaunchMode, model::LaunchMode); 5] = [
    (LaunchMode::Standard, model::LaunchMode::Standard),
    (LaunchMode::SingleTop, model::LaunchMode::SingleTop),
    (LaunchMode::SingleTask, model::LaunchMode::SingleTask),
    (
        LaunchMode::SingleInstance,
        model::LaunchMode::SingleInstance,
    ),
    (
        LaunchMode::SingleInstancePerTask,
        model::LaunchMode::SingleInstancePerTask,
    ),
];

const DOCUMENT_MODES: [(DocumentLaunchMode, model::DocumentLaunchMode); 4] = [
    (DocumentLaunchMode::None, model::DocumentLaunchMode::None),
    (
        DocumentLaunchMode::IntoExisting,
        model::DocumentLaunchMode::IntoExisting,
    ),
    (
        DocumentLaunchMode::Always,
        model::DocumentLaunchMode::Always,
    ),
    (DocumentLaunchMode::Never, model::DocumentLaunchMode::Never),
];

/// The attributes that a scenario and the model spell and type alike.
macro_rules! copy_attributes {
    ($from:ident => $to:ident) => {
        copy_attributes!($from => $to: package target_activity task_affinity no_history
            allow_task_reparenting clear_task_on_launch finish_on_task_launch
            always_retain_task_state relinquish_task_identity exclude_from_recents process
            translucent exported enabled launcher target_sdk shared_user_id)
    };
    ($from:ident => $to:ident: $($attribute:ident)*) => {
        $($to.$attribute.clone_from(&$from.$attribute);)*
    };
}

fn declaration(activity: &Activity) -> Declaration {
    let mut declared = Declaration::new(&activity.package, &activity.name);
    copy_attributes!(activity => declared);
    declared.launch_mode = look_up(MODES, activity.launch_mode);
    declared.document_launch_mode = look_up(DOCUMENT_MODES, activity.document_launch_mode);
    let auto_remove = activity.auto_remove_from_recents;
    declared.auto_remove_from_recents = auto_remove.unwrap_or(activity.opens_documents());
    declared
}

fn activity(declared: &Declaration) -> Activity {
    let mut activity = Activity::new(&declared.name);
    copy_attributes!(declared => activity);
    activity.launch_mode = look_up(MODES.map(|(a, b)| (b, a)), declared.launch_mode);
    let document_modes = DOCUMENT_MODES.map(|(a, b)| (b, a));
    activity.document_launch_mode = look_up(document_modes, declared.document_launch_mode);
    let auto_remove = Some(declared.auto_remove_from_recents);
    activity.auto_remove_from_recents = auto_remove.filter(|&it| it != activity.opens_documents());
    activity
}

fn look_up<K: PartialEq, V: Default>(table: impl IntoIterator<Item = (K, V)>, key: K) -> V {
    let found = table.into_iter().find(|(known, _)| *known == key);
    found.map(|(_, value)| value).unwrap_or_default()
}
