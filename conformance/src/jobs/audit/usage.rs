//! Ordinary use of a few of an app's activities: what the user, the app and other apps may do.

use std::collections::BTreeSet;

use backstack_model::{ActivityId, Api, Declaration, Flags, Instance, Options, State};

use super::app::App;
use super::hazard::Hazard;
use super::role::{Role, VIEW};
use crate::jobs::app_search::{AppAction, AppDevice, StartKind};
use crate::scenario::Activity;
use crate::scenario::file::LaunchMode;
use crate::support::error::Result;

/// How AppAuth, Auth0 and their like hand a redirect to the screen that waits for it.
pub(super) const RETURN_FLAGS: Flags = Flags::CLEAR_TOP.union(Flags::SINGLE_TOP);

pub(super) struct Usage {
    pub(super) hazard: Hazard,
    pub(super) device: AppDevice,
    /// Earlier ones win a tie.
    pub(super) actions: Vec<AppAction>,
    roles: Vec<Role>,
}

/// Usages that are equal in this differ only in names and levels, so one search serves at each level.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Shape(
    Hazard,
    Vec<(Declaration, ActivityId)>,
    Vec<Role>,
    Vec<AppAction>,
);

impl Usage {
    pub(super) fn new(
        hazard: Hazard,
        app: &App,
        subject: usize,
        members: &BTreeSet<usize>,
    ) -> Result<Self> {
        let own = members.iter().map(|&it| Activity {
            intent_filters: Vec::new(),
            ..app.activities[it].clone()
        });
        let activities = Vec::from_iter(own.chain(hazard.foreign_activities(app, subject)));
        let mut roles = Vec::from_iter(members.iter().map(|&it| app.roles[it]));
        roles.resize(activities.len(), Role::default());
        let mut usage = Self {
            hazard,
            device: AppDevice::new(activities, Api::DEFAULT, Options::default())?,
            actions: Vec::new(),
            roles,
        };
        usage.actions = usage.own_actions();
        let target = usage.device.model().find(&app.activities[subject].name);
        if let (Some(target), Some(link)) = (target, hazard.link_to(app, subject)) {
            usage.add_link(target, &link.uri)?;
        }
        usage.actions.push(AppAction::Back);
        Ok(usage)
    }

    pub(super) fn at(&self, api: Api) -> Result<Self> {
        Ok(Self {
            hazard: self.hazard,
            device: self.device.at(api)?,
            actions: self.actions.clone(),
            roles: self.roles.clone(),
        })
    }

    pub(super) fn shape(&self) -> Shape {
        let model = self.device.model();
        let nameless = model
            .activities()
            .zip(model.declarations())
            .map(|(id, declared)| {
                let mut declared = declared.clone();
                (declared.name, declared.target_activity) = (String::new(), None);
                (declared, model.target(id))
            });
        Shape(
            self.hazard,
            nameless.collect(),
            self.roles.clone(),
            self.actions.clone(),
        )
    }

    pub(super) fn role(&self, activity: ActivityId) -> Role {
        self.roles[activity.index()]
    }

    /// The declaration that holds an activity's or an alias's attributes.
    pub(super) fn attributes(&self, activity: ActivityId) -> &Activity {
        self.device.activity(self.device.model().target(activity))
    }

    fn all(&self, test: impl Fn(ActivityId) -> bool) -> Vec<ActivityId> {
        self.device
            .model()
            .activities()
            .filter(|&it| test(it))
            .collect()
    }

    fn is_declared_here(&self, activity: ActivityId) -> bool {
        !self.device.is_foreign(activity) && self.device.model().target(activity) == activity
    }

