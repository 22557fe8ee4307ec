//! What a scenario expects.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{FlagNames, is_default};

/// Only the keys present are checked. An instance is written `A` (any instance of A), `A#x` (the
/// one labelled x) or `A#new` (one that the last action created).
#[serde_with::apply(_ => #[serde(default, skip_serializing_if = "is_default")])]
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(crate) struct Expectation {
    /// Every task that holds a live activity, home left out.
    pub(crate) tasks: Option<Vec<Vec<String>>>,
    /// Of those, only the ones in front of home.
    pub(crate) above_home: Option<Vec<Vec<String>>>,
    /// The user of each of `tasks`.
    pub(crate) users: Option<Vec<u32>>,
    /// The display of each of `tasks`.
    pub(crate) displays: Option<Vec<u32>>,
    /// The activity that is the identity of each of `tasks`.
    pub(crate) roots: Option<Vec<String>>,
    /// The display that gets the keys.
    pub(crate) focused_display: Option<u32>,
    /// The instances that got `onNewIntent` from the last action, in any order.
    pub(crate) new_intent: Option<Vec<String>>,
    /// The results that the last action delivered, in order for each receiver.
    pub(crate) results: Option<Vec<ExpectedResult>>,
    /// What the last action threw at its caller.
    pub(crate) error: Option<Thrown>,
    /// Every callback of the last action, in order, such as `A#x.onPause`.
    pub(crate) callbacks: Option<Vec<String>>,
    /// The callbacks of the last action, in order for each instance. No other instance gets any.
    pub(crate) callbacks_of: Option<BTreeMap<String, Vec<String>>>,
    /// The lifecycle state of some instances, such as `resumed`.
    pub(crate) states: Option<BTreeMap<String, String>>,
    /// The process of some instances; null for one whose process is dead.
    pub(crate) processes: Option<BTreeMap<String, Option<String>>>,
    /// Which of BROUGHT_TO_FRONT, LAUNCHED_FROM_HISTORY and NO_HISTORY some instances were started with.
    pub(crate) launch_flags: Option<BTreeMap<String, FlagNames>>,
    /// The identity of each task that Recents shows, the most recent last.
    pub(crate) recents: Option<Vec<String>>,
    /// Rules of the model that the last action fired, among others.
    pub(crate) fired: Option<Vec<String>>,
    /// Properties that have not been broken so far.
    pub(crate) holds: Option<Vec<String>>,
    /// The deviations that the last action declared. Not checked on the model.
    pub(crate) deviations: Option<Vec<String>>,
}

/// A call of `onActivityResult`.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(crate) struct ExpectedResult {
    /// The instance that gets it.
    pub(crate) to: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) request_code: u16,
    /// -1 is `RESULT_OK` and 0 `RESULT_CANCELED`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) result_code: i32,
}

/// What a start throws at its caller.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
pub(crate) enum Thrown {
    #[serde(rename = "none")]
    Nothing,
    #[serde(rename = "ActivityNotFoundException")]
    ActivityNotFound,
    #[serde(rename = "SecurityException")]
    Security,
    #[serde(rename = "AndroidRuntimeException")]
    AndroidRuntime,
    #[serde(rename = "IllegalArgumentException")]
    IllegalArgument,
    /// By a bug of Android's, which the model does not have.
    #[serde(rename = "NullPointerException")]
    NullPointer,
}

impl Thrown {
    pub(crate) fn exception(self) -> Option<Self> {
        (self != Self::Nothing).then_some(self)
    }
}
