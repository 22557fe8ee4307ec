//! Users' text within XML and Markdown. `askama.toml` applies these to every value of a template.

use std::fmt::{self, Write};

use askama::filters::Escaper;

use crate::support::terminal::plain;
use crate::support::text::shortened;

/// One line, for an element or an attribute of XML or HTML.
#[derive(Clone, Copy)]
pub(super) struct Xml;

impl Escaper for Xml {
    fn write_escaped_str<W: Write>(&self, mut out: W, text: &str) -> fmt::Result {
        plain(text).chars().try_for_each(|c| match c {
            '<' => out.write_str("&lt;"),
            '>' => out.write_str("&gt;"),
            '&' => out.write_str("&amp;"),
            '"' => out.write_str("&quot;"),
            // XML 1.0 has no way to write these two, not even by number.
            '\u{fffe}' | '\u{ffff}' => write!(out, "{}", c.escape_unicode()),
            _ => out.write_char(c),
        })
    }
}

/// It stays text at the start of a line, within one, and in a table's cell.
#[derive(Clone, Copy)]
pub(super) struct Markdown;

impl Escaper for Markdown {
    fn write_escaped_str<W: Write>(&self, mut out: W, text: &str) -> fmt::Result {
        let mut may_open_a_list = true;
        for c in plain(shortened(text).trim_start()).chars() {
            match c {
                '<' => out.write_str("&lt;")?,
                '>' => out.write_str("&gt;")?,
                '&' => out.write_str("&amp;")?,
                // No escape keeps GitHub from notifying `@name`; a word joiner does.
                '@' => out.write_str("@&#8288;")?,
                '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '#' | '$' => write!(out, "\\{c}")?,
                '-' | '+' | '.' | ')' if may_open_a_list => write!(out, "\\{c}")?,
                _ => out.write_char(c)?,
            }
            may_open_a_list &= c.is_ascii_digit();
        }
        Ok(())
    }
}
