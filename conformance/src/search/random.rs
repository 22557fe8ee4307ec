//! Long seeded sequences over large manifests, which reach what no bounded search does.

use std::sync::Arc;

use backstack_model::{Api, Declaration, Options};
use proptest::collection::vec;
use proptest::prelude::any;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::generator::{self, Throw};
use super::{Progress, SearchLog, Searched, was_made};
use crate::domain::{Filters, Halt, Installed, Move};
use crate::player::Target;
use crate::report::SearchKind;
use crate::scenario::Activity;
use crate::subject::Features;
use crate::subjects::StackContainer;

const LONGEST: usize = 200;
const MOST_ACTIVITIES: usize = 40;
/// Proptest's share of the shrinking. It simplifies the manifest, which moves alone cannot.
const SHRINKS: usize = 400;

#[derive(Clone)]
pub(crate) struct Batch {
    pub(crate) api: Api,
    /// The run's seed, and this batch's number in the run.
    pub(crate) seed: (u64, u64),
    pub(crate) sequences: u32,
    /// `None`: each sequence has a random manifest.
    pub(crate) activities: Option<Arc<[Activity]>>,
}

impl Batch {
    pub(crate) fn search(&self, target: &Target, progress: &Progress) -> Searched {
        let mut log = SearchLog::default();
        let complete = self.play_all(target, progress, &mut log);
        let mut searched = log.conclude(complete, target, progress);
        let result = &mut searched.result;
        result.kind = SearchKind::Random;
        result.bounds.sequences = Some(self.sequences);
        result.bounds.length = Some(LONGEST as u32);
        let takes = |feature| target.features().contains(feature);
        let users = if takes(Features::USERS) {
            generator::USERS.len()
        } else {
            1
        };
        result.bounds.users = Some(users as u32);
        result.bounds.starts_in_flight =
            takes(Features::RACES).then_some(generator::IN_FLIGHT.into());
        let manifest = match self.activities {
            Some(_) => "all the activities".to_owned(),
            None => format!("up to {MOST_ACTIVITIES} random activities"),
        };
        result.bounds.alphabet = format!("every move that the subject supports, on {manifest}");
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
        let seed = [self.seed.0, self.seed.1, 0, 0]
            .map(u64::to_le_bytes)
            .concat();
        let rng = TestRng::from_seed(RngAlgorithm::ChaCha, &seed);
        let mut runner = TestRunner::new_with_rng(Config::default(), rng);
        let throws = |most| vec(any::<Throw>(), 1..=most);
        let cases = (throws(MOST_ACTIVITIES), throws(LONGEST));
        for _ in 0..self.sequences {
            if progress.is_stopped() {
                return Ok(false);
            }
            let case = cases
                .new_tree(&mut runner)
                .map_err(|why| Halt::Ended(why.to_string()))?;
            let (before, known) = (log.transitions, log.findings.len());
            self.play(&case.current(), target, log)?;
            progress.count(log.transitions - before);
            if log.findings.len() > known && self.activities.is_none() {
                self.simplify(case, target, log)?;
            }
        }
        Ok(true)
    }

    /// Looks for the findings of `case` on simpler cases.
    fn simplify(
        &self,
        mut case: impl ValueTree<Value = (Vec<Throw>, Vec<Throw>)>,
        target: &Target,
        log: &mut SearchLog,
    ) -> Result<(), Halt> {
        let mut first = SearchLog::default();
        self.play(&case.current(), target, &mut first)?;
        let mut recurred = true;
        for _ in 0..SHRINKS {
            if !(if recurred {
                case.simplify()
            } else {
                case.complicate()
            }) {
                break;
            }
            let mut trial = SearchLog::default();
            self.play(&case.current(), target, &mut trial)?;
            recurred = trial.findings.keys().eq(first.findings.keys());
            if recurred {
                log.findings.append(&mut trial.findings);
            }
        }
        Ok(())
    }

    fn install(
        &self,
        activities: impl IntoIterator<Item: Into<Declaration>>,
    ) -> Result<Installed, Halt> {
        let mut options = Options::default();
        options.processes = true;
        let installed = Installed::new(activities, Filters::with_links(), self.api, options);
        let mut installed = installed.map_err(|error| Halt::Ended(error.to_string()))?;
        installed.users.extend(generator::USERS);
        Ok(installed)
    }

    fn play(
        &self,
        (manifest, throws): &(Vec<Throw>, Vec<Throw>),
        target: &Target,
        log: &mut SearchLog,
    ) -> Result<(), Halt> {
        let activities = self
            .activities
            .as_deref()
            .map_or_else(|| generator::manifest(manifest), Vec::from);
        let features = target.features();
        let all = self.install(&activities)?;
        let taken = (all.device.activities())
            .filter(|&id| features.contains(Features::of_activity(id, &all)))
            .map(|id| all.activities[id.index()].clone());
        let installed = Arc::new(self.install(taken)?);
        if installed.activities.is_empty() {
            return Ok(());
        }
        let mut sides = target.lockstep(&installed)?;
        let mut history = Vec::new();
        for throw in throws.iter().map(Some).chain([None]) {
            let step = match throw {
                Some(throw) => generator::step(throw, sides.position(), &installed),
                None => (!sides.position().is_settled()).then_some(Move::Settle),
            };
            let step = step.map(|step| generator::narrowed(step, features));
            let Some(step) = step.filter(|step| sides.can_make(step)) else {
                continue;
            };
            // An instance that cannot be found while callbacks are held shows once they arrive.
            let step = match was_made(sides.step(&step))? {
                true => step,
                false => sides.step(&Move::Settle).map(|()| Move::Settle)?,
            };
            history.push(step);
            if !log.note(&installed, &*sides, &history) {
                break;
            }
        }
        Ok(())
    }
}

/// Reads a manifest and moves from any bytes, and plays them on the stack beside the model.
///
/// # Errors
///
/// The JSON of a shrunk scenario on which they part.
pub fn check_sequence(bytes: &[u8]) -> Result<(), String> {
    let Some((&setup, rest)) = bytes.split_first() else {
        return Ok(());
    };
    let (throws, _) = rest.as_chunks::<{ size_of::<Throw>() }>();
    let (manifest, moves) = throws.split_at(throws.len().min(1 + usize::from(setup % 8)));
    let target = Target::Container(Arc::new(match setup < 128 {
        true => StackContainer::with_extra_stubs(),
        false => StackContainer::with_classic_pair(),
    }));
    let batch = Batch {
        api: Api::NEWEST,
        seed: (0, 0),
        sequences: 1,
        activities: None,
    };
    let mut log = SearchLog::default();
    let played = batch.play(&(manifest.to_vec(), moves.to_vec()), &target, &mut log);
    let searched = log.conclude(played.map(|()| true), &target, &Progress::default());
    match (searched.result.violations.first(), searched.ended) {
        (Some(violation), _) => {
            let json = serde_json::to_string_pretty(&violation.counterexample.scenario);
            Err(json.unwrap_or_else(|error| error.to_string()))
        }
        (None, ended) => ended.map_or(Ok(()), Err),
    }
}
