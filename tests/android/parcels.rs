//! `Samples.java` builds the values that these tests name.

use std::fmt::Debug;

use backstack::extras::Layout::{self, Api33, Api36, Api37};
use backstack::extras::{
    Binder, Bundle, ClipData, ClipItem, DecodeErrorKind, EncodeError, JavaString, Parcel, Text,
    Value,
};
use backstack::{
    ActivityFlags, ActivityInfo, ComponentName, DocumentLaunchMode, Flags, Intent, LaunchMode,
    ProxyExtras, Uri, UserId,
};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::recording;

#[derive(Deserialize)]
struct Sample {
    name: String,
    binders: Vec<usize>,
    hex: String,
}

fn sample(layout: Layout, name: &str) -> Parcel {
    let samples: Vec<Sample> = recording(layout, "parcels");
    let Sample { binders, hex, .. } = samples.into_iter().find(|it| it.name == name).unwrap();
    let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
    let bytes = (0..hex.len()).step_by(2).map(byte).collect();
    Parcel { bytes, binders }
}

/// Decodes a sample, and checks that it encodes to the same Parcel even after a snapshot.
macro_rules! decoded {
    ($type:ty, $layout:expr, $name:expr) => {{
        let parcel = sample($layout, $name);
        let value = <$type>::decode(&parcel.bytes, &parcel.binders, $layout)
            .unwrap_or_else(|error| panic!("{} at {}: {error}", $name, $layout));
        assert_eq!(stored(&value).encode($layout), Ok(parcel), "{}", $layout);
        value
    }};
}

fn stored<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) -> T {
    let stored = serde_json::from_str(&serde_json::to_string(value).unwrap()).unwrap();
    assert_eq!(stored, *value);
    stored
}

fn numbered(values: impl IntoIterator<Item = Value>) -> Bundle {
    (0..)
        .map(|place: u32| place.to_string())
        .zip(values)
        .collect()
}

fn values_of(bundle: &Bundle) -> Vec<&Value> {
    let value = |place: usize| bundle.get(&place.to_string()).expect("a readable value");
    (0..bundle.len()).map(value).collect()
}

fn fresh_activity() -> ActivityInfo {
    ActivityInfo::new(ComponentName::new("p", "p.A")).with_target_sdk(36)
}

fn hash_code(text: &str) -> u32 {
    text.bytes().fold(0, |hash, byte| {
        hash.wrapping_mul(31).wrapping_add(byte.into())
    })
}

#[test]
fn proxy_extras_made_here_are_androids_bytes() {
    let mut item = ClipItem::default();
    item.text = Text::plain("text");
    item.html = Some("html".into());
    item.intent = Some(Intent::new());
    item.uri = Some(Uri::new("c://a"));
    let target = Intent::to(ComponentName::new("p", "p.A"))
        .with_action("go")
        .with_data("s://h/p")
        .with_mime_type("a/b")
        .with_identifier("id")
        .with_category("d")
        .with_category("c")
        .with_flags(Flags::NEW_TASK)
        .with_extra("page", 3)
        .with_extra("next", Intent::new().with_package("q"))
        .with_selector(Intent::new().with_action("selector"))
        .with_clip_data(ClipData::new(Text::plain("label"), "a/b", vec![item]));
    let extras = ProxyExtras::new(UserId(2), Binder::remote(7), target, fresh_activity());
    for &layout in Layout::ALL {
        assert_eq!(
            decoded!(ProxyExtras, layout, "proxy-extras"),
            extras,
            "{layout}"
        );
    }
}

#[test]
fn every_attribute_of_an_activity_lies_where_android_puts_it() {
    let alias = fresh_activity()
        .with_launch_mode(LaunchMode::SingleInstancePerTask)
        .with_document_launch_mode(DocumentLaunchMode::Never)
        .with_task_affinity(":x")
        .with_process(":y")
        .with_flags(ActivityFlags::NO_HISTORY)
        .with_enabled(false)
        .with_translucent(true)
        .with_uid(10_123)
        .with_target_sdk(27)
        .alias("p.B");
    for &layout in Layout::ALL {
        assert_eq!(decoded!(ActivityInfo, layout, "alias"), alias, "{layout}");
    }
}

