//! The model beside SPIN, and beside a bare breadth-first loop, on one configuration.
//!
//! Each contestant runs as a child process, so that its CPU time and memory are its own. The last
//! line is JSON. Needs Linux, `spin` and `gcc`.
//!
//! The model is given all 256 starts, and finds for itself which of them it can run together. SPIN
//! is given only the 25 that can differ; with `-- --every-action` it gets all 256 too.

mod measure;
mod spin;

use std::collections::{HashSet, VecDeque};
use std::num::NonZeroUsize;
use std::process::{Command, ExitCode};

use backstack_model::{
    Alphabet, Api, Bounds, Declaration, Device, Flags, LaunchMode, Options, Property, Search,
};
use measure::{Cost, Result};
use serde_json::{Value, json};
use stateright::Model;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const MAX_INSTANCES: usize = 6;
const MAX_TASKS: usize = 4;

/// The configuration that `core.pml` describes.
fn search() -> Result<Search> {
    let mut activities = ["Main", "Top", "Task", "Loner"].map(|name| Declaration::new("app", name));
    activities[0].launcher = true;
    activities[1].launch_mode = LaunchMode::SingleTop;
    activities[2].launch_mode = LaunchMode::SingleTask;
    activities[2].task_affinity = Some(":second".to_owned());
    activities[3].launch_mode = LaunchMode::SingleInstance;
    let device = Device::new(Api::new(34)?, &activities, Options::default())?;
    let mut alphabet = Alphabet::new(&device);
    let task = Flags::NEW_TASK | Flags::MULTIPLE_TASK | Flags::CLEAR_TASK;
    let top = Flags::CLEAR_TOP | Flags::SINGLE_TOP | Flags::REORDER_TO_FRONT;
    alphabet.flag_sets = Alphabet::every_combination(task | top);
    let search = Search::new(device, alphabet, Bounds::new(MAX_INSTANCES, MAX_TASKS));
    Ok(search.states_only(&[Property::SingleInstanceUnique]))
}

/// The floor: the same successors and the same hash as stateright's, and nothing else.
fn bare_loop(search: &Search) -> u64 {
    let hasher = ahash::RandomState::with_seeds(1, 2, 3, 4);
    let mut queue = VecDeque::from(search.init_states());
    let mut seen: HashSet<_, ahash::RandomState> =
        queue.iter().map(|node| hasher.hash_one(node)).collect();
    let mut edges = Vec::new();
    while let Some(node) = queue.pop_front() {
        search.actions(&node, &mut edges);
        let successors = edges
            .drain(..)
            .filter_map(|edge| search.next_state(&node, edge));
        queue.extend(successors.filter(|next| seen.insert(hasher.hash_one(next))));
    }
    seen.len() as u64
}

/// What a child does. No threads stands for the bare loop.
fn contest(threads: usize) -> Result<()> {
    let search = search()?;
    let states = match NonZeroUsize::new(threads) {
        None => bare_loop(&search),
        Some(threads) => {
            let report = search.check(threads);
            if !report.complete || !report.violations.is_empty() {
                return Err(format!("the search did not pass: {report:?}").into());
            }
            report.states
        }
    };
    println!(
        "{}",
        json!({"states": states, "peakBytes": measure::peak_bytes()?})
    );
    Ok(())
}

fn run_model(threads: usize) -> Result<Cost> {
    let mut child = Command::new(std::env::current_exe()?);
    measure::run(child.args(["--threads", &threads.to_string()]), |output| {
        let output: Value = serde_json::from_str(output).ok()?;
        Some((output["states"].as_u64()?, output["peakBytes"].as_u64()?))
    })
}

fn compare(every_action: bool) -> Result<()> {
    let verifier = spin::Verifier::build(MAX_INSTANCES, MAX_TASKS, every_action)?;
    let costs = [verifier.run()?, run_model(0)?, run_model(1)?, run_model(2)?];
    let names = [
        "SPIN",
        "bare loop",
        "stateright, 1 thread",
        "stateright, 2 threads",
    ];
    for (name, cost) in names.iter().zip(&costs) {
        println!("{name:22} {cost}");
    }
    println!("SPIN runs on one core, and the time to compile its verifier is left out.");
    let [spin, bare, one, two] = costs;
    let ratio = |a: f64, b: f64| (a / b * 1000.0).round() / 1000.0;
    let figures = json!({
        "states": two.states,
        "spinStates": spin.states,
        "wallVsSpin": ratio(two.wall, spin.wall),
        "cpuVsSpin": ratio(two.cpu, spin.cpu),
        "cpuVsBareLoop": ratio(one.cpu, bare.cpu),
        "bytesPerState": two.peak_bytes / two.states,
        "twoThreadSpeedup": ratio(one.wall, two.wall),
    });
    println!("{figures}");
    if costs.iter().any(|cost| cost.states != spin.states) {
        return Err("the numbers of states differ".into());
    }
    Ok(())
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let given = |flag| arguments.iter().any(|argument| argument == flag);
    let outcome = match &arguments[..] {
        [flag, threads] if flag == "--threads" => {
            threads.parse().map_err(Into::into).and_then(contest)
        }
        // `cargo test --benches` runs this too, without the flag, unoptimised and perhaps without SPIN.
        _ if !given("--bench") => Ok(()),
        _ => compare(given("--every-action")),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("versus_spin: {error}");
            ExitCode::FAILURE
        }
    }
}
