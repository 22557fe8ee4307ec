//! A scenario again, with what happened natively as its expectations.

use std::collections::{BTreeMap, BTreeSet};

use backstack_model::{ActivityId, InstanceId};

use super::expect::thrown;
use super::file::{Action, FlagNames, Verb};
use super::record::{expect_deliveries, expected_tasks, places};
use super::{Expectation, Played, Scenario, Script, Step};
use crate::domain::{Installed, InstanceView, Observation, View, flag_names};

/// How much a transcript expects.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail {
    /// What a container can be held to.
    Guest,
    /// That, and after the last action everything.
    EverythingAtTheEnd,
    Everything,
}

/// Keeps the actions and labels as they were typed, and labels every other instance with its
/// number. It ends with the last action that was `played`, on this `build` of Android.
pub(crate) fn transcribe(
    script: &Script,
    played: &Played,
    detail: Detail,
    build: &str,
) -> Scenario {
    let mut transcript = Transcript {
        installed: &played.installed,
        typed_labels: script.labels(),
        labels: Vec::new(),
        activities: BTreeMap::new(),
        asks_for_results: (script.scenario.actions())
            .any(|it| it.for_result || it.request_code.is_some()),
        steps: Vec::new(),
    };
    let mut scenario = script.scenario.clone();
    let given = scenario.given.iter_mut().flat_map(|it| &mut it.activities);
    for (typed, instance) in given.zip(played.opening.instances()) {
        transcript.activities.insert(instance.id, instance.activity);
        match script.split(typed).1 {
            Some(label) => transcript.define(label, Some(instance.id)),
            None => *typed += &format!("#{}", transcript.make_label(instance.id)),
        }
    }

    // Each action with the steps up to the next.
    let is_attached = |_: &Step, next: &Step| !matches!(next, Step::Do(_));
    let mut parts = script.scenario.steps.chunk_by(is_attached).peekable();
    let opening = parts.next_if(|part| !matches!(part[0], Step::Do(_)));
    transcript.label_all(opening.unwrap_or_default(), &played.opening);
    for (number, (part, (step, before))) in (1..).zip(parts.zip(played.steps_with_views())) {
        let (observed, is_last) = (&step.outcome.native, number == played.steps.len());
        if let Step::Do(action) = &part[0] {
            transcript.write(action, before, observed);
        }
        transcript.label_all(part, &observed.view);
        if detail == Detail::Everything || (detail == Detail::EverythingAtTheEnd && is_last) {
            transcript.write_system(Some(before).filter(|_| !is_last), before, observed);
        }
    }
    scenario.steps = transcript.steps;
    scenario.api = Some(vec![played.installed.device.api().level()]);
    scenario.source = Some(format!("recorded from {build}"));
    scenario
}

struct Transcript<'a> {
    installed: &'a Installed,
    typed_labels: BTreeSet<&'a str>,
    /// Those that stand, the oldest first.
    labels: Vec<(String, InstanceId)>,
    /// Of every instance so far.
    activities: BTreeMap<InstanceId, ActivityId>,
    asks_for_results: bool,
    steps: Vec<Step>,
}

