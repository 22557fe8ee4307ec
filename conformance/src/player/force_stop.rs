//! A force stop on the model, where it can only mean that tasks go and processes die.
//!
//! What becomes of a task with activities of two apps is up to Android's activity manager, which
//! the runner does not have. So that is not modelled.

use backstack_model::{Action, ActivityId, Device, Refusal, State, TaskView, Trace};

use crate::domain::{ForceStop, Removal};

impl ForceStop {
    /// Whether it stops this activity, for its user.
    pub(crate) fn stops(self, device: &Device, activity: ActivityId) -> bool {
        let app = |id: ActivityId| device.declarations().get(id.index()).map(|it| &it.package);
        self.removal == Removal::User || app(activity) == app(self.member)
    }

    fn tasks<'a>(self, device: &'a Device, state: &'a State) -> impl Iterator<Item = TaskView<'a>> {
        let holds_one = move |task: &TaskView| members(*task).any(|it| self.stops(device, it));
        (state.tasks().filter(move |it| it.user() == self.user)).filter(holds_one)
    }

    pub(super) fn objection(self, device: &Device, state: &State) -> Option<&'static str> {
        let is_shared = |task| !members(task).all(|it| self.stops(device, it));
        let shares_a_uid = (device.declarations().iter()).any(|it| it.shared_user_id.is_some());
        if self.tasks(device, state).any(is_shared) || shares_a_uid {
            Some("an app that shares a task or a user id cannot be stopped")
        } else if state.tasks().any(TaskView::is_marked_on_home) {
            Some("no app can be stopped while a task is marked by `TASK_ON_HOME`")
        } else {
            None
        }
    }

    pub(super) fn apply(
        self,
        device: &Device,
        state: &mut State,
        trace: &mut Trace,
    ) -> Result<(), Refusal> {
        if state.is_screen_off() {
            return Err(Refusal::ScreenIsOff);
        }
        for task in Vec::from_iter(self.tasks(device, state).map(TaskView::id)) {
            device.apply(state, &Action::Swipe(task), trace)?;
        }
        device.settle(state, trace);
        let user = self.user;
        let stopped = device.activities().filter(|&it| self.stops(device, it));
        for activity in stopped.filter(|_| device.options().processes) {
            device.apply(state, &Action::Kill { activity, user }, trace)?;
        }
        device.settle(state, trace);
        Ok(())
    }
}

fn members(task: TaskView<'_>) -> impl Iterator<Item = ActivityId> {
    (task.instances().iter().map(|it| it.activity())).chain([task.identity()])
}
