//! What a start does in a task that exists, once that has come to the front.

use super::Step;
use super::launch::Launch;
use crate::state::{Marks, TaskMarks};
use crate::{ActivityId, Event, Flags, InstanceId, LaunchMode, Rule, Switch, TaskId};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    /// The start is over.
    Done,
    /// The start is over, and has cleared down to this instance or moved it to the top.
    Raised(InstanceId),
    /// A new instance is wanted, because of this rule.
    WantsInstance(Rule),
}

impl Outcome {
    pub(super) const PUSH: Self = Self::WantsInstance(Rule::Push);

    fn wants_instance(self) -> bool {
        matches!(self, Self::WantsInstance(_))
    }
}

type Top = (InstanceId, ActivityId);

/// What [`Step::clear_above`] left.
enum Cleared {
    Nothing,
    InstanceToo,
    DownTo { kept: InstanceId, was_top: bool },
}

impl Step<'_> {
    pub(super) fn enter_callers_task(&mut self, task: TaskId, launch: &mut Launch<'_>) -> Outcome {
        let top = self.present_top(task);
        self.clear(task, launch)
            .or_else(|| self.reorder(task, launch))
            .or_else(|| self.identity_on_top(task, launch, top))
            .unwrap_or(Outcome::PUSH)
    }

    /// Without `NEW_TASK`, Android has settled on a new instance before it reads the other flags.
    pub(super) fn enter_named_task(&mut self, task: TaskId, launch: &mut Launch<'_>) -> Outcome {
        let cleared = self.clear(task, launch);
        if !launch.has(Flags::NEW_TASK) {
            let wanted = cleared.filter(|outcome| outcome.wants_instance());
            return wanted.unwrap_or(Outcome::PUSH);
        }
        let outcome = cleared.or_else(|| self.reorder(task, launch));
        outcome.unwrap_or_else(|| {
            if self.aims_at_identity(task, launch) {
                self.end(Rule::NamedTask)
            } else {
                Outcome::PUSH
            }
        })
    }

    pub(super) fn enter_found_task(&mut self, task: TaskId, launch: &mut Launch<'_>) -> Outcome {
        let cleared_early = (self.has(Switch::FoundTaskClearedTwice)
            && self.wants_clear_top(launch))
        .then(|| self.clear_top(task, launch));
        let mut top = self.present_top(task);
        if launch.has(Flags::RESET_TASK_IF_NEEDED) {
            self.reset(task, launch);
            if self.has(Switch::TopJudgedAfterReset) {
                top = self.present_top(task);
            }
        }
        let cleared = match cleared_early {
            Some(first) => self.clear_again(task, launch, first),
            None => self.clear(task, launch),
        };
        let reorders = !self.has(Switch::NoReorderInFoundTask);
        cleared
            .or_else(|| reorders.then(|| self.reorder(task, launch)).flatten())
            .or_else(|| self.identity_on_top(task, launch, top))
            .or_else(|| self.start_nothing(task, launch))
            .unwrap_or(Outcome::PUSH)
    }

    fn clear(&mut self, task: TaskId, launch: &mut Launch<'_>) -> Option<Outcome> {
        let emptied = self.clear_task(task, launch);
        emptied.or_else(|| {
            self.wants_clear_top(launch)
                .then(|| self.clear_top(task, launch))
        })
    }

    fn clear_task(&mut self, task: TaskId, launch: &Launch<'_>) -> Option<Outcome> {
        launch.clears_task().then(|| {
            self.while_clearing(task, |step| step.finish_all(step.task_at(task)));
            self.offer_intent(self.task_at(task), launch);
            Outcome::WantsInstance(Rule::ClearTask)
        })
    }

    fn while_clearing(&mut self, task: TaskId, clear: impl FnOnce(&mut Self)) {
        (self.reused, self.resume_deferred) = (Some(task), true);
        clear(self);
        (self.reused, self.resume_deferred) = (None, false);
    }

    fn wants_clear_top(&self, launch: &Launch<'_>) -> bool {
        launch.target.mode.clears_top()
            || launch.has(Flags::CLEAR_TOP)
            || self.is_document_case(launch)
    }

    fn is_document_case(&self, launch: &Launch<'_>) -> bool {
        launch.reopens_document() && !self.has(Switch::DocumentClearsNothing)
    }

    pub(super) fn clear_top(&mut self, task: TaskId, launch: &mut Launch<'_>) -> Outcome {
        match self.clear_above(task, launch) {
            Cleared::Nothing => Outcome::PUSH,
            Cleared::InstanceToo => Outcome::WantsInstance(Rule::ClearTopReplaces),
            Cleared::DownTo { kept, was_top } => {
                self.hand_intent_to(self.instance_at(kept), launch);
                self.trace.decide(if launch.target.mode.clears_top() {
                    Rule::LaunchModeClears
                } else if launch.has(Flags::CLEAR_TOP) {
                    Rule::ClearTopReuses
                } else {
                    Rule::DocumentClears
                });
                if was_top {
                    Outcome::Done
                } else {
                    Outcome::Raised(kept)
                }
            }
        }
    }

    /// The second of two clearings. The intent, if anyone gets it, went with the `first`.
    fn clear_again(
        &mut self,
        task: TaskId,
        launch: &Launch<'_>,
        first: Outcome,
    ) -> Option<Outcome> {
        if launch.clears_task() {
            return self.clear_task(task, launch);
        }
        let for_document_only = !launch.has(Flags::CLEAR_TOP) && !launch.target.mode.clears_top();
        if for_document_only && self.has(Switch::DocumentClearsThenGoesOn) {
            return None;
        }
        Some(
            match (self.clear_above(task, launch), first.wants_instance()) {
                (Cleared::Nothing, false) => Outcome::PUSH,
                (Cleared::InstanceToo, _) => Outcome::WantsInstance(Rule::ClearTopReplaces),
                (Cleared::Nothing, true) | (Cleared::DownTo { .. }, false) => first,
                (Cleared::DownTo { .. }, true) => self.end(Rule::ResetArrives),
            },
        )
    }

    fn clear_above(&mut self, task: TaskId, launch: &Launch<'_>) -> Cleared {
        let position = self.task_at(task);
        let Some(at) = self.topmost_instance(position, launch) else {
            return Cleared::Nothing;
        };
        let replaced = launch.target.mode == LaunchMode::Standard
            && !launch.has(Flags::SINGLE_TOP)
            && !self.is_document_case(launch);
        let kept = self.state.instances[at].id;
        let was_top = self.state.top_of(position) == Some(at);
        let lowest = at + usize::from(!replaced);
        let ids = self.ids((lowest..self.state.tasks[position].span().end).rev());
        self.while_clearing(task, |step| ids.iter().for_each(|&id| step.finish(id)));
        if replaced {
            Cleared::InstanceToo
        } else {
            Cleared::DownTo { kept, was_top }
        }
    }

    pub(super) fn reorder(&mut self, task: TaskId, launch: &mut Launch<'_>) -> Option<Outcome> {
        if !launch.has(Flags::REORDER_TO_FRONT) {
            return None;
        }
        let task = self.task_at(task);
        let Some(at) = self.topmost_instance(task, launch) else {
            return Some(Outcome::PUSH);
        };
        let (id, span) = (self.state.instances[at].id, self.state.tasks[task].span());
        if self.state.top_of(task) != Some(at) {
            self.trace.note(Event::Reordered(id));
        }
        self.state.instances[at..span.end].rotate_left(1);
        self.after_change(task);
        if self.has(Switch::ReorderedTakenForRoot) && span.len() > 1 {
            self.state.tasks[task]
                .marks
                .insert(TaskMarks::TOP_TAKEN_FOR_ROOT);
        }
        self.send_intent(span.end - 1, launch);
        self.trace.decide(Rule::Reorder);
        Some(if at + 1 == span.end {
            Outcome::Done
        } else {
            Outcome::Raised(id)
        })
    }

    /// `top` may be from before a reset, which can have moved or finished it.
    fn identity_on_top(
        &mut self,
        task: TaskId,
        launch: &mut Launch<'_>,
        top: Option<Top>,
    ) -> Option<Outcome> {
        let (top, activity) = top?;
        let applies = launch.request.is_none()
            && self.aims_at_identity(task, launch)
            && launch.aims_at(self.device.activity(activity))
            && launch.is_single_top();
        applies.then(|| {
            if let Some(at) = self.state.position(top) {
                self.hand_intent_to(at, launch);
            }
            self.end(Rule::IdentityOnTop)
        })
    }

    /// An intent for the root is offered to its task too.
    fn hand_intent_to(&mut self, at: usize, launch: &mut Launch<'_>) {
        let task = self.state.holder(at);
        if self.state.tasks[task].has(TaskMarks::RELINQUISHES) && self.root(task) == Some(at) {
            self.offer_intent(task, launch);
        }
        self.send_intent(at, launch);
    }

    /// The two cases in which a found task only comes to the front.
    fn start_nothing(&mut self, task: TaskId, launch: &Launch<'_>) -> Option<Outcome> {
        let position = self.task_at(task);
        if self.aims_at_identity(task, launch) {
            let (old, new) = (
                self.state.tasks[position].identity,
                launch.origin(Marks::empty()),
            );
            let equal = old.filter == new.filter
                && (self.packages_equal(old, new) || !self.has(Switch::TaskIntentHasPackage));
            return equal.then(|| self.end(Rule::IdentityAlike));
        }
        launch.has(Flags::RESET_TASK_IF_NEEDED).then(|| {
            if !self.state.tasks[position].has(TaskMarks::WAS_RESET) {
                self.offer_intent(position, launch);
            }
            self.end(Rule::ResetStartsNothing)
        })
    }

    fn aims_at_identity(&self, task: TaskId, launch: &Launch<'_>) -> bool {
        launch.aims_at(self.identity_of(self.task_at(task)))
    }

    fn topmost_instance(&self, task: usize, launch: &Launch<'_>) -> Option<usize> {
        let mut span = self.state.tasks[task].span();
        span.rfind(|&at| self.state.instances[at].is_live() && launch.aims_at(self.activity_at(at)))
    }

    fn present_top(&self, task: TaskId) -> Option<Top> {
        let top = &self.state.instances[self.state.top_of(self.task_at(task))?];
        Some((top.id, top.activity()))
    }

    fn end(&mut self, rule: Rule) -> Outcome {
        self.trace.decide(rule);
        Outcome::Done
    }
}
