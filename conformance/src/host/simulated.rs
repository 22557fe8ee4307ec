//! The model as a platform, with only the container's stubs installed.
//!
//! The model runs a lifecycle in one go. A phone draws the new windows first, and a container that
//! answers at once lists its tasks in the middle of that. So the end of a transition is held back.

use std::hash::Hash;
use std::sync::Arc;

use backstack_model::{
    Action, Api, Callback, Caller, Device, Event, Filter, Flags, InstallError, InstanceId, Intent,
    Refusal, Start, State, TaskId, Trace,
};
use smallvec::SmallVec;

use super::platform::{Call, Label, Listed, Origin, Pace, Placed, Platform, Started, StubIntent};
use super::stubs::StubSet;
use crate::subject::Fingerprint;

type Tasks = SmallVec<[TaskId; 4]>;

pub(super) struct SimulatedPlatform {
    stubs: StubSet,
    device: Arc<Device>,
    saved: SavedPlatform,
    /// What has happened to the stubs since the lifecycle last ran.
    trace: Trace,
    has_changed: bool,
    /// What the calls since the lifecycle last ran have begun.
    transition: Option<Transition>,
    /// A move to the back waits for the transition before it. From API 35 it joins that of a start.
    queued_for_the_back: Tasks,
    /// The tasks that the list calls visible.
    shown: Tasks,
    /// The callbacks that come when the transition ends.
    held_back: Vec<(InstanceId, Callback)>,
}

#[derive(Clone, Copy)]
enum Transition {
    Open,
    Other,
}

/// All that is left of it at rest.
#[derive(Debug, Clone)]
pub(crate) struct SavedPlatform {
    /// A stub's token is its number.
    tasks: State,
    /// The tag of each task that was started with one.
    tags: Vec<(TaskId, backstack::TaskId)>,
    /// The labels in use, with their numbers in the model.
    labels: Vec<(Label, u16)>,
}

impl SavedPlatform {
    /// The model's number for a label. The lowest free one is taken, so that a search ends.
    fn number(&mut self, label: Option<Label>) -> u16 {
        let Some(label) = label else { return 0 };
        if let Some(&(_, number)) = self.labels.iter().find(|it| it.0 == label) {
            return number;
        }
        let is_free = |&number: &u16| self.labels.iter().all(|it| it.1 != number);
        let number = (2..u16::MAX).find(is_free).unwrap_or(u16::MAX);
        self.labels.push((label, number));
        number
    }

    fn forget_unused_labels(&mut self) {
        let Self { tasks, labels, .. } = self;
        labels.retain(|&(_, number)| {
            let of_tasks = tasks.tasks().map(|it| it.filter());
            let mut filters = of_tasks.chain(tasks.instances().iter().map(|it| it.filter()));
            filters.any(|it| it.data == number || it.kind == number)
        });
    }
}

impl SimulatedPlatform {
    pub(super) fn new(stubs: &StubSet, api: Api) -> Result<Self, InstallError> {
        let device = stubs.device(api)?;
        Ok(Self {
            stubs: *stubs,
            saved: SavedPlatform {
                tasks: device.home(),
                tags: Vec::new(),
                labels: Vec::new(),
            },
            device,
            trace: Trace::new(),
            has_changed: false,
            transition: None,
            queued_for_the_back: Tasks::new(),
            shown: Tasks::new(),
            held_back: Vec::new(),
        })
    }

    fn apply(&mut self, action: &Action) -> Result<(), Refusal> {
        let is_hidden =
            |id| !(self.saved.tasks.instance(id)).is_some_and(|it| it.lifecycle().is_visible());
        self.transition = self.transition.or(match *action {
            Action::Start(_) | Action::StartAll { .. } | Action::Home => Some(Transition::Open),
            Action::Swipe(task) if !self.shown.contains(&task) => None,
            Action::Finish { instance, .. } if is_hidden(instance) => None,
            _ => Some(Transition::Other),
        });
        self.has_changed = true;
        (self.device).apply(&mut self.saved.tasks, action, &mut self.trace)
    }

    fn queues_a_move_to_the_back(&self) -> bool {
        match self.transition {
            Some(Transition::Open) => self.device.api().level() <= 34,
            other => other.is_some(),
        }
    }

