use serde::{Deserialize, Serialize};

use super::bundle::Bundle;
use super::clip_data::ClipData;
use super::opaque::Opaque;
use super::shared::{Shared, is_default};
use super::string::{JavaString, text_of};
use super::value::Value;
use super::{ComponentName, Flags, Uri};

/// An `android.content.Intent`.
///
/// ```
/// use backstack::{ComponentName, Flags, Intent};
///
/// let main = ComponentName::new("com.example", "com.example.Main");
/// let plain = Intent::to(main.clone()).with_extra("page", 3);
///
/// assert!(plain.is_alike(&Intent::to(main.clone()).with_flags(Flags::CLEAR_TOP)));
/// assert!(!plain.is_alike(&Intent::launcher(main)));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub struct Intent {
    // A start rewrites these two, so they lie outside the shared body and change for free.
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) component: Option<ComponentName>,
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) flags: Flags,
    pub(crate) body: Shared<IntentBody>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct IntentBody {
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) action: Option<JavaString>,
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) data: Option<Uri>,
    #[serde(rename = "type", skip_serializing_if = "is_default")]
    pub(crate) mime_type: Option<JavaString>,
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) identifier: Option<JavaString>,
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) extended_flags: u32,
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) package: Option<JavaString>,
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) source_bounds: Option<[i32; 4]>,
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) categories: Vec<JavaString>,
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) selector: Option<Intent>,
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) clip_data: Option<ClipData>,
    /// `None` stands for the current user.
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) content_user: Option<i32>,
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) extras: Option<Bundle>,
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) original: Option<Intent>,
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) creator_token: Option<Box<Opaque>>,
}

impl Intent {
    /// `Intent.ACTION_MAIN`
    pub const ACTION_MAIN: &str = "android.intent.action.MAIN";
    /// `Intent.CATEGORY_LAUNCHER`
    pub const CATEGORY_LAUNCHER: &str = "android.intent.category.LAUNCHER";

    /// An intent with nothing set.
    pub fn new() -> Self {
        Self::default()
    }

    /// A plain explicit intent.
    pub fn to(component: ComponentName) -> Self {
        Self::new().with_component(component)
    }

    /// The intent that a launcher sends when the icon of `component` is tapped.
    pub fn launcher(component: ComponentName) -> Self {
        Self::to(component)
            .with_action(Self::ACTION_MAIN)
            .with_category(Self::CATEGORY_LAUNCHER)
            .with_flags(Flags::NEW_TASK | Flags::RESET_TASK_IF_NEEDED)
    }

    /// The activity that an explicit intent names.
    pub fn component(&self) -> Option<&ComponentName> {
        self.component.as_ref()
    }

    /// The flags.
    pub fn flags(&self) -> Flags {
        self.flags
    }

    /// The action.
    pub fn action(&self) -> Option<&str> {
        text_of(&self.body.action)
    }

    /// The data URI.
    pub fn data(&self) -> Option<&Uri> {
        self.body.data.as_ref()
    }

    /// The explicit MIME type.
    pub fn mime_type(&self) -> Option<&str> {
        text_of(&self.body.mime_type)
    }

    /// The identifier, which only makes `filterEquals` tell otherwise equal intents apart.
    pub fn identifier(&self) -> Option<&str> {
        text_of(&self.body.identifier)
    }

    /// The package to which resolution is limited.
    pub fn package(&self) -> Option<&str> {
        text_of(&self.body.package)
    }

    /// The categories, in Android's order.
    pub fn categories(&self) -> impl ExactSizeIterator<Item = &str> {
        self.body.categories.iter().map(JavaString::as_str)
    }

    /// Whether `category` is among the categories.
    pub fn has_category(&self, category: &str) -> bool {
        self.body.categories.iter().any(|it| it == category)
    }

    /// The intent that is resolved in place of this one.
    pub fn selector(&self) -> Option<&Intent> {
        self.body.selector.as_ref()
    }

