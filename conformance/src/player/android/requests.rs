//! Moves as the runner's requests.

use backstack_model::{Action, ActivityId, Caller, GivenTask, InstanceId, Intent, Start, TaskId};

use crate::domain::{Halt, Installed, Move, View};
use crate::host::android::messages::{self, Activity, Request};

/// No manifest can declare it.
const NOT_INSTALLED: &str = "\0NotInstalled";

pub(super) struct Writer<'a> {
    installed: &'a Installed,
    /// Android's id of each task, by our number for it.
    tasks: &'a [u32],
}

impl<'a> Writer<'a> {
    pub(super) fn new(installed: &'a Installed, tasks: &'a [u32]) -> Self {
        Self { installed, tasks }
    }

    pub(super) fn reset(&self, given: &[GivenTask]) -> Request<'a> {
        let options = self.installed.device.options();
        let given = given.iter().map(|task| messages::GivenTask {
            root: self.name(task.root),
            launcher: task.launcher,
            activities: task.activities.iter().map(|&it| self.name(it)).collect(),
        });
        Request::Reset {
            activities: self.installed.activities.iter().map(Activity).collect(),
            recents_trimming: options.recents_trimming,
            blocks_background_starts: options.blocks_background_starts,
            given: given.collect(),
        }
    }

    /// `None` for a delay or a fault of a container's host, which natively changes nothing.
    pub(super) fn request(&self, step: &Move, view: &View) -> Result<Option<Request<'a>>, Halt> {
        let (action, conditions) = match step {
            Move::Act(action, conditions) => (action, conditions),
            Move::Stop(_) => return Err(unsupported("the runner cannot stop an app")),
            _ => return Ok(None),
        };
        if conditions.dropped || conditions.missed_swaps > 1 || conditions.slots_full {
            return Err(unsupported("Android cannot be made to drop a start"));
        }
        if conditions.implicit {
            return Err(unsupported("the runner resolves no implicit intent"));
        }
        Ok(Some(match *action {
            Action::Launch { activity, user } => Request::Launch {
                activity: self.name(activity),
                user,
            },
            Action::Start(ref start) => Request::Start(self.start(start, &[], view)?),
            Action::StartAll {
                ref first,
                ref rest,
            } => Request::StartAll(self.start(first, rest, view)?),
            Action::Back => Request::Back,
            Action::ScreenOff => Request::ScreenOff,
            Action::ScreenOn => Request::ScreenOn,
            Action::Home => Request::Home,
            Action::Finish {
                instance,
                result_code,
            } => Request::Finish {
                instance: live_instance(instance, view)?,
                result_code,
            },
            Action::Return(task) => Request::Recents {
                task: self.live_or_recent(task, view)?,
            },
            Action::Swipe(task) => Request::Swipe {
                task: self.live_or_recent(task, view)?,
            },
            Action::MoveToFront(task) => Request::MoveToFront {
                task: self.live(task, view)?,
            },
            Action::MoveToBack(task) => Request::MoveToBack {
                task: self.live(task, view)?,
            },
            Action::Kill { activity, user } if activity != ActivityId::UNKNOWN => Request::Kill {
                activity: self.name(activity),
                user,
            },
            _ => return Err(unsupported("Android cannot be asked this")),
        }))
    }

    fn start(
        &self,
        start: &Start,
        rest: &[Intent],
        view: &View,
    ) -> Result<messages::Start<'a>, Halt> {
        let from = match start.caller {
            Caller::Instance(id) => messages::Caller::Instance(live_instance(id, view)?),
            Caller::Task(id) if rest.is_empty() => messages::Caller::Task(self.live(id, view)?),
            Caller::Context(member) => {
                let declared = self.installed.activities.get(member.index());
                let declared = declared.ok_or_else(|| unsupported("no app is there to call"))?;
                messages::Caller::Context(&declared.package)
            }
            _ => return Err(unsupported("`AppTask` has no `startActivities`")),
        };
        let intents = [&start.intent].into_iter().chain(rest);
        Ok(messages::Start {
            from,
            intents: intents.map(|intent| self.intent(intent)).collect(),
            request_code: start.request_code,
            finish_caller: start.finish_caller,
            user: start.user,
            display: start.display,
        })
    }

    fn intent(&self, intent: &Intent) -> messages::Intent<'a> {
        let parts = self.installed.filters.parts(intent.filter);
        messages::Intent {
            activity: self.name(intent.target),
            flags: intent.flags.bits().cast_signed(),
            action: parts.action,
            data: parts.data,
            mime_type: parts.mime_type,
            categories: parts.categories,
            package: self.installed.intent_package(intent),
        }
    }

    fn name(&self, activity: ActivityId) -> &'a str {
        let declared = self.installed.activities.get(activity.index());
        declared.map_or(NOT_INSTALLED, |it| &it.name)
    }

    fn live(&self, task: TaskId, view: &View) -> Result<u32, Halt> {
        self.task(task, view.top_of(task).is_some())
    }

    fn live_or_recent(&self, task: TaskId, view: &View) -> Result<u32, Halt> {
        let is_listed = view.recents.iter().any(|it| it.id == task);
        self.task(task, is_listed || view.top_of(task).is_some())
    }

    fn task(&self, task: TaskId, is_there: bool) -> Result<u32, Halt> {
        let id = is_there.then(|| self.tasks[task.0 as usize - 1]);
        id.ok_or_else(|| Halt::Impossible("the task has gone".to_owned()))
    }
}

fn live_instance(id: InstanceId, view: &View) -> Result<u32, Halt> {
    let live = view.find(id).map(|_| id.get());
    live.ok_or_else(|| Halt::Impossible("the instance is not live".to_owned()))
}

fn unsupported(why: &str) -> Halt {
    Halt::Unsupported(why.to_owned())
}
