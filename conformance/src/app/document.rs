//! A manifest's tree, and where its parts were written.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::binary::Table;
use super::element::{self, Element, Namespace};
use super::resources::Values;
use crate::support::error::{Error, Locate, Result};
use crate::support::text::{self, MIB};

pub(super) const MANIFEST: &str = "AndroidManifest.xml";
pub(super) const MAX_XML_BYTES: u64 = 16 * MIB;

pub(super) struct Document {
    pub(super) root: Element,
    pub(super) origin: Origin,
}

pub(super) enum Origin {
    /// Several after merging. Offsets run on from one to the next.
    Text(Vec<SourceFile>),
    Binary,
    Apk(Option<Table>),
    Bundle(Values),
}

pub(super) struct SourceFile {
    /// `None` inside an archive.
    pub(super) path: Option<PathBuf>,
    pub(super) text: String,
    line_starts: Vec<usize>,
}

/// Where something is declared.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub(crate) struct Place {
    pub(crate) file: String,
    /// From 1. A compiled file has none.
    pub(crate) line: Option<usize>,
}

impl Place {
    pub(super) fn file(path: &Path) -> Self {
        let file = path.display().to_string();
        Self { file, line: None }
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.file)?;
        self.line.map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}

pub(super) fn check_xml_size(bytes: usize) -> Result<()> {
    if bytes as u64 > MAX_XML_BYTES {
        return Err(text::too_large(MAX_XML_BYTES));
    }
    Ok(())
}

impl Document {
    pub(super) fn read(path: &Path) -> Result<Self> {
        let text = text::decode(&text::read_bytes(path, MAX_XML_BYTES)?);
        text.and_then(|it| Self::parse(it, Some(path)))
            .in_file(path)
    }

    pub(super) fn parse(text: String, path: Option<&Path>) -> Result<Self> {
        check_xml_size(text.len())?;
        let root = element::parse(&text)?;
        let ends_line = |&(at, end): &(usize, &str)| end == "\n" || !text[at..].starts_with("\r\n");
        let ends = text.match_indices(['\n', '\r']).filter(ends_line);
        let line_starts = [0].into_iter().chain(ends.map(|(at, _)| at + 1)).collect();
        let file = SourceFile {
            path: path.map(Path::to_owned),
            text,
            line_starts,
        };
        Self::new(root, Origin::Text(vec![file]))
    }

    pub(super) fn new(root: Element, origin: Origin) -> Result<Self> {
        let document = Self { root, origin };
        if document.root.name != "manifest" {
            let name = text::shortened(&document.root.name);
            let error = Error::new(format!("not a manifest: the root element is <{name}>"));
            return Err(document.locate(error, document.root.offset));
        }
        Ok(document)
    }

    pub(super) fn is_source(&self) -> bool {
        matches!(self.origin, Origin::Text(_))
    }

    pub(super) fn files(&self) -> &[SourceFile] {
        match &self.origin {
            Origin::Text(files) => files,
            _ => &[],
        }
    }

    pub(super) fn package(&self) -> Option<&str> {
        let package = self.root.raw(Namespace::None, "package");
        package.filter(|package| !package.is_empty())
    }

    pub(super) fn locate(&self, error: Error, offset: usize) -> Error {
        match &self.origin {
            Origin::Text(files) => locate(files, error, offset),
            Origin::Binary => error.at(format!("byte {offset}")),
            Origin::Apk(_) => error.at(format!("{MANIFEST}: byte {offset}")),
            Origin::Bundle(_) => error.at(MANIFEST),
        }
    }

    pub(super) fn place(&self, offset: usize) -> Option<Place> {
        place(self.files(), offset)
    }
}

pub(super) fn locate(files: &[SourceFile], error: Error, offset: usize) -> Error {
    let Some((file, offset)) = holder(files, offset) else {
        return error;
    };
    let error = text::at_offset(error, &file.text, offset);
    match &file.path {
        Some(path) => error.in_file(path),
        None => error,
    }
}

pub(super) fn place(files: &[SourceFile], offset: usize) -> Option<Place> {
    let (file, offset) = holder(files, offset)?;
    Some(Place {
        line: Some(file.line_starts.partition_point(|&start| start <= offset)),
        ..Place::file(file.path.as_ref()?)
    })
}

/// The file that holds an offset, and the offset within it.
fn holder(files: &[SourceFile], mut offset: usize) -> Option<(&SourceFile, usize)> {
    for file in files {
        match offset.checked_sub(file.text.len()) {
            Some(later) => offset = later,
            None => return Some((file, offset)),
        }
    }
    None
}
