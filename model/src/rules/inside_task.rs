//! What a start does in a task that exists. That task comes to the front first, so the rules below
//! all speak of the front task.

use super::Step;
use super::launch::Launch;
use crate::state::TaskMarks;
use crate::{ActivityId, Event, Flags, InstanceId, LaunchMode, Rule, Switch};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    /// The start is over.
    Done,
    /// A new instance is wanted, because of this rule.
    WantsInstance(Rule),
}

impl Outcome {
    pub(super) const PUSH: Self = Self::WantsInstance(Rule::Push);
}

type Top = (InstanceId, ActivityId);

/// What [`Step::clear_above`] left.
enum Cleared {
    Nothing,
    InstanceToo,
    DownTo(usize),
}

impl Step<'_> {
    pub(super) fn enter_callers_task(&mut self, task: usize, launch: &mut Launch<'_>) -> Outcome {
        self.note_if_brought_to_front(task, launch);
        self.bring_forward_for_start(task);
        let top = self.present_top();
        self.clear(launch)
            .or_else(|| self.reorder(launch))
            .or_else(|| self.identity_on_top(launch, top))
            .unwrap_or(Outcome::PUSH)
    }

    /// Without `NEW_TASK`, Android has settled on a new instance before it reads the other flags.
    pub(super) fn enter_named_task(&mut self, task: usize, launch: &mut Launch<'_>) -> Outcome {
        self.note_if_brought_to_front(task, launch);
        self.bring_forward_for_start(task);
        let cleared = self.clear(launch);
        if !launch.has(Flags::NEW_TASK) {
            return cleared
                .filter(|&outcome| outcome != Outcome::Done)
                .unwrap_or(Outcome::PUSH);
        }
        cleared.or_else(|| self.reorder(launch)).unwrap_or_else(|| {
            if self.aims_at_identity(launch) {
                self.end(Rule::NamedTask)
            } else {
                Outcome::PUSH
            }
        })
    }

    pub(super) fn enter_found_task(&mut self, task: usize, launch: &mut Launch<'_>) -> Outcome {
        self.note_if_brought_to_front(task, launch);
        self.bring_found_task_forward(task, launch);
        let cleared_early = (self.has(Switch::FoundTaskClearedTwice)
            && self.wants_clear_top(launch))
        .then(|| self.clear_top(launch));
        let mut top = self.present_top();
        if launch.has(Flags::RESET_TASK_IF_NEEDED) {
            self.reset(launch);
            if self.has(Switch::TopJudgedAfterReset) {
                top = self.present_top();
            }
        }
        let cleared = match cleared_early {
            Some(first) => self.clear_again(launch, first),
            None => self.clear(launch),
        };
        let reorders = !self.has(Switch::NoReorderInFoundTask);
        cleared
            .or_else(|| reorders.then(|| self.reorder(launch)).flatten())
            .or_else(|| self.identity_on_top(launch, top))
            .or_else(|| self.start_nothing(launch))
            .unwrap_or(Outcome::PUSH)
    }

    fn note_if_brought_to_front(&self, task: usize, launch: &mut Launch<'_>) {
        if task != self.state.front_position() {
            launch.set(Flags::BROUGHT_TO_FRONT, true);
        }
    }

    fn clear(&mut self, launch: &Launch<'_>) -> Option<Outcome> {
        self.clear_task(launch)
            .or_else(|| self.wants_clear_top(launch).then(|| self.clear_top(launch)))
    }

    fn clear_task(&mut self, launch: &Launch<'_>) -> Option<Outcome> {
        launch.clears_task().then(|| {
            self.finish_from(self.state.front().span().start);
            Outcome::WantsInstance(Rule::ClearTask)
        })
    }

    fn wants_clear_top(&self, launch: &Launch<'_>) -> bool {
        launch.target.mode.clears_top()
            || launch.has(Flags::CLEAR_TOP)
            || self.is_document_case(launch)
    }

    fn is_document_case(&self, launch: &Launch<'_>) -> bool {
        launch.reopens_document() && !self.has(Switch::DocumentClearsNothing)
    }

    pub(super) fn clear_top(&mut self, launch: &Launch<'_>) -> Outcome {
        match self.clear_above(launch) {
            Cleared::Nothing => Outcome::PUSH,
            Cleared::InstanceToo => Outcome::WantsInstance(Rule::ClearTopReplaces),
            Cleared::DownTo(kept) => {
                self.send_intent(kept, launch);
                self.end(if launch.target.mode.clears_top() {
                    Rule::LaunchModeClears
                } else if launch.has(Flags::CLEAR_TOP) {
                    Rule::ClearTopReuses
                } else {
                    Rule::DocumentClears
                })
            }
        }
    }

    /// The second of two clearings. The intent, if anyone gets it, went with the `first`.
    fn clear_again(&mut self, launch: &Launch<'_>, first: Outcome) -> Option<Outcome> {
        if launch.clears_task() {
            return self.clear_task(launch);
        }
        let for_document_only = !launch.has(Flags::CLEAR_TOP) && !launch.target.mode.clears_top();
        if for_document_only && self.has(Switch::DocumentClearsThenGoesOn) {
            return None;
        }
        Some(match (self.clear_above(launch), first) {
            (Cleared::Nothing, Outcome::Done) => Outcome::PUSH,
            (Cleared::Nothing, wanted) => wanted,
            (Cleared::InstanceToo, _) => Outcome::WantsInstance(Rule::ClearTopReplaces),
            (Cleared::DownTo(_), Outcome::Done) => Outcome::Done,
            (Cleared::DownTo(_), _) => self.end(Rule::ResetArrives),
        })
    }

    fn clear_above(&mut self, launch: &Launch<'_>) -> Cleared {
        let Some(at) = self.topmost_instance(launch) else {
            return Cleared::Nothing;
        };
        let replaced = launch.target.mode == LaunchMode::Standard
            && !launch.has(Flags::SINGLE_TOP)
            && !self.is_document_case(launch);
        if replaced {
            self.finish_from(at);
            Cleared::InstanceToo
        } else {
            self.finish_from(at + 1);
            Cleared::DownTo(at)
        }
    }

    pub(super) fn reorder(&mut self, launch: &Launch<'_>) -> Option<Outcome> {
        if !launch.has(Flags::REORDER_TO_FRONT) {
            return None;
        }
        let Some(at) = self.topmost_instance(launch) else {
            return Some(Outcome::PUSH);
        };
        let (task, top) = (self.state.front_position(), self.state.instances.len() - 1);
        if at != top {
            self.trace
                .note(Event::Reordered(self.state.instances[at].id));
            self.state.instances[at..].rotate_left(1);
            self.after_change(task);
        }
        if self.has(Switch::ReorderedTakenForRoot) && self.state.front().span().len() > 1 {
            self.state.tasks[task]
                .marks
                .insert(TaskMarks::TOP_TAKEN_FOR_ROOT);
        }
        self.send_intent(top, launch);
        Some(self.end(Rule::Reorder))
    }

    /// `top` may be from before a reset, which can have moved or finished it.
    fn identity_on_top(&mut self, launch: &Launch<'_>, top: Option<Top>) -> Option<Outcome> {
        let (top, activity) = top?;
        let applies = launch.request.is_none()
            && self.aims_at_identity(launch)
            && launch.aims_at(self.device.activity(activity))
            && launch.is_single_top();
        applies.then(|| {
            if let Some(at) = self.state.position(top) {
                self.send_intent(at, launch);
            }
            self.end(Rule::IdentityOnTop)
        })
    }

    /// The two cases in which a found task only comes to the front.
    fn start_nothing(&mut self, launch: &Launch<'_>) -> Option<Outcome> {
        if self.aims_at_identity(launch) {
            let alike = self.state.front().identity.filter == launch.filter;
            alike.then(|| self.end(Rule::IdentityAlike))
        } else {
            let was_reset = launch.has(Flags::RESET_TASK_IF_NEEDED);
            was_reset.then(|| self.end(Rule::ResetStartsNothing))
        }
    }

    fn aims_at_identity(&self, launch: &Launch<'_>) -> bool {
        launch.aims_at(self.identity_of(self.state.front_position()))
    }

    fn topmost_instance(&self, launch: &Launch<'_>) -> Option<usize> {
        let mut span = self.state.front().span();
        span.rfind(|&at| launch.aims_at(self.activity_at(at)))
    }

    fn present_top(&self) -> Option<Top> {
        self.state.top().map(|top| (top.id, top.activity()))
    }

    fn end(&mut self, rule: Rule) -> Outcome {
        self.trace.decide(rule);
        Outcome::Done
    }
}
