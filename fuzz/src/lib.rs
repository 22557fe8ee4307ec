//! What the fuzz targets check. Each `check` panics on a finding.
//!
//! `cargo test` at the root includes these files too, and replays `seeds/` and `findings/`.

pub mod decode;
pub mod events;
pub mod round_trip;
pub mod seeds;
mod values;
