//! The subjects that `--subject` can name.

mod classic;
mod exec;
mod stack;

pub(crate) use classic::ClassicContainer;
pub(crate) use exec::{ExecContainer, serve};
pub(crate) use stack::StackContainer;
