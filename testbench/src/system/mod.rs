//! What every other layer stands on: errors, the cache, output files and outside tools.

pub mod cache;
pub(crate) mod cleanup;
mod error;
pub(crate) mod input;
pub(crate) mod output;
pub mod tool;

pub use error::{Error, Result};
