//! The values within the protocol's lines. But for the manifest's own words they are its own
//! types, so that no change to the harness's can change the protocol.

use std::collections::BTreeMap;
use std::num::NonZeroU32;
use std::time::Duration;

use backstack::extras::Value;
use backstack::{
    self as android, ActivityId, ComponentName, DeviationKind, Flags, HostTaskId,
    Place as HostPlace, Slot, Stub as HostStub, TaskId, Token, UserId,
};
use backstack_model::{Declaration, Refusal};
use serde::{Deserialize, Serialize};

use super::messages::{VERSION, is_default};
use crate::domain::{DocumentLaunchMode, FilterParts, LaunchMode};
use crate::subject::{
    About, ActivityRef as OurActivityRef, Features, Guests, MoreFeatures, RecordState,
};
use crate::support::error::{Error, Result};
use crate::support::{copy_fields, mirror_enum, text};

/// Like [`mirror_enum`], for a struct.
macro_rules! mirror_struct {
    ($ours:ident = $theirs:ident { $($field:ident: $type:ty),* }) => {
        #[derive(Debug, Clone, Copy, Serialize, Deserialize)]
        #[serde(deny_unknown_fields)]
        pub(super) struct $ours {
            $($field: $type),*
        }

        impl From<$ours> for $theirs {
            fn from($ours { $($field),* }: $ours) -> Self {
                Self { $($field),* }
            }
        }

        impl From<$theirs> for $ours {
            fn from($theirs { $($field),* }: $theirs) -> Self {
                Self { $($field),* }
            }
        }
    };
}

mirror_struct!(
    ActivityRef = OurActivityRef {
        user: UserId,
        record: ActivityId,
        token: Token,
        task: HostTaskId,
        slot: Slot
    }
);
mirror_struct!(
    Stub = HostStub {
        slot: Slot,
        translucent: bool,
        variant: u8
    }
);
mirror_enum! {
    #[serde(rename_all = "camelCase")]
    pub(super) enum Place = HostPlace { NewTask(tag: TaskId), InTask(task: HostTaskId), From(token: Token) }
}
mirror_enum! {
    #[serde(rename_all = "kebab-case")]
    #[allow(clippy::enum_variant_names, reason = "they are the other enum's")]
    pub(super) enum DeviationName = DeviationKind { ReorderRecreates, ReparentRecreates, InsertRecreates }
}
mirror_enum! {
    #[serde(rename_all = "kebab-case")]
    pub(super) enum State = RecordState { Launching, Resumed, Covered }
}

mirror_enum! {
    /// Android's exception, less the word `Exception`.
    pub(super) enum Refused = Refusal {
        ActivityNotFound, Security, AndroidRuntime, IllegalArgument,
    } else IllegalArgument
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(super) struct Introduction {
    protocol: u32,
    name: String,
    version: String,
    slots: u16,
    #[serde(default)]
    extra_stubs: u8,
    launch_timeout: u32,
    features: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    swaps: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    ignores: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    saves: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    fingerprint_limit: Option<NonZeroU32>,
}

/// The optional parts of the protocol that a subject speaks.
pub(super) struct Abilities {
    pub(super) swaps: bool,
    /// The events that it is not sent.
    pub(super) ignores: Vec<String>,
    pub(super) saves: bool,
}

/// The events that ask nothing of a subject.
const IGNORABLE: [&str; 5] = ["idle", "tick", "resumed", "stopped", "records"];
const DEFAULT_FINGERPRINT_LIMIT: u32 = 4;

impl Introduction {
    pub(super) fn of(about: &About) -> Self {
        Self {
            protocol: VERSION,
            name: about.name.clone(),
            version: about.version.clone(),
            slots: about.slots,
            extra_stubs: about.extra_stubs,
            launch_timeout: u32::try_from(about.launch_timeout.as_millis()).unwrap_or(u32::MAX),
            features: about.declared().collect(),
            // Only a container that swaps can notice a swap that was missed.
            swaps: about.more_features.contains(MoreFeatures::MISSED_SWAPS),
            ignores: Vec::new(),
            saves: about.forks,
            // In process it has no limit either.
            fingerprint_limit: about.forks.then_some(NonZeroU32::MAX),
        }
    }

    pub(super) fn read(self) -> Result<(About, Abilities)> {
        if self.protocol != VERSION {
            let theirs = self.protocol;
            let cause = format!("it speaks version {theirs}, and this harness {VERSION}");
            return Err(Error::new(cause).at("protocol"));
        }
        let stubs = 2 * u32::from(self.slots) * (u32::from(self.extra_stubs) + 1);
        if !(1..=MAX_STUBS).contains(&stubs) {
            let cause = format!("they make {stubs} stubs, where 2 to {MAX_STUBS} are possible");
            return Err(Error::new(cause).at("slots and extraStubs"));
        }
        if let Some(name) = self
            .ignores
            .iter()
            .find(|it| !IGNORABLE.contains(&it.as_str()))
        {
            return Err(text::unknown("ignorable event", name, IGNORABLE).at("ignores"));
        }
        let limit = (self.fingerprint_limit).map_or(DEFAULT_FINGERPRINT_LIMIT, NonZeroU32::get);
        let mut about = About {
            forks: self.saves,
            fingerprint_limit: self.saves.then_some(limit),
            features: Features::empty(),
            extra_stubs: self.extra_stubs,
            launch_timeout: Duration::from_millis(self.launch_timeout.into()),
            ..About::new(
                text::shortened(&self.name),
                text::shortened(&self.version),
                self.slots,
            )
        };
        (self.features.iter()).try_for_each(|name| about.declare(name))?;
        let Self {
            swaps,
            ignores,
            saves,
            ..
        } = self;
        Ok((
            about,
            Abilities {
                swaps,
                ignores,
                saves,
            },
        ))
    }
}

const MAX_STUBS: u32 = 60_000;

/// A scenario's activity with every default spelt out, as a package manager would give it.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct InstalledActivity {
    package: String,
    name: String,
    target_activity: Option<String>,
    launch_mode: LaunchMode,
    document_launch_mode: DocumentLaunchMode,
    task_affinity: String,
    process: String,
    shared_user_id: Option<String>,
    target_sdk: i32,
    exported: bool,
    enabled: bool,
    translucent: bool,
    no_history: bool,
    allow_task_reparenting: bool,
    clear_task_on_launch: bool,
    finish_on_task_launch: bool,
    always_retain_task_state: bool,
    relinquish_task_identity: bool,
    exclude_from_recents: bool,
    /// It has an intent filter with the category `DEFAULT` for each.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) actions: Vec<String>,
}

