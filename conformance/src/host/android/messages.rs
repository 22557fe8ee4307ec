//! The runner's requests and replies. Its Java records, in `protocol/`, are the other end.

use std::collections::BTreeSet;

use backstack_model::{self as model, Declaration, DisplayId, UserId};
use serde::{Deserialize, Serialize};
use serde_with::{As, FromInto};

use crate::domain::{DocumentLaunchMode, LaunchMode};

#[derive(Deserialize)]
pub(super) struct Greeting {
    pub(super) api: u32,
    pub(super) build: String,
}

#[derive(Serialize)]
#[serde(tag = "do", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub(crate) enum Request<'a> {
    /// Boots a new device.
    Reset {
        activities: Vec<Activity<'a>>,
        recents_trimming: bool,
        blocks_background_starts: bool,
        given: Vec<GivenTask<'a>>,
    },
    Launch {
        activity: &'a str,
        user: UserId,
    },
    Start(Start<'a>),
    StartAll(Start<'a>),
    Back,
    Home,
    ScreenOff,
    ScreenOn,
    Finish {
        instance: u32,
        result_code: i32,
    },
    Recents {
        task: u32,
    },
    Swipe {
        task: u32,
    },
    MoveToFront {
        task: u32,
    },
    MoveToBack {
        task: u32,
    },
    Kill {
        activity: &'a str,
        user: UserId,
    },
    /// Boots a new device, on which this package runs and makes the calls below.
    #[serde(rename = "reset")]
    ResetContainer {
        container: &'a str,
        activities: [Activity<'a>; 2],
        blocks_background_starts: bool,
    },
    /// Installs the stub, and starts it.
    StartStub {
        activities: Vec<Activity<'a>>,
        from: Caller<'a>,
        request_code: Option<u16>,
        intents: Vec<Intent<'a>>,
    },
    StartProcess {
        process: &'a str,
    },
    StartHome,
    FinishStub {
        result_code: i32,
        instance: u32,
    },
    MoveTaskToFront {
        task: u32,
    },
    MoveTaskToBack {
        instance: u32,
    },
    RemoveTask {
        task: u32,
    },
    KillProcess {
        process: &'a str,
    },
    /// Only lets time pass.
    Proceed,
}

/// How far Android runs before it replies, if not until nothing more happens.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Until {
    Returned,
    /// An app has had lifecycle callbacks.
    Called,
}

#[derive(Serialize)]
pub(super) struct Line<'a> {
    #[serde(flatten)]
    pub(super) request: &'a Request<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) until: Option<Until>,
}

#[derive(Serialize)]
pub(crate) struct Activity<'a>(#[serde(with = "Attributes")] pub(crate) &'a Declaration);

#[derive(Serialize)]
#[serde(remote = "Declaration", rename_all = "camelCase")]
struct Attributes {
    name: String,
    package: String,
    target_activity: Option<String>,
    #[serde(with = "As::<FromInto<LaunchMode>>")]
    launch_mode: model::LaunchMode,
    task_affinity: Option<String>,
    #[serde(with = "As::<FromInto<DocumentLaunchMode>>")]
    document_launch_mode: model::DocumentLaunchMode,
    no_history: bool,
    allow_task_reparenting: bool,
    clear_task_on_launch: bool,
    finish_on_task_launch: bool,
    always_retain_task_state: bool,
    relinquish_task_identity: bool,
    exclude_from_recents: bool,
    auto_remove_from_recents: bool,
    max_recents: Option<u16>,
    process: Option<String>,
    translucent: bool,
    exported: bool,
    enabled: bool,
    launcher: bool,
    target_sdk: Option<u32>,
    shared_user_id: Option<String>,
}

#[derive(Serialize)]
pub(crate) struct GivenTask<'a> {
    pub(crate) root: &'a str,
    pub(crate) launcher: bool,
    pub(crate) activities: Vec<&'a str>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Start<'a> {
    pub(crate) from: Caller<'a>,
    pub(crate) intents: Vec<Intent<'a>>,
    pub(crate) request_code: Option<u16>,
    pub(crate) finish_caller: bool,
    pub(crate) user: Option<UserId>,
    pub(crate) display: Option<DisplayId>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Caller<'a> {
    Instance(u32),
    /// A package.
    Context(&'a str),
    Task(u32),
}

#[derive(Default, Serialize)]
pub(crate) struct Intent<'a> {
    pub(crate) activity: &'a str,
    pub(crate) flags: i32,
    pub(crate) action: Option<String>,
    pub(crate) data: Option<String>,
    #[serde(rename = "type")]
    pub(crate) mime_type: Option<String>,
    pub(crate) categories: BTreeSet<String>,
    pub(crate) package: Option<&'a str>,
}

/// The answer when the runner itself has failed.
#[derive(Deserialize)]
pub(super) struct Failure {
    pub(super) failure: String,
}

/// The device once it has settled. Lists read bottom to top, and leave home out.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(crate) struct Reply {
    /// The simple name of what the app's call threw.
    pub(crate) error: Option<String>,
    pub(crate) tasks: Vec<Task>,
    pub(crate) focused_display: DisplayId,
    pub(crate) recents: Vec<RecentTask>,
    pub(crate) callbacks: Vec<Callback>,
    pub(super) container: Option<ContainerView>,
}

#[derive(Deserialize)]
pub(super) struct ContainerView {
    pub(super) tasks: Vec<ListedTask>,
    pub(super) busy: bool,
}

/// A task as its own app gets it.
#[derive(Deserialize)]
pub(super) struct ListedTask {
    pub(super) id: u32,
    pub(super) data: Option<String>,
    pub(super) visible: bool,
    pub(super) activities: usize,
    pub(super) top: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Task {
    pub(crate) id: u32,
    pub(crate) user: UserId,
    pub(crate) display: DisplayId,
    pub(crate) above_home: bool,
    pub(crate) root: String,
    pub(crate) activities: Vec<Instance>,
}

#[derive(Deserialize)]
pub(crate) struct Instance {
    /// From 1, in the order in which the runner first saw them.
    pub(crate) id: u32,
    pub(crate) activity: String,
    pub(crate) state: String,
    pub(crate) process: Option<String>,
    pub(crate) flags: i32,
    /// That of a stub's intent among those of its `startActivities`.
    #[serde(default)]
    pub(super) place: usize,
}

#[derive(Deserialize)]
pub(crate) struct RecentTask {
    pub(crate) id: u32,
    pub(crate) root: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Callback {
    pub(crate) instance: u32,
    pub(crate) activity: String,
    pub(crate) callback: String,
    pub(crate) request_code: Option<u16>,
    pub(crate) result_code: Option<i32>,
}

impl Callback {
    /// The runner does not tell which intent an instance got.
    pub(crate) fn read(&self) -> Result<model::Callback, String> {
        use model::Callback::{Create, Destroy, NewIntent, Pause, Restart, Resume, Start, Stop};
        let codes = self.request_code.zip(self.result_code);
        let result = codes.map(|(request_code, result_code)| model::Callback::Result {
            request_code,
            result_code,
        });
        let new_intent = NewIntent(model::Filter::PLAIN);
        let plain = [
            Create, Restart, Start, new_intent, Resume, Pause, Stop, Destroy,
        ];
        (plain.into_iter().chain(result))
            .find(|it| it.name() == self.callback)
            .ok_or_else(|| format!("unknown callback `{}`", self.callback))
    }
}
