//! What a run of `verify` is asked to do.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use backstack_model::Api;
use itertools::Itertools;

use super::plan::{self, Profile, Request};
use super::watch::{self, Budget};
use super::workers::Settings;
use super::{Share, run_request};
use crate::app::{self, Apps};
use crate::host::HostKind;
use crate::player::{Choice, HostChoice, Target};
use crate::report::{self, Baseline, Report, Run};
use crate::scenario::catalogue;
use crate::subject::{Container, feature_names};
use crate::support::error::{Error, Result};
use crate::support::process::Supervision;
use crate::support::text;

/// In MiB.
pub(crate) const DEFAULT_MEMORY_BUDGET: usize = 3800;

/// A subject that takes longer for one move is taken to hang.
pub(crate) const LONGEST_MOVE: Duration = Duration::from_secs(10);

/// Each thread has a JVM, whose memory the budget does not count.
const MOST_RUNNERS_BY_DEFAULT: usize = 4;

/// One run of `backstack verify`. Each setting has the default of the option of its name.
///
/// ```no_run
/// use backstack_conformance::{Profile, Verdict, Verify, subject::Container};
///
/// fn check(container: impl Container + 'static) -> Result<(), backstack_conformance::Error> {
///     let report = Verify::new(container).profile(Profile::Release).out("report").run()?;
///     assert_eq!(report.verdict(), Verdict::Pass, "{report}");
///     Ok(())
/// }
/// ```
#[must_use = "it checks nothing until `run`"]
pub struct Verify {
    pub(crate) target: Target,
    /// `None` for a caller's own container.
    pub(crate) choice: Option<Choice>,
    pub(crate) host: HostChoice,
    pub(crate) api: u32,
    pub(crate) profile: Profile,
    pub(crate) seed: u64,
    pub(crate) apps: Vec<PathBuf>,
    pub(crate) app_options: app::Options,
    pub(crate) rules: Vec<PathBuf>,
    pub(crate) baseline: Option<PathBuf>,
    pub(crate) out: Option<PathBuf>,
    pub(crate) shard: Option<Share>,
    pub(crate) threads: Option<NonZeroUsize>,
    pub(crate) time_budget: Option<Duration>,
    pub(crate) memory_budget: usize,
    pub(crate) required: Vec<String>,
    pub(crate) fails_fast: bool,
    pub(crate) longest_move: Duration,
    /// Ctrl-C belongs to whoever owns the process.
    pub(crate) catches_interrupts: bool,
}

impl Verify {
    /// Checks `container` with the built-in rules and activities, and writes nothing.
    pub fn new(container: impl Container + 'static) -> Self {
        Self {
            target: Target::Container(Arc::new(container), HostKind::Simulated),
            choice: None,
            host: HostChoice::Simulated,
            api: Api::default().level(),
            profile: Profile::Quick,
            seed: 0,
            apps: Vec::new(),
            app_options: app::Options::default(),
            rules: Vec::new(),
            baseline: None,
            out: None,
            shard: None,
            threads: None,
            time_budget: None,
            memory_budget: DEFAULT_MEMORY_BUDGET,
            required: Vec::new(),
            fails_fast: false,
            longest_move: LONGEST_MOVE,
            catches_interrupts: false,
        }
    }

    /// The API level.
    pub fn api(self, api: u32) -> Self {
        Self { api, ..self }
    }

    /// What the container runs on.
    pub fn host(self, host: HostChoice) -> Self {
        Self { host, ..self }
    }

    /// How far to search.
    pub fn profile(self, profile: Profile) -> Self {
        Self { profile, ..self }
    }

    /// The seed of the random sequences.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Adds a manifest, an APK or a scenario file, whose activities replace the built-in ones.
    pub fn app(mut self, path: impl Into<PathBuf>) -> Self {
        self.apps.push(path.into());
        self
    }

    /// Adds a file or a folder of rules.
    pub fn rules(mut self, path: impl Into<PathBuf>) -> Self {
        self.rules.push(path.into());
        self
    }

    /// Accepts the failures of this `report.json`, and fails only on new ones.
    pub fn baseline(mut self, path: impl Into<PathBuf>) -> Self {
        self.baseline = Some(path.into());
        self
    }

