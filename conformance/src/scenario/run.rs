//! Playing a scenario.

use std::sync::Arc;

use backstack_model::{Api, Event, State};
use serde::Serialize;

use super::cast::Cast;
use super::expect::{Scene, system_key};
use super::{Script, Step, given};
use crate::error::{Error, Result};
use crate::play::{Fault, Halt, Installed, ModelPlayer, Move, Outcome, Player, View, describe};
use crate::subject::{Candidate, Container};
use crate::world::{ContainerPlayer, Rig};

/// Ordered by which one a scenario gets when its levels differ.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Verdict {
    Skipped,
    Passed,
    Deviated,
    Failed,
}

pub(crate) struct Played {
    pub(crate) verdict: Verdict,
    /// Why it did not simply pass.
    pub(crate) reason: Option<String>,
    /// The subject's process is gone, and `reason` says how.
    pub(crate) subject_ended: bool,
    pub(crate) installed: Arc<Installed>,
    /// Android's state before the first action.
    pub(crate) opening: State,
    pub(crate) beats: Vec<Beat>,
}

/// One action, and how things stood after it.
pub(crate) struct Beat {
    pub(crate) words: String,
    pub(crate) outcome: Outcome,
    pub(crate) native: State,
    pub(crate) view: View,
    pub(crate) settled: bool,
}

/// Plays at each of the scenario's levels that was asked for, and gives the worst.
pub(crate) fn run(script: &Script, asked: Option<Api>, candidate: &Candidate) -> Result<Played> {
    if matches!(candidate, Candidate::Container(_))
        && script.levels(None).iter().all(|&api| !Rig::takes(api))
    {
        return run_old_scenario(script, asked.unwrap_or(Api::NEWEST), candidate);
    }
    let mut worst: Option<Played> = None;
    for api in script.levels(asked) {
        let played = play(script, api, candidate)?;
        if worst.as_ref().is_none_or(|w| played.verdict >= w.verdict) {
            worst = Some(played);
        }
        if worst.as_ref().is_some_and(|w| w.verdict == Verdict::Failed) {
            break;
        }
    }
    match worst {
        Some(played) => Ok(played),
        None => {
            let api = asked.unwrap_or(Api::NEWEST);
            let mut played = Played::new(script.installed(api)?);
            played.halt(Halt::Unsupported(format!(
                "not known to hold at API {}",
                api.level()
            )));
            Ok(played)
        }
    }
}

/// A container plays a scenario of older levels at `api`, if the model meets its expectations there.
fn run_old_scenario(script: &Script, api: Api, container: &Candidate) -> Result<Played> {
    if play(script, api, &Candidate::Model)?.verdict == Verdict::Passed {
        return play(script, api, container);
    }
    let mut played = Played::new(script.installed(api)?);
    let why = format!(
        "the model does not meet its expectations at API {}",
        api.level()
    );
    played.halt(Halt::Unsupported(why));
    Ok(played)
}

pub(crate) fn play(script: &Script, api: Api, candidate: &Candidate) -> Result<Played> {
    let mut played = Played::new(script.installed(api)?);
    let installed = played.installed.clone();
    let player: Result<Box<dyn Player>, Halt> = match candidate {
        Candidate::Model => {
            let opening = installed
                .device
                .given(&script.given())
                .map_err(Error::new)?;
            Ok(Box::new(ModelPlayer::new(installed, opening)))
        }
        Candidate::Container(container) => container_player(script, installed, &**container),
    };
    let on_container = matches!(candidate, Candidate::Container(_));
    if let Err(halt) = player.and_then(|mut p| played.perform(script, &mut *p, on_container)) {
        played.halt(halt);
    }
    Ok(played)
}

