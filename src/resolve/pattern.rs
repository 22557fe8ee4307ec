//! The five kinds of `android.os.PatternMatcher`. None of them backtracks.

use std::iter::Peekable;
use std::ops::RangeInclusive;
use std::str::Chars;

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

    /// `android:pathPattern` or `android:sspPattern`, with the manifest's own escapes undone.
    pub fn glob(text: &str) -> Self {
        Self(Kind::Glob(glob_pieces(text)))
    }

    /// `android:pathAdvancedPattern` or `android:sspAdvancedPattern`
    ///
    /// # Errors
    ///
    /// If a set, a count or an escape is malformed.
    pub fn advanced(text: &str) -> Result<Self, PatternError> {
        let mut source = text.chars().peekable();
        let mut runs = Vec::new();
        while let Some(first) = source.next() {
            // Android skips a stray closing brace.
            if first != '}' {
                runs.push(Run::read(first, &mut source)?);
            }
        }
        Ok(Self(Kind::Advanced(runs)))
    }

    /// Whether the whole of `text` matches.
    pub fn matches(&self, text: &str) -> bool {
        let mut rest = text.chars().peekable();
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

type Source<'a> = Peekable<Chars<'a>>;

/// One step of a simple glob.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Piece {
    /// One character. A dot stands for any, and on Android it does so even when escaped.
    One(char),
    /// `x*`
    Repeated(char),
    /// `.*x`: everything up to and including the first `x`.
    Through(char),
    /// A final `.*`
    Rest,
}

fn glob_pieces(text: &str) -> Vec<Piece> {
    let unescape = |first: char, source: &mut Source| match first {
        '\\' => source.next().unwrap_or('\0'),
        plain => plain,
    };
    let mut source = text.chars().peekable();
    let mut pieces = Vec::new();
    while let Some(first) = source.next() {
        let character = unescape(first, &mut source);
        pieces.push(match (source.next_if_eq(&'*'), first) {
            (None, _) => Piece::One(character),
            (Some(_), '.') => match source.next() {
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
            Self::One(wanted) => text.next().is_some_and(|it| wanted == '.' || it == wanted),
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
    set: Vec<RangeInclusive<char>>,
    inverted: bool,
    count: RangeInclusive<usize>,
}

impl Run {
    fn read(first: char, source: &mut Source) -> Result<Self, PatternError> {
        let (inverted, set) = match first {
            '*' | '+' | '{' => return Err(PatternError::NothingToRepeat),
            '.' => (true, Vec::new()),
            '[' => (source.next_if_eq(&'^').is_some(), read_set(source)?),
            _ => (false, vec![read_literal(first, source).map(|it| it..=it)?]),
        };
        let count = match source.next_if(|it| "*+{".contains(*it)) {
            None => 1..=1,
            Some('*') => 0..=usize::MAX,
            Some('+') => 1..=usize::MAX,
            Some(_) => read_count(source).ok_or(PatternError::BadCount)?,
        };
        Ok(Self {
            set,
            inverted,
            count,
        })
    }

    fn take(&self, text: &mut Source) -> bool {
        let fits = |it: &char| self.set.iter().any(|range| range.contains(it)) != self.inverted;
        let taken = std::iter::from_fn(|| text.next_if(fits))
            .take(*self.count.end())
            .count();
        self.count.contains(&taken)
    }
}

fn read_literal(first: char, source: &mut Source) -> Result<char, PatternError> {
    match first {
        '\\' => source.next().ok_or(PatternError::TrailingEscape),
        plain => Ok(plain),
    }
}

fn read_set(source: &mut Source) -> Result<Vec<RangeInclusive<char>>, PatternError> {
    let mut set = Vec::new();
    loop {
        let low = match source.next().ok_or(PatternError::BadSet)? {
            ']' if set.is_empty() => return Err(PatternError::BadSet),
            ']' => return Ok(set),
            first => read_literal(first, source)?,
        };
        let mut ahead = source.clone();
        set.push(match (ahead.next(), ahead.next()) {
            (Some('-'), Some(high)) if high != ']' => {
                *source = ahead;
                low..=read_literal(high, source)?
            }
            _ => low..=low,
        });
    }
}

fn read_count(source: &mut Source) -> Option<RangeInclusive<usize>> {
    let text: String = std::iter::from_fn(|| source.next_if(|it| *it != '}')).collect();
    source.next()?;
    let (least, most) = text.split_once(',').unwrap_or((&text, &text));
    let most = if most.is_empty() {
        usize::MAX
    } else {
        most.parse().ok()?
    };
    Some(least.parse().ok()?..=most).filter(|count| !count.is_empty())
}
