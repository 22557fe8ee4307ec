//! The units of work of one run.

mod container;

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use backstack_model::{Api, Search};

use crate::app::{self, Apps};
use crate::host::HostKind;
use crate::player::{Choice, ContainerRun, Target};
use crate::report::{self, Run, Stop, Units};
use crate::scenario::catalogue::Rule;
use crate::search::{Batch, Depth, Setting, Space, android_spaces, app_spaces, builtin_spaces};
use crate::support::error::{Error, Result};

/// Goes up whenever a search of the same name and bounds may count other deviations.
const REVISION: u32 = 1;

/// How far a run searches.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Profile {
    /// Seconds: for every change
    Quick,
    /// Minutes: deeper bounds and more random sequences
    Release,
}

pub(super) struct Request {
    pub(super) target: Target,
    pub(super) choice: Option<Choice>,
    pub(super) api: Api,
    pub(super) profile: Profile,
    pub(super) seed: u64,
    /// `None`: the built-in sets of activities.
    pub(super) apps: Option<Apps>,
    pub(super) rules: Vec<Rule>,
}

pub(super) struct Plan {
    pub(super) run: Run,
    target: Target,
    pub(super) units: Vec<Arc<Unit>>,
    /// Those of the searches.
    names: BTreeSet<String>,
}

pub(super) struct Unit {
    pub(super) name: String,
    pub(super) work: Work,
}

pub(super) enum Work {
    Rule(Box<Rule>, Api, Target),
    Search(Box<Space>, Target),
    Random(Batch, Target),
    Model {
        search: Box<Search>,
        is_subject: bool,
    },
}

impl Work {
    pub(super) fn target(&self) -> Option<&Target> {
        match self {
            Self::Rule(.., target) | Self::Search(_, target) | Self::Random(_, target) => {
                Some(target)
            }
            Self::Model { .. } => None,
        }
    }
}

impl Plan {
    pub(super) fn new(request: &Request, run: Run) -> Result<Self> {
        let target = &request.target;
        let mut plan = Self {
            run,
            names: BTreeSet::new(),
            target: target.clone(),
            units: Vec::new(),
        };

        let pairs = (request.apps.as_ref()).map_or(0, |it| app::count_pairs(&it.activities));
        if pairs > app::MOST_PAIRS && !matches!(target, Target::Container(_, HostKind::Android(_)))
        {
            plan.run.stopped.insert(Stop::TooManyPairs {
                pairs,
                limit: app::MOST_PAIRS,
            });
        }
        match target {
            Target::Container(container, _) => plan.add_container(request, container.about())?,
            Target::Android(_) => plan.add_android(request)?,
            Target::Model if request.apps.is_some() => {
                for space in request.spaces(request.depth(true))? {
                    plan.add_model(space.name.clone(), space.on_the_model());
                }
            }
            Target::Model => {}
        }
        for (topic, search) in Search::suite(request.api) {
            plan.add_model(format!("model/{topic}"), search);
        }
        // Rules are cheap and say most, so they go before a budget can run out.
        let rules = request.rules.iter().map(|rule| Unit {
            name: rule.id().to_owned(),
            work: Work::Rule(Box::new(rule.clone()), request.api, target.clone()),
        });
        plan.units.splice(..0, rules.map(Arc::new));
        plan.run.digest = plan.digest(request);
        Ok(plan)
    }

    /// Random sequences go first, since they meet more kinds of difference in the same time.
    fn add_android(&mut self, request: &Request) -> Result<()> {
        let (depth, batches, sequences) = match request.profile {
            Profile::Quick => (Depth::Quick, 16, 25),
            Profile::Release => (Depth::Release, 96, 100),
        };
        for number in 1..=batches {
            let (topic, blocks_background_starts, displays) = match (number - 1) / 2 % 8 {
                3 | 6 => (" with background starts blocked", true, 1),
                7 => (" on three displays", false, 3),
                _ => ("", false, 1),
            };
            let trims = number % 2 == 0;
            let setting = Setting::Android {
                trims,
                blocks_background_starts,
                displays,
            };
            let trimming = if trims { ", with trimming" } else { "" };
            let work = Work::Random(
                request.batch(setting, number, sequences),
                request.target.clone(),
            );
            self.add(format!("random{topic}/{number}{trimming}"), work);
        }
        let app = request.apps.as_ref().map(|apps| &apps.activities[..]);
        for space in android_spaces(app, request.api, depth)? {
            self.add_search(space.name.clone(), space, &request.target);
        }
        Ok(())
    }

    fn add_search(&mut self, name: String, space: Space, target: &Target) {
        self.add(name, Work::Search(Box::new(space), target.clone()));
    }

    fn add_model(&mut self, name: String, search: Search) {
        let (search, is_subject) = (Box::new(search), matches!(self.target, Target::Model));
        self.add(name, Work::Model { search, is_subject });
    }

