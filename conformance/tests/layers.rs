//! The modules of the harness are layers: each names only those before it.

use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: [&str; 12] = [
    "support", "domain", "subject", "subjects", "host", "player", "scenario", "report", "app",
    "search", "jobs", "cli",
];

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path());
    entries
        .flat_map(|it| if it.is_dir() { files(&it) } else { vec![it] })
        .collect()
}

/// The paths in `code` that start at the crate's root and do not lead into an `allowed` module.
/// `depth` is how many `super`s it takes to get there. Whatever hides its layer counts too:
/// `crate::{…}`, and the items that the root re-exports.
fn forbidden_paths(code: &str, depth: usize, allowed: &[&str]) -> Vec<String> {
    let (code, tests) = code.split_once("\nmod tests {").unwrap_or((code, ""));
    let mut found = Vec::new();
    for (code, depth) in [(code, depth), (tests, depth + 1)] {
        let lines = code.lines().filter(|it| !it.trim_start().starts_with("//"));
        for line in lines {
            for root in ["crate::".to_owned(), "super::".repeat(depth)] {
                let leaves = line.split(&root).skip(1).any(|path| {
                    let module = path.split(|c: char| !c.is_alphanumeric()).next();
                    !allowed.contains(&module.unwrap_or_default())
                });
                found.extend(leaves.then(|| line.trim().to_owned()));
            }
        }
    }
    found
}

#[test]
fn no_module_imports_from_a_later_layer() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut wrong = Vec::new();
    for file in files(&source) {
        let path = file.strip_prefix(&source).unwrap().with_extension("");
        let modules: Vec<_> = path.iter().filter(|&it| it != "mod").collect();
        if modules == ["lib"] || modules == ["main"] {
            continue;
        }
        let layer = LAYERS.iter().position(|&it| it == modules[0]);
        let layer = layer.unwrap_or_else(|| panic!("{} is in no layer", path.display()));
        let code = fs::read_to_string(&file).unwrap();
        for line in forbidden_paths(&code, modules.len(), &LAYERS[..=layer]) {
            wrong.push(format!("{}.rs: {line}", path.display()));
        }
    }
    assert!(wrong.is_empty(), "against the order of layers: {wrong:#?}");
}

#[test]
fn an_upward_import_is_seen_however_it_is_written() {
    let count = |code| forbidden_paths(code, 2, &["support", "domain"]).len();
    assert_eq!(count("use crate::support::text;\nuse super::View;"), 0);
    assert_eq!(count("use crate::cli::Format;"), 1);
    assert_eq!(count("let it = crate::report::read(path);"), 1);
    assert_eq!(count("use crate::{cli, support};"), 1);
    assert_eq!(count("use crate::Report;"), 1);
    assert_eq!(count("use super::super::jobs::verify;"), 1);
}
