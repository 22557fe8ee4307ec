//! Actions that lead to a `given` state. A container has no other way to be put in one.

use backstack_model::{
    Action, ActivityId, Caller, Device, Flags, GivenTask, InstanceId, Options, Start, State, Trace,
};

/// `None` if no such actions are found. Android itself cannot reach every state one can write.
pub(super) fn actions_to(device: &Device, tasks: &[GivenTask]) -> Option<Vec<Action>> {
    let device = Device::new(device.api(), device.declarations(), Options::default()).ok()?;
    let mut builder = Builder {
        device: &device,
        state: device.home(),
        actions: Vec::new(),
    };
    // An icon tap cannot ask for a task of its own, so those go first.
    let mut order: Vec<usize> = (0..tasks.len()).collect();
    order.sort_by_key(|&at| !tasks[at].launcher);
    let built = order
        .into_iter()
        .map(|at| Some((at, builder.build(&tasks[at])?)));
    let mut built: Vec<(usize, InstanceId)> = built.collect::<Option<_>>()?;
    built.sort_unstable();
    let goal = device.given(tasks).ok()?;
    for (_, member) in built {
        if builder.state != goal {
            builder.act(Action::MoveToFront(builder.state.task_of(member)?.id()))?;
        }
    }
    (builder.state == goal).then_some(builder.actions)
}

struct Builder<'a> {
    device: &'a Device,
    state: State,
    actions: Vec<Action>,
}

impl Builder<'_> {
    /// Gives the task's top instance.
    fn build(&mut self, task: &GivenTask) -> Option<InstanceId> {
        let (activity, user) = (task.root, 0);
        let own_task = Flags::NEW_TASK | Flags::MULTIPLE_TASK;
        self.act(match task.launcher {
            true => Action::Launch { activity, user },
            false => Start::new(Caller::Context(activity), activity, own_task).into(),
        })?;
        let root = self.state.top()?.id();
        let root_lives = task.activities.first() == Some(&task.root);
        for &activity in &task.activities[usize::from(root_lives)..] {
            self.push(activity)?;
        }
        if !root_lives {
            self.act(Action::Finish {
                instance: root,
                result_code: 0,
            })?;
        }
        Some(self.state.top()?.id())
    }

    fn push(&mut self, activity: ActivityId) -> Option<()> {
        let top = self.state.top()?.id();
        let height = self.state.task_of(top)?.instances().len();
        let adds_one = |start: &Action| {
            let mut after = self.state.clone();
            let stepped = self
                .device
                .step(&mut after, start, &mut Trace::rules_only());
            stepped.is_ok() && (after.task_of(top)).is_some_and(|t| t.instances().len() > height)
        };
        let starts = [Flags::empty(), Flags::PREVIOUS_IS_TOP, Flags::MULTIPLE_TASK]
            .map(|flags| Start::new(Caller::Instance(top), activity, flags).into());
        let start = starts.into_iter().find(adds_one)?;
        self.act(start)
    }

    fn act(&mut self, action: Action) -> Option<()> {
        let mut trace = Trace::rules_only();
        self.device
            .step(&mut self.state, &action, &mut trace)
            .ok()?;
        self.actions.push(action);
        Some(())
    }
}
