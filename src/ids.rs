//! The numbers by which the stack and the host name things, and the stack's idea of time.

use std::fmt;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::extras::{Binder, ProxyExtras};

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident($number:ty) = $format:literal;)*) => {$(
        $(#[$doc])*
        #[derive(
            Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
        )]
        #[serde(transparent)]
        pub struct $name(pub $number);

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, $format, self.0)
            }
        }
    )*};
}

ids! {
    /// The stack's name for one instance of a guest's activity. It is never used twice.
    ActivityId(u64) = "#{}";
    /// The stack's name for a guest's task, and the tag of its host task. It is never used twice.
    TaskId(u64) = "t{}";
    /// The host's name for one instance of a stub: any number that stands for its `IBinder` token.
    Token(u64) = "{:#x}";
    /// The host's task id.
    HostTaskId(i32) = "{}";
    /// One of the container's guest processes: the 7 of `ProxyActivity$P7`.
    Slot(u16) = "P{}";
    /// Milliseconds on a clock that never goes back, such as `SystemClock.uptimeMillis`.
    Time(u64) = "{}ms";
}

impl ActivityId {
    /// The record that a stub's extras refer to, if they hold a binder of this process.
    pub fn of(extras: &ProxyExtras) -> Option<Self> {
        extras.record()?.cookie().map(Self)
    }

    /// The binder that stands for this record in a stub's extras.
    pub fn binder(self) -> Binder {
        Binder::local(self.0)
    }
}

impl Time {
    pub(crate) fn after(self, delay: Duration) -> Self {
        let delay = u64::try_from(delay.as_millis()).unwrap_or(u64::MAX);
        Self(self.0.saturating_add(delay))
    }
}
