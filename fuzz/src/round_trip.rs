//! Values built through the public API. Each must come back from its bytes, and from a snapshot.

use std::fmt::Debug;

use arbitrary::Unstructured;
use backstack::ProxyExtras;
use backstack::extras::{EncodeError, Layout, MAX_DEPTH};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::values::Values;

pub fn check(input: &[u8]) {
    let mut source = Unstructured::new(input);
    let layout = *source.choose(Layout::ALL).unwrap();
    let mut values = Values::new(source, layout);
    let extras = values.proxy_extras();
    match extras.encode(layout) {
        Ok(parcel) => {
            let decoded = ProxyExtras::decode(&parcel.bytes, &parcel.binders, layout);
            assert_eq!(decoded.as_ref(), Ok(&extras));
            assert_storable(&extras);
        }
        Err(EncodeError::TooDeep) => assert!(values.deepest > MAX_DEPTH, "{extras:?}"),
        Err(error) => panic!("{error}: {extras:?}"),
    }
}

pub fn assert_storable<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) {
    let stored = serde_json::to_vec(value).unwrap();
    assert_eq!(serde_json::from_slice::<T>(&stored).unwrap(), *value);
}
