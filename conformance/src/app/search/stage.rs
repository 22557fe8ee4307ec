//! A few activities on the model, and the scenarios that deeds make on them.

use std::collections::BTreeMap;

use backstack_model::{ActivityId, Api, Device, Filter, Lifecycle, Options, Refusal, State, Trace};

use super::{Deed, Way};
use crate::app::short_name;
use crate::error::Result;
use crate::play::{FilterParts, Filters, Installed, Move, describe};
use crate::scenario::{Activity, Expectation, Scenario, Step, record};

/// The app under study comes first.
pub(in crate::app) struct Stage(Installed);

impl Stage {
    pub(in crate::app) fn new(
        activities: Vec<Activity>,
        api: Api,
        options: Options,
    ) -> Result<Self> {
        Installed::new(activities, Filters::default(), api, options).map(Self)
    }

    pub(in crate::app) fn device(&self) -> &Device {
        &self.0.device
    }

    pub(in crate::app) fn activity(&self, id: ActivityId) -> &Activity {
        &self.0.activities[id.index()]
    }

    pub(in crate::app) fn has_icon(&self, id: ActivityId) -> bool {
        self.activity(id).launcher && self.activity(id).enabled
    }

    pub(in crate::app) fn is_outsider(&self, id: ActivityId) -> bool {
        self.activity(id).package != self.activity(ActivityId(0)).package
    }

    pub(in crate::app) fn filter(&mut self, action: &str, data: Option<String>) -> Result<Filter> {
        let action = Some(action.to_owned());
        self.0.filters.intern(FilterParts {
            action,
            data,
            ..FilterParts::default()
        })
    }

    /// `None` if nobody could do the deed in this state. The trace is then empty.
    pub(in crate::app) fn play(
        &self,
        state: &mut State,
        deed: Deed,
        trace: &mut Trace,
    ) -> Option<Result<(), Refusal>> {
        trace.clear();
        let action = deed.action(self, state)?;
        Some(self.device().step(state, &action, trace))
    }

    /// The deeds in words and as a scenario, leaving out those that cannot be done.
    pub(in crate::app) fn story(
        &self,
        id: &str,
        deeds: &[Deed],
    ) -> Result<(Vec<String>, Scenario)> {
        let briefly = self.with_short_names();
        let (mut state, mut words, mut moves) = (self.device().home(), Vec::new(), Vec::new());
        for &deed in deeds {
            let Some(action) = deed.action(self, &state) else {
                continue;
            };
            let step = Move::from(action);
            let whose = match deed {
                Deed::Start(_, _, Way::Context(app)) if self.is_outsider(app) => " of another app",
                _ => "",
            };
            words.push(describe(&briefly, &state, &step) + whose);
            moves.push(step);
            self.play(&mut state, deed, &mut Trace::rules_only());
        }
        let mut scenario = record(&self.0, id, &moves)?;
        let last = scenario.steps.iter_mut().rev().find_map(|step| match step {
            Step::Expect { expect } => Some(expect),
            _ => None,
        });
        if let Some(last) = last {
            self.expect_more(last, &state);
        }
        Ok((words, scenario))
    }

    fn with_short_names(&self) -> Installed {
        let mut installed = self.0.clone();
        for id in self
            .device()
            .activities()
            .filter(|&id| !self.is_outsider(id))
        {
            installed.activities[id.index()].name = short_name(self.activity(id)).to_owned();
        }
        installed
    }

    /// What a comparison looks at, beyond what is always recorded.
    fn expect_more(&self, expect: &mut Expectation, state: &State) {
        let names = expect.tasks.iter().flatten().flatten();
        let states: BTreeMap<String, String> = (names.zip(state.instances()))
            .filter(|(_, it)| matches!(it.lifecycle(), Lifecycle::Paused | Lifecycle::Destroyed))
            .map(|(name, it)| (name.clone(), it.lifecycle().name().to_owned()))
            .collect();
        expect.states = (!states.is_empty()).then_some(states);
        let listed = state
            .recents()
            .map(|it| self.activity(it.identity()).name.clone());
        expect.recents = self.device().options().recents.then(|| listed.collect());
    }
}
