//! The model beside Android. Android is the reference here, and the model the subject.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use backstack_model::{GivenTask, State};

use super::numbering::Numbering;
use super::{AndroidPlayer, Difference};
use crate::domain::{Halt, Installed, Move, Observation, Outcome, Player, Property, View};
use crate::host::android::{Android, RunnerError};
use crate::player::model::advance_if_possible;
use crate::player::{Lockstep, Position, StepLog};
use crate::subject::Fingerprint;

pub(crate) struct ModelBesideAndroid {
    installed: Arc<Installed>,
    android: AndroidPlayer,
    model: State,
    /// `None` until Android has booted, which waits for the first move since it is slow.
    numbering: Option<Numbering>,
    log: StepLog,
}

impl ModelBesideAndroid {
    pub(crate) fn new(android: &Arc<Android>, installed: &Arc<Installed>) -> Result<Self, Halt> {
        Ok(Self {
            android: AndroidPlayer::new(android, installed)?,
            model: installed.device.home(),
            installed: installed.clone(),
            numbering: None,
            log: StepLog::default(),
        })
    }

    /// Android's side and the model's, or nothing if the runner failed. The log tells the rest.
    fn make(&mut self, step: &Move) -> Result<Option<[Observation; 2]>, Halt> {
        let (installed, log) = (self.installed.clone(), &mut self.log);
        let before = View::of(&installed.device, &self.model);
        log.clear();
        log.refusal =
            advance_if_possible(&installed.device, &mut self.model, step, &mut log.trace)?;
        log.rule = log.trace.deciding_rule();
        let model = Observation::of_model(&installed.device, &self.model, &log.trace, log.refusal);
        let android = match self.make_on_android(step, &model) {
            Ok(android) => android,
            Err(failed @ RunnerError::Failed(_)) => {
                (self.log.failures).add(Property::RunnerAnswers, failed.to_string());
                return Ok(None);
            }
            Err(ended) => return Err(ended.into()),
        };
        match Difference::between(&installed, &before, &android, &model) {
            Some(_) if android.crashed => self.log.is_void = true,
            Some(difference) => {
                let failure = difference.failure();
                self.log.failures.add(failure.property, failure.detail);
            }
            None => {}
        }
        Ok(Some([android, model]))
    }

    fn make_on_android(
        &mut self,
        step: &Move,
        model: &Observation,
    ) -> Result<Observation, RunnerError> {
        if self.numbering.is_none() {
            self.android.reset(&[])?;
        }
        let numbering = self.numbering.get_or_insert_default();
        // The model has moved by now, so this must not pass for a move that was left out.
        let made = numbering.for_android(step).map(|it| self.android.make(&it));
        let unasked = || RunnerError::Ended(format!("cannot be asked for {step:?}"));
        let mut android = made.and_then(Result::ok).ok_or_else(unasked)??;
        numbering.translate(&mut android, model, self.model.instances_created());
        Ok(android)
    }
}

impl Lockstep for ModelBesideAndroid {
    fn reset(&mut self) -> Result<(), Halt> {
        (self.model, self.numbering) = (self.installed.device.home(), None);
        Ok(())
    }

    fn position(&self) -> Position<'_> {
        Position::of_model(&self.model)
    }

    fn can_make(&mut self, step: &Move) -> bool {
        self.fingerprint_after(step).is_some()
    }

    fn step(&mut self, step: &Move) -> Result<(), Halt> {
        self.make(step).map(drop)
    }

    fn log(&self) -> &StepLog {
        &self.log
    }

    fn fingerprint(&self) -> u64 {
        fingerprint(&self.model)
    }

    fn fingerprint_after(&self, step: &Move) -> Option<u64> {
        let (device, mut state) = (&self.installed.device, self.model.clone());
        advance_if_possible(device, &mut state, step, &mut Default::default()).ok()?;
        Some(fingerprint(&state))
    }

    fn moves_per_reset(&self) -> usize {
        6
    }
}

fn fingerprint(model: &State) -> u64 {
    let mut hasher = Fingerprint::new();
    model.hash(&mut hasher);
    hasher.finish()
}

/// For the pictures of a counterexample.
impl Player for ModelBesideAndroid {
    fn begin(&mut self, given: &[GivenTask]) -> Result<Outcome, Halt> {
        match given {
            [] => Ok(Outcome::default()),
            _ => Err(Halt::Unsupported("a comparison begins at home".to_owned())),
        }
    }

    fn play(&mut self, step: &Move) -> Result<Outcome, Halt> {
        let Some([mut native, model]) = self.make(step)? else {
            let failure = self.log.failures.first().map(|it| it.detail.clone());
            return Err(Halt::Impossible(failure.unwrap_or_default()));
        };
        (native.rules, native.deciding_rule) = (model.rules, model.deciding_rule);
        Ok(Outcome {
            native,
            subject: Some(model),
            failures: self.log.failures.to_vec(),
            ..Outcome::default()
        })
    }
}
