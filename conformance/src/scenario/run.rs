//! Playing a scenario.

use std::iter::zip;
use std::sync::Arc;

use backstack_model::{Api, State, Trace};
use serde::Serialize;

use super::expect::{Checkpoint, beyond_android, system_key};
use super::resolve::Resolver;
use super::{Script, Step};
use crate::domain::{Halt, Installed, Move, Outcome, Player, View, describe};
use crate::player::{ContainerRun, Target, advance};
use crate::support::error::Result;
use crate::support::terminal::{BAD, CAUTION, GOOD, styled};

/// Ordered by which one a scenario gets when its levels differ.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Status {
    Skipped,
    Passed,
    Deviated,
    Failed,
}

impl Status {
    /// For a terminal.
    pub(crate) fn styled(self) -> String {
        let style = match self {
            Self::Passed => GOOD,
            Self::Failed => BAD,
            Self::Deviated | Self::Skipped => CAUTION,
        };
        styled(style, format!("{self:?}").to_lowercase())
    }
}

pub(crate) struct Played {
    pub(crate) status: Status,
    /// Why it did not simply pass.
    pub(crate) reason: Option<String>,
    /// The subject's process is gone, and `reason` says how.
    pub(crate) subject_ended: bool,
    pub(crate) installed: Arc<Installed>,
    /// The native tasks before the first action.
    pub(crate) opening: View,
    pub(crate) steps: Vec<PlayedStep>,
}

/// One action, and how things stood after it.
pub(crate) struct PlayedStep {
    pub(crate) step: Move,
    pub(crate) words: String,
    pub(crate) outcome: Outcome,
}

/// Plays at each of the scenario's levels that was asked for, and gives the worst.
pub(crate) fn run(script: &Script, asked: Option<Api>, target: &Target) -> Result<Played> {
    let is_old = !script.levels(None).into_iter().any(ContainerRun::supports);
    if target.is_container() && is_old {
        return run_old_scenario(script, asked.unwrap_or_default(), target);
    }
    let mut worst: Option<Played> = None;
    for api in script.levels(asked) {
        let played = play(script, api, target)?;
        if worst.as_ref().is_none_or(|w| played.status >= w.status) {
            worst = Some(played);
        }
        if worst.as_ref().is_some_and(|w| w.status == Status::Failed) {
            break;
        }
    }
    let api = asked.unwrap_or_default();
    worst.map_or_else(|| skipped(script, api, "not known to hold"), Ok)
}

/// A container plays a scenario of older levels at `api`, if the model meets its expectations there.
fn run_old_scenario(script: &Script, api: Api, container: &Target) -> Result<Played> {
    if play(script, api, &Target::Model)?.status == Status::Passed {
        return play(script, api, container);
    }
    skipped(script, api, "the model does not meet its expectations")
}

fn skipped(script: &Script, api: Api, why: &str) -> Result<Played> {
    let mut played = Played::new(script.installed(api)?);
    played.halt(Halt::Unsupported(format!("{why} at API {api}")));
    Ok(played)
}

pub(crate) fn play(script: &Script, api: Api, target: &Target) -> Result<Played> {
    target.prepare(api)?;
    let mut played = Played::new(script.installed(api)?);
    if let Some(key) = key_about_the_system(script).filter(|_| target.is_container()) {
        let why = format!("`{key}` is about the system alone");
        played.halt(Halt::Unsupported(why));
        return Ok(played);
    }
    let player = target.player(&played.installed);
    let performed = player.and_then(|player| played.perform(script, player, Some(target)));
    // The other expectations have been checked by then, and may have failed.
    let beyond = script.scenario.expectations().find_map(beyond_android);
    let unchecked = beyond.filter(|_| target.is_android());
    if let Some(halt) = performed.err().or(unchecked.map(Halt::Unsupported)) {
        played.halt(halt);
    }
    Ok(played)
}

/// Plays the actions, and checks no expectation.
pub(crate) fn observe(
    script: &Script,
    api: Api,
    open: impl FnOnce(&Arc<Installed>) -> Result<Box<dyn Player>, Halt>,
) -> Result<Played> {
    let mut played = Played::new(script.installed(api)?);
    if let Err(halt) = open(&played.installed).and_then(|it| played.perform(script, it, None)) {
        played.halt(halt);
    }
    Ok(played)
}

