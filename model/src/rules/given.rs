//! Setting up tasks directly, without the actions that would lead to them.

use super::Step;
use super::launch::{Launch, Source};
use crate::{Filter, Flags, GivenTask, Intent, Refusal};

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

    fn give_task(&mut self, given: &GivenTask) {
        let creator = if given.launcher {
            self.fixed_up(Intent::launcher(given.root), Source::Home)
        } else {
            self.fixed_up(
                Intent::new(given.root, Flags::NEW_TASK, Filter::PLAIN),
                Source::Context,
            )
        };
        let origin = creator.origin(self.device.options());
        self.create_task(self.state.tasks.len(), origin, 0, 0);
        self.list_as_most_recent();
        for (height, &activity) in given.activities.iter().enumerate() {
            if height == 0 && activity == given.root {
                self.push(&creator);
            } else {
                let plain = Intent::new(activity, Flags::empty(), Filter::PLAIN);
                let launch = self.fixed_up(plain, Source::Context);
                self.push(&launch);
            }
            self.show_as_it_is();
        }
    }

    fn fixed_up(&mut self, intent: Intent, source: Source) -> Launch<'a> {
        let mut launch = Launch::new(self.device, intent, source, 0);
        self.fix_up_flags(&mut launch);
        launch
    }
}
