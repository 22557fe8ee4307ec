//! One set of activities on both sides, played in step.

use std::collections::BTreeSet;
use std::sync::Arc;

use backstack_model::{ActivityId, Api, Options, Rule, State, Trace};
use itertools::Itertools;

use super::align::Aligned;
use super::alphabet::Alphabet;
use super::appearance::Appearance;
use super::loss::Loss;
use super::{Difference, Ending};
use crate::app::{process, short_name};
use crate::jobs::app_search::{AppAction, AppDevice, Extent, Next, Path, foreign};
use crate::scenario::Activity;
use crate::scenario::file::LaunchMode;
use crate::support::error::Result;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    Activity(usize),
    /// The rules that decide the last action at the two levels.
    Rules([Option<Rule>; 2]),
}

pub(super) struct Pair {
    devices: [AppDevice; 2],
    /// Each changed activity, by its index in the app, and the new side without that change.
    reverted: Vec<(usize, Option<AppDevice>)>,
    members: Vec<usize>,
    rules_differ: bool,
}

impl Pair {
    pub(super) fn new(
        app: &Aligned,
        members: &BTreeSet<usize>,
        apis: [Api; 2],
        rules_differ: bool,
    ) -> Result<Self> {
        let [old, new]: [Vec<Activity>; 2] = app.sides.each_ref().map(|side| {
            let own = members.iter().map(|&it| side[it].clone());
            own.chain([foreign(side, "Main")]).collect()
        });
        let options = options(&old, &new);
        let changed = members.iter().enumerate().filter(|it| app.changed[*it.1]);
        let reverted = changed.map(|(place, &it)| {
            let mut mixed = new.clone();
            mixed[place] = old[place].clone();
            // One change alone may not be installable, such as an alias without its new target.
            (it, AppDevice::new(mixed, apis[1], options).ok())
        });
        Ok(Self {
            reverted: reverted.collect(),
            devices: [
                AppDevice::new(old, apis[0], options)?,
                AppDevice::new(new, apis[1], options)?,
            ],
            members: members.iter().copied().collect(),
            rules_differ,
        })
    }

    /// The first path for each cause and kind of loss after which the sides differ.
    pub(super) fn first_differences(
        self: Arc<Self>,
        alphabet: Alphabet,
        depth: usize,
        extent: &mut Extent,
    ) -> Vec<(Cause, Loss, Vec<AppAction>)> {
        let (mut known, mut traces) = (Vec::new(), [Trace::new(), Trace::new()]);
        let homes = self.devices.each_ref().map(|device| device.model().home());
        let actions = alphabet.actions(&self.devices);
        let step = move |states: &[State; 2], action, path: Path| {
            let [(old, old_state), (new, new_state)] = [0, 1]
                .map(|at| Appearance::of(&self.devices[at], &states[at], action, &mut traces[at]));
            if old == new {
                return match old.result {
                    None => Next::Impossible,
                    Some(Err(_)) => Next::End(Vec::new()),
                    Some(Ok(())) => Next::State([old_state, new_state]),
                };
            }
            let (loss, _) = new.loss_since(&old);
            let mut changes = self.reverted.iter();
            if !self.rules_differ
                && changes.all(|(it, _)| known.contains(&(Cause::Activity(*it), loss)))
            {
                return Next::End(Vec::new());
            }
            let path = path();
            let mut causes = self.causes(&path, deciding_rules(&traces));
            causes.retain(|&cause| !known.contains(&(cause, loss)));
            known.extend(causes.iter().map(|&cause| (cause, loss)));
            Next::End(
                causes
                    .into_iter()
                    .map(|it| (it, loss, path.clone()))
                    .collect(),
            )
        };
        extent.explore("ends-the-same", homes, actions, depth, step)
    }

