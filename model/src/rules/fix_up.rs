//! The flags that Android adds and drops before it looks for a task. The order matters: a
//! `NEW_TASK` added before the cancellation costs the caller its result, and one added after
//! does not.

use super::Step;
use super::launch::{Launch, Source};
use crate::{DocumentLaunchMode, Flags, LaunchMode, Rule, Switch};

const DOCUMENT_FLAGS: Flags = Flags::NEW_DOCUMENT.union(Flags::MULTIPLE_TASK);

impl Step<'_> {
    pub(super) fn fix_up_flags(&mut self, launch: &mut Launch<'_>) {
        self.apply_document_mode(launch);
        if launch.target.mode == LaunchMode::SingleInstancePerTask {
            self.add(launch, Flags::NEW_TASK, Rule::NewTaskForPerTask);
        }
        if launch.request.is_some() && launch.has(Flags::NEW_TASK) {
            self.cancel_request(launch.request.take(), Rule::ResultCancelledByNewTask);
        }
        if launch.has(Flags::NEW_DOCUMENT) && launch.request.is_none() {
            self.add(launch, Flags::NEW_TASK, Rule::NewTaskForDocument);
        }
        if launch.target.document_mode == DocumentLaunchMode::Always && launch.has(Flags::NEW_TASK)
        {
            self.add(launch, Flags::MULTIPLE_TASK, Rule::DocumentAlways);
        }
        if let Some(rule) = self.reason_for_new_task(launch) {
            self.add(launch, Flags::NEW_TASK, rule);
        }
    }

    pub(super) fn apply_document_mode(&mut self, launch: &mut Launch<'_>) {
        let mode = launch.target.mode;
        if launch.has(Flags::NEW_DOCUMENT) && mode.is_single_task_or_instance() {
            return self.drop(launch, DOCUMENT_FLAGS, Rule::DocumentDropped);
        }
        match launch.target.document_mode {
            DocumentLaunchMode::None => {}
            DocumentLaunchMode::IntoExisting | DocumentLaunchMode::Always => {
                self.add(launch, Flags::NEW_DOCUMENT, Rule::DocumentByMode);
            }
            DocumentLaunchMode::Never if self.has(Switch::NeverKeepsNewDocument) => {
                self.drop(launch, Flags::MULTIPLE_TASK, Rule::DocumentNever);
            }
            DocumentLaunchMode::Never => {
                if mode != LaunchMode::SingleInstancePerTask || launch.has(Flags::NEW_DOCUMENT) {
                    self.drop(launch, DOCUMENT_FLAGS, Rule::DocumentNever);
                }
            }
        }
    }

    fn reason_for_new_task(&self, launch: &Launch<'_>) -> Option<Rule> {
        let caller = match launch.source {
            Source::Task(_) => return None,
            Source::Home | Source::Context if launch.has(Flags::NEW_TASK) => return None,
            Source::Home | Source::Context => return Some(Rule::NewTaskWithoutCaller),
            Source::Instance(caller) => self.instance_at(caller),
        };
        if self.activity_at(caller).mode == LaunchMode::SingleInstance {
            Some(Rule::NewTaskFromSingleInstance)
        } else if launch.target.mode.is_single_task_or_instance() {
            Some(Rule::NewTaskForLaunchMode)
        } else {
            None
        }
    }

    fn add(&mut self, launch: &mut Launch<'_>, flag: Flags, rule: Rule) {
        launch.set(flag, true);
        self.trace.fire(rule);
    }

    fn drop(&mut self, launch: &mut Launch<'_>, flags: Flags, rule: Rule) {
        if launch.has(flags) {
            launch.set(flags, false);
            self.trace.fire(rule);
        }
    }
}
