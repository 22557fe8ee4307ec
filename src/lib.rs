//! Android's back stack for app containers.

#![forbid(unsafe_code)]
