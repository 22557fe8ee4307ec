//! Our stack as a subject. This is all the glue that a container needs around it.

use std::any::Any;

use std::sync::Arc;

use backstack::{
    ActivityResult, ActivityView, Command, Config, Lifecycle, ResultRequest, Stack, StartError,
    Time,
};
use backstack_model::Refusal;

use crate::subject::{
    About, ActivityRecord, ActivityRef, Caller, CanonicalIds, Container, Ended, Event, Features,
    Fingerprint, Guests, Handled, Host, RecordState, Records, Subject, TaskRecord,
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
            forks: true,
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
        let fresh = Arc::new(stack.clone());
        Ok(Box::new(Embedded { stack, fresh }))
    }
}

#[derive(Clone)]
struct Embedded {
    stack: Stack,
    /// What a restarted process has before it loads the snapshot.
    fresh: Arc<Stack>,
}

impl Subject for Embedded {
    fn handle(&mut self, now: Time, event: &Event, host: &mut dyn Host) -> Handled {
        let stack = &mut self.stack;
        let answer = |code| ActivityResult { code, data: None };
        let task_of = |stack: &Stack, who: ActivityRef| {
            let task = stack.activity(who.record).and_then(ActivityView::task);
            task.ok_or(backstack::Error::UnknownActivity(who.record))
        };
        let commands = match *event {
            Event::Start { caller, intents } => {
                // A context calls from a service or a receiver, whose process has a slot.
                if let Caller::Context { user, package } = caller
                    && let Ok((_, commands)) = stack.start_process(now, user, package, package)
                {
                    execute(stack, now, commands, host);
                }
                let attempt = match intents {
                    [only] => stack.start_activity(now, caller.into(), only.clone()),
                    several => stack.start_activities(now, caller.into(), several),
                };
                execute(stack, now, attempt.commands, host);
                return Ok(attempt.outcome.err().as_ref().map(refusal));
            }
            Event::Finish { who, result_code } => {
                stack.finish(now, who.record, answer(result_code))
            }
            Event::Back(who) => stack.back(now, who.record, ActivityResult::CANCELED),
            Event::MoveToFront(who) => {
                task_of(stack, who).and_then(|task| stack.move_task_to_front(now, task))
            }
            Event::MoveToBack(who) => {
                task_of(stack, who).and_then(|task| stack.move_task_to_back(now, task))
            }
            Event::Created(who) => stack.created(now, who.into()),
            Event::Resumed(who) => stack.resumed(now, who.user, who.token),
            Event::Stopped(who) => stack.stopped(now, who.user, who.token),
            Event::Destroyed(who) => stack.destroyed(now, who.user, who.token),
            Event::ProcessDied(slot) => stack.process_died(now, slot),
            Event::StartOutside {
                who,
                request_code,
                translucent,
            } => {
                let request = request_code.map(|code| ResultRequest { code, who: None });
                stack.start_outside(now, who.record, request, translucent)
            }
            Event::Screen { is_on } => {
                stack.set_screen_on(now, is_on);
                Ok(Vec::new())
            }
            Event::Idle => Ok(stack.sync(now, host.recent_tasks())),
            Event::Tick => Ok(stack.tick(now)),
            Event::Restart => {
                let snapshot = std::mem::replace(stack, (*self.fresh).clone()).snapshot();
                if let Err(error) = stack.load_snapshot(&snapshot) {
                    panic!("it refused its own snapshot: {error}");
                }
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
