//! A container: the stack, the fake host, and the glue that an embedder would write.

use backstack::{
    ActivityId, ActivityInfo, ActivityResult, Caller, Command, ComponentName, Config, Deviation,
    Error, Flags, Intent, LaunchMode, Outcome, Package, Recents, ResultRequest, Slot, Stack,
    StartError, Time, Token, UserId,
};

use crate::host::{Callback, Host};

pub const APP: &str = "com.example";
pub const OWNER: UserId = UserId(0);
pub const GUEST: UserId = UserId(1);
pub const NO_TASKS: [[&str; 0]; 0] = [];

/// `Name` lies in [`APP`], and `package/Name` elsewhere.
pub fn component(name: &str) -> ComponentName {
    let (package, class) = name.split_once('/').unwrap_or((APP, name));
    ComponentName::new(package, class)
}

pub fn activity(name: &str) -> ActivityInfo {
    ActivityInfo::new(component(name))
}

pub fn with_mode(name: &str, mode: LaunchMode) -> ActivityInfo {
    activity(name).with_launch_mode(mode)
}

pub fn intent(name: &str, flags: Flags) -> Intent {
    Intent::to(component(name)).with_flags(flags)
}

pub fn config(slots: u16, extra_stubs: u8) -> Config {
    let mut config = Config::new("org.box");
    (config.slots, config.extra_stubs) = (slots, extra_stubs);
    config
}

/// A stack with the activities installed for two users.
pub fn stack_with(config: Config, activities: &[ActivityInfo]) -> Stack {
    let mut stack = Stack::new(config).unwrap();
    for name in activities.iter().map(|it| it.component().package()) {
        let own = activities
            .iter()
            .filter(|it| it.component().package() == name);
        let package = own
            .cloned()
            .fold(Package::new(name), Package::with_activity);
        for user in [OWNER, GUEST] {
            stack.install(Time(0), user, package.clone()).unwrap();
        }
    }
    stack
}

#[derive(Clone)]
pub struct Phone {
    pub stack: Stack,
    pub host: Host,
    pub now: Time,
    /// Callbacks wait in the host's queue.
    pub delays_callbacks: bool,
    /// The host ignores the next start of a stub.
    pub drops_next_start: bool,
    pub list_limit: usize,
    pub new_intents: Vec<ActivityId>,
    /// The receiver, the request code and the result code.
    pub results: Vec<(ActivityId, u32, i32)>,
    pub deviations: Vec<Deviation>,
    pub processes_started: Vec<Slot>,
}

impl Phone {
    pub fn with(activities: impl IntoIterator<Item = ActivityInfo>) -> Self {
        Self::configured(Config::new("org.box"), activities)
    }

    pub fn configured(config: Config, activities: impl IntoIterator<Item = ActivityInfo>) -> Self {
        Self {
            stack: stack_with(config, &Vec::from_iter(activities)),
            host: Host::default(),
            now: Time(0),
            delays_callbacks: false,
            drops_next_start: false,
            list_limit: usize::MAX,
            new_intents: Vec::new(),
            results: Vec::new(),
            deviations: Vec::new(),
            processes_started: Vec::new(),
        }
    }

    /// What the guests see, read from the host's stubs.
    pub fn tasks(&self) -> Vec<Vec<String>> {
        let name =
            |it: &crate::host::Instance| it.extras.activity().unwrap().component().class().into();
        self.host
            .tasks
            .iter()
            .map(|task| task.stubs.iter().map(name).collect())
            .collect()
    }

    pub fn ids(&self) -> Vec<Vec<ActivityId>> {
        self.host
            .tasks
            .iter()
            .map(|task| task.stubs.iter().map(|it| it.id()).collect())
            .collect()
    }

    pub fn above_home(&self) -> usize {
        self.host.tasks.iter().filter(|it| !it.behind_home).count()
    }

    pub fn top(&self) -> ActivityId {
        self.stack.top_activity().unwrap().id()
    }

    pub fn token(&self, id: ActivityId) -> Token {
        self.stack.activity(id).unwrap().token().unwrap()
    }

    pub fn try_start(&mut self, caller: Caller, intent: Intent) -> Result<Outcome, StartError> {
        self.sync();
        let started = self.stack.start(self.now, caller, intent)?;
        self.run(started.commands);
        Ok(started.outcome)
    }

    /// Starts an activity, and gives the instance on top afterwards.
    pub fn start_by(&mut self, caller: Caller, intent: Intent) -> ActivityId {
        self.try_start(caller, intent).unwrap();
        self.top()
    }

    pub fn launch_as(&mut self, user: UserId, name: &str) -> ActivityId {
        self.home();
        self.start_by(Caller::Launcher(user), Intent::launcher(component(name)))
    }

    pub fn launch(&mut self, name: &str) -> ActivityId {
        self.launch_as(OWNER, name)
    }

    pub fn start_with(&mut self, name: &str, flags: Flags) -> ActivityId {
        self.start_by(Caller::Activity(self.top()), intent(name, flags))
    }

