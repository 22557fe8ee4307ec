//! Swarm testing: each sequence draws on only a few attributes, flags and kinds of move, so that
//! those few meet again and again.

use arbitrary::Unstructured;
use backstack_model::DocumentLaunchMode::{Always, IntoExisting};
use backstack_model::LaunchMode::{SingleInstance, SingleInstancePerTask, SingleTask, SingleTop};
use backstack_model::{
    Action, ActivityId, Caller, Declaration, Filter, Flags, Intent, Start, State,
};
use strum::VariantArray;

use super::combined::more_bytes;
use super::{Chunk, IN_FLIGHT, choose, index, one_in, outside_activities, sometimes};
use crate::domain::{Conditions, ForceStop, HostCallback, Installed, Misdelivery, Move, Removal};
use crate::player::{Position, objection};
use crate::scenario::file::DEFAULT_PACKAGE;
use crate::search::moves::can_race;

pub(in crate::search) const MOST_ACTIVITIES: usize = 4;

const ATTRIBUTES: [fn(&mut Declaration); 18] = [
    |it| it.launch_mode = SingleTop,
    |it| it.launch_mode = SingleTask,
    |it| it.launch_mode = SingleInstance,
    |it| it.launch_mode = SingleInstancePerTask,
    |it| (it.document_launch_mode, it.auto_remove_from_recents) = (IntoExisting, true),
    |it| (it.document_launch_mode, it.auto_remove_from_recents) = (Always, true),
    |it| it.task_affinity = Some(":side".to_owned()),
    |it| it.task_affinity = Some(String::new()),
    |it| it.process = Some(":remote".to_owned()),
    |it| it.no_history = true,
    |it| it.translucent = true,
    |it| it.allow_task_reparenting = true,
    |it| it.clear_task_on_launch = true,
    |it| it.finish_on_task_launch = true,
    |it| it.relinquish_task_identity = true,
    |it| it.exported = it.launcher,
    |it| (it.package, it.target_sdk) = ("org.other".to_owned(), Some(26)),
    |it| (it.task_affinity, it.allow_task_reparenting) = (Some(":side".to_owned()), true),
];

const FLAG_SETS: [Flags; 15] = [
    Flags::NEW_TASK,
    Flags::NEW_TASK.union(Flags::MULTIPLE_TASK),
    Flags::NEW_TASK.union(Flags::CLEAR_TASK),
    Flags::NEW_TASK.union(Flags::TASK_ON_HOME),
    Flags::NEW_TASK.union(Flags::RESET_TASK_IF_NEEDED),
    Flags::NEW_TASK.union(Flags::LAUNCH_ADJACENT),
    Flags::CLEAR_TOP,
    Flags::SINGLE_TOP,
    Flags::CLEAR_TOP.union(Flags::SINGLE_TOP),
    Flags::SINGLE_TOP.union(Flags::PREVIOUS_IS_TOP),
    Flags::REORDER_TO_FRONT,
    Flags::NEW_DOCUMENT,
    Flags::NO_HISTORY,
    Flags::FORWARD_RESULT,
    Flags::EXCLUDE_FROM_RECENTS,
];

/// What a sequence may have beside plain starts from the top.
#[derive(Clone, Copy, PartialEq, Eq, VariantArray)]
enum Kind {
    Launch,
    Back,
    Home,
    Finish,
    SilentFinish,
    Return,
    Visit,
    Swipe,
    MoveToFront,
    MoveToBack,
    Kill,
    ForceStop,
    Screen,
    Restart,
    StrayCallback,
    StartAll,
    StartForResult,
    StartAndFinish,
    StartFromCovered,
    StartFromContext,
    StartOutside,
    StartWithAction,
    StartUnsynced,
    Hold,
    HostFault,
}

/// The flags and the kinds of move of one sequence.
pub(in crate::search) struct Swarm {
    flag_sets: [Flags; 3],
    kinds: Vec<Kind>,
}

impl Swarm {
    pub(in crate::search) fn new(chunk: &Chunk) -> Self {
        let bytes = more_bytes(chunk);
        let u = &mut Unstructured::new(&bytes);
        Self {
            flag_sets: [(); _].map(|()| FLAG_SETS[index(u, FLAG_SETS.len())]),
            kinds: Vec::from_iter(Kind::VARIANTS.iter().copied().filter(|_| one_in(u, 4))),
        }
    }

