//! A scenario that has been checked, so that playing it cannot meet bad input.

use std::collections::{BTreeMap, BTreeSet};

use backstack_model::{ActivityId, Api, GivenTask, Options, Rule};

use super::expect::{CALLBACKS, LIFECYCLES};
use super::file::{Action, Thrown, Verb};
use super::resolve::{filter_parts, place_in_recents};
use super::{Activity, Expectation, Scenario, Step, flags};
use crate::domain::{Filters, Installed, Property};
use crate::subject::DEVIATIONS;
use crate::support::error::{Error, Locate, Result};
use crate::support::text;

const MAX_STEPS: usize = 10_000;
const MAX_ACTIVITIES: usize = 5_000;
const MAX_INTENTS: usize = 100;

#[derive(Debug, Clone)]
pub(crate) struct Script {
    pub(crate) scenario: Scenario,
    /// With the launcher icons that the steps imply.
    activities: Vec<Activity>,
    ids: BTreeMap<String, ActivityId>,
    filters: Filters,
    /// Those of its implicit intents, with their targets.
    actions: BTreeMap<String, ActivityId>,
    levels: Option<Vec<Api>>,
}

impl Script {
    pub(crate) fn new(scenario: Scenario) -> Result<Self> {
        let place = format!("scenario `{}`", text::shortened(&scenario.id));
        let names = scenario.activities.iter().map(|a| a.name.clone());
        let mut script = Self {
            ids: names.zip((0..u16::MAX).map(ActivityId)).collect(),
            activities: scenario.activities.clone(),
            filters: Filters::default(),
            actions: BTreeMap::new(),
            levels: None,
            scenario,
        };
        script.check().at(place)?;
        Ok(script)
    }

    /// The levels to try, given the one that was asked for.
    pub(crate) fn levels(&self, asked: Option<Api>) -> Vec<Api> {
        match &self.levels {
            None => vec![asked.unwrap_or_default()],
            Some(known) => (known.iter().copied())
                .filter(|&api| asked.is_none_or(|asked| asked == api))
                .collect(),
        }
    }

    pub(crate) fn installed(&self, api: Api) -> Result<Installed> {
        let mut options = Options::detailed();
        options.recents_trimming = self.scenario.recents_trimming;
        options.blocks_background_starts = self.scenario.blocks_background_starts;

        let mut installed = Installed::new(&self.activities, self.filters.clone(), api, options)?;
        let users = self.scenario.actions().filter_map(|action| action.user);
        installed.users.extend(users.map(|user| user as u16));
        installed.actions.clone_from(&self.actions);
        Ok(installed)
    }

    /// Whether it leaves Recents and background starts as a container's host has them.
    pub(crate) fn is_for_containers(&self) -> bool {
        !self.scenario.recents_trimming && !self.scenario.blocks_background_starts
    }

    /// [`ActivityId::UNKNOWN`] for a name that is not installed.
    pub(super) fn id(&self, name: &str) -> ActivityId {
        self.ids.get(name).copied().unwrap_or(ActivityId::UNKNOWN)
    }