/// Every move that a container makes for a scenario, from home on. `None` if it can make none.
pub(crate) fn moves_for_a_container(
    script: &Script,
    api: Api,
) -> Option<(Arc<Installed>, Vec<Move>)> {
    let played = observe(script, api, |installed| Target::Model.player(installed)).ok()?;
    let mut moves = ContainerRun::moves_to(&played.installed, &script.given())?;
    let device = &played.installed.device;
    // The model is put into the given state at once, and so numbers its instances otherwise.
    let (mut given, mut reached) = (device.given(&script.given()).ok()?, device.home());
    let make = |state: &mut State, step: &Move| {
        let _ = advance(device, state, step, &mut Trace::rules_only());
    };
    moves.iter().for_each(|step| make(&mut reached, step));
    for PlayedStep { step, .. } in &played.steps {
        let Some(rebased) = step.rebased(&given, &reached) else {
            break;
        };
        make(&mut given, step);
        make(&mut reached, &rebased);
        moves.push(rebased);
    }
    Some((played.installed, moves))
}

fn key_about_the_system(script: &Script) -> Option<&'static str> {
    let scenario = &script.scenario;
    (scenario.recents_trimming.then_some("recentsTrimming"))
        .or((scenario.blocks_background_starts).then_some("blocksBackgroundStarts"))
        .or_else(|| scenario.expectations().find_map(system_key))
}

impl Played {
    fn new(installed: Installed) -> Self {
        Self {
            status: Status::Passed,
            reason: None,
            subject_ended: false,
            opening: View::default(),
            installed: Arc::new(installed),
            steps: Vec::new(),
        }
    }

    /// Each action, with the native tasks before it.
    pub(crate) fn steps_with_views(&self) -> impl Iterator<Item = (&PlayedStep, &View)> {
        let afters = self.steps.iter().map(|step| &step.outcome.native.view);
        zip(&self.steps, [&self.opening].into_iter().chain(afters))
    }

    fn halt(&mut self, halt: Halt) {
        self.subject_ended = matches!(halt, Halt::Ended(_));
        self.reason = Some(halt.to_string());
        self.status = match halt {
            Halt::Unsupported(_) => Status::Skipped,
            Halt::Impossible(_) | Halt::Ended(_) => Status::Failed,
        };
    }

    /// Expectations are checked if a target is `judged`.
    fn perform(
        &mut self,
        script: &Script,
        mut player: Box<dyn Player>,
        judged: Option<&Target>,
    ) -> Result<(), Halt> {
        let installed = self.installed.clone();
        let mut last = player.begin(&script.given())?;
        self.opening = last.native.view.clone();
        let (mut resolver, mut failures) = (Resolver::new(script, &installed), Vec::new());
        resolver.update(&last);
        resolver.label_given();
        for (index, step) in script.scenario.steps.iter().enumerate() {
            let api = installed.device.api();
            let here = |why| Halt::Impossible(format!("steps[{index}] at API {api}: {why}"));
            match step {
                Step::Do(action) => {
                    let step = resolver.to_move(action).map_err(here)?;
                    let words = describe(&installed, &last.native.view, &step);
                    last = player.play(&step).map_err(|halt| match halt {
                        Halt::Impossible(why) => here(why),
                        other => other,
                    })?;
                    resolver.update(&last);
                    if let Some(label) = &action.label {
                        resolver.label_top(label);
                    }
                    failures.extend_from_slice(&last.failures);
                    self.push(step, words, last.clone());
                    if let Some(message) = &last.threw {
                        return Err(here(format!("the subject threw: {message}")));
                    }
                }
                Step::Label { label } => {
                    (resolver.label_at(&label.name, label.task, label.activity)).map_err(here)?;
                }
                Step::Expect { expect } => {
                    let Some(target) = judged else { continue };
                    let checkpoint = Checkpoint {
                        resolver: &resolver,
                        last: &last,
                        actual: last.actual(),
                        failures: &failures,
                        has_rules: !target.is_android(),
                    };
                    checkpoint.check(expect).map_err(here)?;
                }
            }
        }
        Ok(())
    }

    fn push(&mut self, step: Move, words: String, outcome: Outcome) {
        if !outcome.deviations.is_empty() {
            let mut names: Vec<_> = outcome.deviations.iter().map(|&(name, _)| name).collect();
            names.dedup();
            self.status = Status::Deviated;
            self.reason = Some(format!("{}, on `{words}`", names.join(" and ")));
        }
        self.steps.push(PlayedStep {
            step,
            words,
            outcome,
        });
    }
}
