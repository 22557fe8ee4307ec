//! The one place that reads users' files: size limits, encodings and JSON errors.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use itertools::Itertools;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::error::{Error, Locate, Result, closest};
use super::unknown_name::UnknownName;

pub(crate) const MIB: u64 = 1 << 20;
/// The largest text file: a manifest, a file of scenarios or a report.
pub(crate) const MAX_TEXT_BYTES: u64 = 64 * MIB;
/// How deep JSON values and XML elements may nest.
pub(crate) const MAX_NESTING: usize = 64;

/// Reads a whole file, pipe or device, but no more than `limit` bytes. `-` is standard input.
pub(crate) fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let bytes = if path == Path::new("-") {
        read_bounded(io::stdin().lock(), limit)
    } else {
        open(path).and_then(|file| match file.metadata() {
            Ok(about) if about.len() > limit => Err(too_large(limit)),
            _ => read_bounded(file, limit),
        })
    };
    bytes.in_file(path)
}

pub(crate) fn open(path: &Path) -> Result<File> {
    if path.is_dir() {
        return Err(Error::new("this is a folder, and a file is needed").in_file(path));
    }
    File::open(path).in_file(path)
}

/// What a folder holds, sorted.
pub(crate) fn list(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = folder.read_dir().in_file(folder)?;
    let paths = entries.map_ok(|entry| entry.path());
    (paths.process_results(|paths| paths.sorted().collect())).in_file(folder)
}

/// Reads to the end, without trusting any size that the source declares.
pub(crate) fn read_bounded(source: impl Read, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = source.take(limit + 1).read_to_end(&mut bytes);
    if read.map_err(Error::new)? as u64 > limit {
        return Err(too_large(limit));
    }
    Ok(bytes)
}

pub(crate) fn too_large(limit: u64) -> Error {
    match limit % MIB {
        0 => Error::new(format!("larger than the limit of {} MiB", limit / MIB)),
        _ => Error::new(format!("larger than the limit of {limit} bytes")),
    }
}

/// Reads a text file; see [`decode`].
pub(crate) fn read(path: &Path) -> Result<String> {
    decode(&read_bytes(path, MAX_TEXT_BYTES)?).in_file(path)
}

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or the encoding that an
/// XML declaration names. Any other encoding would be a guess, and is refused.
pub(crate) fn decode(bytes: &[u8]) -> Result<String> {
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => decode_utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => decode_utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => decode_as(UTF_16LE, bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => decode_as(UTF_16BE, bytes),
        [0xef, 0xbb, 0xbf, ..] => decode_as(UTF_8, bytes),
        _ => decode_as(declared_encoding(bytes)?.unwrap_or(UTF_8), bytes),
    }?;
    Ok(match text.strip_prefix('\u{feff}') {
        Some(rest) => rest.trim_start_matches('\u{feff}').to_owned(),
        None => text,
    })
}

fn declared_encoding(bytes: &[u8]) -> Result<Option<&'static Encoding>> {
    let start = bytes.trim_ascii_start();
    let head = String::from_utf8_lossy(&start[..start.len().min(256)]);
    let label = (|| {
        let (declaration, _) = head.strip_prefix("<?xml")?.split_once("?>")?;
        let (_, value) = declaration.split_once("encoding")?;
        value.split(['"', '\'']).nth(1)
    })();
    let Some(label) = label else { return Ok(None) };
    match Encoding::for_label_no_replacement(label.as_bytes()) {
        // A declaration that was legible byte by byte is not in UTF-16, whatever it says.
        Some(encoding) => Ok(Some(encoding.output_encoding())),
        None if bytes.is_ascii() => Ok(None),
        None => Err(Error::new(format!("unknown encoding `{label}`")).help(SAVE_AS_UTF8)),
    }
}

const SAVE_AS_UTF8: &str = "if this is a text file, save it as UTF-8";

fn decode_as(encoding: &'static Encoding, bytes: &[u8]) -> Result<String> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::with_capacity(room.unwrap_or(0));
    match decoder.decode_to_string_without_replacement(bytes, &mut text, true) {
        (DecoderResult::InputEmpty, _) => Ok(text),
        _ => Err(malformed(encoding.name(), &text)),
    }
}

fn decode_utf32(bytes: &[u8], number: fn([u8; 4]) -> u32) -> Result<String> {
    let mut text = String::new();
    for unit in bytes.chunks(4) {
        let character = unit.try_into().ok().map(number).and_then(char::from_u32);
        text.push(character.ok_or_else(|| malformed("UTF-32", &text))?);
    }
    Ok(text)
}

fn malformed(encoding: &str, decoded: &str) -> Error {
    let error = Error::new(format!("not valid {encoding}")).help(SAVE_AS_UTF8);
    at_offset(error, decoded, decoded.len())
}

/// Adds the line and column of a byte offset in `text`.
pub(crate) fn at_offset(error: Error, text: &str, offset: usize) -> Error {
    let before = &text[..text.floor_char_boundary(offset)];
    let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
    error.at_line(
        before.matches('\n').count() + 1,
        before[line_start..].chars().count() + 1,
    )
}

/// Reads a JSON file; see [`json`].
pub(crate) fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T> {
    json(&read(path)?).in_file(path)
}

/// Parses JSON. An error has the line, the column, the path of keys and, for a misspelt key or
/// value, a suggestion. The caller adds the file.
pub(crate) fn json<T: DeserializeOwned>(text: &str) -> Result<T> {
    json_within(text, text)
}

