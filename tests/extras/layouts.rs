//! What is interpreted is read as Android wrote it.

use backstack::extras::Layout::{Api31, Api34, Api35};
use backstack::extras::{Binder, Bundle, EncodeError, JavaString, Layout, Text, Value};
use backstack::{
    ActivityFlags, ActivityInfo, ComponentName, DocumentLaunchMode, Flags, Intent, LaunchMode,
};

use crate::bytes::{Bytes, LAYOUTS, MAGIC, bundle, framed, ints, parcelable};

#[test]
fn every_value_tag_is_read() {
    let one = Bundle::new().with("a", 1);
    let one_on_the_wire = bundle(&[("a", ints(&[1, 1]))]);
    for layout in LAYOUTS {
        let frame = |tag, body| framed(layout, tag, &body);
        let cases = [
            (ints(&[-1]), Value::Null),
            (ints(&[0]).utf16("é😀"), "é😀".into()),
            (ints(&[1, -7]), Value::Int(-7)),
            (
                frame(2, ints(&[1, 1, 5, -1])),
                Value::Map(vec![(5.into(), Value::Null)]),
            ),
            (
                ints(&[3]).then(&one_on_the_wire),
                Value::Bundle(one.clone()),
            ),
            (
                parcelable(layout, "android.net.Uri$StringUri", &ints(&[1]).utf8("a:b")),
                Value::Uri("a:b".into()),
            ),
            (ints(&[5, -2]), Value::Short(-2)),
            (ints(&[6, 1, 2]), Value::Long(2 << 32 | 1)),
            (ints(&[7, 0x3fc0_0000]), 1.5f32.into()),
            (ints(&[8, 0, 0x3ff8_0000]), 1.5f64.into()),
            (ints(&[9, 1]), true.into()),
            (ints(&[10, 1]).utf8("hi"), Value::Text(Text::plain("hi"))),
            (
                frame(11, ints(&[2, -1, 9, 0])),
                Value::List(vec![Value::Null, false.into()]),
            ),
            (
                frame(12, ints(&[1, 40, 1, 2])),
                Value::SparseArray(vec![(40, 2.into())]),
            ),
            (ints(&[13, 3]).padded(&[1, 2, 3]), vec![1, 2, 3].into()),
            (
                ints(&[14, 2, -1]).utf16(""),
                Value::StringArray(vec![None, Some("".into())]),
            ),
            (
                frame(
                    16,
                    ints(&[2, -1])
                        .utf16("android.os.Bundle")
                        .then(&one_on_the_wire),
                ),
                Value::ParcelableArray(vec![Value::Null, one.clone().into()]),
            ),
            (
                frame(17, ints(&[1, 1, 3])),
                Value::ObjectArray(vec![3.into()]),
            ),
            (ints(&[18, 2, 8, 9]), Value::IntArray(vec![8, 9])),
            (ints(&[19, 1, -1, -1]), Value::LongArray(vec![-1])),
            (ints(&[20, -128]), Value::Byte(-128)),
            (
                frame(21, Bytes::default().utf16("a.B").ints(&[1]).padded(&[0xac])),
                Value::Serializable("a.B".into(), vec![0xac]),
            ),
            (
                ints(&[22, 1, 6, 1]),
                Value::SparseBooleanArray(vec![(6, true)]),
            ),
            (ints(&[23, 2, 0, 1]), Value::BooleanArray(vec![false, true])),
            (
                ints(&[24, 1, 1, -1]),
                Value::TextArray(vec![Text::default()]),
            ),
            (
                ints(&[25]).then(&one_on_the_wire),
                Value::PersistableBundle(one.clone()),
            ),
            (ints(&[26, 3, 4]), Value::Size(3, 4)),
            (ints(&[27, 3, 4]), Value::SizeF(3, 4)),
            (ints(&[28, 1, 5, 0]), Value::DoubleArray(vec![5])),
        ];
        for (bytes, value) in cases {
            assert_eq!(bytes.value(layout), Ok(value), "{layout}");
        }
    }
    assert_eq!(
        ints(&[15]).handle(9).value(Api34),
        Ok(Binder::remote(9).into())
    );
}

#[test]
fn the_four_newest_tags_do_not_exist_on_31() {
    let cases = [
        (ints(&[29, 0xffff]), Value::Char(0xffff)),
        (ints(&[30, 1, -3]), Value::ShortArray(vec![-3])),
        (ints(&[31, 1, 65]), Value::CharArray(vec![65])),
        (ints(&[32, 1, 7]), Value::FloatArray(vec![7])),
    ];
    for (bytes, value) in cases {
        assert_eq!(bytes.clone().value(Api34).as_ref(), Ok(&value));
        assert!(bytes.value(Api31).is_err());
        let encoded = Bundle::new().with("k", value).encode(Api31);
        assert!(matches!(encoded, Err(EncodeError::Inexpressible(_))));
    }
}

