//! `backstack explore`

use std::net::{Ipv4Addr, SocketAddr, TcpListener, TcpStream};
use std::path::PathBuf;
use std::time::Duration;
use std::{env, thread};

use backstack_model::{Api, Flags, Options};
use stateright::Model;

use super::{Format, Verdict, parse_api};
use crate::app;
use crate::domain::{Filters, Installed};
use crate::jobs::explain::Explorer;
use crate::scenario::file::{FlagNames, LaunchMode};
use crate::scenario::{self, Activity};
use crate::support::error::{Error, Locate, Result};

const USUAL_FLAGS: [Flags; 6] = [
    Flags::empty(),
    Flags::NEW_TASK,
    Flags::SINGLE_TOP,
    Flags::CLEAR_TOP,
    Flags::REORDER_TO_FRONT,
    Flags::NEW_TASK.union(Flags::CLEAR_TASK),
];

/// Walk through an app's states in a browser, with stateright's Explorer
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  backstack explore
  backstack explore app.apk --api 30 --port 8080
  backstack explore scenario.json --flags 'CLEAR_TOP|SINGLE_TOP' --flags NEW_DOCUMENT")]
pub(super) struct Args {
    /// Manifests, APKs or scenario files [default: one activity of each launch mode]
    #[arg(value_name = "APP")]
    apps: Vec<PathBuf>,
    /// The API level, 23 to 37
    #[arg(long, value_parser = parse_api, default_value = "36")]
    api: Api,
    /// The port on 127.0.0.1; 0 takes any free one
    #[arg(long, default_value_t = 3000)]
    port: u16,
    /// Offer each start with these flags too, instead of the usual ones; may be repeated
    #[arg(long, value_name = "A|B")]
    flags: Vec<String>,
    #[command(flatten)]
    reading: app::Options,
}

pub(super) fn run(args: Args, format: Format) -> Result<Verdict> {
    let mut options = Options::default();
    (options.processes, options.deliveries) = (true, true);
    let installed = Installed::new(&args.activities()?, Filters::default(), args.api, options)?;
    let explorer = Explorer::new(installed, args.flag_sets()?);
    let address = free_address(args.port)?;

    // Stateright would serve the files of a folder `ui` in the working folder instead of its own.
    let elsewhere = tempfile::tempdir().and_then(|empty| env::set_current_dir(empty.path()));
    elsewhere.map_err(|error| Error::new(error).at("temporary folder"))?;
    let server = thread::spawn(move || drop(explorer.checker().serve(address)));
    while !server.is_finished() && TcpStream::connect(address).is_err() {
        thread::sleep(Duration::from_millis(10));
    }
    if !server.is_finished() {
        let url = format!("http://{address}/");
        let text = format!("Exploring at {url} until Ctrl-C.\n");
        format.print(text, &serde_json::json!({ "url": url }))?;
    }
    match server.join() {
        Ok(()) => Ok(Verdict::Pass),
        Err(_) => Err(Error::new("the server stopped").at(address)),
    }
}

/// Stateright panics on a busy port, so it is tried first.
fn free_address(port: u16) -> Result<SocketAddr> {
    let wanted = SocketAddr::from((Ipv4Addr::LOCALHOST, port));
    let bound = TcpListener::bind(wanted).and_then(|listener| listener.local_addr());
    bound.map_err(|error| {
        Error::new(format!("cannot listen on {wanted}: {error}"))
            .help("name another with `--port`; `--port 0` takes any free one")
    })
}

impl Args {
    fn activities(&self) -> Result<Vec<Activity>> {
        let Some(first) = self.apps.first() else {
            return Ok(one_of_each_mode());
        };
        let apps = app::load(&self.apps, &self.reading, self.api.level())?;
        apps.warn();
        match apps.activities.iter().any(|activity| activity.enabled) {
            true => Ok(apps.activities),
            false => Err(Error::new("no activity is declared and enabled").in_file(first)),
        }
    }

    fn flag_sets(&self) -> Result<Vec<Flags>> {
        if self.flags.is_empty() {
            return Ok(USUAL_FLAGS.to_vec());
        }
        let parse = |typed: &String| scenario::parse_flags(&FlagNames(vec![typed.clone()]));
        let sets = [Ok(Flags::empty())].into_iter();
        let sets: Result<_> = sets.chain(self.flags.iter().map(parse)).collect();
        sets.at("--flags")
    }
}

fn one_of_each_mode() -> Vec<Activity> {
    let modes = [
        ("Main", LaunchMode::Standard),
        ("SingleTop", LaunchMode::SingleTop),
        ("SingleTask", LaunchMode::SingleTask),
        ("SingleInstance", LaunchMode::SingleInstance),
        ("PerTask", LaunchMode::SingleInstancePerTask),
    ];
    let activities = modes.map(|(name, launch_mode)| Activity {
        launch_mode,
        launcher: launch_mode == LaunchMode::Standard,
        ..Activity::new(name)
    });
    activities.into()
}
