//! Long seeded sequences over large manifests, which reach what no bounded search does.

use std::sync::Arc;

use backstack_model::{Api, Declaration, Options};
use parking_lot::Mutex;
use rand::distr::Uniform;
use rand::rngs::ChaCha20Rng;
use rand::{Rng, RngExt, SeedableRng};

use super::generator::corner_cases::{self, CornerCase};
use super::generator::swarm::{self, Swarm};
use super::generator::{Chunk, combined};
use super::lanes::each_in_a_lane;
use super::sequence::SequencePlayer;
use super::shrink::Scope;
use super::{Progress, SearchLog, Searched, generator};
use crate::domain::{Filters, Halt, Installed, Move};
use crate::host::HostKind;
use crate::player::{Position, Target};
use crate::report::SearchKind;
use crate::subject::Features;
use crate::subjects::StackContainer;

const LONGEST: usize = 200;
const MOST_ACTIVITIES: usize = 40;
const MOST_ACTIVITIES_THAT_MEET: usize = 6;
/// Android is slow, so its sequences are kept to where shrinking is quick and activities meet.
/// Each has the same length, so that a profile's count holds for any seed.
const LENGTH_ON_ANDROID: usize = 40;
const MOST_ACTIVITIES_ON_ANDROID: usize = 6;

/// What sequences are made for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Setting {
    /// With late callbacks and a faulty host.
    Container,
    /// As for a container, with `LAUNCH_ADJACENT` and packages, on few enough activities to meet.
    AdjacentStarts,
    /// As for a container, with activities from outside, on as few activities.
    Interruptions,
    /// As for a container, with rare moves together and the faults of further features.
    Combined,
    /// The same, once a task has grown deep.
    DeepTasks,
    /// With a few attributes, flags and kinds of move, which differ from sequence to sequence.
    Swarm,
    /// A sequence is a corner case, which is played as it is and then in variations.
    CornerCases { variations: u32 },
    /// With all that only the system can be asked.
    Android {
        trims: bool,
        blocks_background_starts: bool,
        displays: u8,
    },
}

