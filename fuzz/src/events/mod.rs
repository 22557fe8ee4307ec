//! Any sequence of calls into the stack, however senseless. None may panic or break an invariant,
//! a refused call must change nothing, and a snapshot must give the same stack back.

mod script;

use arbitrary::{Arbitrary, Unstructured};
use backstack::{
    ActivityId, ActivityResult, Caller, Command, Config, Created, HostTaskId, RecentTask, Recents,
    ResultRequest, Slot, Stack, TaskId, Time, Token, UserId,
};

use script::{Aim, Callback, Change, Event, Lie, Pick, Setup, Who};

const MAX_EVENTS: usize = 200;

pub fn check(input: &[u8]) {
    let mut source = Unstructured::new(input);
    let Ok(setup) = Setup::arbitrary(&mut source) else {
        return;
    };
    let mut driver = Driver::new(&setup);
    let mut events = Vec::new();
    while !source.is_empty() && events.len() < MAX_EVENTS {
        let Ok(event) = Event::arbitrary(&mut source) else {
            break;
        };
        let outcome = driver.play(&event);
        events.push(event);
        if let Err(fault) = outcome {
            panic!("{fault}\n{setup:?}\n{events:#?}\n{}", driver.stack.dump());
        }
    }
    // A dump is wanted most when things have gone wrong, so it must not panic either.
    std::hint::black_box(driver.stack.dump().to_string());
}

struct Driver {
    stack: Stack,
    now: Time,
    /// What a true `created` would say of each activity that there ever was.
    activities: Vec<Created>,
    tasks: Vec<TaskId>,
}

impl Driver {
    fn new(setup: &Setup) -> Self {
        let mut config = Config::new("host");
        config.slots = setup.slots.of(&[4, 1, 2, 50]);
        config.extra_stubs = setup.extra_stubs.of(&[0, 1, 7]);
        let mut stack = Stack::new(config).unwrap();
        for user in [UserId(0), UserId(1)] {
            for (name, app) in ["a", "b"].into_iter().zip(&setup.apps) {
                stack.install(Time(0), user, app.package(name)).unwrap();
            }
        }
        let never = TaskId(u64::MAX);
        let activities = vec![truth(UserId(0), ActivityId(u64::MAX), never)];
        Self {
            stack,
            now: Time(0),
            activities,
            tasks: vec![never],
        }
    }

    fn play(&mut self, event: &Event) -> Result<(), String> {
        let before = self.stack.clone();
        if let Event::Restart = event {
            self.check_snapshot()?;
        }
        match self.call(event) {
            Some(commands) => self.check_commands(&commands)?,
            None if self.stack != before => return Err("a refused call changed the stack".into()),
            None => {}
        }
        self.stack.check_invariants().map_err(|it| it.to_string())?;
        self.remember();
        Ok(())
    }

    /// The commands of the call, unless it was refused.
    fn call(&mut self, event: &Event) -> Option<Vec<Command>> {
        let now = self.now;
        let activity = |pick: &Pick| pick.of(&self.activities).activity;
        let caller = |who: &Who| match who {
            Who::Activity(it) => Caller::Activity(activity(it)),
            Who::ForResult(it) => {
                Caller::ForResult(activity(it), ResultRequest { code: 1, who: None })
            }
            Who::Context(user, package) => Caller::Context(user.user(), package.package()),
            Who::Launcher(user) => Caller::Launcher(user.user()),
        };
        let stack = &mut self.stack;
        match event {
            Event::Start(who, aim) => {
                Some(stack.start(now, caller(who), aim.intent()).ok()?.commands)
            }
            Event::StartAll(who, aims) => {
                let intents: Vec<_> = aims.iter().take(8).map(Aim::intent).collect();
                Some(stack.start_all(now, caller(who), &intents).ok()?.commands)
            }
            Event::Finish(it) => stack.finish(now, activity(it), ActivityResult::OK).ok(),
            Event::Back(it) => stack.back(now, activity(it), ActivityResult::CANCELED).ok(),
            Event::ToFront(it) => stack.move_task_to_front(now, it.of(&self.tasks)).ok(),
            Event::ToBack(it) => stack.move_task_to_back(now, it.of(&self.tasks)).ok(),
            Event::FinishTask(it) => stack.finish_task(now, it.of(&self.tasks)).ok(),
            Event::Callback(kind, it, lie) => {
                callback(stack, now, *kind, it.of(&self.activities), *lie)
            }
            Event::Sync { changes, cut } => {
                let tasks = host_list(stack, changes);
                Some(stack.sync(
                    now,
                    Recents {
                        tasks: &tasks,
                        cut: *cut,
                    },
                ))
            }
            Event::Wait(millis) => self.tick(now.0.saturating_add((*millis).into())),
            Event::SetClock(millis) => self.tick(*millis),
            Event::ProcessDied(slot) => stack
                .process_died(now, Slot(slot.of(&[0, 1, 2, 3, u16::MAX])))
                .ok(),
            Event::StartProcess {
                user,
                package,
                name,
            } => {
                let started =
                    stack.start_process(now, user.user(), package.package(), name.process());
                Some(started.ok()?.1)
            }
            Event::ForceStop { user, package } => {
                stack.force_stop(now, user.user(), package.package()).ok()
            }
            Event::Install { user, package, app } => stack
                .install(now, user.user(), app.package(package.package()))
                .ok(),
            Event::Uninstall { user, package } => {
                stack.uninstall(now, user.user(), package.package()).ok()
            }
            Event::RemoveUser(user) => Some(stack.remove_user(now, user.user())),
            Event::Restart => Some(stack.tick(now)),
        }
    }