    /// Writes the report's files and the counterexamples to this folder.
    pub fn out(mut self, folder: impl Into<PathBuf>) -> Self {
        self.out = Some(folder.into());
        self
    }

    /// How many searches run at once.
    pub fn threads(mut self, threads: NonZeroUsize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Stops, incomplete, after this long.
    pub fn time_budget(mut self, time: Duration) -> Self {
        self.time_budget = Some(time);
        self
    }

    /// Stops, incomplete, once the whole process has this many MiB resident.
    pub fn memory_budget(mut self, mebibytes: usize) -> Self {
        self.memory_budget = mebibytes;
        self
    }

    /// Fails unless the container declares this feature, such as `results`, or `all` of them.
    pub fn require(mut self, feature: impl Into<String>) -> Self {
        self.required.push(feature.into());
        self
    }

    /// Stops at the first failure that no baseline accepts.
    pub fn fail_fast(mut self) -> Self {
        self.fails_fast = true;
        self
    }

    /// Runs the rules and the searches. What the container does wrong is in the report.
    ///
    /// If a call to the subject does not return, its thread is left running.
    ///
    /// # Errors
    ///
    /// If the API level is not supported, an input is unusable, or the report cannot be written.
    pub fn run(self) -> Result<Report> {
        let api = Api::new(self.api).map_err(Error::new)?;
        let baseline = (self.baseline.as_deref())
            .map(|path| Baseline::read(path, self.out.as_deref()))
            .transpose()?;
        let required = self.required_features()?;
        let loading = Instant::now();
        let request = Request {
            apps: self.load_apps()?,
            rules: catalogue::load(&self.rules)?,
            target: self.target.on(self.host)?,
            choice: self.choice,
            api,
            profile: self.profile,
            seed: self.seed,
        };
        let loading = loading.elapsed();
        request.check_level()?;
        // This may fetch Android, which no budget counts.
        let run = Run {
            required,
            ..plan::describe(&request)?
        };
        if self.catches_interrupts {
            watch::catch_interrupts();
        }
        // Better to learn now than after ten minutes that the report has nowhere to go.
        self.out
            .as_deref()
            .map(report::check_writable)
            .transpose()?;
        let cores = thread::available_parallelism().ok();
        let is_on_android = request.target.android().is_some();
        let threads = self.threads.or(match is_on_android {
            true => cores.min(NonZeroUsize::new(MOST_RUNNERS_BY_DEFAULT)),
            false => cores,
        });
        // Another process has a timeout for each answer, and one move takes many.
        let has_timeouts = is_on_android || matches!(request.choice, Some(Choice::Exec(_)));
        let longest_move = Supervision::from_environment(self.longest_move)?.timeout;
        let settings = Settings {
            threads: threads.unwrap_or(NonZeroUsize::MIN),
            budget: Budget::new(self.time_budget, self.memory_budget, loading),
            longest_move: longest_move * if has_timeouts { 60 } else { 1 },
            baseline: baseline.clone().unwrap_or_default(),
            fails_fast: self.fails_fast,
        };
        let report = run_request(request, run, self.shard, settings, baseline)?;
        if let Some(out) = &self.out {
            report::write(&report, out)?;
        }
        Ok(report)
    }

    fn required_features(&self) -> Result<BTreeSet<String>> {
        let known = feature_names();
        let names = || known.iter().map(String::as_str).chain(["all"]);
        if let Some(typed) = self
            .required
            .iter()
            .find(|it| !names().contains(it.as_str()))
        {
            return Err(text::unknown("feature", typed, names()).at("--require"));
        }
        let is_required =
            |name: &&String| self.required.iter().any(|it| it == "all" || it == *name);
        Ok(known.iter().filter(is_required).cloned().collect())
    }

    fn load_apps(&self) -> Result<Option<Apps>> {
        let Some(first) = self.apps.first() else {
            return Ok(None);
        };
        let apps = app::load(&self.apps, &self.app_options, self.api)?;
        apps.warn();
        if !apps.activities.iter().any(|activity| activity.enabled) {
            let cause = "no activity is declared and enabled, so there is nothing to check";
            return Err(Error::new(cause).in_file(first));
        }
        Ok(Some(apps))
    }
}
