//! A second, deliberately naive Parcel writer, so that the codec is not its own oracle.

use backstack::extras::{Bundle, DecodeError, Layout, Parcel, Value};

pub const MAGIC: i32 = 0x4c44_4e42;

#[derive(Clone, Default)]
pub struct Bytes(pub Parcel);

pub fn ints(words: &[i32]) -> Bytes {
    Bytes::default().ints(words)
}

/// The layouts whose Bundles [`bundle`] spells. `tests/android` has Android's bytes for every level.
pub const LAYOUTS: [Layout; 5] = [
    Layout::Api31,
    Layout::Api32,
    Layout::Api33,
    Layout::Api34,
    Layout::Api35,
];

pub fn bundle(entries: &[(&str, Bytes)]) -> Bytes {
    let count = ints(&[entries.len() as i32]);
    let body = entries
        .iter()
        .fold(count, |body, (key, value)| body.utf16(key).then(value));
    ints(&[body.len(), MAGIC]).then(&body)
}

/// A value of one of the tags that have a length from API 33.
pub fn framed(layout: Layout, tag: i32, body: &Bytes) -> Bytes {
    match layout {
        Layout::Api31 | Layout::Api32 => ints(&[tag]).then(body),
        _ => ints(&[tag, body.len()]).then(body),
    }
}

pub fn parcelable(layout: Layout, class: &str, body: &Bytes) -> Bytes {
    framed(layout, 4, &Bytes::default().utf16(class).then(body))
}

impl Bytes {
    pub fn len(&self) -> i32 {
        self.0.bytes.len() as i32
    }

    pub fn ints(mut self, words: &[i32]) -> Self {
        self.0
            .bytes
            .extend(words.iter().flat_map(|word| word.to_le_bytes()));
        self
    }

    pub fn padded(mut self, bytes: &[u8]) -> Self {
        self.0.bytes.extend(bytes);
        self.0
            .bytes
            .resize(self.0.bytes.len().next_multiple_of(4), 0);
        self
    }

    pub fn utf16(self, text: &str) -> Self {
        let bytes: Vec<u8> = text
            .encode_utf16()
            .chain([0])
            .flat_map(u16::to_le_bytes)
            .collect();
        self.ints(&[bytes.len() as i32 / 2 - 1]).padded(&bytes)
    }

    pub fn utf8(self, text: impl AsRef<[u8]>) -> Self {
        let text = text.as_ref();
        self.ints(&[text.len() as i32])
            .padded(&[text, &[0]].concat())
    }

    pub fn handle(mut self, handle: i32) -> Self {
        self.0.binders.push(self.0.bytes.len());
        self.ints(&[0x7368_2a85, 0x100, handle, 0, 0, 0, 0x0c])
    }

    pub fn then(mut self, more: &Self) -> Self {
        let start = self.0.bytes.len();
        self.0
            .binders
            .extend(more.0.binders.iter().map(|offset| start + offset));
        self.0.bytes.extend(&more.0.bytes);
        self
    }

    /// Decodes a Bundle and, if that works, checks that neither encoding nor serde changes it.
    #[track_caller]
    pub fn decode(&self, layout: Layout) -> Result<Bundle, DecodeError> {
        let bundle = Bundle::decode(&self.0.bytes, &self.0.binders, layout)?;
        let stored: Bundle =
            serde_json::from_str(&serde_json::to_string(&bundle).unwrap()).unwrap();
        assert_eq!(stored, bundle);
        assert_eq!(stored.encode(layout).unwrap(), self.0);
        Ok(bundle)
    }

    /// Decodes a tag and its value, which start at byte 20 of a Bundle under the key `k`.
    #[track_caller]
    pub fn value(self, layout: Layout) -> Result<Value, DecodeError> {
        Ok(bundle(&[("k", self)])
            .decode(layout)?
            .get("k")
            .unwrap()
            .clone())
    }
}
