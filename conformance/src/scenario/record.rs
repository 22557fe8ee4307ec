//! From moves to a scenario whose expectations are Android's.

use std::collections::BTreeSet;

use backstack_model::{self as model, ActivityId, Caller, InstanceId};

use super::expect::thrown;
use super::file::{Action, ExpectedResult, FlagNames, Intent, Verb};
use super::{Activity, Expectation, Scenario, Step};
use crate::domain::{Installed, Move, Observation, Player, Removal, TaskView, View, flag_names};
use crate::player::ModelPlayer;
use crate::support::error::{Error, Result};

/// Instances are labelled with their numbers. Activities that no move names are left out.
pub(crate) fn record(installed: &Installed, id: &str, moves: &[Move]) -> Result<Scenario> {
    // A search keeps less in its states than a run of the scenario will see.
    let mut options = installed.device.options();
    (options.processes, options.deliveries) = (true, true);
    let api = installed.device.api();
    let device = model::Device::new(api, installed.device.declarations(), options);
    let mut native = ModelPlayer::new(device.map_err(Error::new)?);
    let failed = |halt| Error::new(format!("a recorded move does not replay: {halt}"));

    let mut recorder = Recorder {
        installed,
        view: native.begin(&[]).map_err(failed)?.native.view,
        used: BTreeSet::new(),
        scenario: Scenario::new(id, Vec::new()),
        racing: false,
        deliveries_may_lag: false,
    };
    for step in moves {
        recorder.write(step, native.play(step).map_err(failed)?.native);
    }
    let mut scenario = recorder.scenario;
    let declared = |id: &ActivityId| installed.activities.get(id.index());
    let used = recorder.used.iter().filter_map(declared);
    scenario.activities = used.map(Activity::from).collect();
    scenario.recents_trimming = options.recents_trimming;
    scenario.blocks_background_starts = options.blocks_background_starts;
    // Without a level it would be played at the default one, where Android may differ.
    scenario.api = (api != model::Api::DEFAULT).then(|| vec![api.level()]);
    Ok(scenario)
}

struct Recorder<'a> {
    installed: &'a Installed,
    view: View,
    used: BTreeSet<ActivityId>,
    scenario: Scenario,
    /// Callbacks are held.
    racing: bool,
    /// Something was delivered in a race, which a container may do at any later step.
    deliveries_may_lag: bool,
}

