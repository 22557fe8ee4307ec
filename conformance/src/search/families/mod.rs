//! Which searches a run makes. A family aims one set of moves at several small sets of activities:
//! every move on every activity at once would not end.

use std::sync::Arc;

use backstack_model::{Alphabet, Api, Bounds, Flags, Options};

use super::{MoveSet, Space};
use crate::app;
use crate::domain::{Filters, Installed};
use crate::scenario::Activity;
use crate::subject::MoreFeatures;
use crate::support::error::Result;

mod activities;
mod android;

pub(crate) use android::android_spaces;

/// How far searches go.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Depth {
    /// For a subject that is reset and replayed, which is a few hundred times slower.
    Shallow,
    Quick,
    Release,
}

struct Family {
    name: &'static str,
    activities: fn() -> Vec<Vec<Activity>>,
    moves: fn(&mut MoveSet),
    /// The most live activities and tasks, by [`Depth`].
    bounds: [(usize, usize); 3],
}

const fn family(
    name: &'static str,
    activities: fn() -> Vec<Vec<Activity>>,
    moves: fn(&mut MoveSet),
    bounds: [(usize, usize); 3],
) -> Family {
    Family {
        name,
        activities,
        moves,
        bounds,
    }
}

#[rustfmt::skip]
const BUILT_IN: [Family; 18] = [
    family("results",      activities::results,      results,      [(2, 1), (2, 2), (4, 2)]),
    family("launch modes", activities::launch_modes, core_flags,   [(2, 1), (3, 2), (5, 3)]),
    family("identity",     activities::identity,     identity,     [(1, 1), (2, 2), (4, 2)]),
    family("contexts",     activities::contexts,     any_caller,   [(1, 1), (2, 2), (3, 2)]),
    family("races",        activities::races,        races,        [(1, 1), (2, 2), (3, 2)]),
    family("faults",       activities::faults,       faults,       [(1, 1), (2, 2), (3, 3)]),
    family("documents",    activities::documents,    documents,    [(1, 1), (2, 2), (3, 3)]),
    family("reset",        activities::reset,        reset,        [(2, 1), (3, 2), (4, 3)]),
    family("home",         activities::home,         home,         [(1, 1), (2, 2), (3, 3)]),
    family("reorder",      activities::reorder,      reorder,      [(3, 1), (4, 1), (6, 1)]),
    family("users",        activities::users,        users,        [(2, 2), (3, 3), (4, 4)]),
    family("refusals",     activities::refusals,     several_apps, [(1, 1), (2, 2), (4, 3)]),
    family("adjacent",     activities::adjacent,     adjacent,     [(1, 1), (2, 2), (3, 3)]),
    family("clear on reset", activities::clear_on_reset, clear_on_reset, [(2, 1), (3, 1), (4, 2)]),
    family("screen",       activities::home,         screen,       [(1, 1), (2, 2), (3, 2)]),
    family("outside",      activities::outside,      outside,      [(2, 1), (3, 1), (4, 2)]),
    family("further faults", activities::further_faults, further_faults, [(1, 1), (2, 2), (3, 2)]),
    family("reset over home", activities::reset_over_home, reset_over_home, [(2, 1), (3, 2), (4, 3)]),
];

/// Their activities come from the app.
#[rustfmt::skip]
const FOR_APPS: [Family; 3] = [
    family("core flags",  Vec::new, core_flags,  [(1, 1), (2, 2), (3, 3)]),
    family("other flags", Vec::new, other_flags, [(1, 1), (2, 2), (3, 2)]),
    family("reorder",     Vec::new, reorder,     [(2, 1), (3, 2), (4, 3)]),
];

/// The families in which it matters how many stubs a slot has.
const ABOUT_STUBS: [&str; 2] = ["reset", "reorder"];

pub(crate) fn builtin_spaces(api: Api, depth: Depth) -> Result<Vec<Space>> {
    let spaces = BUILT_IN.iter().flat_map(|family| {
        (family.activities)()
            .into_iter()
            .map(move |activities| family.space(activities, api, depth, Options::default()))
    });
    spaces.collect()
}

