//! Manifests and moves from arbitrary bytes, which come from a seed or from a fuzzer.

use arbitrary::{Result, Unstructured};
use backstack_model::DocumentLaunchMode::{Always, IntoExisting, Never};
use backstack_model::LaunchMode::{SingleInstance, SingleInstancePerTask, SingleTask, SingleTop};
use backstack_model::{
    Action, ActivityId, Caller, Declaration, Filter, Flags, InstanceId, Intent, Start, State,
    UserId,
};
use strum::VariantArray;

use super::moves::can_race;
use crate::domain::{Conditions, Filters, HostCallback, Installed, Misdelivery, Move};
use crate::player::{Position, can_be_dropped};
use crate::scenario::file::DEFAULT_PACKAGE;
use crate::subject::Features;

pub(super) const USERS: [UserId; 2] = [0, 10];
pub(super) const IN_FLIGHT: u8 = 2;

/// Each flag is set in one of this many starts.
const FLAGS: [(Flags, u8); 12] = [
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

/// One of `choices` one time in `times`, and otherwise nothing.
fn sometimes<T: Copy>(u: &mut Unstructured, times: u8, choices: &[T]) -> Result<Option<T>> {
    u.ratio(1, times)?
        .then(|| u.choose(choices).copied())
        .transpose()
}

pub(super) fn manifest(u: &mut Unstructured, most: usize) -> Result<Vec<Declaration>> {
    let mut activities: Vec<Declaration> = Vec::new();
    for number in 0..u.int_in_range(1..=most)? {
        let mut it = Declaration::new(DEFAULT_PACKAGE, format!("A{number}"));
        match u.choose(&activities) {
            Ok(target) if target.target_activity.is_none() && u.ratio(1, 10)? => {
                (it.package, it.target_sdk) = (target.package.clone(), target.target_sdk);
                it.target_activity = Some(target.name.clone());
            }
            _ => attributes(u, &mut it)?,
        }
        it.launcher = number == 0 || u.ratio(1, 3)?;
        it.exported = it.launcher || u.ratio(5, 6)?;
        it.enabled = it.launcher || u.ratio(29, 30)?;
        activities.push(it);
    }
    Ok(activities)
}

fn attributes(u: &mut Unstructured, it: &mut Declaration) -> Result<()> {
    if u.ratio(1, 5)? {
        (it.package, it.target_sdk) = ("org.other".to_owned(), Some(26));
    }
    let modes = [SingleTop, SingleTask, SingleInstance, SingleInstancePerTask];
    it.launch_mode = sometimes(u, 2, &modes)?.unwrap_or_default();
    it.document_launch_mode = sometimes(u, 6, &[IntoExisting, Always, Never])?.unwrap_or_default();
    it.auto_remove_from_recents = matches!(it.document_launch_mode, IntoExisting | Always);
    it.task_affinity = sometimes(u, 2, &["org.shared", ":side", ""])?.map(str::to_owned);
    it.process = sometimes(u, 5, &[":remote", "org.shared"])?.map(str::to_owned);
    it.no_history = u.ratio(1, 10)?;
    it.allow_task_reparenting = u.ratio(1, 5)?;
    it.clear_task_on_launch = u.ratio(1, 10)?;
    it.finish_on_task_launch = u.ratio(1, 10)?;
    it.relinquish_task_identity = u.ratio(1, 8)?;
    it.exclude_from_recents = u.ratio(1, 10)?;
    it.translucent = u.ratio(1, 6)?;
    Ok(())
}

/// Fails if the bytes ask for something that is not there, such as an instance when none is live.
pub(super) fn step(
    u: &mut Unstructured,
    position: Position,
    installed: &Installed,
) -> Result<Move> {
    let settled = position.is_settled();
    if !settled && (position.in_flight == IN_FLIGHT || u.ratio(1, 3)?) {
        let callback = Move::Deliver(u.choose_index(position.held.len()).unwrap_or(0));
        return u.choose_iter([Move::Settle, callback.clone(), callback, Move::Timeout]);
    }
    if u.ratio(1, 50)? {
        return Ok(Move::Restart);
    }
    if u.ratio(1, 50)? {
        return Ok(Move::Misdeliver {
            callback: *u.choose(HostCallback::VARIANTS)?,
            target: u.choose(position.model.instances())?.id(),
            fault: *u.choose(Misdelivery::VARIANTS)?,
        });
    }
    let action = action(u, position.model, installed)?;
    if !settled && !can_race(&action) {
        return Ok(Move::Settle);
    }
    let mut conditions = Conditions {
        hold: can_race(&action) && u.ratio(1, 8)?,
        ..Conditions::default()
    };
    if settled && !conditions.hold && u.ratio(1, 10)? {
        match action {
            _ if u.arbitrary()? => conditions.cut_recents = Some(1),
            Action::Swipe(_) => conditions.silent = true,
            _ => conditions.dropped = can_be_dropped(&installed.device, position.model, &action),
        }
    }
    Ok(Move::Act(action, conditions))
}

fn action(u: &mut Unstructured, state: &State, installed: &Installed) -> Result<Action> {
    let absent = arbitrary::Error::EmptyChoose;
    let user = USERS[usize::from(u.ratio(1, 6)?)];
    let instance = u.choose(state.instances()).ok();
    let task = instance
        .and_then(|it| state.task_of(it.id()))
        .map(|it| it.id())
        .ok_or(absent);
    let acting = instance
        .filter(|it| it.lifecycle().is_attached())
        .map(|it| it.id());
    Ok(match u.int_in_range(0..=31)? {
        0..=17 => start(u, acting, state, installed, user)?,
        18..=20 => {
            let has_icon = |id: &ActivityId| installed.activities[id.index()].launcher;
            let icons: Vec<ActivityId> = installed.device.activities().filter(has_icon).collect();
            Action::Launch {
                activity: *u.choose(&icons)?,
                user,
            }
        }
        21..=23 => Action::Back,
        24 => Action::Home,
        25 | 26 => Action::Finish {
            instance: acting.ok_or(absent)?,
            result_code: *u.choose(&[0, -1, 7])?,
        },
        27 => Action::Return(task?),
        28 => Action::Swipe(task?),
        29 => Action::MoveToFront(task?),
        30 => Action::MoveToBack(task?),
        _ => {
            let instance = instance.ok_or(absent)?;
            Action::Kill {
                activity: instance.activity(),
                user: instance.user(),
            }
        }
    })
}

fn start(
    u: &mut Unstructured,
    covered: Option<InstanceId>,
    state: &State,
    installed: &Installed,
    user: UserId,
) -> Result<Action> {
    let any = |u: &mut Unstructured| {
        Ok(ActivityId(
            u.choose_index(installed.activities.len())? as u16
        ))
    };
    // Most rules are about an activity that is already there.
    let target = match u.choose(state.instances()) {
        Ok(live) if u.arbitrary()? => live.activity(),
        _ => any(u)?,
    };
    let top = state.top().map(|top| top.id());
    let caller = sometimes(u, 4, &[covered, None])?.unwrap_or(top);
    let from = caller.map_or(Caller::Context(target), Caller::Instance);
    let mut first = Start::new(from, target, Flags::empty());
    for (flag, times) in FLAGS {
        first.intent.flags.set(flag, u.ratio(1, times)?);
    }
    let [one, other] = Filters::LINKS;
    first.intent.filter = sometimes(u, 4, &[one, other, Filter::LAUNCHER])?.unwrap_or_default();
    if caller.is_some() {
        first.request_code = sometimes(u, 5, &[0, 1])?;
        first.finish_caller = u.ratio(1, 10)?;
    } else {
        first.user = Some(user);
        first.intent.flags.set(Flags::NEW_TASK, u.ratio(5, 6)?);
    }
    let second = sometimes(u, 12, &[Flags::empty(), Flags::NEW_TASK, Flags::CLEAR_TOP])?;
    Ok(match second {
        Some(flags) if first.request_code.is_none() => Action::StartAll {
            first,
            rest: vec![Intent::new(any(u)?, flags, Filter::PLAIN)],
        },
        _ => first.into(),
    })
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
            *conditions = Conditions::default();
        }
        conditions.hold = hold;
    }
    step
}
