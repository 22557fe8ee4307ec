//! The scenarios that need one thing less than a given one. Each is simpler in some way and more
//! complex in none that an earlier change has undone, so that a reduction ends.

use std::iter::{once, zip};
use std::sync::Arc;

use backstack_model::{
    Action, ActivityId, Caller, Declaration, Filter, Flags, Intent, IntentPackage, Start, Trace,
};

use crate::domain::{Conditions, Installed, Move};
use crate::player::advance;
use crate::search::shrink::{ATTRIBUTE_RESETS, Finding, Placed, plainer, shorter};

const NAMES: [&str; 6] = ["Main", "Second", "Third", "Fourth", "Fifth", "Sixth"];

pub(super) struct Trial {
    pub(super) installed: Arc<Installed>,
    pub(super) moves: Vec<Move>,
}

impl Trial {
    pub(super) fn of(finding: &Finding) -> Self {
        Self {
            installed: finding.installed.clone(),
            moves: finding.moves.clone(),
        }
    }

    /// `None` if a move then has nothing to aim at.
    fn new(installed: &Arc<Installed>, placed: &[Placed]) -> Option<Self> {
        let (device, installed) = (&installed.device, installed.clone());
        let mut state = device.home();
        let moves = placed.iter().map(|(step, from)| {
            let step = step.rebased(from, &state)?;
            let _ = advance(device, &mut state, &step, &mut Trace::rules_only());
            Some(step)
        });
        let moves = moves.collect::<Option<_>>()?;
        Some(Self { installed, moves })
    }

    /// With only the activities that it names, called `Main`, `Second` and so on as they appear.
    pub(super) fn renamed(mut self) -> Option<Self> {
        let old = &*self.installed;
        let mut used: Vec<ActivityId> = Vec::new();
        let mut place = |id: ActivityId| {
            let place = used.iter().position(|&it| it == id).unwrap_or(used.len());
            used.extend((place == used.len()).then_some(id));
            ActivityId(place as u16)
        };
        for id in self.moves.iter_mut().flat_map(named_by) {
            if id.index() < old.activities.len() {
                let target = old.device.target(*id);
                *id = place(*id);
                place(target);
            }
        }
        let new_id = |id| Some(ActivityId(used.iter().position(|&it| it == id)? as u16));
        let name = |id: ActivityId| match new_id(id).filter(|_| !old.is_outside(id)) {
            Some(new) => (NAMES.get(new.index()))
                .map_or_else(|| format!("Activity{}", new.index() + 1), |&it| it.into()),
            None => old.name(id).to_owned(),
        };
        let declaration = |&id: &ActivityId| {
            let mut declared = old.activities[id.index()].clone();
            declared.name = name(id);
            if let Some(target) = &mut declared.target_activity {
                *target = name(old.device.target(id));
            }
            declared.launcher = self.moves.iter().any(|it| {
                matches!(*it, Move::Act(Action::Launch { activity, .. }, _) if Some(activity) == new_id(id))
            });
            declared
        };
        let mut installed = reinstalled(old, used.iter().map(declaration).collect())?;
        let actions = old.actions.iter();
        let actions = actions.filter_map(|(action, &id)| Some((action.clone(), new_id(id)?)));
        installed.actions = actions.collect();
        self.installed = Arc::new(installed);
        Some(self)
    }
}

fn reinstalled(old: &Installed, activities: Vec<Declaration>) -> Option<Installed> {
    let (api, options) = (old.device.api(), old.device.options());
    Some(Installed {
        users: old.users.clone(),
        actions: old.actions.clone(),
        ..Installed::new(activities, old.filters.clone(), api, options).ok()?
    })
}

fn named_by(step: &mut Move) -> Vec<&mut ActivityId> {
    let (first, rest) = match step {
        Move::Act(Action::Launch { activity, .. } | Action::Kill { activity, .. }, _) => {
            return vec![activity];
        }
        Move::Stop(stop) => return vec![&mut stop.member],
        Move::Act(Action::Start(first), _) => (first, &mut [][..]),
        Move::Act(Action::StartAll { first, rest }, _) => (first, &mut rest[..]),
        _ => return Vec::new(),
    };
    let mut named = Vec::from_iter(once(&mut first.intent).chain(rest).map(|it| &mut it.target));
    if let Caller::Context(member) = &mut first.caller {
        named.push(member);
    }
    named
}

/// The same actions without a race, without a fault of the host, or one start at a time.
pub(super) fn calmer(finding: &Finding) -> impl Iterator<Item = Trial> + use<> {
    let (placed, installed) = (finding.placed(), finding.installed.clone());
    let unheld = everywhere(&placed, |step| match step {
        Move::Act(_, it) => (it.hold, it.unsynced) = (false, false),
        Move::Deliver(_) => *step = Move::Settle,
        _ => {}
    });
    let unharmed = everywhere(&placed, |step| {
        if let Move::Act(_, it) = step {
            *it = Conditions {
                hold: it.hold,
                unsynced: it.unsynced,
                by_app: it.by_app,
                implicit: it.implicit,
                ..Conditions::default()
            };
        }
    });
    let split = (0..placed.len()).filter_map(|at| one_by_one(&installed, &placed, at));
    let candidates = Vec::from_iter(unheld.into_iter().chain(unharmed).chain(split));
    (candidates.into_iter()).filter_map(move |it| Trial::new(&installed, &it))
}

