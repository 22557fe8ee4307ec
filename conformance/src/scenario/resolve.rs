//! From a scenario's names and labels to the model's numbers.

use std::collections::BTreeMap;

use backstack_model::{self as model, ActivityId, Caller, InstanceId, Start, TaskId};

use super::file::{Action, Intent, Verb};
use super::{Script, flags};
use crate::domain::{
    Conditions, FilterParts, ForceStop, Installed, Move, Outcome, RecentTask, Removal, View,
};

pub(super) struct Resolver<'a> {
    pub(super) script: &'a Script,
    pub(super) installed: &'a Installed,
    labels: BTreeMap<String, InstanceId>,
    /// Kept after an instance has gone: a callback may name it, and Recents may list its task.
    known: BTreeMap<InstanceId, (ActivityId, Option<TaskId>)>,
    /// What `top` and positions refer to.
    view: View,
    before_action: View,
    /// A container's host lists its stubs, and not the guest's tasks.
    native_recents: Vec<RecentTask>,
}

type Resolved<T> = Result<T, String>;

impl<'a> Resolver<'a> {
    pub(super) fn new(script: &'a Script, installed: &'a Installed) -> Self {
        Self {
            script,
            installed,
            labels: BTreeMap::new(),
            known: BTreeMap::new(),
            view: View::default(),
            before_action: View::default(),
            native_recents: Vec::new(),
        }
    }

    /// Takes in the state after an action.
    pub(super) fn update(&mut self, outcome: &Outcome) {
        // An instance may come and go within one action.
        for (id, activity) in outcome.native.created() {
            self.known.insert(id, (activity, None));
        }
        // While callbacks are held a container may lag, so names mean what they would natively.
        let native = &outcome.native.view;
        let view = match outcome.callbacks_held {
            true => native,
            false => &outcome.actual().view,
        };
        for instance in native.instances().chain(view.instances()) {
            let mut tasks = native.tasks.iter();
            let task = tasks.find(|task| task.instances.iter().any(|it| it.id == instance.id));
            self.known
                .insert(instance.id, (instance.activity, task.map(|task| task.id)));
        }
        self.native_recents.clone_from(&native.recents);
        self.before_action = std::mem::replace(&mut self.view, view.clone());
    }

    pub(super) fn label_given(&mut self) {
        let written = (self.script.scenario.given.iter()).flat_map(|task| &task.activities);
        for (instance, live) in written.zip(self.view.instances()) {
            if let (_, Some(label)) = self.script.split(instance) {
                self.labels.insert(label.to_owned(), live.id);
            }
        }
        self.before_action = self.view.clone();
    }

    /// With home in front, the label names nothing.
    pub(super) fn label_top(&mut self, label: &str) {
        match self.view.top() {
            Some(top) => self.labels.insert(label.to_owned(), top.id),
            None => self.labels.remove(label),
        };
    }

    pub(super) fn label_at(&mut self, label: &str, task: usize, height: usize) -> Resolved<()> {
        let live = (self.view.tasks.get(task)).and_then(|task| task.instances.get(height));
        let live = live.ok_or_else(|| format!("task {task} has no activity {height}"))?;
        self.labels.insert(label.to_owned(), live.id);
        Ok(())
    }

    /// Whether `pattern`, such as `A`, `A#x` or `A#new`, stands for this instance.
    pub(super) fn is(&self, pattern: &str, id: InstanceId) -> bool {
        let (name, label) = self.script.split(pattern);
        self.activity(id) == self.script.id(name)
            && match label {
                None => true,
                Some("new") => self.is_new(id),
                Some(label) => self.labels.get(label) == Some(&id),
            }
    }

    /// An instance as an expectation would write it.
    pub(super) fn spell(&self, id: InstanceId) -> String {
        let name = self.installed.name(self.activity(id));
        match self.labels.iter().find(|&(_, &labelled)| labelled == id) {
            Some((label, _)) => format!("{name}#{label}"),
            None if self.is_new(id) => format!("{name}#new"),
            None => name.to_owned(),
        }
    }

    fn is_new(&self, id: InstanceId) -> bool {
        self.before_action.find(id).is_none()
    }

    fn activity(&self, id: InstanceId) -> ActivityId {
        (self.known.get(&id)).map_or(ActivityId::UNKNOWN, |&(activity, _)| activity)
    }

