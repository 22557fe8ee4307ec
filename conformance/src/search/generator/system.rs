//! Manifests and moves for Android itself. Each takes two chunks: the first is read as for a
//! container, and the second adds what only the system can be asked.

use arbitrary::Unstructured;
use backstack_model::{
    Action, ActivityId, Caller, Declaration, Filter, Flags, Intent, IntentPackage, Start, State,
};

use super::{Chunk, FLAGS, USERS, choose, index, one_in, sometimes};
use crate::domain::{Installed, Move};
use crate::support::copy_fields;

/// The flags that containers are not given, each set in one of this many starts.
const OTHER_FLAGS: [(Flags, usize); 10] = [
    (Flags::EXCLUDE_FROM_RECENTS, 14),
    (Flags::RETAIN_IN_RECENTS, 14),
    (Flags::LAUNCH_ADJACENT, 16),
    (Flags::BROUGHT_TO_FRONT, 40),
    (Flags::LAUNCHED_FROM_HISTORY, 40),
    (Flags::NO_USER_ACTION, 30),
    (Flags::NO_ANIMATION, 30),
    (Flags::MATCH_EXTERNAL, 80),
    (Flags::REQUIRE_NON_BROWSER, 80),
    (Flags::REQUIRE_DEFAULT, 80),
];

/// Further apps, each with its target SDK and its shared user id.
const APPS: [(&str, Option<u32>, Option<&str>); 3] = [
    ("org.old", Some(23), None),
    ("org.first", None, Some("org.family")),
    ("org.second", Some(30), Some("org.family")),
];

pub(in crate::search) fn manifest(chunks: &[[Chunk; 2]]) -> Vec<Declaration> {
    let mut activities = super::manifest(&Vec::from_iter(chunks.iter().map(|it| it[0])));
    for (at, [_, chunk]) in chunks.iter().enumerate() {
        let (earlier, rest) = activities.split_at_mut(at);
        let activity = &mut rest[0];
        let mut targets = earlier.iter();
        match targets.find(|it| Some(&it.name) == activity.target_activity.as_ref()) {
            Some(target) => {
                copy_fields!(target => activity: package target_sdk shared_user_id);
            }
            None => attributes(&mut Unstructured::new(chunk), activity),
        }
    }
    activities
}

fn attributes(u: &mut Unstructured, it: &mut Declaration) {
    if let Some((package, target_sdk, shared_user_id)) = sometimes(u, 6, &APPS) {
        (it.package, it.target_sdk) = (package.to_owned(), target_sdk);
        it.shared_user_id = shared_user_id.map(str::to_owned);
    }
    it.always_retain_task_state = one_in(u, 10);
    it.auto_remove_from_recents ^= one_in(u, 8);
    it.max_recents = sometimes(u, 3, &[1, 2]);
}

/// `None` if the chunks name something that this state lacks.
pub(in crate::search) fn step(
    [first, second]: &[Chunk; 2],
    state: &State,
    installed: &Installed,
    displays: u8,
) -> Option<Move> {
    if state.is_screen_off() {
        return Some(Action::ScreenOn.into());
    }
    let mut action = super::action(&mut Unstructured::new(first), state, installed)?;
    let u = &mut Unstructured::new(second);
    let activities = Vec::from_iter(installed.device.activities());
    match &mut action {
        Action::Return(task) | Action::Swipe(task) => {
            let listed = Vec::from_iter(state.recents().map(|listing| listing.task()));
            *task = choose(u, &listed).filter(|_| one_in(u, 2)).unwrap_or(*task);
        }
        Action::Start(start) => {
            let tasks = Vec::from_iter(state.tasks().map(|task| task.id()));
            if let Some(task) = choose(u, &tasks).filter(|_| one_in(u, 12)) {
                let intent = start.intent;
                *start = Start::new(Caller::Task(task), intent.target, intent.flags);
                start.intent = intent;
            }
            vary(u, start, &activities, displays);
        }
        Action::StartAll { first, rest } => {
            let (target, (flag, _)) = (choose(u, &activities)?, choose(u, &FLAGS)?);
            rest.extend(one_in(u, 2).then(|| Intent::new(target, flag, Filter::PLAIN)));
            vary(u, first, &activities, displays);
        }
        Action::Back | Action::Home if displays == 1 && one_in(u, 6) => action = Action::ScreenOff,
        _ => {}
    }
    Some(action.into())
}

fn vary(u: &mut Unstructured, start: &mut Start, activities: &[ActivityId], displays: u8) {
    for (flag, times) in OTHER_FLAGS {
        start.intent.flags.set(flag, one_in(u, times));
    }
    match &mut start.caller {
        Caller::Context(member) => *member = sometimes(u, 3, activities).unwrap_or(*member),
        Caller::Instance(_) => start.user = sometimes(u, 40, &USERS),
        _ => {}
    }
    if displays > 1 && one_in(u, 4) {
        start.display = Some(index(u, displays.into()) as u8);
    }
    if one_in(u, 10) {
        start.intent.package = IntentPackage::Own;
    }
}
