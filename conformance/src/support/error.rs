//! The error that ends a command with exit status 2.

use std::path::{Path, PathBuf};
use std::{fmt, io};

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

/// [`Error::at`] and [`Error::in_file`] for the error of a result.
pub(crate) trait Locate<T>: Sized {
    fn into_result(self) -> Result<T>;

    fn at(self, place: impl fmt::Display) -> Result<T> {
        self.into_result().map_err(|it| it.at(place))
    }

    fn in_file(self, file: &Path) -> Result<T> {
        self.into_result().map_err(|it| it.in_file(file))
    }
}

impl<T> Locate<T> for Result<T> {
    fn into_result(self) -> Self {
        self
    }
}

impl<T> Locate<T> for io::Result<T> {
    fn into_result(self) -> Result<T> {
        self.map_err(Error::new)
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
    let likeness = |candidate: &str| strsim::jaro_winkler(&typed, &candidate.to_lowercase());
    candidates
        .into_iter()
        .map(|candidate| (likeness(candidate), candidate))
        .filter(|(likeness, _)| *likeness > 0.8)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, candidate)| candidate)
}