    /// What the intent shares.
    pub fn clip_data(&self) -> Option<&ClipData> {
        self.body.clip_data.as_ref()
    }

    /// The extras.
    pub fn extras(&self) -> Option<&Bundle> {
        self.body.extras.as_ref()
    }

    /// `Intent.filterEquals`, as a task applies it: action, data, type, identifier and categories
    /// agree. Component, package, flags and extras do not count.
    pub fn is_alike(&self, other: &Self) -> bool {
        let (a, b) = (&self.body, &other.body);
        a == b
            || (a.action == b.action
                && self.data().map(|it| &it.0.text) == other.data().map(|it| &it.0.text)
                && a.mime_type == b.mime_type
                && a.identifier == b.identifier
                && same_set(&a.categories, &b.categories))
    }

    /// This intent, aimed at `component`.
    #[must_use]
    pub fn with_component(self, component: ComponentName) -> Self {
        Self {
            component: Some(component),
            ..self
        }
    }

    /// This intent with exactly these flags.
    #[must_use]
    pub fn with_flags(self, flags: Flags) -> Self {
        Self { flags, ..self }
    }

    /// This intent with an action.
    #[must_use]
    pub fn with_action(self, action: impl Into<JavaString>) -> Self {
        self.edit(|body| body.action = Some(action.into()))
    }

    /// This intent with a data URI. Unlike `Intent.setData`, it leaves the type.
    #[must_use]
    pub fn with_data(self, data: impl Into<Uri>) -> Self {
        self.edit(|body| body.data = Some(data.into()))
    }

    /// This intent with a MIME type. Unlike `Intent.setType`, it leaves the data.
    #[must_use]
    pub fn with_mime_type(self, mime_type: impl Into<JavaString>) -> Self {
        self.edit(|body| body.mime_type = Some(mime_type.into()))
    }

    /// This intent with an identifier.
    #[must_use]
    pub fn with_identifier(self, identifier: impl Into<JavaString>) -> Self {
        self.edit(|body| body.identifier = Some(identifier.into()))
    }

    /// This intent, limited to one package.
    #[must_use]
    pub fn with_package(self, package: impl Into<JavaString>) -> Self {
        self.edit(|body| body.package = Some(package.into()))
    }

    /// This intent with one more category.
    #[must_use]
    pub fn with_category(self, category: impl Into<JavaString>) -> Self {
        let category = category.into();
        if self.body.categories.contains(&category) {
            return self;
        }
        self.edit(|body| {
            let hash = category.hash_code();
            let place = body.categories.partition_point(|it| it.hash_code() <= hash);
            body.categories.insert(place, category);
        })
    }

    /// This intent with a selector.
    #[must_use]
    pub fn with_selector(self, selector: Intent) -> Self {
        self.edit(|body| body.selector = Some(selector))
    }

    /// This intent with something to share.
    #[must_use]
    pub fn with_clip_data(self, clip_data: ClipData) -> Self {
        self.edit(|body| body.clip_data = Some(clip_data))
    }

    /// This intent with exactly these extras.
    #[must_use]
    pub fn with_extras(self, extras: Bundle) -> Self {
        self.edit(|body| body.extras = Some(extras))
    }

    /// This intent with one more extra.
    #[must_use]
    pub fn with_extra(self, key: impl Into<JavaString>, value: impl Into<Value>) -> Self {
        self.edit(|body| {
            body.extras = Some(body.extras.take().unwrap_or_default().with(key, value))
        })
    }

    fn edit(self, change: impl FnOnce(&mut IntentBody)) -> Self {
        Self {
            body: self.body.edit(change),
            ..self
        }
    }
}

/// Categories of equal hash lie in the order in which they were added, which does not count.
fn same_set(a: &[JavaString], b: &[JavaString]) -> bool {
    fn sorted(strings: &[JavaString]) -> Vec<&JavaString> {
        let mut sorted: Vec<_> = strings.iter().collect();
        sorted.sort_unstable();
        sorted
    }
    a.len() == b.len() && (a == b || sorted(a) == sorted(b))
}