    fn intent(&mut self, it: &StubIntent) -> Intent {
        let data = match it.data {
            // Tags are fresh, and with `MULTIPLE_TASK` this one is compared with none.
            Some(Label::Tag(_)) if it.flags.contains(backstack::Flags::MULTIPLE_TASK) => 1,
            label => self.saved.number(label),
        };
        let kind = self.saved.number(it.kind);
        let flags = Flags::from_bits_retain(it.flags.bits());
        Intent::new(it.stub, flags, Filter { kind, data })
    }

    fn run_lifecycle(&mut self) {
        self.transition = None;
        self.device.settle(&mut self.saved.tasks, &mut self.trace);
        self.take_callbacks();
        for task in std::mem::take(&mut self.queued_for_the_back) {
            let (action, earlier) = (Action::MoveToBack(task), self.held_back.len());
            let _ = (self.device).step(&mut self.saved.tasks, &action, &mut self.trace);
            self.take_callbacks();
            // The transition before had not got as far as stopping what this one uncovers.
            for at in (0..earlier).rev() {
                if let (token, Callback::Stop) = self.held_back[at]
                    && self.held_back[at..].contains(&(token, Callback::Start))
                {
                    self.held_back.remove(at);
                }
            }
        }
        self.forget_finished_tasks();
        self.saved.forget_unused_labels();
        self.trace.clear();
    }

    fn take_callbacks(&mut self) {
        for event in self.trace.events() {
            if let Event::Callback(token, callback) = *event {
                self.held_back.push((token, callback));
            }
        }
        self.trace.clear();
    }

    /// Recents keeps them, but they would make every state of a search a new one.
    fn forget_finished_tasks(&mut self) {
        let SavedPlatform { tasks, tags, .. } = &mut self.saved;
        let finished: Tasks =
            (tasks.recent_tasks().filter(|&id| tasks.task(id).is_none())).collect();
        for task in finished {
            let _ = (self.device).step(tasks, &Action::Swipe(task), &mut self.trace);
        }
        tags.retain(|&(task, _)| tasks.task(task).is_some());
    }

    fn visible_tasks(&self) -> Tasks {
        let visible = self.saved.tasks.tasks().filter(|task| task.is_visible());
        visible.map(|task| task.id()).collect()
    }

    fn come_to_rest(&mut self) {
        self.transition = None;
        self.trace.clear();
        self.held_back.clear();
        self.queued_for_the_back.clear();
        (self.has_changed, self.shown) = (false, self.visible_tasks());
    }
}

impl Platform for SimulatedPlatform {
    fn reset(&mut self) {
        self.saved.tasks = self.device.home();
        self.saved.tags.clear();
        self.saved.labels.clear();
        self.come_to_rest();
    }

    fn start(&mut self, intents: &[StubIntent], origin: Origin) -> Started {
        let Some((first, rest)) = intents.split_first() else {
            return Started::new();
        };
        let mut start = Start::new(Caller::Context(first.stub), first.stub, Flags::empty());
        start.intent = self.intent(first);
        match origin {
            Origin::Context => {}
            // A container cannot make up a binder.
            Origin::Stub(token, _) if token.get() > self.saved.tasks.instances_created() => {
                return Started::new();
            }
            Origin::AppTask(task) => start.caller = Caller::Task(task),
            Origin::Stub(token, code) => {
                start.caller = Caller::Instance(token);
                start.request_code = code.filter(|_| self.saved.tasks.instance(token).is_some());
            }
        }
        let rest = Vec::from_iter(rest.iter().map(|it| self.intent(it)));
        let earlier = self.trace.intents().len();
        let mut old_tasks: Tasks = self.saved.tasks.tasks().map(|it| it.id()).collect();
        let action = |first| match rest.is_empty() {
            true => Action::Start(first),
            false => Action::StartAll {
                first,
                rest: rest.clone(),
            },
        };
        if self.apply(&action(start)) == Err(Refusal::NoSuchInstance) {
            // The source has been destroyed, so the system takes the call for one without any.
            start.caller = Caller::Context(first.stub);
            start.intent.flags |= Flags::NEW_TASK;
            let _ = self.apply(&action(start));
        }
        let mut started = Started::new();
        for it in self.trace.intents()[earlier..]
            .iter()
            .filter(|it| it.creates)
        {
            let Some(task) = self.saved.tasks.task_of(it.to).map(|task| task.id()) else {
                continue;
            };
            if !old_tasks.contains(&task) {
                old_tasks.push(task);
                if let Some(Label::Tag(tag)) = intents[it.place].data {
                    self.saved.tags.push((task, tag));
                }
            }
            started.push((it.place, Placed { token: it.to, task }));
        }
        started
    }

