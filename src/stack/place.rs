//! The second half of a start: which task, what becomes of that task, and which instance.
//!
//! This is `ActivityStarter` of API 34, on the stack's own records. The host plays no part here.

use std::sync::Arc;

use super::delivery::Payload;
use super::prepare::PreparedStart;
use super::reconcile::Step;
use super::record::{Launch, Record, Task, Visibility};
use super::request::is_single;
use super::state::State;
use super::{Outcome, Stack};
use crate::{ActivityId, ActivityResult, Flags, LaunchMode, StartError, TaskId};

/// The existing task that a start goes into.
#[derive(Clone, Copy)]
struct Chosen {
    task: TaskId,
    /// It came from the search, and is not simply the caller's.
    found: bool,
}

impl Stack {
    pub(super) fn place(&mut self, start: PreparedStart) -> Result<Outcome, StartError> {
        let chosen = self.state.choose_task(&start);
        if let Some(outcome) = chosen.and_then(|it| self.state.recycle_task(it, &start)) {
            return Ok(outcome);
        }
        if let Some(top) = self.state.reusable_top(&start) {
            if let Some(pending) = &start.pending_result {
                self.state.send_result(pending, ActivityResult::CANCELED);
            }
            return Ok(self.state.reuse(top, &start.launch));
        }
        let slot = self
            .ensure_process(&start.launch.activity.process)
            .ok_or(StartError::OutOfSlots)?;
        let state = &mut self.state;
        match chosen {
            None => state.create_task(&start),
            Some(chosen) => state.finish_other_single_instance(&start.launch, chosen.task),
        }
        let place = state.tasks.len() - 1;
        let (task, index) = (state.tasks[place].id, state.tasks[place].activities.len());
        let resets = chosen.is_none() && start.launch.has(Flags::RESET_TASK_IF_NEEDED);
        let resets = resets.then(|| start.launch.clone());
        let id = state.add_record(Record {
            pending_result: start.pending_result,
            ..Record::new(start.launch, task, slot)
        });
        state.attach(id, place, index);
        if let Some(launch) = resets {
            state.reset_front_task(&launch.activity);
        }
        Ok(Outcome::Created(id))
    }
}

impl PreparedStart {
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
    fn choose_task(&self, start: &PreparedStart) -> Option<Chosen> {
        let launch = &*start.launch;
        if start.stays_with_caller() {
            let task = self.task(self.record(start.caller?).task)?;
            return Some(Chosen {
                task: task.id,
                found: false,
            });
        }
        let task = match launch.activity.mode() {
            mode if launch.has(Flags::MULTIPLE_TASK) && !is_single(mode) => None,
            LaunchMode::SingleInstance => self.task(self.record(self.instance_of(launch)?).task),
            LaunchMode::SingleInstancePerTask => self.find_task(launch).filter(|task| {
                task.activities
                    .first()
                    .is_some_and(|&bottom| self.is_instance(bottom, launch))
            }),
            _ => self.find_task(launch),
        }?;
        Some(Chosen {
            task: task.id,
            found: true,
        })
    }

    /// The frontmost task with this identity, or failing that with this affinity.
    fn find_task(&self, launch: &Launch) -> Option<&Task> {
        let open = |task: &&Task| {
            let top = task.top().map(|id| self.record(id).activity().mode());
            top != Some(LaunchMode::SingleInstance)
        };
        let same_identity = |task: &&Task| {
            task.identity.activity.is(&launch.activity)
                && task.identity.document() == launch.document()
        };
        let same_affinity = |task: &&Task| {
            !launch.is_document()
                && !task.identity.is_document()
                && launch.activity.has_affinity(&task.root_affinity)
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

    /// A `singleInstance` activity that joins an existing task does not live on in another.
    fn finish_other_single_instance(&mut self, launch: &Launch, task: TaskId) {
        if launch.activity.mode() != LaunchMode::SingleInstance {
            return;
        }
        if let Some(other) = self
            .instance_of(launch)
            .filter(|&it| self.record(it).task != task)
        {
            self.finish(other, ActivityResult::CANCELED);
        }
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
    fn recycle_task(
        &mut self,
        Chosen { task, found }: Chosen,
        start: &PreparedStart,
    ) -> Option<Outcome> {
        let launch = &*start.launch;
        if found {
            let marked = launch.has(Flags::TASK_ON_HOME);
            let was_marked = std::mem::replace(&mut self.task_mut(task)?.on_home, marked);
            // Home's place is only inferred, so a new mark always starts home.
            if marked && !was_marked {
                self.put_home_in_front();
            }
        }
        self.bring_to_front(task);
        let old_top = self.top()?;
        let top_was_instance = self.is_instance(old_top, launch);
        let resets = found && launch.has(Flags::RESET_TASK_IF_NEEDED);
        if resets {
            self.reset_front_task(&launch.activity);
        }
        let identity = &self.front()?.identity;
        if launch.has(Flags::NEW_TASK | Flags::CLEAR_TASK) {
            self.clear_front_task_from(0);
            None
        } else if launch.clears_top() {
            self.clear_top(launch)
        } else if launch.has(Flags::REORDER_TO_FRONT) {
            self.reorder(launch)
        } else if !identity.activity.is(&launch.activity) {
            resets.then_some(Outcome::TaskToFront)
        } else if launch.is_single_top() && top_was_instance && start.pending_result.is_none() {
            Some(self.reuse(old_top, launch))
        } else {
            (found && identity.filter_equals(launch)).then_some(Outcome::TaskToFront)
        }
    }

    fn clear_top(&mut self, launch: &Launch) -> Option<Outcome> {
        let index = self.topmost_instance(launch)?;
        let replaced = launch.activity.mode() == LaunchMode::Standard
            && !launch.has(Flags::SINGLE_TOP)
            && !launch.reopens_document();
        if replaced {
            self.clear_front_task_from(index);
            return None;
        }
        self.clear_front_task_from(index + 1);
        Some(self.reuse(self.top()?, launch))
    }

    fn reorder(&mut self, launch: &Launch) -> Option<Outcome> {
        let index = self.topmost_instance(launch)?;
        let place = self.tasks.len() - 1;
        let activities = &mut self.tasks[place].activities;
        let id = activities[index];
        activities[index..].rotate_left(1);
        if let Some(position) = &mut self.record_mut(id).position {
            position.reordered = true;
        }
        self.update_identity(place);
        Some(self.reuse(id, launch))
    }

    /// The top of the front task, if its process has not died, and the start is single-top and aims at it.
    fn reusable_top(&self, start: &PreparedStart) -> Option<ActivityId> {
        let launch = &*start.launch;
        let skipped = start.caller.filter(|_| launch.has(Flags::PREVIOUS_IS_TOP));
        let top = *self
            .front()?
            .activities
            .iter()
            .rfind(|&&id| Some(id) != skipped)?;
        (launch.is_single_top()
            && self.is_instance(top, launch)
            && self.record(top).visibility != Visibility::ProcessDied)
            .then_some(top)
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
        let on_home = identity.has(Flags::NEW_TASK | Flags::TASK_ON_HOME);
        if on_home && self.front().is_some() {
            self.put_home_in_front();
            self.steps.push_back(Step::Home);
        }
        self.tasks.push(Task {
            on_home,
            ..Task::new(id, identity)
        });
        self.steps.push_back(Step::Reconcile(id));
    }
}
