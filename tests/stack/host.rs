//! A host that knows only stubs, and reports callbacks into a queue. As on Android, it creates a
//! stub only when that shows, and lists the tasks by last use.

use std::collections::VecDeque;

use backstack::{
    ActivityId, ActivityInfo, ComponentName, Created, Flags, HostTaskId, Intent, Place,
    ProxyExtras, RecentTask, Slot, Stub, TaskId, Token, UserId,
};

/// Stands for every process that is not the container's.
const OUTSIDE: Slot = Slot(9999);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Callback {
    Created(Created),
    Resumed(UserId, Token),
    Stopped(UserId, Token),
    Destroyed(UserId, Token),
}

#[derive(Clone, Copy, PartialEq)]
enum StubState {
    Launching,
    Saved,
    Shown,
    Resumed,
    Stopped,
}

#[derive(Clone)]
pub struct Instance {
    pub token: Token,
    pub stub: Stub,
    pub extras: ProxyExtras,
    state: StubState,
}

impl Instance {
    pub fn id(&self) -> ActivityId {
        ActivityId::of(&self.extras).unwrap()
    }

    pub fn was_created(&self) -> bool {
        self.state != StubState::Launching
    }

    fn user(&self) -> UserId {
        self.extras.user().unwrap()
    }
}

#[derive(Clone)]
pub struct HostTask {
    pub id: HostTaskId,
    pub tag: TaskId,
    pub stubs: Vec<Instance>,
    pub behind_home: bool,
    last_used: i32,
}

#[derive(Clone, Default)]
pub struct Host {
    /// Back to front.
    pub tasks: Vec<HostTask>,
    pub callbacks: VecDeque<Callback>,
    pub is_screen_off: bool,
    /// The tasks that the list calls visible until a transition has played.
    pub shown_before: Option<Vec<HostTaskId>>,
    counter: i32,
    uses: i32,
}

impl Host {
    pub fn start(&mut self, stub: Stub, flags: Flags, extras: ProxyExtras, place: Place) {
        self.counter += 1;
        let id = match place {
            Place::InTask(id) => id,
            Place::From(token) => self.tasks[self.find(token).unwrap().0].id,
            Place::NewTask(tag) => {
                let id = HostTaskId(self.counter);
                self.tasks.push(HostTask {
                    id,
                    tag,
                    stubs: Vec::new(),
                    behind_home: false,
                    last_used: 0,
                });
                id
            }
        };
        let token = Token(0x100 + self.counter as u64);
        let stubs = &mut self.front(id).stubs;
        let topmost = stubs.iter().rposition(|it| it.stub == stub);
        let mut cleared = Vec::new();
        if flags.contains(Flags::CLEAR_TOP) {
            cleared.extend(stubs[topmost.unwrap() + 1..].iter().map(|it| it.token));
        } else if flags.contains(Flags::REORDER_TO_FRONT) {
            stubs[topmost.unwrap()..].rotate_left(1);
        } else {
            if flags.contains(Flags::CLEAR_TASK) {
                cleared.extend(stubs.iter().map(|it| it.token));
            }
            stubs.push(Instance {
                token,
                stub,
                extras,
                state: StubState::Launching,
            });
        }
        cleared.into_iter().for_each(|token| self.finish(token));
    }

    /// Puts an activity from outside on the caller's task.
    pub fn start_outside(&mut self, caller: Token, translucent: bool) -> Token {
        let (task, index) = self.find(caller).unwrap();
        let info = ActivityInfo::new(ComponentName::new("android", "Outside"));
        let caller_stub = &self.tasks[task].stubs[index];
        let intent = Intent::to(info.component().clone());
        let extras = ProxyExtras::new(caller_stub.user(), caller_stub.id().binder(), intent, info);
        let stub = Stub {
            slot: OUTSIDE,
            translucent,
            variant: 0,
        };
        self.start(stub, Flags::empty(), extras, Place::From(caller));
        self.tasks.last().unwrap().stubs.last().unwrap().token
    }

    fn find(&self, token: Token) -> Option<(usize, usize)> {
        let mut tasks = self.tasks.iter().enumerate();
        tasks.find_map(|(at, task)| Some((at, task.stubs.iter().position(|it| it.token == token)?)))
    }

