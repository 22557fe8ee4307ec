//! A Gradle script as a list of statements. It is read and never run, so only plain values are known.

use std::collections::HashMap;
use std::path::Path;

use super::tokens::{Token, tokens};
use crate::support::error::{Locate, Result};
use crate::support::text::{self, MIB};

const MAX_SCRIPT_BYTES: u64 = MIB;
/// No value that is asked for is longer, and variables could otherwise double each other for ever.
const MAX_VALUE_BYTES: usize = 1024;
/// These only take a value out of a provider, or change its type.
const CONVERSIONS: [&str; 9] = [
    "Int",
    "Integer",
    "String",
    "as",
    "get",
    "parseInt",
    "toInt",
    "toInteger",
    "toString",
];
/// `create("free") { … }` is a block called `free`.
const NAMING_CALLS: [&str; 5] = ["create", "getByName", "maybeCreate", "named", "register"];

#[derive(Debug, Clone)]
pub(super) struct Statement {
    /// The blocks around it, and then the dotted name that it begins with.
    pub(super) path: Vec<String>,
    /// What follows that name. Nothing for the head of a block.
    pub(super) arguments: Vec<Token>,
}

impl Statement {
    pub(super) fn path(&self) -> Vec<&str> {
        self.path.iter().map(String::as_str).collect()
    }

    pub(super) fn texts(&self) -> impl Iterator<Item = &str> {
        self.arguments.iter().filter_map(|token| match token {
            Token::Text(text) => Some(&**text),
            _ => None,
        })
    }

    /// Its arguments, or the keys and values of its map, one after another.
    pub(super) fn parts(&self) -> impl Iterator<Item = &[Token]> {
        let parts = self.arguments.split(|token| match token {
            Token::Mark(mark) => matches!(mark, ',' | ':' | '='),
            Token::Word(word) => matches!(&**word, "to" | "mapOf" | "mutableMapOf" | "listOf"),
            Token::Text(_) => false,
        });
        parts.filter(|part| part.iter().any(|it| !matches!(it, Token::Mark(_))))
    }
}

pub(super) fn read_text(path: &Path) -> Result<String> {
    let bytes = text::read_bytes(path, MAX_SCRIPT_BYTES)?;
    // Gradle takes a comment in a legacy encoding, and no value that matters here needs more than ASCII.
    Ok(text::decode(&bytes).unwrap_or_else(|_| String::from_utf8_lossy(&bytes).into_owned()))
}

pub(super) fn read(path: &Path) -> Result<Vec<Statement>> {
    parse(&read_text(path)?).in_file(path)
}

fn parse(script: &str) -> Result<Vec<Statement>> {
    let (mut statements, mut line) = (Vec::new(), Vec::new());
    // For each open block, its path and the brackets that were open around it.
    let mut blocks: Vec<(Vec<String>, usize)> = Vec::new();
    let mut brackets = 0usize;
    for token in tokens(script).chain([Token::Mark('}')]) {
        let goes_on = brackets > 0 || matches!(line.last(), Some(Token::Mark(',' | '=' | '+')));
        let end = match token {
            Token::Mark('\n') if goes_on => continue,
            Token::Mark(end @ ('\n' | '{' | '}')) => end,
            _ => {
                match token {
                    Token::Mark('(' | '[') => brackets += 1,
                    Token::Mark(')' | ']') => brackets = brackets.saturating_sub(1),
                    _ => {}
                }
                line.push(token);
                continue;
            }
        };
        if line.is_empty() && end == '\n' {
            continue;
        }
        let outer = blocks.last().map_or(&[][..], |it| &it.0);
        let mut statement = statement(outer, std::mem::take(&mut line));
        if statement.path.len() > text::MAX_NESTING || blocks.len() > text::MAX_NESTING {
            return Err(text::too_deep());
        }
        match end {
            '{' => {
                name_block(&mut statement);
                blocks.push((statement.path.clone(), std::mem::take(&mut brackets)));
            }
            '}' => brackets = blocks.pop().map_or(0, |it| it.1),
            _ => {}
        }
        statements.push(statement);
    }
    Ok(statements)
}

fn statement(outer: &[String], line: Vec<Token>) -> Statement {
    let (mut path, mut rest) = (outer.to_vec(), &line[..]);
    while let [Token::Word(word), after @ ..] = rest
        && matches!(
            &**word,
            "const" | "def" | "final" | "private" | "val" | "var"
        )
    {
        (path, rest) = (vec!["ext".to_owned()], after);
    }
    let declares = rest.len() < line.len();
    while let [Token::Word(word) | Token::Text(word), after @ ..] = rest {
        path.push(word.chars().take(100).collect());
        match after {
            [Token::Mark('.'), more @ ..] => rest = more,
            _ => {
                rest = after;
                break;
            }
        }
    }
    // `val free by creating { … }`
    if declares && rest.first() == Some(&Token::Word("by".to_owned())) {
        path.splice(..1, outer.iter().cloned());
    }
    let arguments = rest.to_vec();
    Statement { path, arguments }
}

