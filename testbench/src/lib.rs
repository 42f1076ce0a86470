//! Steps many channel access modules on a modelled wire, cycle by cycle.

#[doc(hidden)]
pub mod cache;
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod cosim;
pub mod engine;
mod error;
#[doc(hidden)]
pub mod flow;
pub mod network;
mod output;
mod present;
mod replay;
pub mod report;
mod reproduce;
pub mod scenario;
mod soak;
mod sweep;
mod text_report;
mod text_table;
pub mod theory;
#[doc(hidden)]
pub mod tool;
mod trace;
#[cfg(feature = "verilated")]
pub mod verilated;

/// The manual's examples run as doctests.
#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Manual;

pub use error::{Error, Result};
pub use network::{Network, Observer, Options, Script, simulate, simulate_each, simulate_many, simulate_observed};
pub use report::Report;
pub use scenario::Scenario;
