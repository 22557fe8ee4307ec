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

    pub(crate) fn name(&self, activity: ActivityId) -> &str {
        let known = self.activities.get(activity.index());
        known.map_or("NotInstalled", |activity| &activity.name)
    }

    /// The attributes of an activity, which for an alias are its target's.
    pub(crate) fn attributes(&self, activity: ActivityId) -> &Activity {
        &self.activities[self.device.target(activity).index()]
    }
}

fn declaration(activity: &Activity) -> Declaration {
    let mut declared = Declaration::new(&activity.package, &activity.name);
    declared.target_activity = activity.target_activity.clone();
    declared.launch_mode = match activity.launch_mode {
        LaunchMode::Standard => model::LaunchMode::Standard,
        LaunchMode::SingleTop => model::LaunchMode::SingleTop,
        LaunchMode::SingleTask => model::LaunchMode::SingleTask,
        LaunchMode::SingleInstance => model::LaunchMode::SingleInstance,
        LaunchMode::SingleInstancePerTask => model::LaunchMode::SingleInstancePerTask,
    };
    declared.document_launch_mode = match activity.document_launch_mode {
        DocumentLaunchMode::None => model::DocumentLaunchMode::None,
        DocumentLaunchMode::IntoExisting => model::DocumentLaunchMode::IntoExisting,
        DocumentLaunchMode::Always => model::DocumentLaunchMode::Always,
        DocumentLaunchMode::Never => model::DocumentLaunchMode::Never,
    };
    declared.task_affinity = activity.task_affinity.clone();
    declared.no_history = activity.no_history;
    declared.allow_task_reparenting = activity.allow_task_reparenting;
    declared.clear_task_on_launch = activity.clear_task_on_launch;
    declared.finish_on_task_launch = activity.finish_on_task_launch;
    declared.always_retain_task_state = activity.always_retain_task_state;
    declared.relinquish_task_identity = activity.relinquish_task_identity;
    declared.exclude_from_recents = activity.exclude_from_recents;
    declared.auto_remove_from_recents = activity
        .auto_remove_from_recents
        .unwrap_or(activity.opens_documents());
    declared.process = activity.process.clone();
    declared.translucent = activity.translucent;
    declared.exported = activity.exported;
    declared.enabled = activity.enabled;
    declared.launcher = activity.launcher;
    declared.target_sdk = activity.target_sdk;
    declared.shared_user_id = activity.shared_user_id.clone();
    declared
}