    pub(in crate::search) fn manifest(&self, chunk: &Chunk) -> Vec<Declaration> {
        let bytes = more_bytes(chunk);
        let u = &mut Unstructured::new(&bytes);
        let attributes = [(); 3].map(|()| ATTRIBUTES[index(u, ATTRIBUTES.len())]);
        let count = 2 + index(u, MOST_ACTIVITIES - 1);
        let mut activities = Vec::from_iter((0..count).map(|number| {
            let mut activity = Declaration::new(DEFAULT_PACKAGE, format!("A{number}"));
            activity.launcher = number == 0 || one_in(u, 2);
            for set in attributes.into_iter().filter(|_| one_in(u, 2)) {
                set(&mut activity);
            }
            activity
        }));
        if self.kinds.contains(&Kind::StartOutside) {
            activities.extend(outside_activities());
        }
        activities
    }

    /// `None` if the chunk names something that this position lacks.
    pub(in crate::search) fn step(
        &self,
        chunk: &Chunk,
        position: Position,
        installed: &Installed,
    ) -> Option<Move> {
        let (u, state) = (&mut Unstructured::new(chunk), position.model);
        if !position.is_settled() && (position.in_flight >= IN_FLIGHT || one_in(u, 2)) {
            let callback = Move::Deliver(index(u, position.held.len()));
            return choose(u, &[Move::Settle, callback, Move::Timeout]);
        }
        if state.is_screen_off() {
            return choose(u, &[Move::Restart, Action::ScreenOn.into()]);
        }
        let unsynced = Conditions {
            hold: true,
            unsynced: true,
            ..Conditions::default()
        };
        if position.is_unsynced && state.top().is_some() && one_in(u, 2) {
            return Some(Move::Act(Action::Home, unsynced));
        }
        let instance = choose(u, state.instances());
        let task = || Some(state.task_of(instance?.id())?.id());
        let kind = choose(u, &self.kinds).filter(|_| instance.is_some() && one_in(u, 2));
        let mut conditions = Conditions::default();
        let action = match kind {
            Some(Kind::Launch) => {
                let has_icon = |id: &ActivityId| installed.activities[id.index()].launcher;
                let icons = Vec::from_iter(installed.device.activities().filter(has_icon));
                Action::Launch {
                    activity: choose(u, &icons)?,
                    user: instance?.user(),
                }
            }
            Some(Kind::Back) => Action::Back,
            Some(Kind::Home) => Action::Home,
            Some(kind @ (Kind::Finish | Kind::SilentFinish)) => {
                conditions.silent = kind == Kind::SilentFinish;
                Action::Finish {
                    instance: instance.filter(|it| it.lifecycle().is_attached())?.id(),
                    result_code: choose(u, &[0, -1])
                        .filter(|_| !conditions.silent)
                        .unwrap_or(0),
                }
            }
            Some(Kind::Return) => Action::Return(task()?),
            Some(Kind::Visit) if state.top().is_some() && !position.is_unsynced => Action::Home,
            Some(Kind::Visit) => return Some(Move::Act(Action::Return(task()?), unsynced)),
            Some(Kind::Swipe) => {
                (conditions.by_app, conditions.silent) =
                    choose(u, &[(false, false), (true, false), (false, true)])?;
                Action::Swipe(task()?)
            }
            Some(Kind::MoveToFront) => Action::MoveToFront(task()?),
            Some(Kind::MoveToBack) => Action::MoveToBack(task()?),
            Some(Kind::Kill) => Action::Kill {
                activity: instance?.activity(),
                user: instance?.user(),
            },
            Some(Kind::ForceStop) => {
                return Some(Move::Stop(ForceStop {
                    member: instance?.activity(),
                    user: instance?.user(),
                    removal: choose(u, Removal::VARIANTS)?,
                }));
            }
            Some(Kind::Screen) => Action::ScreenOff,
            Some(Kind::Restart) => return Some(Move::Restart),
            Some(Kind::StrayCallback) => {
                return Some(Move::Misdeliver {
                    callback: choose(u, HostCallback::VARIANTS)?,
                    target: instance?.id(),
                    fault: choose(u, &[Misdelivery::USUAL, Misdelivery::FURTHER].concat())?,
                });
            }
            _ => self.start(u, state, installed)?,
        };
        conditions.implicit =
            matches!(&action, Action::Start(it) if installed.resolves(&it.intent));
        match (position.is_settled(), can_race(&action)) {
            (false, false) => return Some(Move::Settle),
            (true, _) if matches!(action, Action::Start(_)) && self.has(u, Kind::StartUnsynced) => {
                (conditions.hold, conditions.unsynced) = (true, true);
            }
            (_, true) if !conditions.silent && self.has(u, Kind::Hold) => conditions.hold = true,
            (true, _) if conditions == Conditions::default() && self.has(u, Kind::HostFault) => {
                conditions = with_a_fault(u, &action, state, installed);
            }
            _ => {}
        }
        Some(Move::Act(action, conditions))
    }

