use super::{NULL, Result, WORD, Wire, binder};
use crate::extras::{DecodeError, DecodeErrorKind as Kind, Layout, MAX_BYTES, MAX_DEPTH, Opaque};

/// A place in a Parcel. All the checks of bounds, lengths, depth and the objects table are here.
#[derive(Clone, Copy)]
pub(in crate::extras) struct Reader<'a> {
    /// The input up to the end of the innermost value with a stated length.
    bytes: &'a [u8],
    offset: usize,
    /// The entries of the objects table that have not been passed.
    binders: &'a [usize],
    depth: usize,
    pub(super) layout: Layout,
}

impl<'a> Reader<'a> {
    /// Reads one value, which must use up the bytes and the objects table.
    pub(in crate::extras) fn whole<T>(
        bytes: &'a [u8],
        binders: &'a [usize],
        layout: Layout,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if bytes.len() > MAX_BYTES {
            return Err(DecodeError::new(MAX_BYTES, Kind::TooLarge));
        }
        let mut reader = Self {
            bytes,
            offset: 0,
            binders,
            depth: 0,
            layout,
        };
        let value = reader.within(bytes.len(), read)?;
        match reader.binders.first() {
            Some(&unused) => Err(DecodeError::new(unused, Kind::MisplacedBinder)),
            None => Ok(value),
        }
    }

    pub(super) fn offset(&self) -> usize {
        self.offset
    }

    fn left(&self) -> usize {
        self.bytes.len() - self.offset
    }

    pub(super) fn error(&self, kind: Kind) -> DecodeError {
        DecodeError::new(self.offset, kind)
    }

    /// An error in the word that was just read.
    pub(super) fn bad_word(&self, kind: Kind) -> DecodeError {
        DecodeError::new(self.offset.saturating_sub(WORD), kind)
    }

    pub(super) fn read<T: Wire>(&mut self) -> Result<T> {
        T::read(self)
    }

    /// Reads something whose name belongs in the path of an error.
    pub(super) fn field<T>(
        &mut self,
        name: &str,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        read(self).map_err(|error| error.under(name))
    }

