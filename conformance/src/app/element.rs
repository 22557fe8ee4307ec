//! The tree that text XML and binary XML are both read into.

use std::fmt;

use roxmltree::{Node, ParsingOptions};

use crate::support::error::{Error, Result};
use crate::support::text;

const ANDROID: &str = "http://schemas.android.com/apk/res/android";
const TOOLS: &str = "http://schemas.android.com/tools";
/// The most elements, comments and runs of text in one document.
pub(super) const MAX_NODES: u32 = 500_000;

#[derive(Debug, Default)]
pub(super) struct Element {
    pub(super) name: String,
    pub(super) attributes: Vec<Attribute>,
    pub(super) children: Vec<Element>,
    /// In the text, or in the bytes of binary XML.
    pub(super) offset: usize,
}

#[derive(Debug)]
pub(super) struct Attribute {
    pub(super) namespace: Namespace,
    pub(super) name: String,
    pub(super) value: Value,
    pub(super) offset: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Namespace {
    None,
    Android,
    Tools,
    Other,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Value {
    /// As typed in a source file: it may hold placeholders, escapes or a reference.
    Typed(String),
    Literal(String),
    Reference(Reference),
    Null,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Reference {
    /// `string/name`, or `android:style/Name` for the framework's.
    Name(String),
    Id(u32),
}

impl fmt::Display for Reference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => f.write_str(name),
            Self::Id(id) => write!(f, "{id:#010x}"),
        }
    }
}

impl Value {
    /// What a resource compiler makes of typed text.
    pub(super) fn compile(typed: &str) -> Self {
        match typed.trim().strip_prefix('@') {
            Some("null" | "empty") => Self::Null,
            Some(name) => {
                let name = name.trim_start_matches(['*', '+']);
                let name = match name.split_once(':') {
                    Some((package, own)) if package != "android" => own,
                    _ => name,
                };
                Self::Reference(Reference::Name(name.to_owned()))
            }
            None => Self::Literal(unescape(typed)),
        }
    }
}

pub(super) fn unescape(typed: &str) -> String {
    let mut text = String::new();
    let mut rest = typed.chars();
    while let Some(c) = rest.next() {
        text.extend(match c {
            '\\' => match rest.next() {
                Some('n') => Some('\n'),
                Some('t') => Some('\t'),
                Some('u') => {
                    let digits: String = rest.by_ref().take(4).collect();
                    let code = u32::from_str_radix(&digits, 16).ok();
                    code.and_then(char::from_u32).or(Some('\u{fffd}'))
                }
                escaped => escaped,
            },
            _ => Some(c),
        });
    }
    text
}

impl Element {
    pub(super) fn attribute(&self, namespace: Namespace, name: &str) -> Option<&Attribute> {
        (self.attributes.iter()).find(|it| it.namespace == namespace && it.name == name)
    }

    /// The text of an attribute that is never a reference.
    pub(super) fn raw(&self, namespace: Namespace, name: &str) -> Option<&str> {
        match &self.attribute(namespace, name)?.value {
            Value::Typed(text) | Value::Literal(text) => Some(text.trim()),
            Value::Reference(_) | Value::Null => None,
        }
    }

    /// It is there only to remove another manifest's element.
    pub(super) fn is_removal(&self) -> bool {
        matches!(
            self.raw(Namespace::Tools, "node"),
            Some("remove" | "removeAll")
        )
    }

    /// The children that survive manifest merging.
    pub(super) fn kept(&self) -> impl Iterator<Item = &Element> {
        self.children.iter().filter(|child| !child.is_removal())
    }

    /// Whether some activity in it is named relative to the namespace.
    pub(super) fn has_relative_names(&self) -> bool {
        let name = self.raw(Namespace::Android, "name");
        self.name == "activity" && name.is_some_and(|it| it.starts_with('.') || !it.contains('.'))
            || self.children.iter().any(Self::has_relative_names)
    }

    pub(super) fn kept_named(&self, name: &str) -> impl Iterator<Item = &Element> {
        self.kept().filter(move |child| child.name == name)
    }
}

/// Reads text XML.
pub(super) fn parse(text: &str) -> Result<Element> {
    let (document, skipped) = parse_document(text)?;
    convert(document.root_element(), text, skipped, 1)
}

/// Also tells how many bytes of blank lines came before the document, which XML itself forbids.
pub(super) fn parse_document(text: &str) -> Result<(roxmltree::Document<'_>, usize)> {
    let xml = text.trim_start();
    let skipped = text.len() - xml.len();
    let options = ParsingOptions {
        nodes_limit: MAX_NODES,
        ..ParsingOptions::default()
    };
    match roxmltree::Document::parse_with_options(xml, options) {
        Ok(document) => Ok((document, skipped)),
        Err(error) => Err(explain(&error, text, skipped)),
    }
}

fn explain(error: &roxmltree::Error, text: &str, skipped: usize) -> Error {
    use roxmltree::Error as Xml;
    let (cause, offset) = match error {
        Xml::NodesLimitReached => return too_many_nodes(),
        Xml::DtdDetected => {
            let error =
                Error::new("a DOCTYPE is refused, since its entities can expand without limit");
            let error = error.help("remove the DOCTYPE and write its entities out");
            return text::at_offset(error, text, text.find("<!DOCTYPE").unwrap_or(0));
        }
        Xml::UnclosedRootNode | Xml::UnexpectedEndOfStream | Xml::NoRootNode => {
            (error.to_string(), text.len())
        }
        _ => {
            let place = error.pos();
            let mut lines = text[skipped..].split_inclusive('\n');
            let above = lines.by_ref().take((place.row as usize).saturating_sub(1));
            let line_start = skipped + above.map(str::len).sum::<usize>();
            let before = lines.next().unwrap_or("").chars();
            let before = before.take((place.col as usize).saturating_sub(1));
            let offset = line_start + before.map(char::len_utf8).sum::<usize>();
            let cause = error.to_string().replace(&format!(" at {place}"), "");
            (cause, offset)
        }
    };
    let error = Error::new(format!("broken XML: {}", text::shortened(&cause)));
    text::at_offset(error, text, offset)
}

pub(super) fn too_many_nodes() -> Error {
    Error::new(format!("more than the limit of {MAX_NODES} XML nodes"))
}

fn convert(node: Node, text: &str, skipped: usize, depth: usize) -> Result<Element> {
    let offset = skipped + node.range().start;
    if depth > text::MAX_NESTING {
        return Err(text::at_offset(text::too_deep(), text, offset));
    }
    let attributes = node.attributes().map(|attribute| Attribute {
        namespace: match attribute.namespace() {
            None => Namespace::None,
            Some(ANDROID) => Namespace::Android,
            Some(TOOLS) => Namespace::Tools,
            Some(_) => Namespace::Other,
        },
        name: attribute.name().to_owned(),
        value: Value::Typed(attribute.value().to_owned()),
        offset: skipped + attribute.range().start,
    });
    let children = node.children().filter(Node::is_element);
    Ok(Element {
        name: node.tag_name().name().to_owned(),
        attributes: attributes.collect(),
        children: children
            .map(|child| convert(child, text, skipped, depth + 1))
            .collect::<Result<_>>()?,
        offset,
    })
}
