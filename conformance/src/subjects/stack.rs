//! Our stack as a subject. This is all the glue that a container needs around it.

use std::any::Any;

use std::sync::Arc;

use backstack::{
    ActivityResult, ActivityView, Command, Config, Intent, Lifecycle, Resolution, Stack,
    StartError, Time,
};
use backstack_model::Refusal;

use crate::subject::{
    About, ActivityRecord, ActivityRef, Caller, CanonicalIds, Container, Ended, Event, Features,
    Fingerprint, Guests, Handled, Host, MoreFeatures, RecordState, Records, Subject, TaskRecord,
    request_with_who,
};

/// Far more than a call needs: one for each task that it opens.
const MAX_SYNCS: usize = 10_000;

pub(crate) struct StackContainer {
    about: About,
    config: Config,
}

impl StackContainer {
    pub(crate) fn with_extra_stubs() -> Self {
        Self::new("stack", Config::new("org.backstack.host"))
    }

    pub(crate) fn with_classic_pair() -> Self {
        let mut config = Self::with_extra_stubs().config;
        config.extra_stubs = 0;
        Self::new("stack-pair", config)
    }

    fn new(name: &str, config: Config) -> Self {
        let about = About {
            name: name.to_owned(),
            version: env!("CARGO_PKG_VERSION").to_owned(),
            slots: config.slots,
            extra_stubs: config.extra_stubs,
            launch_timeout: config.launch_timeout,
            features: Features::all(),
            more_features: MoreFeatures::all(),
            forks: true,
            fingerprint_limit: None,
        };
        Self { about, config }
    }
}

impl Container for StackContainer {
    fn about(&self) -> &About {
        &self.about
    }

    fn boot(&self, guests: &Arc<Guests>) -> Result<Box<dyn Subject>, Ended> {
        let (packages, mut config) = (guests.packages(), self.config.clone());
        config.api_level = guests.api_level();
        let mut stack = Stack::new(config).map_err(Ended::new)?;
        for user in guests.users() {
            for package in &packages {
                stack
                    .install(Time(0), user, package.clone())
                    .map_err(Ended::new)?;
            }
        }
        let fresh = Arc::new((stack.clone(), guests.clone()));
        Ok(Box::new(Embedded { stack, fresh }))
    }
}

#[derive(Clone)]
struct Embedded {
    stack: Stack,
    /// What a restarted process has before it loads the snapshot, and the apps to install.
    fresh: Arc<(Stack, Arc<Guests>)>,
}

