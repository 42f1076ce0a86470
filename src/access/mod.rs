//! Access policies: who may send when.
//!
//! A policy is a block with an [`AccessPort`] and the [`Rules`] that describe it, in one file or folder.

mod backoff;
pub(crate) mod cf;
pub(crate) mod csma;
pub mod dp;
mod dynamic;
pub(crate) mod ethernet;
mod gap;
mod plan;
mod port;
mod rules;
pub mod slotted;

pub use backoff::{Backoff, Persistence};
pub(crate) use dynamic::DynPolicy;
pub use plan::Plan;
pub(crate) use plan::SharedOptions;
pub use port::{AccessPolicy, AccessPort};
pub use rules::Rules;
pub(crate) use rules::{AnyRules, Label};
