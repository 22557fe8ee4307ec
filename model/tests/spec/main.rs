//! The model from outside: stories with their outcomes, and the manual.

mod levels;
mod manual;
mod phone;
mod system;
