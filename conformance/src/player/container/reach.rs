//! Moves that no container can follow, because no call of an ordinary app reaches the activity.
//!
//! Without a token, only `REORDER_TO_FRONT` moves a stub, and only the topmost of its class. The
//! flags that finish one take everything above it along. An activity from outside has no class that
//! a command can name, and the list of tasks tells of nothing but a task's top and size.

use backstack_model::{
    Action, ActivityId, Callback, Caller, Event, Instance, InstanceId, Lifecycle, State, Trace,
};
use itertools::Itertools;

use super::ContainerRun;
use crate::domain::{Halt, Move};
use crate::host::{LiveStub, MAX_RECENTS};

/// Its name in reports, and what no command does.
#[derive(Clone, Copy)]
struct Limit(&'static str, &'static str);

const TOO_MANY_TASKS: Limit = Limit("too-many-tasks", "keep so many tasks in Recents");
const BENEATH_ITS_CLASS: Limit = Limit(
    "uncreated-beneath-its-class",
    "reach a stub without a token beneath another of its class",
);
const BESIDE_OUTSIDE: Limit = Limit(
    "uncreated-beside-outside",
    "finish a stub without a token in a task whose top is an activity from outside",
);
const MOVES_OUTSIDE: Limit = Limit("outside-moves", "move an activity from outside");
const WHICH_OUTSIDE: Limit = Limit(
    "outside-ambiguous",
    "tell which covered activity from outside has finished",
);
const FINISHES_OUTSIDE: Limit = Limit(
    "outside-finishes-alone",
    "finish an activity from outside without those around it",
);
const RESULT_OF_OUTSIDE: Limit = Limit(
    "outside-result-recreated",
    "read the result of an activity from outside for a re-created caller",
);
const TOP_TAKEN_FOR_PAUSED: Limit = Limit(
    "top-taken-for-paused",
    "tell that Android has taken its top for paused",
);

impl ContainerRun {
    /// Refuses an action that has led to `native` on Android, and is yet to be made on the host.
    /// `None`: to the oracle's own state.
    pub(super) fn check_reach(&mut self, step: &Move, native: Option<&State>) -> Result<(), Halt> {
        let Move::Act(action, _) = step else {
            return Ok(());
        };
        let native = native.unwrap_or(&self.oracle.native);
        let Some(Limit(name, what)) = self.limit(action, native, &self.log.trace) else {
            return Ok(());
        };
        (self.log.left_out, self.log.is_beyond_reach) = (Some(name), true);
        Err(Halt::Unsupported(format!("no command can {what} ({name})")))
    }

    fn limit(&self, action: &Action, native: &State, trace: &Trace) -> Option<Limit> {
        // A task that ends by `finish()` or `noHistory` is still there when the next one begins.
        let is_hosted = |it: &Instance| self.host.state.standing_for(it.id()).is_some();
        let new = || (native.tasks()).filter(|it| !it.instances().iter().any(is_hosted));
        let (before, most) = (self.host.state.tasks().count(), MAX_RECENTS.into());
        if native.tasks().count() > most
            || (native.tasks().count() + 1 >= most && before + new().count() > most)
        {
            return Some(TOO_MANY_TASKS);
        }
        let is_hard_to_reach =
            |it: &LiveStub| it.is_outside() || it.lifecycle == Lifecycle::Initializing;
        let moved = Moved {
            action,
            native,
            trace,
        };
        let is_resumed = |it: &LiveStub| it.lifecycle == Lifecycle::Resumed;
        if moved.shows_no_history_unpaused() && self.host.state.stubs.last().is_some_and(is_resumed)
        {
            return Some(TOP_TAKEN_FOR_PAUSED);
        }
        for task in self.host.state.tasks() {
            for (at, stub) in task.iter().enumerate() {
                let (beneath, above) = (&task[..at], &task[at + 1..]);
                if self.buries_replacement(&moved, stub, above) {
                    return Some(BENEATH_ITS_CLASS);
                }
                if self.loses_routed_result(&moved, stub, above) {
                    return Some(RESULT_OF_OUTSIDE);
                }
                let Some(id) = stub.stands_for.filter(|_| is_hard_to_reach(stub)) else {
                    continue;
                };
                let why = match stub.is_outside() {
                    true => moved.past_outside_activity(id, beneath, above),
                    false => self.past_uncreated_stub(&moved, stub, beneath, above),
                };
                if why.is_some() {
                    return why;
                }
            }
        }
        None
    }

    /// Whether an instance of `activity` has to share the class of this stub.
    fn is_alike(&self, stub: &LiveStub, activity: ActivityId) -> bool {
        let class = |it| {
            (
                self.installed.device.process(it),
                self.installed.attributes(it).translucent,
            )
        };
        self.container.about().extra_stubs == 0 && class(activity) == class(stub.guest.activity)
    }