    pub(super) fn to_move(&self, action: &Action) -> Resolved<Move> {
        let target = action.target.as_deref().unwrap_or("top");
        let activity = self.script.id(action.activity.as_deref().unwrap_or(""));
        let user = action.user.unwrap_or(0) as u16;
        let stop = |removal| {
            Ok(Move::Stop(ForceStop {
                member: activity,
                user,
                removal,
            }))
        };
        let done = match action.verb {
            Verb::Launch => model::Action::Launch { activity, user },
            Verb::Start | Verb::StartAll => self.start(action)?,
            Verb::Back => model::Action::Back,
            Verb::ScreenOff => model::Action::ScreenOff,
            Verb::ScreenOn => model::Action::ScreenOn,
            Verb::Home => model::Action::Home,
            Verb::Finish => model::Action::Finish {
                instance: self.live(target)?,
                result_code: action.result_code,
            },
            Verb::Recents => model::Action::Return(self.task(target)?),
            Verb::Swipe => model::Action::Swipe(self.task(target)?),
            Verb::Kill => model::Action::Kill { activity, user },
            Verb::MoveToFront => model::Action::MoveToFront(self.task(target)?),
            Verb::MoveToBack => model::Action::MoveToBack(self.task(target)?),
            Verb::ForceStop => return stop(Removal::None),
            Verb::Reinstall => return stop(Removal::Package),
            Verb::ResetUser => return stop(Removal::User),
            Verb::Deliver => return Ok(Move::Deliver(action.index)),
            Verb::Timeout => return Ok(Move::Timeout),
            Verb::Settle => return Ok(Move::Settle),
            Verb::Restart => return Ok(Move::Restart),
            Verb::Misdeliver => {
                return Ok(Move::Misdeliver {
                    callback: action.callback.ok_or("no callback is named")?.into(),
                    target: self.live(target)?,
                    fault: action.fault.ok_or("no fault is named")?.into(),
                });
            }
        };
        let conditions = Conditions {
            hold: action.hold,
            dropped: action.dropped,
            silent: action.silent,
            cut_recents: action.cut_recents,
            lost: action.lost.map(Into::into),
            unsynced: action.unsynced,
            missed_swaps: action.missed_swaps,
            slots_full: action.slots_full,
            by_app: action.by_app,
            implicit: action.implicit,
        };
        Ok(Move::Act(done, conditions))
    }

    fn start(&self, action: &Action) -> Resolved<model::Action> {
        let written = action.all_intents();
        let intents = written.iter().map(|intent| self.intent(intent));
        let intents: Vec<model::Intent> = intents.collect::<Resolved<_>>()?;
        let (&intent, rest) = intents.split_first().ok_or("no intent is named")?;
        let caller = match action.from.as_deref().unwrap_or("top") {
            "context" => Caller::Context(self.context(action, intent.target)),
            from => match from.strip_prefix("task:") {
                Some(member) => Caller::Task(self.task(member)?),
                None => Caller::Instance(self.live(from)?),
            },
        };
        let mut first = Start::new(caller, intent.target, intent.flags);
        first.intent = intent;
        first.request_code = action.request_code.or(action.for_result.then_some(0));
        first.finish_caller = action.finish_caller;
        first.user = action.user.map(|user| user as u16);
        first.display = action.display.map(|display| display as u8);
        Ok(match action.verb {
            Verb::Start => first.into(),
            _ => model::Action::StartAll {
                first,
                rest: rest.to_vec(),
            },
        })
    }

    fn context(&self, action: &Action, target: ActivityId) -> ActivityId {
        let mut activities = self.installed.activities.iter();
        match activities.position(|a| Some(&a.package) == action.package.as_ref()) {
            Some(member) => ActivityId(member as u16),
            None if target == ActivityId::UNKNOWN => ActivityId(0),
            None => target,
        }
    }

    fn intent(&self, written: &Intent) -> Resolved<model::Intent> {
        let flags = flags::parse(&written.flags).map_err(|error| error.to_string())?;
        let filter = self.installed.filters.find(filter_parts(written));
        let target = self.script.id(&written.activity);
        let mut intent = model::Intent::new(target, flags, filter.ok_or("the intent is unknown")?);
        if let Some(name) = &written.intent_package {
            let own = self.installed.app_of(target);
            let package = self.installed.filters.find_package(name, own);
            intent.package = package.ok_or("the intent's package is unknown")?;
        }
        Ok(intent)
    }

    fn instance(&self, reference: &str) -> Resolved<InstanceId> {
        match reference.strip_prefix('#') {
            Some(label) => (self.labels.get(label).copied())
                .ok_or_else(|| format!("`{reference}` names nothing: home was in front")),
            None => (self.view.top().map(|top| top.id))
                .ok_or_else(|| "no activity is on top: home is in front".to_owned()),
        }
    }

    fn live(&self, reference: &str) -> Resolved<InstanceId> {
        let live = self.view.find(self.instance(reference)?);
        (live.map(|live| live.id)).ok_or_else(|| format!("`{reference}` is not a live activity"))
    }

    fn task(&self, reference: &str) -> Resolved<TaskId> {
        if let Some(place) = place_in_recents(reference) {
            let listed = self.native_recents.get(place).map(|listed| listed.id);
            return listed.ok_or_else(|| format!("Recents has no task at place {place}"));
        }
        let known = self.known.get(&self.instance(reference)?);
        (known.and_then(|&(_, task)| task))
            .ok_or_else(|| format!("Android has no task for `{reference}`"))
    }
}

/// The number in `recents:0`.
pub(super) fn place_in_recents(reference: &str) -> Option<usize> {
    reference.strip_prefix("recents:")?.parse().ok()
}

pub(super) fn filter_parts(intent: &Intent) -> FilterParts {
    FilterParts {
        action: intent.action.as_deref().map(|a| in_full("action", a)),
        mime_type: intent.mime_type.clone(),
        categories: (intent.categories.iter().map(|c| in_full("category", c))).collect(),
        data: intent.data.clone(),
    }
}

/// `MAIN` stands for `android.intent.action.MAIN`.
fn in_full(kind: &str, name: &str) -> String {
    match !name.is_empty() && name.chars().all(|c| c.is_ascii_uppercase() || c == '_') {
        true => format!("android.intent.{kind}.{name}"),
        false => name.to_owned(),
    }
}
