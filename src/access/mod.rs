//! Access policies: who may send when. Each family has a file or folder, and a line in [`Policy::ALL`].

mod backoff;
mod cf;
mod csma;
pub mod dp;
mod ethernet;
mod gap;
mod policy;
mod port;
pub mod slotted;

pub use backoff::Backoff;
pub use policy::Policy;
pub(crate) use port::PolicySlot;
pub use port::{AccessPolicy, AccessPort};