    pub fn take(&mut self, id: HostTaskId) -> HostTask {
        self.tasks
            .remove(self.tasks.iter().position(|it| it.id == id).unwrap())
    }

    pub fn front(&mut self, id: HostTaskId) -> &mut HostTask {
        self.uses += 1;
        let task = HostTask {
            behind_home: false,
            last_used: self.uses,
            ..self.take(id)
        };
        self.tasks.push(task);
        self.tasks.last_mut().unwrap()
    }

    pub fn back(&mut self, id: HostTaskId) {
        let task = HostTask {
            behind_home: true,
            ..self.take(id)
        };
        self.tasks.insert(0, task);
    }

    pub fn home(&mut self) {
        self.tasks.iter_mut().for_each(|it| it.behind_home = true);
    }

    pub fn finish(&mut self, token: Token) {
        let Some((task, index)) = self.find(token) else {
            return;
        };
        let gone = self.tasks[task].stubs.remove(index);
        if !matches!(gone.state, StubState::Launching | StubState::Saved) {
            self.callbacks
                .push_back(Callback::Destroyed(gone.user(), token));
        }
        self.tasks.retain(|it| !it.stubs.is_empty());
    }

    pub fn remove(&mut self, id: HostTaskId) {
        let stubs = self
            .tasks
            .iter()
            .filter(|it| it.id == id)
            .flat_map(|it| &it.stubs);
        for token in stubs.map(|it| it.token).collect::<Vec<_>>() {
            self.finish(token);
        }
    }

    /// Only stubs that were stopped have saved their state.
    pub fn kill(&mut self, slot: Slot) {
        for task in &mut self.tasks {
            task.stubs.retain(|it| {
                it.stub.slot != slot || !matches!(it.state, StubState::Shown | StubState::Resumed)
            });
            let survivors = task.stubs.iter_mut().filter(|it| it.stub.slot == slot);
            survivors.for_each(|it| it.state = StubState::Saved);
        }
        self.tasks.retain(|it| !it.stubs.is_empty());
    }

    pub fn list(&self) -> Vec<RecentTask> {
        let mut covered = self.is_screen_off;
        let listed = self.tasks.iter().rev().map(|task| {
            let before = (self.shown_before.as_ref()).map(|it| it.contains(&task.id));
            let visible = before.unwrap_or(!covered && !task.behind_home);
            covered |= task.stubs.iter().any(|it| !it.stub.translucent);
            let top = task.stubs.last().map(|it| it.stub);
            let listed = RecentTask::new(task.id, Some(task.tag), task.stubs.len())
                .with_visible(visible)
                .with_top(top.filter(|it| it.slot != OUTSIDE));
            (-task.last_used, listed)
        });
        let mut listed: Vec<_> = listed.collect();
        listed.sort_by_key(|it| it.0);
        listed.into_iter().map(|it| it.1).collect()
    }

    /// Runs the lifecycle.
    pub fn settle(&mut self) {
        if let Some(front) = self.tasks.last().filter(|it| !it.behind_home) {
            self.front(front.id);
        }
        let (mut top, mut covered) = (true, self.is_screen_off);
        for task in self.tasks.iter_mut().rev() {
            covered |= task.behind_home;
            for it in task.stubs.iter_mut().rev() {
                let (user, token) = (it.user(), it.token);
                let is_due = matches!(it.state, StubState::Launching | StubState::Saved);
                if is_due && !covered && it.stub.slot != OUTSIDE {
                    let created = Created {
                        user,
                        activity: it.id(),
                        task: task.id,
                        token,
                    };
                    self.callbacks.push_back(Callback::Created(created));
                    it.state = StubState::Shown;
                }
                let (state, callback) = match it.state {
                    StubState::Shown | StubState::Resumed if covered => {
                        (StubState::Stopped, Some(Callback::Stopped(user, token)))
                    }
                    StubState::Shown | StubState::Stopped if top && !covered => {
                        (StubState::Resumed, Some(Callback::Resumed(user, token)))
                    }
                    StubState::Resumed if !top => (StubState::Shown, None),
                    unchanged => (unchanged, None),
                };
                it.state = state;
                self.callbacks.extend(callback);
                top = false;
                covered |= !it.stub.translucent;
            }
        }
    }
}
