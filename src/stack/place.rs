//! The second half of a start: which task, what becomes of that task, and which instance.
//!
//! This is `ActivityStarter`, on the stack's own records. The host plays no part here.

use std::sync::Arc;

use super::delivery::Payload;
use super::level::TakesLaunchSource;
use super::prepare::PreparedStart;
use super::reconcile::Step;
use super::record::{Launch, Record, Task, Visibility};
use super::request::is_single;
use super::state::State;
use super::{Outcome, Stack};
use crate::resolve::Declared;
use crate::{ActivityId, ActivityResult, Command, Flags, LaunchMode, Slot, StartError, TaskId};

/// The existing task that a start goes into.
#[derive(Clone, Copy)]
struct Chosen {
    task: TaskId,
    /// It came from the search, and is not simply the caller's.
    found: bool,
    was_in_front: bool,
    was_marked: bool,
    /// Android also takes a task that holds only the skipped caller for one that it has to move.
    counts_as_moved: bool,
}

/// How a start ended.
pub(super) struct Placed {
    pub(super) outcome: Outcome,
    pub(super) reported: Reported,
    /// Android begins none for a start that moves and creates nothing.
    pub(super) has_transition: bool,
}

/// `ActivityStarter.mLastStartActivityRecord`, from which `startActivities` makes its next start.
pub(super) enum Reported {
    Instance(ActivityId),
    /// A record of this activity that was put in no task.
    Unused(Arc<Declared>),
}

/// What the flags made of a task that needs no new instance.
struct Recycled {
    outcome: Outcome,
    /// `ActivityStarter.mMovedToTopActivity`
    moved_to_top: Option<ActivityId>,
}

impl From<Outcome> for Recycled {
    fn from(outcome: Outcome) -> Self {
        Self {
            outcome,
            moved_to_top: None,
        }
    }
}

impl Stack {
    pub(super) fn place(&mut self, mut start: PreparedStart) -> Result<Placed, StartError> {
        // A front task that is emptied below keeps the focus, unless it was uncovered.
        let early = (!self.state.is_front_uncovered).then(|| self.state.choose_task(&start));
        // Android looks at what shows as it removes one that does not run, before the start covers that.
        if self.state.finish_other_single_instance(&start) && self.state.steps.is_empty() {
            let host = self.state.front_over_unstarted().and_then(Task::host);
            self.commands.extend(host.map(Command::MoveTaskToFront));
        }
        let chosen = early.unwrap_or_else(|| self.state.choose_task(&start));
        if chosen.is_some_and(|it| it.counts_as_moved) {
            Launch::set(&mut start.launch, Flags::BROUGHT_TO_FRONT, true);
        }
        if let Some(placed) = chosen.and_then(|it| self.state.recycle_task(it, &start)) {
            self.state.is_front_uncovered = false;
            self.state.restart_beneath_top();
            return Ok(placed);
        }
        if let Some(top) = self.state.reusable_top(&start) {
            self.state.end_emptied_front_task();
            if let Some(pending) = &start.pending_result {
                self.state.send_result(pending, ActivityResult::CANCELED);
            }
            let reported = if self.state.level.reports_reused_top() {
                Reported::Instance(top)
            } else {
                Reported::Unused(start.launch.activity.clone())
            };
            let outcome = self.state.reuse(top, &start.launch);
            return Ok(Placed {
                outcome,
                reported,
                has_transition: self.state.starters.has_raised(start.starter),
            });
        }
        let slot = self
            .ensure_process(&start.launch.activity.process)
            .ok_or(StartError::OutOfSlots)?;
        let state = &mut self.state;
        if chosen.is_none() {
            state.create_task(&start);
        }
        let resets = chosen.is_none() && start.launch.has(Flags::RESET_TASK_IF_NEEDED);
        let resets = resets.then(|| start.launch.clone());
        let id = state.add_to_front_task(start, slot, chosen);
        if let Some(launch) = resets {
            state.reset_front_task(&launch.activity);
        }
        Ok(Placed {
            outcome: Outcome::Created(id),
            reported: Reported::Instance(id),
            has_transition: true,
        })
    }
}

