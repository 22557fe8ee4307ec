//! How soon `--subject android` answers once it is cached, and how many actions a second one warm
//! JVM plays. It needs a JDK and Maven.
//!
//! ```sh
//! cargo bench -p backstack-conformance --bench android -- [LEVEL...]
//! ```

use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use serde_json::{Value, json};

const ROUNDS: usize = 4;
/// The first so many scenarios warm the JVM, and as many again are measured.
const SCENARIOS: usize = 250;

fn main() {
    let mut levels: Vec<u32> = env::args().filter_map(|it| it.parse().ok()).collect();
    if levels.is_empty() {
        levels = vec![34, 36];
    }
    let steps: Vec<Value> = (0..ROUNDS).flat_map(|_| round()).collect();
    for api in levels {
        let first_answer = || seconds(api, 1, &steps[..1]);
        // The first run may have to build the runner.
        first_answer();
        let mut times = [first_answer(), first_answer(), first_answer()];
        times.sort_by(f64::total_cmp);
        let warm = seconds(api, 2 * SCENARIOS, &steps) - seconds(api, SCENARIOS, &steps);
        println!(
            "API {api}: the first answer after {:.1} s; {:.0} actions a second, with a reset every {}",
            times[1],
            (SCENARIOS * steps.len()) as f64 / warm,
            steps.len(),
        );
    }
}

fn round() -> [Value; 10] {
    [
        json!({"do": "launch", "activity": "Main"}),
        json!({"do": "start", "activity": "Page", "forResult": true}),
        json!({"do": "start", "activity": "Dialog"}),
        json!({"do": "back"}),
        json!({"do": "finish", "resultCode": -1}),
        json!({"do": "start", "activity": "Inbox"}),
        json!({"do": "start", "activity": "Page"}),
        json!({"do": "start", "activity": "Inbox"}),
        json!({"do": "start", "activity": "Main", "flags": "NEW_TASK|CLEAR_TOP"}),
        json!({"do": "home"}),
    ]
}

/// The wall time of one `backstack run` of so many copies of a scenario.
fn seconds(api: u32, copies: usize, steps: &[Value]) -> f64 {
    let activities = json!([
        {"name": "Main"},
        {"name": "Page"},
        {"name": "Dialog", "translucent": true},
        {"name": "Inbox", "launchMode": "singleTask", "taskAffinity": ":inbox", "process": ":inbox"},
    ]);
    let scenario = |id: usize| json!({"format": 1, "id": id.to_string(), "api": [api], "activities": activities, "steps": steps});
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(
        &file,
        Value::from_iter((0..copies).map(scenario)).to_string(),
    )
    .unwrap();

    let mut command = Command::new(env!("CARGO_BIN_EXE_backstack"));
    command.arg("run").arg(file.path());
    command.args(["--subject", "android", "--format", "json"]);
    let began = Instant::now();
    let output = command.output().unwrap();
    let seconds = began.elapsed().as_secs_f64();

    let counts: Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
    assert_eq!(counts["passed"], copies, "{output:?}");
    seconds
}
