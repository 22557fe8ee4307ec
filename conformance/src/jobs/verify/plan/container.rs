//! The searches of a container.

use std::sync::Arc;

use backstack_model::Api;

use super::{Plan, Profile, Request, Work};
use crate::player::{Choice, ContainerRun, Target};
use crate::search::{Batch, Depth, Setting, builtin_spaces, count_corner_cases};
use crate::subject::{About, Features};
use crate::subjects::StackContainer;
use crate::support::error::Result;

const ON_THE_PAIR: &str = "on stack-pair";

/// A batch of random sequences, and whether the stack makes it with only the classic pair.
struct Planned {
    name: String,
    batch: Batch,
    is_for_the_pair: bool,
}

impl Request {
    /// The subject, or else our stack with the classic pair or with fewer checks of its own.
    fn container(&self, is_for_the_pair: bool, checks_each_call: bool) -> Target {
        let stack = match self.choice {
            Some(Choice::Stack) if !is_for_the_pair => StackContainer::with_extra_stubs(),
            Some(Choice::Stack | Choice::StackPair) => StackContainer::with_classic_pair(),
            _ => return self.target.clone(),
        };
        (self.target).with(Arc::new(stack.checking_each_call(checks_each_call)))
    }

    fn is_for_our_stack(&self) -> bool {
        self.choice == Some(Choice::Stack)
    }
}

impl Plan {
    pub(super) fn add_container(&mut self, request: &Request, about: &About) -> Result<()> {
        let (is_ours, is_on_android) = (
            request.is_for_our_stack(),
            request.target.android().is_some(),
        );
        // Android cannot be copied, and is too slow to replay every state of a family.
        let wanted = match is_on_android {
            true => Vec::new(),
            false => request.spaces(request.depth(about.forks))?,
        };
        let count = wanted.len();
        let spaces = wanted
            .into_iter()
            .filter_map(|it| it.narrowed_to(about.features, about.more_features));
        let spaces = Vec::from_iter(spaces);
        self.run.searches_left_out = count - spaces.len();
        for space in &spaces {
            self.add_search(
                space.name.clone(),
                space.clone(),
                &request.container(false, false),
            );
        }
        for space in spaces.into_iter().filter(|it| is_ours && it.tests_stubs) {
            let name = qualified(&space.name, ON_THE_PAIR);
            self.add_search(name, space, &request.container(true, false));
        }
        for planned in corner_cases(request, about, request.api).chain(batches(request, about)) {
            self.add_batch(planned, request);
        }
        if is_ours && !is_on_android && request.api == Api::DEFAULT && request.apps.is_none() {
            self.add_other_levels(request, about)?;
        }
        Ok(())
    }

    /// The stack has rules for each level, so its default run takes a look at the others too.
    fn add_other_levels(&mut self, request: &Request, about: &About) -> Result<()> {
        for api in Api::all().filter(|&it| ContainerRun::supports(it) && it != request.api) {
            let level = format!("at API {api}");
            for space in builtin_spaces(api, Depth::Shallow)? {
                let name = format!("families {level}/{}", space.name.replacen('/', ": ", 1));
                self.add_search(name, space, &request.container(false, false));
            }
            for planned in corner_cases(request, about, api) {
                self.add_batch(planned, request);
            }
            for mut planned in batches(request, about).step_by(3) {
                planned.name = format!("random {level}/{}", planned.name.replacen('/', " ", 1));
                planned.batch.api = api;
                self.add_batch(planned, request);
            }
        }
        Ok(())
    }

    fn add_batch(&mut self, planned: Planned, request: &Request) {
        let Planned {
            mut name,
            batch,
            is_for_the_pair,
        } = planned;
        if is_for_the_pair && request.is_for_our_stack() {
            name = qualified(&name, ON_THE_PAIR);
        }
        // Checking each call takes time for each activity, and these sequences keep few.
        let is_short = matches!(batch.setting, Setting::Swarm | Setting::CornerCases { .. });
        self.add(
            name,
            Work::Random(batch, request.container(is_for_the_pair, is_short)),
        );
    }
}

/// None with an app, since they have activities of their own.
fn corner_cases(
    request: &Request,
    about: &About,
    api: Api,
) -> impl Iterator<Item = Planned> + use<> {
    let is_on_android = request.target.android().is_some();
    let variations = match request.depth(about.forks) {
        _ if is_on_android => 0,
        Depth::Shallow => 0,
        Depth::Quick => 3,
        Depth::Release => 30,
    };
    let subjects = match request.apps {
        Some(_) => 0,
        None if request.is_for_our_stack() && !is_on_android => 2,
        None => 1,
    };
    let batch = request.batch(Setting::CornerCases { variations }, 0, count_corner_cases());
    (0..subjects).map(move |number| Planned {
        name: format!("corner cases/API {api}"),
        batch: Batch {
            api,
            seed: (batch.seed.0, u64::from(2 * api.level() + number)),
            ..batch.clone()
        },
        is_for_the_pair: number == 1,
    })
}

fn batches(request: &Request, about: &About) -> impl Iterator<Item = Planned> + use<> {
    let is_on_android = request.target.android().is_some();
    let (batches, sequences) = match request.depth(about.forks) {
        _ if is_on_android && request.profile == Profile::Quick => (8, 22),
        _ if is_on_android => (40, 50),
        Depth::Shallow => (4, 10),
        Depth::Quick => (8, 100),
        Depth::Release => (40, 200),
    };
    let mut all = Vec::new();
    let mut add = |name, batch, is_for_the_pair| {
        all.push(Planned {
            name,
            batch,
            is_for_the_pair,
        })
    };
    for number in 1..=batches {
        let batch = request.batch(Setting::Container, number, sequences);
        add(format!("random/{number}"), batch, number % 2 == 0);
    }
    let adjacent = Features::LAUNCH_ADJACENT | Features::INTENT_PACKAGE;
    for (topic, setting, needed) in [
        ("adjacent starts", Setting::AdjacentStarts, adjacent),
        (
            "interruptions",
            Setting::Interruptions,
            Features::OUTSIDE_ACTIVITIES,
        ),
    ] {
        for number in (1..=batches / 4).filter(|_| about.features.contains(needed)) {
            let batch = request.batch(setting, batches + number, sequences);
            add(format!("random with {topic}/{number}"), batch, false);
        }
    }
    for number in 1..=batches {
        let (topic, setting, sequences) = match number % batches.min(8) {
            0 => ("random in deep tasks", Setting::DeepTasks, sequences / 2),
            _ if is_on_android => ("random combined", Setting::Combined, sequences),
            _ => ("random combined", Setting::Combined, sequences * 10),
        };
        let batch = request.batch(setting, 2 * batches + number, sequences);
        add(format!("{topic}/{number}"), batch, number % 3 == 0);
    }
    for number in 1..=batches {
        let sequences = if is_on_android {
            sequences
        } else {
            sequences * 5
        };
        let batch = request.batch(Setting::Swarm, 3 * batches + number, sequences);
        add(format!("random swarm/{number}"), batch, number % 4 == 0);
    }
    all.into_iter()
}

/// The name of a search, with these words after its family's.
fn qualified(name: &str, words: &str) -> String {
    name.replacen('/', &format!(" {words}/"), 1)
}
