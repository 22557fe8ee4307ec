//! The lines of the protocol, key for key.

use backstack::{ActivityId, HostTaskId, Slot, TaskId, Time, Token, UserId};
use serde::{Deserialize, Serialize};

use super::records::RecordList;
use super::values::{
    ActivityRef, DeviationName, InstalledActivity, Intent, Introduction, Place, Refused, Stub,
};

pub(super) const VERSION: u32 = 1;
pub(super) const MAX_LANES: u8 = 64;

/// A line from the harness. The subject answers with any [`Command`]s, and then ends the event.
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Request {
    /// Given back at the end, so that a line too many or too few is noticed at once.
    pub(super) id: u64,
    pub(super) now: Time,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) lane: u8,
    #[serde(flatten)]
    pub(super) event: Event,
    /// The answer to [`Command::RecentTasks`], until another command is given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) recent_tasks: Option<TaskList>,
}

impl Request {
    /// The link gives it its id.
    pub(super) fn new(now: Time, lane: u8, event: Event) -> Self {
        Self {
            id: 0,
            now,
            lane,
            event,
            recent_tasks: None,
        }
    }
}

pub(super) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[serde_with::apply(Option => #[serde(default, skip_serializing_if = "Option::is_none")])]
#[derive(Debug, Serialize, Deserialize, strum::IntoStaticStr)]
#[strum(serialize_all = "camelCase")]
#[serde(
    tag = "event",
    rename_all = "camelCase",
    rename_all_fields = "camelCase"
)]
pub(super) enum Event {
    Hello {
        protocol: u32,
    },
    Reset(Installation),
    Records,
    Save {
        state: u64,
    },
    Restore {
        state: u64,
    },
    Release {
        states: Vec<u64>,
    },
    Fingerprint {
        records: Vec<ActivityId>,
        tokens: Vec<Token>,
        tasks: Vec<HostTaskId>,
    },
    Start {
        user: UserId,
        activity: Option<ActivityRef>,
        request_code: Option<u32>,
        result_who: Option<String>,
        /// The package whose context calls.
        context: Option<String>,
        intents: Vec<Intent>,
    },
    StartOutside {
        activity: ActivityRef,
        request_code: Option<u32>,
        result_who: Option<String>,
        translucent: bool,
    },
    Finish {
        activity: ActivityRef,
        result_code: i32,
        data: Option<Intent>,
    },
    Back(OfActivity),
    FinishTask(OfActivity),
    CreatedUnswapped(OfActivity),
    MoveToFront(OfActivity),
    MoveToBack(OfActivity),
    Created {
        activity: ActivityRef,
        /// For a subject that swaps.
        intent: Option<Intent>,
    },
    Resumed(OfActivity),
    Stopped(OfActivity),
    Destroyed(OfActivity),
    ProcessDied {
        slot: Slot,
    },
    StartService {
        user: UserId,
        package: String,
        process: String,
    },
    ForceStop {
        user: UserId,
        package: String,
    },
    Uninstall {
        user: UserId,
        package: String,
    },
    RemoveUser {
        user: UserId,
    },
    Install {
        user: UserId,
        package: String,
    },
    Screen {
        is_on: bool,
    },
    Idle,
    Tick,
    Restart,
}

impl Event {
    pub(super) fn name(&self) -> &'static str {
        self.into()
    }
}

/// All that most events say.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct OfActivity {
    pub(super) activity: ActivityRef,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Installation {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) api: Option<u32>,
    pub(super) users: Vec<u16>,
    pub(super) activities: Vec<InstalledActivity>,
}

/// A line from the subject. A misspelt key is refused: taken as absent, it would look like a fault.
#[serde_with::apply(Option => #[serde(default, skip_serializing_if = "Option::is_none")])]
#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "do", rename_all = "camelCase", rename_all_fields = "camelCase")]
#[serde(deny_unknown_fields)]
pub(super) enum Command {
    StartProcess {
        slot: Slot,
        user: UserId,
        app: String,
        process: String,
    },
    KillProcess {
        slot: Slot,
    },
    StartStub {
        stub: Stub,
        #[serde(default)]
        flags: u32,
        place: Option<Place>,
        user: UserId,
        record: ActivityId,
        intent: Intent,
        action: Option<String>,
        data: Option<String>,
        #[serde(rename = "type")]
        mime_type: Option<String>,
        request_code: Option<u32>,
        result_who: Option<String>,
    },
    StartStubs {
        place: Option<Place>,
        stubs: Vec<StubIntent>,
    },
    StartHome {},
    Finish {
        token: Token,
        result_code: Option<i32>,
        data: Option<Intent>,
        posted: Option<bool>,
    },
    Swap {
        intent: Intent,
    },
    DeliverIntent {
        token: Token,
        intent: Intent,
    },
    DeliverResult {
        token: Token,
        request_code: u32,
        result_code: i32,
        result_who: Option<String>,
        data: Option<Intent>,
    },
    MoveToFront {
        task: HostTaskId,
    },
    MoveToBack {
        task: HostTaskId,
    },
    RemoveTask {
        task: HostTaskId,
    },
    Deviate {
        name: DeviationName,
        old: ActivityId,
        new: ActivityId,
    },
    /// The only one that is answered, with a [`TaskList`].
    RecentTasks {},
    Done(Box<Done>),
}

#[serde_with::apply(Option => #[serde(default, skip_serializing_if = "Option::is_none")])]
#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StubIntent {
    pub(super) stub: Stub,
    #[serde(default)]
    pub(super) flags: u32,
    pub(super) user: UserId,
    pub(super) record: ActivityId,
    pub(super) intent: Intent,
    pub(super) action: Option<String>,
    pub(super) data: Option<String>,
    #[serde(rename = "type")]
    pub(super) mime_type: Option<String>,
}

/// The end of an event.
#[serde_with::apply(Option => #[serde(default, skip_serializing_if = "Option::is_none")])]
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Done {
    pub(super) id: u64,
    pub(super) about: Option<Introduction>,
    pub(super) refused: Option<Refused>,
    pub(super) records: Option<RecordList>,
    pub(super) fingerprint: Option<String>,
    /// An exception that escaped from the container.
    pub(super) threw: Option<String>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct TaskList {
    pub(super) tasks: Vec<ListedTask>,
    pub(super) cut: bool,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct ListedTask {
    pub(super) id: HostTaskId,
    pub(super) tag: Option<TaskId>,
    pub(super) visible: bool,
    pub(super) activities: usize,
    pub(super) top: Option<Stub>,
}

#[cfg(test)]
mod tests {
    use serde::de::DeserializeOwned;

    use super::*;

    fn read_and_write<T: DeserializeOwned + Serialize>(json: &str) -> String {
        serde_json::to_string(&serde_json::from_str::<T>(json).expect(json)).unwrap()
    }

    /// Adapters in the field speak these lines. To change one takes a new version.
    #[test]
    fn every_line_of_version_1_is_read_and_written_as_ever() {
        for line in include_str!("../../../tests/fixtures/protocol-1.txt").lines() {
            let (direction, json) = line.split_at(2);
            let again = match direction {
                "< " => read_and_write::<Command>(json),
                _ if json.starts_with('[') => read_and_write::<Vec<Request>>(json),
                _ if json.contains("\"event\"") => read_and_write::<Request>(json),
                _ => read_and_write::<TaskList>(json),
            };
            assert_eq!(again, json);
        }
    }
}