#[test]
fn every_value_that_android_writes_is_read() {
    let pair = Bundle::new().with("a", "b");
    let values = numbered([
        Value::Null,
        "é😀".into(),
        Value::Int(-7),
        Value::Map(vec![(5.into(), "v".into())]),
        pair.clone().into(),
        Bundle::new().into(),
        Uri::new("a:b").into(),
        Value::Short(-2),
        Value::Long(1 << 33),
        1.5f32.into(),
        1.5f64.into(),
        true.into(),
        Value::Text(Text::plain("é😀")),
        Value::List(vec![false.into()]),
        Value::SparseArray(vec![(40, 2.into())]),
        Value::ByteArray(vec![1, 2, 3]),
        Value::StringArray(vec![None, Some(JavaString::from(""))]),
        Binder::remote(7).into(),
        Value::ParcelableArray(vec![Value::Null, pair.clone().into()]),
        Value::ObjectArray(vec![3.into()]),
        Value::IntArray(vec![8, 9]),
        Value::LongArray(vec![-1]),
        Value::Byte(-128),
        Value::BooleanArray(vec![false, true]),
        Value::TextArray(vec![Text::default()]),
        Value::PersistableBundle(pair),
        Value::Size(3, 4),
        Value::DoubleArray(vec![1.5f64.to_bits()]),
    ]);
    for &layout in Layout::ALL {
        assert_eq!(decoded!(Bundle, layout, "values"), values, "{layout}");
    }
}

#[test]
fn four_kinds_of_value_go_as_serializables_before_33() {
    let values = numbered([
        Value::Char(65),
        Value::ShortArray(vec![-3]),
        Value::CharArray(vec![65]),
        Value::FloatArray(vec![1.5f32.to_bits()]),
    ]);
    for &layout in Layout::ALL {
        let bundle = decoded!(Bundle, layout, "newer-values");
        if layout >= Api33 {
            assert_eq!(bundle, values, "{layout}");
        } else {
            assert!(matches!(
                values_of(&bundle)[..],
                [
                    Value::Serializable(..),
                    Value::Serializable(..),
                    Value::Serializable(..),
                    Value::Serializable(..)
                ]
            ));
            assert!(matches!(
                values.encode(layout),
                Err(EncodeError::Inexpressible(_))
            ));
        }
    }
}

#[test]
fn a_bundle_notes_an_intent_as_android_does() {
    let holding = |value: Value| Bundle::new().with("k", value);
    let intent = || Value::from(Intent::new());
    let expected = [
        holding(intent()),
        holding(Value::ParcelableArray(vec![intent()])),
        holding(Value::List(vec![intent()])),
        holding(holding(intent()).into()),
    ]
    .map(Value::from);
    for &layout in Layout::ALL {
        let bundle = decoded!(Bundle, layout, "intent-holders");
        let [holders @ .., Value::Bundle(overwritten)] = &values_of(&bundle)[..] else {
            panic!("{bundle:?}")
        };
        assert_eq!(holders, expected.each_ref(), "{layout}");
        // The note outlives the intent.
        assert_eq!(*overwritten != holding(1.into()), layout >= Api36);
        assert_eq!(overwritten.clone().with("k", intent()), holding(intent()));
    }
}

#[test]
fn a_built_uri_has_its_text_in_either_form() {
    let texts = [
        "https://a.b:80/%C3%A9/%20x?q=%20",
        "relative",
        "tel:%2B1%2F2#%23",
    ];
    for &layout in Layout::ALL {
        let bundle = decoded!(Bundle, layout, "built-uris");
        assert_eq!(bundle.len(), 2 * texts.len());
        for (pair, text) in values_of(&bundle).chunks(2).zip(texts) {
            let [Value::Uri(uri), Value::Intent(intent)] = pair else {
                panic!("{layout}: {pair:?}")
            };
            assert_eq!(uri.as_str(), text, "{layout}");
            assert_eq!(
                (intent.data(), intent.mime_type()),
                (Some(uri), Some("a/b"))
            );
        }
    }
}

#[test]
fn every_span_and_every_known_parcelable_is_passed_over() {
    for &layout in Layout::ALL {
        let spans = decoded!(Bundle, layout, "spans");
        let [Value::Text(text), Value::String(_)] = values_of(&spans)[..] else {
            panic!("{layout}: {spans:?}")
        };
        assert_eq!(text.as_str(), Some("styled"));

        let parcelables = decoded!(Bundle, layout, "parcelables");
        let [Value::ParcelableArray(items), Value::String(_)] = values_of(&parcelables)[..] else {
            panic!("{layout}: {parcelables:?}")
        };
        assert_eq!(items.len(), 16);
    }
}

