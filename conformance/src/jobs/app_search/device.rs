//! A few activities on the model, and the scenarios that actions make on them.

use std::collections::BTreeMap;

use backstack_model::{ActivityId, Api, Device, Filter, Lifecycle, Options, Refusal, State, Trace};

use super::{AppAction, StartKind};
use crate::app::short_name;
use crate::domain::{FilterParts, Filters, Installed, Move, View, describe};
use crate::scenario::{Activity, Expectation, Scenario, Step, record};
use crate::support::error::Result;

/// The app under study comes first.
pub(crate) struct AppDevice {
    activities: Vec<Activity>,
    installed: Installed,
}

impl AppDevice {
    /// As on a phone, Recents destroys the tasks that it displaces or trims.
    pub(crate) fn new(activities: Vec<Activity>, api: Api, mut options: Options) -> Result<Self> {
        options.recents_trimming = true;
        let installed = Installed::new(&activities, Filters::default(), api, options)?;
        Ok(Self {
            activities,
            installed,
        })
    }

    /// The same activities at another level.
    pub(crate) fn at(&self, api: Api) -> Result<Self> {
        let (activities, filters) = (self.activities.clone(), self.installed.filters.clone());
        let installed = Installed::new(&activities, filters, api, self.model().options())?;
        Ok(Self {
            activities,
            installed,
        })
    }

    pub(crate) fn model(&self) -> &Device {
        &self.installed.device
    }

    pub(crate) fn activity(&self, id: ActivityId) -> &Activity {
        &self.activities[id.index()]
    }

    pub(crate) fn has_icon(&self, id: ActivityId) -> bool {
        self.activity(id).launcher && self.activity(id).enabled
    }

    pub(crate) fn is_foreign(&self, id: ActivityId) -> bool {
        self.activity(id).package != self.activity(ActivityId(0)).package
    }

    pub(crate) fn filter(&mut self, action: &str, data: Option<String>) -> Result<Filter> {
        let action = Some(action.to_owned());
        self.installed.filters.intern(FilterParts {
            action,
            data,
            ..FilterParts::default()
        })
    }

    /// `None` if nobody could do the action in this state. The trace is then empty.
    pub(crate) fn play(
        &self,
        state: &mut State,
        action: AppAction,
        trace: &mut Trace,
    ) -> Option<Result<(), Refusal>> {
        trace.clear();
        let action = action.action(self, state)?;
        Some(self.model().step(state, &action, trace))
    }

    /// The actions in words and as a scenario, leaving out those that cannot be done.
    pub(crate) fn scenario(
        &self,
        id: &str,
        actions: &[AppAction],
    ) -> Result<(Vec<String>, Scenario)> {
        let briefly = self.with_short_names();
        let (mut state, mut words, mut moves) = (self.model().home(), Vec::new(), Vec::new());
        for &action in actions {
            let Some(made) = action.action(self, &state) else {
                continue;
            };
            let step = Move::from(made);
            let whose = match action {
                AppAction::Start(_, _, StartKind::Link(_)) => " from the other app",
                AppAction::Start(_, _, StartKind::Context(app)) if self.is_foreign(app) => {
                    " of another app"
                }
                _ => "",
            };
            words.push(describe(&briefly, &View::of(self.model(), &state), &step) + whose);
            moves.push(step);
            self.play(&mut state, action, &mut Trace::rules_only());
        }
        let mut scenario = record(&self.installed, id, &moves)?;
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
        let mut installed = self.installed.clone();
        for id in self.model().activities().filter(|&id| !self.is_foreign(id)) {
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
        expect.recents = Some(listed.collect());
    }
}
