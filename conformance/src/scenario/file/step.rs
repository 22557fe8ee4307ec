//! The steps of a scenario.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Map, Value};
use strum::VariantArray;

use super::{Expectation, is_default};
use crate::domain;
use crate::support::mirror_enum;
use crate::support::unknown_name::from_value;

/// An action, an expectation, or a label for an instance.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(untagged, deny_unknown_fields)]
pub(crate) enum Step {
    Do(Box<Action>),
    Expect { expect: Box<Expectation> },
    Label { label: Label },
}

impl Step {
    pub(crate) fn label((task, activity): (usize, usize), name: String) -> Self {
        let label = Label {
            task,
            activity,
            name,
        };
        Self::Label { label }
    }
}

impl From<Action> for Step {
    fn from(action: Action) -> Self {
        Self::Do(Box::new(action))
    }
}

impl From<Expectation> for Step {
    fn from(expectation: Expectation) -> Self {
        let expect = Box::new(expectation);
        Self::Expect { expect }
    }
}

// Derived code for an untagged enum could only say that no variant matched.
impl<'de> Deserialize<'de> for Step {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Kind {
            #[serde(rename = "do")]
            _verb: Option<Verb>,
            expect: Option<Box<Expectation>>,
            label: Option<Label>,
        }

        let keys = Map::deserialize(deserializer)?;
        if keys.contains_key("do") {
            return from_value(keys.into()).map(Self::Do);
        }
        let kind: Kind = from_value::<_, D::Error>(keys.into())?;
        match (kind.expect, kind.label) {
            (Some(expect), None) => Ok(Self::Expect { expect }),
            (None, Some(label)) => Ok(Self::Label { label }),
            _ => Err(D::Error::custom(
                "a step has exactly one of `do`, `expect` and `label`",
            )),
        }
    }
}

/// Something that the user, an app or the host does. The system settles afterwards.
#[serde_with::apply(_ => #[serde(default, skip_serializing_if = "is_default")])]
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[schemars(transform = restrict_keys)]
pub(crate) struct Action {
    #[serde_with(skip_apply)]
    #[serde(rename = "do")]
    pub(crate) verb: Verb,
    /// The activity to start, or one of the process that dies or the app that is stopped.
    pub(crate) activity: Option<String>,
    /// Intent flags, such as `NEW_TASK`.
    pub(crate) flags: FlagNames,
    /// The intent's action.
    pub(crate) action: Option<String>,
    /// The intent's data URI.
    pub(crate) data: Option<String>,
    /// The intent's MIME type.
    #[serde(rename = "type")]
    pub(crate) mime_type: Option<String>,
    /// The intent's categories.
    pub(crate) categories: Vec<String>,
    /// What `Intent.setPackage` was given.
    pub(crate) intent_package: Option<String>,
    /// What `startAll` starts, bottom first.
    pub(crate) intents: Vec<Intent>,
    /// The caller: `top` (the default), `context`, a label such as `#x`, or `task:` and `top` or a label for `AppTask.startActivity`.
    pub(crate) from: Option<String>,
    /// The app whose context calls. Absent: the target's.
    pub(crate) package: Option<String>,
    /// Starts for a result, with request code 0.
    pub(crate) for_result: bool,
    /// Starts for a result, with this request code.
    pub(crate) request_code: Option<u16>,
    /// The caller calls `finish()` straight after.
    pub(crate) finish_caller: bool,
    /// An instance, or the task that holds it: `top` (the default) or a label such as `#x`. `recents:0` is the oldest task that Recents shows.
    pub(crate) target: Option<String>,
    /// What `setResult` was given: -1 is `RESULT_OK` and 0 `RESULT_CANCELED`.
    pub(crate) result_code: i32,
    /// Absent: the calling activity's, or else 0.
    pub(crate) user: Option<u32>,
    /// The display to start on.
    pub(crate) display: Option<u32>,
    /// Which held callback to deliver, from 0.
    pub(crate) index: usize,
    pub(crate) callback: Option<HostCallback>,
    pub(crate) fault: Option<Misdelivery>,
    /// Callbacks stay held afterwards, until `settle` or an action without `hold`.
    pub(crate) hold: bool,
    /// The host silently ignores this start.
    pub(crate) dropped: bool,
    /// The swiped task goes with no callbacks, or the container does not see the `finish` call.
    pub(crate) silent: bool,
    /// The host's list of recent tasks is cut to this many entries during the action.
    pub(crate) cut_recents: Option<usize>,
    /// Callbacks of this kind never arrive: a new instance's `created`, or `destroyed`.
    pub(crate) lost: Option<HostCallback>,
    /// With `hold`: the callbacks of this visit arrive, but the container is not idle until a later step.
    pub(crate) unsynced: bool,
    /// The stub's own `onCreate` runs this many times. After two, the instance has finished.
    #[schemars(range(max = 2))]
    pub(crate) missed_swaps: u8,
    /// Services hold every free slot during the start, so one that needs a slot does nothing.
    pub(crate) slots_full: bool,
    /// The task's own app removes it, with `AppTask.finishAndRemoveTask`.
    pub(crate) by_app: bool,
    /// The intent names no component. The activity, and no other, gets an intent filter for its action.
    pub(crate) implicit: bool,
    /// Labels the instance on top afterwards.
    #[serde(rename = "as")]
    pub(crate) label: Option<String>,
}