impl Subject for Embedded {
    fn handle(&mut self, now: Time, event: &Event, host: &mut dyn Host) -> Handled {
        let stack = &mut self.stack;
        let answer = |code| ActivityResult { code, data: None };
        let task_of = |stack: &Stack, who: ActivityRef| {
            let known = stack.activity_by_token(who.user, who.token).ok();
            let task = known
                .or_else(|| stack.activity(who.record))
                .and_then(ActivityView::task);
            task.ok_or(backstack::Error::UnknownActivity(who.record))
        };
        let commands = match *event {
            Event::Start { caller, intents } => {
                return Ok(start(stack, now, caller, intents, host));
            }
            Event::Finish { who, result_code } => {
                stack.finish(now, who.record, answer(result_code))
            }
            Event::FinishWithData {
                who,
                result_code: code,
                data,
            } => stack.finish(
                now,
                who.record,
                ActivityResult {
                    code,
                    data: Some(data.clone()),
                },
            ),
            Event::FinishTask(who) => {
                task_of(stack, who).and_then(|task| stack.finish_task(now, task))
            }
            Event::Back(who) => stack.back(now, who.record, ActivityResult::CANCELED),
            Event::MoveToFront(who) => {
                task_of(stack, who).and_then(|task| stack.move_task_to_front(now, task))
            }
            Event::MoveToBack(who) => {
                task_of(stack, who).and_then(|task| stack.move_task_to_back(now, task))
            }
            Event::Created(who) => {
                let restored = host.stub_extras(who).map(|extras| stack.restore(&extras));
                if let Some(Ok(guest)) = restored
                    && !guest.finishing
                {
                    host.swap(who, &guest.intent);
                }
                stack.created(now, who.into())
            }
            Event::CreatedUnswapped(who) => stack.created_unswapped(now, who.into()),
            Event::Resumed(who) => stack.resumed(now, who.user, who.token),
            Event::Stopped(who) => stack.stopped(now, who.user, who.token),
            Event::Destroyed(who) => stack.destroyed(now, who.user, who.token),
            Event::ProcessDied(slot) => stack.process_died(now, slot),
            Event::StartOutside {
                who,
                request_code,
                translucent,
            } => {
                let request = request_code.map(request_with_who);
                stack.start_outside(now, who.record, request, translucent)
            }
            Event::StartService {
                user,
                package,
                name,
            } => stack
                .start_process(now, user, package, name)
                .map(|(_, commands)| commands),
            Event::ForceStop { user, package } => stack.force_stop(now, user, package),
            Event::Uninstall { user, package } => stack.uninstall(now, user, package),
            Event::RemoveUser(user) => Ok(stack.remove_user(now, user)),
            Event::Install { user, package } => Ok(stack
                .install(now, user, self.fresh.1.package(package))
                .map_err(Ended::new)?),
            Event::Screen { is_on } => {
                stack.set_screen_on(now, is_on);
                Ok(Vec::new())
            }
            Event::Idle => Ok(stack.sync(now, host.recent_tasks())),
            Event::Tick if stack.next_deadline().is_some_and(|it| it <= now) => Ok(stack.tick(now)),
            Event::Tick => Ok(Vec::new()),
            Event::Restart => {
                let before = std::mem::replace(stack, self.fresh.0.clone());
                if let Err(error) = stack.load_snapshot(&before.snapshot()) {
                    panic!("it refused its own snapshot: {error}");
                }
                let is_whole = stack.dump().to_string() == before.dump().to_string();
                assert!(is_whole, "its snapshot has lost something");
                Ok(Vec::new())
            }
        };
        // A refused callback is routine, and a wrongly refused call shows in the comparison.
        execute(stack, now, commands.unwrap_or_default(), host);
        Ok(None)
    }

    fn records(&mut self, records: &mut Records) -> Result<bool, Ended> {
        let record = |activity: ActivityView, task| ActivityRecord {
            id: activity.id(),
            task,
            slot: activity.slot(),
            state: Some(match activity.lifecycle() {
                Lifecycle::Launching => RecordState::Launching,
                Lifecycle::Resumed => RecordState::Resumed,
                _ => RecordState::Covered,
            }),
        };
        for (place, task) in self.stack.tasks().enumerate() {
            let (host, user) = (task.host_id(), task.user());
            records.tasks.push(TaskRecord { host, user });
            (records.activities).extend(task.activities().map(|it| record(it, Some(place))));
        }
        let taskless = self.stack.activities().filter(|it| it.task().is_none());
        taskless.for_each(|it| records.activities.push(record(it, None)));
        (self.stack.processes()).for_each(|it| records.slots.push(it.slot()));
        records.pending_launches = self.stack.pending_launches().len();
        for it in self.stack.activities() {
            records.add_caller(it.id(), it.calling_activity(), it.calling_package());
        }
        records.invariants = Some(check(&self.stack));
        Ok(true)
    }

    fn fork(&self) -> Option<Box<dyn Subject>> {
        Some(Box::new(self.clone()))
    }

    fn copy_from(&mut self, original: &dyn Subject) -> bool {
        let original = (original as &dyn Any).downcast_ref::<Self>();
        let same_setup = original.filter(|it| Arc::ptr_eq(&it.fresh, &self.fresh));
        same_setup
            .map(|it| self.stack.clone_from(&it.stack))
            .is_some()
    }

