//! An executable specification of Android's tasks and back stack.

#![forbid(unsafe_code)]
