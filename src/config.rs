//! The container's stubs: how many there are, what they are called, and how to declare them.

use std::fmt::Write;
use std::time::Duration;

use crate::stack::Level;
use crate::{ComponentName, Slot};

/// One of the placeholder activities in the container's manifest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Stub {
    /// The process that it runs in.
    pub slot: Slot,
    /// Whether its theme is translucent.
    pub translucent: bool,
    /// 0 for the classic pair, and 1 to [`Config::extra_stubs`] for the others.
    pub variant: u8,
}

/// How a container is set up.
///
/// ```
/// use backstack::{Config, Slot, Stub};
///
/// let config = Config::new("org.box");
/// let stub = Stub { slot: Slot(7), translucent: false, variant: 0 };
///
/// assert_eq!(config.component(stub).class(), "org.box.proxy.ProxyActivity$P7");
/// assert_eq!(config.stubs().count(), 50 * 2 * 8);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Config {
    /// The container's own package.
    pub host_package: String,
    /// The class name of the opaque stubs, up to the `$`.
    pub opaque_class: String,
    /// The class name of the translucent stubs, up to the `$`.
    pub translucent_class: String,
    /// How many guest processes can exist at once, over all users. At least 1.
    pub slots: u16,
    /// How many pairs of stubs each slot has beside the classic one. At most 63.
    ///
    /// The host reorders by stub class. With `n` extra pairs, `n + 1` different activities of one
    /// process can share a task before a reorder has to re-create one.
    pub extra_stubs: u8,
    /// How long a start counts as pending without a `created` callback.
    pub launch_timeout: Duration,
    /// The API level whose behaviour guests get, from 34 to 37. Set it to `Build.VERSION.SDK_INT`.
    pub api_level: u32,
}

/// Why a [`Config`] cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ConfigError {
    /// [`Config::slots`] is zero.
    #[error("there must be at least one slot")]
    NoSlots,
    /// [`Config::extra_stubs`] is over the limit.
    #[error("{0} extra stubs are more than the limit of {MAX_EXTRA_STUBS}")]
    TooManyStubs(u8),
    /// The package or a class is not a dotted Java name.
    #[error("{0:?} is not a Java name")]
    BadName(String),
    /// The opaque and the translucent stubs have one name.
    #[error("the opaque and the translucent stubs need different class names")]
    SameClass,
    /// [`Config::api_level`] is not one that the stack follows.
    #[error("API level {0} is outside {range:?}", range = Level::SUPPORTED)]
    UnsupportedLevel(u32),
}

/// A task's stub classes are kept as the bits of one word.
const MAX_EXTRA_STUBS: u8 = 63;

/// All of API 34. Only the container knows which of them a guest wants to be re-created for.
const CONFIG_CHANGES: &str = "mcc|mnc|locale|touchscreen|keyboard|keyboardHidden|navigation|\
    orientation|screenLayout|uiMode|screenSize|smallestScreenSize|density|layoutDirection|\
    colorMode|fontScale|fontWeightAdjustment|grammaticalGender";

impl Config {
    /// 50 slots, 7 extra pairs of stubs in each, a launch timeout of 2 seconds, and API level 34.
    pub fn new(host_package: &str) -> Self {
        Self {
            host_package: host_package.to_owned(),
            opaque_class: format!("{host_package}.proxy.ProxyActivity"),
            translucent_class: format!("{host_package}.proxy.TransparentProxyActivity"),
            slots: 50,
            extra_stubs: 7,
            launch_timeout: Duration::from_secs(2),
            api_level: Level::default().0,
        }
    }

    /// Every stub, by slot.
    pub fn stubs(&self) -> impl Iterator<Item = Stub> + use<> {
        let extra = self.extra_stubs;
        (0..self.slots).map(Slot).flat_map(move |slot| {
            (0..=extra).flat_map(move |variant| {
                [false, true].map(|translucent| Stub {
                    slot,
                    translucent,
                    variant,
                })
            })
        })
    }

    /// The name of a stub: `ProxyActivity$P7` for the classic one, `ProxyActivity$P7_1` for the
    /// first extra one.
    pub fn component(&self, stub: Stub) -> ComponentName {
        let outer = if stub.translucent {
            &self.translucent_class
        } else {
            &self.opaque_class
        };
        let class = match stub.variant {
            0 => format!("{outer}${}", stub.slot),
            variant => format!("{outer}${}_{variant}", stub.slot),
        };
        ComponentName::new(&self.host_package, class)
    }

    /// The `<activity>` elements that declare every stub in the container's manifest.
    ///
    /// They claim every configuration change, so it is for the container to re-create a guest. It
    /// also needs the permission `REORDER_TASKS`.
    ///
    /// # Errors
    ///
    /// If a count is out of range or a name is not a Java name.
    pub fn manifest_entries(&self) -> Result<String, ConfigError> {
        self.check()?;
        let mut xml = String::new();
        for stub in self.stubs() {
            let theme = if stub.translucent {
                "Translucent.NoTitleBar"
            } else {
                "NoTitleBar"
            };
            // Each guest task is a document of its root stub, and the host keeps only
            // `maxRecents` of those. 24 is the most that it accepts.
            let _ = writeln!(
                xml,
                r#"<activity
    android:name="{class}"
    android:configChanges="{CONFIG_CHANGES}"
    android:exported="false"
    android:maxRecents="24"
    android:process=":p{slot}"
    android:supportsPictureInPicture="true"
    android:taskAffinity="{package}.guest"
    android:theme="@android:style/Theme.{theme}" />"#,
                class = self.component(stub).class(),
                slot = stub.slot.0,
                package = self.host_package,
            );
        }
        Ok(xml)
    }

    pub(crate) fn check(&self) -> Result<(), ConfigError> {
        let names = [
            &self.host_package,
            &self.opaque_class,
            &self.translucent_class,
        ];
        if let Some(name) = names.into_iter().find(|name| !is_java_name(name)) {
            Err(ConfigError::BadName(name.clone()))
        } else if self.opaque_class == self.translucent_class {
            Err(ConfigError::SameClass)
        } else if self.slots == 0 {
            Err(ConfigError::NoSlots)
        } else if self.extra_stubs > MAX_EXTRA_STUBS {
            Err(ConfigError::TooManyStubs(self.extra_stubs))
        } else if !Level::SUPPORTED.contains(&self.api_level) {
            Err(ConfigError::UnsupportedLevel(self.api_level))
        } else {
            Ok(())
        }
    }
}

fn is_java_name(name: &str) -> bool {
    name.split('.').all(|part| {
        part.starts_with(|first: char| !first.is_numeric())
            && part
                .chars()
                .all(|it| it.is_alphanumeric() || it == '_' || it == '$')
    })
}
