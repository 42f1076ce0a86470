//! The tests that need tools from outside. Each fails if its tool is missing; `tests/run` installs them.

#[path = "../circuits/mod.rs"]
mod circuits;

mod equivalence;
mod icarus;
mod kernels;
mod planted;
mod verilator;
mod verilog;
