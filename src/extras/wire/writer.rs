use super::{WORD, Wire};
use crate::extras::{EncodeError, Layout, MAX_BYTES, MAX_DEPTH, Opaque, Parcel};

/// A Parcel being written. The first error is kept until the end, and stops all further writing.
pub(in crate::extras) struct Writer {
    parcel: Parcel,
    depth: usize,
    error: Option<EncodeError>,
    pub(super) layout: Layout,
}

impl Writer {
    pub(in crate::extras) fn whole(
        layout: Layout,
        value: &impl Wire,
    ) -> Result<Parcel, EncodeError> {
        let mut writer = Self {
            parcel: Parcel::default(),
            depth: 0,
            error: None,
            layout,
        };
        value.write(&mut writer);
        writer.error.map_or(Ok(writer.parcel), Err)
    }

    pub(super) fn fail(&mut self, error: EncodeError) {
        self.error.get_or_insert(error);
    }

    /// Fails unless the layout is at least `since`, the first that has a place for `what`.
    pub(super) fn require(&mut self, since: Layout, what: &'static str) {
        if self.layout < since {
            self.fail(EncodeError::Inexpressible(what));
        }
    }

    pub(super) fn write(&mut self, value: &impl Wire) {
        value.write(self);
    }

    /// Writes data, at least `terminator` zero bytes, and more up to a whole word.
    pub(super) fn padded(&mut self, data: &[u8], terminator: usize) {
        let end = self.parcel.bytes.len() + (data.len() + terminator).next_multiple_of(WORD);
        if end > MAX_BYTES {
            self.fail(EncodeError::TooLarge);
        }
        if self.error.is_none() {
            self.parcel.bytes.extend_from_slice(data);
            self.parcel.bytes.resize(end, 0);
        }
    }

    /// Lists this place in the objects table.
    pub(super) fn list_binder(&mut self) {
        self.parcel.binders.push(self.parcel.bytes.len());
    }

    pub(super) fn count(&mut self, count: usize) {
        match i32::try_from(count) {
            Ok(count) => self.write(&count),
            Err(_) => self.fail(EncodeError::TooLarge),
        }
    }

    pub(super) fn list<T>(&mut self, items: &[T], mut write: impl FnMut(&T, &mut Self)) {
        self.count(items.len());
        items.iter().for_each(|item| write(item, self));
    }

    /// Writes a 0, or a 1 and a value.
    pub(super) fn optional<T>(&mut self, value: &Option<T>, write: impl FnOnce(&T, &mut Self)) {
        self.write(&value.is_some());
        if let Some(value) = value {
            write(value, self);
        }
    }

    /// Writes a length in bytes and then what it measures, less its first `uncounted` bytes.
    pub(super) fn with_length(&mut self, uncounted: usize, write: impl FnOnce(&mut Self)) {
        self.write(&0);
        let start = self.parcel.bytes.len();
        write(self);
        if self.error.is_none() {
            let length = (self.parcel.bytes.len() - start - uncounted) as u32;
            self.parcel.bytes[start - WORD..start].copy_from_slice(&length.to_le_bytes());
        }
    }

    /// Writes something that can hold other values, counting depth as the reader does.
    pub(super) fn nested(&mut self, write: impl FnOnce(&mut Self)) {
        if self.depth == MAX_DEPTH {
            self.fail(EncodeError::TooDeep);
        }
        if self.error.is_none() {
            self.depth += 1;
            write(self);
            self.depth -= 1;
        }
    }

    pub(super) fn check_layout(&mut self, kept: &Opaque) {
        if kept.layout != self.layout {
            self.fail(EncodeError::OtherLayout(kept.layout));
        }
    }

    pub(super) fn kept(&mut self, kept: &Opaque) {
        self.check_layout(kept);
        let start = self.parcel.bytes.len();
        let binders = kept
            .binders
            .iter()
            .map(|offset| offset.saturating_add(start));
        self.parcel.binders.extend(binders);
        kept.words.iter().for_each(|word| self.write(word));
    }
}