impl Recorder<'_> {
    fn write(&mut self, step: &Move, observed: Observation) {
        let mut action = self.action(step);
        let view = &observed.view;
        let before = std::mem::replace(&mut self.view, view.clone());
        let raced = self.racing;
        self.racing = match step {
            Move::Act(_, conditions) => conditions.hold,
            Move::Settle | Move::Stop(_) => false,
            _ => raced,
        };

        let is_new = |id: InstanceId| before.find(id).is_none();
        let top = view.top().map(|top| top.id).filter(|&id| is_new(id));
        action.label = top.map(|id| id.get().to_string());
        self.scenario.steps.push(action.into());

        let spell = |id: InstanceId| {
            let instance = view.find(id).or_else(|| before.find(id));
            let name = self.installed.name(instance?.activity);
            Some(match is_new(id) {
                true => format!("{name}#new"),
                false => format!("{name}#{}", id.get()),
            })
        };
        let mut expect = expected_tasks(view, spell);
        let delivers = observed.deliveries().next().is_some();
        self.deliveries_may_lag |= delivers && (raced || self.racing);
        // No container can reach the activities of a task while it is swiped away.
        let swipes = matches!(step, Move::Act(model::Action::Swipe(_), _));
        // Nor is it said what one makes of a start that it cannot carry out.
        let fails = matches!(step, Move::Act(_, it) if it.dropped && observed.events.is_empty());
        if !(raced || self.deliveries_may_lag || swipes || fails) {
            expect_deliveries(&mut expect, &observed, spell);
        }
        if !self.racing {
            self.scenario.steps.push(expect.into());
        }
        let unlabelled = places(view).filter(|&(_, id)| is_new(id) && Some(id) != top);
        let labels = unlabelled.map(|(place, id)| Step::label(place, id.get().to_string()));
        self.scenario.steps.extend(labels);
    }

    fn action(&mut self, step: &Move) -> Action {
        match *step {
            Move::Act(ref done, conditions) => Action {
                hold: conditions.hold,
                dropped: conditions.dropped,
                silent: conditions.silent,
                cut_recents: conditions.cut_recents,
                lost: conditions.lost.map(Into::into),
                unsynced: conditions.unsynced,
                missed_swaps: conditions.missed_swaps,
                slots_full: conditions.slots_full,
                by_app: conditions.by_app,
                implicit: conditions.implicit,
                ..self.done(done)
            },
            Move::Stop(stop) => {
                let verb = match stop.removal {
                    Removal::None => Verb::ForceStop,
                    Removal::Package => Verb::Reinstall,
                    Removal::User => Verb::ResetUser,
                };
                self.named(verb, stop.member, stop.user)
            }
            Move::Deliver(index) => Action {
                index,
                ..Action::new(Verb::Deliver)
            },
            Move::Timeout => Action::new(Verb::Timeout),
            Move::Settle => Action::new(Verb::Settle),
            Move::Restart => Action::new(Verb::Restart),
            Move::Misdeliver {
                callback,
                target,
                fault,
            } => Action {
                callback: Some(callback.into()),
                fault: Some(fault.into()),
                ..self.aimed(Verb::Misdeliver, Some(target))
            },
        }
    }

    fn done(&mut self, done: &model::Action) -> Action {
        use model::Action as Done;
        match *done {
            Done::Launch { activity, user } => self.named(Verb::Launch, activity, user),
            Done::Kill { activity, user } => self.named(Verb::Kill, activity, user),
            Done::Start(ref start) => {
                let intent = self.intent(&start.intent);
                Action {
                    activity: Some(intent.activity),
                    flags: intent.flags,
                    action: intent.action,
                    data: intent.data,
                    mime_type: intent.mime_type,
                    categories: intent.categories,
                    intent_package: intent.intent_package,
                    ..self.call(Verb::Start, start)
                }
            }
            Done::StartAll {
                ref first,
                ref rest,
            } => Action {
                intents: ([&first.intent].into_iter().chain(rest))
                    .map(|intent| self.intent(intent))
                    .collect(),
                ..self.call(Verb::StartAll, first)
            },
            Done::Finish {
                instance,
                result_code,
            } => Action {
                result_code,
                ..self.aimed(Verb::Finish, Some(instance))
            },
            Done::Return(task) => self.in_recents(Verb::Recents, task),
            Done::Swipe(task) => self.in_recents(Verb::Swipe, task),
            Done::MoveToFront(task) => self.aimed(Verb::MoveToFront, self.member(task)),
            Done::MoveToBack(task) => self.aimed(Verb::MoveToBack, self.member(task)),
            Done::ScreenOff => Action::new(Verb::ScreenOff),
            Done::ScreenOn => Action::new(Verb::ScreenOn),
            Done::Back => Action::new(Verb::Back),
            _ => Action::new(Verb::Home),
        }
    }

    fn call(&mut self, verb: Verb, start: &model::Start) -> Action {
        let mut action = Action::new(verb);
        match start.caller {
            Caller::Instance(id) => action.from = self.reference(Some(id)),
            Caller::Task(task) => {
                let member = self.reference(self.member(task));
                action.from = Some(format!("task:{}", member.as_deref().unwrap_or("top")));
            }
            Caller::Context(member) => {
                self.name(member);
                let package =
                    |id: ActivityId| Some(&self.installed.activities.get(id.index())?.package);
                action.from = Some("context".to_owned());
                action.package = package(member)
                    .filter(|&own| Some(own) != package(start.intent.target))
                    .cloned();
            }
            _ => {}
        }
        action.for_result = start.request_code == Some(0);
        action.request_code = start.request_code.filter(|&code| code != 0);
        action.finish_caller = start.finish_caller;
        action.user = start.user.map(u32::from);
        action.display = start.display.map(u32::from);
        action
    }

    fn intent(&mut self, intent: &model::Intent) -> Intent {
        let parts = self.installed.filters.parts(intent.filter);
        Intent {
            activity: self.name(intent.target),
            flags: FlagNames(flag_names(intent.flags)),
            action: parts.action,
            data: parts.data,
            mime_type: parts.mime_type,
            categories: parts.categories.into_iter().collect(),
            intent_package: self.installed.intent_package(intent).map(str::to_owned),
        }
    }

    fn named(&mut self, verb: Verb, activity: ActivityId, user: u16) -> Action {
        Action {
            activity: Some(self.name(activity)),
            user: (user != 0).then_some(user.into()),
            ..Action::new(verb)
        }
    }

    fn aimed(&self, verb: Verb, target: Option<InstanceId>) -> Action {
        Action {
            target: self.reference(target),
            ..Action::new(verb)
        }
    }

    /// A finished task has no member to be named by.
    fn in_recents(&self, verb: Verb, task: model::TaskId) -> Action {
        let mut action = self.aimed(verb, self.member(task));
        if self.member(task).is_none() {
            let place = self.view.recents.iter().position(|it| it.id == task);
            action.target = place.map(|place| format!("recents:{place}"));
        }
        action
    }

    /// `None` for the top, which is the default.
    fn reference(&self, id: Option<InstanceId>) -> Option<String> {
        let top = self.view.top().map(|top| top.id);
        id.filter(|_| id != top).map(|id| format!("#{}", id.get()))
    }

    fn member(&self, task: model::TaskId) -> Option<InstanceId> {
        Some(self.view.top_of(task)?.id)
    }

    fn name(&mut self, activity: ActivityId) -> String {
        if activity != ActivityId::UNKNOWN {
            self.used
                .extend([activity, self.installed.device.target(activity)]);
        }
        self.installed.name(activity).to_owned()
    }
}

