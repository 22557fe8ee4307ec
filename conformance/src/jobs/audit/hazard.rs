//! Each hazard: whom it concerns, what may happen, and how it shows.

use backstack_model::{ActivityId, Flags, Instance, State, Trace};
use clap::ValueEnum;
use itertools::Itertools;
use serde::Serialize;

use super::App;
use crate::app::affinity;
use crate::jobs::app_search::{AppAction, AppDevice, StartKind, foreign};
use crate::scenario::Activity;
use crate::support::error::Result;

const VIEW: &str = "android.intent.action.VIEW";

#[derive(
    Debug, Clone, Copy, PartialEq, Eq, Serialize, ValueEnum, strum::Display, strum::IntoStaticStr,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Hazard {
    /// An icon tap finishes screens that the user had open
    IconClosesScreens,
    /// An icon tap stacks a second copy of the entry activity
    DuplicateRoot,
    /// A link from another app opens a second instance in that app's task
    LinkOpensSecondCopy,
    /// Another app's activity can come to sit in, or in place of, this app's task
    TaskHijack,
}

/// A hazard that has shown.
#[derive(Clone)]
pub(super) struct Symptom {
    /// There is one finding for each: an activity's name, or an affinity.
    pub(super) cause: String,
    pub(super) blamed: ActivityId,
    /// The screen that was closed or covered, or the other app's activity.
    pub(super) other: ActivityId,
}

impl Hazard {
    /// The activities to search around, or why there is nothing to search.
    pub(super) fn subjects(self, app: &App) -> Result<Vec<usize>, &'static str> {
        let sets = &app.sets;
        let enabled = (0..app.activities.len()).filter(|&it| app.activities[it].enabled);
        let usual = sets.entries.iter().copied().chain(sets.representatives());
        let or_else = |subjects: Vec<usize>, why| match subjects.is_empty() {
            true => Err(why),
            false => Ok(subjects),
        };
        match self {
            Self::IconClosesScreens | Self::DuplicateRoot if sets.entries.is_empty() => {
                Err("no activity has a launcher icon; for a library, give --entry CLASS")
            }
            Self::IconClosesScreens => {
                let finishing = enabled.filter(|&it| app.activities[it].finish_on_task_launch);
                Ok(usual.chain(finishing).collect())
            }
            Self::DuplicateRoot => Ok(usual.collect()),
            Self::LinkOpensSecondCopy => {
                let linked = enabled.filter(|&it| link_to(&app.activities[it]).is_some());
                or_else(linked.collect(), "no exported activity has a VIEW filter")
            }
            Self::TaskHijack => {
                let affinity = |&it: &usize| affinity(app.attributes(it));
                let firsts = enabled.unique_by(affinity);
                let exposed = usual.chain(firsts).filter(|it| !affinity(it).is_empty());
                or_else(exposed.collect(), "no activity has a task affinity")
            }
        }
    }

    pub(super) fn foreign_activities(self, app: &App, subject: usize) -> Vec<Activity> {
        let plain = |class| foreign(&app.activities, class);
        let with_icon = |class| Activity {
            launcher: true,
            ..plain(class)
        };
        let task_affinity = Some(affinity(app.attributes(subject)));
        match self {
            Self::IconClosesScreens | Self::DuplicateRoot => Vec::new(),
            Self::LinkOpensSecondCopy => vec![with_icon("Browser")],
            // One opens a task with the affinity; the last moves into such a task from its own.
            Self::TaskHijack => vec![
                Activity {
                    task_affinity: task_affinity.clone(),
                    ..with_icon("Impostor")
                },
                with_icon("Main"),
                Activity {
                    task_affinity,
                    allow_task_reparenting: true,
                    ..plain("Mover")
                },
            ],
        }
    }

    /// What a search takes from its subject, beyond having it in the set.
    pub(super) fn search_key(self, app: &App, subject: usize) -> String {
        match self {
            Self::IconClosesScreens | Self::DuplicateRoot => String::new(),
            Self::LinkOpensSecondCopy => app.activities[subject].name.clone(),
            Self::TaskHijack => affinity(app.attributes(subject)),
        }
    }

    /// Earlier actions win a tie.
    pub(super) fn actions(
        self,
        device: &mut AppDevice,
        subject: &Activity,
    ) -> Result<Vec<AppAction>> {
        let all = device.model().activities();
        let has_icon = |it: &ActivityId| device.has_icon(*it);
        let mut actions: Vec<AppAction> =
            all.clone().filter(has_icon).map(AppAction::Tap).collect();
        let screens = all
            .clone()
            .filter(|it| !device.is_foreign(*it) || !has_icon(it));
        actions.extend(screens.map(AppAction::start));
        actions.push(AppAction::Back);
        let own = all.filter(|&it| !device.is_foreign(it));
        if self == Self::DuplicateRoot || !own.clone().any(|it| has_icon(&it)) {
            actions.extend(own.map(AppAction::notification));
        }
        if self == Self::LinkOpensSecondCopy
            && let (Some(target), Some(link)) =
                (device.model().find(&subject.name), link_to(subject))
        {
            let kind = StartKind::Link(device.filter(VIEW, link)?);
            actions.push(AppAction::Start(target, Flags::empty(), kind));
        }
        Ok(actions)
    }

    pub(super) fn symptom(
        self,
        device: &AppDevice,
        before: &State,
        action: AppAction,
        after: &State,
    ) -> Option<Symptom> {
        let step = Transition {
            device,
            before,
            after,
        };
        match (self, action) {
            (Self::IconClosesScreens, AppAction::Tap(entry)) => step.closed_screen(entry),
            (Self::DuplicateRoot, AppAction::Tap(entry)) => step.stacked_copy(entry),
            (Self::LinkOpensSecondCopy, AppAction::Start(target, _, StartKind::Link(_))) => {
                step.stray_copy(target)
            }
            (Self::TaskHijack, _) => step.intrusion(action),
            _ => None,
        }
    }
}

