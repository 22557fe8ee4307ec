//! The runner's replies as observations.

use std::collections::{BTreeMap, BTreeSet};

use backstack_model::{ActivityId, Event, Flags, InstanceId, Lifecycle, Refusal, TaskId};

use crate::domain::{
    Installed, InstanceView, Observation, RecentTask, TaskView, View, lasting_flags,
};
use crate::host::android::messages::{self, Reply};

/// Those that [`InstanceView::launch_flags`] is about.
const LAUNCH_FLAGS: Flags = Flags::NO_HISTORY
    .union(Flags::BROUGHT_TO_FRONT)
    .union(Flags::LAUNCHED_FROM_HISTORY);

/// Reads the replies of one boot. An error says what is wrong with one.
pub(super) struct Reader {
    activities: BTreeMap<String, ActivityId>,
    /// Those that the manifest declares `noHistory`, which counts as the flag.
    without_history: BTreeSet<ActivityId>,
    instances: BTreeMap<InstanceId, ActivityId>,
    /// Android's ids, in the order first seen. Our numbers count them from 1.
    tasks: Vec<u32>,
}

type Read<T> = Result<T, String>;

impl Reader {
    pub(super) fn new(installed: &Installed) -> Self {
        let names = installed.activities.iter().map(|it| it.name.clone());
        Self {
            activities: names.zip(installed.device.activities()).collect(),
            without_history: (installed.device.activities())
                .filter(|&it| installed.attributes(it).no_history)
                .collect(),
            instances: BTreeMap::new(),
            tasks: Vec::new(),
        }
    }

    pub(super) fn tasks(&self) -> &[u32] {
        &self.tasks
    }

    pub(super) fn read(&mut self, reply: Reply) -> Read<Observation> {
        let (mut events, mut view) = (Vec::new(), View::default());
        for called in &reply.callbacks {
            let (id, _) = self.instance(called.instance, &called.activity, &mut events)?;
            events.push(Event::Callback(id, called.read()?));
        }
        for task in reply.tasks {
            view.tasks.push(self.task(task, &mut events)?);
        }
        for listed in reply.recents {
            let (id, root) = (self.task_id(listed.id), self.activity(&listed.root)?);
            view.recents.push(RecentTask { id, root });
        }
        view.focused_display = reply.focused_display;
        let crashed = reply.error.as_deref() == Some("NullPointerException");
        Ok(Observation {
            view,
            refusal: (reply.error.as_deref().filter(|_| !crashed).map(refusal)).transpose()?,
            crashed,
            events,
            ..Observation::default()
        })
    }

    fn task(&mut self, task: messages::Task, events: &mut Vec<Event>) -> Read<TaskView> {
        let instances = task.activities.into_iter().map(|it| {
            let (id, activity) = self.instance(it.id, &it.activity, events)?;
            let lifecycle = Lifecycle::ALL.into_iter().find(|s| s.name() == it.state);
            let flags = Flags::from_bits_retain(it.flags.cast_unsigned());
            let is_new = events.contains(&Event::Created(id, activity));
            let mut launch_flags = flags & LAUNCH_FLAGS;
            if self.without_history.contains(&activity) {
                launch_flags |= Flags::NO_HISTORY;
            }
            Ok(InstanceView {
                id,
                activity,
                lifecycle: lifecycle.ok_or_else(|| unknown("state", &it.state))?,
                process: it.process,
                launch_flags,
                created_with: lasting_flags(flags).filter(|_| is_new),
                result_to: None,
            })
        });
        Ok(TaskView {
            instances: instances.collect::<Read<_>>()?,
            id: self.task_id(task.id),
            user: task.user,
            display: task.display,
            above_home: task.above_home,
            root: self.activity(&task.root)?,
            document: None,
        })
    }

    /// Notes its creation when it is first seen.
    fn instance(
        &mut self,
        number: u32,
        name: &str,
        events: &mut Vec<Event>,
    ) -> Read<(InstanceId, ActivityId)> {
        let id = InstanceId::new(number).ok_or_else(|| unknown("instance", "0"))?;
        let activity = self.activity(name)?;
        match self.instances.insert(id, activity) {
            None => events.push(Event::Created(id, activity)),
            Some(known) if known == activity => {}
            Some(_) => return Err(format!("instance {number} was of another activity")),
        }
        Ok((id, activity))
    }

    fn task_id(&mut self, androids: u32) -> TaskId {
        let known = self.tasks.iter().position(|&it| it == androids);
        let at = known.unwrap_or_else(|| {
            self.tasks.push(androids);
            self.tasks.len() - 1
        });
        TaskId(at as u32 + 1)
    }

    fn activity(&self, name: &str) -> Read<ActivityId> {
        (self.activities.get(name).copied()).ok_or_else(|| unknown("activity", name))
    }
}

fn refusal(exception: &str) -> Read<Refusal> {
    match exception {
        "ActivityNotFoundException" => Ok(Refusal::ActivityNotFound),
        "SecurityException" => Ok(Refusal::Security),
        "AndroidRuntimeException" => Ok(Refusal::AndroidRuntime),
        "IllegalArgumentException" => Ok(Refusal::IllegalArgument),
        _ => Err(unknown("exception", exception)),
    }
}

fn unknown(kind: &str, name: &str) -> String {
    format!("unknown {kind} `{name}`")
}
