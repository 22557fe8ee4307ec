//! What should hold of every step. Android itself breaks some of it at some levels.

mod lifecycle;
mod results;
#[cfg(test)]
mod tests;

use std::fmt;

use crate::{
    Action, Callback, Caller, Device, Event, Instance, LaunchMode, Lifecycle, Rule, State, TaskId,
    Trace,
};

/// One step between two settled states.
#[derive(Debug, Clone, Copy)]
pub struct Transition<'a> {
    /// The device that took it.
    pub device: &'a Device,
    /// The state before.
    pub before: &'a State,
    /// What was done.
    pub action: &'a Action,
    /// The state after.
    pub after: &'a State,
    /// The whole trace of this step and no other, from [`Trace::new`].
    pub trace: &'a Trace,
}

/// A property that the model can have by itself, without a container.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Property {
    /// No user has two live instances of a `singleInstance` activity.
    SingleInstanceUnique,
    /// A `singleInstance` instance comes to share a task only through a start for a result.
    SingleInstanceAlone,
    /// Each task has a live instance.
    NoOrphanTask,
    /// Each instance is in exactly one task, and in a running process unless it has none.
    NoOrphanActivity,
    /// No task, intent or result crosses from one user to another.
    UsersIsolated,
    /// No request for a result is answered twice, or to the wrong caller.
    ResultsAnsweredOnce,
    /// Each display has at most one resumed instance, the top of its front task.
    OneResumed,
    /// Callbacks follow the legal order, and the old instance pauses before the new one resumes.
    LifecycleOrder,
}

impl Property {
    /// Every property.
    pub const ALL: &[Self] = &[
        Self::SingleInstanceUnique,
        Self::SingleInstanceAlone,
        Self::NoOrphanTask,
        Self::NoOrphanActivity,
        Self::UsersIsolated,
        Self::ResultsAnsweredOnce,
        Self::OneResumed,
        Self::LifecycleOrder,
    ];

    /// Its name in reports, such as `one-resumed`.
    pub fn name(self) -> &'static str {
        match self {
            Self::SingleInstanceUnique => "single-instance-unique",
            Self::SingleInstanceAlone => "single-instance-alone",
            Self::NoOrphanTask => "no-orphan-task",
            Self::NoOrphanActivity => "no-orphan-activity",
            Self::UsersIsolated => "users-isolated",
            Self::ResultsAnsweredOnce => "results-answered-once",
            Self::OneResumed => "one-resumed",
            Self::LifecycleOrder => "lifecycle-order",
        }
    }

    /// Whether it holds of this step and of the state after it.
    pub fn holds(self, step: &Transition<'_>) -> bool {
        self.holds_in(step.device, step.after)
            && match self {
                Self::SingleInstanceAlone => shares_only_for_result(step),
                Self::UsersIsolated => nothing_sent_across_users(step),
                Self::ResultsAnsweredOnce => results::answered_once(step),
                Self::LifecycleOrder => lifecycle::in_legal_order(step),
                _ => true,
            }
    }

    /// The part of it that one state can show.
    pub(crate) fn holds_in(self, device: &Device, state: &State) -> bool {
        match self {
            Self::SingleInstanceUnique => single_instances_unique(device, state),
            Self::NoOrphanTask => state.tasks().all(|task| !task.instances().is_empty()),
            Self::NoOrphanActivity => instances_housed(device, state),
            Self::UsersIsolated => tasks_have_one_user(state),
            Self::OneResumed => only_tops_resumed(state),
            Self::SingleInstanceAlone | Self::ResultsAnsweredOnce | Self::LifecycleOrder => true,
        }
    }

    /// Whether this step is one in which it could have failed: its `sometimes` partner.
    pub fn is_at_stake(self, step: &Transition<'_>) -> bool {
        let fired = |rule| step.trace.fired().contains(rule);
        let called = |wanted| {
            step.trace
                .callbacks()
                .any(|(_, callback)| callback == wanted)
        };
        let happened = |test: fn(&Event) -> bool| step.trace.events().iter().any(test);
        let instances = step.after.instances();
        match self {
            Self::SingleInstanceUnique => fired(Rule::FoundByInstance),
            Self::SingleInstanceAlone => fired(Rule::NewTaskFromSingleInstance),
            Self::NoOrphanTask => fired(Rule::TaskGone),
            Self::NoOrphanActivity => happened(|event| matches!(event, Event::Finished(_))),
            Self::UsersIsolated => instances
                .iter()
                .any(|other| other.user != instances[0].user),
            Self::ResultsAnsweredOnce => {
                happened(|event| matches!(event, Event::ResultSent { .. }))
            }
            Self::OneResumed => instances.len() > 1 && called(Callback::Resume),
            Self::LifecycleOrder => called(Callback::Pause) && called(Callback::Resume),
        }
    }
}