impl InstalledActivity {
    pub(super) fn all(guests: &Guests) -> Vec<Self> {
        let installed = &guests.installed;
        let guest = |id: backstack_model::ActivityId| {
            let (own, info) = (&installed.activities[id.index()], &guests.infos[id.index()]);
            let target = installed.attributes(id);
            Self {
                package: info.component().package().to_owned(),
                name: own.name.clone(),
                target_activity: own.target_activity.clone(),
                launch_mode: target.launch_mode.into(),
                document_launch_mode: target.document_launch_mode.into(),
                task_affinity: info.task_affinity().unwrap_or_default().to_owned(),
                process: info.process_name().to_owned(),
                shared_user_id: guests.shared_user_id(&target.package).map(str::to_owned),
                target_sdk: info.target_sdk(),
                exported: own.exported,
                enabled: own.enabled,
                translucent: target.translucent,
                no_history: target.no_history,
                allow_task_reparenting: target.allow_task_reparenting,
                clear_task_on_launch: target.clear_task_on_launch,
                finish_on_task_launch: target.finish_on_task_launch,
                always_retain_task_state: target.always_retain_task_state,
                relinquish_task_identity: target.relinquish_task_identity,
                exclude_from_recents: target.exclude_from_recents,
                actions: guests.actions(id).map(str::to_owned).collect(),
            }
        };
        installed.device.activities().map(guest).collect()
    }
}

impl From<&InstalledActivity> for Declaration {
    fn from(sent: &InstalledActivity) -> Self {
        let mut it = Self::new(&sent.package, &sent.name);
        it.launch_mode = sent.launch_mode.into();
        it.document_launch_mode = sent.document_launch_mode.into();
        it.task_affinity = Some(sent.task_affinity.clone());
        it.process = Some(sent.process.clone());
        it.target_sdk = sent.target_sdk.try_into().ok();
        copy_fields!(sent => it: target_activity shared_user_id exported enabled translucent
            no_history allow_task_reparenting clear_task_on_launch finish_on_task_launch
            always_retain_task_state relinquish_task_identity exclude_from_recents);
        it
    }
}

#[serde_with::apply(Option => #[serde(default, skip_serializing_if = "Option::is_none")])]
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(super) struct Intent {
    package: String,
    name: String,
    #[serde(default)]
    flags: u32,
    action: Option<String>,
    data: Option<String>,
    #[serde(rename = "type")]
    mime_type: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    categories: Vec<String>,
    intent_package: Option<String>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    extras: BTreeMap<String, String>,
}

impl Intent {
    pub(super) fn of(intent: &android::Intent) -> Self {
        let component = intent.component();
        Self {
            package: component.map_or("", ComponentName::package).to_owned(),
            name: component.map_or("", ComponentName::class).to_owned(),
            flags: intent.flags().bits(),
            action: intent.action().map(str::to_owned),
            data: intent.data().map(|uri| uri.as_str().to_owned()),
            mime_type: intent.mime_type().map(str::to_owned),
            categories: intent.categories().map(str::to_owned).collect(),
            intent_package: intent.package().map(str::to_owned),
            extras: (intent.extras().into_iter().flat_map(|it| it.iter()))
                .filter_map(|extra| match extra {
                    (Some(key), Value::String(text)) => {
                        Some((key.to_owned(), text.as_str().to_owned()))
                    }
                    _ => None,
                })
                .collect(),
        }
    }

    pub(super) fn component(&self) -> ComponentName {
        ComponentName::new(self.package.as_str(), self.name.as_str())
    }

    pub(super) fn build(&self) -> android::Intent {
        let parts = FilterParts {
            action: self.action.clone(),
            data: self.data.clone(),
            mime_type: self.mime_type.clone(),
            categories: self.categories.iter().cloned().collect(),
        };
        let extras = self.extras.iter();
        let mut intent = extras.fold(parts.intent(), |it, (key, value)| {
            it.with_extra(&**key, &**value)
        });
        if !self.name.is_empty() {
            intent = intent.with_component(self.component());
        }
        if let Some(package) = self.intent_package.as_deref() {
            intent = intent.with_package(package);
        }
        intent.with_flags(Flags::from_bits_retain(self.flags))
    }
}
