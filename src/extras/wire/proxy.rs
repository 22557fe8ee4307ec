//! The Bundle of a stub's intent: an ordinary one, in which four keys must have their own types.

use super::value::{framed, tag};
use super::{Reader, Result, Wire, Writer, bundle, parcelable};
use crate::UserId;
use crate::extras::{
    Bundle, DecodeError, DecodeErrorKind as Kind, JavaString, ProxyExtras, ProxyKey, Value,
};

/// The one key of the Bundle in which containers wrap the record's binder.
const BINDER_KEY: &str = "binder";

impl Wire for ProxyExtras {
    fn read(reader: &mut Reader) -> Result<Self> {
        let mut unseen = ProxyKey::ALL.len();
        let read_value = |reader: &mut Reader, key: &Option<JavaString>| {
            match ProxyKey::ALL.into_iter().find(|it| is(key, it.as_str())) {
                Some(reserved) => {
                    unseen -= 1;
                    read_reserved(reader, reserved).map_err(DecodeError::unskippable)
                }
                // Left unread, it could hide a reserved key, which would then pass for absent.
                None if unseen > 0 => reader.read().map_err(DecodeError::unskippable),
                None => reader.read(),
            }
        };
        reader
            .required(|it| bundle::read_with(it, read_value))
            .map(from_bundle)
    }

    fn write(&self, writer: &mut Writer) {
        writer.write(&self.received.clone().unwrap_or_else(|| to_bundle(self)));
    }
}

fn is(key: &Option<JavaString>, name: &str) -> bool {
    key.as_ref().is_some_and(|key| key == name)
}

fn read_reserved(reader: &mut Reader, key: ProxyKey) -> Result<Value> {
    match key {
        ProxyKey::User => typed(reader, tag::INT, "an int", |it| it.read().map(Value::Int)),
        ProxyKey::Target => of_class(reader, parcelable::INTENT, Value::Intent),
        ProxyKey::Activity => of_class(reader, parcelable::ACTIVITY_INFO, Value::ActivityInfo),
        ProxyKey::Record => typed(reader, tag::BUNDLE, "a Bundle", |reader| {
            reader
                .required(|it| bundle::read_with(it, read_in_wrapper))
                .map(Value::Bundle)
        }),
    }
}

fn read_in_wrapper(reader: &mut Reader, key: &Option<JavaString>) -> Result<Value> {
    if is(key, BINDER_KEY) {
        typed(reader, tag::BINDER, "a binder", |it| {
            it.read().map(Value::Binder)
        })
    } else {
        reader.read().map_err(DecodeError::unskippable)
    }
}

/// Reads a null, or a value that must have the tag `expected`.
fn typed(
    reader: &mut Reader,
    expected: i32,
    name: &'static str,
    read: impl FnOnce(&mut Reader) -> Result<Value>,
) -> Result<Value> {
    match reader.read()? {
        tag::NULL => Ok(Value::Null),
        found if found == expected => framed(reader, found, read),
        _ => Err(reader.bad_word(Kind::WrongType(name))),
    }
}

fn of_class<T: Wire>(
    reader: &mut Reader,
    class: &'static str,
    wrap: fn(T) -> Value,
) -> Result<Value> {
    typed(reader, tag::PARCELABLE, class, |reader| {
        let start = reader.offset();
        if !is(&reader.read()?, class) {
            return Err(DecodeError::new(start, Kind::WrongType(class)));
        }
        reader.read().map(wrap)
    })
}

fn from_bundle(bundle: Bundle) -> ProxyExtras {
    let mut extras = ProxyExtras {
        user: None,
        record: None,
        target: None,
        activity: None,
        received: None,
    };
    for value in ProxyKey::ALL
        .iter()
        .filter_map(|key| bundle.get(key.as_str()))
    {
        // Each key was read as its own type, so the type tells the key.
        match value {
            Value::Int(user) => extras.user = Some(UserId(*user)),
            Value::Intent(target) => extras.target = Some(target.clone()),
            Value::ActivityInfo(activity) => extras.activity = Some(activity.clone()),
            Value::Bundle(wrapper) => {
                if let Some(Value::Binder(record)) = wrapper.get(BINDER_KEY) {
                    extras.record = Some(*record).filter(|record| !record.is_null());
                }
            }
            _ => {}
        }
    }
    extras.received = (bundle != to_bundle(&extras)).then_some(bundle);
    extras
}

fn to_bundle(extras: &ProxyExtras) -> Bundle {
    let wrapped = |record| Value::Bundle(Bundle::from_iter([(BINDER_KEY, record)]));
    let values = [
        (ProxyKey::Record, extras.record.map(wrapped)),
        (ProxyKey::Target, extras.target.clone().map(Value::Intent)),
        (ProxyKey::User, extras.user.map(|user| Value::Int(user.0))),
        (
            ProxyKey::Activity,
            extras.activity.clone().map(Value::ActivityInfo),
        ),
    ];
    values
        .into_iter()
        .filter_map(|(key, value)| Some((key.as_str(), value?)))
        .collect()
}
