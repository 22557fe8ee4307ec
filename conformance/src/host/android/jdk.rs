//! Finding a JDK that can build and run the runner.

use std::env::{self, consts::EXE_SUFFIX};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::support::error::{Error, Result};

/// Android's classes need it from API 36.
const OLDEST_RELEASE: u32 = 21;
/// Names the JDK to use, in place of any other.
const VARIABLE: &str = "BACKSTACK_JAVA_HOME";

/// Folders that hold JDKs. A relative one lies in the user's home.
const USUAL_FOLDERS: [&str; 12] = [
    "/usr/lib/jvm",
    "/usr/lib64/jvm",
    "/usr/java",
    "/opt/java",
    "/Library/Java/JavaVirtualMachines",
    r"C:\Program Files\Java",
    r"C:\Program Files\Eclipse Adoptium",
    r"C:\Program Files\Microsoft",
    "Library/Java/JavaVirtualMachines",
    ".sdkman/candidates/java",
    ".jdks",
    ".gradle/jdks",
];

/// Those of Homebrew and Android Studio.
const USUAL_HOMES: [&str; 5] = [
    "/opt/homebrew/opt/openjdk",
    "/usr/local/opt/openjdk",
    "/opt/android-studio/jbr",
    "/Applications/Android Studio.app/Contents/jbr/Contents/Home",
    r"C:\Program Files\Android\Android Studio\jbr",
];

pub(super) struct Jdk {
    pub(super) home: PathBuf,
}

impl Jdk {
    /// The first that will do of `JAVA_HOME`, those on the `PATH`, and those in the usual folders.
    pub(super) fn find() -> Result<Self> {
        let mut refused = Vec::new();
        for java in candidates().iter().filter(|java| java.is_file()) {
            match Self::of(java) {
                Ok(jdk) => return Ok(jdk),
                Err(why) if refused.contains(&why) => {}
                Err(why) => refused.push(why),
            }
        }
        let mut cause = format!("running Android needs a JDK of release {OLDEST_RELEASE} or later");
        cause += &match refused[..] {
            [] => ", and none was found".to_owned(),
            _ => format!(", but {}", refused.join("; ")),
        };
        Err(match variable(VARIABLE) {
            Some(_) => (Error::new(cause).at(VARIABLE)).help("set it to such a JDK, or unset it"),
            None => Error::new(cause).help("install one, such as Temurin, and set JAVA_HOME to it"),
        })
    }

    pub(super) fn java(&self) -> PathBuf {
        tool(&self.home, "java")
    }

    /// Asks the program itself, since what is on the `PATH` is often a link or a wrapper.
    fn of(java: &Path) -> Result<Self, String> {
        let mut command = Command::new(java);
        command.args(["-XshowSettings:properties", "-version"]);
        let output = (command.stdin(Stdio::null()).output())
            .map_err(|error| format!("{} does not run ({error})", java.display()))?;
        let settings = String::from_utf8_lossy(&output.stderr);
        let property = |name: &str| {
            let mut pairs = settings.lines().filter_map(|it| it.split_once(" = "));
            let value = pairs.find(|(key, _)| key.trim() == name).map(|it| it.1);
            value.ok_or_else(|| format!("{} does not tell its version", java.display()))
        };
        let home = PathBuf::from(property("java.home")?);
        let release = property("java.specification.version")?;
        if !release.parse().is_ok_and(|it: u32| it >= OLDEST_RELEASE) {
            return Err(format!("{} is release {release}", home.display()));
        }
        match tool(&home, "javac").is_file() {
            true => Ok(Self { home }),
            false => Err(format!("{} has no compiler", home.display())),
        }
    }
}

/// An empty variable counts as unset.
pub(super) fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name)
        .filter(|it| !it.is_empty())
        .map(Into::into)
}

pub(super) fn on_the_path(program: &str) -> Vec<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&path).map(|it| it.join(program)).collect()
}

fn tool(home: &Path, name: &str) -> PathBuf {
    home.join("bin").join(format!("{name}{EXE_SUFFIX}"))
}

fn candidates() -> Vec<PathBuf> {
    let java = |home: PathBuf| tool(&home, "java");
    if let Some(home) = variable(VARIABLE) {
        return vec![java(home)];
    }
    let mut candidates = Vec::from_iter(variable("JAVA_HOME").map(java));
    candidates.extend(on_the_path(&format!("java{EXE_SUFFIX}")));
    let user = env::home_dir().unwrap_or_default();
    for folder in USUAL_FOLDERS {
        let entries = fs::read_dir(user.join(folder)).into_iter().flatten();
        let mut homes: Vec<PathBuf> = entries.flatten().map(|it| it.path()).collect();
        homes.sort();
        for home in homes.into_iter().rev() {
            candidates.extend([home.join("Contents/Home"), home].map(java));
        }
    }
    candidates.extend(USUAL_HOMES.map(|home| java(user.join(home))));
    candidates
}
