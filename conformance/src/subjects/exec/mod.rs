//! Subjects in another process, over the JSON-lines protocol of `docs/protocol.md`.
//!
//! `messages`, `values` and `records` are the protocol. `remote` is the harness's end of it, which
//! sends `events` and runs `commands` on a `link` to a process of the `pool`. `serve` is the other end, for
//! a subject of our own, whose host is the `harness`.

mod commands;
mod events;
mod harness;
mod link;
mod messages;
mod pool;
mod records;
mod remote;
mod serve;
mod values;

pub(crate) use remote::ExecContainer;
pub(crate) use serve::serve;
