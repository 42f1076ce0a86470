//! Steps many channel access modules on a modelled wire, cycle by cycle.

#[doc(hidden)]
pub mod cache;
#[doc(hidden)]
pub mod cli;
pub mod engine;
mod error;
mod output;
pub mod scenario;
#[doc(hidden)]
pub mod tool;

pub use error::{Error, Result};
pub use scenario::Scenario;
