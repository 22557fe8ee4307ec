//! Android's own window manager, in JVMs that run the Java of `conformance/android/`.

mod cache;
mod jdk;
mod maven;
pub(crate) mod messages;
mod platform;
mod runner;
mod sources;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use backstack_model::Api;
use parking_lot::Mutex;

use crate::support::error::{Error, Result};
use crate::support::process::Supervision;
use cache::Build;
use messages::{Line, Reply, Request, Until};
pub(super) use platform::AndroidPlatform;
use runner::Runner;
pub(crate) use runner::RunnerError;

/// One cause tends to fail in many ways.
const FAILURES_KEPT: usize = 10;

/// Starts runners as they are needed, and keeps them warm from one scenario to the next.
pub(crate) struct Android {
    supervision: Supervision,
    shared: Mutex<Shared>,
}

#[derive(Default)]
struct Shared {
    /// With the name of the build of Android.
    prepared: BTreeMap<Api, (Arc<Build>, String)>,
    idle: Vec<Runner>,
    failures: BTreeSet<RunnerError>,
}

/// The use of one runner, until this is dropped.
pub(crate) struct Lease {
    android: Arc<Android>,
    api: Api,
    /// `None` once it has failed. The next request, a reset, goes to a new one.
    runner: Option<Runner>,
}

impl Android {
    pub(crate) fn new() -> Result<Self> {
        Ok(Self {
            supervision: Supervision::from_environment(runner::DEFAULT_TIMEOUT)?,
            shared: Mutex::default(),
        })
    }

    pub(crate) fn covers(api: Api) -> bool {
        sources::LEVELS.contains(&api.level())
    }

    /// Such as `API 31 to 37`.
    pub(crate) fn levels_in_words() -> String {
        let levels = &*sources::LEVELS;
        let [oldest, newest] = [levels.first(), levels.last()].map(|it| it.unwrap_or(&0));
        format!("API {oldest} to {newest}")
    }

    /// Builds the runner of this level if need be, and sees that it starts. Gives the name of the
    /// build of Android.
    pub(crate) fn prepare(&self, api: Api) -> Result<String> {
        if !Self::covers(api) {
            let cause = format!("Android runs at {}, not {api}", Self::levels_in_words());
            return Err((Error::new(cause).at("--api")).help("the model covers this level"));
        }
        let mut shared = self.shared.lock();
        if let Some((_, name)) = shared.prepared.get(&api) {
            return Ok(name.clone());
        }
        let build = Build::of(api)?;
        let runner = Runner::start(&build, api, self.supervision).map_err(|error| {
            let folder = build.folder.display();
            Error::new(error).help(format!("to have it built again, delete {folder}"))
        })?;
        let name = runner.build.clone();
        shared.prepared.insert(api, (Arc::new(build), name.clone()));
        shared.idle.push(runner);
        Ok(name)
    }

    pub(crate) fn lease(self: &Arc<Self>, api: Api) -> Result<Lease, RunnerError> {
        Ok(Lease {
            android: self.clone(),
            api,
            runner: Some(self.runner(api)?),
        })
    }

    fn runner(&self, api: Api) -> Result<Runner, RunnerError> {
        (self.prepare(api))
            .map_err(|error| RunnerError::Ended(format!("is not there: {error}")))?;
        let (idle, build) = {
            let mut shared = self.shared.lock();
            // A JVM is large, and a command goes through the levels one after another.
            shared.idle.retain(|runner| runner.api == api);
            (shared.idle.pop(), shared.prepared[&api].0.clone())
        };
        idle.map_or_else(|| Runner::start(&build, api, self.supervision), Ok)
    }

    /// The failures that runners have reported so far.
    pub(crate) fn failures(&self) -> Vec<RunnerError> {
        self.shared.lock().failures.iter().cloned().collect()
    }
}

impl Lease {
    /// Gives what `read` makes of the reply. If that is nonsense, the runner is ended.
    pub(crate) fn ask<T>(
        &mut self,
        request: &Request,
        read: impl FnOnce(Reply) -> Result<T, String>,
    ) -> Result<T, RunnerError> {
        self.ask_until(request, None, read)
    }

    fn ask_until<T>(
        &mut self,
        request: &Request,
        until: Option<Until>,
        read: impl FnOnce(Reply) -> Result<T, String>,
    ) -> Result<T, RunnerError> {
        let runner = match &mut self.runner {
            Some(runner) => runner,
            failed => failed.insert(self.android.runner(self.api)?),
        };
        match runner.ask(&Line { request, until }) {
            Err(failure @ RunnerError::Failed(_)) => {
                // Its JVM may have come to harm.
                self.runner = None;
                let failures = &mut self.android.shared.lock().failures;
                failures.extend((failures.len() < FAILURES_KEPT).then(|| failure.clone()));
                Err(failure)
            }
            answer => read(answer?).map_err(|why| runner.reject(&why)),
        }
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        if let Some(runner) = self.runner.take().filter(|runner| !runner.has_ended) {
            self.android.shared.lock().idle.push(runner);
        }
    }
}