    fn tick(&mut self, millis: u64) -> Option<Vec<Command>> {
        self.now = Time(millis);
        Some(self.stack.tick(self.now))
    }

    fn check_snapshot(&self) -> Result<(), String> {
        let mut restarted = self.stack.clone();
        restarted
            .load_snapshot(&self.stack.snapshot())
            .map_err(|it| it.to_string())?;
        (restarted == self.stack)
            .then_some(())
            .ok_or("a snapshot lost something".into())
    }

    fn check_commands(&self, commands: &[Command]) -> Result<(), String> {
        let config = self.stack.config();
        for (index, command) in commands.iter().enumerate() {
            let is_possible = match command {
                Command::Sync => index + 1 == commands.len(),
                Command::StartStub { stub, .. } => {
                    stub.slot.0 < config.slots && stub.variant <= config.extra_stubs
                }
                Command::StartProcess { slot, .. } | Command::KillProcess(slot) => {
                    slot.0 < config.slots
                }
                _ => true,
            };
            if !is_possible {
                return Err(format!("no host can run {command:?}"));
            }
        }
        Ok(())
    }

    fn remember(&mut self) {
        for task in self.stack.tasks() {
            if !self.tasks.contains(&task.id()) {
                self.tasks.push(task.id());
            }
            for activity in task.activities() {
                if self
                    .activities
                    .iter()
                    .all(|it| it.activity != activity.id())
                {
                    self.activities
                        .push(truth(activity.user(), activity.id(), task.id()));
                }
            }
        }
    }
}

/// This host numbers its tasks and tokens after the stack's own ids.
fn truth(user: UserId, activity: ActivityId, task: TaskId) -> Created {
    Created {
        user,
        activity,
        task: HostTaskId(task.0 as i32),
        token: Token(activity.0),
    }
}

fn callback(
    stack: &mut Stack,
    now: Time,
    kind: Callback,
    mut told: Created,
    lie: Option<Lie>,
) -> Option<Vec<Command>> {
    match lie {
        Some(Lie::User(user)) => told.user = user.user(),
        Some(Lie::Token(token)) => told.token = Token(token.into()),
        Some(Lie::Task(task)) => told.task = HostTaskId(task.into()),
        None => {}
    }
    let commands = match kind {
        Callback::Created => stack.created(now, told),
        Callback::CreatedUnswapped => stack.created_unswapped(now, told),
        Callback::Resumed => stack.resumed(now, told.user, told.token),
        Callback::Stopped => stack.stopped(now, told.user, told.token),
        Callback::Destroyed => stack.destroyed(now, told.user, told.token),
    };
    commands.ok()
}

fn host_list(stack: &Stack, changes: &[(Pick, Change)]) -> Vec<RecentTask> {
    let mut list: Vec<_> = (stack.tasks().rev().enumerate())
        .map(|(place, task)| {
            RecentTask::new(
                task.host_id().unwrap_or(HostTaskId(task.id().0 as i32)),
                Some(task.id()),
                task.activities().len(),
            )
            .with_visible(place == 0 && !task.is_behind_home())
            .with_top(task.activities().last().and_then(|it| it.stub()))
        })
        .collect();
    for &(pick, change) in changes {
        let Some(place) = usize::from(pick.0).checked_rem(list.len()) else {
            break;
        };
        match change {
            Change::Remove => drop(list.remove(place)),
            Change::ToFront => list[..=place].rotate_right(1),
            Change::Duplicate => list.push(list[place]),
            Change::ToggleVisible => list[place].visible ^= true,
            Change::Activities(count) => list[place].activities = count.into(),
            Change::Id(id) => list[place].id = HostTaskId(id.into()),
            Change::TopVariant(variant) => list[place]
                .top
                .iter_mut()
                .for_each(|it| it.variant = variant),
            Change::Tag(tag) => list[place].tag = tag.map(|it| TaskId(it.into())),
        }
    }
    list
}
