//! Raw bytes into the decoder. Whatever decodes must encode to those very bytes.

use backstack::extras::{Bundle, Layout, Parcel};
use backstack::{ActivityInfo, Intent, ProxyExtras};

/// What the bytes are taken for.
#[derive(Clone, Copy)]
pub enum Entry {
    ProxyExtras,
    Intent,
    ActivityInfo,
    /// One tagged value. It gets a Bundle around it whose length is right, which a mutation that
    /// adds or removes bytes would otherwise hardly ever get past.
    Value,
}

const ENTRIES: [Entry; 4] = [
    Entry::ProxyExtras,
    Entry::Intent,
    Entry::ActivityInfo,
    Entry::Value,
];

/// A Bundle's length, its magic, a count of one and a null key.
pub const BYTES_BEFORE_THE_VALUE: usize = 16;

/// The input that makes [`check`] decode `bytes` with a true objects table.
pub fn input(layout: Layout, entry: Entry, bytes: &[u8]) -> Vec<u8> {
    let layout = Layout::ALL.iter().position(|&it| it == layout).unwrap();
    [&[layout as u8, entry as u8, 0, 0], bytes].concat()
}

/// The first word picks the layout, the entry and a lie in the objects table.
pub fn check(input: &[u8]) {
    let [layout, entry, low, high, bytes @ ..] = input else {
        return;
    };
    let layout = Layout::ALL[usize::from(*layout) % Layout::ALL.len()];
    let entry = ENTRIES[usize::from(*entry) % ENTRIES.len()];
    let bytes = match entry {
        Entry::Value => in_a_bundle(bytes, layout),
        _ => bytes.to_vec(),
    };
    let binders = objects_table(&bytes, u16::from_le_bytes([*low, *high]).into());
    let parcel = Parcel { bytes, binders };

    macro_rules! check_as {
        ($value:ty) => {
            match <$value>::decode(&parcel.bytes, &parcel.binders, layout) {
                Ok(value) => {
                    let again = value.encode(layout).expect("what decodes must encode");
                    assert_eq!(again, parcel, "{value:?}");
                    assert_eq!(
                        <$value>::decode(&again.bytes, &again.binders, layout).as_ref(),
                        Ok(&value)
                    );
                    super::round_trip::assert_storable(&value);
                }
                Err(error) => {
                    let offset = error.offset();
                    assert!(
                        offset <= parcel.bytes.len() || parcel.binders.contains(&offset),
                        "{error}"
                    );
                }
            }
        };
    }
    match entry {
        Entry::ProxyExtras => check_as!(ProxyExtras),
        Entry::Intent => check_as!(Intent),
        Entry::ActivityInfo => check_as!(ActivityInfo),
        Entry::Value => check_as!(Bundle),
    }
}

/// From API 36 a Bundle ends in a word that says whether it holds an intent.
pub fn bytes_after_the_value(layout: Layout) -> usize {
    if layout >= Layout::Api36 { 4 } else { 0 }
}

fn in_a_bundle(value: &[u8], layout: Layout) -> Vec<u8> {
    let header = [value.len() as i32 + 8, 0x4c44_4e42, 1, -1].map(i32::to_le_bytes);
    [
        header.as_flattened(),
        value,
        &[0; 4][..bytes_after_the_value(layout)],
    ]
    .concat()
}

/// Every word that looks like a binder's type. Unless `lie` is 0, it is added or taken away.
fn objects_table(bytes: &[u8], lie: usize) -> Vec<usize> {
    let is_binder = |at: &usize| matches!(bytes[*at..], [0x85, 0x2a, 0x62 | 0x68, 0x73, ..]);
    let mut table: Vec<usize> = (0..bytes.len()).step_by(4).filter(is_binder).collect();
    match table.binary_search(&lie) {
        _ if lie == 0 => {}
        Ok(place) => drop(table.remove(place)),
        Err(place) => table.insert(place, lie),
    }
    table
}
