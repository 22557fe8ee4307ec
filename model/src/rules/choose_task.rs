//! Which task a start goes to.

use super::Step;
use super::launch::{Launch, Source};
use crate::state::Marks;
use crate::{Filter, Flags, LaunchMode, Rule, Switch};

/// The chosen task, by position.
#[derive(Debug, Clone, Copy)]
pub(super) enum Destination {
    Callers(usize),
    Named(usize),
    Found(usize),
    New,
}

impl Step<'_> {
    pub(super) fn choose_task(&mut self, launch: &Launch<'_>) -> Destination {
        if let Source::Task(id) = launch.source
            && let Some(task) = self.state.task_position(id)
        {
            self.trace.fire(Rule::NamedTask);
            return Destination::Named(task);
        }
        if (launch.request.is_some() || !launch.has(Flags::NEW_TASK))
            && let Some(task) = self.callers_task(launch)
        {
            self.trace.fire(match launch.request {
                Some(_) => Rule::CallersTaskForResult,
                None => Rule::CallersTask,
            });
            return Destination::Callers(task);
        }
        self.find_task(launch)
            .map_or(Destination::New, Destination::Found)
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
        let (task, rule) = match mode {
            LaunchMode::SingleInstance => {
                let instance = self.single_instance(launch)?;
                (self.state.holder(instance), Rule::FoundByInstance)
            }
            _ => self.search_tasks(launch)?,
        };
        let bottom = self.state.tasks[task].span().start;
        if mode == LaunchMode::SingleInstancePerTask && !launch.aims_at(self.activity_at(bottom)) {
            self.trace.fire(Rule::PerTaskRejects);
            return None;
        }
        self.trace.fire(rule);
        Some(task)
    }

    /// The frontmost instance of the target in any of the user's tasks.
    pub(super) fn single_instance(&self, launch: &Launch<'_>) -> Option<usize> {
        (0..self.state.instances.len()).rfind(|&at| {
            let activity = self.activity_at(at);
            let hidden = activity.is_alias && self.has(Switch::AliasHidesSingleInstance);
            launch.aims_at(activity) && self.state.instances[at].user == launch.user && !hidden
        })
    }

    /// Identity beats affinity wherever the two tasks are. What a task holds plays no part.
    fn search_tasks(&self, launch: &Launch<'_>) -> Option<(usize, Rule)> {
        let is_document = launch.has(Flags::NEW_DOCUMENT);
        let filter = if is_document {
            launch.filter
        } else {
            Filter::PLAIN
        };
        let mut by_affinity = None;
        for (at, task) in self.state.tasks.iter().enumerate().rev() {
            let open = |top| self.activity_at(top).mode != LaunchMode::SingleInstance;
            if task.user != launch.user || !task.top().is_some_and(open) {
                continue;
            }
            let affinity_applies = !is_document
                && !task.identity.has(Marks::DOCUMENT)
                && task.first_affinity.is_some();
            let same_affinity = affinity_applies && task.first_affinity == launch.target.affinity;
            if affinity_applies && self.has(Switch::OnePassTaskSearch) {
                if same_affinity {
                    return Some((at, Rule::FoundByAffinity));
                }
            } else if launch.aims_at(self.identity_of(at))
                && task.identity.document() == filter.data
            {
                return Some((at, Rule::FoundByIdentity));
            } else if same_affinity {
                by_affinity.get_or_insert((at, Rule::FoundByAffinity));
            }
        }
        by_affinity
    }
}
