//! Plain data that blocks are built from: the medium, the frame's sizes, times and their checks.

mod check;
mod choice;
mod format;
mod latencies;
mod medium;
mod parameters;
mod phy;
mod policy_register;
mod service;
mod wait;

pub use check::{ConfigError, settle, within};
pub(crate) use check::{LONGEST_BITS, Planned};
pub(crate) use choice::choice;
pub use format::{Ack, FrameFormat};
pub(crate) use format::{
    COMPACT_HEADER_BYTES, ETHERNET_GAP_BITS, ETHERNET_LONGEST_BYTES, ETHERNET_PADDED_BYTES, ETHERNET_SLOT_BITS,
    FCS_BYTES,
};
pub use latencies::Latencies;
pub use medium::Medium;
pub use parameters::Parameters;
pub(crate) use phy::DEFAULT_CLOCKS_PER_BIT;
pub use phy::Phy;
pub use policy_register::PolicyRegister;
pub(crate) use policy_register::{HeaderConstant, PolicyRegisterKind, PolicyRegisters};
pub use service::Service;
pub use wait::{LongestWait, Turns, Wait};
