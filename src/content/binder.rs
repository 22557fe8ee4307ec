use serde::{Deserialize, Serialize};

/// A reference to a Binder object, as it lies in a Parcel.
///
/// The kernel rewrites it for each receiver: the process that owns the object sees a local binder
/// with its own cookie, and every other one sees a handle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Binder {
    pub(crate) is_handle: bool,
    pub(crate) flags: u32,
    /// The weak reference's address, or the handle.
    pub(crate) target: u64,
    pub(crate) cookie: u64,
    /// Present only if it is not the API level's usual word.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) stability: Option<u32>,
}

/// `FLAT_BINDER_FLAG_ACCEPTS_FDS`, which libbinder sets on every object.
const ACCEPTS_FDS: u32 = 0x100;

impl Binder {
    /// An object of this process, which knows it by `cookie`.
    pub fn local(cookie: u64) -> Self {
        // A zero address would make it the null binder.
        Self::new(false, cookie.max(1), cookie)
    }

    /// An object of another process.
    pub fn remote(handle: u32) -> Self {
        Self::new(true, handle.into(), 0)
    }

    fn new(is_handle: bool, target: u64, cookie: u64) -> Self {
        Self {
            is_handle,
            flags: ACCEPTS_FDS,
            target,
            cookie,
            stability: None,
        }
    }

    /// The cookie of a local binder.
    pub fn cookie(self) -> Option<u64> {
        (!self.is_handle && !self.is_null()).then_some(self.cookie)
    }

    /// The handle of a remote binder.
    pub fn handle(self) -> Option<u32> {
        // The handle shares a union with the 64-bit address.
        self.is_handle.then_some(self.target as u32)
    }

    /// Whether both refer to the same object, as seen from one process.
    pub fn is_same_object(self, other: Self) -> bool {
        !self.is_null() && (self.cookie(), self.handle()) == (other.cookie(), other.handle())
    }

    pub(crate) fn is_null(self) -> bool {
        !self.is_handle && self.target == 0 && self.cookie == 0
    }
}