    /// One time in three, if the sequence has that kind.
    fn has(&self, u: &mut Unstructured, kind: Kind) -> bool {
        self.kinds.contains(&kind) && one_in(u, 3)
    }

    fn intent(&self, u: &mut Unstructured, installed: &Installed) -> Option<Intent> {
        let is_outside = self.has(u, Kind::StartOutside);
        let targets = (installed.device.activities())
            .filter(|&it| installed.is_outside(it) == is_outside)
            .collect::<Vec<_>>();
        let target = choose(u, &targets)?;
        if is_outside {
            return Some(Intent::new(target, Flags::empty(), Filter::PLAIN));
        }
        let flags = [2, 6].map(|times| sometimes(u, times, &self.flag_sets));
        let has_action = self.has(u, Kind::StartWithAction);
        let filter = choose(u, &Vec::from_iter(installed.filters.all())).filter(|_| has_action);
        let flags = flags.into_iter().flatten().collect();
        Some(Intent::new(target, flags, filter.unwrap_or_default()))
    }

    fn start(&self, u: &mut Unstructured, state: &State, installed: &Installed) -> Option<Action> {
        let intent = self.intent(u, installed)?;
        let covered = choose(u, state.instances()).filter(|it| it.lifecycle().is_attached());
        let caller = match state.top() {
            _ if self.has(u, Kind::StartFromContext) => None,
            _ if self.has(u, Kind::StartFromCovered) => covered.map(|it| it.id()),
            top => top.map(|it| it.id()),
        };
        let mut first = Start::new(Caller::Context(intent.target), intent.target, intent.flags);
        first.intent = intent;
        match caller {
            Some(id) => {
                first.caller = Caller::Instance(id);
                first.finish_caller = self.has(u, Kind::StartAndFinish);
                first.request_code = self
                    .has(u, Kind::StartForResult)
                    .then(|| index(u, 2) as u16);
            }
            None => first.intent.flags |= Flags::NEW_TASK,
        }
        if first.request_code.is_some() || !self.has(u, Kind::StartAll) {
            return Some(first.into());
        }
        let rest = (0..=index(u, 2)).map(|_| self.intent(u, installed));
        let rest = rest.collect::<Option<_>>()?;
        Some(Action::StartAll { first, rest })
    }
}

/// Without one, if the fault that is drawn does not fit `action`.
fn with_a_fault(
    u: &mut Unstructured,
    action: &Action,
    state: &State,
    installed: &Installed,
) -> Conditions {
    const FAULTS: [fn(&mut Conditions); 7] = [
        |it| it.dropped = true,
        |it| it.cut_recents = Some(1),
        |it| it.lost = Some(HostCallback::Destroyed),
        |it| it.lost = Some(HostCallback::Created),
        |it| it.missed_swaps = 1,
        |it| it.missed_swaps = 2,
        |it| it.slots_full = true,
    ];
    let mut conditions = Conditions::default();
    FAULTS[index(u, FAULTS.len())](&mut conditions);
    let fits = objection(&installed.device, state, action, conditions).is_none();
    Some(conditions).filter(|_| fits).unwrap_or_default()
}
