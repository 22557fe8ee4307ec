//! Bad bytes get a typed error, with the offset and the key path.

use backstack::extras::DecodeErrorKind::*;
use backstack::extras::Layout::{Api31, Api35};
use backstack::extras::{
    Bundle, DecodeError, DecodeErrorKind, EncodeError, Layout, MAX_BYTES, MAX_DEPTH, Value,
};
use backstack::{Intent, ProxyExtras};

use crate::bytes::{Bytes, MAGIC, bundle, framed, ints, parcelable};

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(
    result: Result<T, DecodeError>,
    kind: DecodeErrorKind,
    offset: usize,
    path: &[&str],
) {
    let error = result.unwrap_err();
    assert_eq!((error.kind(), error.offset()), (&kind, offset));
    assert_eq!(error.path(), path);
}

fn as_extras(bytes: Bytes, layout: Layout) -> Result<ProxyExtras, DecodeError> {
    ProxyExtras::decode(&bytes.0.bytes, &bytes.0.binders, layout)
}

#[test]
fn a_bad_value_is_refused_where_it_stands() {
    let invalid = |what, value| InvalidNumber { what, value };
    let cases = [
        (ints(&[6, 1]), Truncated, 24),
        (ints(&[0, -2]), NegativeLength(-2), 24),
        (
            ints(&[18, i32::MAX, 0]),
            OversizedLength {
                length: i32::MAX as usize,
                left: 4,
            },
            24,
        ),
        (ints(&[3, 4, 0x1234, 0]), WrongMagic(0x1234), 28),
        (ints(&[33]), UnknownTag(33), 20),
        (ints(&[9, 2]), invalid("boolean", 2), 24),
        (ints(&[20, 128]), invalid("byte", 128), 24),
        (ints(&[0, -1]), UnexpectedNull, 24),
        (ints(&[0, 1, 0x0001_0061]), InvalidPadding, 30),
        (ints(&[10, 1]).utf8(b"\xff"), InvalidString, 28),
        (
            ints(&[10, 1]).utf8(b"\xed\xa0\xbd\xed\xb8\x80"),
            InvalidString,
            28,
        ),
        (ints(&[11, 8, 0, 0]), TrailingBytes(4), 32),
    ];
    for (bytes, kind, offset) in cases {
        assert_refused(bytes.value(Api35), kind, offset, &["k"]);
    }
}

#[test]
fn the_path_leads_through_bundles_and_lists() {
    let list = framed(Api35, 11, &ints(&[2, -1, 99]));
    let error = ints(&[3])
        .then(&bundle(&[("in\nner", list)]))
        .value(Api35)
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "byte 72, in k > in\\nner > [1]: unknown value tag 99"
    );
}

#[test]
fn a_key_may_stand_only_once() {
    let twice = bundle(&[("a", ints(&[-1])), ("b", ints(&[-1])), ("a", ints(&[-1]))]);
    assert_refused(twice.decode(Api35), DuplicateKey, 36, &["a"]);

    let is_refused = |keys: &[&str]| {
        let entries: Vec<_> = keys.iter().map(|&key| (key, ints(&[-1]))).collect();
        bundle(&entries).decode(Api35).is_err()
    };
    assert!(
        is_refused(&["a", "a"]) && is_refused(&["b", "a", "b"]) && is_refused(&["Aa", "BB", "Aa"])
    );
    assert!(!is_refused(&["b", "a", "c"]) && !is_refused(&["Aa", "BB"]));
}

#[test]
fn nothing_may_follow_the_bundle() {
    assert_refused(ints(&[0, 0]).decode(Api35), TrailingBytes(4), 4, &[]);
}

#[test]
fn the_objects_table_must_list_the_binders_and_nothing_else() {
    let with_table = |table: &[usize]| {
        let mut bytes = bundle(&[("k", ints(&[15]).handle(1)), ("l", ints(&[1, 0]))]);
        bytes.0.binders = table.to_vec();
        bytes.decode(Api35)
    };
    assert!(with_table(&[24]).is_ok());
    assert_refused(with_table(&[]), UnlistedBinder, 24, &["k"]);
    assert_refused(with_table(&[24, 64]), MisplacedBinder, 64, &["l"]);
    assert_refused(with_table(&[24, 24]), MisplacedBinder, 24, &["k"]);
    assert_refused(
        with_table(&[24, usize::MAX]),
        MisplacedBinder,
        usize::MAX,
        &[],
    );
}

