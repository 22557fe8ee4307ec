//! Lists the sources of the Android runner, which the binary carries and builds on first use.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// Not the whole folder, where Maven leaves its output.
const SOURCES: [&str; 3] = ["pom.xml", "jvm.options", "src/main"];

fn main() -> io::Result<()> {
    let folder = |name| PathBuf::from(env::var_os(name).expect("Cargo sets it"));
    let root = folder("CARGO_MANIFEST_DIR").join("android");
    let mut files = Vec::new();
    for source in SOURCES {
        println!("cargo::rerun-if-changed=android/{source}");
        collect(&root, source.to_owned(), &mut files)?;
    }
    files.sort();
    let entry = |name: &String| format!("({name:?}, include_bytes!({:?})),\n", root.join(name));
    let entries: String = files.iter().map(entry).collect();
    fs::write(folder("OUT_DIR").join("runner.rs"), format!("&[{entries}]"))
}

fn collect(root: &Path, name: String, files: &mut Vec<String>) -> io::Result<()> {
    if !root.join(&name).is_dir() {
        files.push(name);
        return Ok(());
    }
    for entry in fs::read_dir(root.join(&name))? {
        let child = format!("{name}/{}", entry?.file_name().to_string_lossy());
        collect(root, child, files)?;
    }
    Ok(())
}
