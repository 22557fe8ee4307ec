//! The searches of a container.

use std::sync::Arc;

use backstack_model::Api;

use super::{Plan, Profile, Request, Work};
use crate::player::{Choice, ContainerRun, Target};
use crate::search::{Batch, Depth, Setting, builtin_spaces};
use crate::subject::{About, Features};
use crate::subjects::StackContainer;
use crate::support::error::Result;

/// A batch of random sequences, and whether the stack makes it with only the classic pair.
struct Planned {
    name: String,
    batch: Batch,
    is_for_the_pair: bool,
}

impl Plan {
    pub(super) fn add_container(&mut self, request: &Request, about: &About) -> Result<()> {
        let (container, depth) = (&request.target, request.depth(about.forks));
        let (is_ours, is_on_android) = (
            request.choice == Some(Choice::Stack),
            container.android().is_some(),
        );
        let pair = is_ours.then(|| container.with(Arc::new(StackContainer::with_classic_pair())));
        // Android cannot be copied, and is too slow to replay every state of a family.
        let wanted = match is_on_android {
            true => Vec::new(),
            false => request.spaces(depth)?,
        };
        let count = wanted.len();
        let spaces = wanted
            .into_iter()
            .filter_map(|it| it.narrowed_to(about.features, about.more_features));
        let spaces = Vec::from_iter(spaces);
        self.run.searches_left_out = count - spaces.len();
        for space in &spaces {
            self.add_search(space.name.clone(), space.clone(), container);
        }
        for space in spaces.into_iter().filter(|space| space.tests_stubs) {
            if let Some(pair) = &pair {
                self.add_search(qualified(&space.name, "on stack-pair"), space, pair);
            }
        }
        for planned in batches(request, about) {
            self.add_batch(planned, container, pair.as_ref());
        }
        if is_ours && !is_on_android && request.api == Api::DEFAULT && request.apps.is_none() {
            self.add_other_levels(request, about, pair.as_ref())?;
        }
        Ok(())
    }

    /// The stack has rules for each level, so its default run takes a look at the others too.
    fn add_other_levels(
        &mut self,
        request: &Request,
        about: &About,
        pair: Option<&Target>,
    ) -> Result<()> {
        for api in Api::all().filter(|&it| ContainerRun::supports(it) && it != request.api) {
            let level = format!("at API {api}");
            for space in builtin_spaces(api, Depth::Shallow)? {
                let name = format!("families {level}/{}", space.name.replacen('/', ": ", 1));
                self.add_search(name, space, &request.target);
            }
            for mut planned in batches(request, about).step_by(3) {
                planned.name = format!("random {level}/{}", planned.name.replacen('/', " ", 1));
                planned.batch.api = api;
                self.add_batch(planned, &request.target, pair);
            }
        }
        Ok(())
    }

    fn add_batch(&mut self, planned: Planned, container: &Target, pair: Option<&Target>) {
        let Planned {
            name,
            batch,
            is_for_the_pair,
        } = planned;
        match pair.filter(|_| is_for_the_pair) {
            Some(pair) => self.add(
                qualified(&name, "on stack-pair"),
                Work::Random(batch, pair.clone()),
            ),
            None => self.add(name, Work::Random(batch, container.clone())),
        }
    }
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
    all.into_iter()
}

/// The name of a search, with these words after its family's.
fn qualified(name: &str, words: &str) -> String {
    name.replacen('/', &format!(" {words}/"), 1)
}
