//! The actions that a search tries in each state, and how far it goes.

use crate::{
    Action, ActivityId, Caller, Device, DisplayId, Filter, Flags, Instance, Intent, Start, State,
    UserId,
};

/// Which actions a search tries. Back, Home, icon taps and starts from the top are always there.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Alphabet {
    /// The icons to tap.
    pub icons: Vec<ActivityId>,
    /// The activities to start.
    pub targets: Vec<ActivityId>,
    /// Each start is tried with each of these.
    pub flag_sets: Vec<Flags>,
    /// Each start is tried with each of these.
    pub filters: Vec<Filter>,
    /// Who taps icons and starts from a context. Instances also try to start into these users.
    pub users: Vec<UserId>,
    /// Each start is tried with each of these.
    pub displays: Vec<Option<DisplayId>>,
    /// Covered instances start activities too.
    pub from_any_instance: bool,
    /// The target's application context starts it too.
    pub from_context: bool,
    /// `AppTask.startActivity`, on each task.
    pub from_task: bool,
    /// Instances also start for a result.
    pub for_result: bool,
    /// Instances also start and then finish.
    pub finish_caller: bool,
    /// `startActivities` from the top, with each pair of targets and no flags.
    pub start_all: bool,
    /// `finish()` on the top instance.
    pub finish_top: bool,
    /// `finish()` on every instance.
    pub finish_any: bool,
    /// Returning to each task through Recents, and swiping it away.
    pub recents: bool,
    /// Moving each task to the front and to the back.
    pub move_tasks: bool,
    /// The death of each running process.
    pub kill: bool,
    /// The screen goes off, and comes on again.
    pub screen: bool,
}

impl Alphabet {
    /// Taps every icon, starts every activity with no flags, and finishes the top instance.
    pub fn new(device: &Device) -> Self {
        let has_icon = |&id: &ActivityId| device.activity(id).has_icon;
        Self {
            icons: device.activities().filter(has_icon).collect(),
            targets: device.activities().collect(),
            flag_sets: vec![Flags::empty()],
            filters: vec![Filter::PLAIN],
            users: vec![0],
            displays: vec![None],
            from_any_instance: false,
            from_context: false,
            from_task: false,
            for_result: false,
            finish_caller: false,
            start_all: false,
            finish_top: true,
            finish_any: false,
            recents: false,
            move_tasks: false,
            kill: false,
            screen: false,
        }
    }

    /// Every subset of `flags`, the empty one first.
    pub fn every_combination(flags: Flags) -> Vec<Flags> {
        flags.iter().fold(vec![Flags::empty()], |sets, flag| {
            let with_flag = sets.iter().map(|&set| set | flag);
            sets.iter().copied().chain(with_flag).collect()
        })
    }

    /// Appends the actions to try in `state`. Equal states get matching actions in the same order.
    pub fn actions(&self, device: &Device, state: &State, actions: &mut Vec<Action>) {
        self.for_each_without_flags(device, state, |action| match action {
            Action::Start(start) => {
                actions.extend(self.flag_sets.iter().map(|&flags| with_flags(start, flags)));
            }
            other => actions.push(other),
        });
    }

    /// The same, but an [`Action::Start`] stands for one action with each set of flags.
    pub(super) fn for_each_without_flags(
        &self,
        device: &Device,
        state: &State,
        mut each: impl FnMut(Action),
    ) {
        if state.screen_off {
            return each(Action::ScreenOn);
        }
        if self.screen {
            each(Action::ScreenOff);
        }
        each(Action::Back);
        each(Action::Home);
        for &user in &self.users {
            for &activity in &self.icons {
                each(Action::Launch { activity, user });
            }
        }
        self.starts(state, &mut each);
        for instance in actors(state, self.finish_top, self.finish_any) {
            let (instance, result_code) = (instance.id, 0);
            each(Action::Finish {
                instance,
                result_code,
            });
        }
        self.task_actions(state, &mut each);
        for &(process, user) in state.processes().iter().filter(|_| self.kill) {
            if let Some(activity) = device
                .activities()
                .find(|&id| device.process(id) == process)
            {
                each(Action::Kill { activity, user });
            }
        }
    }

