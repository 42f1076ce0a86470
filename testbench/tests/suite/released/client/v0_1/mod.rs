//! Release 0.1.0.

mod hardware;
mod policy;
mod testbench;
