//! The seeds of the `decode` target: our own encoder's bytes, and Android's for what it cannot build.

use backstack::extras::{
    Binder, Bundle, ClipData, ClipItem, JavaString, Layout, Opaque, Text, Value,
};
use backstack::{ActivityInfo, ComponentName, Intent, LaunchMode, ProxyExtras, Uri, UserId};

use super::decode::{BYTES_BEFORE_THE_VALUE, Entry, bytes_after_the_value, input};

/// Each seed's file name and content.
pub fn for_decode() -> Vec<(String, Vec<u8>)> {
    let main = ComponentName::new("p", "p.Main");
    let activity = ActivityInfo::new(main.clone())
        .with_launch_mode(LaunchMode::SingleTask)
        .alias("p.Icon");
    let launch = Intent::launcher(main)
        .with_extra("a", 1)
        .with_extra("b", Binder::remote(2));
    let extras = ProxyExtras::new(UserId(1), Binder::local(1), launch, activity.clone());

    let mut seeds = Vec::new();
    for &layout in Layout::ALL {
        let mut add = |name, entry, bytes: &[u8]| {
            seeds.push((
                format!("api{}-{name}", u32::from(layout)),
                input(layout, entry, bytes),
            ));
        };
        add(
            "extras",
            Entry::ProxyExtras,
            &extras.encode(layout).unwrap().bytes,
        );
        add(
            "activity",
            Entry::ActivityInfo,
            &activity.encode(layout).unwrap().bytes,
        );
        add(
            "share",
            Entry::Intent,
            &share().encode(layout).unwrap().bytes,
        );
        for (name, value) in values(layout) {
            let bundle = Bundle::new().with("", value).encode(layout).unwrap().bytes;
            let end = bundle.len() - bytes_after_the_value(layout);
            // An empty key is one word longer than a null one.
            add(name, Entry::Value, &bundle[BYTES_BEFORE_THE_VALUE + 4..end]);
        }
    }
    seeds.extend(RECORDINGS.into_iter().flat_map(recorded));
    seeds
}

/// The level whose builds write URIs in two ways, and the two that add the most.
const RECORDINGS: [(Layout, &str); 3] = [
    (
        Layout::Api34,
        include_str!("../../tests/android/recordings/api34/parcels.jsonl"),
    ),
    (
        Layout::Api36,
        include_str!("../../tests/android/recordings/api36/parcels.jsonl"),
    ),
    (
        Layout::Api37,
        include_str!("../../tests/android/recordings/api37/parcels.jsonl"),
    ),
];

fn recorded((layout, lines): (Layout, &str)) -> impl Iterator<Item = (String, Vec<u8>)> {
    lines.lines().filter_map(move |line| {
        let sample: serde_json::Value = serde_json::from_str(line).unwrap();
        let (name, hex) = (sample["name"].as_str()?, sample["hex"].as_str()?);
        let entry = match name {
            "built-uris" | "intent-holders" | "spans" => Entry::ProxyExtras,
            "filled-intent" => Entry::Intent,
            "inheriting-activity" => Entry::ActivityInfo,
            _ => return None,
        };
        let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
        let bytes: Vec<u8> = (0..hex.len()).step_by(2).map(byte).collect();
        Some((
            format!("api{}-{name}", u32::from(layout)),
            input(layout, entry, &bytes),
        ))
    })
}

fn share() -> Intent {
    let mut item = ClipItem::default();
    item.text = Text::plain("é\0😀");
    item.intent = Some(Intent::new());
    item.uri = Some(Uri::new("c://a"));
    Intent::new()
        .with_data("s://h/p")
        .with_selector(Intent::new().with_category("c"))
        .with_clip_data(ClipData::new(Text::plain("l"), "a/b", vec![item]))
}

fn values(layout: Layout) -> [(&'static str, Value); 4] {
    let own = Value::Parcelable("Own".into(), Opaque::new(layout, vec![1, 2]).into());
    let containers = vec![
        Value::Map(vec![("k".into(), 1i64.into())]),
        Value::SparseArray(vec![(1, vec![1, 2, 3].into())]),
        Value::StringArray(vec![None, Some("s".into())]),
        Value::Serializable("S".into(), vec![0xac, 0xed]),
    ];
    let parcelables = vec![Uri::new("a:b").into(), Intent::new().into()];
    [
        (
            "text",
            Value::Text(Text::plain(JavaString::from_utf16(&[0x61, 0xd83d, 0]))),
        ),
        ("containers", Value::List(containers)),
        ("parcelables", Value::ParcelableArray(parcelables)),
        (
            "own-parcelable",
            Bundle::new()
                .with("a", own)
                .with("b", Binder::remote(1))
                .into(),
        ),
    ]
}
