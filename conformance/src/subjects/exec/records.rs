//! A subject's own records, as the protocol carries them.

use backstack::{ActivityId, HostTaskId, Slot, UserId};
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
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct ListedTaskRecord {
    id: Option<HostTaskId>,
    user: UserId,
    activities: Vec<ListedActivity>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct ListedActivity {
    record: ActivityId,
    slot: Slot,
    state: Option<State>,
}

impl RecordList {
    pub(super) fn of(records: Records) -> Self {
        let within = |task| {
            let own = records.activities.iter().filter(|it| it.task == task);
            own.map(|it| ListedActivity {
                record: it.id,
                slot: it.slot,
                state: it.state.map(State::from),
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
        }
    }

    pub(super) fn fill(self, records: &mut Records) {
        let mut add = |task, activities: Vec<ListedActivity>| {
            records
                .activities
                .extend(activities.iter().map(|it| ActivityRecord {
                    id: it.record,
                    task,
                    slot: it.slot,
                    state: it.state.map(RecordState::from),
                }));
        };
        for (place, task) in self.tasks.into_iter().enumerate() {
            let (host, user) = (task.id, task.user);
            records.tasks.push(TaskRecord { host, user });
            add(Some(place), task.activities);
        }
        add(None, self.in_no_task);
        records.slots = self.slots;
        records.pending_launches = self.pending_launches;
    }
}