    /// The name and the label of `A#x`. A name may itself hold a `#`.
    pub(super) fn split<'a>(&self, instance: &'a str) -> (&'a str, Option<&'a str>) {
        match instance.rsplit_once('#') {
            Some((name, label)) if !self.ids.contains_key(instance) => (name, Some(label)),
            _ => (instance, None),
        }
    }

    /// Every label that it defines.
    pub(super) fn labels(&self) -> BTreeSet<&str> {
        let given = self.scenario.given.iter().flat_map(|task| &task.activities);
        let steps = self.scenario.steps.iter().filter_map(|step| match step {
            Step::Do(action) => action.label.as_deref(),
            Step::Label { label } => Some(&label.name),
            Step::Expect { .. } => None,
        });
        (given.filter_map(|it| self.split(it).1).chain(steps)).collect()
    }

    pub(super) fn given(&self) -> Vec<GivenTask> {
        let tasks = self.scenario.given.iter().map(|task| GivenTask {
            root: self.id(&task.root),
            launcher: task.launcher,
            activities: (task.activities.iter())
                .map(|instance| self.id(self.split(instance).0))
                .collect(),
        });
        tasks.collect()
    }

    fn check(&mut self) -> Result<()> {
        let scenario = self.scenario.clone();
        let given = scenario.given.iter().map(|task| task.activities.len());
        at_most(MAX_ACTIVITIES, scenario.activities.len(), "activities")?;
        at_most(MAX_ACTIVITIES, given.sum(), "given")?;
        at_most(MAX_STEPS, scenario.steps.len(), "steps")?;
        if let Some(levels) = &scenario.api {
            let levels: Result<Vec<Api>, _> = levels.iter().map(|&api| Api::new(api)).collect();
            self.levels = Some(levels.map_err(|error| Error::new(error).at("api"))?);
            if self.levels(None).is_empty() {
                return Err(Error::new("lists no level").at("api"));
            }
        }
        (self.installed(Api::NEWEST)).at("activities")?;
        let mut labels = BTreeSet::new();
        for (index, task) in scenario.given.iter().enumerate() {
            (self.check_given(task, &mut labels)).at(format_args!("given[{index}]"))?;
        }
        for (index, step) in scenario.steps.iter().enumerate() {
            let checked = match step {
                Step::Do(action) => {
                    let may_be_absent = expects_an_exception(&scenario.steps[index + 1..]);
                    self.check_action(action, may_be_absent, &mut labels)
                }
                Step::Expect { expect } => self.check_expectation(expect, &labels),
                Step::Label { label } => define(&label.name, &mut labels),
            };
            checked.at(format_args!("steps[{index}]"))?;
        }
        Ok(())
    }

    fn check_given(&mut self, task: &super::file::GivenTask, labels: &mut Labels) -> Result<()> {
        let root = self.known(&task.root)?;
        self.activities[root.index()].launcher |= task.launcher;
        if task.activities.is_empty() {
            return Err(Error::new("a task needs at least one activity"));
        }
        for instance in &task.activities {
            let (name, label) = self.split(instance);
            self.known(name)?;
            label.map_or(Ok(()), |label| define(label, labels))?;
        }
        Ok(())
    }

    fn check_action(&mut self, action: &Action, absent: bool, labels: &mut Labels) -> Result<()> {
        check_keys(action)?;
        at_most(MAX_INTENTS, action.intents.len(), "intents")?;
        for intent in action.all_intents() {
            match self.known(&intent.activity) {
                Ok(id) => self.activities[id.index()].launcher |= action.verb == Verb::Launch,
                Err(_) if absent => {}
                Err(error) => return Err(error.at("activity")),
            }
            flags::parse(&intent.flags).at("flags")?;
            self.filters.intern(filter_parts(&intent))?;
            if action.implicit {
                self.add_intent_filter(&intent).at("implicit")?;
            }
            if let Some(package) = &intent.intent_package {
                let interned = self.filters.intern_package(package);
                interned.at("intentPackage")?;
            }
        }
        if let Some(from) = action.from.as_deref().filter(|&from| from != "context") {
            let from = from.strip_prefix("task:").unwrap_or(from);
            check_reference(from, labels).at("from")?;
        }
        let is_in_recents = matches!(action.verb, Verb::Recents | Verb::Swipe);
        if let Some(target) = &action.target
            && !(is_in_recents && place_in_recents(target).is_some())
        {
            check_reference(target, labels).at("target")?;
        }
        let packages = || self.activities.iter().map(|a| a.package.as_str());
        if let Some(package) = &action.package
            && !packages().any(|known| known == package)
        {
            return Err(text::unknown("package", package, packages().take(20)));
        }
        at_most(1000, action.user.unwrap_or(0) as usize, "user")?;
        let display = action.display.unwrap_or(0) as usize;
        at_most(u8::MAX.into(), display, "display")?;
        (action.label.iter()).try_for_each(|label| define(label, labels))
    }

    fn add_intent_filter(&mut self, intent: &super::file::Intent) -> Result<()> {
        let (parts, target) = (filter_parts(intent), self.known(&intent.activity)?);
        let is_bare =
            parts.data.is_none() && parts.mime_type.is_none() && parts.categories.is_empty();
        let is_exported = self.activities[target.index()].exported;
        let Some(action) = parts
            .action
            .filter(|_| is_bare && is_exported && intent.intent_package.is_none())
        else {
            return Err(Error::new(
                "it needs an exported activity, and an intent with nothing but an `action` and flags",
            ));
        };
        match *self.actions.entry(action).or_insert(target) == target {
            true => Ok(()),
            false => Err(Error::new(
                "an earlier step reaches another activity by this action",
            )),
        }
    }

    fn check_expectation(&self, expect: &Expectation, labels: &Labels) -> Result<()> {
        if *expect == Expectation::default() {
            return Err(Error::new("expects nothing"));
        }
        let tasks = [&expect.tasks, &expect.above_home].into_iter().flatten();
        let mut instances: Vec<&str> = tasks.flatten().flatten().map(String::as_str).collect();
        instances.extend(expect.new_intent.iter().flatten().map(String::as_str));
        instances.extend(expect.results.iter().flatten().map(|r| r.to.as_str()));
        instances.extend(expect.states.iter().flatten().map(|(k, _)| k.as_str()));
        instances.extend(expect.processes.iter().flatten().map(|(k, _)| k.as_str()));
        for (instance, typed) in expect.launch_flags.iter().flatten() {
            instances.push(instance);
            flags::parse(typed)?;
        }
        for callback in expect.callbacks.iter().flatten() {
            let (instance, method) = callback.rsplit_once('.').unwrap_or(("", callback));
            among("callback", method, CALLBACKS)?;
            instances.push(instance);
        }
        for (instance, callbacks) in expect.callbacks_of.iter().flatten() {
            (callbacks.iter()).try_for_each(|method| among("callback", method, CALLBACKS))?;
            instances.push(instance);
        }
        for instance in instances {
            let (name, label) = self.split(instance);
            self.known(name)?;
            if let Some(label) = label.filter(|&label| label != "new") {
                among("label", label, labels.iter().map(String::as_str))?;
            }
        }
        for name in expect.roots.iter().chain(&expect.recents).flatten() {
            self.known(name)?;
        }
        for (_, state) in expect.states.iter().flatten() {
            among("state", state, LIFECYCLES.map(|state| state.name()))?;
        }
        for rule in expect.fired.iter().flatten() {
            among("rule", rule, Rule::ALL.iter().map(|rule| rule.id()))?;
        }
        for name in expect.holds.iter().flatten() {
            among("property", name, Property::ALL.iter().map(|it| it.name()))?;
        }
        (expect.deviations.iter().flatten())
            .try_for_each(|name| among("deviation", name, DEVIATIONS))
    }

    fn known(&self, name: &str) -> Result<ActivityId> {
        let names = self.ids.keys().map(String::as_str);
        (self.ids.get(name).copied()).ok_or_else(|| text::unknown("activity", name, names))
    }
}