fn name_block(head: &mut Statement) {
    let text = head.texts().next().map(|it| it.chars().take(100).collect());
    let is_extension = |it: &Token| matches!(it, Token::Word(word) if word.ends_with("Extension"));
    match (head.path.last_mut(), text) {
        (Some(call), Some(name)) if NAMING_CALLS.contains(&&**call) => *call = name,
        (Some(call), _) if call == "configure" && head.arguments.iter().any(is_extension) => {
            head.path = vec!["android".to_owned()];
        }
        _ => {}
    }
}

/// What is known of the project's properties, version catalogue and variables, by their last name.
#[derive(Debug, Clone, Default)]
pub(super) struct Variables(HashMap<String, String>);

impl Variables {
    /// Takes the `key = value` lines of `gradle.properties`, or those of a catalogue's `[versions]`.
    pub(super) fn read_lines(&mut self, text: &str) {
        let mut prefix = Some("");
        for line in text.split(['\n', '\r']).map(str::trim) {
            if line.starts_with('[') {
                prefix = line.starts_with("[versions]").then_some("versions.");
            } else if let (Some(prefix), Some((key, value))) = (prefix, line.split_once('=')) {
                let key = key.trim().replace('-', ".");
                let value = value.split(['"', '\'']).nth(1).unwrap_or(value.trim());
                self.0.insert(format!("{prefix}{key}"), value.to_owned());
            }
        }
    }

    pub(super) fn define(&mut self, statement: &Statement) {
        let parts = Vec::from_iter(statement.parts());
        let (name, value) = match (&statement.path()[..], &parts[..]) {
            ([.., "extra"] | [.., "ext" | "extra", "set"], [name, value]) => {
                (self.value(name), value)
            }
            ([.., "ext", name], [.., value]) => (Some((*name).to_owned()), value),
            _ => return,
        };
        if let (Some(name), Some(value)) = (name, self.value(value)) {
            self.0.insert(name, value);
        }
    }

    /// Of literals and variables, and of their sums.
    pub(super) fn value(&self, expression: &[Token]) -> Option<String> {
        let terms = expression.split(|it| *it == Token::Mark('+'));
        let mut value = String::new();
        for term in terms.filter(|it| it.iter().any(|it| !matches!(it, Token::Mark(_)))) {
            value += &self.term(term)?;
            if value.len() > MAX_VALUE_BYTES {
                return None;
            }
        }
        Some(value)
    }

    fn term(&self, term: &[Token]) -> Option<String> {
        let mut names = Vec::new();
        for token in term {
            match token {
                Token::Word(word) if CONVERSIONS.contains(&&**word) => {}
                Token::Word(_) | Token::Text(_) => names.push(token),
                Token::Mark('.' | '(' | ')' | '[' | ']') => {}
                Token::Mark(_) => return None,
            }
        }
        match names[..] {
            [Token::Text(text)] => self.interpolated(text),
            [Token::Word(word)] if word.parse::<u32>().is_ok() || word.parse::<bool>().is_ok() => {
                Some(word.clone())
            }
            _ => self.named(&Vec::from_iter(names.iter().filter_map(|it| match it {
                Token::Word(name) | Token::Text(name) => Some(&**name),
                Token::Mark(_) => None,
            }))),
        }
    }

    fn named(&self, names: &[&str]) -> Option<String> {
        let in_catalogue = names.iter().position(|&it| it == "versions");
        let key = in_catalogue.map_or(names.last()?.to_string(), |at| names[at..].join("."));
        self.0.get(&key).cloned()
    }

    /// With `$name` and `${a.name}` filled in.
    fn interpolated(&self, text: &str) -> Option<String> {
        let mut parts = text.split('$');
        let mut value = parts.next()?.to_owned();
        for part in parts {
            let is_word = |c: char| c.is_alphanumeric() || c == '_';
            let (name, after) = match part.strip_prefix('{') {
                Some(braced) => braced.split_once('}')?,
                None => part.split_at(part.find(|c| !is_word(c)).unwrap_or(part.len())),
            };
            value.extend([&*self.named(&Vec::from_iter(name.split('.')))?, after]);
            if value.len() > MAX_VALUE_BYTES {
                return None;
            }
        }
        Some(value)
    }
}
