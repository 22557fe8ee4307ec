//! The error that ends a command with exit status 2.

use std::fmt;
use std::path::{Path, PathBuf};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Unusable input: the file, the place in it, the cause, and what to do about it.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{location}{cause}")]
pub struct Error {
    location: Box<Location>,
    cause: String,
    help: Option<String>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
struct Location {
    file: Option<PathBuf>,
    line_column: Option<(usize, usize)>,
    /// The outermost first.
    places: Vec<String>,
}

impl Error {
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Self {
            location: Box::default(),
            cause: cause.to_string(),
            help: None,
        }
    }

    /// Names the file, unless an inner reader already has.
    pub(crate) fn in_file(mut self, file: &Path) -> Self {
        self.location.file.get_or_insert_with(|| file.to_owned());
        self
    }

    /// Both count from 1.
    pub(crate) fn at_line(mut self, line: usize, column: usize) -> Self {
        self.location.line_column.get_or_insert((line, column));
        self
    }

    /// A place that is not a line, such as `steps[2].flags` or `byte 40`. Outer places go first.
    pub(crate) fn at(mut self, place: impl fmt::Display) -> Self {
        self.location.places.insert(0, place.to_string());
        self
    }

    pub(crate) fn help(mut self, help: impl fmt::Display) -> Self {
        self.help = Some(help.to_string());
        self
    }

    /// What to do about it, if that is known.
    pub fn advice(&self) -> Option<&str> {
        self.help.as_deref()
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line_column) {
            (Some(file), Some((line, column))) => {
                write!(f, "{}:{line}:{column}: ", file.display())?
            }
            (Some(file), None) => write!(f, "{}: ", file.display())?,
            (None, Some((line, column))) => write!(f, "line {line}, column {column}: ")?,
            (None, None) => {}
        }
        self.places
            .iter()
            .try_for_each(|place| write!(f, "{place}: "))
    }
}

/// The candidate that `typed` most likely misspells.
pub(crate) fn closest<'a>(
    typed: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    // The distance is quadratic, and no misspelling is this long.
    if typed.len() > 512 {
        return None;
    }
    let typed = typed.to_lowercase();
    candidates
        .into_iter()
        .map(|candidate| {
            (
                strsim::jaro_winkler(&typed, &candidate.to_lowercase()),
                candidate,
            )
        })
        .filter(|(likeness, _)| *likeness > 0.8)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, candidate)| candidate)
}
