use std::fmt;

use super::{Layout, MAX_BYTES, MAX_DEPTH};

/// Why some bytes were refused, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecodeError(Box<Refusal>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Refusal {
    kind: DecodeErrorKind,
    offset: usize,
    path: Vec<String>,
    /// The bytes may be sound, and an enclosing value of known length may keep them unread.
    skippable: bool,
}

/// The causes of a [`DecodeError`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeErrorKind {
    /// The input is longer than [`MAX_BYTES`].
    #[error("larger than the limit of {} MiB", MAX_BYTES >> 20)]
    TooLarge,
    /// Values nest deeper than [`MAX_DEPTH`].
    #[error("nested deeper than the limit of {MAX_DEPTH} levels")]
    TooDeep,
    /// The input, or the value that encloses this one, ends too soon.
    #[error("truncated: the data ends in the middle of a value")]
    Truncated,
    /// A length or a count is negative, and does not stand for null.
    #[error("negative length {0}")]
    NegativeLength(i32),
    /// A length or a count asks for more than there is.
    #[error("truncated, or an oversized length: {length} does not fit in the {left} bytes left")]
    OversizedLength {
        /// The length or the count.
        length: usize,
        /// The bytes left in the input, or in the enclosing value.
        left: usize,
    },
    /// This many bytes lie between the end of a value and the end of its stated length.
    #[error("{0} bytes are left over after the value")]
    TrailingBytes(usize),
    /// A Bundle starts with this word instead of a Bundle's magic.
    #[error("wrong magic {0:#010x} for a Bundle")]
    WrongMagic(u32),
    /// A reserved key holds another type than this one.
    #[error("wrong type under a reserved key: expected {0}")]
    WrongType(&'static str),
    /// A Bundle has the last key of the path twice.
    #[error("duplicate key")]
    DuplicateKey,
    /// The layout has no such value tag.
    #[error("unknown value tag {0}")]
    UnknownTag(i32),
    /// A number is none of those that its field can hold.
    #[error("{value} is not a valid {what}")]
    InvalidNumber {
        /// The field.
        what: &'static str,
        /// The number.
        value: i32,
    },
    /// A value that cannot be null is.
    #[error("null, where a value is required")]
    UnexpectedNull,
    /// A string is not in the encoding that Android writes.
    #[error("a string is not validly encoded")]
    InvalidString,
    /// A string's terminator, or padding, is not zero.
    #[error("a terminator or padding is not zero")]
    InvalidPadding,
    /// The objects table does not list this binder, so it could be forged.
    #[error("a binder that is not in the objects table")]
    UnlistedBinder,
    /// The objects table lists this offset, where there is no binder, or lists it out of order.
    #[error("the objects table lists this offset, but no binder belongs here")]
    MisplacedBinder,
    /// This thing's length cannot be told, and something that must be read lies behind it.
    #[error("cannot tell the length of {0}")]
    UnknownLength(String),
}

/// Keys and class names come from outside, and can be as long as the input.
const SHOWN_CHARACTERS: usize = 120;

impl DecodeError {
    pub(super) fn new(offset: usize, kind: DecodeErrorKind) -> Self {
        let skippable = matches!(kind, DecodeErrorKind::UnknownLength(_));
        Self(Box::new(Refusal {
            kind,
            offset,
            path: Vec::new(),
            skippable,
        }))
    }

    /// The cause.
    pub fn kind(&self) -> &DecodeErrorKind {
        &self.0.kind
    }

    /// Where it was found, in bytes from the start of the input.
    pub fn offset(&self) -> usize {
        self.0.offset
    }

    /// The keys, field names and `[index]`es that lead to the place, outermost first.
    pub fn path(&self) -> &[String] {
        &self.0.path
    }

    pub(super) fn under(mut self, step: impl Into<String>) -> Self {
        self.0.path.insert(0, step.into());
        self
    }

    pub(super) fn is_skippable(&self) -> bool {
        self.0.skippable
    }

    pub(super) fn unskippable(mut self) -> Self {
        self.0.skippable = false;
        self
    }
}

/// Text from the input, made safe for one line of a log.
pub(super) fn shown(text: &str) -> String {
    let mut characters = text.chars();
    let start = characters.by_ref().take(SHOWN_CHARACTERS);
    let mut shown: String = start.flat_map(char::escape_debug).collect();
    shown.extend(characters.next().map(|_| '…'));
    shown
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "byte {}", self.offset())?;
        for (index, step) in self.path().iter().enumerate() {
            write!(
                f,
                "{}{}",
                if index == 0 { ", in " } else { " > " },
                shown(step)
            )?;
        }
        write!(f, ": {}", self.kind())
    }
}

impl std::error::Error for DecodeError {}

/// Why a value cannot be written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EncodeError {
    /// The bytes would be longer than [`MAX_BYTES`], and Binder would not carry them.
    #[error("larger than the limit of {} MiB", MAX_BYTES >> 20)]
    TooLarge,
    /// Values nest deeper than [`MAX_DEPTH`].
    #[error("nested deeper than the limit of {MAX_DEPTH} levels")]
    TooDeep,
    /// Part of the value was kept as it came, in this other layout.
    #[error("part of the value is kept in the layout of {0}, and can be written in no other")]
    OtherLayout(Layout),
    /// The layout has no place for this.
    #[error("the layout has no place for {0}")]
    Inexpressible(&'static str),
}
