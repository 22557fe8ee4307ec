//! Android's own window manager as a platform, with the container's stubs installed.

use std::hash::Hash;

use backstack_model::{ActivityId, Callback, InstanceId, TaskId};

use super::Lease;
use super::messages::{self, Activity, Caller, Reply, Request, Until};
use crate::domain::Halt;
use crate::host::platform::{
    Call, Label, Listed, Origin, Pace, Placed, Platform, Started, StubIntent,
};
use crate::host::stubs::{PACKAGE, StubSet};
use crate::subject::Fingerprint;

const TAG_SCHEME: &str = "task:";

pub(in crate::host) struct AndroidPlatform {
    lease: Lease,
    stubs: StubSet,
    last: Answer,
    /// Those of the replies since the lifecycle last ran.
    callbacks: Vec<(InstanceId, Callback)>,
    /// The highest token so far.
    newest: Option<InstanceId>,
    broken: Option<Halt>,
}

/// What the latest reply told.
#[derive(Default)]
struct Answer {
    placed: Vec<Placed>,
    /// For each of those, the place of its intent in the call that started it.
    places: Vec<usize>,
    behind_home: usize,
    listed: Vec<Listed>,
    callbacks: Vec<(InstanceId, Callback)>,
    is_busy: bool,
}

impl AndroidPlatform {
    pub(in crate::host) fn new(lease: Lease, stubs: StubSet) -> Self {
        let mut platform = Self {
            lease,
            stubs,
            last: Answer::default(),
            callbacks: Vec::new(),
            newest: None,
            broken: None,
        };
        platform.reset();
        platform
    }

    fn ask(&mut self, request: &Request, until: Option<Until>) {
        if self.broken.is_some() {
            return;
        }
        match self.lease.ask_until(request, until, Answer::read) {
            Ok(answer) => self.last = answer,
            Err(error) => {
                self.broken = Some(Halt::Ended(error.to_string()));
                self.last = Answer::default();
            }
        }
        self.callbacks.append(&mut self.last.callbacks);
    }

    /// A container cannot make up a binder.
    fn is_known(&self, token: InstanceId) -> bool {
        Some(token) <= self.newest
    }
}

impl Platform for AndroidPlatform {
    fn reset(&mut self) {
        (self.broken, self.newest) = (None, None);
        // One activity of each app. The others are installed when they are first started.
        let first = [ActivityId(0), self.stubs.outside(false)].map(|it| self.stubs.declaration(it));
        let request = Request::ResetContainer {
            container: PACKAGE,
            activities: first.each_ref().map(Activity),
            blocks_background_starts: true,
        };
        self.ask(&request, None);
        self.callbacks.clear();
    }

    fn start(&mut self, intents: &[StubIntent], origin: Origin) -> Started {
        let (from, request_code) = match origin {
            Origin::Context => (Caller::Context(PACKAGE), None),
            Origin::AppTask(task) => (Caller::Task(task.0), None),
            Origin::Stub(token, code) if self.is_known(token) => {
                (Caller::Instance(token.get()), code)
            }
            Origin::Stub(..) => return Started::new(),
        };
        let declarations = Vec::from_iter(intents.iter().map(|it| self.stubs.declaration(it.stub)));
        let text = |label| match label {
            Label::Tag(tag) => format!("{TAG_SCHEME}{}", tag.0),
            Label::Text(hash) => format!("text:/{hash:x}"),
        };
        let intents = intents.iter().zip(&declarations);
        let intents = intents.map(|(it, declaration)| messages::Intent {
            activity: &declaration.name,
            flags: it.flags.bits().cast_signed(),
            data: it.data.map(text),
            action: it.kind.map(text),
            ..messages::Intent::default()
        });
        let request = Request::StartStub {
            activities: declarations.iter().map(Activity).collect(),
            from,
            request_code,
            intents: intents.collect(),
        };
        self.ask(&request, Some(Until::Returned));
        let placed = self.last.places.iter().zip(&self.last.placed);
        let new = placed.filter(|(_, it)| !self.is_known(it.token));
        let mut started = Started::from_iter(new.map(|(&place, &it)| (place, it)));
        started.sort_by_key(|it| it.0);
        self.newest = (started.iter().map(|it| it.1.token).max()).or(self.newest);
        started
    }