#[test]
fn an_intent_with_every_field_set_is_read() {
    for &layout in Layout::ALL {
        let intent = decoded!(Intent, layout, "filled-intent");
        assert_eq!(
            [
                intent.action(),
                intent.data().map(Uri::as_str),
                intent.mime_type(),
                intent.identifier(),
                intent.package(),
                intent.selector().and_then(Intent::action)
            ],
            [
                "action",
                "data",
                "type",
                "identifier",
                "package",
                "selector"
            ]
            .map(Some)
        );
        assert_eq!(intent.flags().bits(), hash_code("flags"));
        assert_eq!(
            intent.component(),
            Some(&ComponentName::new("package", "class"))
        );
        assert_eq!(Vec::from_iter(intent.categories()), ["categories"]);
        assert_eq!(
            intent.extras(),
            Some(&Bundle::new().with("extras", "extras"))
        );
        let item = &intent.clip_data().unwrap().items()[0];
        assert_eq!(item.intent.as_ref().and_then(Intent::action), Some("item"));
        assert_eq!(item.uri.as_ref().map(Uri::as_str), Some("uri"));
    }
}

#[test]
fn an_activity_with_every_field_set_is_read_whatever_it_inherits() {
    for &layout in Layout::ALL {
        for name in ["filled-activity", "inheriting-activity"] {
            let info = decoded!(ActivityInfo, layout, name);
            assert_eq!(*info.component(), ComponentName::new("packageName", "name"));
            assert_eq!(info.real_component().class(), "targetActivity");
            assert_eq!(info.process_name(), "processName");
            assert_eq!(info.task_affinity(), Some("taskAffinity"));
            assert_eq!(info.launch_mode(), LaunchMode::SingleTask);
            assert_eq!(info.document_launch_mode(), DocumentLaunchMode::Always);
            assert_eq!(info.flags().bits(), hash_code("flags"));
            assert_eq!(info.uid().cast_unsigned(), hash_code("uid"));
            assert_eq!(
                info.target_sdk().cast_unsigned(),
                hash_code("targetSdkVersion")
            );
            assert!(info.is_enabled() && info.is_exported());

            for process in [":other", "applicationInfo.processName", "processName", ""] {
                let moved = info.clone().with_process(process).with_exported(false);
                let Parcel { bytes, binders } = moved.encode(layout).unwrap();
                assert_eq!(ActivityInfo::decode(&bytes, &binders, layout), Ok(moved));
            }
        }
    }
}

/// Two numbers that had changed places in the table would still decode.
#[test]
fn each_number_is_kept_under_its_own_name() {
    for &layout in Layout::ALL {
        let info = decoded!(ActivityInfo, layout, "filled-activity");
        let snapshot = serde_json::to_value(info).unwrap();
        let mut checked = 0;
        for (name, kept) in snapshot["kept"].as_object().unwrap() {
            let words = Vec::<u32>::deserialize(&kept["words"]).unwrap();
            // Booleans and the flags made of them are small, or -1.
            if let [number] = words[..]
                && (16..u32::MAX).contains(&number)
            {
                let field = name.rsplit('.').next().unwrap();
                assert!(
                    [field, name].map(hash_code).contains(&number),
                    "{layout}: {name}"
                );
                checked += 1;
            }
        }
        assert!(checked >= 49, "{layout}: {checked}");
    }
}

#[test]
fn proxy_extras_of_another_level_are_refused() {
    for &written in Layout::ALL {
        let Parcel { bytes, binders } = sample(written, "proxy-extras");
        for &read in Layout::ALL {
            let is_same = sample(read, "proxy-extras").bytes == bytes;
            let decoded = ProxyExtras::decode(&bytes, &binders, read);
            assert_eq!(decoded.is_ok(), is_same, "{written} as {read}");
        }
    }
}

#[test]
fn component_flags_that_android_never_writes_are_refused() {
    let mut bytes = sample(Api37, "alias").bytes;
    // They follow the name, which takes two words.
    bytes[9] |= 0x08;
    let error = ActivityInfo::decode(&bytes, &[], Api37).unwrap_err();
    assert!(matches!(
        error.kind(),
        DecodeErrorKind::InvalidNumber { .. }
    ));
    assert_eq!(error.offset(), 8);
}