impl PreparedStart {
    /// The activity that does not count as the top.
    fn skipped(&self) -> Option<ActivityId> {
        self.caller
            .filter(|_| self.launch.has(Flags::PREVIOUS_IS_TOP))
    }

    fn stays_with_caller(&self) -> bool {
        self.pending_result.is_some() || !self.launch.has(Flags::NEW_TASK)
    }
}

impl Launch {
    fn is_single_top(&self) -> bool {
        self.has(Flags::SINGLE_TOP) || self.activity.mode() == LaunchMode::SingleTop
    }

    fn reopens_document(&self) -> bool {
        self.is_document() && !self.has(Flags::MULTIPLE_TASK)
    }

    fn clears_top(&self) -> bool {
        self.has(Flags::CLEAR_TOP)
            || self.reopens_document()
            || !matches!(
                self.activity.mode(),
                LaunchMode::Standard | LaunchMode::SingleTop
            )
    }
}

impl State {
    /// A start without flags of a standard activity that has no other instance.
    pub(super) fn add_to_callers_task(
        &mut self,
        start: PreparedStart,
        slot: Slot,
    ) -> Option<ActivityId> {
        let chosen = self.choose_task(&start)?;
        let is_wanted = self.recycle_task(chosen, &start).is_none();
        is_wanted.then(|| self.add_to_front_task(start, slot, Some(chosen)))
    }

    fn add_to_front_task(
        &mut self,
        start: PreparedStart,
        slot: Slot,
        chosen: Option<Chosen>,
    ) -> ActivityId {
        self.is_front_uncovered = false;
        let place = self.tasks.len() - 1;
        let (task, index) = (self.tasks[place].id, self.tasks[place].activities.len());
        let id = self.add_record(Record {
            pending_result: start.pending_result,
            ..Record::new(start.launch, task, slot)
        });
        self.attach(id, place, index);
        if let Some(chosen) = chosen {
            self.move_to_front_again(chosen);
        }
        id
    }

    fn choose_task(&self, start: &PreparedStart) -> Option<Chosen> {
        let launch = &*start.launch;
        if start.stays_with_caller() {
            return Some(self.chosen(self.task_of(start.caller?)?, start));
        }
        let task = match launch.activity.mode() {
            mode if launch.has(Flags::MULTIPLE_TASK) && !is_single(mode) => None,
            LaunchMode::SingleInstance => self.task_of(self.instance_of(launch)?),
            LaunchMode::SingleInstancePerTask => self.find_task(launch).filter(|task| {
                task.activities
                    .first()
                    .is_some_and(|&bottom| self.is_instance(bottom, launch))
            }),
            _ => self.find_task(launch),
        }?;
        Some(self.chosen(task, start))
    }

    fn chosen(&self, task: &Task, start: &PreparedStart) -> Chosen {
        let was_in_front = self.front().is_some_and(|it| it.id == task.id);
        Chosen {
            task: task.id,
            found: !start.stays_with_caller(),
            was_in_front,
            was_marked: task.on_home,
            counts_as_moved: !was_in_front
                || (task.activities.iter()).all(|&it| Some(it) == start.skipped()),
        }
    }

    /// `Task.moveToFront` on the chosen task, which is there already.
    fn move_to_front_again(&mut self, chosen: Chosen) {
        // Home's place is only inferred, so a new mark always starts home.
        if chosen.was_in_front && !chosen.was_marked && self.front().is_some_and(|it| it.on_home) {
            self.put_home_in_front();
            self.bring_to_front(chosen.task);
        } else {
            self.put_home_beneath_marked_front();
        }
    }

    fn task_of(&self, id: ActivityId) -> Option<&Task> {
        self.task(self.record(id).task)
    }

    /// `LAUNCH_ADJACENT` looks for an activity, and not at the tasks' identities or affinities.
    fn find_task(&self, launch: &Launch) -> Option<&Task> {
        if !launch.has(Flags::LAUNCH_ADJACENT) {
            self.find_task_by_identity(launch)
        } else if launch.activity.mode() == LaunchMode::SingleTask {
            self.task_of(self.instance_of(launch)?)
        } else {
            let has_equal_intent = |&id: &ActivityId| self.record(id).launch.filter_equals(launch);
            self.task_of(self.front_to_back().find(has_equal_intent)?)
        }
    }

