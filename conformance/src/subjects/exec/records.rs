//! A subject's own records, as the protocol carries them.

use backstack::{ActivityId, ComponentName, HostTaskId, Slot, UserId};
use serde::{Deserialize, Serialize};

use super::values::State;
use crate::subject::{ActivityRecord, RecordState, Records, TaskRecord};

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(super) struct RecordList {
    tasks: Vec<ListedTaskRecord>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    in_no_task: Vec<ListedActivity>,
    slots: Vec<Slot>,
    pending_launches: usize,
    /// Absent if the subject checks none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    broken_invariants: Option<Vec<String>>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct ListedTaskRecord {
    id: Option<HostTaskId>,
    user: UserId,
    activities: Vec<ListedActivity>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct ListedActivity {
    record: ActivityId,
    slot: Slot,
    state: Option<State>,
    /// Its package and its name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    calling_activity: Option<[String; 2]>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    calling_package: Option<String>,
}

impl RecordList {
    pub(super) fn of(records: Records) -> Self {
        let within = |task| {
            let own = records.activities.iter().filter(|it| it.task == task);
            own.map(|it| {
                let caller = records.callers.iter().find(|caller| caller.of == it.id);
                let activity = caller.and_then(|it| it.activity.as_ref());
                ListedActivity {
                    record: it.id,
                    slot: it.slot,
                    state: it.state.map(State::from),
                    calling_activity: activity
                        .map(|it| [it.package(), it.class()].map(str::to_owned)),
                    calling_package: caller.and_then(|it| it.package.clone()),
                }
            })
            .collect()
        };
        let task = |(place, task): (usize, &TaskRecord)| ListedTaskRecord {
            id: task.host,
            user: task.user,
            activities: within(Some(place)),
        };
        Self {
            tasks: records.tasks.iter().enumerate().map(task).collect(),
            in_no_task: within(None),
            slots: records.slots,
            pending_launches: records.pending_launches,
            broken_invariants: records.invariants.map(|it| Vec::from_iter(it.err())),
        }
    }

    pub(super) fn fill(self, records: &mut Records) {
        let add = |records: &mut Records, task, activities: Vec<ListedActivity>| {
            for it in activities {
                let (id, slot, state) = (it.record, it.slot, it.state.map(RecordState::from));
                records.activities.push(ActivityRecord {
                    id,
                    task,
                    slot,
                    state,
                });
                let caller = (it.calling_activity)
                    .map(|[package, name]| ComponentName::new(&*package, &*name));
                records.add_caller(id, caller.as_ref(), it.calling_package.as_deref());
            }
        };
        for (place, task) in self.tasks.into_iter().enumerate() {
            let (host, user) = (task.id, task.user);
            records.tasks.push(TaskRecord { host, user });
            add(records, Some(place), task.activities);
        }
        records.invariants =
            (self.broken_invariants).map(|it| it.into_iter().next().map_or(Ok(()), Err));
        add(records, None, self.in_no_task);
        records.slots = self.slots;
        records.pending_launches = self.pending_launches;
    }
}