type Labels = BTreeSet<String>;

/// A name that is not installed is taken for a slip, unless the scenario says that it meant it.
fn expects_an_exception(later: &[Step]) -> bool {
    let mut before_next_action = later.iter().take_while(|step| !matches!(step, Step::Do(_)));
    before_next_action.any(|step| {
        matches!(step, Step::Expect { expect } if expect.error.is_some_and(|it| it != Thrown::Nothing))
    })
}

fn check_keys(action: &Action) -> Result<()> {
    let written = serde_json::to_value(action).map_err(Error::new)?;
    let verb = written["do"].as_str().unwrap_or_default();
    let present = written.as_object().into_iter().flat_map(|keys| keys.keys());
    for key in present.filter(|&key| key != "do") {
        if !action.verb.takes(key) {
            return Err(Error::new(format!("`{verb}` takes no `{key}`")));
        }
    }
    let mut required = action.verb.required_keys();
    match required.find(|&key| written.get(key).is_none()) {
        Some(key) => Err(Error::new(format!("`{verb}` needs `{key}`"))),
        None => Ok(()),
    }
}

fn check_reference(reference: &str, labels: &Labels) -> Result<()> {
    match reference.strip_prefix('#') {
        Some(label) => among("label", label, labels.iter().map(String::as_str)),
        None if reference == "top" => Ok(()),
        None => Err(
            Error::new(format!("unknown value `{}`", text::shortened(reference)))
                .help("write `top` or a label such as `#x`; `from` also takes `context`"),
        ),
    }
}

fn define(label: &str, labels: &mut Labels) -> Result<()> {
    if label.is_empty() || label == "new" || label.contains('#') {
        let error = Error::new(format!("`{}` cannot be a label", text::shortened(label)));
        return Err(error.help("a label is defined without `#`, and `new` is reserved"));
    }
    labels.insert(label.to_owned());
    Ok(())
}

fn among<'a>(
    kind: &str,
    typed: &str,
    known: impl IntoIterator<Item = &'a str> + Clone,
) -> Result<()> {
    match known.clone().into_iter().any(|name| name == typed) {
        true => Ok(()),
        false => Err(text::unknown(kind, typed, known)),
    }
}

fn at_most(limit: usize, value: usize, key: &str) -> Result<()> {
    match value <= limit {
        true => Ok(()),
        false => Err(Error::new(format!("{value} is over the limit of {limit}")).at(key)),
    }
}
