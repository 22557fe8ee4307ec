//! From the moves that broke a property to the fewest and plainest that still do.

use std::collections::BTreeSet;
use std::sync::Arc;

use backstack_model::{
    Action, ActivityId, Caller, Declaration, Filter, Flags, Options, Rule, State, Trace,
};

use super::Progress;
use super::counterexample::counterexample;
use super::findings::{symptom_of, way_of};
use crate::domain::{Conditions, Failure, Installed, Move, Property};
use crate::player::{Lockstep, Target, advance};
use crate::report::{Ledger, SearchResult, Violation, Way};
use crate::scenario::file::DEFAULT_PACKAGE;

/// A search reports one finding for each property and deciding rule.
pub(super) type FindingKind = (Property, Option<Rule>);

#[derive(Clone)]
pub(super) struct Finding {
    pub(super) installed: Arc<Installed>,
    pub(super) failure: Failure,
    pub(super) rule: Option<Rule>,
    pub(super) way: Way,
    /// The last one fails. An earlier one may too, if the two sides agree again after it.
    pub(super) moves: Vec<Move>,
    /// A baseline lacks it, and shrinking must not turn it into a failure that the baseline has.
    pub(super) keeps_way: bool,
}

/// What may be simplified. A family's or an app's activities and ways in are given, and those of a
/// random manifest are not.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    Moves,
    MovesAndManifest,
}

/// Each sets one attribute back to its default.
pub(super) const ATTRIBUTE_RESETS: [fn(&mut Declaration); 16] = [
    |it| it.launch_mode = Default::default(),
    |it| (it.document_launch_mode, it.auto_remove_from_recents) = Default::default(),
    |it| (it.package, it.target_sdk, it.shared_user_id) = (DEFAULT_PACKAGE.to_owned(), None, None),
    |it| (it.exported, it.enabled) = (true, true),
    |it| it.task_affinity = None,
    |it| it.process = None,
    |it| it.no_history = false,
    |it| it.allow_task_reparenting = false,
    |it| it.clear_task_on_launch = false,
    |it| it.finish_on_task_launch = false,
    |it| it.relinquish_task_identity = false,
    |it| it.exclude_from_recents = false,
    |it| it.max_recents = None,
    |it| it.translucent = false,
    |it| it.always_retain_task_state = false,
    |it| it.auto_remove_from_recents = false,
];

/// Each switches off something that the system does.
const OPTION_RESETS: [fn(&mut Options); 2] = [
    |it| it.recents_trimming = false,
    |it| it.blocks_background_starts = false,
];

/// A move with the state that its numbers refer to.
pub(super) type Placed = (Move, State);

/// Each of `moves`, made on the model from home on.
pub(super) fn placed(installed: &Installed, moves: &[Move]) -> Vec<Placed> {
    let device = &installed.device;
    let mut state = device.home();
    let place = |step: &Move| {
        let before = state.clone();
        // A refused action leaves the state as it is.
        let _ = advance(device, &mut state, step, &mut Trace::rules_only());
        (step.clone(), before)
    };
    moves.iter().map(place).collect()
}

impl Finding {
    /// One for each property that the last of `moves` broke on `sides`.
    pub(super) fn all(
        installed: &Arc<Installed>,
        sides: &dyn Lockstep,
        moves: &[Move],
    ) -> Vec<Self> {
        let log = sides.log();
        let finding = |failure: &Failure| {
            Some(Self {
                installed: installed.clone(),
                failure: failure.clone(),
                rule: log.rule,
                way: way_of(installed, log, moves.last()?, failure),
                moves: moves.to_vec(),
                keeps_way: false,
            })
        };
        log.failures.iter().filter_map(finding).collect()
    }

    pub(super) fn kind(&self) -> FindingKind {
        (self.failure.property, self.rule)
    }

    pub(super) fn symptom(&self) -> String {
        symptom_of(&self.installed, &self.failure)
    }

    /// Takes out moves, flags, options and attributes for as long as the same property breaks at
    /// the same rule.
    pub(super) fn shrink(&mut self, target: &Target, scope: Scope, progress: &Progress) {
        self.shrink_moves(target, Scope::Moves, progress);
        let mut goes_on = scope == Scope::MovesAndManifest;
        while goes_on && !progress.is_stopped() {
            goes_on = self.shrink_manifest(target);
            self.shrink_moves(target, scope, progress);
        }
    }

