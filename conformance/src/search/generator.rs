//! Manifests and moves from random bytes. Zeros give the plainest, so shrinking bytes shrinks these.

use backstack_model::{Action, ActivityId, Caller, Filter, Flags, Intent, Start, UserId};
use strum::VariantArray;

use super::moves::can_race;
use crate::domain::{Conditions, Filters, HostCallback, Installed, Misdelivery, Move};
use crate::player::{Position, can_be_dropped};
use crate::scenario::Activity;
use crate::scenario::file::{DocumentLaunchMode, LaunchMode};
use crate::subject::Features;

pub(super) const USERS: [UserId; 2] = [0, 10];
pub(super) const IN_FLIGHT: u8 = 2;

/// The bytes for one activity or one move.
pub(super) type Throw = [u8; 32];

struct Dice<'a>(std::slice::Iter<'a, u8>);

impl Dice<'_> {
    fn below(&mut self, sides: usize) -> usize {
        let mut byte = || usize::from(self.0.next().copied().unwrap_or(0));
        match sides {
            0..=256 => byte() * sides / 256,
            _ => (byte() << 8 | byte()) * sides / 65_536,
        }
    }

    fn one_in(&mut self, sides: usize) -> bool {
        self.below(sides) == sides - 1
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> Option<T> {
        choices.get(self.below(choices.len())).cloned()
    }

    /// One of `others` now and then, and otherwise nothing.
    fn seldom<T: Clone>(&mut self, sides: usize, others: &[T]) -> Option<T> {
        let side = self.below(sides * others.len());
        others
            .get(side.checked_sub((sides - 1) * others.len())?)
            .cloned()
    }
}

pub(super) fn manifest(throws: &[Throw]) -> Vec<Activity> {
    let mut activities: Vec<Activity> = Vec::new();
    for (number, throw) in throws.iter().enumerate() {
        let dice = &mut Dice(throw.iter());
        let mut activity = Activity::new(format!("A{number}"));
        let target = dice
            .pick(&activities)
            .filter(|it| it.target_activity.is_none());
        match target.filter(|_| dice.one_in(10)) {
            Some(target) => {
                (activity.package, activity.target_sdk) = (target.package, target.target_sdk);
                activity.target_activity = Some(target.name);
            }
            None => attributes(dice, &mut activity),
        }
        activity.launcher = number == 0 || dice.one_in(3);
        activity.exported = activity.launcher || !dice.one_in(6);
        activity.enabled = activity.launcher || !dice.one_in(30);
        activities.push(activity);
    }
    activities
}

fn attributes(dice: &mut Dice, it: &mut Activity) {
    use DocumentLaunchMode::{Always, IntoExisting, Never};
    use LaunchMode::{SingleInstance, SingleInstancePerTask, SingleTask, SingleTop};
    if dice.one_in(5) {
        (it.package, it.target_sdk) = ("org.other".to_owned(), Some(26));
    }
    let modes = [SingleTop, SingleTask, SingleInstance, SingleInstancePerTask];
    it.launch_mode = dice.seldom(2, &modes).unwrap_or_default();
    it.document_launch_mode = dice
        .seldom(6, &[IntoExisting, Always, Never])
        .unwrap_or_default();
    it.task_affinity = dice
        .seldom(2, &["org.shared", ":side", ""])
        .map(str::to_owned);
    it.process = dice
        .seldom(5, &[":remote", "org.shared"])
        .map(str::to_owned);
    it.no_history = dice.one_in(10);
    it.allow_task_reparenting = dice.one_in(5);
    it.clear_task_on_launch = dice.one_in(10);
    it.finish_on_task_launch = dice.one_in(10);
    it.relinquish_task_identity = dice.one_in(8);
    it.exclude_from_recents = dice.one_in(10);
    it.translucent = dice.one_in(6);
}

/// How seldom each flag is set.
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

