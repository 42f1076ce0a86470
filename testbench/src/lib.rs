//! Steps many channel access modules on a modelled wire, cycle by cycle.

#[doc(hidden)]
pub mod cache;
pub mod engine;
mod error;
mod output;
#[doc(hidden)]
pub mod tool;

pub use error::{Error, Result};