    /// Tells whether any attribute could go.
    fn shrink_manifest(&mut self, target: &Target) -> bool {
        let before = self.installed.clone();
        let named = self.moves.iter().flat_map(activities_of);
        for activity in BTreeSet::from_iter(named.flat_map(|it| [it, before.device.target(it)])) {
            for reset in ATTRIBUTE_RESETS {
                let mut activities = self.installed.activities.clone();
                // An alias has to stay in the package of its target.
                let device = &before.device;
                let aliases = device
                    .activities()
                    .filter(|&it| device.target(it) == activity);
                (aliases.chain([activity])).for_each(|it| reset(&mut activities[it.index()]));
                if activities[activity.index()].package
                    == activities[device.target(activity).index()].package
                {
                    self.try_manifest(activities, self.installed.device.options(), target);
                }
            }
        }
        for reset in OPTION_RESETS {
            let mut options = self.installed.device.options();
            reset(&mut options);
            self.try_manifest(self.installed.activities.clone(), options, target);
        }
        !Arc::ptr_eq(&self.installed, &before)
    }

    fn try_manifest(
        &mut self,
        activities: Vec<Declaration>,
        options: Options,
        target: &Target,
    ) -> Option<()> {
        let Installed {
            device,
            filters,
            users,
            actions,
            ..
        } = &*self.installed;
        if activities == device.declarations() && options == device.options() {
            return None;
        }
        let installed = Installed::new(activities, filters.clone(), device.api(), options);
        let installed = Arc::new(Installed {
            users: users.clone(),
            actions: actions.clone(),
            ..installed.ok()?
        });
        let mut sides = target.lockstep(&installed).ok()?;
        *self = self.recurs(&installed, &self.placed(), &mut *sides)?;
        Some(())
    }

    fn shrink_moves(&mut self, target: &Target, scope: Scope, progress: &Progress) {
        let Ok(mut sides) = target.lockstep(&self.installed) else {
            return;
        };
        'again: while !progress.is_stopped() {
            let placed = self.placed();
            let later = begun_later(&placed).filter(|_| scope == Scope::MovesAndManifest);
            for candidate in shorter(&placed).chain(plainer(&placed)).chain(later) {
                if !progress.is_stopped()
                    && self.reaches_the_rule(&candidate)
                    && let Some(smaller) = self.recurs(&self.installed, &candidate, &mut *sides)
                {
                    *self = smaller;
                    continue 'again;
                }
            }
            return;
        }
    }

    pub(super) fn placed(&self) -> Vec<Placed> {
        placed(&self.installed, &self.moves)
    }

    /// The model alone rules out most candidates, far sooner than a subject in another process.
    fn reaches_the_rule(&self, candidate: &[Placed]) -> bool {
        let device = &self.installed.device;
        let (mut state, mut trace) = (device.home(), Trace::rules_only());
        let mut rules = candidate.iter().map_while(|(step, from)| {
            let step = step.rebased(from, &state)?;
            trace.clear();
            let _ = advance(device, &mut state, &step, &mut trace);
            Some(trace.deciding_rule())
        });
        self.rule.is_none() || rules.any(|rule| rule == self.rule)
    }

    fn recurs(
        &self,
        installed: &Arc<Installed>,
        candidate: &[Placed],
        sides: &mut dyn Lockstep,
    ) -> Option<Self> {
        sides.reset().ok()?;
        let mut moves = Vec::new();
        for (step, state) in candidate {
            let step = step.rebased(state, sides.position().model)?;
            sides.step(&step).ok()?;
            moves.push(step);
            let keeps_way = self.keeps_way;
            let is_same =
                |it: &Self| it.kind() == self.kind() && (!keeps_way || it.way == self.way);
            if let Some(same) = Self::all(installed, sides, &moves)
                .into_iter()
                .find(is_same)
            {
                return Some(Self { keeps_way, ..same });
            }
            sides.log().can_go_on().then_some(())?;
        }
        None
    }

    pub(super) fn into_violation(self, target: &Target) -> Violation {
        self.drawn_on(target, target)
    }

    fn drawn_on(self, player: &Target, target: &Target) -> Violation {
        let mut counterexample =
            counterexample(&self.installed, &self.moves, self.failure.property, player);
        let container = target.about().map(|about| about.name.clone());
        let name = container.as_deref().unwrap_or("the model");
        counterexample.scenario.title = Some(format!("On {name}, {}", self.failure.detail));
        // A difference from Android replays on the model.
        let is_the_models = target.is_android() && self.failure.property != Property::RunnerAnswers;
        let container = container.or(is_the_models.then(|| "model".to_owned()));
        Violation {
            property: self.failure.property.name().to_owned(),
            rule: self.rule.map_or("none", Rule::id).to_owned(),
            explanation: self.rule.map_or("", Rule::sentence).to_owned(),
            detail: self.failure.detail,
            actions: self.moves.len(),
            androids_own: false,
            container,
            counterexample,
        }
    }
}