/// Each live instance, with the index of its task and its height there.
pub(super) fn places(view: &View) -> impl Iterator<Item = ((usize, usize), InstanceId)> {
    let tasks = view.tasks.iter().enumerate();
    tasks.flat_map(|(at, task)| {
        (0..)
            .zip(&task.instances)
            .map(move |(height, it)| ((at, height), it.id))
    })
}

pub(super) fn expected_tasks(
    view: &View,
    spell: impl Fn(InstanceId) -> Option<String>,
) -> Expectation {
    let written =
        |task: &TaskView| Vec::from_iter(task.instances.iter().filter_map(|it| spell(it.id)));
    let above_home = view.tasks.iter().filter(|task| task.above_home);
    let users: Vec<u32> = view.tasks.iter().map(|task| task.user.into()).collect();
    Expectation {
        tasks: Some(view.tasks.iter().map(written).collect()),
        above_home: Some(above_home.map(written).collect()),
        users: users.iter().any(|&user| user != 0).then_some(users),
        ..Expectation::default()
    }
}

pub(super) fn expect_deliveries(
    expect: &mut Expectation,
    observed: &Observation,
    spell: impl Fn(InstanceId) -> Option<String>,
) {
    let result = |(id, (request_code, result_code))| {
        Some(ExpectedResult {
            to: spell(id)?,
            request_code,
            result_code,
        })
    };
    let results = Vec::from_iter(observed.results().filter_map(result));
    let receivers = observed.intent_receivers().into_iter();
    expect.new_intent = Some(receivers.filter_map(spell).collect());
    expect.results = (!results.is_empty()).then_some(results);
    expect.error = thrown(observed).exception();
}
