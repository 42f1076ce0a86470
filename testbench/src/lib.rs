//! Steps many channel access modules on a modelled wire, cycle by cycle.
//!
//! The source is in layers, and each imports only from those before it: `system`, [`scenario`], [`report`],
//! [`engine`], [`network`], `render`, `study`, `fpga` and `cli`.
//!
//! The default feature `cli` adds the program `csma`, with the studies and the files that it writes.

#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports, reason = "parts of each layer serve only `csma`"))]

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
pub mod engine;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod fpga;
pub mod network;
mod render;
pub mod report;
pub mod scenario;
mod study;
mod system;

/// The manual's examples run as doctests.
#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Manual;

#[cfg(feature = "verilated")]
pub use engine::verilated;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use fpga as flow;
pub use network::{Network, Observer, Options, Script, simulate, simulate_each, simulate_many, simulate_observed};
pub use report::Report;
pub use scenario::Scenario;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use study::cosim;
pub use study::theory;
pub use system::{Error, Result};
#[doc(hidden)]
pub use system::{cache, tool};
