//! Release 0.2.0.

mod hardware;
mod policy;
mod testbench;
