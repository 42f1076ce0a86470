//! A channel access module (CAM) that lets many FPGAs share one wire.
//!
//! Choose a [`Config`], describe the wire as a [`Medium`], and make a [`Design`] of the two. It gives Verilog, or
//! RustHDL blocks to step. The package `csma-cam-testbench` simulates whole networks of them.
//!
//! A policy of your own is a block with an [`AccessPort`]; [`policy`] has what describes it.
//!
//! The source is in layers, and each uses only those before it: `hdl`, `spec`, `blocks`, `phy`, `frame`, `host`,
//! `link`, `access`, `registers`, `top`. The hidden ones are public for this project's tests, and may change.

#[doc(hidden)]
pub mod access;
#[doc(hidden)]
pub mod blocks;
#[doc(hidden)]
pub mod frame;
pub mod hdl;
#[doc(hidden)]
pub mod host;
#[doc(hidden)]
pub mod link;
#[doc(hidden)]
pub mod phy;
#[doc(hidden)]
pub mod registers;
mod spec;
mod top;

#[doc(inline)]
pub use access::{
    AccessPolicy, AccessPort, Persistence,
    cf::CfConfig,
    csma::{CsmaConfig, Listen},
    dp::{DpConfig, Schedule},
    slotted::{Share, SlottedConfig},
};
#[doc(inline)]
pub use blocks::Timer;
#[doc(inline)]
pub use frame::EthernetConfig;
#[doc(inline)]
pub use link::TxStatus;
#[doc(inline)]
pub use registers::CDriver;
pub use spec::{Ack, ConfigError, FrameFormat, Latencies, LongestWait, Medium, Parameters, Phy, Service, Wait};
#[doc(hidden)]
pub use top::former_name;
pub use top::{Config, Design, Policy};

/// What a policy describes itself with: its options, checks, timing and registers. The built-in ones use the same.
pub mod policy {
    #[doc(inline)]
    pub use crate::access::{Plan, Rules};
    pub use crate::spec::{PolicyRegister, Turns, settle, within};
}
