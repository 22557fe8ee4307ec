use std::collections::HashMap;
use std::collections::hash_map::Entry as Slot;

use serde::{Deserialize, Serialize};

use super::opaque::Opaque;
use super::shared::{Shared, is_default};
use super::string::{JavaString, text_of};
use super::value::Value;

/// An `android.os.Bundle`: values by key, in the order in which they lie in a Parcel.
///
/// ```
/// use backstack::extras::{Bundle, Value};
///
/// let extras = Bundle::new().with("page", 3).with("title", "Inbox");
/// assert_eq!(extras.get("page"), Some(&Value::Int(3)));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Bundle(pub(crate) Shared<BundleBody>);

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Entry {
    /// Java allows a null key.
    pub(crate) key: Option<JavaString>,
    // Flat, so that the deepest Bundle that decodes stays within serde_json's nesting limit.
    #[serde(flatten)]
    pub(crate) value: Value,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct BundleBody {
    pub(crate) entries: Vec<Entry>,
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) header: Header,
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) unread: Option<Unread>,
    /// `BaseBundle.mHasIntent`, only where it differs from [`Self::holds_intent`].
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) has_intent: Option<bool>,
}

impl BundleBody {
    /// Whether a value is an intent. Android does not look into arrays, lists or Bundles.
    pub(crate) fn holds_intent(&self) -> bool {
        (self.entries.iter()).any(|entry| matches!(entry.value, Value::Intent(_)))
    }

    pub(crate) fn set_has_intent(&mut self, has_intent: bool) {
        self.has_intent = (has_intent != self.holds_intent()).then_some(has_intent);
    }
}

/// The ways in which writers start a Bundle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Header {
    /// Java's magic, or only a zero length if there is no entry.
    #[default]
    Java,
    /// Java's magic, though there is no entry.
    JavaEmpty,
    /// libbinder's magic.
    Native,
}

/// The end of a Bundle, from the first value whose length cannot be told.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Unread {
    /// The key of that value.
    pub(crate) key: Option<JavaString>,
    /// How many entries `rest` holds, that one included.
    pub(crate) entries: usize,
    pub(crate) rest: Opaque,
}

impl Bundle {
    /// An empty Bundle.
    pub fn new() -> Self {
        Self::default()
    }

    /// This Bundle with `value` under `key`, in place of any other readable one.
    ///
    /// It takes time in proportion to the Bundle's size: `collect` builds a large one faster.
    #[must_use]
    pub fn with(self, key: impl Into<JavaString>, value: impl Into<Value>) -> Self {
        let (key, value) = (Some(key.into()), value.into());
        Self(self.0.edit(|body| {
            if body.header == Header::JavaEmpty {
                body.header = Header::Java;
            }
            let is_intent = matches!(value, Value::Intent(_));
            match body.entries.iter_mut().find(|entry| entry.key == key) {
                Some(entry) => entry.value = value,
                None => {
                    let hash = hash_code(&key);
                    let place = body
                        .entries
                        .partition_point(|it| hash_code(&it.key) <= hash);
                    body.entries.insert(place, Entry { key, value });
                }
            }
            if let Some(had_intent) = body.has_intent {
                body.set_has_intent(had_intent || is_intent);
            }
        }))
    }

    /// The value under `key`, if it is among the readable ones.
    pub fn get(&self, key: &str) -> Option<&Value> {
        let has_key = |entry: &&Entry| entry.key.as_ref().is_some_and(|it| it == key);
        self.0
            .entries
            .iter()
            .find(has_key)
            .map(|entry| &entry.value)
    }

    /// The readable entries. A key of `None` is Java's null.
    pub fn iter(&self) -> impl Iterator<Item = (Option<&str>, &Value)> {
        self.0
            .entries
            .iter()
            .map(|entry| (text_of(&entry.key), &entry.value))
    }

    /// Every key that could be read, other than null. See [`hidden_keys`](Self::hidden_keys).
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        let last = self
            .0
            .unread
            .as_ref()
            .and_then(|unread| text_of(&unread.key));
        self.iter().filter_map(|(key, _)| key).chain(last)
    }

    /// How many keys lie behind a value of unknown length, such as an app's own Parcelable on
    /// API 31. Their entries are kept and encoded again, but cannot be read.
    pub fn hidden_keys(&self) -> usize {
        self.0
            .unread
            .as_ref()
            .map_or(0, |unread| unread.entries.saturating_sub(1))
    }

    /// The number of entries, readable or not.
    pub fn len(&self) -> usize {
        let unread = self.0.unread.as_ref().map_or(0, |unread| unread.entries);
        self.0.entries.len().saturating_add(unread)
    }

    /// Whether there is no entry.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

/// Of two values with one key, the later stays.
impl<K: Into<JavaString>, V: Into<Value>> FromIterator<(K, V)> for Bundle {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(pairs: I) -> Self {
        let mut entries: Vec<Entry> = Vec::new();
        let mut places = HashMap::<JavaString, usize>::new();
        for (key, value) in pairs {
            match places.entry(key.into()) {
                Slot::Occupied(place) => entries[*place.get()].value = value.into(),
                Slot::Vacant(place) => {
                    entries.push(Entry {
                        key: Some(place.key().clone()),
                        value: value.into(),
                    });
                    place.insert(entries.len() - 1);
                }
            }
        }
        // The sort is stable, which leaves equal hashes in insertion order as `ArrayMap` does.
        entries.sort_by_cached_key(|entry| hash_code(&entry.key));
        Self(Shared::new(BundleBody {
            entries,
            ..BundleBody::default()
        }))
    }
}

pub(crate) fn hash_code(key: &Option<JavaString>) -> i32 {
    key.as_ref().map_or(0, JavaString::hash_code)
}
