//! A host that knows only stubs, and reports callbacks into a queue.

use std::collections::VecDeque;

use backstack::{
    ActivityId, Created, Flags, HostTaskId, Place, ProxyExtras, RecentTask, Slot, Stub, TaskId,
    Token, UserId,
};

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
}

#[derive(Clone, Default)]
pub struct Host {
    /// Back to front.
    pub tasks: Vec<HostTask>,
    pub callbacks: VecDeque<Callback>,
    counter: i32,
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
                });
                id
            }
        };
        let token = Token(0x100 + self.counter as u64);
        let stubs = &mut self.front(id).stubs;
        if flags.contains(Flags::REORDER_TO_FRONT) {
            let topmost = stubs.iter().rposition(|it| it.stub == stub).unwrap();
            stubs[topmost..].rotate_left(1);
        } else {
            stubs.push(Instance {
                token,
                stub,
                extras,
                state: StubState::Launching,
            });
        }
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
        let task = HostTask {
            behind_home: false,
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
        let mut covered = false;
        let listed = self.tasks.iter().rev().map(|task| {
            let visible = !covered && !task.behind_home;
            covered |= task.stubs.iter().any(|it| !it.stub.translucent);
            RecentTask::new(task.id, Some(task.tag), task.stubs.len())
                .with_visible(visible)
                .with_top(task.stubs.last().map(|it| it.stub))
        });
        listed.collect()
    }

    /// Runs the lifecycle.
    pub fn settle(&mut self) {
        let (mut top, mut covered) = (true, false);
        for task in self.tasks.iter_mut().rev() {
            covered |= task.behind_home;
            for it in task.stubs.iter_mut().rev() {
                let (user, token) = (it.user(), it.token);
                if it.state == StubState::Launching || (it.state == StubState::Saved && !covered) {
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
