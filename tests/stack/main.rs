//! The stack on its own, over a small fake host. Lists read bottom to top.
//!
//! That its rules are Android's is checked by `backstack verify`. These tests show the cases that
//! a maintainer asks about, and cover what the harness does not reach.

mod faults;
mod flags;
mod host;
mod leftovers;
mod levels;
mod outside;
mod packages;
mod phone;
mod queries;
mod random;
mod resolution;
mod results;
mod rules;
mod snapshots;
mod stubs;
mod visibility;
