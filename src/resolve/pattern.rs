//! The five kinds of `android.os.PatternMatcher`. None of them backtracks.
//!
//! As in Java, a character is a UTF-16 unit, so `.` matches half of an emoji.

use std::iter::Peekable;
use std::ops::RangeInclusive;
use std::str::EncodeUtf16;

/// A pattern for the path or the scheme-specific part of a URI.
///
/// ```
/// use backstack::Pattern;
///
/// assert!(Pattern::glob("/.*\\.pdf").matches("/report.pdf"));
/// // As on Android, `.*` stops at the first dot and never goes back.
/// assert!(!Pattern::glob("/.*\\.pdf").matches("/report.v2.pdf"));
/// assert!(Pattern::advanced("/item/[0-9]{2,4}")?.matches("/item/123"));
/// # Ok::<(), backstack::PatternError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern(Kind);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Kind {
    Literal(String),
    Prefix(String),
    Suffix(String),
    Glob(Vec<Piece>),
    Advanced(Vec<Run>),
}

/// Why an advanced pattern cannot be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PatternError {
    /// A `[` has no `]`, or nothing lies between them.
    #[error("a set is empty or not closed")]
    BadSet,
    /// What follows a `{` is not `n}`, `n,}` or `n,m}` with `n <= m`.
    #[error("a count is not of the form {{n}}, {{n,}} or {{n,m}}")]
    BadCount,
    /// A `*`, `+` or `{` has nothing to repeat.
    #[error("a repetition follows nothing")]
    NothingToRepeat,
    /// The pattern ends in a backslash.
    #[error("the pattern ends in an escape")]
    TrailingEscape,
}

impl Pattern {
    /// `android:path` or `android:ssp`
    pub fn literal(text: &str) -> Self {
        Self(Kind::Literal(text.to_owned()))
    }

    /// `android:pathPrefix` or `android:sspPrefix`
    pub fn prefix(text: &str) -> Self {
        Self(Kind::Prefix(text.to_owned()))
    }

    /// `android:pathSuffix` or `android:sspSuffix`
    pub fn suffix(text: &str) -> Self {
        Self(Kind::Suffix(text.to_owned()))
    }

    /// `android:pathPattern` or `android:sspPattern`, with the manifest's own escapes undone, as
    /// Android reads it up to API 36.
    pub fn glob(text: &str) -> Self {
        Self::glob_at_level(text, LITERAL_DOT_SINCE - 1)
    }

    /// The same as [`glob`](Self::glob), as this API level reads it. Before 37 a lone dot stands for
    /// any character even when it is escaped.
    ///
    /// ```
    /// use backstack::Pattern;
    ///
    /// assert!(Pattern::glob_at_level("/a\\.pdf", 36).matches("/a-pdf"));
    /// assert!(!Pattern::glob_at_level("/a\\.pdf", 37).matches("/a-pdf"));
    /// ```
    pub fn glob_at_level(text: &str, api_level: u32) -> Self {
        Self(Kind::Glob(glob_pieces(text, api_level)))
    }

    /// `android:pathAdvancedPattern` or `android:sspAdvancedPattern`
    ///
    /// # Errors
    ///
    /// If a set, a count or an escape is malformed.
    pub fn advanced(text: &str) -> Result<Self, PatternError> {
        let mut source = text.encode_utf16().peekable();
        let mut runs = Vec::new();
        while let Some(first) = source.next() {
            // Android skips a stray closing brace.
            if first != COUNT_END {
                runs.push(Run::read(first, &mut source)?);
            }
        }
        Ok(Self(Kind::Advanced(runs)))
    }

    /// Whether the whole of `text` matches.
    pub fn matches(&self, text: &str) -> bool {
        let mut rest = text.encode_utf16().peekable();
        match &self.0 {
            Kind::Literal(literal) => text == literal,
            Kind::Prefix(prefix) => text.starts_with(prefix),
            Kind::Suffix(suffix) => text.ends_with(suffix),
            Kind::Glob(pieces) => {
                pieces.iter().all(|it| it.take(&mut rest)) && rest.next().is_none()
            }
            Kind::Advanced(runs) => {
                runs.iter().all(|it| it.take(&mut rest)) && rest.next().is_none()
            }
        }
    }
}

type Source<'a> = Peekable<EncodeUtf16<'a>>;

const ANY: u16 = b'.' as u16;
const ESCAPE: u16 = b'\\' as u16;
const ZERO_OR_MORE: u16 = b'*' as u16;
const ONE_OR_MORE: u16 = b'+' as u16;
const SET_START: u16 = b'[' as u16;
const SET_END: u16 = b']' as u16;
const INVERSE: u16 = b'^' as u16;
const DASH: u16 = b'-' as u16;
const COUNT_START: u16 = b'{' as u16;
const COUNT_END: u16 = b'}' as u16;

