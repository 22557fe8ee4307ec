use serde::{Deserialize, Serialize};

use crate::extras::Layout;

/// A stretch of a Parcel that is kept as it came, with the binders in it.
///
/// What lies inside may be laid out differently at another API level, so it can be encoded only
/// at its own.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Opaque {
    pub(crate) layout: Layout,
    pub(crate) words: Vec<u32>,
    /// Where each binder starts, in bytes from the first word.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) binders: Vec<usize>,
}

impl Opaque {
    /// Plain data without binders, as the 32-bit words of which every Parcel is made.
    pub fn new(layout: Layout, words: Vec<u32>) -> Self {
        Self {
            layout,
            words,
            binders: Vec::new(),
        }
    }

    /// The layout that it was written in.
    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// The data, as little-endian words.
    pub fn words(&self) -> &[u32] {
        &self.words
    }
}
