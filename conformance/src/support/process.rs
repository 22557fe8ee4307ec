//! A subject's process: lines in, lines out, and an end to it whatever it does.

use std::collections::VecDeque;
use std::env;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStderr, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::lines::{self, MAX_LINE_BYTES};
use crate::support::error::{Error, Result};
use crate::support::terminal;

pub(crate) const TIMEOUT_VARIABLE: &str = "BACKSTACK_SUBJECT_TIMEOUT";
const TRACE_VARIABLE: &str = "BACKSTACK_SUBJECT_TRACE";
const WATCH_INTERVAL: Duration = Duration::from_millis(50);
/// How long a process gets to leave by itself, and to finish what it writes to standard error.
const GRACE: Duration = Duration::from_millis(500);
const STDERR_LINES_KEPT: usize = 20;

/// How a process is watched, as the environment sets it.
#[derive(Clone, Copy)]
pub(crate) struct Supervision {
    /// For each answer.
    pub(crate) timeout: Duration,
    /// Every line is shown.
    trace: bool,
}

impl Supervision {
    pub(crate) fn from_environment(default_timeout: Duration) -> Result<Self> {
        Ok(Self {
            timeout: match env::var(TIMEOUT_VARIABLE) {
                Ok(seconds) => parse_timeout(&seconds)?,
                Err(_) => default_timeout,
            },
            trace: env::var_os(TRACE_VARIABLE).is_some_and(|it| !it.is_empty() && it != "0"),
        })
    }
}

fn parse_timeout(seconds: &str) -> Result<Duration> {
    let number = seconds.trim().parse().ok();
    let number = number.filter(|number| (0.001..=1e6).contains(number));
    number.map(Duration::from_secs_f64).ok_or_else(|| {
        Error::new(format!(
            "`{seconds}` is not a number of seconds from 0.001 to 1000000"
        ))
        .at(TIMEOUT_VARIABLE)
    })
}

pub(crate) struct Process {
    supervision: Supervision,
    /// `None` once the process has been ended.
    stdin: Option<ChildStdin>,
    stdout: BufReader<ChildStdout>,
    shared: Arc<Mutex<Shared>>,
    /// Finishes when standard error closes, which is the sign that the process has left.
    stderr_reader: JoinHandle<()>,
    /// The watchdog leaves when this is dropped.
    _watched: Sender<()>,
}

struct Shared {
    /// `None` once it has been waited for, after which its id may be another's.
    child: Option<Child>,
    deadline: Option<Instant>,
    timed_out: bool,
    stderr: VecDeque<String>,
}

/// How a process went.
pub(crate) struct Ending {
    /// The limit in seconds, if it was killed for missing it.
    pub(crate) timed_out: Option<f64>,
    /// Such as `exit status: 1`. `None` if it had to be killed.
    pub(crate) status: Option<String>,
    /// Its last lines.
    pub(crate) stderr: Vec<String>,
}

impl Process {
    /// While it is traced, its standard error is passed on as it comes.
    pub(crate) fn spawn(mut command: Command, supervision: Supervision) -> io::Result<Self> {
        (command.stdin(Stdio::piped()).stdout(Stdio::piped())).stderr(Stdio::piped());
        // In a group of its own it is ended with its children, and Ctrl-C does not look like a crash.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child = command.spawn()?;
        let (stdin, stdout, stderr) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take());
        let (stdout, stderr) = stdout.zip(stderr).ok_or(io::ErrorKind::BrokenPipe)?;
        let shared = Arc::new(Mutex::new(Shared {
            child: Some(child),
            deadline: None,
            timed_out: false,
            stderr: VecDeque::new(),
        }));

        let (watched, watching) = mpsc::channel();
        let for_watchdog = Arc::clone(&shared);
        thread::spawn(move || watch(&for_watchdog, &watching));
        let (for_reader, echo) = (Arc::clone(&shared), supervision.trace);
        let stderr_reader = thread::spawn(move || keep_last_lines(stderr, &for_reader, echo));
        Ok(Self {
            supervision,
            stdin,
            stdout: BufReader::with_capacity(lines::BUFFER_BYTES, stdout),
            shared,
            stderr_reader,
            _watched: watched,
        })
    }

    /// Past the timeout the process is killed, which fails the read or write that waits for it.
    pub(crate) fn start_timer(&self) {
        self.shared.lock().deadline = Some(Instant::now() + self.supervision.timeout);
    }

    pub(crate) fn stop_timer(&self) {
        self.shared.lock().deadline = None;
    }

    pub(crate) fn trace(&self, direction: &str, line: &[u8]) {
        if self.supervision.trace {
            terminal::note(direction, &String::from_utf8_lossy(line));
        }
    }

    pub(crate) fn write(&mut self, line: &[u8]) -> io::Result<()> {
        let stdin = self.stdin.as_mut().ok_or(io::ErrorKind::BrokenPipe)?;
        stdin.write_all(line)
    }

    pub(crate) fn read(&mut self, line: &mut Vec<u8>) -> Result<(), lines::End> {
        lines::read(&mut self.stdout, line)
    }

    /// Closes its input, and kills what is left of it after a moment.
    pub(crate) fn end(&mut self) -> Ending {
        self.stop_timer();
        if self.stdin.take().is_some() {
            let closed = Instant::now();
            while !self.stderr_reader.is_finished() && closed.elapsed() < GRACE {
                thread::sleep(Duration::from_millis(2));
            }
        }
        let mut shared = self.shared.lock();
        let status = shared.child.take().and_then(|mut child| {
            kill(&mut child);
            child.wait().ok().filter(|status| !was_killed(*status))
        });
        Ending {
            timed_out: (shared.timed_out).then_some(self.supervision.timeout.as_secs_f64()),
            status: status.map(|status| status.to_string()),
            stderr: shared.stderr.drain(..).collect(),
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.end();
    }
}

/// Blocking reads with a watchdog beside them cost half the thread switches of reads with a timeout.
fn watch(shared: &Mutex<Shared>, watching: &Receiver<()>) {
    while watching.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
        let mut shared = shared.lock();
        if shared.deadline.is_some_and(|due| due <= Instant::now()) {
            shared.timed_out = true;
            shared.child.iter_mut().for_each(kill);
            return;
        }
    }
}

fn keep_last_lines(stderr: ChildStderr, shared: &Mutex<Shared>, echo: bool) {
    let mut stderr = BufReader::new(stderr);
    let mut bytes = Vec::new();
    while let Ok(1..) = (&mut stderr)
        .take(MAX_LINE_BYTES)
        .read_until(b'\n', &mut bytes)
    {
        let line = String::from_utf8_lossy(&bytes)
            .trim_end()
            .replace('\t', "    ");
        bytes.clear();
        if echo {
            terminal::note("subject", &line);
            continue;
        }
        let kept = &mut shared.lock().stderr;
        if kept.len() == STDERR_LINES_KEPT {
            kept.pop_front();
        }
        kept.push_back(line);
    }
}

fn kill(child: &mut Child) {
    // Either fails only if there is nothing left to kill.
    #[cfg(unix)]
    {
        use rustix::process::{Pid, Signal, kill_process_group};
        let _ = kill_process_group(Pid::from_child(child), Signal::KILL);
    }
    let _ = child.kill();
}

#[cfg(unix)]
fn was_killed(status: std::process::ExitStatus) -> bool {
    use std::os::unix::process::ExitStatusExt;
    status.signal() == Some(rustix::process::Signal::KILL.as_raw())
}

#[cfg(not(unix))]
fn was_killed(_: std::process::ExitStatus) -> bool {
    false
}
