//! The tests that need Rust alone.

#[path = "../circuits/mod.rs"]
mod circuits;

mod cache;
mod elaboration;
mod refusals;
mod sliced;
