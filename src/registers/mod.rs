//! The AXI4-Lite registers of a build with `cam.registers`.
//!
//! [`map()`] describes them once. The hardware, the C header and the manual's page are all made from it.

mod axi_lite;
mod bank;
mod bridge;
mod cell;
mod counters;
mod description;
mod driver;
mod fixed;
mod frames;
mod map;
mod mdio;
mod observed;
mod optional;
mod text;
mod watchdog;

pub(crate) use axi_lite::AxiLiteMaster;
pub(crate) use bank::Registers;
pub(crate) use bridge::Bridge;
pub use description::{Access, Description, Field, Fitted};
pub use driver::CDriver;
pub(crate) use fixed::FixedSettings;
pub(crate) use frames::{FrameAccess, FrameAccessSource, FramePort};
pub use map::{fitted, map};
pub(crate) use observed::Shown;
pub(crate) use text::c_header;
pub use text::manual;
