//! Manifests and moves from any bytes. Zeros give the plainest.
//!
//! A stored baseline knows a violation by the search that found it, and a fuzzer's finding is
//! bytes, so what given bytes mean must stay the same from release to release.

pub(super) mod combined;
pub(super) mod corner_cases;
pub(super) mod swarm;
pub(super) mod system;

use arbitrary::Unstructured;
use backstack_model::DocumentLaunchMode::{Always, IntoExisting, Never};
use backstack_model::LaunchMode::{SingleInstance, SingleInstancePerTask, SingleTask, SingleTop};
use backstack_model::{
    Action, ActivityId, Caller, Declaration, Filter, Flags, InstanceId, Intent, IntentPackage,
    Start, State, UserId,
};
use strum::VariantArray;

use super::moves::can_race;
use crate::domain::{
    Conditions, Filters, HostCallback, Installed, Misdelivery, Move, OUTSIDE_PACKAGE,
};
use crate::player::{Position, adds_one_instance};
use crate::scenario::file::DEFAULT_PACKAGE;
use crate::subject::Features;

pub(super) const USERS: [UserId; 2] = [0, 10];
pub(super) const IN_FLIGHT: u8 = 2;

/// The bytes for one activity or one move. A fuzzer can change one without shifting the others.
pub(super) type Chunk = [u8; 32];

/// Each flag is set in one of this many starts.
const FLAGS: [(Flags, usize); 12] = [
    (Flags::NEW_TASK, 3),
    (Flags::CLEAR_TOP, 7),
    (Flags::SINGLE_TOP, 7),
    (Flags::REORDER_TO_FRONT, 6),
    (Flags::CLEAR_TASK, 12),
    (Flags::MULTIPLE_TASK, 8),
    (Flags::NEW_DOCUMENT, 10),
    (Flags::RESET_TASK_IF_NEEDED, 8),
    (Flags::NO_HISTORY, 14),
    (Flags::TASK_ON_HOME, 12),
    (Flags::PREVIOUS_IS_TOP, 12),
    (Flags::FORWARD_RESULT, 12),
];

/// A number below `count`. `Unstructured::choose_index` takes a remainder where this scales, and
/// would give every seed another sequence.
fn index(u: &mut Unstructured, count: usize) -> usize {
    match count {
        ..=256 => (usize::from(u.arbitrary::<u8>().unwrap_or(0)) * count) >> 8,
        _ => (usize::from(u.arbitrary().map_or(0, u16::from_be_bytes)) * count) >> 16,
    }
}

fn one_in(u: &mut Unstructured, times: usize) -> bool {
    index(u, times) == times - 1
}

fn choose<T: Clone>(u: &mut Unstructured, choices: &[T]) -> Option<T> {
    choices.get(index(u, choices.len())).cloned()
}

/// One of `choices` one time in `times`, and otherwise nothing.
fn sometimes<T: Copy>(u: &mut Unstructured, times: usize, choices: &[T]) -> Option<T> {
    let at = index(u, times * choices.len()).checked_sub((times - 1) * choices.len());
    at.map(|at| choices[at])
}

pub(super) fn manifest(chunks: &[Chunk]) -> Vec<Declaration> {
    let mut activities: Vec<Declaration> = Vec::new();
    for (number, chunk) in chunks.iter().enumerate() {
        let u = &mut Unstructured::new(chunk);
        let mut activity = Declaration::new(DEFAULT_PACKAGE, format!("A{number}"));
        let target = choose(u, &activities).filter(|it| it.target_activity.is_none());
        match target.filter(|_| one_in(u, 10)) {
            Some(target) => {
                (activity.package, activity.target_sdk) = (target.package, target.target_sdk);
                activity.target_activity = Some(target.name);
            }
            None => attributes(u, &mut activity),
        }
        activity.launcher = number == 0 || one_in(u, 3);
        activity.exported = activity.launcher || !one_in(u, 6);
        activity.enabled = activity.launcher || !one_in(u, 30);
        activities.push(activity);
    }
    activities
}

fn attributes(u: &mut Unstructured, it: &mut Declaration) {
    if one_in(u, 5) {
        (it.package, it.target_sdk) = ("org.other".to_owned(), Some(26));
    }
    let modes = [SingleTop, SingleTask, SingleInstance, SingleInstancePerTask];
    it.launch_mode = sometimes(u, 2, &modes).unwrap_or_default();
    it.document_launch_mode = sometimes(u, 6, &[IntoExisting, Always, Never]).unwrap_or_default();
    it.auto_remove_from_recents = matches!(it.document_launch_mode, IntoExisting | Always);
    it.task_affinity = sometimes(u, 2, &["org.shared", ":side", ""]).map(str::to_owned);
    it.process = sometimes(u, 5, &[":remote", "org.shared"]).map(str::to_owned);
    it.no_history = one_in(u, 10);
    it.allow_task_reparenting = one_in(u, 5);
    it.clear_task_on_launch = one_in(u, 10);
    it.finish_on_task_launch = one_in(u, 10);
    it.relinquish_task_identity = one_in(u, 8);
    it.exclude_from_recents = one_in(u, 10);
    it.translucent = one_in(u, 6);
}

