//! Holding what happened against an expectation.

use std::collections::BTreeMap;
use std::fmt::Debug;

use backstack_model::{Callback, InstanceId, Lifecycle, Refusal, Rule};
use itertools::Itertools;

use super::file::{ExpectedResult, Thrown};
use super::resolve::Resolver;
use super::{Expectation, flags};
use crate::domain::{Failure, InstanceView, Observation, Outcome, TaskView, flag_names};
use crate::player::AndroidPlayer;

pub(super) const CALLBACKS: [&str; 9] = [
    "onCreate",
    "onRestart",
    "onStart",
    "onNewIntent",
    "onActivityResult",
    "onResume",
    "onPause",
    "onStop",
    "onDestroy",
];

/// Those that an instance can rest in.
pub(super) const LIFECYCLES: [Lifecycle; 5] = [
    Lifecycle::Initializing,
    Lifecycle::Resumed,
    Lifecycle::Paused,
    Lifecycle::Stopped,
    Lifecycle::Destroyed,
];

/// A key that is about the system itself, which a container's guest does not see.
pub(super) fn system_key(expect: &Expectation) -> Option<&'static str> {
    let keys = [
        ("displays", expect.displays.is_some()),
        ("roots", expect.roots.is_some()),
        ("focusedDisplay", expect.focused_display.is_some()),
        ("callbacks", expect.callbacks.is_some()),
        ("callbacksOf", expect.callbacks_of.is_some()),
        ("processes", expect.processes.is_some()),
        ("launchFlags", expect.launch_flags.is_some()),
        ("recents", expect.recents.is_some()),
    ];
    keys.into_iter().find_map(|(key, set)| set.then_some(key))
}

/// Why Android cannot be held to all of this, if it cannot.
pub(super) fn beyond_android(expect: &Expectation) -> Option<String> {
    let mut holds = expect.holds.iter().flatten();
    let unjudged = holds.find(|it| it.parse().is_ok_and(|it| !AndroidPlayer::can_judge(it)));
    let unjudged = unjudged.map(|name| format!("`holds` of {name} needs more than Android shows"));
    unjudged.or((expect.fired.is_some()).then(|| "`fired` is about the model's rules".to_owned()))
}

pub(crate) fn thrown(observed: &Observation) -> Thrown {
    match observed.refusal {
        None if observed.crashed => Thrown::NullPointer,
        Some(Refusal::ActivityNotFound) => Thrown::ActivityNotFound,
        Some(Refusal::Security) => Thrown::Security,
        Some(Refusal::IllegalArgument) => Thrown::IllegalArgument,
        Some(_) => Thrown::AndroidRuntime,
        None => Thrown::Nothing,
    }
}

/// The moment at which an expectation is checked.
pub(super) struct Checkpoint<'a> {
    pub(super) resolver: &'a Resolver<'a>,
    pub(super) last: &'a Outcome,
    /// Its side under test.
    pub(super) actual: &'a Observation,
    /// Those of every action so far.
    pub(super) failures: &'a [Failure],
    /// The native side is the model.
    pub(super) has_rules: bool,
}

type Checked = Result<(), String>;

