//! Subjects in another process, over the JSON-lines protocol of `docs/protocol.md`.
//!
//! `messages`, `values` and `records` are the protocol. `remote` is the harness's end of it, on a `link` to a
//! process; `serve` is the other end, for a subject of our own.

mod link;
mod messages;
mod records;
mod remote;
mod serve;
mod values;

pub(crate) use remote::ExecContainer;
pub(crate) use serve::serve;
