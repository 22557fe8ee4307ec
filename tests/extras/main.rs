//! The codec, against bytes that are spelt out by hand from Android's sources.

mod bytes;
mod keeping;
mod layouts;
mod refusals;
mod restoring;
