//! Shell scripts in place of Java and Maven, from `fixtures/android/`.

use std::fs;
use std::process::Command;

use crate::support::{Folder, Ran};

pub const TOOLS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/android");
pub const RUN: [&str; 4] = ["run", "tap.json", "--subject", "android"];

pub const TAP: &str = r#"{"format": 1, "id": "tap", "activities": [{"name": "Main"}], "steps": [{"do": "launch", "activity": "Main"}, {"expect": {"tasks": [["Main#new"]]}}]}"#;

/// A user's folder with an empty cache, and the scenario [`TAP`].
pub struct User(pub Folder);

impl User {
    pub fn new() -> Self {
        let folder = Folder::new();
        folder.write("tap.json", TAP);
        Self(folder)
    }

    pub fn command(&self, args: &[&str], variables: &[(&str, &str)]) -> Command {
        let mut command = self.0.command(args);
        (command.env_clear())
            .env("PATH", format!("{TOOLS}/maven/bin:/usr/bin:/bin"))
            .env("BACKSTACK_JAVA_HOME", format!("{TOOLS}/jdk-21"))
            .env("BACKSTACK_CACHE_DIR", "cache")
            .env("NOTES", self.0.path(""))
            .envs(variables.iter().copied());
        command
    }

    pub fn run(&self, args: &[&str], variables: &[(&str, &str)]) -> Ran {
        self.command(args, variables).output().unwrap().into()
    }

    /// What the scripts noted: the JDK of each of the `builds`, or the id of each of the `runners`.
    pub fn notes(&self, name: &str) -> Vec<String> {
        let notes = fs::read_to_string(self.0.path(name)).unwrap_or_default();
        notes.lines().map(str::to_owned).collect()
    }
}