    /// The frontmost task with this identity, or failing that with this affinity.
    fn find_task_by_identity(&self, launch: &Launch) -> Option<&Task> {
        let open = |task: &&Task| {
            let top = task.top().map(|id| self.record(id).activity().mode());
            top != Some(LaunchMode::SingleInstance)
        };
        let same_identity = |task: &&Task| task.is_ideal_for(launch);
        let same_affinity = |task: &&Task| {
            !launch.is_document()
                && task.document_intent().is_none()
                && (self.level).has_affinity(&launch.activity, task.root_affinity.as_deref())
        };
        let tasks = self.tasks.iter().rev();
        (tasks.clone().filter(same_identity).find(open))
            .or_else(|| tasks.filter(same_affinity).find(open))
    }

    fn is_instance(&self, id: ActivityId, launch: &Launch) -> bool {
        self.record(id).activity().is(&launch.activity)
    }

    fn instance_of(&self, launch: &Launch) -> Option<ActivityId> {
        self.front_to_back()
            .find(|&id| self.is_instance(id, launch))
    }

    /// A `singleInstance` activity that joins its caller's task does not live on in another. Tells
    /// whether there was one that did not run.
    fn finish_other_single_instance(&mut self, start: &PreparedStart) -> bool {
        if start.launch.activity.mode() == LaunchMode::SingleInstance
            && start.stays_with_caller()
            && let Some(task) = start.caller.and_then(|it| self.task_of(it))
            && let Some(other) = self.instance_of(&start.launch)
            && self.record(other).task != task.id
        {
            self.destroy(other);
            return !self.record(other).is_attached();
        }
        false
    }

    /// The index of the topmost instance in the front task.
    fn topmost_instance(&self, launch: &Launch) -> Option<usize> {
        self.front()?
            .activities
            .iter()
            .rposition(|&id| self.is_instance(id, launch))
    }

    /// Brings the chosen task to the front and applies the flags to it. Gives `None` if a new
    /// instance is wanted; the task may then be empty until that is in place.
    fn recycle_task(&mut self, chosen: Chosen, start: &PreparedStart) -> Option<Placed> {
        let Chosen { task, found, .. } = chosen;
        let place = self.place_of(task)?;
        let old_top = self.tasks[place].top()?;
        let takes_launch_source = self.level.takes_launch_source();
        if takes_launch_source == TakesLaunchSource::OldTop {
            self.record_mut(old_top).set_launch_source(start.from_home);
        }
        if found {
            self.mark_on_home(place, start.launch.has(Flags::TASK_ON_HOME));
        }
        if chosen.was_in_front {
            self.steps.push_back(Step::Reconcile(task));
        } else {
            self.bring_to_front(task);
        }
        let recycled = self.comply_with_flags(start, found, old_top)?;
        // `Task.moveTaskToFront` leaves a task in front as it is only if it has the resumed activity.
        let is_resumed =
            self.last_visible.first() == Some(&old_top) && self.record(old_top).is_attached();
        if !chosen.counts_as_moved || (chosen.was_in_front && !is_resumed) {
            self.move_to_front_again(chosen);
        }
        let has_raised = recycled.moved_to_top.is_some();
        if has_raised && self.level.remembers_raised_instance() {
            self.starters.note_raised(start.starter);
        }
        let moved = (recycled.moved_to_top).filter(|_| self.level.reports_moved_instance());
        let reported = moved.or(self.live(old_top).map_or(self.top(), |_| Some(old_top)))?;
        if takes_launch_source == TakesLaunchSource::Reported {
            self.record_mut(reported).set_launch_source(start.from_home);
        }
        Some(Placed {
            outcome: recycled.outcome,
            reported: Reported::Instance(reported),
            has_transition: !chosen.was_in_front
                || has_raised
                || self.starters.has_raised(start.starter),
        })
    }

