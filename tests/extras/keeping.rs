//! What is not interpreted is kept. `Bytes::decode` checks each time that it encodes unchanged.

use backstack::extras::Layout::{Api31, Api34, Api35};
use backstack::extras::{Bundle, EncodeError, Layout, Value};

use crate::bytes::{Bytes, bundle, framed, ints, parcelable};

fn between_two_ints(value: Bytes) -> Bytes {
    bundle(&[("a", ints(&[1, 1])), ("b", value), ("c", ints(&[1, 3]))])
}

fn ticket(layout: Layout) -> Bytes {
    parcelable(layout, "app.Ticket", &ints(&[7]).handle(4).utf16("seat"))
}

#[test]
fn an_apps_parcelable_hides_the_keys_after_it_only_on_31() {
    let new = between_two_ints(ticket(Api34)).decode(Api34).unwrap();
    assert_eq!(
        (Vec::from_iter(new.keys()), new.hidden_keys()),
        (vec!["a", "b", "c"], 0)
    );

    let old = between_two_ints(ticket(Api31)).decode(Api31).unwrap();
    assert_eq!(
        (Vec::from_iter(old.keys()), old.hidden_keys(), old.len()),
        (vec!["a", "b"], 1, 3)
    );
}

#[test]
fn an_inner_bundle_shields_the_outer_one_on_31() {
    let inner = ints(&[3]).then(&between_two_ints(ticket(Api31)));
    let outer = between_two_ints(inner).decode(Api31).unwrap();
    assert_eq!(outer.get("c"), Some(&Value::Int(3)));
}

#[test]
fn a_common_framework_class_hides_nothing_on_31() {
    let component = Bytes::default().utf16("p").utf16("p.A");
    for value in [
        parcelable(Api31, "android.content.ComponentName", &component),
        parcelable(
            Api31,
            "android.app.PendingIntent",
            &Bytes::default().handle(2),
        ),
    ] {
        assert_eq!(
            between_two_ints(value).decode(Api31).unwrap().get("c"),
            Some(&Value::Int(3))
        );
    }
}

#[test]
fn an_array_of_an_apps_parcelables_is_kept_whole() {
    let array = framed(Api35, 16, &ints(&[1]).utf16("app.Ticket").handle(4));
    assert!(matches!(
        array.value(Api35),
        Ok(Value::Unread { tag: 16, .. })
    ));
}

#[test]
fn kept_binders_move_with_their_bytes() {
    let decoded = bundle(&[("z", ticket(Api34))]).decode(Api34).unwrap();
    let expected = bundle(&[("a", ints(&[1, 1])), ("z", ticket(Api34))]);
    assert_eq!(decoded.with("a", 1).encode(Api34), Ok(expected.0));
}

#[test]
fn what_was_kept_is_not_written_in_another_layout() {
    let decoded: Bundle = bundle(&[("z", ticket(Api34))]).decode(Api34).unwrap();
    assert_eq!(decoded.encode(Api35), Err(EncodeError::OtherLayout(Api34)));
}

#[test]
fn styled_text_is_read_past_its_spans() {
    for (layout, bold) in [(Api31, &[7, 1][..]), (Api34, &[7, 1, 0])] {
        let text = ints(&[10, 0])
            .utf8("bold link")
            .ints(bold)
            .ints(&[0, 4, 33]);
        let text = text
            .ints(&[11])
            .utf16("https://example.com")
            .ints(&[5, 9, 33, 0]);
        let decoded = between_two_ints(text).decode(layout).unwrap();
        assert!(
            matches!(decoded.get("b"), Some(Value::Text(it)) if it.as_str() == Some("bold link"))
        );
        assert_eq!(decoded.get("c"), Some(&Value::Int(3)));
    }
}

#[test]
fn a_vendors_span_loses_no_extra() {
    let text = ints(&[10, 0]).utf8("x").ints(&[1000, 1, 2, 0, 1, 33, 0]);
    assert_eq!(
        between_two_ints(text).decode(Api35).unwrap().hidden_keys(),
        1
    );
}

#[test]
fn a_clip_keeps_its_intent_sender_and_its_text_links() {
    let description = ints(&[1])
        .utf8("label")
        .ints(&[1])
        .utf16("text/plain")
        .ints(&[-1, 0, 0, 0, 1, 0]);
    let links = ints(&[1])
        .utf16("a@b")
        .ints(&[1, 1, 1])
        .utf16("email")
        .ints(&[0, 0, 3, 0, 0]);
    let item = ints(&[1])
        .utf8("a@b")
        .ints(&[-1, 0, 1])
        .handle(3)
        .ints(&[0, 0])
        .then(&links);
    let clip = description.ints(&[0, 1]).then(&item);
    let value = parcelable(Api35, "android.content.ClipData", &clip).value(Api35);
    let Ok(Value::ClipData(clip)) = value else {
        panic!("{value:?}")
    };
    assert_eq!(Vec::from_iter(clip.mime_types()), ["text/plain"]);
    assert_eq!(clip.items()[0].text.as_str(), Some("a@b"));
}