/// `None` if the chunk names something that this position lacks.
pub(super) fn step(chunk: &Chunk, position: Position, installed: &Installed) -> Option<Move> {
    let u = &mut Unstructured::new(chunk);
    if !position.is_settled() && (position.in_flight == IN_FLIGHT || one_in(u, 3)) {
        let callback = Move::Deliver(index(u, position.held.len()));
        return choose(
            u,
            &[Move::Settle, callback.clone(), callback, Move::Timeout],
        );
    }
    match sometimes(u, 25, &[0, 1]) {
        Some(0) => Some(Move::Restart),
        Some(_) => Some(Move::Misdeliver {
            callback: choose(u, HostCallback::VARIANTS)?,
            target: choose(u, position.model.instances())?.id(),
            fault: choose(u, Misdelivery::USUAL)?,
        }),
        None => {
            let (hold, fault) = (one_in(u, 8), sometimes(u, 10, &[0, 1]));
            let action = action(u, position.model, installed)?;
            let mut conditions = Conditions {
                hold: hold && can_race(&action),
                ..Conditions::default()
            };
            match (fault, &action) {
                _ if !position.is_settled() && !can_race(&action) => return Some(Move::Settle),
                _ if !position.is_settled() || conditions.hold => {}
                (Some(0), Action::Swipe(_)) => conditions.silent = true,
                (Some(0), _) => {
                    conditions.dropped =
                        adds_one_instance(&installed.device, position.model, &action)
                }
                (Some(_), _) => conditions.cut_recents = Some(1),
                (None, _) => {}
            }
            Some(Move::Act(action, conditions))
        }
    }
}

fn action(u: &mut Unstructured, state: &State, installed: &Installed) -> Option<Action> {
    let user = USERS[usize::from(one_in(u, 6))];
    let instance = choose(u, state.instances());
    let task = || Some(state.task_of(instance?.id())?.id());
    let acting = || instance.filter(|it| it.lifecycle().is_attached());
    Some(match index(u, 32) {
        0..=17 => start(u, acting().map(|it| it.id()), state, installed, user),
        18..=20 => {
            let has_icon = |id: &ActivityId| installed.activities[id.index()].launcher;
            let icons: Vec<ActivityId> = installed.device.activities().filter(has_icon).collect();
            Action::Launch {
                activity: choose(u, &icons)?,
                user,
            }
        }
        21..=23 => Action::Back,
        24 => Action::Home,
        25 | 26 => Action::Finish {
            instance: acting()?.id(),
            result_code: choose(u, &[0, -1, 7])?,
        },
        27 => Action::Return(task()?),
        28 => Action::Swipe(task()?),
        29 => Action::MoveToFront(task()?),
        30 => Action::MoveToBack(task()?),
        _ => Action::Kill {
            activity: instance?.activity(),
            user: instance?.user(),
        },
    })
}

fn start(
    u: &mut Unstructured,
    covered: Option<InstanceId>,
    state: &State,
    installed: &Installed,
    user: UserId,
) -> Action {
    let any = |u: &mut Unstructured| ActivityId(index(u, installed.activities.len()) as u16);
    // Most rules are about an activity that is already there.
    let live = choose(u, state.instances()).map(|it| it.activity());
    let target = live.filter(|_| one_in(u, 2)).unwrap_or_else(|| any(u));
    let top = state.top().map(|top| top.id());
    let caller = sometimes(u, 4, &[covered, None]).unwrap_or(top);
    let flags = FLAGS.into_iter().filter(|&(_, times)| one_in(u, times));
    let flags: Flags = flags.map(|(flag, _)| flag).collect();
    let mut first = Start::new(
        caller.map_or(Caller::Context(target), Caller::Instance),
        target,
        flags,
    );
    let [one, other] = Filters::LINKS;
    first.intent.filter = sometimes(u, 4, &[one, other, Filter::LAUNCHER]).unwrap_or_default();
    if caller.is_some() {
        first.request_code = sometimes(u, 5, &[0, 1]);
        first.finish_caller = one_in(u, 10);
    } else {
        first.user = Some(user);
        first.intent.flags.set(Flags::NEW_TASK, !one_in(u, 6));
    }
    match sometimes(u, 12, &[Flags::empty(), Flags::NEW_TASK, Flags::CLEAR_TOP]) {
        Some(flags) if first.request_code.is_none() => Action::StartAll {
            first,
            rest: vec![Intent::new(any(u), flags, Filter::PLAIN)],
        },
        _ => first.into(),
    }
}

/// `step`, perhaps with `LAUNCH_ADJACENT` or a package. The chunk's last bytes decide.
pub(super) fn with_adjacent_or_package(mut step: Move, chunk: &Chunk) -> Move {
    let u = &mut Unstructured::new(&chunk[chunk.len() - 2..]);
    if let Some(start) = step.start_mut() {
        start.intent.flags.set(Flags::LAUNCH_ADJACENT, one_in(u, 3));
        if one_in(u, 4) {
            start.intent.package = IntentPackage::Own;
        }
    }
    step
}

pub(super) fn outside_activities() -> [Declaration; 2] {
    [("Picker", false), ("Chooser", true)].map(|(name, translucent)| {
        let mut activity = Declaration::new(OUTSIDE_PACKAGE, format!("{OUTSIDE_PACKAGE}.{name}"));
        activity.translucent = translucent;
        activity
    })
}

/// `step`, without flags if it starts an activity from outside.
pub(super) fn interrupted(mut step: Move, installed: &Installed) -> Move {
    if let Some(start) = step
        .start_mut()
        .filter(|it| installed.is_outside(it.intent.target))
    {
        start.intent.flags = Flags::empty();
    }
    step
}

/// `step` without the options that a subject does not support.
pub(super) fn narrowed(mut step: Move, features: Features) -> Move {
    if let Some(start) = step.start_mut() {
        start.intent.flags -= features.flags_left_out();
        start
            .request_code
            .take_if(|_| !features.contains(Features::RESULTS));
    }
    if let Move::Act(_, conditions) = &mut step {
        let hold = conditions.hold && features.contains(Features::RACES);
        if !features.contains(Features::HOST_FAULTS) {
            (
                conditions.dropped,
                conditions.silent,
                conditions.cut_recents,
            ) = Default::default();
        }
        conditions.hold = hold;
    }
    step
}