/// `step` without the options that a subject does not take.
pub(super) fn narrowed(mut step: Move, features: Features) -> Move {
    if let Some(start) = step.start_mut() {
        start.intent.flags -= features.flags_left_out();
        start.request_code = start
            .request_code
            .filter(|_| features.contains(Features::RESULTS));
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

/// `None` if the throw names something that this position lacks.
pub(super) fn step(throw: &Throw, position: Position, installed: &Installed) -> Option<Move> {
    let dice = &mut Dice(throw.iter());
    if !position.is_settled() && (position.in_flight == IN_FLIGHT || dice.one_in(3)) {
        let callback = Move::Deliver(dice.below(position.held.len()));
        return dice.pick(&[Move::Settle, callback.clone(), callback, Move::Timeout]);
    }
    match dice.seldom(25, &[0, 1]) {
        Some(0) => Some(Move::Restart),
        Some(_) => Some(Move::Misdeliver {
            callback: dice.pick(HostCallback::VARIANTS)?,
            target: dice.pick(position.model.instances())?.id(),
            fault: dice.pick(Misdelivery::VARIANTS)?,
        }),
        None => {
            let (hold, fault) = (dice.one_in(8), dice.seldom(10, &[0, 1]));
            let action = action(dice, position, installed)?;
            let mut conditions = Conditions {
                hold: hold && can_race(&action),
                ..Conditions::default()
            };
            match (fault, &action) {
                _ if !position.is_settled() && !can_race(&action) => return Some(Move::Settle),
                _ if !position.is_settled() || conditions.hold => {}
                (Some(0), Action::Swipe(_)) => conditions.silent = true,
                (Some(0), _) => {
                    conditions.dropped = can_be_dropped(&installed.device, position.model, &action)
                }
                (Some(_), _) => conditions.cut_recents = Some(1),
                (None, _) => {}
            }
            Some(Move::Act(action, conditions))
        }
    }
}

fn action(dice: &mut Dice, position: Position, installed: &Installed) -> Option<Action> {
    let native = position.model;
    let user = USERS[usize::from(dice.one_in(6))];
    let instance = dice.pick(native.instances());
    let task = || Some(native.task_of(instance?.id())?.id());
    let acting = || instance.filter(|it| it.lifecycle().is_attached());
    Some(match dice.below(32) {
        0..=17 => start(dice, acting().map(|it| it.id()), position, installed, user),
        18..=20 => {
            let has_icon = |id: &ActivityId| installed.activities[id.index()].launcher;
            let icons: Vec<ActivityId> = installed.device.activities().filter(has_icon).collect();
            Action::Launch {
                activity: dice.pick(&icons)?,
                user,
            }
        }
        21..=23 => Action::Back,
        24 => Action::Home,
        25 | 26 => Action::Finish {
            instance: acting()?.id(),
            result_code: dice.pick(&[0, -1, 7])?,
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
    dice: &mut Dice,
    covered: Option<backstack_model::InstanceId>,
    position: Position,
    installed: &Installed,
    user: UserId,
) -> Action {
    let any = |dice: &mut Dice| ActivityId(dice.below(installed.activities.len()) as u16);
    // Most rules are about an activity that is already there.
    let live = dice
        .pick(position.model.instances())
        .map(|it| it.activity());
    let target = live.filter(|_| dice.one_in(2)).unwrap_or_else(|| any(dice));
    let top = position.model.top().map(|top| top.id());
    let caller = dice.seldom(4, &[covered, None]).unwrap_or(top);
    let flags = FLAGS.into_iter().filter(|&(_, sides)| dice.one_in(sides));
    let flags: Flags = flags.map(|(flag, _)| flag).collect();
    let mut first = Start::new(
        caller.map_or(Caller::Context(target), Caller::Instance),
        target,
        flags,
    );
    let [one, other] = Filters::LINKS;
    first.intent.filter = dice
        .seldom(4, &[one, other, Filter::LAUNCHER])
        .unwrap_or_default();
    if caller.is_some() {
        first.request_code = dice.seldom(5, &[0, 1]);
        first.finish_caller = dice.one_in(10);
    } else {
        first.user = Some(user);
        first.intent.flags.set(Flags::NEW_TASK, !dice.one_in(6));
    }
    match dice.seldom(12, &[Flags::empty(), Flags::NEW_TASK, Flags::CLEAR_TOP]) {
        Some(flags) if first.request_code.is_none() => Action::StartAll {
            first,
            rest: vec![Intent::new(any(dice), flags, Filter::PLAIN)],
        },
        _ => first.into(),
    }
}
