//! Output for people: results on standard output, warnings and errors on standard error.

use std::borrow::Cow;
use std::fmt::{self, Display};
use std::io::{ErrorKind, Write};

use anstyle::{AnsiColor, Style};
use askama::filters::Escaper;
use serde::Serialize;

use crate::support::error::{Error, Result};
use crate::support::text::pretty_json;

pub(crate) const BOLD: Style = Style::new().bold();
pub(crate) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(crate) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(crate) const CAUTION: Style = AnsiColor::Yellow.on_default().bold();

/// Users' text on one line, with whatever could steer a terminal spelled out.
pub(crate) fn plain(text: &str) -> Cow<'_, str> {
    let steers =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(steers) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::new();
    for c in text.chars() {
        if steers(c) {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    Cow::Owned(shown)
}

/// [`plain`] for the values in `.txt` templates.
#[derive(Clone, Copy)]
pub(crate) struct Plain;

impl Escaper for Plain {
    fn write_escaped_str<W: fmt::Write>(&self, mut out: W, text: &str) -> fmt::Result {
        out.write_str(&plain(text))
    }
}

/// [`plain`] text in a style.
pub(crate) fn styled(style: Style, text: impl Display) -> String {
    format!("{style}{}{style:#}", plain(&text.to_string()))
}

/// `1 rule`, `2 rules`, `2 aliases`, `2 activities`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    match noun.strip_suffix("ty") {
        _ if count == 1 => format!("1 {noun}"),
        Some(stem) => format!("{count} {stem}ties"),
        None if noun.ends_with('s') => format!("{count} {noun}es"),
        None => format!("{count} {noun}s"),
    }
}

/// Writes a result. Pass users' text through [`plain`] first.
pub(crate) fn print(text: &str) -> Result<()> {
    let mut out = anstream::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        // A reader such as `head` may leave early; the exit status still tells the result.
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::new(error).at("standard output"))
        }
        _ => Ok(()),
    }
}

pub(crate) fn print_json(value: &impl Serialize) -> Result<()> {
    print(&pretty_json(value)?)
}

pub(crate) fn warn(message: impl Display) {
    tell(CAUTION, "warning", &message.to_string());
}

/// A line of detail on standard error, after a word that says whose it is.
pub(crate) fn note(kind: &str, message: &str) {
    tell(Style::new().dimmed(), kind, message);
}

pub(crate) fn report_error(error: &Error) {
    tell(BAD, "error", &error.to_string());
    if let Some(advice) = error.advice() {
        tell(BOLD, "help", advice);
    }
}

fn tell(style: Style, kind: &str, message: &str) {
    let (kind, message) = (styled(style, format!("{kind}:")), plain(message));
    // With standard error gone there is nobody left to tell.
    let _ = writeln!(anstream::stderr(), "{kind} {message}");
}
