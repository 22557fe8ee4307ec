//! The families on which the model is held to Android. They are small: Android makes hundreds of
//! moves a second, and a state here also holds Recents, the processes and what waits for delivery.

use backstack_model::{Api, Flags, Options};

use super::{
    CLEAR_TASK, Depth, Family, activities, family, home, identity, other_flags, reorder, reset,
    results, sets, several_apps, users,
};
use crate::app;
use crate::domain::Filters;
use crate::scenario::Activity;
use crate::search::{MoveSet, Space};
use crate::support::error::Result;

/// The most live activities and tasks are those of `quick` and of `release`.
const fn small(
    name: &'static str,
    activities: fn() -> Vec<Vec<Activity>>,
    moves: fn(&mut MoveSet),
    [quick, release]: [(usize, usize); 2],
) -> Family {
    family(name, activities, moves, [quick, quick, release])
}

#[rustfmt::skip]
const BUILT_IN: [Family; 11] = [
    small("launch modes", activities::launch_modes, single_flags, [(1, 1), (2, 2)]),
    small("results",      activities::results,      results,      [(1, 1), (2, 1)]),
    small("identity",     activities::identity,     identity,     [(1, 1), (2, 1)]),
    small("documents",    activities::documents,    one_document, [(1, 1), (2, 1)]),
    small("reset",        activities::reset,        reset,        [(1, 1), (2, 1)]),
    small("home",         activities::home,         home,         [(1, 1), (2, 1)]),
    small("reorder",      activities::reorder,      reorder,      [(1, 1), (3, 1)]),
    small("processes",    activities::faults,       processes,    [(1, 1), (2, 1)]),
    small("users",        activities::users,        users,        [(1, 1), (2, 1)]),
    small("displays",     activities::users,        displays,     [(1, 1), (2, 1)]),
    small("refusals",     activities::refusals,     several_apps, [(1, 1), (2, 1)]),
];

/// Their activities come from the app.
#[rustfmt::skip]
const FOR_APPS: [Family; 2] = [
    small("core flags",  Vec::new, single_flags, [(1, 1), (2, 1)]),
    small("other flags", Vec::new, other_flags,  [(1, 1), (2, 1)]),
];

/// Each set of activities twice: with Recents trimming off, and on.
pub(crate) fn android_spaces(
    app: Option<&[Activity]>,
    api: Api,
    depth: Depth,
) -> Result<Vec<Space>> {
    let covering = app.map(|activities| app::covering_sets(activities, 2));
    let families: &[Family] = if app.is_some() { &FOR_APPS } else { &BUILT_IN };
    let mut spaces = Vec::new();
    for family in families {
        for activities in covering.clone().unwrap_or_else(family.activities) {
            for trims in [false, true] {
                let mut options = Options::detailed();
                options.recents_trimming = trims;
                let mut space = family.space(activities.clone(), api, depth, options)?;
                if trims {
                    space.name += ", with trimming";
                }
                spaces.push(space);
            }
        }
    }
    Ok(spaces)
}

fn single_flags(it: &mut MoveSet) {
    it.alphabet.flag_sets = sets([
        Flags::NEW_TASK,
        CLEAR_TASK,
        Flags::NEW_TASK | Flags::MULTIPLE_TASK,
        Flags::CLEAR_TOP,
        Flags::SINGLE_TOP,
        Flags::REORDER_TO_FRONT,
    ]);
}

fn one_document(it: &mut MoveSet) {
    let (document, multiple) = (Flags::NEW_DOCUMENT, Flags::MULTIPLE_TASK);
    it.alphabet.flag_sets = sets([document, document | multiple, Flags::NEW_TASK]);
    it.alphabet.filters.push(Filters::LINKS[0]);
}

fn processes(it: &mut MoveSet) {
    it.alphabet.flag_sets = sets([Flags::CLEAR_TOP]);
    it.alphabet.for_result = true;
    it.alphabet.recents = true;
    it.alphabet.kill = true;
}

fn displays(it: &mut MoveSet) {
    it.alphabet.flag_sets = sets([Flags::NEW_TASK]);
    it.alphabet.displays.push(Some(1));
    it.alphabet.from_task = true;
}
