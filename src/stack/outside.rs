//! Activities from outside the container, such as a chooser, that join a guest's task.
//!
//! One has a record, so that Android's rules count it. It has no slot, no token and no stub class:
//! the stack cannot move it, and can finish it only along with everything above it.

use std::sync::Arc;

use super::Stack;
use super::prepare::PreparedStart;
use super::record::{CachedFlag, Launch, PendingResult, Record, StubPosition};
use super::state::State;
use crate::resolve::Declared;
use crate::{
    ActivityId, ActivityResult, Command, Error, Intent, RecentTask, ResultRequest, Slot, Time,
};

/// Beyond the last slot of any configuration.
const NO_SLOT: Slot = Slot(u16::MAX);

impl Record {
    pub(super) fn is_outside(&self) -> bool {
        self.slot == NO_SLOT
    }

    /// Whether the host takes the result of this record, `id`, to the caller. It does for an
    /// activity from outside, unless the caller has been re-created since, and so has a later id.
    pub(super) fn is_routed_by_host(&self, id: ActivityId) -> bool {
        self.is_outside() && self.pending_result.as_ref().is_some_and(|it| it.to < id)
    }
}

impl Stack {
    /// A guest is about to start an activity that is installed on the host, and that will join its
    /// task. Run the commands, and then pass the guest's call on to the host before any other call.
    ///
    /// The host routes the result, and [`sync`](Self::sync) notices when the activity has finished,
    /// for which it needs [`RecentTask::top`]. Until then the activity keeps its task alive, covers
    /// the guests unless `translucent`, and is cleared with them. No query shows it.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownActivity`] if the caller has finished.
    pub fn start_outside(
        &mut self,
        now: Time,
        caller: ActivityId,
        request: Option<ResultRequest>,
        translucent: bool,
    ) -> Result<Vec<Command>, Error> {
        let state = &mut self.state;
        let (caller, record) = state.live_guest(caller)?;
        let (task, calling) = (record.task, record.activity());
        let activity = Declared::outside(calling.user(), translucent);
        let launch = Launch {
            intent: Intent::to(activity.info.component().clone()),
            activity: Arc::new(activity),
            from_launcher_icon: false,
            sender: None,
            digest: 0,
        };
        let pending_result = request.map(|request| PendingResult {
            to: caller,
            calling_activity: calling.info.component().clone(),
            request,
        });
        let start = PreparedStart {
            launch: Arc::new(launch.with_digest()),
            caller: Some(caller),
            from_home: false,
            pending_result: pending_result.map(Arc::new),
            starter: 0,
        };
        if let Some(id) = state.add_to_callers_task(start, NO_SLOT) {
            let position = StubPosition::new(task, 0, state.next_number());
            state.record_mut(id).position = Some(position);
            if let Some(task) = state.task_mut(task) {
                task.confirmed = CachedFlag(false);
            }
        }
        Ok(self.flush(now))
    }
}

impl State {
    /// Puts an activity from outside that a reset has reparented back where the host has it, unless
    /// it has finished since.
    pub(super) fn undo_reparenting(&mut self, id: ActivityId) {
        let Some((from, _)) = self.locate(id) else {
            return;
        };
        // No task may be left empty.
        let position = (self.record(id).position).filter(|_| self.tasks[from].activities.len() > 1);
        let Some((own, place)) = position.and_then(|it| Some((it, self.place_of(it.task)?))) else {
            return self.finish(id, ActivityResult::CANCELED);
        };
        let is_beneath = |&it: &ActivityId| {
            (self.record(it).position_in(own.task)).is_some_and(|it| it.z_order < own.z_order)
        };
        let beneath = self.tasks[place].activities.iter().rposition(is_beneath);
        self.detach(id);
        self.attach(id, place, beneath.map_or(0, |it| it + 1));
        self.tasks[place].confirmed = CachedFlag(false);
    }

    /// The activities from outside that a task's entry may lack, the likeliest first. The list
    /// names only the top, and of the others the highest is taken to have finished.
    pub(super) fn finished_outside_activities(
        &self,
        place: usize,
        listed: &RecentTask,
    ) -> Vec<ActivityId> {
        let stubs = self.stubs_bottom_first(place);
        let is_outside = |id: &ActivityId| self.record(*id).is_outside();
        let top_first = || stubs.iter().rev().map(|it| it.id);
        let on_top = top_first().take_while(is_outside).count();
        let one_stays = listed.top.is_none().then(|| on_top.saturating_sub(1));
        let candidates = top_first().filter(is_outside).enumerate();
        let finished = candidates.filter(|&(at, _)| Some(at) != one_stays);
        finished.map(|(_, id)| id).collect()
    }
}
