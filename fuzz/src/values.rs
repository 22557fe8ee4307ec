//! Makes any value that the public API can build and that one layout can carry.

use arbitrary::{Arbitrary, Unstructured};
use backstack::extras::{
    Binder, Bundle, ClipData, ClipItem, JavaString, Layout, MAX_DEPTH, Opaque, ProxyKey, Text,
    Value,
};
use backstack::{
    ActivityFlags, ActivityInfo, ComponentName, DocumentLaunchMode, Flags, Intent, LaunchMode,
    ProxyExtras, Uri, UserId,
};

pub const LAUNCH_MODES: [LaunchMode; 5] = [
    LaunchMode::Standard,
    LaunchMode::SingleTop,
    LaunchMode::SingleTask,
    LaunchMode::SingleInstance,
    LaunchMode::SingleInstancePerTask,
];

pub const DOCUMENT_MODES: [DocumentLaunchMode; 4] = [
    DocumentLaunchMode::None,
    DocumentLaunchMode::IntoExisting,
    DocumentLaunchMode::Always,
    DocumentLaunchMode::Never,
];

pub struct Values<'a> {
    source: Unstructured<'a>,
    layout: Layout,
    depth: usize,
    /// The greatest depth of anything made so far.
    pub deepest: usize,
}

impl<'a> Values<'a> {
    pub fn new(source: Unstructured<'a>, layout: Layout) -> Self {
        Self {
            source,
            layout,
            depth: 0,
            deepest: 0,
        }
    }

    pub fn proxy_extras(&mut self) -> ProxyExtras {
        self.nested(|it| {
            ProxyExtras::new(UserId(it.any()), it.binder(), it.intent(), it.activity())
        })
    }

    fn any<T: Arbitrary<'a> + Default>(&mut self) -> T {
        self.source.arbitrary().unwrap_or_default()
    }

    fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[usize::from(self.any::<u8>()) % choices.len()]
    }

    fn nested<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
        let value = make(self);
        self.depth -= 1;
        value
    }

    /// Whether to make one more part. Never once the input is used up, or the limit well passed.
    fn more(&mut self) -> bool {
        self.depth < MAX_DEPTH + 4 && self.any()
    }

    fn maybe<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.more().then(|| make(self))
    }

    fn many<T>(&mut self, make: impl Fn(&mut Self) -> T) -> Vec<T> {
        std::iter::from_fn(|| self.maybe(&make)).collect()
    }

    fn string(&mut self) -> JavaString {
        match self.any::<u8>() % 4 {
            0 => self
                .one_of(&[
                    "",
                    "a",
                    "Aa",
                    "BB",
                    ProxyKey::User.as_str(),
                    ProxyKey::Target.as_str(),
                ])
                .into(),
            1 => self.any::<&str>().into(),
            _ => JavaString::from_utf16(&self.any::<Vec<u16>>()),
        }
    }

    fn text(&mut self) -> Text {
        self.maybe(Self::string)
            .map(Text::plain)
            .unwrap_or_default()
    }

    fn binder(&mut self) -> Binder {
        if self.any() {
            Binder::remote(self.any())
        } else {
            Binder::local(self.any())
        }
    }

    fn component(&mut self) -> ComponentName {
        ComponentName::new(self.string(), self.string())
    }

    fn bundle(&mut self) -> Bundle {
        self.nested(|it| it.many(|it| (it.string(), it.value())))
            .into_iter()
            .collect()
    }

    fn intent(&mut self) -> Intent {
        self.nested(|it| {
            let mut intent = Intent::new().with_flags(Flags::from_bits_retain(it.any()));
            while it.more() {
                intent = match it.any::<u8>() % 10 {
                    0 => intent.with_extras(it.bundle()),
                    1 => intent.with_component(it.component()),
                    2 => intent.with_action(it.string()),
                    3 => intent.with_data(it.string()),
                    4 => intent.with_mime_type(it.string()),
                    5 => intent.with_identifier(it.string()),
                    6 => intent.with_package(it.string()),
                    7 => intent.with_category(it.string()),
                    8 => intent.with_selector(it.intent()),
                    _ => intent.with_clip_data(it.clip_data()),
                };
            }
            intent
        })
    }

    fn clip_data(&mut self) -> ClipData {
        let item = |it: &mut Self| {
            let mut item = ClipItem::default();
            item.text = it.text();
            item.html = it.maybe(Self::string);
            item.intent = it.maybe(Self::intent);
            item.uri = it.maybe(Self::string).map(Uri::new);
            item
        };
        self.nested(|it| ClipData::new(it.text(), it.string(), it.many(item)))
    }

    fn activity(&mut self) -> ActivityInfo {
        let activity = ActivityInfo::new(self.nested(Self::component))
            .with_launch_mode(self.one_of(&LAUNCH_MODES))
            .with_document_launch_mode(self.one_of(&DOCUMENT_MODES))
            .with_task_affinity(self.string().as_str())
            .with_process(self.string().as_str())
            .with_flags(ActivityFlags::from_bits_retain(self.any()))
            .with_enabled(self.any())
            .with_exported(self.any())
            .with_translucent(self.any())
            .with_uid(self.any())
            .with_target_sdk(self.any());
        if self.any() {
            activity.alias(self.string())
        } else {
            activity
        }
    }

    fn parcelable(&mut self) -> Value {
        match self.any::<u8>() % 6 {
            0 => Value::Null,
            1 => self.bundle().into(),
            2 => self.intent().into(),
            3 => self.activity().into(),
            4 => Value::ClipData(self.clip_data()),
            _ => Uri::new(self.string()).into(),
        }
    }

    fn value(&mut self) -> Value {
        let kinds = if self.layout < Layout::Api33 { 30 } else { 35 };
        match self.any::<u8>() % kinds {
            0..=3 => self.parcelable(),
            4 => Value::Boolean(self.any()),
            5 => Value::Byte(self.any()),
            6 => Value::Short(self.any()),
            7 => Value::Int(self.any()),
            8 => Value::Long(self.any()),
            9 => Value::Float(self.any()),
            10 => Value::Double(self.any()),
            11 => Value::String(self.string()),
            12 => Value::Text(self.text()),
            13 => Value::Size(self.any(), self.any()),
            14 => Value::SizeF(self.any(), self.any()),
            15 => Value::Binder(self.binder()),
            16 => Value::PersistableBundle(self.bundle()),
            17 => Value::Serializable(self.string(), self.any()),
            18 => Value::BooleanArray(self.any()),
            19 => Value::ByteArray(self.any()),
            20 => Value::IntArray(self.any()),
            21 => Value::LongArray(self.any()),
            22 => Value::DoubleArray(self.any()),
            23 => Value::StringArray(self.many(|it| it.maybe(Self::string))),
            24 => Value::TextArray(self.many(Self::text)),
            25 => Value::SparseBooleanArray(self.any()),
            26..=29 => self.nested(Self::container),
            30 => Value::Char(self.any()),
            31 => Value::CharArray(self.any()),
            32 => Value::ShortArray(self.any()),
            33 => Value::FloatArray(self.any()),
            _ => Value::Parcelable(
                "app.Own".into(),
                Opaque::new(self.layout, self.any()).into(),
            ),
        }
    }

    fn container(&mut self) -> Value {
        match self.any::<u8>() % 5 {
            0 => Value::List(self.many(Self::value)),
            1 => Value::ObjectArray(self.many(Self::value)),
            2 => Value::ParcelableArray(self.many(Self::parcelable)),
            3 => Value::Map(self.many(|it| (it.value(), it.value()))),
            _ => Value::SparseArray(self.many(|it| (it.any(), it.value()))),
        }
    }
}