    fn call(&mut self, call: Call) {
        let name;
        let request = match call {
            Call::StartHome => Request::StartHome,
            Call::Finish(token, _) | Call::MoveToBack(token) if !self.is_known(token) => return,
            Call::Finish(token, result_code) => Request::FinishStub {
                result_code,
                instance: token.get(),
            },
            Call::MoveToFront(TaskId(task)) => Request::MoveTaskToFront { task },
            Call::MoveToBack(token) => Request::MoveTaskToBack {
                instance: token.get(),
            },
            Call::RemoveTask(TaskId(task)) => Request::RemoveTask { task },
            Call::StartProcess(stub) => {
                name = self.stubs.process(stub);
                Request::StartProcess { process: &name }
            }
            Call::Kill(stub) => {
                name = self.stubs.process(stub);
                Request::KillProcess { process: &name }
            }
            Call::Screen { is_on: true } => Request::ScreenOn,
            Call::Screen { is_on: false } => Request::ScreenOff,
            Call::PressHome => Request::Home,
            Call::PickInRecents(TaskId(task)) => Request::Recents { task },
            Call::Swipe(TaskId(task)) => Request::Swipe { task },
        };
        self.ask(&request, Some(Until::Returned));
    }

    fn proceed(&mut self, pace: Pace, callbacks: &mut Vec<(InstanceId, Callback)>) {
        if self.last.is_busy {
            let until = (pace == Pace::Stepwise).then_some(Until::Called);
            self.ask(&Request::Proceed, until);
        }
        callbacks.append(&mut self.callbacks);
    }

    fn is_busy(&self) -> bool {
        self.last.is_busy
    }

    fn stubs(&self, placed: &mut Vec<Placed>) -> usize {
        placed.extend(&self.last.placed);
        self.last.behind_home
    }

    fn list(&self, listed: &mut Vec<Listed>) {
        listed.extend(&self.last.listed);
    }

    fn fingerprint(&self, hasher: &mut Fingerprint) {
        for listed in &self.last.listed {
            let place = (self.last.placed.iter()).position(|it| it.task == listed.task);
            (place, listed.top, listed.visible).hash(hasher);
        }
    }

    fn check(&self) -> Result<(), Halt> {
        self.broken.clone().map_or(Ok(()), Err)
    }
}

impl Answer {
    fn read(reply: Reply) -> Result<Self, String> {
        let token = |number| InstanceId::new(number).ok_or("unknown instance `0`");
        let view = reply.container.ok_or("it has no container")?;
        let mut answer = Self {
            behind_home: reply.tasks.iter().filter(|it| !it.above_home).count(),
            is_busy: view.busy,
            ..Self::default()
        };
        for task in &reply.tasks {
            for instance in &task.activities {
                let (token, task) = (token(instance.id)?, TaskId(task.id));
                answer.placed.push(Placed { token, task });
                answer.places.push(instance.place);
            }
        }
        for called in &reply.callbacks {
            (answer.callbacks).push((token(called.instance)?, called.read()?));
        }
        answer.listed.extend(view.tasks.iter().map(|it| {
            let tag = it.data.as_ref().and_then(|it| it.strip_prefix(TAG_SCHEME));
            Listed {
                task: TaskId(it.id),
                tag: tag.and_then(|it| it.parse().ok()).map(backstack::TaskId),
                visible: it.visible,
                activities: it.activities,
                top: it.top.as_deref().and_then(StubSet::named),
            }
        }));
        Ok(answer)
    }
}
