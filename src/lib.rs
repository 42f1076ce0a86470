//! A channel access module (CAM) that lets many FPGAs share one wire.
//!
//! Choose a [`Config`], describe the wire as a [`Medium`], and make a [`Design`] of the two. It gives Verilog, or
//! RustHDL blocks to step. The package `csma-cam-testbench` simulates whole networks of them.
//!
//! A policy of your own is a block with an [`AccessPort`], handed to [`Policy::new`].
//!
//! The hidden modules are the blocks themselves. They are public for this project's tests, and may change.

#[doc(hidden)]
pub mod access;
mod cam;
mod config;
mod design;
#[doc(hidden)]
pub mod frame;
pub mod hdl;
#[doc(hidden)]
pub mod host;
#[doc(hidden)]
pub mod line;
#[doc(hidden)]
pub mod link;
mod mac;
mod medium;
mod parameters;
mod plan;
#[doc(hidden)]
pub mod random;
#[doc(hidden)]
pub mod registers;
mod settings;
mod timer;

#[doc(inline)]
pub use access::{AccessPolicy, AccessPort, Policy};
pub use config::{
    Ack, CfConfig, Config, ConfigError, CsmaConfig, DpConfig, EthernetConfig, FrameFormat, Listen, Persistence,
    Schedule, Share, SlottedConfig,
};
pub use design::Design;
#[doc(inline)]
pub use link::TxStatus;
pub use medium::Medium;
pub use parameters::Parameters;
pub use timer::Timer;

/// A block that only some builds have: a list of one or none, which a kernel wires up in a `for` loop.
fn only_if<B>(wanted: bool, block: impl FnOnce() -> B) -> Vec<B> {
    wanted.then(block).into_iter().collect()
}
