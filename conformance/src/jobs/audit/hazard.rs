//! Each hazard, and whom it may concern.

use backstack_model::{Api, Switch};
use clap::ValueEnum;
use itertools::Itertools;
use serde::Serialize;

use super::app::App;
use super::role::Link;
use crate::app::affinity;
use crate::jobs::app_search::foreign;
use crate::scenario::Activity;
use crate::scenario::file::LaunchMode;

#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    ValueEnum,
    strum::Display,
    strum::IntoStaticStr,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Hazard {
    /// The app ends up in two tasks, so a redirect misses its screen or Recents shows two cards
    AppSplits,
    /// An icon tap finishes screens that the user had open
    IconClosesScreens,
    /// An icon tap stacks a second copy of the entry activity
    DuplicateRoot,
    /// A link from another app opens a second instance in that app's task
    LinkOpensSecondCopy,
    /// Another app's activity can come to sit in, or in place of, this app's task
    TaskHijack,
}

impl Hazard {
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        Self::value_variants().iter().copied()
    }

    pub(super) fn summary(self) -> String {
        let value = self.to_possible_value();
        value
            .and_then(|it| it.get_help().map(ToString::to_string))
            .unwrap_or_default()
    }

    /// Why it cannot happen at a level.
    pub(super) fn obstacle(self, api: Api) -> Option<&'static str> {
        let is_over = self == Self::TaskHijack && !api.has(Switch::AffinitySharedByApps);
        is_over.then_some("from API 30 an affinity is private to its app")
    }

    /// The activities to search around, or why there is nothing to search.
    pub(super) fn subjects(self, app: &App) -> Result<Vec<usize>, &'static str> {
        let usual = app
            .sets
            .entries
            .iter()
            .copied()
            .chain(app.sets.representatives());
        let linked = app.enabled().filter(|&it| self.link_to(app, it).is_some());
        let screens = app.enabled().filter(|&it| app.is_screen(it));
        let or_else = |subjects: Vec<usize>, why| match subjects.is_empty() {
            true => Err(why),
            false => Ok(subjects),
        };
        match self {
            Self::AppSplits | Self::IconClosesScreens | Self::DuplicateRoot
                if app.sets.entries.is_empty() =>
            {
                Err("no activity has a launcher icon; for a library, give --entry CLASS")
            }
            Self::AppSplits => {
                let has_mode = |&it: &usize| app.activities[it].launch_mode != LaunchMode::Standard;
                Ok(usual
                    .chain(linked)
                    .chain(screens.filter(has_mode))
                    .unique()
                    .collect())
            }
            Self::IconClosesScreens => {
                let finishing = screens.filter(|&it| app.activities[it].finish_on_task_launch);
                Ok(usual.chain(finishing).unique().collect())
            }
            Self::DuplicateRoot => Ok(app
                .sets
                .entries
                .iter()
                .copied()
                .chain(linked)
                .unique()
                .collect()),
            Self::LinkOpensSecondCopy => {
                or_else(linked.collect(), "no screen that stays open takes a link")
            }
            Self::TaskHijack => {
                let affinity = |&it: &usize| affinity(app.attributes(it));
                let exposed = usual
                    .chain(screens.unique_by(affinity))
                    .filter(|it| !affinity(it).is_empty());
                or_else(
                    exposed.unique().collect(),
                    "no activity has a task affinity",
                )
            }
        }
    }

    /// The way in that this hazard takes to an activity, if it needs a link.
    pub(super) fn link_to(self, app: &App, subject: usize) -> Option<&Link> {
        let role = app.roles[subject];
        // A router that keeps out of the app's task has to pass its links on with NEW_TASK.
        let stands_apart = role.wants_own_task || app.attributes(subject).exclude_from_recents;
        app.links[subject].iter().find(|link| match self {
            Self::AppSplits => link.is_browsable && !(role.is_trampoline && stands_apart),
            Self::DuplicateRoot => {
                link.is_browsable && !link.ends_sign_in && role.is_entry && !role.is_trampoline
            }
            Self::LinkOpensSecondCopy => !link.ends_sign_in && !role.is_trampoline,
            Self::IconClosesScreens | Self::TaskHijack => false,
        })
    }

    pub(super) fn foreign_activities(self, app: &App, subject: usize) -> Vec<Activity> {
        let plain = |class| foreign(&app.activities[..1], class);
        let with_icon = |class| Activity {
            launcher: true,
            ..plain(class)
        };
        let task_affinity = Some(affinity(app.attributes(subject)));
        match self {
            // One opens a task with the affinity; the last moves into such a task from its own.
            Self::TaskHijack => vec![
                Activity {
                    task_affinity: task_affinity.clone(),
                    ..with_icon("Impostor")
                },
                with_icon("Main"),
                Activity {
                    task_affinity,
                    allow_task_reparenting: true,
                    ..plain("Mover")
                },
            ],
            _ if self.link_to(app, subject).is_none() => Vec::new(),
            Self::LinkOpensSecondCopy => vec![with_icon("Messenger")],
            Self::AppSplits => vec![with_icon("Browser"), plain("BrowserTab")],
            Self::DuplicateRoot | Self::IconClosesScreens => vec![with_icon("Browser")],
        }
    }
}
