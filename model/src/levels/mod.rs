//! API levels.

mod table;

use std::fmt;

pub use table::Switch;

/// An API level that the model covers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Api(u8);

/// An API level that the model does not cover.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("API level {0} is not modelled: the levels are {oldest} to {newest}", oldest = Api::OLDEST, newest = Api::NEWEST)]
pub struct UnsupportedApi(u32);

impl Api {
    /// Android 6.
    pub const OLDEST: Self = Self(23);
    /// Android 16.
    pub const DEFAULT: Self = Self(36);
    /// Android 17.
    pub const NEWEST: Self = Self(37);

    /// The level with this number.
    ///
    /// # Errors
    ///
    /// [`UnsupportedApi`] outside 23 to 37.
    pub fn new(level: u32) -> Result<Self, UnsupportedApi> {
        Self::all()
            .find(|api| api.level() == level)
            .ok_or(UnsupportedApi(level))
    }

    /// Every level, oldest first.
    pub fn all() -> impl DoubleEndedIterator<Item = Self> + Clone {
        (Self::OLDEST.0..=Self::NEWEST.0).map(Self)
    }

    /// Its number.
    pub fn level(self) -> u32 {
        self.0.into()
    }

    /// Whether `switch` is on at this level.
    pub fn has(self, switch: Switch) -> bool {
        switch.levels().contains(&self.level())
    }
}

impl Default for Api {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl fmt::Display for Api {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The switches that are on at one level.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Switches(u128);

impl Switches {
    pub(crate) fn of(api: Api) -> Self {
        let on = Switch::ALL.iter().filter(|&&switch| api.has(switch));
        Self(on.fold(0, |bits, &switch| bits | 1 << switch as u8))
    }

    pub(crate) fn has(self, switch: Switch) -> bool {
        self.0 & 1 << switch as u8 != 0
    }
}
