//! Work that takes many runs, or compares a run with something else.

#[cfg(feature = "cli")]
pub(crate) mod bench;
#[cfg(feature = "cli")]
pub(crate) mod compare;
#[cfg(feature = "cli")]
pub mod cosim;
#[cfg(feature = "cli")]
pub(crate) mod decode;
#[cfg(feature = "cli")]
pub(crate) mod reproduce;
#[cfg(feature = "cli")]
pub(crate) mod soak;
#[cfg(feature = "cli")]
pub(crate) mod sweep;
pub mod theory;
#[cfg(feature = "cli")]
pub(crate) mod tolerance;
