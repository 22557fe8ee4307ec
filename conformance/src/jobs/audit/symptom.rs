//! How each hazard shows in one transition.

use backstack_model::{ActivityId, Filter, Instance, State, TaskView, Trace};
use itertools::Itertools;

use super::hazard::Hazard;
use super::usage::{RETURN_FLAGS, Usage};
use crate::app::affinity;
use crate::jobs::app_search::{AppAction, StartKind};
use crate::scenario::file::LaunchMode;

/// What the user meets. Within a hazard, the worst comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Effect {
    RedirectMisses,
    SignInLeftBehind,
    TwoCards,
    ScreenCloses,
    CopyAfterLink,
    CopyAfterNotification,
    CopyInOtherApp,
    Intruder,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Symptom {
    pub(super) effect: Effect,
    pub(super) blamed: ActivityId,
    /// The screen that was missed, closed or covered, or the other app's activity.
    pub(super) other: ActivityId,
}

pub(super) struct Transition<'a> {
    pub(super) usage: &'a Usage,
    pub(super) before: &'a State,
    pub(super) after: &'a State,
}

impl Transition<'_> {
    pub(super) fn symptom(&self, action: AppAction) -> Option<Symptom> {
        match (self.usage.hazard, action) {
            (Hazard::AppSplits, _) => self.missed_screen(action).or_else(|| self.two_cards()),
            (Hazard::IconClosesScreens, AppAction::Tap(entry)) => self.closed_screen(entry),
            (Hazard::DuplicateRoot, AppAction::Tap(entry)) => self.stacked_copy(entry),
            (Hazard::LinkOpensSecondCopy, AppAction::Start(target, _, StartKind::Link(_))) => {
                self.stray_copy(target)
            }
            (Hazard::TaskHijack, _) => self.intrusion(action),
            _ => None,
        }
    }

    fn is_foreign(&self, activity: ActivityId) -> bool {
        self.usage.device.is_foreign(activity)
    }

    fn target(&self, activity: ActivityId) -> ActivityId {
        self.usage.device.model().target(activity)
    }

    fn is_copy(&self, instance: &Instance, of: ActivityId) -> bool {
        self.target(instance.activity()) == self.target(of)
    }

    /// The instance on top, if this step created it as a copy of `activity`.
    fn new_top(&self, activity: ActivityId) -> Option<&Instance> {
        let is_new = |top: &&Instance| self.before.instance(top.id()).is_none();
        let top = self.after.top().filter(is_new)?;
        self.is_copy(top, activity).then_some(top)
    }

    fn has_card(&self, task: TaskView) -> bool {
        let is_listed = self.after.recents().any(|it| it.task() == task.id());
        is_listed && !task.is_excluded_from_recents()
    }

    /// The user comes back from a browser tab, into another task than the one that waits.
    fn missed_screen(&self, action: AppAction) -> Option<Symptom> {
        let waiting = self.usage.waiting(self.before)?;
        let left = self.before.task_of(waiting.id())?;
        let reached = self.after.task_of(self.after.top()?.id())?;
        if reached.id() == left.id() || self.is_foreign(reached.identity()) {
            return None;
        }
        let role = self.usage.role(waiting.activity());
        let effect = match action {
            AppAction::Start(target, flags, kind)
                if (flags == RETURN_FLAGS || matches!(kind, StartKind::Link(_)))
                    && self.is_copy(waiting, target) =>
            {
                Effect::RedirectMisses
            }
            AppAction::Tap(_)
                if role.takes_browser_link
                    && role.is_screen()
                    && !role.wants_own_task
                    && !self.has_card(left) =>
            {
                Effect::SignInLeftBehind
            }
            _ => return None,
        };
        Some(self.split(effect, [reached, left], waiting.activity()))
    }

    /// Two icons are meant to have a card each.
    fn two_cards(&self) -> Option<Symptom> {
        let role = |task: &TaskView| self.usage.role(task.identity());
        let stays = |it: &Instance| {
            !self.is_foreign(it.activity()) && !self.usage.role(it.activity()).is_trampoline
        };
        let cards = self.after.tasks().rev().filter(|it| {
            !self.is_foreign(it.identity())
                && !role(it).wants_own_task
                && self.has_card(*it)
                && it.instances().iter().any(stays)
        });
        let mut pairs = cards.collect_vec().into_iter().tuple_combinations();
        let (front, back) = pairs.find(|(a, b)| !(role(a).is_entry && role(b).is_entry))?;
        let second = if role(&front).is_entry { back } else { front };
        Some(self.split(Effect::TwoCards, [front, back], second.identity()))
    }

    /// Two tasks of one app stay apart for a launch mode, or for want of a common affinity.
    fn split(&self, effect: Effect, tasks: [TaskView; 2], other: ActivityId) -> Symptom {
        let suspicion = |it: &ActivityId| {
            let (declared, is_entry) = (self.usage.attributes(*it), self.usage.role(*it).is_entry);
            let own = affinity(declared);
            let is_single = declared.launch_mode == LaunchMode::SingleInstance;
            (
                is_single,
                own.is_empty(),
                own != declared.package,
                is_entry != is_single,
            )
        };
        let [front, back] = tasks.map(|it| self.target(it.identity()));
        let blamed = std::cmp::max_by_key(back, front, suspicion);
        Symptom {
            effect,
            blamed,
            other,
        }
    }

    /// What Home alone finishes, such as a `noHistory` screen, is not the icon's doing. Nor does
    /// anyone miss a dialog that is kept out of Recents.
    fn closed_screen(&self, entry: ActivityId) -> Option<Symptom> {
        let (mut at_home, trace) = (self.before.clone(), &mut Trace::rules_only());
        (self
            .usage
            .device
            .play(&mut at_home, AppAction::Home, trace)?)
        .ok()?;
        let is_lost = |it: &&Instance| {
            let declared = self.usage.attributes(it.activity());
            self.after.instance(it.id()).is_none()
                && !(declared.exclude_from_recents && declared.translucent)
        };
        let lost = at_home.instances().iter().rfind(is_lost)?;
        // A task that had no card was out of reach already, and it is Recents that destroys it.
        let task = at_home.task_of(lost.id())?.id();
        at_home.recents().find(|it| it.task() == task)?;
        let other = self.target(lost.activity());
        let finishes_itself = self.usage.attributes(other).finish_on_task_launch;
        let blamed = if finishes_itself { other } else { entry };
        Some(Symptom {
            effect: Effect::ScreenCloses,
            blamed,
            other,
        })
    }

    fn stacked_copy(&self, entry: ActivityId) -> Option<Symptom> {
        let task = self.after.task_of(self.new_top(entry)?.id())?;
        let (_, beneath) = task.instances().split_last()?;
        let first = beneath.iter().find(|it| self.is_copy(it, entry))?;
        let effect = match first.filter() {
            Filter::PLAIN | Filter::LAUNCHER => Effect::CopyAfterNotification,
            _ => Effect::CopyAfterLink,
        };
        Some(Symptom {
            effect,
            blamed: entry,
            other: beneath.last()?.activity(),
        })
    }

    fn stray_copy(&self, target: ActivityId) -> Option<Symptom> {
        let other = self.after.task_of(self.new_top(target)?.id())?.identity();
        let own_tasks = (self.after.tasks()).filter(|it| !self.is_foreign(it.identity()));
        let mut own = own_tasks.flat_map(|task| task.instances());
        let is_open = own.any(|it| self.is_copy(it, target));
        let symptom = Symptom {
            effect: Effect::CopyInOtherApp,
            blamed: target,
            other,
        };
        (self.is_foreign(other) && is_open).then_some(symptom)
    }

    /// Neither app starts the other's activities here, so only an affinity brings them together.
    fn intrusion(&self, action: AppAction) -> Option<Symptom> {
        let in_place = || match (action, self.after.top()?.activity()) {
            (AppAction::Tap(entry), top) if !self.is_foreign(entry) && self.is_foreign(top) => {
                Some((entry, top))
            }
            _ => None,
        };
        let inside = || {
            self.after.tasks().find_map(|task| {
                let mut held = task.instances().iter().map(Instance::activity);
                let intruder = held.clone().rfind(|&it| self.is_foreign(it))?;
                Some((held.find(|&it| !self.is_foreign(it))?, intruder))
            })
        };
        let (blamed, other) = in_place().or_else(inside)?;
        Some(Symptom {
            effect: Effect::Intruder,
            blamed,
            other,
        })
    }
}
