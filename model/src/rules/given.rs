//! Setting up tasks directly, without the actions that would lead to them.

use super::Step;
use super::launch::{Launch, Source};
use crate::state::Marks;
use crate::{Filter, Flags, GivenTask, Intent, Refusal, Switch};

impl<'a> Step<'a> {
    pub(crate) fn give(&mut self, tasks: &[GivenTask]) -> Result<(), Refusal> {
        let mut named = tasks
            .iter()
            .flat_map(|task| task.activities.iter().chain([&task.root]));
        if named.any(|id| id.index() >= self.device.activities.len()) {
            return Err(Refusal::ActivityNotFound);
        }
        for task in tasks.iter().filter(|task| !task.activities.is_empty()) {
            self.give_task(task);
        }
        Ok(())
    }

    /// Each instance shows for a moment, as if the one beneath it had started it.
    fn give_task(&mut self, given: &GivenTask) {
        let creator = if given.launcher {
            self.fixed_up(Intent::launcher(given.root), Source::Home)
        } else {
            let intent = Intent::new(given.root, Flags::NEW_TASK, Filter::PLAIN);
            self.fixed_up(intent, Source::Context)
        };
        let (at, identity) = (
            self.state.tasks.len(),
            creator.origin(self.device.marks_of_identity),
        );
        let task = self.create_task(at, identity, 0, 0);
        let mut beneath = None;
        for &activity in &given.activities {
            let source = beneath.map_or(Source::Task(task), Source::Instance);
            if let Some(top) = beneath.filter(|_| !self.has(Switch::OnlyReuseRewritesLaunchSource))
            {
                self.rewrite_launch_source(top, source);
            }
            beneath = Some(if beneath.is_none() && activity == given.root {
                let root = self.place(task, &creator);
                self.share_intent(self.instance_at(root));
                root
            } else {
                let plain = Intent::new(activity, Flags::empty(), Filter::PLAIN);
                let mut launch = Launch::new(self.device, plain, source, 0);
                self.apply_document_mode(&mut launch);
                self.place(task, &launch)
            });
            self.state.recents.trim_due = false;
            self.settle_sparing(Marks::NO_HISTORY);
        }
    }

    fn fixed_up(&mut self, intent: Intent, source: Source) -> Launch<'a> {
        let mut launch = Launch::new(self.device, intent, source, 0);
        self.fix_up_flags(&mut launch);
        launch
    }
}