impl Transcript<'_> {
    /// The action, and what a guest sees of it.
    fn write(&mut self, action: &Action, before: &View, observed: &Observation) {
        self.activities.extend(observed.created());
        let (mut action, top) = (action.clone(), observed.view.top().map(|top| top.id));
        match (&action.label, top) {
            (Some(label), _) => self.define(label, top),
            (None, Some(top)) if self.label(top).is_none() && action.verb.takes("as") => {
                action.label = Some(self.make_label(top));
            }
            _ => {}
        }
        let spell = |id| {
            Some(match before.find(id) {
                None if observed.view.find(id).is_some() => format!("{}#new", self.name(id)),
                _ => self.spell(id, before),
            })
        };
        let mut expect = expected_tasks(&observed.view, spell);
        expect_deliveries(&mut expect, observed, spell);
        if self.asks_for_results {
            expect.results.get_or_insert_default();
        }
        if matches!(action.verb, Verb::Start | Verb::StartAll) {
            expect.error = Some(thrown(observed));
        }
        self.steps.extend([action.into(), expect.into()]);
    }

    /// The rest of what it did. An instance that is as it was in `since` is left out.
    fn write_system(&mut self, since: Option<&View>, before: &View, observed: &Observation) {
        let mut expect = match self.steps.pop_if(|it| matches!(it, Step::Expect { .. })) {
            Some(Step::Expect { expect }) => *expect,
            _ => Expectation::default(),
        };
        let (view, name) = (&observed.view, |it| self.installed.name(it).to_owned());
        let tasks = || view.tasks.iter();
        if since.is_none() || tasks().chain(&before.tasks).any(|task| task.display != 0) {
            expect.users = Some(tasks().map(|task| task.user.into()).collect());
            expect.displays = Some(tasks().map(|task| task.display.into()).collect());
            expect.focused_display = Some(view.focused_display.into());
        }
        expect.roots = Some(tasks().map(|task| name(task.root)).collect());
        expect.recents = Some(view.recents.iter().map(|it| name(it.root)).collect());
        expect.states = self.changes(since, view, |it| it.lifecycle.name().to_owned());
        expect.processes = self.changes(since, view, |it| it.process.clone());
        expect.launch_flags =
            self.changes(since, view, |it| FlagNames(flag_names(it.launch_flags)));
        let mut callbacks: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for (id, own) in observed.callbacks_by_instance() {
            let names = own.iter().map(|it| it.name().to_owned());
            (callbacks.entry(self.spell(id, before)).or_default()).extend(names);
        }
        expect.callbacks_of = Some(callbacks);
        self.steps.push(expect.into());
    }

    fn changes<T: PartialEq>(
        &self,
        since: Option<&View>,
        view: &View,
        value: impl Fn(&InstanceView) -> T,
    ) -> Option<BTreeMap<String, T>> {
        let was = |id| since?.find(id).map(&value);
        let changed = view.instances().filter(|it| was(it.id) != Some(value(it)));
        let changes = BTreeMap::from_iter(changed.map(|it| (self.spell(it.id, view), value(it))));
        (!changes.is_empty()).then_some(changes)
    }

    /// Copies the labels among `typed`, and adds one for each instance that is left without.
    fn label_all(&mut self, typed: &[Step], view: &View) {
        for step in typed {
            if let Step::Label { label } = step {
                let task = view.tasks.get(label.task);
                let instance = task.and_then(|task| task.instances.get(label.activity));
                self.define(&label.name, instance.map(|it| it.id));
                self.steps.push(step.clone());
            }
        }
        for (place, id) in places(view) {
            if self.label(id).is_none() {
                let name = self.make_label(id);
                self.steps.push(Step::label(place, name));
            }
        }
    }

    fn define(&mut self, label: &str, id: Option<InstanceId>) {
        self.labels.retain(|(other, _)| other != label);
        self.labels.extend(id.map(|id| (label.to_owned(), id)));
    }

    fn make_label(&mut self, id: InstanceId) -> String {
        let mut label = id.get().to_string();
        while self.typed_labels.contains(label.as_str()) {
            label.insert(0, 'i');
        }
        self.define(&label, Some(id));
        label
    }

    fn label(&self, id: InstanceId) -> Option<&str> {
        Some(&self.labels.iter().find(|it| it.1 == id)?.0)
    }

    fn name(&self, id: InstanceId) -> &str {
        let activity = self.activities.get(&id).copied();
        self.installed.name(activity.unwrap_or(ActivityId::UNKNOWN))
    }

    fn spell(&self, id: InstanceId, before: &View) -> String {
        let new = before.find(id).is_none().then_some("new");
        match self.label(id).or(new) {
            Some(label) => format!("{}#{label}", self.name(id)),
            None => self.name(id).to_owned(),
        }
    }
}
