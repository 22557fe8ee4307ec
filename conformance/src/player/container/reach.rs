//! Moves that no container can follow, because no call of an ordinary app reaches the activity.
//!
//! Without a token, only `REORDER_TO_FRONT` moves a stub, and only the topmost of its class. The
//! flags that finish one take everything above it along. An activity from outside has no class that
//! a command can name, and the list of tasks tells of nothing but a task's top and size.

use backstack_model::{Action, Caller, Event, InstanceId, Lifecycle, State, Trace};

use super::ContainerRun;
use crate::domain::Halt;
use crate::host::{LiveStub, MAX_RECENTS};

impl ContainerRun {
    /// Refuses an action that has led to `native` on Android, and is yet to be made on the host.
    pub(super) fn check_reach(
        &self,
        action: &Action,
        native: &State,
        trace: &Trace,
    ) -> Result<(), Halt> {
        if native.tasks().count() > MAX_RECENTS.into() {
            return Err(Halt::Unsupported(format!(
                "no app can keep more than {MAX_RECENTS} tasks of one stub in Recents"
            )));
        }
        let is_hard_to_reach =
            |it: &LiveStub| it.is_outside() || it.lifecycle == Lifecycle::Initializing;
        let moved = Moved {
            action,
            native,
            trace,
        };
        for task in self.host.state.tasks() {
            for (at, stub) in task.iter().enumerate() {
                let Some(id) = stub.stands_for.filter(|_| is_hard_to_reach(stub)) else {
                    continue;
                };
                let (beneath, above) = (&task[..at], &task[at + 1..]);
                let why = match stub.is_outside() {
                    true => moved.past_outside_activity(id, beneath, above),
                    false => self.past_uncreated_stub(&moved, stub, above),
                };
                if let Some(why) = why {
                    return Err(Halt::Unsupported(format!("no app can {why}")));
                }
            }
        }
        Ok(())
    }

    fn past_uncreated_stub(
        &self,
        moved: &Moved,
        stub: &LiveStub,
        above: &[LiveStub],
    ) -> Option<&'static str> {
        let lives = (stub.stands_for).is_some_and(|id| moved.native.instance(id).is_some());
        if lives && moved.stays(stub) {
            return None;
        }
        let class = |it: &LiveStub| {
            let attributes = self.installed.attributes(it.guest.activity);
            (it.slot, attributes.translucent)
        };
        let mut staying = above.iter().filter(|it| moved.stays(it));
        let has_one_pair = self.container.about().extra_stubs == 0;
        if has_one_pair && staying.clone().any(|it| class(it) == class(stub)) {
            return Some("reach a stub without a token beneath another of its class");
        }
        (staying.next_back().is_some_and(LiveStub::is_outside) && !moved.is_reordered(stub))
            .then_some("finish a stub without a token beneath an activity from outside")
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

    /// Whether the stub's instance outlives the call, and was neither reordered nor reparented.
    fn stays(&self, stub: &LiveStub) -> bool {
        stub.stands_for.is_some_and(|id| {
            let moves = |event: &Event| match *event {
                Event::Reordered(it) | Event::Reparented(it, _) => it == id,
                _ => false,
            };
            let finishes_afterwards = matches!(self.action, Action::Start(start)
                if start.finish_caller && start.caller == Caller::Instance(id));
            (finishes_afterwards || self.native.instance(id).is_some())
                && !self.trace.events().iter().any(moves)
        })
    }

    fn past_outside_activity(
        &self,
        id: InstanceId,
        beneath: &[LiveStub],
        above: &[LiveStub],
    ) -> Option<&'static str> {
        if let Some(task) = self.native.task_of(id) {
            let now_beneath = task.instances().iter().take_while(|it| it.id() != id);
            let mut now_beneath = now_beneath.map(|it| Some(it.id()));
            let is_reparented = |it: &Event| matches!(*it, Event::Reparented(it, _) if it == id);
            let is_moved = self.trace.events().iter().any(is_reparented)
                || now_beneath.any(|id| beneath.iter().all(|it| it.stands_for != id));
            return is_moved.then_some("move an activity from outside");
        }
        if matches!(*self.action, Action::Finish { instance, .. } if instance == id) {
            let is_one_of_several = beneath.iter().chain(above).any(LiveStub::is_outside);
            return (is_one_of_several && !above.is_empty())
                .then_some("tell which covered activity from outside has finished");
        }
        let lies_on_another = (beneath.last()).is_some_and(|it| it.is_outside() && self.stays(it));
        let finishes_itself = matches!(self.action, Action::Back);
        (above.iter().any(|it| self.stays(it)) || (lies_on_another && !finishes_itself))
            .then_some("finish an activity from outside without those around it")
    }
}
