//! Steps many channel access modules on a modelled wire, cycle by cycle.

pub mod engine;
mod error;
mod output;

pub use error::{Error, Result};