impl Setting {
    /// The most activities in a manifest, and the most moves in a sequence.
    fn limits(self) -> (usize, usize) {
        match self {
            Self::Container => (MOST_ACTIVITIES, LONGEST),
            Self::AdjacentStarts | Self::Interruptions => (MOST_ACTIVITIES_THAT_MEET, LONGEST),
            Self::Combined => (MOST_ACTIVITIES_THAT_MEET, LONGEST / 4),
            Self::DeepTasks => (MOST_ACTIVITIES_THAT_MEET, LONGEST),
            Self::Swarm | Self::CornerCases { .. } => (swarm::MOST_ACTIVITIES, LONGEST / 8),
            Self::Android { .. } => (MOST_ACTIVITIES_ON_ANDROID, LENGTH_ON_ANDROID),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Batch {
    pub(crate) setting: Setting,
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
        log.findings.are_random = true;
        let complete = self.play_all(target, progress, &mut log);
        let (most_activities, length) = self.setting.limits();
        let (scope, manifest) = match self.activities {
            Some(_) => (Scope::Moves, "all the activities".to_owned()),
            None => (
                Scope::MovesAndManifest,
                format!("up to {most_activities} random activities"),
            ),
        };
        let mut searched = log.conclude(complete, target, scope, progress);
        searched.result.kind = SearchKind::Random;
        let (bounds, features) = (&mut searched.result.bounds, target.features());
        bounds.sequences = Some(self.sequences);
        bounds.length = Some(length as u32);
        bounds.users = Some(match features.contains(Features::USERS) {
            true => generator::USERS.len() as u32,
            false => 1,
        });
        let races = features.contains(Features::RACES) && target.is_container();
        bounds.starts_in_flight = races.then_some(generator::IN_FLIGHT.into());
        bounds.alphabet = format!("every move that the subject supports, on {manifest}");
        if let Setting::CornerCases { variations } = self.setting {
            (bounds.sequences, bounds.length) = (Some(self.sequences * (1 + variations)), None);
            bounds.alphabet = format!(
                "{} corner cases, each also in {variations} random variations",
                self.sequences
            );
        }
        searched
    }

    /// Its cost, in the units of `Space::estimate`. A container's step costs about three.
    pub(crate) fn estimate(&self) -> u64 {
        let each = match self.setting {
            Setting::Android { .. } => LENGTH_ON_ANDROID,
            Setting::CornerCases { variations } => (1 + variations as usize) * LONGEST / 8,
            setting => setting.limits().1 / 2 * 3,
        };
        u64::from(self.sequences) * each as u64
    }

    fn play_all(
        &self,
        target: &Target,
        progress: &Progress,
        log: &mut SearchLog,
    ) -> Result<bool, Halt> {
        let (mut rng, log) = (rng(self.seed), &Mutex::new(log));
        let mut sequences = 0..self.sequences;
        let mut is_complete = true;
        let mut has_another = || {
            let is_left = sequences.next().is_some();
            is_complete &= !(is_left && progress.ends_a_search(!log.lock().findings.is_empty()));
            is_left && is_complete
        };
        let counted = &Mutex::new(0);
        let count = || {
            let now = log.lock().transitions;
            progress.count(now - std::mem::replace(&mut *counted.lock(), now));
        };
        if let Setting::Android { displays, .. } = self.setting {
            while has_another() {
                self.play_on_android(&mut rng, displays, target, &mut log.lock())?;
                count();
            }
            return Ok(is_complete);
        }
        let (most_activities, longest) = self.setting.limits();
        let drawn = std::iter::from_fn(|| {
            has_another().then(|| (chunks(&mut rng, most_activities), chunks(&mut rng, longest)))
        });
        let player = SequencePlayer {
            target,
            progress,
            log,
        };
        each_in_a_lane(target, drawn.enumerate(), |(number, (manifest, moves))| {
            match self.setting {
                Setting::CornerCases { variations } => {
                    self.play_corner_case(number, variations, &player)
                }
                _ => self.play(&manifest, &moves, &player),
            }
            .map(|()| count())
        })?;
        Ok(is_complete)
    }

    /// A case has its own stream of bytes, so that a new one changes no other's variations.
    fn play_corner_case(
        &self,
        number: usize,
        variations: u32,
        player: &SequencePlayer,
    ) -> Result<(), Halt> {
        let Some(case) = CornerCase::new(number, self.api) else {
            return Ok(());
        };
        let (installed, features) = (&case.installed, player.target.features());
        let is_supported = |id| features.contains(Features::of_activity(id, installed));
        if !installed.device.activities().all(is_supported) {
            (0..case.len()).for_each(|_| player.log.lock().leave_out("unsupported"));
            return Ok(());
        }
        player.play(installed, case.len(), |place, at| case.step(place, at))?;
        let stream =
            (case.id.bytes()).fold(self.seed.1, |sum, it| sum.wrapping_mul(131) ^ u64::from(it));
        let (rng, length) = (
            &mut rng((self.seed.0, stream)),
            case.len() + corner_cases::TAIL,
        );
        (0..variations).try_for_each(|_| {
            let chunks = Vec::from_iter((0..length).map(|_| chunk(rng)));
            player.play(
                installed,
                length,
                case.variation(&[chunk(rng), chunk(rng)], &chunks),
            )
        })
    }

    fn play(
        &self,
        manifest: &[Chunk],
        moves: &[Chunk],
        player: &SequencePlayer,
    ) -> Result<(), Halt> {
        let swarm = (manifest.first().filter(|_| self.setting == Setting::Swarm)).map(Swarm::new);
        let mut activities = match &self.activities {
            Some(activities) => activities.to_vec(),
            None if let Some(swarm) = &swarm => swarm.manifest(&moves[0]),
            None => generator::manifest(manifest),
        };
        match self.setting {
            Setting::Interruptions => activities.extend(generator::outside_activities()),
            Setting::Combined if self.activities.is_none() => {
                combined::with_a_theme(&mut activities, manifest)
            }
            Setting::DeepTasks if self.activities.is_none() => {
                combined::for_a_deep_task(&mut activities)
            }
            _ => {}
        }
        let all = self.install(activities)?;
        let features = player.target.features();
        let supported = (all.device.activities())
            .filter(|&id| features.contains(Features::of_activity(id, &all)))
            .map(|id| all.activities[id.index()].clone());
        let installed = Arc::new(self.install(supported.collect())?);
        if installed.activities.is_empty() {
            return Ok(());
        }
        player.play(&installed, moves.len(), |place, position| match &swarm {
            Some(swarm) => swarm.step(&moves[place], position, &installed),
            None => self.step_at(place, moves, position, &installed),
        })
    }

    fn step_at(
        &self,
        place: usize,
        chunks: &[Chunk],
        position: Position,
        installed: &Installed,
    ) -> Option<Move> {
        let chunk = &chunks[place];
        let step = || generator::step(chunk, position, installed);
        match self.setting {
            Setting::AdjacentStarts => Some(generator::with_adjacent_or_package(step()?, chunk)),
            Setting::Interruptions => Some(generator::interrupted(step()?, installed)),
            Setting::DeepTasks if place < combined::DEEP => {
                Some(combined::deeper(chunk, position.model, installed))
            }
            Setting::DeepTasks if place == combined::DEEP => Some(Move::Restart),
            Setting::Combined | Setting::DeepTasks => combined::varied(
                step()?,
                chunk,
                (position, installed),
                place + 1 == chunks.len(),
            ),
            _ => step(),
        }
    }

    /// Plays until the model differs. Each sequence has its own stream of bytes, so that one which
    /// ends early changes no other.
    fn play_on_android(
        &self,
        seeds: &mut ChaCha20Rng,
        displays: u8,
        target: &Target,
        log: &mut SearchLog,
    ) -> Result<(), Halt> {
        let rng = &mut ChaCha20Rng::from_rng(seeds);
        let manifest = chunks(rng, MOST_ACTIVITIES_ON_ANDROID);
        let manifest = Vec::from_iter(manifest.into_iter().map(|first| [first, chunk(rng)]));
        let installed = Arc::new(self.install(match &self.activities {
            Some(activities) => activities.to_vec(),
            None => generator::system::manifest(&manifest),
        })?);
        let (mut sides, mut history) = (target.lockstep(&installed)?, Vec::new());
        while history.len() < LENGTH_ON_ANDROID {
            let (chunks, state) = ([chunk(rng), chunk(rng)], sides.position().model);
            let step = generator::system::step(&chunks, state, &installed, displays);
            if let Some(step) = step.filter(|step| sides.can_make(step)) {
                sides.step(&step)?;
                history.push(step);
                if !log.note(&installed, &*sides, &history) {
                    break;
                }
            }
        }
        Ok(())
    }

    fn install(&self, activities: Vec<Declaration>) -> Result<Installed, Halt> {
        let mut options = Options::default();
        options.processes = true;
        if let Setting::Android {
            trims,
            blocks_background_starts,
            ..
        } = self.setting
        {
            options = Options::detailed();
            options.recents_trimming = trims;
            options.blocks_background_starts = blocks_background_starts;
        }
        let installed = Installed::new(activities, Filters::with_links(), self.api, options);
        let mut installed = installed.map_err(|error| Halt::Ended(error.to_string()))?;
        installed.users.extend(generator::USERS);
        if matches!(
            self.setting,
            Setting::Combined | Setting::DeepTasks | Setting::Swarm
        ) {
            installed.add_intent_filters();
        }
        Ok(installed)
    }
}

fn rng((run, batch): (u64, u64)) -> ChaCha20Rng {
    let mut seed = [0; 32];
    seed[..8].copy_from_slice(&run.to_le_bytes());
    seed[8..16].copy_from_slice(&batch.to_le_bytes());
    ChaCha20Rng::from_seed(seed)
}

/// From 1 to `most` random chunks.
fn chunks(rng: &mut ChaCha20Rng, most: usize) -> Vec<Chunk> {
    let count = Uniform::new_inclusive(1, most as u64).expect("`most` is at least 1");
    (0..rng.sample(count)).map(|_| chunk(rng)).collect()
}

fn chunk(rng: &mut ChaCha20Rng) -> Chunk {
    std::array::from_fn(|_| rng.next_u32() as u8)
}

/// Reads a manifest and moves from any bytes, and plays them on the stack beside the model.
///
/// # Errors
///
/// The JSON of a shrunk scenario on which they differ.
pub fn check_sequence(bytes: &[u8]) -> Result<(), String> {
    let Some((&setup, rest)) = bytes.split_first() else {
        return Ok(());
    };
    let (chunks, _) = rest.as_chunks();
    let (manifest, moves) = chunks.split_at(chunks.len().min(1 + usize::from(setup % 8)));
    let target = Target::Container(
        Arc::new(match setup {
            ..128 => StackContainer::with_extra_stubs(),
            _ => StackContainer::with_classic_pair(),
        }),
        HostKind::Simulated,
    );
    let batch = Batch {
        setting: Setting::Container,
        api: Api::DEFAULT,
        seed: (0, 0),
        sequences: 1,
        activities: None,
    };
    let mut log = SearchLog::default();
    let progress = Progress::new(true);
    let played = batch.play(
        manifest,
        moves,
        &SequencePlayer {
            target: &target,
            progress: &progress,
            log: &Mutex::new(&mut log),
        },
    );
    let complete = played.map(|()| true);
    let searched = log.conclude(complete, &target, Scope::MovesAndManifest, &progress);
    match (searched.result.violations.first(), searched.ended) {
        (Some(violation), _) => {
            let json = serde_json::to_string_pretty(&violation.counterexample.scenario);
            Err(json.unwrap_or_else(|error| error.to_string()))
        }
        (None, ended) => ended.map_or(Ok(()), Err),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Stored baselines and the fuzzer's findings depend on it.
    #[test]
    fn a_seed_gives_the_choices_that_it_always_gave() {
        let mut rng = rng((0, 1));
        let manifest = generator::manifest(&chunks(&mut rng, MOST_ACTIVITIES));
        let modes = Vec::from_iter(manifest.iter().map(|it| it.launch_mode as u8));
        assert_eq!(modes, [4, 0, 0, 4, 1, 3, 0, 0, 0, 1, 1]);
        assert_eq!(chunks(&mut rng, LONGEST).len(), 120);
    }
}
