//! Building and running SPIN's verifier for `core.pml`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::measure::{self, Cost, Result};

/// Exact, and without the checks that this model does not need. With one process there is nothing
/// for partial-order reduction to do.
const COMPILE: &str = "-O2 -w -DSAFETY -DNOREDUCE -DNOCLAIM -DNOFAIR -DNOBOUNDCHECK -o pan pan.c";

/// A stack and a hash table that fit the search, and no list of unreached code.
const RUN: &str = "-m1000000 -w21 -n";

pub struct Verifier {
    folder: PathBuf,
}

impl Verifier {
    pub fn build(max_instances: usize, max_tasks: usize, every_action: bool) -> Result<Self> {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("versus_spin");
        fs::create_dir_all(&folder)?;
        fs::write(folder.join("core.pml"), include_str!("core.pml"))?;
        let starts = if every_action { "-DEVERY_ACTION " } else { "" };
        let generate =
            format!("{starts}-DMAX_INSTANCES={max_instances} -DMAX_TASKS={max_tasks} -a core.pml");
        for (program, arguments) in [("spin", generate.as_str()), ("gcc", COMPILE)] {
            measure::output_of(
                Command::new(program)
                    .args(arguments.split(' '))
                    .current_dir(&folder),
            )?;
        }
        Ok(Self { folder })
    }

    pub fn run(&self) -> Result<Cost> {
        let mut pan = Command::new(self.folder.join("pan"));
        measure::run(
            pan.args(RUN.split(' ')).current_dir(&self.folder),
            |output| {
                // It exits with 0 after an error, and after a search that was cut short.
                let cut_short = output.contains("too small") || output.contains("not completed");
                let passed = output.contains("errors: 0") && !cut_short;
                let figure = |label| {
                    let line = output.lines().find(|line| line.contains(label))?;
                    line.split_whitespace().next()?.parse::<f64>().ok()
                };
                let bytes = figure("total actual memory usage")? * f64::from(1 << 20);
                passed.then_some((figure("states, stored")? as u64, bytes as u64))
            },
        )
    }
}
