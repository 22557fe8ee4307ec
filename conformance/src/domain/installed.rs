//! Activities, installed on the model.

use std::collections::{BTreeMap, BTreeSet};

use backstack_model::{ActivityId, Api, Declaration, Device, Intent, Options, UserId};

use super::Filters;
use crate::support::error::{Error, Result};

/// Its activities are installed on a container's host, as a chooser or a camera is, and are no guests.
pub(crate) const OUTSIDE_PACKAGE: &str = "backstack.outside";

/// What a move's numbers stand for. An [`ActivityId`] is an index into `activities`.
#[derive(Debug, Clone)]
pub(crate) struct Installed {
    pub(crate) activities: Vec<Declaration>,
    pub(crate) filters: Filters,
    pub(crate) device: Device,
    /// Whom a container installs the activities for.
    pub(crate) users: BTreeSet<UserId>,
    /// The one activity with an intent filter for each of these actions.
    pub(crate) actions: BTreeMap<String, ActivityId>,
}

impl Installed {
    pub(crate) fn new(
        activities: impl IntoIterator<Item: Into<Declaration>>,
        filters: Filters,
        api: Api,
        options: Options,
    ) -> Result<Self> {
        let activities: Vec<Declaration> = activities.into_iter().map(Into::into).collect();
        let device = Device::new(api, &activities, options).map_err(Error::new)?;
        Ok(Self::of_device(device, filters))
    }

    pub(crate) fn of_device(device: Device, filters: Filters) -> Self {
        Self {
            activities: device.declarations().to_vec(),
            filters,
            device,
            users: [0].into(),
            actions: BTreeMap::new(),
        }
    }

    pub(crate) fn name(&self, activity: ActivityId) -> &str {
        let known = self.activities.get(activity.index());
        known.map_or("NotInstalled", |activity| &activity.name)
    }

    /// The app that declares an activity.
    pub(crate) fn app_of(&self, activity: ActivityId) -> &str {
        let known = self.activities.get(activity.index());
        known.map_or("not.installed", |activity| &activity.package)
    }

    pub(crate) fn is_outside(&self, activity: ActivityId) -> bool {
        self.app_of(activity) == OUTSIDE_PACKAGE
    }

    /// Gives the first activities an intent filter each, for [`Filters::ACTIONS`].
    pub(crate) fn add_intent_filters(&mut self) {
        for (filter, id) in Filters::ACTIONS.into_iter().zip(self.device.activities()) {
            let action = self.filters.parts(filter).action;
            if self.activities[id.index()].exported && !self.is_outside(id) {
                self.actions.extend(action.map(|it| (it, id)));
            }
        }
    }

    /// Whether `intent` reaches its target without naming it.
    pub(crate) fn resolves(&self, intent: &Intent) -> bool {
        let action = self.filters.parts(intent.filter).action;
        action.is_some_and(|it| self.actions.get(&it) == Some(&intent.target))
    }

    /// What `Intent.setPackage` was given.
    pub(crate) fn intent_package(&self, intent: &Intent) -> Option<&str> {
        (self.filters).package(intent.package, self.app_of(intent.target))
    }

    /// The attributes of an activity, which for an alias are its target's.
    pub(crate) fn attributes(&self, activity: ActivityId) -> &Declaration {
        &self.activities[self.device.target(activity).index()]
    }
}