    /// Reads something that may be null on the wire but not here.
    pub(super) fn required<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<Option<T>>,
    ) -> Result<T> {
        let start = self.offset;
        read(self)?.ok_or_else(|| DecodeError::new(start, Kind::UnexpectedNull))
    }

    /// Reads a word that only some numbers are valid for.
    pub(super) fn number<T>(
        &mut self,
        what: &'static str,
        check: impl FnOnce(i32) -> Option<T>,
    ) -> Result<T> {
        let value = self.read()?;
        check(value).ok_or_else(|| self.bad_word(Kind::InvalidNumber { what, value }))
    }

    /// Takes plain data, followed by at least `terminator` zero bytes and padded with more.
    pub(super) fn padded(&mut self, length: usize, terminator: usize) -> Result<&'a [u8]> {
        let start = self.offset;
        let (data, padding) = self
            .take((length + terminator).next_multiple_of(WORD))?
            .split_at(length);
        if padding.iter().any(|&byte| byte != 0) {
            return Err(DecodeError::new(start + length, Kind::InvalidPadding));
        }
        Ok(data)
    }

    /// Takes plain data, which must not overlap a binder.
    pub(super) fn take(&mut self, length: usize) -> Result<&'a [u8]> {
        if length > self.left() {
            return Err(self.error(Kind::Truncated));
        }
        let (start, end) = (self.offset, self.offset + length);
        if let Some(&binder) = self.binders.first().filter(|&&binder| binder < end) {
            return Err(DecodeError::new(binder, Kind::MisplacedBinder));
        }
        self.offset = end;
        Ok(&self.bytes[start..end])
    }

    /// Passes the next entry of the objects table if it is this place, so that it can be read.
    pub(super) fn claim_binder(&mut self) -> bool {
        let is_listed = self.binders.first() == Some(&self.offset);
        self.binders = &self.binders[usize::from(is_listed)..];
        is_listed
    }

    /// Reads a count of items of at least `item_bytes` each, and checks that so many can follow.
    pub(super) fn nullable_count(&mut self, item_bytes: usize) -> Result<Option<usize>> {
        let count: i32 = self.read()?;
        let left = self.left();
        match usize::try_from(count) {
            Ok(length) if length > left / item_bytes => {
                Err(self.bad_word(Kind::OversizedLength { length, left }))
            }
            Ok(count) => Ok(Some(count)),
            Err(_) if count == NULL => Ok(None),
            Err(_) => Err(self.bad_word(Kind::NegativeLength(count))),
        }
    }

    pub(super) fn count(&mut self, item_bytes: usize) -> Result<usize> {
        let count = self.nullable_count(item_bytes)?;
        count.ok_or_else(|| self.bad_word(Kind::NegativeLength(NULL)))
    }

    /// Reads a count and that many items.
    pub(super) fn list<T>(&mut self, read: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let count = self.count(WORD)?;
        self.items(count, read)
    }

    /// The vector grows with what is really read: nested counts could each claim the whole input.
    pub(super) fn items<T>(
        &mut self,
        count: usize,
        mut read: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        (0..count)
            .map(|index| read(self).map_err(|error| error.under(format!("[{index}]"))))
            .collect()
    }

    /// Reads a 0, or a 1 and a value.
    pub(super) fn optional<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        self.read::<bool>()?.then(|| read(self)).transpose()
    }

    /// Reads something that must be exactly `length` bytes long.
    pub(super) fn within<T>(
        &mut self,
        length: usize,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if length > self.left() {
            return Err(self.error(Kind::Truncated));
        }
        let mut inner = Self {
            bytes: &self.bytes[..self.offset + length],
            ..*self
        };
        let value = read(&mut inner)?;
        if inner.left() > 0 {
            return Err(inner.error(Kind::TrailingBytes(inner.left())));
        }
        *self = Self {
            bytes: self.bytes,
            ..inner
        };
        Ok(value)
    }

    /// Reads something that can hold other values. Every recursion passes through here.
    pub(super) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_DEPTH {
            return Err(self.error(Kind::TooDeep));
        }
        self.depth += 1;
        let value = read(self);
        self.depth -= 1;
        value
    }

    /// Tries to read, and stays in place with `None` on meeting something of unknown length.
    pub(super) fn unless_unknown<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let start = *self;
        match read(self) {
            Err(error) if error.is_skippable() => {
                *self = start;
                Ok(None)
            }
            value => value.map(Some),
        }
    }

    /// Keeps, unread, all that is left of the innermost value with a stated length.
    pub(super) fn keep_rest(&mut self) -> Result<Opaque> {
        self.keep(|reader| {
            while let Some(&binder) = reader
                .binders
                .first()
                .filter(|&&it| it < reader.bytes.len())
            {
                // Rounding up makes `take` refuse a binder that is not aligned.
                reader.take(binder.saturating_sub(reader.offset).next_multiple_of(WORD))?;
                binder::skip(reader)?;
            }
            reader.take(reader.left().next_multiple_of(WORD)).map(drop)
        })
    }

    /// Keeps whatever `skip` passes over.
    pub(super) fn keep(&mut self, skip: impl FnOnce(&mut Self) -> Result<()>) -> Result<Opaque> {
        let start = *self;
        skip(self)?;
        Ok(self.kept_since(start))
    }

    pub(super) fn kept_since(&self, start: Self) -> Opaque {
        let passed = &start.binders[..start.binders.len() - self.binders.len()];
        Opaque {
            layout: self.layout,
            words: self.words_since(start).collect(),
            binders: passed.iter().map(|binder| binder - start.offset).collect(),
        }
    }

    pub(super) fn words_since(&self, start: Self) -> impl Iterator<Item = u32> {
        let (words, _) = self.bytes[start.offset..self.offset].as_chunks();
        words.iter().copied().map(u32::from_le_bytes)
    }
}