#[test]
fn keys_are_written_by_signed_hash_and_then_by_insertion() {
    // "BB" and "Aa" have one hash, and that of "polygenelubricants" is the least int.
    let keys = ["BB", "polygenelubricants", "Aa", "z"];
    let one_by_one = keys
        .iter()
        .fold(Bundle::new(), |bundle, &key| bundle.with(key, 0));
    assert_eq!(
        Vec::from_iter(one_by_one.keys()),
        ["polygenelubricants", "z", "BB", "Aa"]
    );
    assert_eq!(one_by_one, keys.map(|key| (key, 0)).into_iter().collect());
    assert_eq!(one_by_one.with("z", 1).len(), 4);
}

#[test]
fn a_nul_and_a_lone_surrogate_survive_in_both_string_forms() {
    let odd = JavaString::from_utf16(&[0, 0xd83d, 0x61, 0xd83d, 0xde00]);
    let narrow = ints(&[10, 1]).utf8(b"\xc0\x80\xed\xa0\xbda\xf0\x9f\x98\x80");
    assert_eq!(
        narrow.value(Api35),
        Ok(Value::Text(Text::plain(odd.clone())))
    );
    let wide = ints(&[0, 5]).padded(b"\0\0\x3d\xd8a\0\x3d\xd8\0\xde\0\0");
    assert_eq!(wide.value(Api35), Ok(Value::String(odd)));
}

#[test]
fn a_built_uri_is_percent_encoded_from_its_parts() {
    let part = |form, text: &str| ints(&[form]).utf8(text);
    let hierarchical = ints(&[3])
        .utf8("https")
        .then(&part(1, "a.b:80"))
        .then(&part(2, "é/ x"));
    let hierarchical = hierarchical.then(&part(1, "q=%20")).ints(&[1, -1]);
    let opaque = ints(&[2])
        .utf8("tel")
        .then(&part(2, "+1/2"))
        .then(&part(2, "#"));
    for (class, body, text) in [
        (
            "android.net.Uri$HierarchicalUri",
            hierarchical,
            "https://a.b:80/%C3%A9/%20x?q=%20",
        ),
        ("android.net.Uri$OpaqueUri", opaque, "tel:%2B1%2F2#%23"),
    ] {
        let Ok(Value::Uri(uri)) = parcelable(Api34, class, &body).value(Api34) else {
            panic!()
        };
        assert_eq!(uri.as_str(), text);
        let kind = if text.starts_with("tel") { 2 } else { 3 };
        let on_35 = bundle(&[("k", parcelable(Api35, class, &ints(&[kind]).utf8(text)))]);
        assert_eq!(Bundle::new().with("k", uri).encode(Api35), Ok(on_35.0));
    }
}

#[test]
fn an_intent_gains_a_field_at_each_level() {
    let intent = Intent::to(ComponentName::new("p", "p.A"))
        .with_action("go")
        .with_category("c")
        .with_flags(Flags::NEW_TASK);
    for (layout, extended_flags, original) in [
        (Api31, &[][..], &[][..]),
        (Api34, &[], &[0]),
        (Api35, &[0], &[0]),
    ] {
        let bytes = Bytes::default()
            .utf8("go")
            .ints(&[0, -1, -1, 0x1000_0000])
            .ints(extended_flags);
        let bytes = bytes
            .ints(&[-1])
            .utf16("p")
            .utf16("p.A")
            .ints(&[0, 1])
            .utf8("c");
        let bytes = bytes.ints(&[0, 0, -2, -1]).ints(original).0;
        assert_eq!(
            Intent::decode(&bytes.bytes, &[], layout).as_ref(),
            Ok(&intent)
        );
        assert_eq!(intent.encode(layout), Ok(bytes));
    }
}

#[test]
fn every_attribute_of_an_activity_survives() {
    let alias = ActivityInfo::new(ComponentName::new("p", "p.A"))
        .with_launch_mode(LaunchMode::SingleInstancePerTask)
        .with_document_launch_mode(DocumentLaunchMode::Never)
        .with_task_affinity(":x")
        .with_process(":y")
        .with_flags(ActivityFlags::NO_HISTORY | ActivityFlags::ALLOW_TASK_REPARENTING)
        .with_enabled(false)
        .with_exported(false)
        .with_translucent(true)
        .with_uid(10_123)
        .with_target_sdk(27)
        .alias("p.B");
    assert_eq!(alias.real_component().class(), "p.A");
    for &layout in Layout::ALL {
        let bytes = alias.encode(layout).unwrap().bytes;
        assert_eq!(
            ActivityInfo::decode(&bytes, &[], layout).as_ref(),
            Ok(&alias)
        );
        assert!(
            (0..bytes.len()).all(|end| ActivityInfo::decode(&bytes[..end], &[], layout).is_err())
        );
    }
}

#[test]
fn each_writers_way_of_starting_a_bundle_is_kept() {
    let native_with_a_null_key = ints(&[12, MAGIC + 2, 1, -1, -1]);
    for (bytes, entries) in [
        (ints(&[0]), 0),
        (ints(&[4, MAGIC, 0]), 0),
        (native_with_a_null_key, 1),
    ] {
        assert_eq!(bytes.decode(Api35).unwrap().len(), entries);
    }
}
