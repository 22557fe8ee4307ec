//! What the commands do, as library calls.

pub(crate) mod app_search;
pub(crate) mod audit;
pub(crate) mod diff;
pub(crate) mod explain;
pub(crate) mod record;
pub(crate) mod run;
pub(crate) mod verify;