/// Small sets of representatives that together cover every pair of the app's groups.
pub(crate) fn app_spaces(activities: &[Activity], api: Api, depth: Depth) -> Result<Vec<Space>> {
    let sets = app::covering_sets(activities, 2);
    let spaces = FOR_APPS.iter().flat_map(|family| {
        sets.iter()
            .map(move |activities| family.space(activities.clone(), api, depth, Options::default()))
    });
    spaces.collect()
}

impl Family {
    fn space(
        &self,
        activities: Vec<Activity>,
        api: Api,
        depth: Depth,
        mut options: Options,
    ) -> Result<Space> {
        let names: Vec<&str> = activities.iter().map(app::short_name).collect();
        let name = format!("{}/{}", self.name, names.join(", "));
        let mut installed = Installed::new(&activities, Filters::with_links(), api, options)?;
        let mut move_set = MoveSet {
            alphabet: Alphabet::new(&installed.device),
            in_flight: 0,
            faults: 0,
            packages: false,
            further_faults: MoreFeatures::empty(),
        };
        (self.moves)(&mut move_set);
        if depth == Depth::Shallow {
            let flag_sets = &mut move_set.alphabet.flag_sets;
            flag_sets.retain(|flags| flags.difference(Flags::NEW_TASK).iter().count() <= 1);
        }
        // Without an icon, a context is the only way in.
        move_set.alphabet.from_context |= move_set.alphabet.icons.is_empty();
        if move_set.alphabet.kill {
            options.processes = true;
            installed = Installed::new(installed.activities, installed.filters, api, options)?;
        }
        installed.users.extend(&move_set.alphabet.users);
        let (instances, tasks) = self.bounds[depth as usize];
        Ok(Space {
            name,
            installed: Arc::new(installed),
            move_set,
            bounds: Bounds::new(instances, tasks),
            tests_stubs: ABOUT_STUBS.contains(&self.name),
        })
    }
}

/// No flags, and each of these sets.
fn sets<const N: usize>(flag_sets: [Flags; N]) -> Vec<Flags> {
    [Flags::empty()].into_iter().chain(flag_sets).collect()
}

const CLEAR_TASK: Flags = Flags::NEW_TASK.union(Flags::CLEAR_TASK);
const ON_HOME: Flags = Flags::NEW_TASK.union(Flags::TASK_ON_HOME);
const RESET: Flags = Flags::NEW_TASK.union(Flags::RESET_TASK_IF_NEEDED);
const PAST_CALLER: Flags = Flags::SINGLE_TOP.union(Flags::PREVIOUS_IS_TOP);

fn core_flags(it: &mut MoveSet) {
    let task = CLEAR_TASK | Flags::MULTIPLE_TASK;
    let top = Flags::CLEAR_TOP | Flags::SINGLE_TOP | Flags::REORDER_TO_FRONT;
    it.alphabet.flag_sets = Alphabet::every_combination(task | top);
}

fn any_caller(it: &mut MoveSet) {
    core_flags(it);
    it.alphabet.from_context = true;
    it.alphabet.from_any_instance = true;
}

fn other_flags(it: &mut MoveSet) {
    let (document, forward) = (Flags::NEW_DOCUMENT, Flags::FORWARD_RESULT);
    it.alphabet.flag_sets = sets([
        Flags::NEW_TASK,
        document,
        RESET,
        ON_HOME,
        Flags::NO_HISTORY,
        forward,
    ]);
    it.alphabet.for_result = true;
    it.alphabet.recents = true;
}

fn races(it: &mut MoveSet) {
    it.alphabet.flag_sets = sets([Flags::CLEAR_TOP, CLEAR_TASK, Flags::REORDER_TO_FRONT]);
    it.in_flight = 2;
}

fn faults(it: &mut MoveSet) {
    it.alphabet.flag_sets = sets([Flags::NEW_TASK, Flags::CLEAR_TOP]);
    it.alphabet.for_result = true;
    it.alphabet.recents = true;
    it.alphabet.kill = true;
    it.faults = 2;
}

fn further_faults(it: &mut MoveSet) {
    faults(it);
    it.alphabet.flag_sets = sets([Flags::NEW_TASK, Flags::REORDER_TO_FRONT]);
    it.faults = 1;
    it.further_faults = MoreFeatures::FINISH_TASK
        | MoreFeatures::FORCE_STOP
        | MoreFeatures::FULL_SLOTS
        | MoreFeatures::MISSED_SWAPS
        | MoreFeatures::LOST_CALLBACKS
        | MoreFeatures::DROPPED_REORDERS;
}

