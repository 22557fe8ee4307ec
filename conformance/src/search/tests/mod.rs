//! The harness, held to its own promise: no false pass.

mod broken;
mod coverage;
mod passing_on;
mod reach;
mod saving;
mod walks;

use std::sync::Arc;

use backstack_model::Api;

use super::{Depth, Space, builtin_spaces};
use crate::host::HostKind;
use crate::player::Target;
use crate::subjects::StackContainer;

fn family(name: &str, depth: Depth) -> Vec<Space> {
    let mut spaces = builtin_spaces(Api::DEFAULT, depth).unwrap();
    spaces.retain(|space| space.name.starts_with(name));
    assert!(!spaces.is_empty(), "no search is called {name}");
    spaces
}

fn stack() -> Target {
    Target::Container(
        Arc::new(StackContainer::with_extra_stubs()),
        HostKind::Simulated,
    )
}
