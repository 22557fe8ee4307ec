use std::fmt;

use serde::{Deserialize, Serialize};

/// An API level whose Parcel layout is known. The bytes do not say which one they are in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
#[non_exhaustive]
pub enum Layout {
    /// Android 12.
    Api31 = 31,
    /// Android 12L.
    Api32 = 32,
    /// Android 13.
    Api33 = 33,
    /// Android 14.
    Api34 = 34,
    /// Android 15.
    Api35 = 35,
    /// Android 16.
    Api36 = 36,
    /// Android 17.
    Api37 = 37,
}

/// The Parcel layout of this API level has not been checked against Android's own code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the Parcel layout of API {0} is not known; the known levels are 31 to 37")]
#[non_exhaustive]
pub struct UnknownLayout(pub u32);

impl Layout {
    /// Every known layout, oldest first.
    pub const ALL: &[Self] = &[
        Self::Api31,
        Self::Api32,
        Self::Api33,
        Self::Api34,
        Self::Api35,
        Self::Api36,
        Self::Api37,
    ];
}

impl TryFrom<u32> for Layout {
    type Error = UnknownLayout;

    fn try_from(api: u32) -> Result<Self, UnknownLayout> {
        let known = Self::ALL.iter().find(|&&layout| u32::from(layout) == api);
        known.copied().ok_or(UnknownLayout(api))
    }
}

impl From<Layout> for u32 {
    fn from(layout: Layout) -> Self {
        layout as Self
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "API {}", u32::from(*self))
    }
}