fn reset_over_home(it: &mut MoveSet) {
    it.alphabet.flag_sets = sets([Flags::NEW_TASK, ON_HOME, RESET]);
}

fn documents(it: &mut MoveSet) {
    let flags = Flags::NEW_DOCUMENT | Flags::MULTIPLE_TASK | Flags::NEW_TASK | Flags::CLEAR_TOP;
    it.alphabet.flag_sets = Alphabet::every_combination(flags);
    it.alphabet.filters.push(Filters::LINKS[0]);
}

fn reset(it: &mut MoveSet) {
    it.alphabet.flag_sets = sets([Flags::NEW_TASK, RESET]);
    it.alphabet.for_result = true;
}

/// `CLEAR_WHEN_TASK_RESET` is the bit of `NEW_DOCUMENT`, which stays in the task only for a result.
fn clear_on_reset(it: &mut MoveSet) {
    it.alphabet.flag_sets = sets([Flags::NEW_DOCUMENT, Flags::REORDER_TO_FRONT]);
    it.alphabet.for_result = true;
    it.alphabet.finish_any = true;
}

fn adjacent(it: &mut MoveSet) {
    let adjacent = Flags::LAUNCH_ADJACENT;
    it.alphabet.flag_sets = sets([Flags::NEW_TASK, adjacent, adjacent | Flags::NEW_TASK]);
    it.packages = true;
}

fn outside(it: &mut MoveSet) {
    let reuse = [Flags::CLEAR_TOP, Flags::SINGLE_TOP, Flags::REORDER_TO_FRONT];
    it.alphabet.flag_sets = sets([Flags::NEW_TASK, CLEAR_TASK, reuse[0], reuse[1], reuse[2]]);
    it.alphabet.for_result = true;
    it.alphabet.from_any_instance = true;
    it.alphabet.finish_any = true;
}

fn screen(it: &mut MoveSet) {
    it.alphabet.flag_sets = sets([Flags::NEW_TASK, Flags::NO_HISTORY]);
    it.alphabet.screen = true;
}

fn home(it: &mut MoveSet) {
    let on_home = [ON_HOME, ON_HOME | CLEAR_TASK];
    it.alphabet.flag_sets = sets([Flags::NEW_TASK, on_home[0], on_home[1], Flags::NO_HISTORY]);
    it.alphabet.finish_caller = true;
    it.alphabet.recents = true;
    it.alphabet.move_tasks = true;
}

fn results(it: &mut MoveSet) {
    let reuse = [Flags::CLEAR_TOP, Flags::REORDER_TO_FRONT];
    it.alphabet.flag_sets = sets([
        Flags::NEW_TASK,
        Flags::FORWARD_RESULT,
        reuse[0],
        reuse[1],
        CLEAR_TASK,
    ]);
    it.alphabet.for_result = true;
    it.alphabet.finish_caller = true;
    it.alphabet.finish_any = true;
}

fn identity(it: &mut MoveSet) {
    it.alphabet.flag_sets = sets([Flags::NEW_TASK, Flags::CLEAR_TOP, PAST_CALLER]);
    it.alphabet.from_any_instance = true;
    it.alphabet.finish_any = true;
    it.alphabet.start_all = true;
}

fn reorder(it: &mut MoveSet) {
    let to_front = Flags::REORDER_TO_FRONT;
    it.alphabet.flag_sets = sets([to_front, to_front | Flags::NEW_TASK, Flags::CLEAR_TOP]);
    it.alphabet.finish_any = true;
}

fn users(it: &mut MoveSet) {
    it.alphabet.flag_sets = sets([Flags::NEW_TASK, Flags::SINGLE_TOP]);
    it.alphabet.users.push(10);
    it.alphabet.from_context = true;
}

fn several_apps(it: &mut MoveSet) {
    it.alphabet.flag_sets = sets([Flags::NEW_TASK]);
    it.alphabet.from_context = true;
    it.alphabet.start_all = true;
}