    /// The host keeps such a result for the stub that asked, so a new stub never gets it.
    fn loses_routed_result(&self, moved: &Moved, stub: &LiveStub, above: &[LiveStub]) -> bool {
        let Some(id) = stub.stands_for else {
            return false;
        };
        if stub.is_outside() {
            let is_newer =
                |to| (self.host.state.standing_for(to)).is_some_and(|it| it.token > stub.token);
            return moved.trace.events().iter().any(|it| {
                matches!(*it, Event::ResultSent { to, from, result_code, .. }
                    if from == Some(id) && result_code != 0 && is_newer(to))
            });
        }
        self.oracle.deliveries.has_routed_answer(id)
            && (moved.is_reparented(id)
                || (moved.is_reordered(stub) && above.iter().any(|it| it.class == stub.class)))
    }

    /// Whether every class that `stub` could have had was that of a stub without a token.
    fn fills_every_class<'a>(
        &self,
        stub: &LiveStub,
        beneath: impl Iterator<Item = &'a LiveStub>,
    ) -> bool {
        let kind = |it: &LiveStub| (it.slot, self.host.is_translucent(it));
        let uncreated =
            beneath.filter(|it| it.lifecycle == Lifecycle::Initializing && kind(it) == kind(stub));
        uncreated.unique_by(|it| it.class).count() > self.container.about().extra_stubs.into()
    }

    /// A caller that its own start reparents, or lifts over its class, gets a new stub, which has no
    /// token when it finishes.
    fn buries_replacement(&self, moved: &Moved, stub: &LiveStub, above: &[LiveStub]) -> bool {
        let destination = |it: &Event| match *it {
            Event::Reparented(id, task) if stub.stands_for == Some(id) => moved.native.task(task),
            _ => None,
        };
        let is_alike = |activity| self.is_alike(stub, activity);
        if !moved.finishes_afterwards(stub) {
            return false;
        }
        if moved.is_reordered(stub) && above.iter().any(|it| it.class == stub.class) {
            return moved.created().any(is_alike);
        }
        (moved.trace.events().iter().find_map(destination)).is_some_and(|task| {
            match moved.native.tasks().last().map(|it| it.id()) == Some(task.id()) {
                true => {
                    let is_other = |it: &&Instance| moved.is_reparented(it.id());
                    let others = task
                        .instances()
                        .iter()
                        .filter(is_other)
                        .map(Instance::activity);
                    task.instances().len() > 1 && moved.created().chain(others).any(is_alike)
                }
                false => task.instances().iter().any(|it| is_alike(it.activity())),
            }
        })
    }

    fn past_uncreated_stub(
        &self,
        moved: &Moved,
        stub: &LiveStub,
        beneath: &[LiveStub],
        above: &[LiveStub],
    ) -> Option<Limit> {
        let lives = (stub.stands_for).is_some_and(|id| moved.native.instance(id).is_some());
        if lives && moved.stays(stub) {
            return None;
        }
        let is_alike = |activity| self.is_alike(stub, activity);
        let mut staying = above.iter().filter(|it| moved.stays(it));
        let had_to_share = |(at, it): (usize, &LiveStub)| {
            it.class == stub.class
                && moved.stays(it)
                && self.fills_every_class(it, beneath.iter().chain([stub]).chain(&above[..at]))
        };
        let mut arrived = moved.created().chain(moved.lifted_among(beneath, above));
        let has_alike = above.iter().enumerate().any(had_to_share)
            || (moved.finishes_afterwards(stub) && arrived.any(is_alike));
        if has_alike {
            return Some(BENEATH_ITS_CLASS);
        }
        // `CLEAR_TOP` needs a stub to clear down to. In front, this one would show and be finished.
        if beneath
            .iter()
            .any(|it| it.is_outside() && moved.tops_a_covered_task(it))
        {
            return Some(BESIDE_OUTSIDE);
        }
        (staying.next_back().is_some_and(LiveStub::is_outside) && !moved.is_reordered(stub))
            .then_some(BESIDE_OUTSIDE)
    }
}

/// What an action did on Android.
struct Moved<'a> {
    action: &'a Action,
    native: &'a State,
    trace: &'a Trace,
}

