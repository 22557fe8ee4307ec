//! What a child process costs.

use std::fmt;
use std::fs;
use std::process::Command;
use std::time::Instant;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// `USER_HZ`, the unit of times in `/proc`.
const TICKS_PER_SECOND: f64 = 100.0;

#[derive(Clone, Copy)]
pub struct Cost {
    pub states: u64,
    pub peak_bytes: u64,
    pub wall: f64,
    pub cpu: f64,
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            states, wall, cpu, ..
        } = self;
        let mebibytes = self.peak_bytes >> 20;
        write!(
            f,
            "{states} states  {wall:6.2} s wall  {cpu:6.2} s CPU  {mebibytes:4} MiB"
        )
    }
}

/// Runs `command`, from whose output `parse` takes the number of states and the peak memory.
pub fn run(command: &mut Command, parse: impl Fn(&str) -> Option<(u64, u64)>) -> Result<Cost> {
    let (cpu_before, began) = (children_cpu()?, Instant::now());
    let output = output_of(command)?;
    let (wall, cpu) = (began.elapsed().as_secs_f64(), children_cpu()? - cpu_before);
    let (states, peak_bytes) =
        parse(&output).ok_or_else(|| format!("{command:?} did not pass:\n{output}"))?;
    Ok(Cost {
        states,
        peak_bytes,
        wall,
        cpu,
    })
}

pub fn output_of(command: &mut Command) -> Result<String> {
    let output = command
        .output()
        .map_err(|error| format!("cannot run {command:?}: {error}"))?;
    let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    if !output.status.success() {
        return Err(format!("{command:?} failed:\n{out}{err}").into());
    }
    Ok(out.into_owned())
}

/// The user and system time of the children that have ended, in seconds.
fn children_cpu() -> Result<f64> {
    let stat = fs::read_to_string("/proc/self/stat")?;
    let (_, fields) = stat.rsplit_once(')').ok_or("/proc/self/stat has no name")?;
    let cutime_and_cstime = fields.split_whitespace().skip(13).take(2);
    let ticks = cutime_and_cstime
        .map(str::parse::<f64>)
        .sum::<std::result::Result<f64, _>>()?;
    Ok(ticks / TICKS_PER_SECOND)
}

/// The most memory that this process has had resident.
pub fn peak_bytes() -> Result<u64> {
    let status = fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let kibibytes = line.and_then(|line| line.split_whitespace().next());
    Ok(kibibytes
        .ok_or("/proc/self/status has no VmHWM")?
        .parse::<u64>()?
        << 10)
}
