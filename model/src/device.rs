//! The installed activities at one API level: the entry point of the model.

use crate::installed::{self, Activity};
use crate::levels::Switches;
use crate::rules::Step;
use crate::state::{Marks, TaskMarks};
use crate::{
    Action, ActivityId, Api, Declaration, InstallError, Listing, ProcessId, Refusal, State, Switch,
    Trace,
};

/// The parts of the system that a [`State`] keeps beside the tasks. By default it keeps none, so
/// that what a search does not ask about does not multiply its states.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Options {
    /// Which processes run, and which instances have saved their state.
    pub processes: bool,
    /// Intents and results that wait for a later step to resume their receiver. Off: they are
    /// sent, and then forgotten when the step ends.
    pub deliveries: bool,
    /// The Recents list, with its order and its finished tasks. Off: every live task counts as
    /// listed.
    pub recents: bool,
    /// Recents destroys the live tasks that it displaces or trims. Implies `recents`.
    pub recents_trimming: bool,
    /// Whether each instance was started with `BROUGHT_TO_FRONT` and `LAUNCHED_FROM_HISTORY`, and
    /// whether a flag that its intent gains later is its task's too.
    pub launch_flags: bool,
    /// An app that is out of sight has none of the exemptions that let it start an activity.
    pub blocks_background_starts: bool,
    /// Calls about an instance or a task come from another process of its app, as a container's do.
    /// Off: they come from the instance's own, which is started first if it has died.
    pub calls_from_elsewhere: bool,
}

impl Options {
    /// Keeps everything that can be observed, and lets Android neither trim tasks nor drop starts.
    pub fn detailed() -> Self {
        Self {
            processes: true,
            deliveries: true,
            recents: true,
            launch_flags: true,
            ..Self::default()
        }
    }

    /// The flags of a task's intent that some rule or caller can read.
    fn marks_of_identity(self, any_relinquishes: bool) -> Marks {
        let mut marks =
            Marks::DOCUMENT | Marks::NEW_TASK | Marks::ON_HOME | Marks::EXCLUDED_FROM_RECENTS;
        marks.set(Marks::RESET, any_relinquishes);
        if self.recents {
            marks |= Marks::MULTIPLE_TASK | Marks::RETAINED_IN_RECENTS | self.marks_of_instance();
        }
        marks
    }

    /// Those of an instance's, unless it can lend a task its identity.
    pub(crate) fn marks_of_instance(self) -> Marks {
        let mut marks = Marks::DOCUMENT | Marks::NO_HISTORY;
        marks.set(
            Marks::BROUGHT_TO_FRONT | Marks::FROM_HISTORY,
            self.launch_flags,
        );
        marks
    }
}

/// A task that exists before the first action.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct GivenTask {
    /// The activity whose intent created the task. A first instance of it is the one so created.
    pub root: ActivityId,
    /// Whether that intent was the launcher's, rather than a plain one with `NEW_TASK`.
    pub launcher: bool,
    /// The instances, bottom to top.
    pub activities: Vec<ActivityId>,
}

/// Android at one API level, with some activities installed for every user.
///
/// Methods that describe an [`ActivityId`] or [`ProcessId`] panic if it is not of this device.
#[derive(Debug, Clone)]
pub struct Device {
    api: Api,
    options: Options,
    declarations: Vec<Declaration>,
    targets: Vec<ActivityId>,
    pub(crate) switches: Switches,
    pub(crate) activities: Vec<Activity>,
    pub(crate) any_relinquishes: bool,
    pub(crate) marks_of_identity: Marks,
}

impl Device {
    /// Installs `declarations`. Their places become their [`ActivityId`]s.
    ///
    /// # Errors
    ///
    /// [`InstallError`] for a repeated name, an alias without a target, or too many declarations.
    pub fn new(
        api: Api,
        declarations: &[Declaration],
        mut options: Options,
    ) -> Result<Self, InstallError> {
        options.recents |= options.recents_trimming;
        let switches = Switches::of(api);
        let targets = installed::targets(declarations)?;
        let activities = installed::resolve(declarations, &targets, switches);
        let any_relinquishes = activities.iter().any(|activity| activity.relinquishes);
        Ok(Self {
            api,
            options,
            declarations: declarations.to_vec(),
            targets,
            switches,
            any_relinquishes,
            marks_of_identity: options.marks_of_identity(any_relinquishes),
            activities,
        })
    }