/// Like [`json`] for `part`, a slice of `whole` such as one line, with places counted in `whole`.
pub(crate) fn json_within<T: DeserializeOwned>(whole: &str, part: &str) -> Result<T> {
    let start = (part.as_ptr() as usize).saturating_sub(whole.as_ptr() as usize);
    let place = |error, offset: usize| at_offset(error, whole, start + offset);
    if part.trim().is_empty() {
        return Err(Error::new("empty, where JSON was expected"));
    }
    if let Some(offset) = over_nested_json(part) {
        return Err(place(too_deep(), offset));
    }
    let located = |cause: Error, error: &serde_json::Error| {
        let earlier_lines = part
            .split_inclusive('\n')
            .take(error.line().saturating_sub(1));
        let line_start: usize = earlier_lines.map(str::len).sum();
        match error.line() {
            0 => cause,
            _ => place(cause, line_start + error.column().saturating_sub(1)),
        }
    };
    let mut parser = serde_json::Deserializer::from_str(part);
    let value = serde_path_to_error::deserialize(&mut parser).map_err(|error| {
        let value = serde_json::from_str(part).ok();
        let name = value.and_then(|value| UnknownName::find::<T>(value, error.path()));
        let cause = name.map_or_else(|| cause_of(error.inner()), Error::from);
        match error.path().to_string().as_str() {
            "." | "?" => located(cause, error.inner()),
            path => located(cause, error.inner()).at(shortened(path.trim_end_matches(".?"))),
        }
    })?;
    parser
        .end()
        .map_err(|error| located(cause_of(&error), &error))?;
    Ok(value)
}

/// As it is printed or stored, with a newline at the end.
pub(crate) fn pretty_json(value: &impl Serialize) -> Result<String> {
    Ok(serde_json::to_string_pretty(value).map_err(Error::new)? + "\n")
}

/// Without the position, which `serde_json` counts in bytes and only within what it was given.
fn cause_of(error: &serde_json::Error) -> Error {
    let position = format!(" at line {} column {}", error.line(), error.column());
    Error::new(shortened(error.to_string().trim_end_matches(&position)))
}

pub(crate) fn too_deep() -> Error {
    Error::new(format!(
        "nested deeper than the limit of {MAX_NESTING} levels"
    ))
}

fn over_nested_json(text: &str) -> Option<usize> {
    let (mut depth, mut in_string, mut escaped) = (0usize, false, false);
    text.bytes().position(|byte| {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = in_string,
            b'"' => in_string = !in_string,
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth > MAX_NESTING
    })
}

/// "unknown KIND `typed`", with the likeliest of `known` as advice, or else all of them.
pub(crate) fn unknown<'a>(
    kind: &str,
    typed: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Error {
    let known: Vec<&str> = known.into_iter().collect();
    let error = Error::new(format!("unknown {kind} `{}`", shortened(typed)));
    match closest(typed, known.iter().copied()) {
        Some(meant) => error.help(format!("did you mean `{meant}`?")),
        None => error.help(format!("expected one of: {}", known.join(", "))),
    }
}

/// Users' text, cut to a length that fits in a message.
pub(crate) fn shortened(text: &str) -> String {
    match text.char_indices().nth(400) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Debug, serde::Deserialize)]
    #[serde(deny_unknown_fields, rename_all = "camelCase")]
    struct Screen {
        no_history: bool,
    }

    #[test]
    fn every_unicode_form_gives_the_same_text() {
        let clean = "{\"é\": \"画面😀\"}";
        for text in [clean.to_owned(), format!("\u{feff}{clean}")] {
            let forms: [Vec<u8>; 5] = [
                text.bytes().collect(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars()
                    .flat_map(|c| u32::from(c).to_le_bytes())
                    .collect(),
                text.chars()
                    .flat_map(|c| u32::from(c).to_be_bytes())
                    .collect(),
            ];
            for bytes in forms {
                assert_eq!(decode(&bytes).unwrap(), clean);
            }
        }
    }

    #[test]
    fn a_legacy_encoding_is_read_only_when_declared() {
        let declared = decode(b"<?xml version='1.0' encoding='ISO-8859-1'?><caf\xe9/>");
        assert!(declared.unwrap().ends_with("<café/>"));
        let undeclared = decode(b"\n<caf\xe9/>").unwrap_err();
        assert_eq!(undeclared.to_string(), "line 2, column 5: not valid UTF-8");
    }

    #[test]
    fn an_endless_source_is_refused() {
        let error = read_bounded(io::repeat(b' '), MIB).unwrap_err();
        assert_eq!(error.to_string(), "larger than the limit of 1 MiB");
    }

    #[test]
    fn a_misspelt_key_gets_its_place_and_a_suggestion() {
        assert!(json::<Screen>("{\"noHistory\": true}").unwrap().no_history);
        let whole = "[]\n[{\"noHistroy\": true}]";
        let error = json_within::<Vec<Screen>>(whole, &whole[3..]).unwrap_err();
        assert_eq!(
            error.to_string(),
            "line 2, column 13: [0].noHistroy: unknown key `noHistroy`"
        );
        assert_eq!(error.advice(), Some("did you mean `noHistory`?"));
    }

    #[test]
    fn of_two_misspelt_keys_the_first_in_the_text_is_named() {
        let error = json::<Vec<Screen>>(r#"[{"noHistory": true}, {"z": 1, "a": 1}]"#).unwrap_err();
        assert!(error.to_string().ends_with("[1].z: unknown key `z`"));
    }

    #[test]
    fn nesting_is_limited_but_brackets_in_strings_do_not_count() {
        let brackets = "[".repeat(1000);
        assert!(json::<String>(&format!("\"\\\"{brackets}\"")).is_ok());
        let error = json::<serde_json::Value>(&brackets).unwrap_err();
        assert!(error.to_string().contains("limit of 64 levels"));
    }
}