impl Moved<'_> {
    fn is_reordered(&self, stub: &LiveStub) -> bool {
        let reorders =
            |it: &Event| matches!(*it, Event::Reordered(id) if stub.stands_for == Some(id));
        self.trace.events().iter().any(reorders)
    }

    /// Whether the first of several starts had no pause to wait for, and so showed an instance that
    /// would not have been created, and has finished for it.
    fn shows_no_history_unpaused(&self) -> bool {
        let Action::StartAll { .. } = self.action else {
            return false;
        };
        let events = self.trace.events();
        let mut unpaused =
            (events.iter()).take_while(|it| !matches!(it, Event::Callback(_, Callback::Pause)));
        let is_resume = |it: &Event| matches!(it, Event::Callback(_, Callback::Resume));
        let once_idle = events.rsplit(is_resume).next().unwrap_or_default();
        let is_created =
            |id| (events.iter()).any(|it| matches!(*it, Event::Created(it, _) if it == id));
        unpaused.any(|it| {
            matches!(*it, Event::Callback(id, Callback::Resume)
                if is_created(id) && once_idle.contains(&Event::Finished(id)))
        })
    }

    fn is_reparented(&self, id: InstanceId) -> bool {
        (self.trace.events().iter()).any(|it| matches!(*it, Event::Reparented(it, _) if it == id))
    }

    /// The activities that the action reordered or reparented in the task of these stubs.
    fn lifted_among<'a>(
        &'a self,
        beneath: &'a [LiveStub],
        above: &'a [LiveStub],
    ) -> impl Iterator<Item = ActivityId> {
        let others = move || beneath.iter().chain(above);
        (self.trace.events().iter()).filter_map(move |it| {
            let (Event::Reordered(id) | Event::Reparented(id, _)) = *it else {
                return None;
            };
            let is_other = |it: &Instance| others().any(|stub| stub.stands_for == Some(it.id()));
            let is_among = self.native.task_of(id)?.instances().iter().any(is_other);
            Some(self.native.instance(id).filter(|_| is_among)?.activity())
        })
    }

    /// Whether Home finished the stub's instance, before the tap on an icon finished `id`.
    fn left_before_the_tap(&self, stub: &LiveStub, id: InstanceId) -> bool {
        let mut earlier = self
            .trace
            .events()
            .iter()
            .take_while(|it| **it != Event::Finished(id));
        matches!(self.action, Action::Launch { .. })
            && earlier.any(|it| Some(*it) == stub.stands_for.map(Event::Finished))
    }

    /// Whether its instance makes a start, and then calls `finish()`.
    fn finishes_afterwards(&self, stub: &LiveStub) -> bool {
        matches!(self.action, Action::Start(start) | Action::StartAll { first: start, .. }
            if start.finish_caller && Some(start.caller) == stub.stands_for.map(Caller::Instance))
    }

    fn tops_a_covered_task(&self, stub: &LiveStub) -> bool {
        stub.stands_for.is_some_and(|id| {
            let top = self.native.task_of(id).and_then(|it| it.instances().last());
            top.is_some_and(|it| it.id() == id && !it.lifecycle().is_visible())
        })
    }

    /// The activities that the action created.
    fn created(&self) -> impl Iterator<Item = ActivityId> {
        (self.trace.events().iter()).filter_map(|it| match *it {
            Event::Created(_, activity) => Some(activity),
            _ => None,
        })
    }

    /// Whether the stub's instance outlives the call, and was neither reordered nor reparented.
    fn stays(&self, stub: &LiveStub) -> bool {
        stub.stands_for.is_some_and(|id| {
            let moves = |event: &Event| match *event {
                Event::Reordered(it) | Event::Reparented(it, _) => it == id,
                _ => false,
            };
            (self.finishes_afterwards(stub) || self.native.instance(id).is_some())
                && !self.trace.events().iter().any(moves)
        })
    }

    fn past_outside_activity(
        &self,
        id: InstanceId,
        beneath: &[LiveStub],
        above: &[LiveStub],
    ) -> Option<Limit> {
        if let Some(task) = self.native.task_of(id) {
            let now_beneath = task.instances().iter().take_while(|it| it.id() != id);
            let mut now_beneath = now_beneath.map(|it| Some(it.id()));
            let is_moved = self.is_reparented(id)
                || now_beneath.any(|id| beneath.iter().all(|it| it.stands_for != id));
            return is_moved.then_some(MOVES_OUTSIDE);
        }
        if matches!(*self.action, Action::Finish { instance, .. } if instance == id) {
            let is_one_of_several = beneath.iter().chain(above).any(LiveStub::is_outside);
            return (is_one_of_several && !above.is_empty()).then_some(WHICH_OUTSIDE);
        }
        let lies_on_another = (beneath.iter().rfind(|it| !self.left_before_the_tap(it, id)))
            .is_some_and(|it| it.is_outside() && self.stays(it));
        let finishes_itself = matches!(self.action, Action::Back);
        (above.iter().any(|it| self.stays(it)) || (lies_on_another && !finishes_itself))
            .then_some(FINISHES_OUTSIDE)
    }
}