    /// The changes without any one of which the sides agree. Failing that, the levels; or else
    /// several changes each suffice, and all that take part are causes.
    fn causes(&self, actions: &[AppAction], rules: [Option<Rule>; 2]) -> Vec<Cause> {
        let old = replay(&self.devices[0], actions).0;
        let agrees = |device: &AppDevice| replay(device, actions).0 == old;
        let cause = |(it, _): &(usize, _)| Cause::Activity(*it);
        let changes = || self.reverted.iter();
        let necessary = changes().filter(|(_, device)| device.as_ref().is_some_and(agrees));
        let necessary = Vec::from_iter(necessary.map(cause));
        if !necessary.is_empty() {
            return necessary;
        }
        let [old, new] = self.devices.each_ref().map(AppDevice::model);
        let named = actions.iter().flat_map(|action| action.activities());
        let used = named.flat_map(|it| [it, old.target(it), new.target(it)]);
        let used = Vec::from_iter(used.filter_map(|it| self.members.get(it.index())));
        let involved = Vec::from_iter(changes().filter(|(it, _)| used.contains(&it)).map(cause));
        match self.rules_differ || involved.is_empty() {
            true => vec![Cause::Rules(rules)],
            false => involved,
        }
    }

    /// How many of the activities that take part are not plain screens, icons aside.
    pub(super) fn count_unusual(&self, actions: &[AppAction]) -> usize {
        let device = &self.devices[1];
        let is_unusual = |&id: &ActivityId| {
            let it = device.activity(device.model().target(id));
            let is_apart = it.launch_mode == LaunchMode::SingleInstance || it.opens_documents();
            !device.has_icon(id)
                && (is_apart || it.exclude_from_recents || it.no_history || it.translucent)
        };
        let named = actions.iter().flat_map(|action| action.activities());
        named.unique().filter(is_unusual).count()
    }

    pub(super) fn difference(
        &self,
        actions: &[AppAction],
        alphabet: Alphabet,
    ) -> Result<Difference> {
        let replayed = self
            .devices
            .each_ref()
            .map(|device| replay(device, actions));
        let last = replayed.each_ref().map(|it| &it.0[actions.len() - 1]);
        let [old, new] = [0, 1].map(|side| Ending {
            outcome: last[side].describe(&self.devices[side], last[1 - side]),
            rule: replayed[side].1.map(Rule::id),
        });
        let (loss, activity) = last[1].loss_since(last[0]);
        let name = activity.map(|it| short_name(self.devices[0].activity(it)));
        let (old_steps, old_scenario) = self.devices[0].scenario("", actions)?;
        let (new_steps, scenario) = self.devices[1].scenario("", actions)?;
        // A side that lacks the icon lacks the last step.
        let steps = std::cmp::max_by_key(old_steps, new_steps, Vec::len);
        Ok(Difference {
            activity: None,
            same_change: Vec::new(),
            alphabet,
            exotic: false,
            loss: loss.in_words(name),
            steps,
            old,
            new,
            scenario,
            old_scenario,
        })
    }
}

/// Processes multiply the states, so they are kept only where a change bears on them.
fn options(old: &[Activity], new: &[Activity]) -> Options {
    let mut options = Options::default();
    options.deliveries = true;
    options.processes = old.iter().map(process).ne(new.iter().map(process));
    options
}

/// Recents destroys a task in whichever action next shows home, so that action's rule is no cause.
fn deciding_rules(traces: &[Trace; 2]) -> [Option<Rule>; 2] {
    let on_each_side = |rule| {
        traces
            .each_ref()
            .map(|it| it.fired().contains(rule).then_some(rule))
    };
    let destroying = [Rule::RecentsDestroyDisplaced, Rule::RecentsTrim].map(on_each_side);
    let on_one_side = destroying.into_iter().find(|[old, new]| old != new);
    on_one_side.unwrap_or(traces.each_ref().map(Trace::deciding_rule))
}

/// The outcome of each action, and the rule that decides the last.
fn replay(device: &AppDevice, actions: &[AppAction]) -> (Vec<Appearance>, Option<Rule>) {
    let (mut state, mut trace) = (device.model().home(), Trace::new());
    let outcomes = actions.iter().map(|&action| {
        let (outcome, after) = Appearance::of(device, &state, action, &mut trace);
        state = after;
        outcome
    });
    (outcomes.collect(), trace.deciding_rule())
}
