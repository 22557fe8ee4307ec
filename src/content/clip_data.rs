use serde::{Deserialize, Serialize};

use super::binder::Binder;
use super::bundle::Bundle;
use super::opaque::Opaque;
use super::shared::Shared;
use super::string::{JavaString, text_of};
use super::value::Text;
use super::{ActivityInfo, Intent, Uri};

/// An `android.content.ClipData`, which carries what an intent shares.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct ClipData(pub(crate) Shared<ClipBody>);

#[derive(Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct ClipBody {
    pub(crate) label: Text,
    pub(crate) mime_types: Vec<Option<JavaString>>,
    pub(crate) extras: Option<Bundle>,
    pub(crate) timestamp: i64,
    pub(crate) is_styled: bool,
    pub(crate) classification: i32,
    pub(crate) confidences: Option<Bundle>,
    pub(crate) items: Vec<ClipItem>,
}

/// One item of a [`ClipData`]. Start from `ClipItem::default()` to make one.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ClipItem {
    /// Its text.
    pub text: Text,
    /// The same as HTML.
    pub html: Option<JavaString>,
    /// An intent.
    pub intent: Option<Intent>,
    /// A URI, usually of content.
    pub uri: Option<Uri>,
    pub(crate) intent_sender: Option<Binder>,
    pub(crate) activity: Option<ActivityInfo>,
    pub(crate) text_links: Option<Box<Opaque>>,
}

/// `ClipDescription.CLASSIFICATION_NOT_COMPLETE`
const NOT_CLASSIFIED: i32 = 1;

impl ClipData {
    /// A clip of these items, which are all of one MIME type.
    pub fn new(label: Text, mime_type: impl Into<JavaString>, items: Vec<ClipItem>) -> Self {
        Self(Shared::new(ClipBody {
            label,
            mime_types: vec![Some(mime_type.into())],
            classification: NOT_CLASSIFIED,
            confidences: Some(Bundle::new()),
            items,
            ..ClipBody::default()
        }))
    }

    /// What the user is told it is.
    pub fn label(&self) -> &Text {
        &self.0.label
    }

    /// The MIME types of the items.
    pub fn mime_types(&self) -> impl Iterator<Item = &str> {
        self.0.mime_types.iter().filter_map(text_of)
    }

    /// The items.
    pub fn items(&self) -> &[ClipItem] {
        &self.0.items
    }
}