/// `Some` if other apps can send it a `VIEW` intent, with a URI of its scheme and host if it has any.
fn link_to(activity: &Activity) -> Option<Option<String>> {
    let filters = activity.intent_filters.iter();
    let mut views = filters.filter(|filter| filter.actions.iter().any(|action| action == VIEW));
    let data = &views.next().filter(|_| activity.exported)?.data;
    let scheme = data.iter().find_map(|it| it.scheme.as_deref());
    let host = data.iter().find_map(|it| it.host.as_deref());
    let host = host.unwrap_or("*").replace('*', "example");
    Some(scheme.map(|scheme| format!("{scheme}://{host}/")))
}

struct Transition<'a> {
    device: &'a AppDevice,
    before: &'a State,
    after: &'a State,
}

impl Transition<'_> {
    fn blaming(&self, blamed: ActivityId, other: ActivityId) -> Symptom {
        let cause = self.device.activity(blamed).name.clone();
        Symptom {
            cause,
            blamed,
            other,
        }
    }

    fn is_copy(&self, instance: &Instance, of: ActivityId) -> bool {
        let device = self.device.model();
        device.target(instance.activity()) == device.target(of)
    }

    /// The instance on top, if this step created it as a copy of `activity`.
    fn new_top(&self, activity: ActivityId) -> Option<&Instance> {
        let is_new = |top: &&Instance| self.before.instance(top.id()).is_none();
        let top = self.after.top().filter(is_new)?;
        self.is_copy(top, activity).then_some(top)
    }

    /// What Home alone finishes, such as a `noHistory` screen, is not the icon's doing.
    fn closed_screen(&self, entry: ActivityId) -> Option<Symptom> {
        let (mut at_home, trace) = (self.before.clone(), &mut Trace::rules_only());
        (self.device.play(&mut at_home, AppAction::Home, trace)?).ok()?;
        let is_closed = |it: &&Instance| self.after.instance(it.id()).is_none();
        let closed = at_home.instances().iter().rfind(is_closed)?.activity();
        let target = self.device.model().target(closed);
        let finishes_itself = self.device.activity(target).finish_on_task_launch;
        Some(self.blaming(if finishes_itself { target } else { entry }, closed))
    }

    fn stacked_copy(&self, entry: ActivityId) -> Option<Symptom> {
        let task = self.after.task_of(self.new_top(entry)?.id())?;
        let (_, beneath) = task.instances().split_last()?;
        let covered = beneath.last()?.activity();
        let has_copy = beneath.iter().any(|it| self.is_copy(it, entry));
        has_copy.then(|| self.blaming(entry, covered))
    }

    fn stray_copy(&self, target: ActivityId) -> Option<Symptom> {
        let opener = self.after.task_of(self.new_top(target)?.id())?.identity();
        let own_tasks = (self.after.tasks()).filter(|it| !self.device.is_foreign(it.identity()));
        let mut own = own_tasks.flat_map(|task| task.instances());
        let is_open = own.any(|it| self.is_copy(it, target));
        (self.device.is_foreign(opener) && is_open).then(|| self.blaming(target, opener))
    }

    /// Neither app starts the other's activities here, so only an affinity brings them together.
    fn intrusion(&self, action: AppAction) -> Option<Symptom> {
        let device = self.device.model();
        let in_place = || match (action, self.after.top()?.activity()) {
            (AppAction::Tap(entry), top)
                if !self.device.is_foreign(entry) && self.device.is_foreign(top) =>
            {
                Some((entry, top))
            }
            _ => None,
        };
        let inside = || {
            self.after.tasks().find_map(|task| {
                let mut held = task.instances().iter().map(Instance::activity);
                let intruder = held.clone().rfind(|&it| self.device.is_foreign(it))?;
                Some((held.find(|&it| !self.device.is_foreign(it))?, intruder))
            })
        };
        let (blamed, other) = in_place().or_else(inside)?;
        Some(Symptom {
            cause: device.affinity(other).unwrap_or_default(),
            blamed,
            other,
        })
    }
}