#[test]
fn a_table_entry_inside_kept_bytes_must_be_a_binder_too() {
    for offset in [40, 41] {
        let mut bytes = bundle(&[("k", parcelable(Api35, "T", &ints(&[0; 9])))]);
        bytes.0.binders = vec![offset];
        assert_eq!(bytes.decode(Api35).unwrap_err().offset(), offset);
    }
}

#[test]
fn a_reserved_key_must_hold_its_own_type() {
    let uri = parcelable(Api35, "android.net.Uri$StringUri", &ints(&[1]).utf8(""));
    let cases = [
        ("_B_|_user_id_", ints(&[6, 0, 0]), "an int", 44),
        ("_B_|_target_", uri, "android.content.Intent", 52),
        (
            "_B_|_activity_info_",
            ints(&[1, 0]),
            "android.content.pm.ActivityInfo",
            56,
        ),
        (
            "_B_|_activity_record_v_",
            ints(&[15]).handle(1),
            "a Bundle",
            64,
        ),
    ];
    for (key, value, expected, offset) in cases {
        assert_refused(
            as_extras(bundle(&[(key, value)]), Api35),
            WrongType(expected),
            offset,
            &[key],
        );
    }
    let wrapper = ints(&[3]).then(&bundle(&[("binder", ints(&[1, 0]))]));
    let result = as_extras(bundle(&[("_B_|_activity_record_v_", wrapper)]), Api35);
    assert_refused(
        result,
        WrongType("a binder"),
        100,
        &["_B_|_activity_record_v_", "binder"],
    );
}

#[test]
fn a_reserved_key_that_is_out_of_reach_does_not_pass_for_absent() {
    let entries = [
        ("k", parcelable(Api31, "T", &ints(&[]))),
        ("_B_|_user_id_", ints(&[1, 5])),
    ];
    let unknown = UnknownLength("the Parcelable T".into());
    assert_refused(as_extras(bundle(&entries), Api31), unknown, 32, &["k"]);
}

#[test]
fn size_is_limited_both_ways() {
    let of_size = |size: usize| Bundle::new().with("k", vec![0; size - 28]);
    let largest = of_size(MAX_BYTES).encode(Api35).unwrap();
    assert!(Bundle::decode(&largest.bytes, &[], Api35).is_ok());
    assert_eq!(
        of_size(MAX_BYTES + 1).encode(Api35),
        Err(EncodeError::TooLarge)
    );
    assert_refused(
        Bundle::decode(&vec![0; MAX_BYTES + 1], &[], Api35),
        TooLarge,
        MAX_BYTES,
        &[],
    );
}

#[test]
fn depth_is_limited_both_ways_and_the_deepest_value_can_be_stored() {
    let nest = |depth| {
        (1..depth).fold(ints(&[4, MAGIC, 0]), |inner, _| {
            bundle(&[("k", ints(&[3]).then(&inner))])
        })
    };
    let deepest = nest(MAX_DEPTH).decode(Api35).unwrap();
    assert_eq!(
        nest(MAX_DEPTH + 1).decode(Api35).unwrap_err().kind(),
        &TooDeep
    );
    assert_eq!(
        Bundle::new().with("k", deepest).encode(Api35),
        Err(EncodeError::TooDeep)
    );
}

#[test]
fn no_kind_of_nesting_can_exhaust_the_call_stack() {
    let lists = ints(&[11, 1].repeat(50_000)).ints(&[-1]);
    let spans = ints(&[10]).ints(&[0, -1, 29].repeat(50_000));
    let selectors = [-1, 0, -1, -1, 0, -1, -1, 0, 0, 1].repeat(10_000);
    let selectors = parcelable(Api31, "android.content.Intent", &ints(&selectors));
    for bytes in [lists, spans, selectors] {
        assert_eq!(bytes.value(Api31).unwrap_err().kind(), &TooDeep);
    }
}

#[test]
fn a_value_that_shares_its_parts_is_refused_without_being_written_out() {
    let doubled =
        |inner: Intent, _| Intent::new().with_extra("k", Value::List(vec![inner.into(); 100]));
    let huge = (0..9).fold(Intent::new(), doubled);
    assert_eq!(huge.encode(Api35), Err(EncodeError::TooLarge));
}
