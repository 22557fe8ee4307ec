//! Moves in which several rare things meet, and the faults that need a feature of their own.

use arbitrary::Unstructured;
use backstack_model::{
    Action, ActivityId, Caller, Declaration, Filter, Flags, Intent, Start, State,
};
use rand::rngs::ChaCha20Rng;
use rand::{Rng, SeedableRng};
use strum::VariantArray;

use super::{Chunk, FLAGS, choose, index, one_in, sometimes};
use crate::domain::{Conditions, Filters, ForceStop, HostCallback, Installed, Move, Removal};
use crate::player::{Position, objection};

/// More than a stack's small buffers, or a list of 50, hold.
pub(in crate::search) const DEEP: usize = 70;

/// Flags that only matter together, so that chance seldom gives them.
const FLAG_SETS: [Flags; 8] = [
    Flags::empty(),
    Flags::NEW_TASK,
    Flags::NEW_TASK.union(Flags::TASK_ON_HOME),
    Flags::NEW_TASK.union(Flags::RESET_TASK_IF_NEEDED),
    Flags::NEW_TASK.union(Flags::CLEAR_TASK),
    Flags::CLEAR_TOP.union(Flags::SINGLE_TOP),
    Flags::REORDER_TO_FRONT,
    Flags::FORWARD_RESULT,
];

/// They change no task, and a guest still finds them in its intent.
const OTHER_FLAGS: [Flags; 3] = [
    Flags::EXCLUDE_FROM_RECENTS,
    Flags::NO_ANIMATION,
    Flags::NO_USER_ACTION,
];

/// Further bytes, as the chunk's own are spoken for.
pub(super) fn more_bytes(chunk: &Chunk) -> [u8; 64] {
    let mut bytes = [0; _];
    ChaCha20Rng::from_seed(*chunk).fill_bytes(&mut bytes);
    bytes
}

/// Gives several activities of one manifest the same rare attribute, and fewer of the others.
pub(in crate::search) fn with_a_theme(activities: &mut [Declaration], chunks: &[Chunk]) {
    const THEMES: [fn(&mut Declaration); 6] = [
        |it| it.allow_task_reparenting = true,
        |it| it.translucent = true,
        |it| it.no_history = true,
        |it| it.process = Some(":remote".to_owned()),
        |it| it.relinquish_task_identity = true,
        |it| it.task_affinity = Some(":side".to_owned()),
    ];
    let Some(bytes) = chunks.first().map(more_bytes) else {
        return;
    };
    let u = &mut Unstructured::new(&bytes);
    let themes = [(); 2].map(|()| THEMES[index(u, THEMES.len())]);
    for activity in activities
        .iter_mut()
        .filter(|it| it.target_activity.is_none())
    {
        if one_in(u, 2) {
            activity.launch_mode = Default::default();
            (
                activity.document_launch_mode,
                activity.auto_remove_from_recents,
            ) = Default::default();
        }
        for theme in themes.into_iter().filter(|_| one_in(u, 2)) {
            theme(activity);
        }
    }
}

/// Makes the activities such that a plain start of any adds to the task.
pub(in crate::search) fn for_a_deep_task(activities: &mut [Declaration]) {
    for it in activities {
        (it.launch_mode, it.document_launch_mode, it.no_history) = Default::default();
        (it.exported, it.enabled, it.auto_remove_from_recents) = (true, true, false);
    }
}

/// A plain start, on the way to a deep task.
pub(in crate::search) fn deeper(chunk: &Chunk, state: &State, installed: &Installed) -> Move {
    let u = &mut Unstructured::new(chunk);
    let target = ActivityId(index(u, installed.activities.len()) as u16);
    let (caller, flags) = match state.top() {
        Some(top) => (Caller::Instance(top.id()), Flags::empty()),
        None => (Caller::Context(target), Flags::NEW_TASK),
    };
    Action::from(Start::new(caller, target, flags)).into()
}