/// Without a move, a flag, an option or an attribute, or with a commoner one in its place.
pub(super) fn smaller(finding: &Finding) -> impl Iterator<Item = Trial> + use<> {
    let (placed, installed) = (finding.placed(), finding.installed.clone());
    let one_user = everywhere(&placed, |step| match step {
        Move::Act(Action::Launch { user, .. } | Action::Kill { user, .. }, _) => *user = 0,
        Move::Stop(stop) => stop.user = 0,
        _ => step.start_mut().into_iter().for_each(|it| it.user = None),
    });
    let replaced = (0..placed.len()).flat_map(|at| {
        commoner(&installed, &placed[at]).into_iter().map({
            let placed = &placed;
            move |step| {
                let mut candidate = placed.clone();
                candidate[at].0 = step;
                candidate
            }
        })
    });
    let candidates = shorter(&placed).chain(one_user).chain(plainer(&placed));
    let candidates = Vec::from_iter(candidates.chain(replaced));
    let manifests = plainer_manifests(installed.clone());
    (candidates.into_iter())
        .filter_map(move |it| Trial::new(&installed, &it))
        .chain(manifests.filter_map(move |it| Trial::new(&it, &placed)))
}

/// `None` if that changes nothing.
fn everywhere(placed: &[Placed], change: impl Fn(&mut Move)) -> Option<Vec<Placed>> {
    let mut changed = placed.to_vec();
    changed.iter_mut().for_each(|it| change(&mut it.0));
    zip(placed, &changed)
        .any(|(a, b)| a.0 != b.0)
        .then_some(changed)
}

/// With the `startActivities` at this place as one start after another, each by the top activity.
fn one_by_one(installed: &Installed, placed: &[Placed], at: usize) -> Option<Vec<Placed>> {
    let (Move::Act(Action::StartAll { first, rest }, _), state) = &placed[at] else {
        return None;
    };
    let (mut state, mut starts) = (state.clone(), Vec::new());
    for intent in once(None).chain(rest.iter().map(Some)) {
        let mut start = *first;
        if let Some(&intent) = intent {
            (start.intent, start.caller) = (intent, Caller::Instance(state.top()?.id()));
            (start.user, start.finish_caller) = (None, false);
        }
        let step = Move::from(Action::Start(start));
        starts.push((step.clone(), state.clone()));
        advance(
            &installed.device,
            &mut state,
            &step,
            &mut Trace::rules_only(),
        )
        .ok()?;
    }
    Some([&placed[..at], &starts, &placed[at + 1..]].concat())
}

fn commoner(installed: &Installed, (step, state): &Placed) -> Vec<Move> {
    let Move::Act(action, conditions) = step else {
        return Vec::new();
    };
    let top = state.top().map(|it| it.id());
    let mut actions = Vec::new();
    match *action {
        Action::Start(start) if !conditions.implicit => {
            let (activity, user) = (start.intent.target, start.user.unwrap_or(0));
            let declared = installed.activities.get(activity.index());
            let is_like_a_tap = |it: &Declaration| match start.caller {
                Caller::Instance(_) => it.launcher && !start.intent.flags.is_empty(),
                _ => true,
            };
            if declared.is_some_and(is_like_a_tap) {
                actions.push(Action::Launch { activity, user });
            }
        }
        Action::Finish { instance, .. } if Some(instance) == top => actions.push(Action::Back),
        Action::MoveToBack(_) => actions.push(Action::Home),
        Action::MoveToFront(task) => actions.push(Action::Return(task)),
        _ => {}
    }
    let mut moves = Vec::from_iter(actions.into_iter().map(|it| Move::Act(it, *conditions)));
    let mut edit = |change: &dyn Fn(&mut Start, &mut [Intent])| {
        let mut edited = step.clone();
        match &mut edited {
            Move::Act(Action::Start(first), _) => change(first, &mut []),
            Move::Act(Action::StartAll { first, rest }, _) => change(first, rest),
            _ => {}
        }
        moves.push(edited);
    };
    edit(&|first, _| first.caller = top.map_or(first.caller, Caller::Instance));
    edit(&|first, _| {
        if let Caller::Context(member) = &mut first.caller {
            *member = first.intent.target;
        }
    });
    edit(&|first, _| first.intent.package = IntentPackage::None);
    edit(&|_, rest| rest.iter_mut().for_each(|it| it.filter = Filter::PLAIN));
    for flag in Flags::all() {
        // A flag that has no effect on a stack does as well, if the fault is in comparing flags.
        edit(&|first, _| {
            if first.intent.flags.contains(flag) {
                first.intent.flags = (first.intent.flags - flag) | Flags::NO_ANIMATION;
            }
        });
        edit(&|_, rest| rest.iter_mut().for_each(|it| it.flags.remove(flag)));
    }
    moves.retain(|it| it != step);
    moves
}

/// With one attribute at its default, for all activities or for one.
fn plainer_manifests(installed: Arc<Installed>) -> impl Iterator<Item = Arc<Installed>> {
    let no_alias: fn(&mut Declaration) = |it| it.target_activity = None;
    let count = installed.activities.len();
    let ranges = once(0..count).chain((0..count).filter(move |_| count > 1).map(|at| at..at + 1));
    let resets = ranges.flat_map(move |range| {
        let resets = ATTRIBUTE_RESETS.into_iter().chain([no_alias]);
        resets.map(move |reset| (range.clone(), reset))
    });
    resets.filter_map(move |(range, reset)| {
        let mut activities = installed.activities.clone();
        activities[range].iter_mut().for_each(reset);
        (activities != installed.activities).then_some(())?;
        let plainer = reinstalled(&installed, activities)?;
        // An alias has to stay in the package of its target.
        let is_with_target = |id| plainer.app_of(id) == plainer.app_of(plainer.device.target(id));
        let is_sound = plainer.device.activities().all(is_with_target);
        is_sound.then(|| Arc::new(plainer))
    })
}