    /// The state in which only home shows.
    pub fn home(&self) -> State {
        let mut state = State::home();
        state.tasks[0]
            .marks
            .set(TaskMarks::HAD_KEYS, self.has(Switch::FrontOfDisplayStays));
        if self.options.recents {
            let (task, shown) = (*state.front(), false);
            state.recents.listings.push(Listing { task, shown });
        }
        state
    }

    /// The settled state with `tasks` in front of home, back to front, in user 0.
    ///
    /// # Errors
    ///
    /// [`Refusal::ActivityNotFound`] if a task names an activity that is not installed.
    pub fn given(&self, tasks: &[GivenTask]) -> Result<State, Refusal> {
        let mut state = self.home();
        Step::new(self, &mut state, &mut Trace::rules_only()).give(tasks)?;
        Ok(state)
    }

    /// [`apply`](Self::apply), then [`settle`](Self::settle).
    ///
    /// # Errors
    ///
    /// As for `apply`.
    pub fn step(
        &self,
        state: &mut State,
        action: &Action,
        trace: &mut Trace,
    ) -> Result<(), Refusal> {
        let mut step = Step::new(self, state, trace);
        let outcome = step.apply(action);
        step.settle();
        outcome
    }

    /// Does what the system does before the call of `action` returns, and adds to `trace`. The
    /// tasks change and the first callbacks go out, but no app has answered yet.
    /// [`Action::Launch`] and [`Action::Return`] settle at home first.
    ///
    /// # Errors
    ///
    /// A [`Refusal`]. Usually `state` is then unchanged. But `startActivities` has started the
    /// intents before the refused one, and a refused start can cancel or drop a request for a
    /// result; in those cases `state` has been settled.
    pub fn apply(
        &self,
        state: &mut State,
        action: &Action,
        trace: &mut Trace,
    ) -> Result<(), Refusal> {
        let mut step = Step::new(self, state, trace);
        let outcome = step.apply(action);
        if outcome.is_err() && step.has_acted() {
            step.settle();
        } else {
            step.suspend();
        }
        outcome
    }

    /// Runs the lifecycle until every instance is in the state that its place calls for.
    pub fn settle(&self, state: &mut State, trace: &mut Trace) {
        Step::new(self, state, trace).settle();
    }

    /// Its API level.
    pub fn api(&self) -> Api {
        self.api
    }

    /// What its states keep.
    pub fn options(&self) -> Options {
        self.options
    }

    /// What was installed.
    pub fn declarations(&self) -> &[Declaration] {
        &self.declarations
    }

    /// Every activity and alias.
    pub fn activities(&self) -> impl ExactSizeIterator<Item = ActivityId> + Clone + use<> {
        (0..self.activities.len() as u16).map(ActivityId)
    }

    /// The activity or alias with this name.
    pub fn find(&self, name: &str) -> Option<ActivityId> {
        self.activities().find(|&id| self.name(id) == name)
    }

    /// The name of an activity or alias.
    pub fn name(&self, activity: ActivityId) -> &str {
        &self.declarations[activity.index()].name
    }

    /// The target of an alias. An activity is its own target.
    pub fn target(&self, activity: ActivityId) -> ActivityId {
        self.targets[activity.index()]
    }

    /// The name of an activity's affinity, if it has one.
    pub fn affinity(&self, activity: ActivityId) -> Option<String> {
        self.declarations[self.target(activity).index()].affinity_name()
    }

    /// The process in which an activity runs.
    pub fn process(&self, activity: ActivityId) -> ProcessId {
        self.activity(activity).process
    }

    /// The name of a process.
    pub fn process_name(&self, process: ProcessId) -> String {
        let member = self.activities().find(|&id| self.process(id) == process);
        let member = member.expect("the process is of this device");
        self.declarations[self.target(member).index()].process_name()
    }

    pub(crate) fn activity(&self, id: ActivityId) -> &Activity {
        &self.activities[id.index()]
    }

    pub(crate) fn has(&self, switch: Switch) -> bool {
        self.switches.has(switch)
    }
}
