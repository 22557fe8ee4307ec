//! Which task a start goes to, and on which display.

use super::Step;
use super::launch::{Launch, Source};
use crate::state::Marks;
use crate::{DisplayId, Filter, Flags, LaunchMode, Rule, Switch, TaskId};

/// How a start came to an existing task.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Choice {
    Callers,
    Named,
    Found,
}

impl Step<'_> {
    /// `None`: a new task is due.
    pub(super) fn choose_task(&mut self, launch: &Launch<'_>) -> Option<(TaskId, Choice)> {
        if let Source::Task(id) = launch.source {
            self.trace.fire(Rule::NamedTask);
            return Some((id, Choice::Named));
        }
        if (launch.request.is_some() || !launch.has(Flags::NEW_TASK))
            && let Some(task) = self.callers_task(launch)
        {
            self.trace.fire(match launch.request {
                Some(_) => Rule::CallersTaskForResult,
                None => Rule::CallersTask,
            });
            return Some((self.state.tasks[task].id, Choice::Callers));
        }
        let task = self.find_task(launch)?;
        Some((self.state.tasks[task].id, Choice::Found))
    }

    /// The display that the start names, or the caller's, or that of its `task`, or that of the
    /// top instance in the caller's process or else in the target's.
    pub(super) fn choose_display(&self, launch: &Launch<'_>, task: Option<TaskId>) -> DisplayId {
        let beside_process = |process| {
            let runs_in_it = |&at: &usize| self.runs_in(at, (process, launch.user));
            let top = (0..self.state.instances.len()).rfind(runs_in_it)?;
            Some(self.state.holder(top))
        };
        let beside = || {
            self.callers_task(launch)
                .or_else(|| Some(self.task_at(task?)))
                .or_else(|| beside_process(launch.sender?.process?))
                .or_else(|| {
                    launch
                        .sender
                        .and_then(|_| beside_process(launch.target.app_process?))
                })
        };
        let beside = || Some(self.state.tasks[beside()?].display);
        let focused = || {
            self.has(Switch::DisplayFollowsFocus)
                .then(|| self.state.focused_display())
        };
        launch.display.or_else(beside).or_else(focused).unwrap_or(0)
    }

    pub(super) fn callers_task(&self, launch: &Launch<'_>) -> Option<usize> {
        Some(self.state.holder(self.state.position(launch.caller()?)?))
    }

    fn find_task(&mut self, launch: &Launch<'_>) -> Option<usize> {
        let mode = launch.target.mode;
        if !mode.is_single_task_or_instance() && launch.has(Flags::MULTIPLE_TASK) {
            self.trace.fire(Rule::MultipleTask);
            return None;
        }
        let (task, rule) = if mode == LaunchMode::SingleInstance {
            let instance = self.frontmost_instance(launch)?;
            (self.state.holder(instance), Rule::FoundByInstance)
        } else if self.is_adjacent(launch) {
            self.trace.fire(Rule::Adjacent);
            (
                self.state.holder(self.adjacent_instance(launch)?),
                Rule::Adjacent,
            )
        } else {
            self.search_tasks(launch)?
        };
        let is_live = |&at: &usize| self.state.instances[at].is_live();
        if mode == LaunchMode::SingleInstancePerTask
            && !launch.aims_at(self.activity_at(self.state.tasks[task].span().find(is_live)?))
        {
            self.trace.fire(Rule::PerTaskRejects);
            return None;
        }
        self.trace.fire(rule);
        Some(task)
    }

    /// The frontmost instance of the target in any of the user's tasks.
    pub(super) fn frontmost_instance(&self, launch: &Launch<'_>) -> Option<usize> {
        self.frontmost(launch, |at| {
            let activity = self.activity_at(at);
            let hidden = activity.is_alias && self.has(Switch::AliasHidesSingleInstance);
            launch.aims_at(activity) && !hidden
        })
    }

    fn is_adjacent(&self, launch: &Launch<'_>) -> bool {
        !self.has(Switch::NoLaunchAdjacent)
            && (launch.caller().is_some() || self.has(Switch::AdjacentNeedsNoCaller))
            && launch.has(Flags::LAUNCH_ADJACENT)
    }

    fn adjacent_instance(&self, launch: &Launch<'_>) -> Option<usize> {
        if launch.target.mode == LaunchMode::SingleTask {
            return self.frontmost_instance(launch);
        }
        let intent = launch.origin(Marks::empty());
        self.frontmost(launch, |at| {
            self.filter_equals(self.state.instances[at].origin, intent)
        })
    }

    fn frontmost(&self, launch: &Launch<'_>, test: impl Fn(usize) -> bool) -> Option<usize> {
        (0..self.state.instances.len()).rfind(|&at| {
            let instance = &self.state.instances[at];
            instance.is_live() && instance.user == launch.user && test(at)
        })
    }

    /// The start's own display comes first. On the others, only identity counts.
    fn search_tasks(&self, launch: &Launch<'_>) -> Option<(usize, Rule)> {
        let all = 0..self.state.tasks.len();
        if self.state.tasks[0].display == self.state.focused_display() && launch.display.is_none() {
            return self.search_among(all, launch);
        }
        // A task that `AppTask` names gives its display, even if Recents has dropped it.
        let named = launch.sender.and_then(|sender| match sender.source {
            Source::Task(id) => Some(id),
            _ => None,
        });
        let own = self.state.tasks_on(self.choose_display(launch, named));
        let by_identity = |&(_, rule): &(usize, Rule)| rule == Rule::FoundByIdentity;
        let here = self.search_among(own, launch);
        let anywhere = || self.search_among(all, launch).filter(by_identity);
        here.filter(by_identity).or_else(anywhere).or(here)
    }

    /// Identity beats affinity wherever the two tasks are. What a task holds plays no part.
    fn search_among(
        &self,
        tasks: std::ops::Range<usize>,
        launch: &Launch<'_>,
    ) -> Option<(usize, Rule)> {
        let is_document = launch.has(Flags::NEW_DOCUMENT);
        let filter = if is_document {
            launch.filter
        } else {
            Filter::PLAIN
        };
        let mut by_affinity = None;
        for at in tasks.rev() {
            let task = &self.state.tasks[at];
            let open = |top| self.activity_at(top).mode != LaunchMode::SingleInstance;
            if task.user != launch.user || !self.state.top_of(at).is_some_and(open) {
                continue;
            }
            let affinity_applies = !is_document
                && !task.identity.has(Marks::DOCUMENT)
                && task.first_affinity.is_some();
            let same_affinity = affinity_applies && task.first_affinity == launch.target.affinity;
            let same_activity =
                launch.aims_at(self.identity_of(at)) || task.made_for == launch.target.counts_as;
            if affinity_applies && self.has(Switch::OnePassTaskSearch) {
                if same_affinity {
                    return Some((at, Rule::FoundByAffinity));
                }
            } else if same_activity && task.identity.document() == filter.data {
                return Some((at, Rule::FoundByIdentity));
            } else if same_affinity {
                by_affinity.get_or_insert((at, Rule::FoundByAffinity));
            }
        }
        by_affinity
    }
}