    fn fingerprint(&self, ids: &mut CanonicalIds, hasher: &mut Fingerprint) {
        self.stack.hash_canonical(ids, hasher);
    }
}

fn start(
    stack: &mut Stack,
    now: Time,
    caller: Caller,
    intents: &[Intent],
    host: &mut dyn Host,
) -> Option<Refusal> {
    // A context calls from a service or a receiver, whose process has a slot.
    if let Caller::Context { user, package } = caller
        && let Ok((_, commands)) = stack.start_process(now, user, package, package)
    {
        execute(stack, now, commands, host);
    }
    if let [only] = intents
        && let Caller::Context { user, .. } = caller
        && only.component().is_none()
        && stack.resolve(user, only) == Resolution::NoMatch
    {
        // The guest asked `resolveActivity` first. The start has to be refused all the same.
        let refused = stack.start(now, caller.into(), only.clone()).err();
        return Some(refusal(
            &refused.expect("it starts what it does not resolve"),
        ));
    }
    // A container would make only one of these calls. The first kind changes nothing if it is
    // refused, so making both checks both.
    let started = match (caller, intents) {
        (Caller::Launcher { .. }, [only]) => stack.start(now, caller.into(), only.clone()).ok(),
        (_, [_, _]) => stack.start_all(now, caller.into(), intents).ok(),
        _ => None,
    };
    let (commands, refused) = match started {
        Some(started) => (started.commands, None),
        None => {
            let attempt = match intents {
                [only] => stack.start_activity(now, caller.into(), only.clone()),
                several => stack.start_activities(now, caller.into(), several),
            };
            (attempt.commands, attempt.outcome.err())
        }
    };
    execute(stack, now, commands, host);
    refused.as_ref().map(refusal)
}

/// The stack's own invariants, and that its queries agree with each other.
fn check(stack: &Stack) -> Result<(), String> {
    stack
        .check_invariants()
        .map_err(|broken| broken.to_string())?;
    if stack.processes().count() > stack.config().slots.into() {
        return Err("there are more processes than slots".to_owned());
    }
    let top = stack.top_activity();
    let resumed = top.filter(|it| it.lifecycle() == Lifecycle::Resumed);
    if resumed.map(ActivityView::id) != stack.resumed_activity().map(ActivityView::id) {
        return Err("the resumed activity is not the top".to_owned());
    }
    if let Some(top) = resumed
        && (stack.recent_activities(top.user()).iter()).all(|it| it.id() != top.id())
    {
        return Err("the resumed activity is not among the recent ones".to_owned());
    }
    let has_wrong_times = |it: &ActivityView| match it.lifecycle() {
        Lifecycle::Resumed => it.resumed_at().is_none() || it.resumed_at() < it.paused_at(),
        Lifecycle::Stopped => it.paused_at() < it.resumed_at(),
        _ => it.paused_at().is_some() && it.resumed_at().is_none(),
    };
    match stack.activities().find(has_wrong_times) {
        Some(it) => Err(format!("the times of {} do not fit its state", it.id())),
        None => Ok(()),
    }
}

fn refusal(error: &StartError) -> Refusal {
    match error {
        StartError::NoMatch | StartError::Ambiguous(_) => Refusal::ActivityNotFound,
        StartError::NotExported(_) => Refusal::Security,
        StartError::NeedsNewTask | StartError::ForwardsAndRequests => Refusal::AndroidRuntime,
        _ => Refusal::IllegalArgument,
    }
}

fn execute(stack: &mut Stack, now: Time, mut commands: Vec<Command>, host: &mut dyn Host) {
    for _ in 0..MAX_SYNCS {
        commands.iter().for_each(|command| host.execute(command));
        if !matches!(commands.last(), Some(Command::Sync)) {
            return;
        }
        commands = stack.sync(now, host.recent_tasks());
    }
    panic!("it asks for one sync after another");
}
