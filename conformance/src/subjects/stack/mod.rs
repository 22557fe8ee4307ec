//! Our stack as a subject. This is all the glue that a container needs around it.

mod contract;
mod stray_calls;

use std::any::Any;
use std::sync::Arc;

use backstack::{
    ActivityResult, ActivityView, Command, Config, Intent, Lifecycle, Resolution, Stack,
    StartError, Time,
};
use backstack_model::Refusal;

use crate::subject::{
    About, ActivityRecord, ActivityRef, Caller, CanonicalIds, Container, Details, Ended, Event,
    Features, Fingerprint, Guests, Handled, Host, MoreFeatures, RecordState, Records, Subject,
    TaskRecord, request_with_who,
};
use contract::Contract;

/// Far more than a call needs: one for each task that it opens.
const MAX_SYNCS: usize = 10_000;

pub(crate) struct StackContainer {
    about: About,
    config: Config,
    checks_each_call: bool,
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
        Self {
            about,
            config,
            checks_each_call: true,
        }
    }

    /// The [`Contract`] and the [`Details`] slow a search severalfold. Without them, only the
    /// invariants are checked, after each move.
    pub(crate) fn checking_each_call(mut self, checks: bool) -> Self {
        self.checks_each_call = checks;
        self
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
        let contract = self
            .checks_each_call
            .then(|| Box::new(Contract::new(&stack)));
        Ok(Box::new(Embedded {
            stack,
            contract,
            fresh,
        }))
    }
}

#[derive(Clone)]
struct Embedded {
    stack: Stack,
    contract: Option<Box<Contract>>,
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
                return Ok(self.start(now, caller, intents, host));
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
                if let Some(contract) = &mut self.contract {
                    contract.note(stray_calls::check(stack, now, host.recent_tasks()));
                }
                Ok(Vec::new())
            }
        };
        match commands {
            Ok(commands) => {
                self.check(|contract, stack| contract.after_an_event(stack, event));
                self.execute(now, commands, host);
            }
            // A refused callback is routine, and a wrongly refused call shows in the comparison.
            Err(_) => self.check(Contract::after_a_refusal),
        }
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
        let stack = &self.stack;
        let Some(contract) = &self.contract else {
            records.invariants = Some(stack.check_invariants().map_err(|it| it.to_string()));
            return Ok(true);
        };
        let broken = contract.broken.clone();
        records.invariants = Some(broken.map_or_else(|| contract::check_at_rest(stack), Err));
        let running = stack.processes().filter(|it| it.is_running());
        records.details = Some(Details {
            behind_home: stack.tasks().filter(|it| it.is_behind_home()).count(),
            base_intents: stack.tasks().map(|it| it.base_intent().clone()).collect(),
            lifecycles: stack
                .activities()
                .map(|it| (it.id(), it.lifecycle()))
                .collect(),
            running: running.map(|it| it.slot()).collect(),
        });
        Ok(true)
    }

    fn fork(&self) -> Option<Box<dyn Subject>> {
        Some(Box::new(self.clone()))
    }

    fn copy_from(&mut self, original: &dyn Subject) -> bool {
        let original = (original as &dyn Any).downcast_ref::<Self>();
        let same_setup = original.filter(|it| Arc::ptr_eq(&it.fresh, &self.fresh));
        same_setup
            .map(|it| {
                self.stack.clone_from(&it.stack);
                self.contract.clone_from(&it.contract);
            })
            .is_some()
    }

    fn fingerprint(&self, ids: &mut CanonicalIds, hasher: &mut Fingerprint) {
        self.stack.hash_canonical(ids, hasher);
    }
}

impl Embedded {
    fn check(&mut self, check: impl FnOnce(&mut Contract, &Stack)) {
        if let Some(contract) = &mut self.contract {
            check(contract, &self.stack);
        }
    }

    fn start(
        &mut self,
        now: Time,
        caller: Caller,
        intents: &[Intent],
        host: &mut dyn Host,
    ) -> Option<Refusal> {
        // A context calls from a service or a receiver, whose process has a slot.
        if let Caller::Context { user, package } = caller
            && let Ok((_, commands)) = self.stack.start_process(now, user, package, package)
        {
            self.execute(now, commands, host);
        }
        let stack = &mut self.stack;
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
        let (commands, outcome) = match started {
            Some(started) => (started.commands, Ok(started.outcome)),
            None => {
                self.check(Contract::after_a_refusal);
                let attempt = match intents {
                    [only] => self.stack.start_activity(now, caller.into(), only.clone()),
                    several => self.stack.start_activities(now, caller.into(), several),
                };
                (attempt.commands, attempt.outcome)
            }
        };
        if let Ok(outcome) = outcome {
            self.check(|contract, _| contract.after_a_start(outcome, &commands));
        }
        self.execute(now, commands, host);
        outcome.err().as_ref().map(refusal)
    }

    fn execute(&mut self, now: Time, mut commands: Vec<Command>, host: &mut dyn Host) {
        for _ in 0..MAX_SYNCS {
            self.check(|contract, stack| contract.after_a_call(stack, now, &commands));
            commands.iter().for_each(|command| host.execute(command));
            if !matches!(commands.last(), Some(Command::Sync)) {
                return;
            }
            commands = self.stack.sync(now, host.recent_tasks());
        }
        panic!("it asks for one sync after another");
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
