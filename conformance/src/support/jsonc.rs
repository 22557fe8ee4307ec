//! JSON as people type it, with comments and trailing commas.

use super::error::{Error, Result};
use super::text::at_offset;

/// Plain JSON, with a space for each character of a comment or a trailing comma, so that every
/// value keeps its line and column.
pub(crate) fn to_json(typed: &str) -> Result<String> {
    let mut json = String::with_capacity(typed.len());
    // The last comma, while only blanks and comments have followed it.
    let mut open_comma = None;
    let (mut follows_value, mut rest) = (false, typed);
    while let Some(first) = rest.chars().next() {
        let here = |error| at_offset(error, typed, typed.len() - rest.len());
        let comment = comment_length(rest).map_err(here)?;
        let length = match (comment, first) {
            (Some(length), _) => length,
            (None, '"') => string_length(rest),
            (None, '\'' | '“' | '”' | '‘') => {
                return Err(here(Error::new("JSON needs straight double quotes")));
            }
            (None, '\u{1b}') => {
                return Err(here(
                    Error::new("this is a terminal's colour code").help("save it without colours"),
                ));
            }
            (None, _) => first.len_utf8(),
        };
        let (token, after) = rest.split_at(length);
        rest = after;
        if comment.is_some() {
            json.extend(token.chars().map(|c| if c == '\n' { c } else { ' ' }));
            continue;
        }
        if !first.is_whitespace() {
            if let (Some(comma), ']' | '}') = (open_comma, first) {
                json.replace_range(comma..=comma, " ");
            }
            open_comma = (first == ',' && follows_value).then_some(json.len());
            follows_value = !matches!(first, '[' | '{' | ',' | ':');
        }
        json.push_str(token);
    }
    Ok(json)
}

/// Whether text that begins so is meant as JSON.
pub(crate) fn begins(text: &str) -> bool {
    let starts = ["{", "[", "//", "/*"];
    starts.iter().any(|it| text.trim_start().starts_with(it))
}

fn comment_length(text: &str) -> Result<Option<usize>> {
    if text.starts_with("//") || text.starts_with('#') {
        return Ok(Some(text.find(['\n', '\r']).unwrap_or(text.len())));
    }
    let Some(body) = text.strip_prefix("/*") else {
        return Ok(None);
    };
    match body.find("*/") {
        Some(end) => Ok(Some(end + "/**/".len())),
        None => Err(Error::new("this comment never ends").help("close it with `*/`")),
    }
}

/// With its quotes. One that is not closed ends with its line, and the parser then says so.
fn string_length(text: &str) -> usize {
    let mut escaped = false;
    let end = text.bytes().skip(1).position(|byte| {
        let ends = byte == b'\n' || byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        ends
    });
    end.map_or(text.len(), |end| end + 2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_and_trailing_commas_become_blanks() {
        let json = to_json("// é\n[1, /* a\nb */ {\"c\": 2,}, # d\n]").unwrap();
        assert_eq!(json, "    \n[1,     \n     {\"c\": 2 }     \n]");
    }

    #[test]
    fn strings_and_commas_without_a_value_are_left_alone() {
        for json in [r#"["a://b/*#", "\",]", "\\"]"#, "[,]", "[1,,]"] {
            assert_eq!(to_json(json).unwrap(), json);
        }
    }

    #[test]
    fn an_open_comment_is_refused_where_it_begins() {
        let error = to_json("[1,\n /* 2]").unwrap_err();
        assert_eq!(
            error.to_string(),
            "line 2, column 2: this comment never ends"
        );
    }
}
