//! Android's own code as a player: alone, or with the model beside it.

mod difference;
mod lockstep;
mod numbering;
mod replies;
mod requests;

use std::sync::Arc;

use backstack_model::{GivenTask, Lifecycle};

pub(crate) use difference::{COMPARED, Difference};
pub(crate) use lockstep::ModelBesideAndroid;

use crate::domain::{Failure, Halt, Installed, Move, Observation, Outcome, Player, Property, View};
use crate::host::android::messages::Request;
use crate::host::android::{Android, Lease, RunnerError};
use replies::Reader;
use requests::Writer;

/// The runner's device has these already.
const SYSTEM_PACKAGES: [&str; 2] = ["android", "com.android.launcher3"];

/// The activities, installed natively on Android. Of the model it uses only the names.
pub(crate) struct AndroidPlayer {
    lease: Lease,
    installed: Arc<Installed>,
    reader: Reader,
    view: View,
}

impl AndroidPlayer {
    pub(crate) fn new(android: &Arc<Android>, installed: &Arc<Installed>) -> Result<Self, Halt> {
        let mut packages = installed.activities.iter().map(|it| it.package.as_str());
        if let Some(taken) = packages.find(|it| SYSTEM_PACKAGES.contains(it)) {
            let why = format!("the package `{taken}` is the system's own");
            return Err(Halt::Unsupported(why));
        }
        Ok(Self {
            lease: android.lease(installed.device.api())?,
            reader: Reader::new(installed),
            installed: installed.clone(),
            view: View::default(),
        })
    }

    /// Whether `holds` can be told from what Android shows. A property of containers alone holds
    /// natively by its definition, as on the model.
    pub(crate) fn can_judge(property: Property) -> bool {
        use Property::{LifecycleOrder, ResultsAnsweredOnce, SingleInstanceAlone, UsersIsolated};
        !matches!(
            property,
            SingleInstanceAlone | UsersIsolated | ResultsAnsweredOnce | LifecycleOrder
        )
    }

    fn reset(&mut self, given: &[GivenTask]) -> Result<Observation, RunnerError> {
        let installed = self.installed.clone();
        self.reader = Reader::new(&installed);
        self.ask(&Writer::new(&installed, &[]).reset(given))
    }

    /// The outer error is a move that Android cannot be asked.
    fn make(&mut self, step: &Move) -> Result<Result<Observation, RunnerError>, Halt> {
        let (installed, tasks) = (self.installed.clone(), self.reader.tasks().to_vec());
        let writer = Writer::new(&installed, &tasks);
        Ok(match writer.request(step, &self.view)? {
            Some(request) => self.ask(&request),
            None => Ok(Observation {
                view: self.view.clone(),
                ..Observation::default()
            }),
        })
    }

    fn ask(&mut self, request: &Request) -> Result<Observation, RunnerError> {
        let observed = self.lease.ask(request, |reply| self.reader.read(reply))?;
        self.view.clone_from(&observed.view);
        Ok(observed)
    }

    fn outcome(&self, answer: Result<Observation, RunnerError>) -> Result<Outcome, Halt> {
        let native = answer?;
        Ok(Outcome {
            failures: broken_properties(&self.installed, &native.view),
            native,
            ..Outcome::default()
        })
    }
}

impl Player for AndroidPlayer {
    fn begin(&mut self, given: &[GivenTask]) -> Result<Outcome, Halt> {
        let answer = self.reset(given);
        let mut outcome = self.outcome(answer)?;
        outcome.native.events.clear();
        Ok(outcome)
    }

    fn play(&mut self, step: &Move) -> Result<Outcome, Halt> {
        let answer = self.make(step)?;
        self.outcome(answer)
    }
}

impl From<RunnerError> for Halt {
    fn from(error: RunnerError) -> Self {
        match error {
            RunnerError::Failed(_) => Self::Impossible(error.to_string()),
            RunnerError::Ended(_) => Self::Ended(error.to_string()),
        }
    }
}

fn broken_properties(installed: &Installed, view: &View) -> Vec<Failure> {
    let mut loners = std::collections::BTreeSet::new();
    let (mut duplicated, mut misplaced) = (false, false);
    for (at, task) in view.tasks.iter().enumerate() {
        let in_front = (view.tasks[at + 1..].iter()).all(|it| it.display != task.display);
        for (depth, instance) in task.instances.iter().rev().enumerate() {
            let mode = installed.attributes(instance.activity).launch_mode;
            duplicated |= mode == backstack_model::LaunchMode::SingleInstance
                && !loners.insert((task.user, installed.device.target(instance.activity)));
            misplaced |= instance.lifecycle == Lifecycle::Resumed
                && !(depth == 0 && in_front && task.above_home);
        }
    }
    let broken = [
        duplicated.then_some(Property::SingleInstanceUnique),
        misplaced.then_some(Property::OneResumed),
    ];
    let failure = |property| Failure {
        property,
        detail: format!("Android itself does this at API {}", installed.device.api()),
    };
    broken.into_iter().flatten().map(failure).collect()
}