impl Checkpoint<'_> {
    pub(super) fn check(&self, expect: &Expectation) -> Checked {
        for name in expect.holds.iter().flatten() {
            if let Some(failure) = self.failures.iter().find(|f| f.property.name() == name) {
                return Err(format!("{name} is broken: {}", failure.detail));
            }
        }
        self.check_tasks("tasks", &expect.tasks, |_| true)?;
        self.check_tasks("aboveHome", &expect.above_home, |task| task.above_home)?;
        let users = self.actual.view.tasks.iter().map(|it| u32::from(it.user));
        same("users", &expect.users, users.collect())?;
        same("error", &expect.error, thrown(self.actual))?;
        (expect.new_intent.iter()).try_for_each(|wanted| self.check_new_intents(wanted))?;
        (expect.results.iter()).try_for_each(|wanted| self.check_results(wanted))?;
        for (pattern, state) in expect.states.iter().flatten() {
            self.check_each("states", pattern, &Some(state.as_str()), |it| {
                Some(it.lifecycle.name())
            })?;
        }
        if self.last.subject.is_some() {
            let declared = self.last.deviations.iter().map(|it| it.0.to_owned());
            let wanted = expect.deviations.clone().map(distinct);
            same("deviations", &wanted, distinct(declared))?;
        }
        self.check_system(expect)
    }

    fn check_system(&self, expect: &Expectation) -> Checked {
        let (native, installed) = (&self.last.native.view, self.resolver.installed);
        let name = |activity| installed.name(activity).to_owned();
        let displays = native.tasks.iter().map(|task| u32::from(task.display));
        same("displays", &expect.displays, displays.collect())?;
        let focused = native.focused_display.into();
        same("focusedDisplay", &expect.focused_display, focused)?;
        let roots = native.tasks.iter().map(|task| name(task.root));
        same("roots", &expect.roots, roots.collect())?;
        let recents = native.recents.iter().map(|listed| name(listed.root));
        same("recents", &expect.recents, recents.collect())?;
        for (pattern, process) in expect.processes.iter().flatten() {
            self.check_each("processes", pattern, process, |it| it.process.clone())?;
        }
        for (pattern, typed) in expect.launch_flags.iter().flatten() {
            let wanted = flags::parse(typed).map_err(|error| error.to_string())?;
            self.check_each("launchFlags", pattern, &flag_names(wanted), |it| {
                flag_names(it.launch_flags)
            })?;
        }
        let fired = self.last.native.rules;
        let has_fired = |id: &String| Rule::from_id(id).is_some_and(|rule| fired.contains(rule));
        let mut wanted = expect.fired.iter().flatten().filter(|_| self.has_rules);
        if let Some(missing) = wanted.find(|id| !has_fired(id)) {
            return Err(differs("fired", missing, fired));
        }
        (expect.callbacks_of.iter()).try_for_each(|wanted| self.check_callbacks_of(wanted))?;
        (expect.callbacks.iter()).try_for_each(|wanted| self.check_callbacks(wanted))
    }

    fn check_tasks(
        &self,
        key: &str,
        wanted: &Option<Vec<Vec<String>>>,
        include: impl Fn(&TaskView) -> bool,
    ) -> Checked {
        let Some(wanted) = wanted else { return Ok(()) };
        let tasks = Vec::from_iter(self.actual.view.tasks.iter().filter(|it| include(it)));
        let is = |pattern: &String, it: &InstanceView| self.resolver.is(pattern, it.id);
        let agree = |patterns: &Vec<_>, task: &&TaskView| pairwise(patterns, &task.instances, is);
        if pairwise(wanted, &tasks, agree) {
            return Ok(());
        }
        let spell = |task: &&TaskView| self.spell(task.instances.iter().map(|it| it.id));
        Err(differs(key, wanted, tasks.iter().map(spell).collect_vec()))
    }

    fn check_new_intents(&self, wanted: &[String]) -> Checked {
        let receivers = Vec::from_iter(self.actual.intent_receivers());
        let breadth = |pattern: &&String| {
            let meant = |id: &&InstanceId| self.resolver.is(pattern, **id);
            receivers.iter().filter(meant).count()
        };
        let mut left = receivers.clone();
        // The narrowest patterns choose first, so that `A` does not take the place of `A#x`.
        let all_found = wanted.iter().sorted_by_key(breadth).all(|pattern| {
            let at = left.iter().position(|&id| self.resolver.is(pattern, id));
            at.map(|at| left.remove(at)).is_some()
        });
        match all_found && left.is_empty() {
            true => Ok(()),
            false => Err(differs("newIntent", wanted, self.spell(receivers))),
        }
    }

    fn check_results(&self, wanted: &[ExpectedResult]) -> Checked {
        let results = self.actual.results().collect_vec();
        let mut left = results.clone();
        let all_found = wanted.iter().all(|result| {
            let codes = (result.request_code, result.result_code);
            let next = left
                .iter()
                .position(|it| self.resolver.is(&result.to, it.0));
            next.is_some_and(|at| left.remove(at).1 == codes)
        });
        if all_found && left.is_empty() {
            return Ok(());
        }
        let words = |to: &str, (request, code)| format!("{to} gets {code} for request {request}");
        let wanted = (wanted.iter()).map(|it| words(&it.to, (it.request_code, it.result_code)));
        let found = (results.iter()).map(|&(to, codes)| words(&self.resolver.spell(to), codes));
        Err(differs(
            "results",
            wanted.collect_vec(),
            found.collect_vec(),
        ))
    }

    fn check_callbacks(&self, wanted: &[String]) -> Checked {
        let called: Vec<(InstanceId, Callback)> = self.last.native.callbacks().collect();
        let agree = |written: &String, &(id, callback): &(InstanceId, Callback)| {
            (written.rsplit_once('.'))
                .is_some_and(|(who, method)| method == callback.name() && self.resolver.is(who, id))
        };
        if pairwise(wanted, &called, agree) {
            return Ok(());
        }
        let found = (called.iter())
            .map(|&(id, call)| format!("{}.{}", self.resolver.spell(id), call.name()));
        Err(differs("callbacks", wanted, found.collect::<Vec<_>>()))
    }

    /// An instance goes with the narrowest pattern that stands for it.
    fn check_callbacks_of(&self, wanted: &BTreeMap<String, Vec<String>>) -> Checked {
        let breadth = |pattern: &&String| match self.resolver.script.split(pattern).1 {
            None => 2,
            Some("new") => 1,
            Some(_) => 0,
        };
        let mut found: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for (id, callbacks) in self.last.native.callbacks_by_instance() {
            let patterns = wanted.keys().filter(|it| self.resolver.is(it, id));
            let pattern = patterns.min_by_key(breadth).cloned();
            let list = found.entry(pattern.unwrap_or_else(|| self.resolver.spell(id)));
            (list.or_default()).extend(callbacks.iter().map(|it| it.name().to_owned()));
        }
        let mut wanted = wanted.clone();
        wanted.retain(|_, callbacks| !callbacks.is_empty());
        same("callbacksOf", &Some(wanted), found)
    }

    /// There is a live instance that `pattern` stands for, and each such has this value.
    fn check_each<T: PartialEq + Debug>(
        &self,
        key: &str,
        pattern: &str,
        wanted: &T,
        value: impl Fn(&InstanceView) -> T,
    ) -> Checked {
        let instances = self.actual.view.instances();
        let meant = instances.filter(|it| self.resolver.is(pattern, it.id));
        let values: Vec<T> = meant.map(value).collect();
        match values.iter().find(|&found| found != wanted) {
            Some(found) => Err(differs(&format!("{key} of {pattern}"), wanted, found)),
            None if values.is_empty() => Err(format!("{key}: {pattern} is not live")),
            None => Ok(()),
        }
    }

    fn spell(&self, ids: impl IntoIterator<Item = InstanceId>) -> Vec<String> {
        ids.into_iter().map(|id| self.resolver.spell(id)).collect()
    }
}

fn pairwise<A, B>(left: &[A], right: &[B], agree: impl Fn(&A, &B) -> bool) -> bool {
    left.len() == right.len() && left.iter().zip(right).all(|(a, b)| agree(a, b))
}

fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    items.into_iter().sorted().dedup().collect()
}

fn same<T: PartialEq + Debug>(key: &str, wanted: &Option<T>, found: T) -> Checked {
    match wanted {
        Some(wanted) if *wanted != found => Err(differs(key, wanted, found)),
        _ => Ok(()),
    }
}

fn differs(key: &str, wanted: impl Debug, found: impl Debug) -> String {
    format!("{key}: expected {wanted:?}, found {found:?}")
}