impl fmt::Display for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

fn is_single_instance(device: &Device, instance: &Instance) -> bool {
    device.activity(instance.activity()).mode == LaunchMode::SingleInstance
}

fn all_pairs(instances: &[Instance], differ: impl Fn(&Instance, &Instance) -> bool) -> bool {
    let mut each = instances.iter().enumerate();
    each.all(|(at, a)| instances[..at].iter().all(|b| differ(a, b)))
}

fn single_instances_unique(device: &Device, state: &State) -> bool {
    let key = |instance: &Instance| (device.target(instance.activity()), instance.user);
    all_pairs(state.instances(), |a, b| {
        !is_single_instance(device, a) || key(a) != key(b)
    })
}

/// Sharing that began with a start for a result may go on: by the same instance wherever a reset
/// takes it, and in the same task by an instance that replaces it.
fn shares_only_for_result(step: &Transition<'_>) -> bool {
    let activity = |instance: &Instance| step.device.target(instance.activity());
    let goes_on = |(task, instance): (TaskId, &Instance)| {
        sharers(step.device, step.before).any(|(old_task, old)| {
            old.id == instance.id || (old_task, activity(old)) == (task, activity(instance))
        })
    };
    step.trace.fired().contains(Rule::CallersTaskForResult)
        || sharers(step.device, step.after).all(goes_on)
}

/// The `singleInstance` instances that are not alone, with their tasks.
fn sharers<'a>(device: &Device, state: &'a State) -> impl Iterator<Item = (TaskId, &'a Instance)> {
    let shared = state.tasks().filter(|task| task.instances().len() > 1);
    let members = shared.flat_map(|task| {
        task.instances()
            .iter()
            .map(move |member| (task.id(), member))
    });
    members.filter(|(_, member)| is_single_instance(device, member))
}

fn instances_housed(device: &Device, state: &State) -> bool {
    let has_process = |instance: &Instance| {
        let process = (device.process(instance.activity()), instance.user);
        !instance.phase.is_attached() || state.processes().contains(&process)
    };
    let in_tasks = state.tasks().flat_map(|task| task.instances());
    in_tasks
        .map(Instance::id)
        .eq(state.instances().iter().map(Instance::id))
        && all_pairs(state.instances(), |a, b| a.id != b.id)
        && (!device.options().processes || state.instances().iter().all(has_process))
}

fn tasks_have_one_user(state: &State) -> bool {
    state.tasks().all(|task| {
        task.instances().iter().all(|instance| {
            let asker = instance
                .request
                .and_then(|request| state.instance(request.to));
            instance.user == task.user() && asker.is_none_or(|asker| asker.user == instance.user)
        })
    })
}

fn nothing_sent_across_users(step: &Transition<'_>) -> bool {
    let user_of = |id| Some(step.before.instance(id).or(step.after.instance(id))?.user);
    let acting = match *step.action {
        Action::Launch { user, .. } => Some(user),
        Action::Start(start) | Action::StartAll { first: start, .. } => match start.caller {
            Caller::Instance(caller) => user_of(caller),
            Caller::Task(task) => step.before.task(task).map(|task| task.user()),
            Caller::Context(_) => Some(start.user.unwrap_or(0)),
        },
        _ => None,
    };
    step.trace.events().iter().all(|event| {
        let (from, to) = match *event {
            Event::IntentSent(to, _) | Event::Created(to, _) => (acting, to),
            Event::ResultSent { to, from, .. } => (from.map_or(acting, user_of), to),
            _ => return true,
        };
        from.zip(user_of(to)).is_none_or(|(from, to)| from == to)
    })
}

fn only_tops_resumed(state: &State) -> bool {
    let is_top_of_display = |at: usize| {
        let display = state.tasks[state.holder(at)].display;
        let front = state.tasks.iter().rfind(|task| task.display == display);
        front.is_some_and(|front| front.span().end == at + 1)
    };
    let is_resumed = |instance: &Instance| instance.lifecycle() == Lifecycle::Resumed;
    let mut each = state.instances().iter().enumerate();
    each.all(|(at, instance)| !is_resumed(instance) || is_top_of_display(at))
        && (state.screen_off || state.top().is_none_or(is_resumed))
}