/// What is left of a search whose subject hung after these moves, or threw between two. They are
/// not made on it again.
pub(crate) fn unfinished_search(
    installed: &Arc<Installed>,
    moves: Vec<Move>,
    detail: String,
    target: &Target,
) -> SearchResult {
    let property = Property::MatchesReference;
    let finding = Finding {
        installed: installed.clone(),
        failure: Failure { property, detail },
        rule: None,
        way: Way::default(),
        moves,
        keeps_way: false,
    };
    SearchResult {
        // Nothing is known of how it failed, so no baseline's ledger excuses it.
        failures: Some(Ledger::default()),
        violations: vec![finding.drawn_on(&Target::Model, target)],
        ..SearchResult::default()
    }
}

pub(super) fn activities_of(step: &Move) -> Vec<ActivityId> {
    match step {
        Move::Act(Action::Launch { activity, .. }, _) => vec![*activity],
        Move::Stop(stop) => vec![stop.member],
        Move::Act(Action::StartAll { first, rest }, _) => rest
            .iter()
            .chain([&first.intent])
            .map(|it| it.target)
            .collect(),
        _ => Vec::from_iter(step.start().map(|start| start.intent.target)),
    }
}

/// Without one run of moves, the longest runs first.
pub(super) fn shorter(placed: &[Placed]) -> impl Iterator<Item = Vec<Placed>> {
    let halves = std::iter::successors(Some(placed.len() / 2), |size| Some(size / 2));
    let sizes = halves.take_while(|&size| size > 3).chain([3, 2, 1]);
    sizes
        .filter(|&size| size < placed.len())
        .flat_map(move |size| {
            let starts = (0..=placed.len() - size).step_by(if size > 3 { size / 2 } else { 1 });
            starts.map(move |start| [&placed[..start], &placed[start + size..]].concat())
        })
}

/// From one of the starts on, which a context makes in place of the activity that led up to it.
fn begun_later(placed: &[Placed]) -> impl Iterator<Item = Vec<Placed>> {
    (1..placed.len()).rev().filter_map(|at| {
        let mut candidate = placed[at..].to_vec();
        let start = candidate[0].0.start_mut()?;
        start.caller = Caller::Context(start.intent.target);
        start.intent.flags |= Flags::NEW_TASK;
        (start.request_code, start.finish_caller) = (None, false);
        Some(candidate)
    })
}

/// With one flag or option less.
pub(super) fn plainer(placed: &[Placed]) -> impl Iterator<Item = Vec<Placed>> {
    (0..placed.len()).flat_map(move |at| {
        plainer_moves(&placed[at].0).into_iter().map(move |step| {
            let mut candidate = placed.to_vec();
            candidate[at].0 = step;
            candidate
        })
    })
}

fn plainer_moves(step: &Move) -> Vec<Move> {
    let Move::Act(action, conditions) = step else {
        return Vec::new();
    };
    let mut moves = vec![Move::Act(action.clone(), Conditions::default())];
    if let Action::Launch { activity, .. } = *action {
        moves.push(Move::Act(Action::Launch { activity, user: 0 }, *conditions));
    }
    if let Action::StartAll { first, rest } = action {
        for &intent in rest.iter().chain([&first.intent]) {
            let mut only = *first;
            only.intent = intent;
            moves.push(Move::Act(only.into(), *conditions));
        }
        for at in (0..rest.len()).filter(|_| rest.len() > 1) {
            let (first, mut fewer, mut plain) = (*first, rest.clone(), rest.clone());
            fewer.remove(at);
            plain[at].flags = Flags::empty();
            moves.extend(
                [fewer, plain].map(|rest| Move::Act(Action::StartAll { first, rest }, *conditions)),
            );
        }
    }
    let mut edit = |change: &dyn Fn(&mut backstack_model::Start)| {
        let mut edited = step.clone();
        edited.start_mut().map(change);
        moves.push(edited);
    };
    for flag in step.start().map_or(Flags::empty(), |it| it.intent.flags) {
        edit(&|start| start.intent.flags.remove(flag));
    }
    edit(&|start| start.display = None);
    edit(&|start| start.user = None);
    edit(&|start| start.request_code = None);
    edit(&|start| start.finish_caller = false);
    if !conditions.implicit {
        edit(&|start| start.intent.filter = Filter::PLAIN);
    }
    moves.retain(|plainer| plainer != step);
    moves
}
