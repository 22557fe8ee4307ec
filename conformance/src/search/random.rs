//! Long seeded sequences over large manifests, which reach what no bounded search does.

use std::sync::Arc;

use arbitrary::Unstructured;
use backstack_model::{Api, Declaration, Options};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

use super::shrink::Scope;
use super::{Progress, SearchLog, Searched, generator, was_made};
use crate::domain::{Filters, Halt, Installed, Move};
use crate::player::Target;
use crate::report::SearchKind;
use crate::subject::Features;
use crate::subjects::StackContainer;

const LONGEST: usize = 200;
const MOST_ACTIVITIES: usize = 40;
/// More than the generator takes for one activity or one move.
const BYTES_EACH: usize = 40;

#[derive(Clone)]
pub(crate) struct Batch {
    pub(crate) api: Api,
    /// The run's seed, and this batch's number in the run.
    pub(crate) seed: (u64, u64),
    pub(crate) sequences: u32,
    /// `None`: each sequence has a random manifest.
    pub(crate) activities: Option<Arc<[Declaration]>>,
}

impl Batch {
    pub(crate) fn search(&self, target: &Target, progress: &Progress) -> Searched {
        let mut log = SearchLog::default();
        let complete = self.play_all(target, progress, &mut log);
        let (scope, manifest) = match self.activities {
            Some(_) => (Scope::Moves, "all the activities".to_owned()),
            None => (
                Scope::MovesAndManifest,
                format!("up to {MOST_ACTIVITIES} random activities"),
            ),
        };
        let mut searched = log.conclude(complete, target, scope, progress);
        searched.result.kind = SearchKind::Random;
        let (bounds, features) = (&mut searched.result.bounds, target.features());
        bounds.sequences = Some(self.sequences);
        bounds.length = Some(LONGEST as u32);
        bounds.users = Some(match features.contains(Features::USERS) {
            true => generator::USERS.len() as u32,
            false => 1,
        });
        let races = features.contains(Features::RACES);
        bounds.starts_in_flight = races.then_some(generator::IN_FLIGHT.into());
        bounds.alphabet = format!("every move that the subject supports, on {manifest}");
        searched
    }

    /// Its cost, in the units of `Space::estimate`. A step of its own costs about three.
    pub(crate) fn estimate(&self) -> u64 {
        u64::from(self.sequences) * LONGEST as u64 / 2 * 3
    }

    fn play_all(
        &self,
        target: &Target,
        progress: &Progress,
        log: &mut SearchLog,
    ) -> Result<bool, Halt> {
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed.0);
        rng.set_stream(self.seed.1);
        let mut bytes = [0; BYTES_EACH * (MOST_ACTIVITIES + LONGEST)];
        for _ in 0..self.sequences {
            if progress.is_stopped() {
                return Ok(false);
            }
            rng.fill_bytes(&mut bytes);
            let (before, length) = (log.transitions, 1 + rng.next_u32() as usize % LONGEST);
            self.play(
                Unstructured::new(&bytes),
                MOST_ACTIVITIES,
                length,
                target,
                log,
            )?;
            progress.count(log.transitions - before);
        }
        Ok(true)
    }

    /// Plays up to `length` moves, fewer if the bytes run out or a property breaks.
    fn play(
        &self,
        mut u: Unstructured,
        most_activities: usize,
        length: usize,
        target: &Target,
        log: &mut SearchLog,
    ) -> Result<(), Halt> {
        let all = self.install(match &self.activities {
            Some(activities) => activities.to_vec(),
            None => generator::manifest(&mut u, most_activities).unwrap_or_default(),
        })?;
        let features = target.features();
        let supported = (all.device.activities())
            .filter(|&id| features.contains(Features::of_activity(id, &all)))
            .map(|id| all.activities[id.index()].clone());
        let installed = Arc::new(self.install(supported.collect())?);
        if installed.activities.is_empty() {
            return Ok(());
        }
        let (mut sides, mut history) = (target.lockstep(&installed)?, Vec::new());
        for number in 0..=length {
            let step = match number == length || u.is_empty() {
                false => generator::step(&mut u, sides.position(), &installed).ok(),
                true if sides.position().is_settled() => break,
                true => Some(Move::Settle),
            };
            let step = step.map(|step| generator::narrowed(step, features));
            let Some(step) = step.filter(|step| sides.can_make(step)) else {
                continue;
            };
            // An instance that cannot be found while callbacks are held shows once they arrive.
            history.push(match was_made(sides.step(&step))? {
                true => step,
                false => sides.step(&Move::Settle).map(|()| Move::Settle)?,
            });
            if !log.note(&installed, &*sides, &history) {
                break;
            }
        }
        Ok(())
    }

    fn install(&self, activities: Vec<Declaration>) -> Result<Installed, Halt> {
        let mut options = Options::default();
        options.processes = true;
        let installed = Installed::new(activities, Filters::with_links(), self.api, options);
        let mut installed = installed.map_err(|error| Halt::Ended(error.to_string()))?;
        installed.users.extend(generator::USERS);
        Ok(installed)
    }
}

/// Reads a manifest and moves from any bytes, and plays them on the stack beside the model.
///
/// # Errors
///
/// The JSON of a shrunk scenario on which they differ.
pub fn check_sequence(bytes: &[u8]) -> Result<(), String> {
    let target = Target::Container(Arc::new(match bytes.first() {
        None => return Ok(()),
        Some(..128) => StackContainer::with_extra_stubs(),
        Some(_) => StackContainer::with_classic_pair(),
    }));
    let batch = Batch {
        api: Api::default(),
        seed: (0, 0),
        sequences: 1,
        activities: None,
    };
    let mut log = SearchLog::default();
    let played = batch.play(
        Unstructured::new(&bytes[1..]),
        8,
        bytes.len(),
        &target,
        &mut log,
    );
    let (complete, progress) = (played.map(|()| true), Progress::default());
    let searched = log.conclude(complete, &target, Scope::MovesAndManifest, &progress);
    match (searched.result.violations.first(), searched.ended) {
        (Some(violation), _) => {
            let json = serde_json::to_string_pretty(&violation.counterexample.scenario);
            Err(json.unwrap_or_else(|error| error.to_string()))
        }
        (None, ended) => ended.map_or(Ok(()), Err),
    }
}
