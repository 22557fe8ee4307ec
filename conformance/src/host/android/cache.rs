//! The runner, built for one level in the user's cache.

use std::fs::{self, File, TryLockError};
use std::path::{self, Path, PathBuf};
use std::process::Command;
use std::{env, io};

use backstack_model::Api;

use super::jdk::{Jdk, variable};
use super::{maven, sources};
use crate::support::error::{Error, Locate, Result};
use crate::support::terminal;

const VARIABLE: &str = "BACKSTACK_CACHE_DIR";
const MAIN_CLASS: &str = "backstack.android.Main";
/// Written last, so that a build that was cut short is never taken for a whole one.
const COMPLETE: &str = "complete";

pub(super) struct Build {
    pub(super) folder: PathBuf,
    java: PathBuf,
    /// Maven's jars lie in its own repository, outside the cache.
    class_path: Vec<PathBuf>,
}

impl Build {
    /// Builds it first, unless the cache has it whole.
    pub(super) fn of(api: Api) -> Result<Self> {
        let (jdk, cache) = (Jdk::find()?, cache_folder()?);
        let folder = cache.join(format!("api-{api}-{:016x}", sources::hash()));
        let cached = || Self::read(&folder, &jdk).filter(|_| folder.join(COMPLETE).exists());
        if let Some(build) = cached() {
            return Ok(build);
        }
        let unwritable = |error: io::Error| {
            (Error::new(error).in_file(&cache)).help(format!("{VARIABLE} moves the cache"))
        };
        let lock = lock(&cache).map_err(unwritable)?;
        if let Some(build) = cached() {
            return Ok(build);
        }
        let maven = maven::find()?;
        replace_with_sources(&folder).map_err(unwritable)?;
        let message = format!("the runner for API {api}, once, in {}", folder.display());
        terminal::note("building", &message);
        maven::compile(&maven, &jdk, &folder, api, &lock)?;
        let build = Self::read(&folder, &jdk).ok_or_else(|| {
            let error = Error::new("Maven succeeded, but left no runner").in_file(&folder);
            error.help(format!("its output is in {}", maven::LOG))
        })?;
        File::create(folder.join(COMPLETE)).map_err(unwritable)?;
        Ok(build)
    }

    /// `None` if any part of it is missing.
    fn read(folder: &Path, jdk: &Jdk) -> Option<Self> {
        let classes = folder.join("target").join("classes");
        let main = classes.join(MAIN_CLASS.replace('.', "/") + ".class");
        let jars = fs::read_to_string(folder.join("target").join("classpath")).ok()?;
        let class_path = Vec::from_iter([classes].into_iter().chain(env::split_paths(jars.trim())));
        let is_whole = main.exists() && class_path.iter().all(|it| it.exists());
        is_whole.then(|| Self {
            folder: folder.to_owned(),
            java: jdk.java(),
            class_path,
        })
    }

    pub(super) fn command(&self) -> io::Result<Command> {
        let class_path = env::join_paths(&self.class_path).map_err(io::Error::other)?;
        let mut command = Command::new(&self.java);
        command.current_dir(&self.folder).arg("@jvm.options");
        command.arg("-cp").arg(class_path).arg(MAIN_CLASS);
        Ok(command)
    }
}

fn cache_folder() -> Result<PathBuf> {
    let usual = || Some(dirs::cache_dir()?.join("backstack"));
    let folder = variable(VARIABLE).or_else(usual).ok_or_else(|| {
        Error::new("this user has no folder for caches").help(format!("set {VARIABLE} to one"))
    })?;
    path::absolute(folder.join("android")).in_file(&folder)
}

/// One lock serves all levels, since two Mavens must not download the same file at once.
fn lock(cache: &Path) -> io::Result<File> {
    fs::create_dir_all(cache)?;
    let mut options = File::options();
    options.read(true).append(true).create(true);
    let lock = options.open(cache.join("lock"))?;
    match lock.try_lock() {
        Ok(()) => {}
        Err(TryLockError::Error(error)) => return Err(error),
        Err(TryLockError::WouldBlock) => {
            terminal::note("waiting", "another run is building the runner");
            lock.lock()?;
        }
    }
    Ok(lock)
}

fn replace_with_sources(folder: &Path) -> io::Result<()> {
    if folder.join(COMPLETE).exists() {
        fs::remove_file(folder.join(COMPLETE))?;
    }
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    sources::write_to(folder)
}