impl Action {
    pub(crate) fn new(verb: Verb) -> Self {
        Self {
            verb,
            ..Self::default()
        }
    }

    /// Its own intent, or those of `startAll`.
    pub(crate) fn all_intents(&self) -> Vec<Intent> {
        let own = self.activity.clone().map(|activity| Intent {
            activity,
            flags: self.flags.clone(),
            action: self.action.clone(),
            data: self.data.clone(),
            mime_type: self.mime_type.clone(),
            categories: self.categories.clone(),
            intent_package: self.intent_package.clone(),
        });
        own.into_iter().chain(self.intents.clone()).collect()
    }
}

#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema, VariantArray,
)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Verb {
    /// Home comes to the front and the activity's icon is tapped.
    Launch,
    /// `startActivity` with an explicit intent.
    Start,
    /// `startActivities`.
    StartAll,
    /// The Back key.
    Back,
    /// The Home key.
    #[default]
    Home,
    /// `finish()` on the target.
    Finish,
    /// The user returns to the target's task through Recents.
    Recents,
    /// The user swipes the target's task out of Recents.
    Swipe,
    /// The process of an activity dies.
    Kill,
    /// The app of an activity is force-stopped.
    ForceStop,
    /// The app of an activity is uninstalled, and installed again.
    Reinstall,
    /// The user is removed with all its apps, the activity's among them, and added again.
    ResetUser,
    /// The app brings the target's task to the front.
    MoveToFront,
    /// The app sends the target's task to the back.
    MoveToBack,
    /// The screen goes off. Only `screenOn` can follow.
    ScreenOff,
    /// The screen comes on.
    ScreenOn,
    /// One held callback arrives.
    Deliver,
    /// The launch timeout passes with callbacks still held.
    Timeout,
    /// Every held callback arrives.
    Settle,
    /// A callback arrives that should not.
    Misdeliver,
    /// The container's own process restarts from its snapshot.
    Restart,
}

