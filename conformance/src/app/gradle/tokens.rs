//! The words of a Gradle script, in Groovy or Kotlin.

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Token {
    Word(String),
    /// Between its quotes, as typed.
    Text(String),
    /// Any other character, or the end of a line.
    Mark(char),
}

/// Leaves out comments. Nothing is an error, since most of a script is never looked at.
pub(super) fn tokens(script: &str) -> impl Iterator<Item = Token> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut rest = script;
    std::iter::from_fn(move || {
        loop {
            let first = rest.chars().next()?;
            let line = || rest.find(['\n', '\r']).unwrap_or(rest.len());
            let through = |end: &str, from: usize| {
                (rest[from..].find(end)).map_or(rest.len(), |at| from + at + end.len())
            };
            let (token, length) = match first {
                '/' if rest.starts_with("//") => (None, line()),
                '/' if rest.starts_with("/*") => (None, through("*/", 2)),
                '"' | '\'' if rest.starts_with("\"\"\"") || rest.starts_with("'''") => {
                    (Some(Token::Mark('"')), through(&rest[..3], 3))
                }
                '"' | '\'' => match closing_quote(rest, first) {
                    Some(end) => (Some(Token::Text(rest[1..end].to_owned())), end + 1),
                    None => (None, line()),
                },
                '\n' | '\r' | ';' => (Some(Token::Mark('\n')), 1),
                _ if first.is_whitespace() => (None, first.len_utf8()),
                _ if is_word(first) => {
                    let length = rest.find(|c| !is_word(c)).unwrap_or(rest.len());
                    (Some(Token::Word(rest[..length].to_owned())), length)
                }
                _ => (Some(Token::Mark(first)), first.len_utf8()),
            };
            rest = &rest[length..];
            if token.is_some() {
                return token;
            }
        }
    })
}

/// On the same line. Quotes inside `${…}` do not count.
fn closing_quote(text: &str, quote: char) -> Option<usize> {
    let (mut previous, mut depth) = (quote, 0usize);
    for (at, c) in text.char_indices().skip(1) {
        match (previous, c) {
            (_, '\n' | '\r') => return None,
            ('\\', _) => {
                previous = ' ';
                continue;
            }
            ('$', '{') if quote == '"' => depth += 1,
            (_, '}') => depth = depth.saturating_sub(1),
            _ if c == quote && depth == 0 => return Some(at),
            _ => {}
        }
        previous = c;
    }
    None
}