    /// `ActivityStarter.complyActivityFlags`, on the front task.
    fn comply_with_flags(
        &mut self,
        start: &PreparedStart,
        found: bool,
        old_top: ActivityId,
    ) -> Option<Recycled> {
        let launch = &start.launch;
        let resets = found && launch.has(Flags::RESET_TASK_IF_NEEDED);
        if resets {
            self.reset_front_task(&launch.activity);
        }
        let place = self.tasks.len() - 1;
        let identity = &self.tasks[place].identity;
        if launch.has(Flags::NEW_TASK | Flags::CLEAR_TASK) {
            self.clear_front_task();
            self.tasks[place].adopt(launch, None);
            None
        } else if launch.clears_top() {
            self.clear_top(launch)
        } else if launch.has(Flags::REORDER_TO_FRONT) {
            self.reorder(launch)
        } else if !identity.activity.is(&launch.activity) {
            if resets && !self.tasks[place].root_was_reset() {
                self.tasks[place].adopt(launch, None);
            }
            resets.then_some(Outcome::TaskToFront.into())
        } else if launch.is_single_top()
            && self.is_instance(old_top, launch)
            && start.pending_result.is_none()
        {
            self.adopt_if_root(place, old_top, launch);
            Some(self.reuse(old_top, launch).into())
        } else {
            (found && identity.intent.is_alike(&launch.intent))
                .then_some(Outcome::TaskToFront.into())
        }
    }

    fn clear_top(&mut self, launch: &Arc<Launch>) -> Option<Recycled> {
        let index = self.topmost_instance(launch)?;
        let replaced = launch.activity.mode() == LaunchMode::Standard
            && !launch.has(Flags::SINGLE_TOP)
            && !launch.reopens_document();
        if replaced {
            self.clear_front_task_from(index);
            return None;
        }
        let (place, top) = (self.tasks.len() - 1, self.top()?);
        self.clear_front_task_from(index + 1);
        let id = self.top()?;
        self.adopt_if_root(place, id, launch);
        Some(Recycled {
            outcome: self.reuse(id, launch),
            moved_to_top: (id != top).then_some(id),
        })
    }

    fn reorder(&mut self, launch: &Launch) -> Option<Recycled> {
        let index = self.topmost_instance(launch)?;
        let (place, top) = (self.tasks.len() - 1, self.top()?);
        let activities = &mut self.tasks[place].activities;
        let id = activities[index];
        activities[index..].rotate_left(1);
        if let Some(position) = &mut self.record_mut(id).position {
            position.reordered = true;
        }
        self.update_identity(place);
        Some(Recycled {
            outcome: self.reuse(id, launch),
            moved_to_top: (id != top || self.is_beneath_undestroyed(id)).then_some(id),
        })
    }

    /// The top of the focused task, if it runs, and the start is single-top and aims at it.
    fn reusable_top(&self, start: &PreparedStart) -> Option<ActivityId> {
        let launch = &*start.launch;
        let is_focusable = |it: &&Task| !(self.is_front_uncovered && it.activities.is_empty());
        let top = *(self.tasks[self.behind_home..].iter().rfind(is_focusable)?)
            .activities
            .iter()
            .rfind(|&&id| Some(id) != start.skipped())?;
        // What an earlier call left on top runs before the user can tap again.
        let runs = self.record(top).is_attached()
            || (self.record(top).visibility == Visibility::NeverShown
                && self.last_top == Some(top));
        (launch.is_single_top() && self.is_instance(top, launch) && runs).then_some(top)
    }

    fn reuse(&mut self, id: ActivityId, launch: &Launch) -> Outcome {
        // A reset may have finished the instance that was on top before it.
        if self.live(id).is_none() {
            return Outcome::TaskToFront;
        }
        self.enqueue_delivery(id, Payload::NewIntent(launch.intent.clone()));
        Outcome::Reused(id)
    }

    /// Puts an empty task in front. After `finish(); startActivity(..)` by the last activity of a
    /// task, Android would still have had that task, so this one takes over its identity.
    fn create_task(&mut self, start: &PreparedStart) {
        let caller = start.caller.filter(|_| start.stays_with_caller());
        let inherited = caller.and_then(|id| self.record(id).ended_task.as_ref());
        let identity = Arc::clone(inherited.unwrap_or(&start.launch));
        let id = TaskId(self.next_number());
        if identity.returns_to_home() && self.front().is_some() {
            self.put_home_in_front();
            self.steps.push_back(Step::Home);
        }
        self.tasks.push(Task::new(id, identity));
        self.steps.push_back(Step::Reconcile(id));
    }
}