fn container_player(
    script: &Script,
    installed: Arc<Installed>,
    container: &dyn Container,
) -> Result<Box<dyn Player>, Halt> {
    let scenario = &script.scenario;
    let option = (scenario.recents_trimming.then_some("recentsTrimming"))
        .or((scenario.blocks_background_starts).then_some("blocksBackgroundStarts"));
    if let Some(key) = option.or_else(|| scenario.expectations().find_map(system_key)) {
        return Err(Halt::Unsupported(format!(
            "`{key}` is about the system alone"
        )));
    }
    let mut player = ContainerPlayer::new(installed.clone(), container)?;
    let unreachable = || Halt::Unsupported("no actions lead to the given tasks".to_owned());
    for action in given::actions_to(&installed.device, &script.given()).ok_or_else(unreachable)? {
        if let Some(fault) = player.play(&Move::from(action))?.faults.first() {
            let detail = &fault.detail;
            return Err(Halt::Impossible(format!(
                "on the way to the given tasks: {detail}"
            )));
        }
    }
    Ok(Box::new(player))
}

impl Played {
    fn new(installed: Installed) -> Self {
        Self {
            verdict: Verdict::Passed,
            reason: None,
            subject_ended: false,
            opening: installed.device.home(),
            installed: Arc::new(installed),
            beats: Vec::new(),
        }
    }

    fn halt(&mut self, halt: Halt) {
        self.subject_ended = matches!(halt, Halt::Ended(_));
        let (verdict, reason) = match halt {
            Halt::Unsupported(reason) => (Verdict::Skipped, reason),
            Halt::Impossible(reason) | Halt::Ended(reason) => (Verdict::Failed, reason),
        };
        (self.verdict, self.reason) = (verdict, Some(reason));
    }

    fn perform(
        &mut self,
        script: &Script,
        player: &mut dyn Player,
        on_container: bool,
    ) -> Result<(), Halt> {
        let installed = self.installed.clone();
        let mut cast = Cast::new(script, &installed);
        self.opening = player.native().clone();
        cast.update(player.view(), player.native());
        cast.label_given();
        let (mut faults, nothing): (Vec<Fault>, Outcome) = Default::default();
        for (index, step) in script.scenario.steps.iter().enumerate() {
            let level = installed.device.api().level();
            let here = |why| Halt::Impossible(format!("steps[{index}] at API {level}: {why}"));
            match step {
                Step::Do(action) => {
                    let step = cast.to_move(action).map_err(here)?;
                    let beat = self
                        .act(&step, player, &mut cast)
                        .map_err(|halt| match halt {
                            Halt::Impossible(why) => here(why),
                            other => other,
                        })?;
                    faults.extend_from_slice(&beat.outcome.faults);
                    action.label.iter().for_each(|label| cast.label_top(label));
                    let threw = beat.outcome.threw.clone();
                    self.beats.push(beat);
                    if let Some(message) = threw {
                        return Err(here(format!("the subject threw: {message}")));
                    }
                }
                Step::Label { label } => {
                    (cast.label_at(&label.name, label.task, label.activity)).map_err(here)?;
                }
                Step::Expect { expect } => {
                    let scene = Scene {
                        cast: &cast,
                        view: &player.view(),
                        native: player.native(),
                        last: self.beats.last().map_or(&nothing, |beat| &beat.outcome),
                        faults: &faults,
                        on_container,
                    };
                    scene.check(expect).map_err(here)?;
                }
            }
        }
        Ok(())
    }

    fn act(&mut self, step: &Move, player: &mut dyn Player, cast: &mut Cast) -> Result<Beat, Halt> {
        let words = describe(&self.installed, player.native(), step);
        let outcome = player.play(step)?;
        for event in outcome.native_trace.events() {
            if let Event::Created(id, activity) = *event {
                cast.meet(id, activity);
            }
        }
        if !outcome.deviations.is_empty() {
            let mut names: Vec<_> = outcome.deviations.iter().map(|&(name, _)| name).collect();
            names.dedup();
            self.verdict = Verdict::Deviated;
            self.reason = Some(format!("{}, on `{words}`", names.join(" and ")));
        }
        let beat = Beat {
            words,
            outcome,
            native: player.native().clone(),
            view: player.view(),
            settled: player.is_settled(),
        };
        // While callbacks are held a container may lag, so names mean what they would natively.
        let names = match beat.settled {
            true => beat.view.clone(),
            false => View::of(&beat.native),
        };
        cast.update(names, &beat.native);
        Ok(beat)
    }
}
