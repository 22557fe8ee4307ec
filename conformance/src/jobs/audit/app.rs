//! One app at one API level, as the searches see it.

use std::collections::BTreeMap;

use backstack_model::Api;
use itertools::Itertools;

use super::role::{self, Link, Role};
use crate::app::{Apps, Details, affinity, groups, targets};
use crate::jobs::app_search::ActivitySets;
use crate::scenario::Activity;
use crate::scenario::file::LaunchMode;

/// An app as it is read at some levels, and what a remedy edits.
#[derive(Debug, Clone)]
pub(super) struct Manifest {
    pub(super) levels: Vec<Api>,
    pub(super) activities: Vec<Activity>,
    pub(super) details: Vec<Details>,
}

impl Manifest {
    /// From the `oldest` level on. There are several only if resources make them differ.
    pub(super) fn all_of(by_level: &BTreeMap<Api, Apps>, package: &str, oldest: u32) -> Vec<Self> {
        let mut manifests: Vec<Self> = Vec::new();
        for (&api, apps) in by_level.iter().filter(|it| it.0.level() >= oldest) {
            let all = apps.activities.iter().zip(&apps.details);
            let own = all.filter(|it| it.0.package == package);
            let (activities, details) = own.map(|it| (it.0.clone(), it.1.clone())).unzip();
            match manifests.last_mut() {
                Some(last) if last.activities == activities && last.details == details => {
                    last.levels.push(api)
                }
                _ => manifests.push(Self {
                    levels: vec![api],
                    activities,
                    details,
                }),
            }
        }
        manifests
    }

    pub(super) fn position(&self, name: &str) -> Option<usize> {
        self.activities.iter().position(|it| it.name == name)
    }
}

/// Its lists have one item for each activity or alias.
pub(super) struct App {
    pub(super) activities: Vec<Activity>,
    pub(super) targets: Vec<usize>,
    pub(super) links: Vec<Vec<Link>>,
    pub(super) roles: Vec<Role>,
    /// Its groups hold only screens, the most ordinary first.
    pub(super) sets: ActivitySets,
}

impl App {
    pub(super) fn new(manifest: &Manifest) -> Self {
        let mut activities = manifest.activities.clone();
        for activity in &mut activities {
            // An icon that the launcher may not start opens nothing.
            activity.launcher &= activity.enabled && activity.exported;
        }
        let targets = targets(&activities);
        let declared = activities.iter().zip(&manifest.details);
        let links = Vec::from_iter(declared.map(|(it, details)| role::links(it, details)));
        let mut app = Self {
            sets: ActivitySets {
                entries: activities.iter().positions(|it| it.launcher).collect(),
                groups: Vec::new(),
                needs: targets.iter().map(|&target| vec![target]).collect(),
            },
            roles: Vec::new(),
            activities,
            targets,
            links,
        };
        app.roles = app.roles(&manifest.details);
        app.sets.groups = app.screen_groups();
        app
    }

    /// The declaration that holds an activity's or an alias's attributes.
    pub(super) fn attributes(&self, index: usize) -> &Activity {
        &self.activities[self.targets[index]]
    }

    pub(super) fn enabled(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.activities.len()).filter(|&it| self.activities[it].enabled)
    }

    pub(super) fn is_screen(&self, index: usize) -> bool {
        self.activities[index].enabled
            && self.targets[index] == index
            && self.roles[index].is_screen()
    }

    /// An alias has its target's.
    fn roles(&self, details: &[Details]) -> Vec<Role> {
        let mut roles = vec![Role::default(); self.activities.len()];
        let mut has_link = vec![false; roles.len()];
        for (index, &target) in self.targets.iter().enumerate() {
            roles[target].is_entry |= self.activities[index].launcher;
            roles[target].takes_browser_link |= self.links[index].iter().any(|it| it.is_browsable);
            has_link[target] |= !self.links[index].is_empty();
        }
        let of_entries = self
            .sets
            .entries
            .iter()
            .map(|&it| affinity(self.attributes(it)));
        let main_affinity = of_entries.dedup().exactly_one().ok();
        for (index, (role, activity)) in roles.iter_mut().zip(&self.activities).enumerate() {
            role.has_no_window = details[index].no_display;
            role.is_trampoline = role.has_no_window
                || has_link[index] && role::passes_links_on(activity, role.is_entry);
            let own = affinity(activity);
            role.wants_own_task = activity.opens_documents()
                || !own.is_empty() && own != activity.package && Some(own) != main_affinity
                || !role.is_entry && activity.launch_mode == LaunchMode::SingleInstancePerTask;
        }
        self.targets.iter().map(|&target| roles[target]).collect()
    }

    fn screen_groups(&self) -> Vec<Vec<usize>> {
        let oddity = |&index: &usize| {
            let it = &self.activities[index];
            let has_mode = it.launch_mode != LaunchMode::Standard;
            [
                it.exclude_from_recents,
                it.translucent,
                has_mode,
                !it.intent_filters.is_empty(),
                it.exported,
            ]
        };
        let mut groups = groups(&self.activities);
        for group in &mut groups {
            group.retain(|&it| self.is_screen(it));
            group.sort_by_key(oddity);
        }
        groups.retain(|group| !group.is_empty());
        groups.sort_by_key(|group| oddity(&group[0]));
        groups
    }
}
