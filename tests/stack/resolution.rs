//! Which activity an intent means.

use backstack::{
    Caller, Flags, Intent, IntentFilter, Package, Pattern, PatternError, Resolution, StartError,
};

use crate::phone::*;

const VIEW: &str = "android.intent.action.VIEW";

fn filter() -> IntentFilter {
    IntentFilter::new(VIEW).with_category(IntentFilter::CATEGORY_DEFAULT)
}

fn view(data: &str, mime_type: &str) -> Intent {
    let intent = Intent::new().with_action(VIEW).with_flags(Flags::NEW_TASK);
    let intent = if data.is_empty() {
        intent
    } else {
        intent.with_data(data)
    };
    if mime_type.is_empty() {
        intent
    } else {
        intent.with_mime_type(mime_type)
    }
}

/// Installs each activity as a package of its own, for the owner only.
fn phone_with(activities: impl IntoIterator<Item = (&'static str, IntentFilter)>) -> Phone {
    let mut phone = Phone::with([activity("Caller")]);
    for (name, filter) in activities {
        let info = activity(name).with_exported(!name.ends_with("Private"));
        let package =
            Package::new(info.component().package()).with_filtered_activity(info, [filter]);
        phone.stack.install(phone.now, OWNER, package).unwrap();
    }
    phone
}

#[test]
fn data_matches_as_on_android() {
    let web = || filter().with_scheme("https");
    let host = |name, port| web().with_authority(name, port);
    let path = |pattern| host("a.org", None).with_path(pattern);
    let typed = |mime_type| filter().with_mime_type(mime_type);
    let mail = filter()
        .with_scheme("mailto")
        .with_scheme_specific_part(Pattern::suffix("@a.org"));
    for (filter, data, mime_type, expected) in [
        (filter(), "", "", true),
        (filter(), "content://a", "", false),
        (filter(), "", "text/plain", false),
        (web(), "https://a.org", "", true),
        (web(), "HTTPS://a.org", "", false),
        (web(), "", "", false),
        (web(), "https://a.org", "text/html", false),
        (
            web().with_path(Pattern::literal("/x")),
            "https://a.org/y",
            "",
            true,
        ),
        (host("A.org", None), "https://me@a.ORG:8443/x", "", true),
        (host("a.org", None), "https://a.org@b.org/", "", false),
        (host("a.org", None), "https://b.org\\@a.org/", "", false),
        (host("a.org", Some(8443)), "https://a.org/x", "", false),
        (host("a.org", Some(8443)), "https://a.org:8443", "", true),
        (host("[::1]", None), "https://[::1]/", "", true),
        (host("*.a.org", None), "https://www.a.org", "", true),
        (host("*.a.org", None), "https://a.org", "", false),
        (host("*", None), "https:opaque", "", false),
        (
            path(Pattern::literal("/a b")),
            "https://a.org/a%20b?q=1#top",
            "",
            true,
        ),
        (
            path(Pattern::literal("/\u{fffd}")),
            "https://a.org/%",
            "",
            true,
        ),
        (
            path(Pattern::prefix("/watch")),
            "https://a.org/?/watch",
            "",
            false,
        ),
        (mail.clone(), "mailto:me@a.org", "", true),
        (mail, "mailto:me@b.org", "", false),
        (typed("image/*"), "content://photos/1", "image/png", true),
        (typed("image/*"), "file:///1.png", "image/png", true),
        (typed("image/*"), "https://a.org/1.png", "image/png", false),
        (typed("image/*"), "content://photos/1", "", false),
        (typed("image/png"), "", "image/*", true),
        (typed("image/png"), "", "*/*", true),
        (typed("image/png"), "", "Image/png", false),
        (typed("*/*"), "", "text/plain", true),
    ] {
        assert_eq!(
            filter.matches(&view(data, mime_type)),
            expected,
            "{data} {mime_type} {filter:?}"
        );
    }
}

#[test]
fn a_filter_must_list_the_action_and_every_category() {
    let plain = view("", "");

    assert!(!filter().matches(&plain.clone().with_action("other")));
    assert!(!filter().matches(&plain.clone().with_category("browsable")));
    assert!(
        filter()
            .with_category("browsable")
            .matches(&plain.with_category("browsable"))
    );
    assert!(
        filter()
            .with_scheme("tel")
            .matches(&Intent::new().with_data("tel:1"))
    );
}

#[test]
fn patterns_never_backtrack() {
    let advanced = |text| Pattern::advanced(text).unwrap();
    for (pattern, text, expected) in [
        (Pattern::glob(""), "", true),
        (Pattern::glob("a.c"), "abc", true),
        (Pattern::glob("a.*"), "a", true),
        (Pattern::glob("ab*c"), "ac", true),
        (Pattern::glob("ab*"), "abb", true),
        (Pattern::glob("ab*"), "a", false),
        (Pattern::glob("a*a"), "aa", false),
        (Pattern::glob(".*b"), "abab", false),
        (Pattern::glob("a\\*"), "a*", true),
        (advanced("[a-c]+/[^/]*"), "cab/x.y", true),
        (advanced("[a-]\\.x{2,}"), "-.xxx", true),
        (advanced("x{2}"), "xxx", false),
        (advanced("a\\.b"), "axb", false),
        (advanced(".*x"), "ax", false),
    ] {
        assert_eq!(pattern.matches(text), expected, "{pattern:?} on {text:?}");
    }
}

#[test]
fn a_malformed_advanced_pattern_is_refused() {
    for (text, error) in [
        ("[a", PatternError::BadSet),
        ("[]", PatternError::BadSet),
        ("a{2", PatternError::BadCount),
        ("a{3,2}", PatternError::BadCount),
        ("a{}", PatternError::BadCount),
        ("*a", PatternError::NothingToRepeat),
        ("a+*", PatternError::NothingToRepeat),
        ("a\\", PatternError::TrailingEscape),
    ] {
        assert_eq!(Pattern::advanced(text), Err(error), "{text}");
    }
}

#[test]
fn several_matches_are_left_to_the_user_with_the_closest_first() {
    let web = filter().with_scheme("https");
    let mut phone = phone_with([
        ("a/Browser", web.clone()),
        ("b/Site", web.with_authority("b.org", None)),
    ]);
    let link = view("https://b.org", "");

    let refused = phone.try_start(Caller::Context(OWNER, APP), link.clone());

    assert_eq!(
        refused,
        Err(StartError::Ambiguous(vec![
            component("b/Site"),
            component("a/Browser")
        ]))
    );
    assert_eq!(
        phone.stack.resolve(OWNER, &link.clone().with_package("a")),
        Resolution::One(activity("a/Browser"))
    );
    assert_eq!(phone.stack.resolve(GUEST, &link), Resolution::NoMatch);
}

#[test]
fn the_highest_priority_wins_and_the_guest_sees_its_component() {
    let mut phone = phone_with([
        ("a/Fallback", filter().with_priority(-1)),
        ("b/Viewer", filter()),
    ]);

    let id = phone.start_by(Caller::Context(OWNER, APP), view("", ""));

    assert_eq!(
        phone.stack.activity(id).unwrap().intent().component(),
        Some(&component("b/Viewer"))
    );
}

#[test]
fn a_start_reaches_only_exported_filters_with_the_default_category() {
    let mut phone = phone_with([
        ("a/NoDefault", IntentFilter::new(VIEW)),
        ("b/Private", filter()),
    ]);

    assert_eq!(
        phone.try_start(Caller::Context(OWNER, "b"), view("", "")),
        Err(StartError::NoMatch)
    );
}

#[test]
fn a_selector_is_resolved_in_place_of_its_intent() {
    let phone = phone_with([("a/Viewer", filter())]);
    let intent = Intent::new()
        .with_action(Intent::ACTION_MAIN)
        .with_selector(view("", ""));

    assert_eq!(
        phone.stack.resolve(OWNER, &intent),
        Resolution::One(activity("a/Viewer"))
    );
    assert_eq!(
        phone.stack.resolve(OWNER, &Intent::new()),
        Resolution::NoMatch
    );
}
