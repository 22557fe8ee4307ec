//! Bytes as people paste them: plain hex, or what `xxd`, `hexdump`, `od` and `service call` print.

use super::error::{Error, Result};
use super::text::{at_offset, too_large};

const HELP: &str =
    "give the raw bytes, plain hex, or the output of `xxd`, `hexdump -C` or `service call`";

/// What the digits say, before it is known in which order a group has its bytes.
#[derive(Default)]
pub(crate) struct Pasted {
    /// As they are written.
    pub(crate) bytes: Vec<u8>,
    /// The bytes in the first group of digits.
    group: usize,
}

impl Pasted {
    /// The bytes, if each group is a little-endian number, as in a list of a Parcel's words.
    pub(crate) fn as_numbers(&self) -> Option<Vec<u8>> {
        let numbers = matches!(self.group, 2 | 4).then(|| self.bytes.chunks(self.group))?;
        Some(numbers.flat_map(|it| it.iter().rev().copied()).collect())
    }

    /// Reads pairs of digits in `part`, a slice of `whole`. White space, commas, colons and a `0x`
    /// may stand between them.
    fn push(&mut self, whole: &str, part: &str) -> Result<()> {
        let is_separator = |c: char| c.is_whitespace() || matches!(c, ',' | ':');
        let mut rest = part.trim_start_matches(is_separator);
        while !rest.is_empty() {
            rest = (rest.strip_prefix("0x").or(rest.strip_prefix("0X"))).unwrap_or(rest);
            if self.bytes.is_empty() {
                self.group = rest.bytes().take_while(u8::is_ascii_hexdigit).count() / 2;
            }
            let mut byte = 0;
            for _ in 0..2 {
                // A line may be wrapped anywhere.
                rest = rest.trim_start_matches(['\r', '\n']);
                let digit = rest.chars().next().and_then(|c| c.to_digit(16));
                byte = byte << 4 | digit.ok_or_else(|| not_hex(whole, rest))? as u8;
                rest = &rest[1..];
            }
            self.bytes.push(byte);
            rest = rest.trim_start_matches(is_separator);
        }
        Ok(())
    }
}

/// A dump's `*` may stand for no more than `limit` bytes.
pub(crate) fn read(text: &str, limit: usize) -> Result<Pasted> {
    let is_data =
        |line: &&str| !line.is_empty() && !line.starts_with(['$', '#']) && !line.starts_with("```");
    let lines = text.split(['\n', '\r']).map(str::trim).filter(is_data);
    let lines = lines.map(|line| line.strip_prefix("Result: Parcel(").unwrap_or(line));
    let mut lines = lines.filter(|line| !line.is_empty()).peekable();
    let mut pasted = Pasted::default();
    let Some(&first) = lines.peek() else {
        return Ok(pasted);
    };
    if text.contains("Parcel(") && !first.starts_with("0x") {
        // A short reply takes one line, with no offset.
        pasted.push(text, digits_of(first, false))?;
    } else if begins_with_offset(first) {
        read_dump(text, lines, limit, &mut pasted)?;
    } else {
        let last = lines.last().unwrap_or(first);
        pasted.push(
            text,
            &text[position(text, first)..position(text, last) + last.len()],
        )?;
    }
    Ok(pasted)
}

/// Plain words may begin with zero too, but nothing sets that word apart from the next.
fn begins_with_offset(line: &str) -> bool {
    let Some((offset, rest)) = line.split_once(char::is_whitespace) else {
        return false;
    };
    let digits = offset.trim_start_matches("0x").trim_end_matches(':');
    let is_number = digits.len() >= 6 && digits.bytes().all(|it| it.is_ascii_hexdigit());
    let next = rest.split_whitespace().next().unwrap_or("");
    is_number && (offset.ends_with(':') || digits.starts_with("0000") && next.len() != digits.len())
}

fn read_dump<'a>(
    text: &str,
    lines: impl Iterator<Item = &'a str>,
    limit: usize,
    pasted: &mut Pasted,
) -> Result<()> {
    let (mut row, mut repeats) = (0..0, false);
    for line in lines {
        if line == "*" {
            repeats = true;
            continue;
        }
        let here = |error| at_offset(error, text, position(text, line));
        let (written, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let offset = written.trim_start_matches("0x").trim_end_matches(':');
        let offset = usize::from_str_radix(offset, 16)
            .map_err(|_| here(Error::new("this line of the dump has no offset").help(HELP)))?;
        if offset > limit {
            return Err(here(too_large(limit as u64)));
        }
        while repeats && !row.is_empty() && pasted.bytes.len() < offset {
            pasted.bytes.extend_from_within(row.clone());
        }
        let read = pasted.bytes.len();
        if offset != read {
            let cause =
                format!("this line is at offset {offset:#x}, but {read:#x} bytes come before it");
            return Err(here(
                Error::new(cause).help("paste the whole dump, with offsets in hex"),
            ));
        }
        pasted.push(text, digits_of(rest, written.ends_with(':')))?;
        (row, repeats) = (offset..pasted.bytes.len(), false);
    }
    Ok(())
}

/// A line without the column of characters, which `xxd` sets off by a gap and others by a mark.
fn digits_of(line: &str, ends_at_gap: bool) -> &str {
    let line = line.trim_start();
    let line = &line[..line.find(['|', '\'', '>']).unwrap_or(line.len())];
    let gap = [line.find("  "), line.find('\t')]
        .into_iter()
        .flatten()
        .min();
    &line[..gap.filter(|_| ends_at_gap).unwrap_or(line.len())]
}

fn position(whole: &str, part: &str) -> usize {
    (part.as_ptr() as usize).saturating_sub(whole.as_ptr() as usize)
}

fn not_hex(text: &str, rest: &str) -> Error {
    let cause = match rest.chars().next() {
        Some(found) if !found.is_whitespace() => format!("`{found}` is not a hex digit"),
        _ => "a byte lacks its second hex digit".to_owned(),
    };
    at_offset(Error::new(cause).help(HELP), text, position(text, rest))
}