    fn own_actions(&self) -> Vec<AppAction> {
        let device = &self.device;
        let screens = self.all(|it| self.is_declared_here(it) && self.role(it).is_screen());
        let entries = self.all(|it| self.is_declared_here(it) && self.role(it).is_entry);
        let mut actions = Vec::from_iter(
            self.all(|it| device.has_icon(it))
                .into_iter()
                .map(AppAction::Tap),
        );
        for kind in [StartKind::Within, StartKind::Finishing] {
            actions.extend(
                screens
                    .iter()
                    .map(|&it| AppAction::Start(it, Flags::empty(), kind)),
            );
        }
        let notified = match self.hazard {
            _ if entries.is_empty() => screens,
            Hazard::DuplicateRoot => entries,
            _ => Vec::new(),
        };
        actions.extend(notified.into_iter().map(AppAction::notification));
        if self.hazard == Hazard::TaskHijack {
            let movers = self.all(|it| device.is_foreign(it) && !device.has_icon(it));
            actions.extend(movers.into_iter().map(AppAction::start));
        }
        actions
    }

    /// A browser adds `NEW_TASK` to a link. A messenger's text does not.
    fn add_link(&mut self, target: ActivityId, uri: &str) -> Result<()> {
        let link = StartKind::Link(self.device.filter(VIEW, Some(uri.to_owned()))?);
        let flags = match self.hazard {
            Hazard::LinkOpensSecondCopy => Flags::empty(),
            _ => Flags::NEW_TASK,
        };
        self.actions.push(AppAction::Start(target, flags, link));
        for tab in self.all(|it| self.is_tab(it)) {
            self.actions
                .push(AppAction::Start(tab, Flags::empty(), StartKind::Outward));
            for waiting in self.all(|it| self.is_declared_here(it) && self.may_wait(it)) {
                // A library that has a trampoline for its redirect gives its answer as a result.
                if self.role(waiting).is_screen() && self.role(target).is_trampoline {
                    self.actions.push(AppAction::Start(
                        waiting,
                        Flags::empty(),
                        StartKind::ForResult,
                    ));
                }
                self.actions.push(AppAction::Start(
                    waiting,
                    RETURN_FLAGS,
                    StartKind::Finishing,
                ));
            }
        }
        Ok(())
    }

    fn is_tab(&self, activity: ActivityId) -> bool {
        self.hazard == Hazard::AppSplits
            && self.device.is_foreign(activity)
            && !self.device.has_icon(activity)
    }

    /// A sign-in is begun by the main screen, or by a library's `singleTask` one.
    fn may_wait(&self, activity: ActivityId) -> bool {
        let role = self.role(activity);
        let is_single = self.attributes(activity).launch_mode == LaunchMode::SingleTask;
        !role.is_trampoline && (role.is_entry || is_single && !role.wants_own_task)
    }

    /// The screen that has opened a browser tab in its task.
    pub(super) fn waiting<'s>(&self, state: &'s State) -> Option<&'s Instance> {
        let mut pairs = state.tasks().flat_map(|task| task.instances().windows(2));
        pairs
            .find(|pair| self.is_tab(pair[1].activity()))
            .map(|pair| &pair[0])
    }

    /// Whether the activity on top would do this.
    pub(super) fn allows(&self, state: &State, action: AppAction) -> bool {
        let Some(top) = state.top().map(Instance::activity) else {
            return true;
        };
        let (role, model) = (self.role(top), self.device.model());
        let waiting = self.waiting(state).map(|it| model.target(it.activity()));
        let passes_on = role.is_trampoline && !role.is_entry;
        match action {
            AppAction::Start(target, RETURN_FLAGS, _) => passes_on && waiting == Some(target),
            AppAction::Start(_, _, StartKind::Finishing) => role.has_no_window && role.is_entry,
            _ if passes_on || role.has_no_window => false,
            AppAction::Start(_, _, StartKind::Outward) => {
                let takes_part =
                    |it: &Instance| it.activity() == top || self.role(it.activity()).is_entry;
                self.may_wait(top) && state.instances().iter().all(takes_part)
            }
            AppAction::Start(_, _, StartKind::ForResult) => role.is_entry,
            AppAction::Start(target, _, StartKind::Link(_)) => {
                !self.role(target).is_trampoline || self.is_tab(top) && waiting.is_some()
            }
            AppAction::Start(target, _, StartKind::Within) => model.target(top) != target,
            _ => true,
        }
    }
}
