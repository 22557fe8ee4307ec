//! MIME types as intent filters compare them. Case matters.

/// A type in a filter or in an intent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum MimeType<'a> {
    /// `image/png`, with its base.
    Full { base: &'a str, text: &'a str },
    /// `image/*` or `*/*`: the base alone.
    Partial(&'a str),
    /// It has no slash after a base.
    Malformed(&'a str),
}

use MimeType::{Full, Malformed, Partial};

impl<'a> MimeType<'a> {
    pub(super) const ANY: Self = Partial("*");

    pub(super) fn parse(text: &'a str) -> Self {
        match text.split_once('/') {
            None | Some(("", _)) => Malformed(text),
            Some((base, "*")) => Partial(base),
            Some((base, _)) => Full { base, text },
        }
    }

    pub(super) fn base(self) -> Option<&'a str> {
        match self {
            Full { base, .. } | Partial(base) => Some(base),
            Malformed(_) => None,
        }
    }

    /// Whether a filter's type takes the `given` one. A wildcard counts on either side.
    pub(super) fn takes(self, given: Self) -> bool {
        match (self, given) {
            _ if self == given || self == Self::ANY || given == Self::ANY => true,
            // Android stores `image/*` as `image`.
            (Partial(base), Malformed(text)) => base == text,
            (Partial(base), other) | (other, Partial(base)) => other.base() == Some(base),
            _ => false,
        }
    }
}
