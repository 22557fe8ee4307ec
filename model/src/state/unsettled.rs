//! What is under way between an action and the moment at which the system has settled.

use smallvec::SmallVec;

use super::{Instance, InstanceId, Request, State, Task, TaskId, UserId};
use crate::ProcessId;

/// Something that the system will hear of, or has posted to itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Message {
    Paused(InstanceId),
    HomePaused,
    StopAtOnce,
    Destroyed(InstanceId),
    Result { request: Request, result_code: i32 },
}

/// All of it is empty once the system has settled.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct InFlight {
    /// In the order in which they will arrive.
    pub(crate) messages: SmallVec<[Message; 4]>,
    /// How many instances, and home, have yet to report their pause.
    pub(crate) pauses: u32,
    pub(crate) home_resumed: bool,
    /// The processes that have been asked for and have yet to attach.
    pub(crate) starting: SmallVec<[(ProcessId, UserId); 2]>,
    /// The instances that they were asked for.
    pub(crate) awaited: SmallVec<[InstanceId; 2]>,
    /// The instances to stop, or to destroy, once the screen is at rest.
    pub(crate) stopping: SmallVec<[InstanceId; 4]>,
    /// Those of them that no transition holds back.
    pub(crate) stop_at_once: SmallVec<[InstanceId; 4]>,
    /// An app has been resumed, and will report that it is idle.
    pub(crate) app_idle_due: bool,
    pub(crate) home_idle_due: bool,
    /// Home has been covered while it is resumed.
    pub(crate) home_stop_due: bool,
    /// The answers that will never come, and that the system gives up on when all else is done.
    pub(crate) timeouts: SmallVec<[Message; 4]>,
    /// The task that was last resumed with the focus.
    pub(crate) last_resumed: Option<TaskId>,
}

/// What a state holds between `apply` and `settle`, out of its readers' sight.
#[derive(Debug, Clone)]
pub(super) struct Unsettled {
    pub(super) in_flight: InFlight,
    /// With the positions of their tasks and their heights in them, topmost first.
    pub(super) finishing: SmallVec<[(usize, usize, Instance); 2]>,
    /// With their positions, frontmost first.
    pub(super) emptied: SmallVec<[(usize, Task); 1]>,
}

impl State {
    /// Keeps `in_flight`, and sets aside the finishing instances and the tasks with no others.
    pub(crate) fn suspend(&mut self, in_flight: InFlight) {
        let mut unsettled = Box::new(Unsettled {
            in_flight,
            finishing: SmallVec::new(),
            emptied: SmallVec::new(),
        });
        for task in (0..self.tasks.len()).rev() {
            let span = self.tasks[task].span();
            for at in span.clone().rev() {
                if !self.instances[at].is_live() {
                    let instance = self.remove_instance(task, at);
                    unsettled.finishing.push((task, at - span.start, instance));
                }
            }
            if self.tasks[task].span().is_empty() && !self.tasks[task].is_home() {
                unsettled.emptied.push((task, self.tasks.remove(task)));
            }
        }
        self.unsettled = Some(unsettled);
    }

    /// Undoes [`suspend`](Self::suspend).
    #[inline]
    pub(crate) fn reopen(&mut self) -> InFlight {
        let Some(unsettled) = self.unsettled.take() else {
            return InFlight {
                home_resumed: !self.screen_off && self.tasks_on(0).end == self.home_position() + 1,
                last_resumed: (!self.recents.front_is_unnoticed).then(|| self.front().id),
                ..InFlight::default()
            };
        };
        for &(at, task) in unsettled.emptied.iter().rev() {
            self.insert_task(at, task);
        }
        for &(task, height, instance) in unsettled.finishing.iter().rev() {
            self.insert_instance(task, height, instance);
        }
        unsettled.in_flight
    }
}

impl InFlight {
    /// Whether settling would have nothing to do.
    pub(crate) fn is_empty(&self) -> bool {
        self.is_at_rest() && self.timeouts.is_empty()
    }

    pub(crate) fn is_at_rest(&self) -> bool {
        self.messages.is_empty()
            && self.starting.is_empty()
            && self.stopping.is_empty()
            && !self.app_idle_due
            && !self.home_idle_due
            && !self.home_stop_due
    }
}