/// The first API level at which `\.` matches only a dot.
const LITERAL_DOT_SINCE: u32 = 37;

/// One step of a simple glob.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Piece {
    /// `.`
    Any,
    /// `x`
    One(u16),
    /// `x*`
    Repeated(u16),
    /// `.*x`: everything up to and including the first `x`.
    Through(u16),
    /// A final `.*`
    Rest,
}

fn glob_pieces(text: &str, api_level: u32) -> Vec<Piece> {
    let unescape = |first: u16, source: &mut Source| match first {
        ESCAPE => source.next().unwrap_or(0),
        plain => plain,
    };
    let mut source = text.encode_utf16().peekable();
    let mut pieces = Vec::new();
    while let Some(first) = source.next() {
        let character = unescape(first, &mut source);
        pieces.push(match (source.next_if_eq(&ZERO_OR_MORE), first) {
            (None, ANY) => Piece::Any,
            (None, _) if character == ANY && api_level < LITERAL_DOT_SINCE => Piece::Any,
            (None, _) => Piece::One(character),
            (Some(_), ANY) => match source.next() {
                Some(stop) => Piece::Through(unescape(stop, &mut source)),
                None => Piece::Rest,
            },
            (Some(_), _) => Piece::Repeated(character),
        });
    }
    pieces
}

impl Piece {
    fn take(self, text: &mut Source) -> bool {
        match self {
            Self::Any => text.next().is_some(),
            Self::One(wanted) => text.next() == Some(wanted),
            Self::Through(stop) => text.any(|it| it == stop),
            Self::Repeated(wanted) => {
                // At the end of the text Android accepts nothing but a final `.*`.
                let any_left = text.peek().is_some();
                while text.next_if_eq(&wanted).is_some() {}
                any_left
            }
            Self::Rest => {
                text.for_each(drop);
                true
            }
        }
    }
}

/// One step of an advanced pattern: a set of characters and how often it repeats.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Run {
    set: Vec<RangeInclusive<u16>>,
    inverted: bool,
    count: RangeInclusive<usize>,
}

impl Run {
    fn read(first: u16, source: &mut Source) -> Result<Self, PatternError> {
        let (inverted, set) = match first {
            ZERO_OR_MORE | ONE_OR_MORE | COUNT_START => return Err(PatternError::NothingToRepeat),
            ANY => (true, Vec::new()),
            SET_START => (source.next_if_eq(&INVERSE).is_some(), read_set(source)?),
            _ => (false, vec![read_literal(first, source).map(|it| it..=it)?]),
        };
        while source.next_if_eq(&COUNT_END).is_some() {}
        let count =
            match source.next_if(|it| matches!(*it, ZERO_OR_MORE | ONE_OR_MORE | COUNT_START)) {
                None => 1..=1,
                Some(ZERO_OR_MORE) => 0..=usize::MAX,
                Some(ONE_OR_MORE) => 1..=usize::MAX,
                Some(_) => read_count(source).ok_or(PatternError::BadCount)?,
            };
        Ok(Self {
            set,
            inverted,
            count,
        })
    }

    fn take(&self, text: &mut Source) -> bool {
        let fits = |it: &u16| self.set.iter().any(|range| range.contains(it)) != self.inverted;
        let taken = std::iter::from_fn(|| text.next_if(fits))
            .take(*self.count.end())
            .count();
        self.count.contains(&taken)
    }
}

fn read_literal(first: u16, source: &mut Source) -> Result<u16, PatternError> {
    match first {
        ESCAPE => source.next().ok_or(PatternError::TrailingEscape),
        plain => Ok(plain),
    }
}

fn read_set(source: &mut Source) -> Result<Vec<RangeInclusive<u16>>, PatternError> {
    let mut set = Vec::new();
    loop {
        let low = match source.next().ok_or(PatternError::BadSet)? {
            SET_END if set.is_empty() => return Err(PatternError::BadSet),
            SET_END => return Ok(set),
            first => read_literal(first, source)?,
        };
        let mut ahead = source.clone();
        set.push(match (ahead.next(), ahead.next()) {
            (Some(DASH), Some(high)) if high != SET_END => {
                *source = ahead;
                low..=read_literal(high, source)?
            }
            _ => low..=low,
        });
    }
}

fn read_count(source: &mut Source) -> Option<RangeInclusive<usize>> {
    let units: Vec<_> = std::iter::from_fn(|| source.next_if(|it| *it != COUNT_END)).collect();
    let text = String::from_utf16_lossy(&units);
    source.next()?;
    let (least, most) = text.split_once(',').unwrap_or((&text, &text));
    let least: i32 = least.parse().ok()?;
    let most = if most.is_empty() {
        i32::MAX
    } else {
        most.parse().ok()?
    };
    // Android takes a negative count, as zero.
    let unsigned = |count| usize::try_from(count).unwrap_or(0);
    (least <= most).then(|| unsigned(least)..=unsigned(most))
}
