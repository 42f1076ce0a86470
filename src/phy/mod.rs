//! The PHY: from the pins to bits and events, and back. The layers above see only the [`PhyPort`] and the PHY's
//! [`Latencies`](crate::spec::Latencies).

mod chip;
mod dynamic;
mod kinds;
pub mod manchester;
mod mii;
mod port;
mod rmii;

pub(crate) use chip::Options;
pub(crate) use dynamic::DynPhy;
pub(crate) use kinds::{build, check_slot, plan};
pub use port::{PhyPins, PhyPort};