impl Verb {
    /// The keys that mean something beside this `do`.
    pub(crate) fn keys(self) -> impl Iterator<Item = &'static str> {
        let keys = match self {
            Self::Launch => "activity user dropped missedSwaps lost hold cutRecents as",
            Self::Start => {
                "activity flags action data type categories intentPackage from package forResult \
                 requestCode finishCaller user display implicit dropped missedSwaps slotsFull lost \
                 unsynced hold cutRecents as"
            }
            Self::StartAll => {
                "intents from package finishCaller user display dropped lost hold cutRecents as"
            }
            Self::Back => "lost hold cutRecents as",
            Self::Home => "lost unsynced hold cutRecents as",
            Self::Finish => "target silent resultCode lost hold cutRecents as",
            Self::Recents => "target lost unsynced hold cutRecents as",
            Self::MoveToFront | Self::MoveToBack => "target lost hold cutRecents as",
            Self::Swipe => "target silent byApp lost hold cutRecents as",
            Self::Kill => "activity user lost hold cutRecents as",
            Self::ForceStop | Self::Reinstall | Self::ResetUser => "activity user as",
            Self::Deliver => "index",
            Self::Misdeliver => "callback target fault",
            Self::ScreenOff | Self::ScreenOn => "hold",
            Self::Timeout | Self::Settle | Self::Restart => "",
        };
        keys.split_whitespace()
    }

    pub(crate) fn takes(self, key: &str) -> bool {
        self.keys().any(|known| known == key)
    }

    pub(crate) fn required_keys(self) -> impl Iterator<Item = &'static str> {
        let needed = ["activity", "intents", "callback", "fault"];
        self.keys().filter(move |key| needed.contains(key))
    }
}

fn restrict_keys(schema: &mut Schema) {
    let cases = Verb::VARIANTS.iter().map(|verb| {
        let keys: Vec<_> = ["do"].into_iter().chain(verb.keys()).collect();
        let required: Vec<_> = verb.required_keys().collect();
        serde_json::json!({
            "if": {"properties": {"do": {"const": verb}}},
            "then": {"propertyNames": {"enum": keys}, "required": required},
        })
    });
    schema.insert("allOf".to_owned(), cases.collect());
}

/// One intent of `startAll`.
#[serde_with::apply(Option => #[serde(default, skip_serializing_if = "is_default")])]
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(crate) struct Intent {
    pub(crate) activity: String,
    /// Intent flags, such as `NEW_TASK`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) flags: FlagNames,
    /// The intent's action.
    pub(crate) action: Option<String>,
    /// The intent's data URI.
    pub(crate) data: Option<String>,
    /// The intent's MIME type.
    #[serde(rename = "type")]
    pub(crate) mime_type: Option<String>,
    /// The intent's categories.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(crate) categories: Vec<String>,
    /// What `Intent.setPackage` was given.
    pub(crate) intent_package: Option<String>,
}

/// Flags as they were typed: a list, or one name or number, or several joined by `|`.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
pub(crate) struct FlagNames(pub(crate) Vec<String>);

impl<'de> Deserialize<'de> for FlagNames {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let items = match Value::deserialize(deserializer)? {
            Value::Array(items) => items,
            single => vec![single],
        };
        let names = items.into_iter().map(|item| match item {
            Value::String(name) => Ok(name),
            Value::Number(number) => Ok(number.to_string()),
            _ => Err(D::Error::custom("a flag is a name or a number")),
        });
        names.collect::<Result<_, _>>().map(Self)
    }
}

impl JsonSchema for FlagNames {
    fn schema_name() -> Cow<'static, str> {
        "Flags".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({
            "type": ["array", "string", "integer"],
            "items": {"type": ["string", "integer"]},
        })
    }
}

mirror_enum! {
    /// A callback from the host to the container.
    #[derive(JsonSchema)]
    #[serde(rename_all = "camelCase")]
    pub(crate) enum HostCallback = domain::HostCallback { Created, Resumed, Stopped, Destroyed }
}

mirror_enum! {
    /// What is wrong with a misdelivered callback.
    #[derive(JsonSchema)]
    #[serde(rename_all = "kebab-case")]
    pub(crate) enum Misdelivery = domain::Misdelivery { Repeated, UnknownToken, WrongUser, WrongTask, AfterDeath }
}

/// Labels an instance by its position in `tasks`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(crate) struct Label {
    /// From 0, back to front, home left out.
    pub(crate) task: usize,
    /// From 0, bottom to top.
    pub(crate) activity: usize,
    #[serde(rename = "as")]
    pub(crate) name: String,
}