    fn call(&mut self, call: Call) {
        let _ = self.apply(&match call {
            Call::StartProcess(stub) => {
                // Without `NEW_TASK` it is refused, and only the caller's process has started.
                let caller = Caller::Context(self.stubs.caller_in_process_of(stub));
                let before = self.trace.events().len();
                let refused = Start::new(caller, stub, Flags::empty()).into();
                let _ = (self.device).apply(&mut self.saved.tasks, &refused, &mut self.trace);
                let is_start = |it: &Event| matches!(it, Event::ProcessStarted(..));
                if self.trace.events()[before..].iter().any(is_start) {
                    self.run_lifecycle();
                    (self.has_changed, self.shown) = (false, self.visible_tasks());
                }
                return;
            }
            Call::StartHome | Call::PressHome => Action::Home,
            Call::Finish(instance, result_code) => Action::Finish {
                instance,
                result_code,
            },
            Call::MoveToFront(task) => Action::MoveToFront(task),
            Call::MoveToBack(token) => {
                let Some(task) = self.saved.tasks.task_of(token).map(|it| it.id()) else {
                    return;
                };
                if self.queues_a_move_to_the_back() {
                    self.queued_for_the_back.push(task);
                    return;
                }
                Action::MoveToBack(task)
            }
            Call::RemoveTask(task) | Call::Swipe(task) => Action::Swipe(task),
            Call::Kill(activity) => Action::Kill { activity, user: 0 },
            Call::Screen { is_on: true } => Action::ScreenOn,
            Call::Screen { is_on: false } => Action::ScreenOff,
            Call::PickInRecents(task) => Action::Return(task),
        });
    }

    /// The list first has the tasks that showed before, then those and the new ones, and at last
    /// only the new ones. A phone's container may catch any of the three.
    fn proceed(&mut self, pace: Pace, callbacks: &mut Vec<(InstanceId, Callback)>) {
        let has_changed = std::mem::take(&mut self.has_changed);
        if has_changed {
            self.run_lifecycle();
        }
        let visible = self.visible_tasks();
        let opening: Tasks = (visible.iter().copied())
            .filter(|it| !self.shown.contains(it))
            .collect();
        let is_changing = !opening.is_empty() || visible.len() != self.shown.len();
        if pace == Pace::Stepwise && has_changed && is_changing {
            let is_late = |it: &(_, Callback)| matches!(it.1, Callback::Stop | Callback::Destroy);
            let early = self.held_back.iter().rposition(|it| !is_late(it));
            callbacks.extend(self.held_back.drain(..early.map_or(0, |at| at + 1)));
        } else if pace == Pace::Stepwise && !opening.is_empty() {
            self.shown.extend(opening);
        } else {
            callbacks.append(&mut self.held_back);
            self.shown = visible;
        }
    }

    fn is_busy(&self) -> bool {
        self.has_changed || !self.held_back.is_empty() || self.shown != self.visible_tasks()
    }

    fn waiting(&self) -> usize {
        let tasks = &self.saved.tasks;
        (tasks.instances().iter())
            .map(|it| tasks.pending(it.id()).count())
            .sum()
    }

    fn stubs(&self, placed: &mut Vec<Placed>) -> usize {
        for task in self.saved.tasks.tasks() {
            placed.extend(task.instances().iter().map(|it| Placed {
                token: it.id(),
                task: task.id(),
            }));
        }
        self.saved.tasks.home_position()
    }

    fn list(&self, listed: &mut Vec<Listed>) {
        let SavedPlatform { tasks, tags, .. } = &self.saved;
        for task in tasks.recent_tasks().rev().filter_map(|id| tasks.task(id)) {
            let tag = tags.iter().find(|&&(tagged, _)| tagged == task.id());
            listed.push(Listed {
                task: task.id(),
                tag: tag.map(|&(_, tag)| tag),
                visible: self.shown.contains(&task.id()),
                activities: task.instances().len(),
                top: task.instances().last().map(|it| it.activity()),
            });
        }
    }

    fn fingerprint(&self, hasher: &mut Fingerprint) {
        self.saved.tasks.hash(hasher);
    }

    fn save(&self) -> Option<SavedPlatform> {
        Some(self.saved.clone())
    }

    fn restore(&mut self, saved: &SavedPlatform) {
        self.saved.tasks.clone_from(&saved.tasks);
        self.saved.tags.clone_from(&saved.tags);
        self.saved.labels.clone_from(&saved.labels);
        self.come_to_rest();
    }
}