    fn starts(&self, state: &State, each: &mut impl FnMut(Action)) {
        for &target in &self.targets {
            let from = |caller| Start::new(caller, target, Flags::empty());
            for instance in actors(state, true, self.from_any_instance) {
                self.starts_from_instance(from(Caller::Instance(instance.id)), instance.user, each);
            }
            for &user in self.users.iter().filter(|_| self.from_context) {
                let user = Some(user);
                self.variants(
                    Start {
                        user,
                        ..from(Caller::Context(target))
                    },
                    each,
                );
            }
            for task in state.tasks().take_while(|_| self.from_task) {
                self.variants(from(Caller::Task(task.id())), each);
            }
            for top in actors(state, self.start_all, false) {
                for &second in &self.targets {
                    let rest = vec![Intent::new(second, Flags::empty(), Filter::PLAIN)];
                    each(Action::StartAll {
                        first: from(Caller::Instance(top.id)),
                        rest,
                    });
                }
            }
        }
    }

    fn starts_from_instance(&self, start: Start, own_user: UserId, each: &mut impl FnMut(Action)) {
        for &request_code in &[None, Some(0)][..=usize::from(self.for_result)] {
            for &finish_caller in &[false, true][..=usize::from(self.finish_caller)] {
                self.variants(
                    Start {
                        request_code,
                        finish_caller,
                        ..start
                    },
                    each,
                );
            }
        }
        for &user in self.users.iter().filter(|&&user| user != own_user) {
            each(
                Start {
                    user: Some(user),
                    ..start
                }
                .into(),
            );
        }
    }

    fn variants(&self, mut start: Start, each: &mut impl FnMut(Action)) {
        for &filter in &self.filters {
            for &display in &self.displays {
                (start.intent.filter, start.display) = (filter, display);
                each(start.into());
            }
        }
    }

    fn task_actions(&self, state: &State, each: &mut impl FnMut(Action)) {
        let live = state.tasks().map(|task| task.id());
        if self.recents {
            let listed = state.recents().map(|listing| listing.task());
            for task in live
                .clone()
                .chain(listed.filter(|&id| state.task(id).is_none()))
            {
                each(Action::Return(task));
                each(Action::Swipe(task));
            }
        }
        if self.move_tasks {
            for task in live {
                each(Action::MoveToFront(task));
                each(Action::MoveToBack(task));
            }
        }
    }
}

pub(super) fn with_flags(mut start: Start, flags: Flags) -> Action {
    start.intent.flags = flags;
    start.into()
}

/// The instances that may act. Only one that exists in a process can.
fn actors(state: &State, top: bool, any: bool) -> impl Iterator<Item = &Instance> {
    let candidates = match state.top() {
        _ if any => state.instances(),
        Some(instance) if top => std::slice::from_ref(instance),
        _ => &[],
    };
    candidates
        .iter()
        .filter(|instance| instance.phase.is_attached())
}

/// The states that a search goes on from. A step that leaves them is still checked.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Bounds {
    /// The most live instances.
    pub instances: usize,
    /// The most tasks beside home, and the most entries in Recents.
    pub tasks: usize,
    /// The most intents and results that wait for a later step.
    pub pending: usize,
}

impl Bounds {
    /// Bounds that let one intent or result wait.
    pub fn new(instances: usize, tasks: usize) -> Self {
        Self {
            instances,
            tasks,
            pending: 1,
        }
    }

    /// Whether `state` is within them.
    pub fn contain(&self, state: &State) -> bool {
        state.instances.len() <= self.instances
            && state.tasks.len() - 1 <= self.tasks
            && state.recents.listings.len() <= self.tasks + 1
            && state.inbox.len() <= self.pending
    }
}