    fn add(&mut self, mut name: String, work: Work) {
        // Two activities may differ only in their packages.
        while !self.names.insert(name.clone()) {
            name.push('′');
        }
        self.units.push(Arc::new(Unit { name, work }));
    }

    fn digest(&self, request: &Request) -> String {
        let mut hasher = DefaultHasher::new();
        let activities = request.apps.as_ref().map(|apps| &apps.activities);
        serde_json::to_string(&activities).ok().hash(&mut hasher);
        for rule in &request.rules {
            serde_json::to_string(&rule.statement)
                .ok()
                .hash(&mut hasher);
        }
        for unit in &self.units {
            unit.name.hash(&mut hasher);
            if let Work::Search(space, _) = &unit.work {
                serde_json::to_string(&space.stated_bounds())
                    .ok()
                    .hash(&mut hasher);
            }
        }
        format!("{:016x}", hasher.finish())
    }
}

impl Request {
    pub(super) fn check_level(&self) -> Result<()> {
        if ContainerRun::supports(self.api) || !self.target.is_container() {
            return Ok(());
        }
        let cause = format!("containers are checked at API 34 to 37, not {}", self.api);
        Err((Error::new(cause).at("--api")).help("`--subject model` checks an older level"))
    }

    fn depth(&self, forks: bool) -> Depth {
        match (self.profile, forks) {
            (Profile::Quick, false) => Depth::Shallow,
            (Profile::Quick, true) | (Profile::Release, false) => Depth::Quick,
            (Profile::Release, true) => Depth::Release,
        }
    }

    fn batch(&self, setting: Setting, number: u64, sequences: u32) -> Batch {
        let apps = self.apps.as_ref();
        Batch {
            setting,
            api: self.api,
            seed: (self.seed, number),
            sequences,
            activities: apps.map(|apps| apps.activities.iter().map(Into::into).collect()),
        }
    }

    fn spaces(&self, depth: Depth) -> Result<Vec<Space>> {
        match &self.apps {
            Some(apps) => app_spaces(&apps.activities, self.api, depth),
            None => builtin_spaces(self.api, depth),
        }
    }
}

pub(super) fn describe(request: &Request) -> Result<Run> {
    let (target, version) = (&request.target, env!("CARGO_PKG_VERSION"));
    let mut subject = report::Subject {
        name: "model".to_owned(),
        version: version.to_owned(),
        argument: request.choice.iter().map(Choice::to_string).collect(),
        unsupported: BTreeSet::new(),
    };
    if let Target::Container(container, _) = target {
        let about = container.about();
        (subject.name, subject.version) = (about.name.clone(), about.version.clone());
        subject.unsupported = about.lacking().collect();
    }
    let host = match (target.prepare(request.api)?, target.is_container()) {
        (Some(build), true) => Some(report::Host::Android { build }),
        (None, true) => Some(report::Host::Simulated),
        (Some(build), false) => {
            (subject.name, subject.version) = ("android".to_owned(), build);
            None
        }
        (None, false) => None,
    };
    let apps = request.apps.as_ref();
    Ok(Run {
        subject,
        host,
        harness_version: version.to_owned(),
        api: request.api.level(),
        profile: format!("{:?}", request.profile).to_lowercase(),
        revision: REVISION,
        seed: request.seed,
        apps: apps.map_or(Vec::new(), |apps| apps.names.clone()),
        warnings: apps.iter().flat_map(|apps| apps.warnings.clone()).collect(),
        ..Run::default()
    })
}

pub(super) fn names(units: &[Arc<Unit>]) -> Units {
    let mut names = Units::default();
    for unit in units {
        match unit.work {
            Work::Rule(..) => names.rules.push(unit.name.clone()),
            _ => names.searches.push(unit.name.clone()),
        }
    }
    names
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_profile_compares_as_many_transitions_with_android_as_promised() {
        for (profile, promised) in [(Profile::Quick, 20_000), (Profile::Release, 500_000)] {
            for api in Api::all().filter(|&api| crate::host::android::Android::covers(api)) {
                let target = Choice::Android.open().unwrap();
                let (run, units, names, rules) = Default::default();
                let mut plan = Plan {
                    names,
                    run,
                    target: target.clone(),
                    units,
                };
                let request = Request {
                    target,
                    choice: None,
                    api,
                    profile,
                    seed: 0,
                    apps: None,
                    rules,
                };

                plan.add_android(&request).unwrap();

                // On Android both estimates are exact.
                let transitions = plan.units.iter().map(|unit| match &unit.work {
                    Work::Search(space, _) => space.estimate(),
                    Work::Random(batch, _) => batch.estimate(),
                    _ => 0,
                });
                let transitions: u64 = transitions.sum();
                println!("{profile:?} at API {api}: {transitions}");
                assert!(transitions >= promised);
            }
        }
    }
}
