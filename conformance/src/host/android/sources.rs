//! The runner's sources, as `build.rs` embeds them.

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::sync::LazyLock;
use std::{fs, io};

/// Each file's path in the Maven project, and its content.
static FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/runner.rs"));

/// The API levels for which the project names a build of Android.
pub(super) static LEVELS: LazyLock<BTreeSet<u32>> = LazyLock::new(|| {
    let pom = FILES.iter().find(|(name, _)| *name == "pom.xml");
    let pom = String::from_utf8_lossy(pom.map_or(&[], |(_, content)| content));
    let profiles = pom.split("<id>api-").skip(1);
    (profiles.filter_map(|rest| rest.split_once('<')?.0.parse().ok())).collect()
});

/// Changes whenever a source does.
pub(super) fn hash() -> u64 {
    let mut hasher = DefaultHasher::new();
    FILES.hash(&mut hasher);
    hasher.finish()
}

pub(super) fn write_to(folder: &Path) -> io::Result<()> {
    FILES.iter().try_for_each(|(name, content)| {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        fs::write(path, content)
    })
}
