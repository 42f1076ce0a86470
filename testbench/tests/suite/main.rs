//! The tests that need Rust alone.

#[path = "../circuits/mod.rs"]
mod circuits;
#[path = "../support/csma.rs"]
mod csma;

mod cache;
mod elaboration;
mod refusals;
mod scenario_files;
mod sliced;
