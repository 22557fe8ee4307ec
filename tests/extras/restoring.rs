//! Decoding reports what is there. Restoring demands that it is what the container expects.

use backstack::extras::Layout::Api35;
use backstack::extras::{Binder, Bundle, Layout, ProxyKey, RestoreError, Value};
use backstack::{ActivityInfo, ComponentName, Intent, ProxyExtras, UserId};

const USER: UserId = UserId(1);

fn component(class: &str) -> ComponentName {
    ComponentName::new("com.example", class)
}

fn extras_of(intent: Intent) -> ProxyExtras {
    ProxyExtras::new(
        USER,
        Binder::local(0),
        intent,
        ActivityInfo::new(component("Inbox")),
    )
}

/// Sound extras, after someone has rewritten their Bundle.
fn rewritten(change: impl FnOnce(Bundle) -> Bundle) -> ProxyExtras {
    let sent = extras_of(Intent::to(component("Inbox")))
        .encode(Api35)
        .unwrap();
    let changed = change(Bundle::decode(&sent.bytes, &sent.binders, Api35).unwrap());
    let parcel = changed.encode(Api35).unwrap();
    let extras = ProxyExtras::decode(&parcel.bytes, &parcel.binders, Api35).unwrap();
    assert_eq!(extras.encode(Api35), Ok(parcel));
    extras
}

fn refusal(extras: &ProxyExtras) -> Option<RestoreError> {
    extras
        .restore(USER, Binder::local(0), &component("Inbox"))
        .err()
}

#[test]
fn a_guests_extra_with_a_reserved_key_stays_the_guests() {
    let intent = Intent::to(component("Inbox"))
        .with_extra(ProxyKey::User.as_str(), 99)
        .with_extra(ProxyKey::Target.as_str(), "not an intent");
    for &layout in Layout::ALL {
        let parcel = extras_of(intent.clone()).encode(layout).unwrap();
        let decoded = ProxyExtras::decode(&parcel.bytes, &parcel.binders, layout).unwrap();
        assert_eq!(decoded, extras_of(intent.clone()));
        assert_eq!((decoded.user(), refusal(&decoded)), (Some(USER), None));
    }
}

#[test]
fn a_missing_or_null_key_decodes_and_does_not_restore() {
    for key in [
        ProxyKey::Record,
        ProxyKey::Target,
        ProxyKey::User,
        ProxyKey::Activity,
    ] {
        let missing = rewritten(|bundle| {
            let others = bundle
                .iter()
                .filter(|(name, _)| *name != Some(key.as_str()));
            others
                .map(|(name, value)| (name.unwrap(), value.clone()))
                .collect()
        });
        let null = rewritten(|bundle| bundle.with(key.as_str(), Value::Null));
        assert_eq!(refusal(&missing), Some(RestoreError::Missing(key)));
        assert_eq!(refusal(&null), Some(RestoreError::Missing(key)));
    }
}

#[test]
fn extras_for_someone_else_do_not_restore() {
    let with = |key: ProxyKey, value: Value| refusal(&rewritten(|it| it.with(key.as_str(), value)));
    let record = |binder| Bundle::new().with("binder", binder).into();
    let other = Some(RestoreError::WrongComponent(component("Pay")));

    assert_eq!(
        with(ProxyKey::User, 2.into()),
        Some(RestoreError::WrongUser(UserId(2)))
    );
    assert_eq!(
        with(ProxyKey::Record, record(Binder::local(1))),
        Some(RestoreError::WrongRecord)
    );
    assert_eq!(
        with(ProxyKey::Record, record(Binder::remote(0))),
        Some(RestoreError::WrongRecord)
    );
    assert_eq!(
        with(ProxyKey::Target, Intent::to(component("Pay")).into()),
        other
    );
    assert_eq!(
        with(
            ProxyKey::Activity,
            ActivityInfo::new(component("Pay")).into()
        ),
        other
    );
}

#[test]
fn a_key_that_the_system_added_is_kept_and_does_no_harm() {
    assert_eq!(
        refusal(&rewritten(|bundle| bundle.with("vendor.animation", 1))),
        None
    );
}