    pub fn start(&mut self, name: &str) -> ActivityId {
        self.start_with(name, Flags::empty())
    }

    pub fn start_for_result(&mut self, name: &str, flags: Flags, code: u32) -> ActivityId {
        let caller = Caller::ForResult(self.top(), ResultRequest { code, who: None });
        self.start_by(caller, intent(name, flags))
    }

    /// `startActivities` from the top.
    pub fn start_all(&mut self, names: &[&str]) {
        let intents = Vec::from_iter(names.iter().map(|it| intent(it, Flags::empty())));
        let caller = Caller::Activity(self.top());
        self.call(|stack, now| Ok(stack.start_all(now, caller, &intents).unwrap().commands));
    }

    /// Makes a guest's call.
    pub fn call(&mut self, call: impl FnOnce(&mut Stack, Time) -> Result<Vec<Command>, Error>) {
        self.sync();
        let commands = call(&mut self.stack, self.now).unwrap();
        self.run(commands);
    }

    pub fn finish(&mut self, id: ActivityId) {
        self.call(|stack, now| stack.finish(now, id, ActivityResult::OK));
    }

    pub fn back(&mut self) {
        let top = self.top();
        self.call(|stack, now| stack.back(now, top, ActivityResult::CANCELED));
    }

    pub fn home(&mut self) {
        self.host.home();
        self.run(Vec::new());
    }

    /// Returns through Recents to the host's task at `place`, unless Home ends it.
    pub fn return_to(&mut self, place: usize) {
        let id = self.host.tasks[place].id;
        self.home();
        if self.host.tasks.iter().any(|it| it.id == id) {
            self.host.front(id);
        }
        self.run(Vec::new());
    }

    pub fn kill(&mut self, slot: Slot) {
        self.host.kill(slot);
        self.call_unsynced(|stack, now| stack.process_died(now, slot).unwrap());
    }

    pub fn deliver_callbacks(&mut self) {
        self.delays_callbacks = false;
        self.run(Vec::new());
    }

    pub fn time_out(&mut self) {
        self.now.0 += self.stack.config().launch_timeout.as_millis() as u64;
        self.call_unsynced(Stack::tick);
    }

    fn call_unsynced(&mut self, call: impl FnOnce(&mut Stack, Time) -> Vec<Command>) {
        let commands = call(&mut self.stack, self.now);
        self.run(commands);
    }

    /// Runs a call's commands, and then lets the host settle.
    pub fn run(&mut self, commands: Vec<Command>) {
        self.now.0 += 1;
        self.execute(commands);
        self.host.settle();
        while !self.delays_callbacks {
            while let Some(callback) = self.host.callbacks.pop_front() {
                let commands = self.report(callback).unwrap_or_default();
                self.execute(commands);
            }
            self.sync();
            self.host.settle();
            if self.host.callbacks.is_empty() {
                break;
            }
        }
    }

    pub fn report(&mut self, callback: Callback) -> Result<Vec<Command>, Error> {
        match callback {
            Callback::Created(created) => self.stack.created(self.now, created),
            Callback::Resumed(user, token) => self.stack.resumed(self.now, user, token),
            Callback::Stopped(user, token) => self.stack.stopped(self.now, user, token),
            Callback::Destroyed(user, token) => self.stack.destroyed(self.now, user, token),
        }
    }

    pub fn sync(&mut self) {
        let mut tasks = self.host.list();
        tasks.truncate(self.list_limit);
        let recents = Recents {
            tasks: &tasks,
            cut: tasks.len() == self.list_limit,
        };
        let commands = self.stack.sync(self.now, recents);
        self.execute(commands);
    }

    pub fn execute(&mut self, commands: Vec<Command>) {
        self.stack.check_invariants().unwrap();
        for command in commands {
            match command {
                Command::StartProcess { slot, .. } => self.processes_started.push(slot),
                Command::KillProcess(slot) => self.host.kill(slot),
                Command::StartStub { .. } if self.drops_next_start => self.drops_next_start = false,
                Command::StartStub {
                    stub,
                    flags,
                    extras,
                    place,
                } => {
                    self.host.start(stub, flags, extras, place);
                }
                Command::StartHome => self.host.home(),
                Command::Finish(token) => self.host.finish(token),
                Command::DeliverNewIntent { token, .. } => self.new_intents.push(self.id(token)),
                Command::DeliverResult {
                    token,
                    request,
                    result,
                } => {
                    self.results
                        .push((self.id(token), request.code, result.code));
                }
                Command::MoveTaskToFront(id) => _ = self.host.front(id),
                Command::MoveTaskToBack(id) => self.host.back(id),
                Command::RemoveTask(id) => self.host.remove(id),
                Command::Sync => self.sync(),
                Command::Deviated(deviation) => self.deviations.push(deviation),
            }
        }
    }

    fn id(&self, token: Token) -> ActivityId {
        self.stack
            .activities()
            .find(|it| it.token() == Some(token))
            .unwrap()
            .id()
    }
}
