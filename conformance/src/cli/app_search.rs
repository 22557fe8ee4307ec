//! What `audit` and the `diff` of apps share: bounds, and the folder of `--out`.

use std::fs;
use std::path::{Path, PathBuf};

use crate::jobs::app_search::Bounds;
use crate::scenario::Scenario;
use crate::support::error::{Locate, Result};
use crate::support::text::{self, pretty_json};

#[derive(clap::Args)]
#[group(id = "app-search")]
pub(super) struct Args {
    /// The most actions in a scenario [default: 6 for audit, 4 for diff]
    #[arg(long, value_name = "N",  value_parser = clap::value_parser!(u8).range(1..))]
    depth: Option<u8>,
    /// Stop, incomplete, after about this many
    #[arg(long, value_name = "N", default_value_t = 100_000_000)]
    max_transitions: u64,
    /// Also write each scenario to this folder, and for `audit` a page and SARIF. Replaces an earlier run's
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Args {
    pub(super) fn bounds(&self, default_depth: u8) -> Bounds {
        Bounds {
            depth: self.depth.unwrap_or(default_depth).into(),
            max_transitions: self.max_transitions,
        }
    }

    /// Removes what an earlier run left in the folder of `--out`, and nothing else.
    pub(super) fn clear(&self, is_ours: impl Fn(&str) -> bool) -> Result<()> {
        let Some(folder) = &self.out else {
            return Ok(());
        };
        fs::create_dir_all(folder).in_file(folder)?;
        let is_stale = |path: &Path| {
            path.file_name()
                .is_some_and(|it| is_ours(&it.to_string_lossy()))
        };
        let mut stale = text::list(folder)?.into_iter().filter(|it| is_stale(it));
        stale.try_for_each(|path| fs::remove_file(&path).in_file(&path))
    }

    /// Writes a file if `--out` asks for it, and gives its path. The name is ours, never a user's text.
    pub(super) fn write(
        &self,
        name: &str,
        content: impl FnOnce() -> Result<String>,
    ) -> Result<Option<String>> {
        let Some(folder) = &self.out else {
            return Ok(None);
        };
        let path = folder.join(name);
        fs::write(&path, content()?).in_file(&path)?;
        Ok(Some(path.display().to_string()))
    }

    pub(super) fn save(&self, name: &str, scenario: &Scenario) -> Result<Option<String>> {
        self.write(&format!("{name}.json"), || pretty_json(scenario))
    }
}