/// `step` made rarer, or a move of another kind. `is_last` allows the faults that end a sequence.
pub(in crate::search) fn varied(
    step: Move,
    chunk: &Chunk,
    (position, installed): (Position, &Installed),
    is_last: bool,
) -> Option<Move> {
    let bytes = more_bytes(chunk);
    let (u, state) = (&mut Unstructured::new(&bytes), position.model);
    let instance = choose(u, state.instances());
    let visit = Conditions {
        hold: true,
        unsynced: true,
        ..Conditions::default()
    };
    let is_on_home = position.is_settled() && state.top().is_none();
    let visits = (position.is_unsynced || is_on_home) && state.tasks().count() > 2 && one_in(u, 2);
    match (sometimes(u, 12, &[0, 0, 0, 1, 2]), instance) {
        (_, Some(it)) if visits => {
            return Some(Move::Act(
                Action::Return(state.task_of(it.id())?.id()),
                visit,
            ));
        }
        (Some(0), _) if position.is_settled() => return Some(Action::Home.into()),
        (Some(1), Some(it)) if position.is_settled() => {
            return Some(Move::Stop(ForceStop {
                member: it.activity(),
                user: it.user(),
                removal: choose(u, Removal::VARIANTS)?,
            }));
        }
        (_, Some(it)) if !position.is_settled() && one_in(u, 4) || one_in(u, 24) => {
            let (activity, user) = (it.activity(), it.user());
            return Some(Action::Kill { activity, user }.into());
        }
        _ => {}
    }
    let Move::Act(mut action, plain) = step else {
        return Some(step);
    };
    let mut conditions = plain;
    conditions.by_app = matches!(action, Action::Swipe(_)) && !plain.silent && one_in(u, 2);
    if let Action::Start(start) = action {
        (action, conditions.implicit) = varied_start(u, start, installed);
    }
    let mut faulty = conditions;
    match sometimes(u, if is_last { 1 } else { 12 }, &[0, 1, 2, 3]) {
        _ if !position.is_settled() || plain != Conditions::default() => {}
        Some(0 | 1) if is_last => faulty.lost = Some(HostCallback::Created),
        Some(_) if is_last => faulty.dropped = true,
        Some(0) => faulty.missed_swaps = 1 + u8::from(one_in(u, 2)),
        Some(1) => faulty.slots_full = one_in(u, 3),
        Some(_) => faulty.lost = Some(HostCallback::Destroyed),
        None => {}
    }
    let fitting = [faulty, conditions, Conditions::default()]
        .into_iter()
        .find(|&it| objection(&installed.device, state, &action, it).is_none());
    Some(Move::Act(action, fitting?))
}

/// Tells whether the intent is to be sent without its component.
fn varied_start(u: &mut Unstructured, mut first: Start, installed: &Installed) -> (Action, bool) {
    let needed = match first.caller {
        Caller::Context(_) => first.intent.flags & Flags::NEW_TASK,
        _ => Flags::empty(),
    };
    if let Some(flags) = sometimes(u, 2, &FLAG_SETS) {
        first.intent.flags = flags | needed;
    }
    first.intent.flags |= sometimes(u, 6, &OTHER_FLAGS).unwrap_or_default();
    let filter = Filters::ACTIONS.get(first.intent.target.index());
    if let Some(&filter) = filter.filter(|_| one_in(u, 8)) {
        first.intent.filter = filter;
        return (first.into(), installed.resolves(&first.intent));
    }
    if first.request_code.is_some() || !one_in(u, 5) {
        return (first.into(), false);
    }
    let rest = (0..=index(u, 3)).map(|_| {
        let target = ActivityId(index(u, installed.activities.len()) as u16);
        let flags = sometimes(u, 4, &FLAGS).map(|(flag, _)| flag);
        let flags = flags.or_else(|| sometimes(u, 2, &FLAG_SETS));
        Intent::new(target, flags.unwrap_or_default(), Filter::PLAIN)
    });
    let rest = rest.collect();
    (Action::StartAll { first, rest }, false)
}
