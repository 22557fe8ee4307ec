//! Fetching Android and compiling the runner, through the user's Maven and its settings.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::{self, Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use backstack_model::Api;
use indicatif::{ProgressBar, ProgressStyle};

use super::jdk::{Jdk, on_the_path, variable};
use crate::support::error::{Error, Locate, Result};
use crate::support::terminal;

/// In the project's folder.
pub(super) const LOG: &str = "maven.log";
const PROGRAM: &str = if cfg!(windows) { "mvn.cmd" } else { "mvn" };

pub(super) fn find() -> Result<PathBuf> {
    let in_home = variable("MAVEN_HOME").map(|home| home.join("bin").join(PROGRAM));
    let mut candidates = on_the_path(PROGRAM).into_iter().chain(in_home);
    let found = candidates.find(|it| it.is_file());
    found.and_then(|it| path::absolute(it).ok()).ok_or_else(|| {
        Error::new("the first use of a level needs Maven to fetch Android, and none was found")
            .help("install Maven, and put `mvn` on the PATH or set MAVEN_HOME")
    })
}

pub(super) fn compile(
    maven: &Path,
    jdk: &Jdk,
    project: &Path,
    api: Api,
    lock: &File,
) -> Result<()> {
    let mut command = Command::new(maven);
    // Without `--update-snapshots` it would remember a failed download for a day.
    command.args(["--batch-mode", "--update-snapshots"]);
    command.args([&format!("-Dapi={api}"), "compile"]);
    command.current_dir(project).env("JAVA_HOME", &jdk.home);
    let log = project.join(LOG);
    let failure = run(command, &log, lock).in_file(maven)?;
    failure.map_or(Ok(()), |why| {
        let cause = format!("Maven could not build the runner for API {api}: {why}");
        Err(Error::new(cause).help(format!(
            "see that Maven reaches Central or your mirror of it, and run this again; its output is in {}",
            log.display()
        )))
    })
}

/// Shows progress, and gives the first error if it failed.
fn run(mut command: Command, log: &Path, lock: &File) -> io::Result<Option<String>> {
    let (mut log, (output, writer)) = (File::create(log)?, io::pipe()?);
    // With the lock as its input, a Maven that outlives us keeps the next build waiting.
    command.stdin(lock.try_clone()?);
    let mut child = command.stdout(writer.try_clone()?).stderr(writer).spawn()?;
    // It holds the pipe open.
    drop(command);

    let style = ProgressStyle::with_template("{elapsed:>4} {spinner} {wide_msg}");
    let bar = ProgressBar::new_spinner();
    bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
    bar.enable_steady_tick(Duration::from_millis(100));
    let mut first_error = None;
    for line in BufReader::new(output)
        .split(b'\n')
        .map_while(io::Result::ok)
    {
        let line = String::from_utf8_lossy(&line);
        // The build is worth more than its log.
        let _ = writeln!(log, "{line}");
        let line = anstream::adapter::strip_str(line.trim()).to_string();
        if let Some(error) = line.strip_prefix("[ERROR] ") {
            first_error.get_or_insert(error.to_owned());
        } else if let Some(jar) = jar_being_fetched(&line) {
            bar.set_message(format!("fetching {}", terminal::plain(jar)));
            if bar.is_hidden() && jar.starts_with("android-all") {
                terminal::note("fetching", jar);
            }
        } else if line.starts_with("[INFO] Compiling") {
            bar.set_message("compiling");
        }
    }
    bar.finish_and_clear();
    let status = child.wait()?;
    Ok((!status.success()).then(|| first_error.unwrap_or_else(|| status.to_string())))
}

fn jar_being_fetched(line: &str) -> Option<&str> {
    let (_, name) = line.split_once("Downloading from ")?.1.rsplit_once('/')?;
    name.ends_with(".jar").then_some(name)
}
