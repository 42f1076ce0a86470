//! The tests that need tools from outside. Each fails if its tool is missing; `tests/run` installs them.

#[path = "../support/captures.rs"]
mod captures;
#[path = "../circuits/mod.rs"]
mod circuits;
#[path = "../support/csma.rs"]
mod csma;

mod builds;
mod cosim;
mod equivalence;
mod icarus;
mod kernels;
mod planted;
#[cfg(feature = "verilated")]
mod verilated;
mod verilator;
mod verilog;
mod viewers;
